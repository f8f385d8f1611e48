"""Analysing one video or a whole season."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, overload

from cuelift.errors import InputError
from cuelift.game.snooker import game_on
from cuelift.game.values import Game
from cuelift.season import tasks
from cuelift.season.executor import Executor
from cuelift.season.inputs import Input, find_recording, find_videos, is_folder
from cuelift.season.pool import LocalPool, usable_cores
from cuelift.season.progress import Progress, notices_shown
from cuelift.season.runner import Finished, Outcome, Runner
from cuelift.season.spans import Span
from cuelift.video.files import Source

if TYPE_CHECKING:
    from cuelift.identity.prototypes import Prototypes
    from cuelift.pipeline.settings import Settings
    from cuelift.records.shots import Analysis

# Files this large are surely worth a pool, which can then start while the first one is still being opened.
_START_AT_ONCE_BYTES = 8_000_000
# From here on one more start hardly matters. A decoder that crashes must not end such a run, and its pictures and its
# results are better held by different processes.
_UNATTENDED_BYTES = 100_000_000


class Batch(Sequence["Analysis"]):
    """The analyses of the videos that could be read, in order, and the `failures` of the others."""

    def __init__(self, outcomes: Sequence[Outcome]) -> None:
        self._finished = [outcome for outcome in outcomes if isinstance(outcome, Finished)]
        self.failures = tuple(outcome for outcome in outcomes if isinstance(outcome, InputError))

    def __len__(self) -> int:
        return len(self._finished)

    @overload
    def __getitem__(self, place: int) -> "Analysis": ...
    @overload
    def __getitem__(self, place: slice) -> "list[Analysis]": ...
    def __getitem__(self, place: int | slice) -> "Analysis | list[Analysis]":
        if isinstance(place, slice):
            return [finished.analysis() for finished in self._finished[place]]
        return self._finished[place].analysis()

    def __repr__(self) -> str:
        return f"<Batch: {len(self)} analysed, {len(self.failures)} failed>"


@dataclass(frozen=True)
class Run:
    inputs: int
    outcomes: Iterator[Outcome]
    progress: Progress


@contextmanager
def start_run(
    sources: Iterable[Source],
    *,
    output: Source | None,
    workers: int | None,
    scheduler: str | None,
    method: str,
    every_frame: bool,
    prototypes: "Prototypes | Source | None",
    progress: bool,
    cameras: str = "all",
    score_bar: bool = True,
    table: str = "12ft",
    ball: float = 52.5,
    from_s: float | None = None,
    to_s: float | None = None,
    join: bool = False,
    again: bool = False,
    explain: bool = False,
) -> Iterator[Run]:
    """Hold the store and the workers for as long as the caller takes outcomes."""
    if workers is not None and workers < 1:
        raise ValueError(f"workers must be at least 1, not {workers}")
    if workers is not None and scheduler is not None:
        raise ValueError("give workers or scheduler, not both: a cluster has its own workers")
    if explain and method == "classical":
        raise ValueError("the classical method keeps no trace, so it cannot explain")
    game = game_on(table, ball)
    span = Span(from_s, to_s)
    found = [find_recording(sources, output)] if join else find_videos(sources, output)
    inputs = [replace(video, span=span) if isinstance(video, Input) else video for video in found]
    total_bytes = sum(video.size_bytes for video in inputs if isinstance(video, Input))
    with ExitStack() as stack:
        meter = Progress(len(inputs), total_bytes, shown=progress)
        stack.callback(meter.clear)
        if progress:
            stack.enter_context(notices_shown())
        if output is None:  # the workers start while this process is still importing
            executor = stack.enter_context(_executor(workers, scheduler, total_bytes))
            settings, store = _settings(method, every_frame, prototypes, cameras, score_bar, game), None
        else:  # a store that cannot be had is refused before anything starts
            from cuelift.season.writer import open_store

            settings = _settings(method, every_frame, prototypes, cameras, score_bar, game)
            store = stack.enter_context(open_store(output, settings, again=again or explain))
            inputs = store.rejoined(inputs)
            meter.videos = len(inputs)
            executor = stack.enter_context(_executor(workers, scheduler, total_bytes))
        yield Run(len(inputs), Runner(executor, replace(settings, explain=explain), store, meter).run(inputs), meter)


def analyse(
    videos: Source | Iterable[Source],
    *,
    output: Source | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    method: str = "assignment",
    every_frame: bool = False,
    prototypes: "Prototypes | Source | None" = None,
    progress: bool = False,
    cameras: str = "all",
    score_bar: bool = True,
    table: str = "12ft",
    ball: float = 52.5,
    from_s: float | None = None,
    to_s: float | None = None,
    join: bool = False,
    again: bool = False,
    explain: bool = False,
) -> "Analysis | Batch":
    """Find the shots, tracks and pots in videos.

    One file gives its `Analysis`, or raises `InputError`. A folder, or a list of files and folders, gives a `Batch`,
    in which a bad file is one of the `failures` and stops nothing.

    Args:
        videos: A file, a folder (searched with its subfolders), or several of either.
        output: A store to keep the results in. Videos that it holds are skipped, and unfinished ones carry on.
        workers: How many local processes to use; by default, one for each core.
        scheduler: The address of a Dask scheduler to use instead.
        method: How the cue ball is identified: "assignment", "appearance" or "classical".
        every_frame: Decode stretches in which nothing seems to happen too.
        prototypes: Ball colours to use in place of the built-in ones, or their file.
        progress: Show the speed and the time left on standard error.
        cameras: "all", or "whole" to keep to the cameras that show the whole table, which is quicker.
        score_bar: Read the players' names and scores from the picture.
        table: "12ft", "10ft", or the playing area in millimetres, such as "1881x943".
        ball: The balls' diameter in millimetres.
        from_s: Keep only the shots that are struck from this time on. Frames and times stay the file's.
        to_s: Keep only the shots that are struck before this time.
        join: The videos are the parts of one recording, in order, and give one `Analysis`.
        again: Analyse videos that `output` already holds. Their corrections stay.
        explain: Give each result a `trace` of the decisions behind it. A store keeps none, so this implies `again`.
    """
    with start_run(
        [videos] if isinstance(videos, str | os.PathLike) else videos,
        output=output,
        workers=workers,
        scheduler=scheduler,
        method=method,
        every_frame=every_frame,
        prototypes=prototypes,
        progress=progress,
        cameras=cameras,
        score_bar=score_bar,
        table=table,
        ball=ball,
        from_s=from_s,
        to_s=to_s,
        join=join,
        again=again,
        explain=explain,
    ) as run:
        batch = Batch(list(run.outcomes))
    if not join and (not isinstance(videos, str | os.PathLike) or is_folder(videos)):
        return batch
    if batch.failures:
        raise batch.failures[0]
    return batch[0]


def _settings(
    method: str, every_frame: bool, prototypes: "Prototypes | Source | None", cameras: str, score_bar: bool, game: Game
) -> "Settings":
    from cuelift.baselines.methods import method_named
    from cuelift.pipeline.settings import Settings

    if isinstance(prototypes, str | os.PathLike):
        from cuelift.identity.prototypes import Prototypes

        prototypes = Prototypes.load(prototypes)
    settings = Settings(method, every_frame, prototypes, cameras, score_bar, game)
    method_named(method).check(settings)
    return settings


@contextmanager
def _executor(workers: int | None, scheduler: str | None, total_bytes: int) -> Iterator[Executor]:
    if scheduler is not None:
        from cuelift.season.cluster import Cluster

        with closing(Cluster(scheduler)) as cluster:
            yield cluster
        return
    unattended = total_bytes > _UNATTENDED_BYTES
    with closing(LocalPool(workers or usable_cores(), tasks.warm_up, takes_part=not unattended)) as pool:
        if workers or total_bytes > _START_AT_ONCE_BYTES:
            pool.start()
        from cuelift.jit import when_compiling

        with when_compiling(pool.start):  # however short the video, compiling is worth sharing
            if unattended:
                tasks.warm_up()  # else nobody would say that the workers are compiling
            yield pool
