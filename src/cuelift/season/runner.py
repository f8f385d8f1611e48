"""Videos to results: chunks go to an executor a little ahead of need, and come back to be assembled in order."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

from cuelift.errors import InputError
from cuelift.season import tasks
from cuelift.season.executor import Executor, Result, WorkerDiedError
from cuelift.season.inputs import Input
from cuelift.season.progress import Progress

if TYPE_CHECKING:
    from cuelift.pipeline.chunks import Chunk
    from cuelift.pipeline.settings import Settings
    from cuelift.records.shots import Analysis
    from cuelift.season.writer import Checkpoints, StoreWriter
    from cuelift.video.index import VideoIndex

# The length of a chunk depends on the video alone, so that a run with other workers finds the same checkpoints.
_CHUNKS_A_VIDEO = 24  # the last chunk, during which other workers idle, is then a small part of the whole
_SHORTEST_CHUNK_S = 10.0
_LONGEST_CHUNK_S = 60.0

# Skipped stretches take a tenth of the time of play, so a worker may get this far ahead of a neighbour.
_CHUNKS_AHEAD_A_SLOT = 12
_WAKE_S = 0.25


@dataclass(frozen=True)
class Finished:
    """A video whose results can be had. With a store they are read from it on each call, not kept in memory."""

    source: str
    analysis: "Callable[[], Analysis]"
    skipped: bool = False


Outcome = Finished | InputError


@dataclass(eq=False)
class _Job:
    video: Input
    indexing: "Future[VideoIndex]"
    planned: bool = False
    checkpoints: "Checkpoints | None" = None
    unsent: "deque[Chunk]" = field(default_factory=deque)
    sent: deque[Future[bytes]] = field(default_factory=deque)
    uncounted_bytes: float = 0.0


class Runner:
    def __init__(
        self, executor: Executor, settings: "Settings", store: "StoreWriter | None", progress: Progress
    ) -> None:
        self._executor, self._settings, self._store, self._progress = executor, settings, store, progress
        self._waiting: deque[Input] = deque()
        self._jobs: deque[_Job] = deque()
        self._running: dict[Future[bytes], tuple[_Job, Chunk]] = {}

    def run(self, inputs: Sequence[Input | InputError]) -> Iterator[Outcome]:
        """An outcome for each input, in order. Only a fault of the store or of the cluster stops the run."""
        known = [self._known(video) for video in inputs]
        self._waiting.extend(video for video in known if isinstance(video, Input))
        for entry in known:
            outcome = self._finish_next() if isinstance(entry, Input) else entry
            if self._store and isinstance(outcome, InputError):
                self._store.add_failure(outcome)
            self._progress.videos_done += 1
            self._progress.clear()
            yield outcome

    def _known(self, video: Input | InputError) -> Input | Outcome:
        """The outcome, if it takes no analysis."""
        try:
            if isinstance(video, InputError) or not (self._store and self._store.holds(video)):
                return video
        except InputError as error:
            return error
        self._progress.passed(video.size_bytes)
        return Finished(video.source, partial(self._store.analysis, video), skipped=True)

    def _finish_next(self) -> Outcome:
        self._top_up()
        job = self._jobs[0]
        try:
            analysis = self._assemble(job)
        except OSError:
            raise
        except Exception as error:
            return _failure(job.video, error)
        finally:
            self._drop(job)
        if not self._store:
            return Finished(job.video.source, lambda: analysis)
        self._store.add(job.video, analysis)
        return Finished(job.video.source, partial(self._store.analysis, job.video))

    def _assemble(self, job: _Job) -> "Analysis":
        index = self._await(job, job.indexing)
        from cuelift.pipeline.chunks import assemble

        return assemble(job.video.source, index, self._observations(job), self._settings)

    def _observations(self, job: _Job) -> Iterator[bytes]:
        self._top_up()
        while job.sent:
            observation = self._await(job, job.sent[0])
            job.sent.popleft()
            self._top_up()
            yield observation

    def _drop(self, job: _Job) -> None:
        self._jobs.remove(job)
        for future in job.sent:
            future.cancel()
            self._running.pop(future, None)
        self._progress.passed(job.uncounted_bytes)

    def _await(self, job: _Job, future: Future[Result]) -> Result:
        """Keep the executor busy and the checkpoints written until this task has ended."""
        while not future.done():
            pending: list[Future[Any]] = [*self._running, *(other.indexing for other in self._jobs)]
            self._executor.wait([future, *(other for other in pending if not other.done())], _WAKE_S)
            self._top_up()
        self._collect()
        try:
            return future.result()
        except CancelledError:  # only a cluster does this, and it says nothing about the video
            raise ConnectionError("the cluster gave up the work; its scheduler may have stopped") from None
        except OSError as error:  # this one is about the video, not the store
            raise InputError(job.video.source, f"cannot be read: {error.strerror or error}") from error

    def _collect(self) -> None:
        for future in [future for future in self._running if future.done()]:
            job, chunk = self._running.pop(future)
            if _succeeded(future):
                if job.checkpoints:
                    job.checkpoints.put(_name(chunk), future.result())
                self._progress.worked(_take_share(job, chunk), chunk.end_s - chunk.start_s)
        self._progress.show()

    def _top_up(self) -> None:
        """Send chunks in order up to the limit, and have as many videos indexed as it takes to get there."""
        self._collect()
        room = _CHUNKS_AHEAD_A_SLOT * self._executor.slots - sum(len(job.sent) for job in self._jobs)
        for job in self._jobs:
            if not job.planned and _succeeded(job.indexing):
                self._plan(job)
            # Later videos may have been indexed sooner and taken the room; the one being assembled always gets some.
            while job.unsent and (room > 0 or (job is self._jobs[0] and len(job.sent) < self._executor.slots)):
                self._send(job, job.unsent.popleft())
                room -= 1
        while self._waiting and self._wants_a_video():
            video = self._waiting.popleft()
            indexing = self._executor.submit(tasks.index_video, video.path)
            self._jobs.append(_Job(video, indexing, uncounted_bytes=video.size_bytes))

    def _wants_a_video(self) -> bool:
        limit = _CHUNKS_AHEAD_A_SLOT * self._executor.slots
        unindexed = sum(not job.indexing.done() for job in self._jobs)
        in_hand = sum(len(job.unsent) + len(job.sent) for job in self._jobs)
        return unindexed < self._executor.slots and in_hand < 2 * limit and len(self._jobs) < limit

    def _plan(self, job: _Job) -> None:
        index = job.indexing.result()
        self._executor.expect(index.frames * index.size_px[0] * index.size_px[1])
        from cuelift.pipeline.chunks import plan

        chunk_s = min(max(index.duration_s / _CHUNKS_A_VIDEO, _SHORTEST_CHUNK_S), _LONGEST_CHUNK_S)
        try:
            job.unsent.extend(plan(index, chunk_s))
        except Exception as error:  # it must wait for this video's turn, and not fail the one being assembled
            job.indexing = Future()
            job.indexing.set_exception(error)
        job.checkpoints = self._store.checkpoints(job.video) if self._store else None
        job.planned = True

    def _send(self, job: _Job, chunk: "Chunk") -> None:
        kept = job.checkpoints.get(_name(chunk)) if job.checkpoints else None
        if kept is None:
            future = self._executor.submit(tasks.observe_chunk, job.video.path, chunk, self._settings)
            self._running[future] = (job, chunk)
        else:
            future = Future()
            future.set_result(kept)
            self._progress.passed(_take_share(job, chunk))
        job.sent.append(future)


def _name(chunk: "Chunk") -> str:
    return f"{chunk.first_frame}-{chunk.last_frame}"


def _succeeded(future: Future[Any]) -> bool:
    return future.done() and not future.cancelled() and future.exception() is None


def _take_share(job: _Job, chunk: "Chunk") -> float:
    """The part of the file's size that the chunk stands for."""
    share_bytes = job.video.size_bytes * (chunk.last_frame - chunk.first_frame + 1) / job.indexing.result().frames
    job.uncounted_bytes -= share_bytes
    return share_bytes


def _failure(video: Input, error: BaseException) -> InputError:
    """Whatever went wrong, as the failure of this one video under the name that the user gave it."""
    origin: BaseException | None = error
    while origin is not None:  # native code may wrap a Ctrl-C in an error of its own
        if isinstance(origin, KeyboardInterrupt):
            raise origin
        origin = origin.__cause__ or origin.__context__
    if isinstance(error, InputError):
        return InputError(video.source, error.cause)
    if isinstance(error, WorkerDiedError):
        return InputError(video.source, f"every worker that tried it died ({error}); it may need more memory")
    detail = " ".join(f"{type(error).__name__}: {error}".split())
    failure = InputError(video.source, f"the analysis failed ({detail})")
    failure.__cause__ = error
    return failure
