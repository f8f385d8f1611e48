"""Videos to results: their jobs share an executor, a little ahead of need, and end in the order given."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from cuelift.errors import InputError
from cuelift.season.executor import Executor, WorkerDiedError
from cuelift.season.inputs import Input
from cuelift.season.job import MOST_CHUNKS_IN_HAND, Job
from cuelift.season.progress import Progress

if TYPE_CHECKING:
    from cuelift.pipeline.settings import Settings
    from cuelift.records.shots import Analysis
    from cuelift.season.writer import StoreWriter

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


class Runner:
    def __init__(
        self, executor: Executor, settings: "Settings", store: "StoreWriter | None", progress: Progress
    ) -> None:
        self._executor, self._settings, self._store, self._progress = executor, settings, store, progress
        self._waiting: deque[tuple[int, Input]] = deque()  # each with its place among the inputs
        self._jobs: dict[int, Job] = {}
        self._ended: dict[int, Outcome] = {}  # ahead of their turn

    def run(self, inputs: Sequence[Input | InputError]) -> Iterator[Outcome]:
        """An outcome for each input, in order. Only a fault of the store or of the cluster stops the run."""
        known = [self._known(video) for video in inputs]
        self._waiting.extend((place, video) for place, video in enumerate(known) if isinstance(video, Input))
        for place, entry in enumerate(known):
            outcome = self._finish(place) if isinstance(entry, Input) else entry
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

    def _finish(self, place: int) -> Outcome:
        self._advance()
        while place not in self._ended:
            self._executor.wait([future for job in self._jobs.values() for future in job.awaited], _WAKE_S)
            self._advance()
        return self._ended.pop(place)

    def _advance(self) -> None:
        """Send chunks in order up to the limit, and have as many videos indexed as it takes to get there."""
        slots = self._executor.slots
        for place, job in list(self._jobs.items()):
            room = _CHUNKS_AHEAD_A_SLOT * slots - sum(other.chunks_sent for other in self._jobs.values())
            # Later videos may have been indexed sooner and taken the room; the first always gets some.
            if outcome := self._outcome(job, max(room, slots - job.chunks_sent) if place == min(self._jobs) else room):
                self._ended[place] = outcome
                self._jobs.pop(place).close()
        while self._waiting and self._wants_a_video():
            place, video = self._waiting.popleft()
            self._jobs[place] = Job(video, self._executor, self._settings, self._store, self._progress)
        self._progress.show()

    def _outcome(self, job: Job, room: int) -> Outcome | None:
        try:
            if (analysis := job.advance(room)) is None:
                return None
        except OSError:
            raise
        except Exception as error:
            return _failure(job.video, error)
        if not self._store:
            return Finished(job.video.source, lambda: analysis)
        self._store.add(job.video, analysis)
        stored, trace = partial(self._store.analysis, job.video), analysis.trace
        return Finished(job.video.source, stored if trace is None else lambda: replace(stored(), trace=trace))

    def _wants_a_video(self) -> bool:
        limit = _CHUNKS_AHEAD_A_SLOT * self._executor.slots
        unindexed = sum(not job.is_indexed for job in self._jobs.values())
        in_hand = sum(min(job.chunks_left, MOST_CHUNKS_IN_HAND) for job in self._jobs.values())
        return unindexed < self._executor.slots and in_hand <= limit and len(self._jobs) + len(self._ended) < limit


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
