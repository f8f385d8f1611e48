"""With no labels: where each method leaves the cue ball, against the frame that it was not shown."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from cuelift.arrays import Floats
from cuelift.baselines.classical_frames import look_at
from cuelift.baselines.classical_shots import ClassicalNarrator
from cuelift.calibration.camera import Camera
from cuelift.detection import columns as col
from cuelift.evaluation.reference import Reference, find_reference
from cuelift.evaluation.stills import displayed_frames
from cuelift.evaluation.trials import Trial, find_trials
from cuelift.evaluation.variations import THRESHOLDS, choose_cue_balls
from cuelift.evaluation.verdicts import ON_MARK_RADII
from cuelift.game.snooker import SNOOKER
from cuelift.identity.costs import Constants
from cuelift.pipeline.narrator import Narrator
from cuelift.pipeline.picture import Scene, find_scene
from cuelift.pipeline.settings import Settings
from cuelift.records.shots import Pair, Shot, View
from cuelift.tracking.cue_rules import AppearanceRule, CueRule, reserve_white
from cuelift.tracking.trail import Trail
from cuelift.video.index import VideoIndex, probe
from cuelift.video.losses import describe
from cuelift.video.reader import Video, read_frames

LEAST_OBSERVATIONS = 3  # fewer are no trajectory
SWEEP = (*THRESHOLDS, math.inf)


@dataclass(frozen=True)
class Ending:
    """Where a method leaves the cue ball."""

    mm: Pair  # by the method's own camera
    px: Pair | None  # None if the method did not see the table in the shot's last view


@dataclass(frozen=True, eq=False)
class Attempt:
    """One shot. Without a reference it is not scorable, and no method is run. An error is NaN for no trajectory."""

    source: str
    first_frame: int
    last_frame: int  # that the methods were given
    withheld: int | None
    reference: Reference | None = None
    travel_mm: float | None = None  # from the place before the shot, if that was seen, to the reference
    endings: Mapping[str, Ending | None] = field(default_factory=dict)
    errors_mm: Mapping[str, float] = field(default_factory=dict)
    sweep_mm: Sequence[float] = ()  # of the appearance test, at each of SWEEP
    varied_mm: Sequence[float] = ()  # of the assignment, under each set of constants
    tracked_again: int = 0  # for all of those together


def attempt_video(source: str, threshold: float, constants: Sequence[Constants]) -> tuple[list[Attempt], list[str]]:
    """Every shot of the video, and warnings about the file."""
    index = probe(source)
    with Video(source) as video:
        attempts = [
            attempt(source, index, trial, threshold, constants) for trial in find_trials(video.frames(index.groups))
        ]
        return attempts, [*index.warnings, *describe(video.lost)]


def attempt(source: str, index: VideoIndex, trial: Trial, threshold: float, constants: Sequence[Constants]) -> Attempt:
    first, last = trial.observations[0].frame, trial.observations[-1].frame
    after, reference = _read_still(source, index, trial.withheld)
    if after is None or reference is None:
        return Attempt(source, first, last, trial.withheld)
    camera, rest_mm = after.camera, reference.mm

    def error_mm(ending: Ending | None) -> float:
        """Measured in the withheld picture, since no method's camera is the truth."""
        return math.nan if ending is None else math.dist(camera.ball_mm(ending.px) if ending.px else ending.mm, rest_mm)

    before, start = _read_still(source, index, first)
    by_threshold = _sweep(trial, {threshold, *SWEEP})
    endings = {
        "assignment": track(trial),
        "appearance": by_threshold[threshold],
        "classical": track_classically(source, index, first, last),
    }
    varied, tracked_again = _vary(trial, before, constants, endings["assignment"])
    return Attempt(
        source,
        first,
        last,
        trial.withheld,
        reference,
        travel_mm=math.dist(start.mm, rest_mm) if trial.began_at_rest and start and start.accepted else None,
        endings=endings,
        errors_mm={method: error_mm(ending) for method, ending in endings.items()},
        sweep_mm=[error_mm(by_threshold[value]) for value in SWEEP],
        varied_mm=[error_mm(ending) for ending in varied],
        tracked_again=tracked_again,
    )


def _read_still(source: str, index: VideoIndex, frame: int | None) -> tuple[Scene | None, Reference | None]:
    for _, bgr in displayed_frames(source, [] if frame is None else [frame], index):
        if scene := find_scene(bgr, Settings()):
            return scene, find_reference(bgr, scene)
    return None, None


def track(trial: Trial, cue_rule: CueRule | None = None) -> Ending | None:
    narrator = Narrator(Settings(), cue_rule)
    shots = [shot for observation in trial.observations for shot in narrator.take(observation)] + narrator.lose_table()
    return _ending(shots, narrator.views, trial.observations[-1].frame)


def track_classically(source: str, index: VideoIndex, first: int, last: int) -> Ending | None:
    narrator = ClassicalNarrator()
    # Its white does not depend on the other colours, which are most of its work.
    looks = look_at(read_frames(source, range(first, last + 1), index), ("white",))
    shots = [shot for look in looks for shot in narrator.take(look)] + narrator.lose_table()
    return _ending(shots, narrator.views, last)


def _ending(shots: Sequence[Shot], views: Sequence[View], last_frame: int) -> Ending | None:
    observations = sum(track.observed.sum() for shot in shots for track in shot.tracks if track.colour == "white")
    whites = [ball.mm for shot in shots[-1:] for ball in shot.after if ball.colour == "white"]
    if observations < LEAST_OBSERVATIONS or not whites:
        return None
    x, y = Camera(views[-1].camera, SNOOKER.table).ball_px(whites[0]).tolist()
    return Ending(whites[0], (x, y) if views[-1].end_frame == last_frame else None)


def _sweep(trial: Trial, thresholds: Iterable[float]) -> dict[float, Ending | None]:
    """Tracks again only where a stricter threshold would have refused something."""
    endings, highest_admitted, ending = {}, math.nan, None
    for threshold in sorted(thresholds, reverse=True):
        if not highest_admitted <= threshold:
            rule = AppearanceRule(threshold)
            ending, highest_admitted = track(trial, rule), rule.highest_admitted
        endings[threshold] = ending
    return endings


def _vary(
    trial: Trial, before: Scene | None, constants: Sequence[Constants], usual: Ending | None
) -> tuple[list[Ending | None], int]:
    """Tracks again once for each other candidate that some constants choose in the shot's first frame."""
    if before is None or not len(before.rows):
        return [usual] * len(constants), 0
    usual_choice, *choices = choose_cue_balls(before.palette.features(before.rows), [Constants(), *constants]).tolist()
    endings = {choice: track(trial, _Chosen(before.rows[choice])) for choice in set(choices) - {usual_choice}}
    return [endings.get(choice, usual) for choice in choices], len(endings)


class _Chosen:
    """Holds the tracker to one candidate of the first frame for the whole of the first view, right or wrong."""

    def __init__(self, row: Floats) -> None:
        self._px, self._reach_px = row[: col.RADIUS].tolist(), ON_MARK_RADII * float(row[col.RADIUS])
        self._first_view: set[Trail] = set()
        self._trail: Trail | None = None

    def __call__(self, trails: Sequence[Trail], costs: Floats) -> None:
        if not self._first_view:
            self._first_view = set(trails)
            apart_px = [math.dist((trail.fixes[0].x, trail.fixes[0].y), self._px) for trail in trails]
            self._trail = trails[int(np.argmin(apart_px))] if min(apart_px) <= self._reach_px else None
        if not self._first_view.isdisjoint(trails):
            reserve_white(costs, trails.index(self._trail) if self._trail in trails else None)
