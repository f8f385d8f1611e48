"""One video's work: its index, its chunks, and the chain of steps that assembles them in order."""

from collections import deque
from concurrent.futures import CancelledError, Future
from itertools import islice, takewhile
from typing import TYPE_CHECKING, Any

from cuelift.errors import InputError
from cuelift.season import tasks
from cuelift.season.executor import Executor, Result
from cuelift.season.inputs import Input
from cuelift.season.progress import Progress

if TYPE_CHECKING:
    from cuelift.pipeline.chunks import Chunk
    from cuelift.pipeline.settings import Settings
    from cuelift.records.shots import Analysis
    from cuelift.season.writer import Checkpoints, StoreWriter

# The length of a chunk depends on the video alone, so that a run with other workers finds the same checkpoints.
_SHORTEST_CHUNK_S = 8.0  # at the end, since other workers idle during the last
_LONGEST_CHUNK_S = 60.0
# One chain of steps keeps up with several workers. Any more are better spent on the next video.
MOST_CHUNKS_IN_HAND = 24
_MOST_CHUNKS_A_STEP = 6
# For each chunk in a step, this many may await each worker. Those at the end are short, and steps must not trail them.
_AHEAD_OF_A_STEP = 7


class Job:
    """This process only passes bytes between the tasks, so it is never what limits a run."""

    def __init__(
        self, video: Input, executor: Executor, settings: "Settings", store: "StoreWriter | None", progress: Progress
    ) -> None:
        self.video = video
        self._executor, self._settings, self._store, self._progress = executor, settings, store, progress
        self._indexing = executor.submit(tasks.index_video, *video.paths)
        self._frames = 0  # to be read
        self._checkpoints: Checkpoints | None = None
        self._unsent: deque[Chunk] | None = None  # None until it is indexed
        self._sent: deque[Future[bytes]] = deque()
        self._running: dict[Future[bytes], Chunk] = {}
        self._assembly = tasks.Assembly()
        self._step: Future[tasks.Assembly] | None = None
        self._conclusion: Future[Analysis] | None = None
        self._uncounted_bytes = float(video.size_bytes)

    @property
    def is_indexed(self) -> bool:
        return self._unsent is not None

    @property
    def chunks_sent(self) -> int:
        return len(self._sent)

    @property
    def chunks_left(self) -> int:
        return len(self._sent) + len(self._unsent or ())

    @property
    def awaited(self) -> list[Future[Any]]:
        """The tasks whose end lets it advance."""
        futures: list[Future[Any] | None] = [self._step, self._conclusion, None if self.is_indexed else self._indexing]
        return [*self._running, *filter(None, futures)]

    def advance(self, room: int) -> "Analysis | None":
        """Take what has ended and send what can begin, with up to `room` more chunks. Raises what a task raised."""
        if self._conclusion:
            if not self._conclusion.done():
                return None
            return self.video.span.of(self._result(self._conclusion), self._indexing.result())
        if self._unsent is None:
            if not self._indexing.done():
                return None
            self._unsent = self._plan()
        self._collect()
        for _ in range(min(room, MOST_CHUNKS_IN_HAND - len(self._sent), len(self._unsent))):
            self._send(self._unsent.popleft())
        self._assemble()
        return None

    def close(self) -> None:
        for future in self.awaited:
            future.cancel()
        self._progress.passed(self._uncounted_bytes)

    def _plan(self) -> "deque[Chunk]":
        index = self.video.span.to_read(self.video.source, self._result(self._indexing))
        self._frames = sum(group.frames for group in index.groups)
        self._executor.expect(self._frames * index.size_px[0] * index.size_px[1])
        from cuelift.pipeline.chunks import plan

        self._checkpoints = self._store.checkpoints(self.video) if self._store else None
        return deque(plan(index, _LONGEST_CHUNK_S, _SHORTEST_CHUNK_S))

    def _send(self, chunk: "Chunk") -> None:
        kept = self._checkpoints.get(_name(chunk)) if self._checkpoints else None
        if kept is None:
            future = self._executor.submit(tasks.observe_chunk, self.video.path, chunk, self._settings)
            self._running[future] = chunk
        else:
            future = Future()
            future.set_result(kept)
            self._progress.passed(self._take_share(chunk))
        self._sent.append(future)

    def _collect(self) -> None:
        for future in [future for future in self._running if future.done()]:
            chunk, packed = self._running.pop(future), self._result(future)
            if self._checkpoints:
                self._checkpoints.put(_name(chunk), packed)
            self._progress.worked(self._take_share(chunk), chunk.end_s - chunk.start_s)

    def _assemble(self) -> None:
        if self._step:
            if not self._step.done():
                return
            self._assembly, self._step = self._assembly.then(self._result(self._step)), None
        count = len(list(takewhile(lambda it: it not in self._running, islice(self._sent, _MOST_CHUNKS_A_STEP))))
        # Each step must unpack and pack the state, so it waits for more chunks while the workers have plenty to do.
        if count < min(_MOST_CHUNKS_A_STEP, len(self._running) / self._executor.slots / _AHEAD_OF_A_STEP):
            return
        ready = [self._sent.popleft().result() for _ in range(count)]
        submit, settings = self._executor.submit_urgent, self._settings
        if not self.chunks_left:
            index = self._indexing.result()
            self._conclusion = submit(tasks.conclude, self._assembly, ready, settings, self.video.source, index)
        elif ready:
            self._step = submit(tasks.assemble, self._assembly.state, ready, settings)

    def _result(self, future: Future[Result]) -> Result:
        try:
            return future.result()
        except CancelledError:  # only a cluster does this, and it says nothing about the video
            raise ConnectionError("the cluster gave up the work; its scheduler may have stopped") from None
        except OSError as error:  # this one is about the video, not the store
            raise InputError(self.video.source, f"cannot be read: {error.strerror or error}") from error

    def _take_share(self, chunk: "Chunk") -> float:
        """The part of the file's size that the chunk stands for."""
        share_bytes = self.video.size_bytes * (chunk.last_frame - chunk.first_frame + 1) / self._frames
        self._uncounted_bytes -= share_bytes
        return share_bytes


def _name(chunk: "Chunk") -> str:
    return f"{chunk.first_frame}-{chunk.last_frame}"
