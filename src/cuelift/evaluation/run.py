"""The whole evaluation: marks first, since they choose the admission threshold, and then the videos."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from cuelift.baselines.appearance import ADMISSION_THRESHOLD
from cuelift.errors import InputError
from cuelift.evaluation.attempts import Attempt, attempt_video
from cuelift.evaluation.marks import Mark, Marks
from cuelift.evaluation.split import Split
from cuelift.evaluation.variations import Configuration
from cuelift.evaluation.verdicts import Verdict, choose_threshold, judge_source
from cuelift.season import tasks
from cuelift.season.executor import WorkerDiedError
from cuelift.season.inputs import Input, find_videos
from cuelift.season.pool import LocalPool, usable_cores
from cuelift.video.files import Source

_Result = TypeVar("_Result")
_WORTH_A_WORKER = 8  # marked files; fewer are done before another process has started
_WAIT_S = 0.2


@dataclass
class Findings:
    configurations: Sequence[Configuration]
    split: Split | None
    threshold: float = ADMISSION_THRESHOLD
    threshold_marks: int = 0  # the training marks that chose it; none for the built-in one
    verdicts: list[Verdict] = field(default_factory=list)
    attempts: list[Attempt] = field(default_factory=list)
    videos: dict[str, str | None] = field(default_factory=dict)  # each with its venue, if the marks give one
    warnings: list[tuple[str, str]] = field(default_factory=list)
    failures: list[InputError] = field(default_factory=list)


def evaluate(
    videos: Iterable[Source],
    marks: Marks | None,
    split: Split | None,
    configurations: Sequence[Configuration],
    workers: int | None = None,
    on_progress: Callable[[str, int, int], None] = lambda what, done, total: None,
) -> Findings:
    """A file or a mark that cannot be used becomes one of the `failures`, and stops nothing."""
    findings, constants = Findings(configurations, split), [each.constants for each in configurations]
    by_file: dict[Path, list[Mark]] = {}
    for mark in marks.marks if marks else ():
        by_file.setdefault(mark.path, []).append(mark)
    findings.warnings += [(marks.file, warning) for warning in marks.warnings] if marks else []
    found = find_videos(videos)
    inputs = {video.path: video for video in found if isinstance(video, Input)}  # a file named twice counts once
    findings.failures += [video for video in found if isinstance(video, InputError)]
    with closing(LocalPool(workers or usable_cores(), tasks.warm_up, takes_part=True)) as pool:
        if len(inputs) > 1 or len(by_file) > _WORTH_A_WORKER:
            pool.start()
        files = {each[0].source: (each, constants) for each in by_file.values()}
        for done, (_, judged) in enumerate(_results(pool, judge_source, files, findings.failures), 1):
            findings.verdicts += [each for each in judged if isinstance(each, Verdict)]
            findings.failures += [each for each in judged if isinstance(each, InputError)]
            on_progress("marked files", done, len(files))
        if training := [each for each in findings.verdicts if split and each.mark.venue in split.training]:
            findings.threshold, findings.threshold_marks = choose_threshold(training), len(training)
        jobs = {video.source: (video.source, findings.threshold, constants) for video in inputs.values()}
        venues = {video.source: by_file[path][0].venue for path, video in inputs.items() if path in by_file}
        for done, (source, (attempts, warnings)) in enumerate(
            _results(pool, attempt_video, jobs, findings.failures), 1
        ):
            findings.videos[source] = venues.get(source)
            findings.attempts += attempts
            findings.warnings += [(source, warning) for warning in warnings]
            on_progress("videos", done, len(jobs))
    return findings


def _results(
    pool: LocalPool, task: Callable[..., _Result], jobs: Mapping[str, tuple[object, ...]], failures: list[InputError]
) -> Iterator[tuple[str, _Result]]:
    """In the order of the jobs, whoever does them."""
    futures = {source: pool.submit(task, *args) for source, args in jobs.items()}
    for source, future in futures.items():
        while not future.done():
            pool.wait([future], _WAIT_S)
        try:
            yield source, future.result()
        except InputError as error:
            failures.append(error)
        except WorkerDiedError as error:
            failures.append(InputError(source, f"every process that read it died ({error})"))
