"""With no labels: where each method leaves the cue ball, against the frame that it was not shown."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from cuelift.arrays import Floats
from cuelift.baselines.appearance import decide_alone
from cuelift.baselines.classical_frames import measure_frames
from cuelift.baselines.classical_shots import ClassicalTracker
from cuelift.calibration.camera import Camera
from cuelift.evaluation.reference import Reference, find_reference
from cuelift.evaluation.stills import displayed_frames
from cuelift.evaluation.trials import Trial, find_trials
from cuelift.evaluation.variations import THRESHOLDS
from cuelift.game.colours import WHITE
from cuelift.game.values import Inventory, Pair
from cuelift.identity.costs import Constants
from cuelift.identity.decision import Decision
from cuelift.pipeline.assemble.shot_finder import ShotFinder
from cuelift.pipeline.picture import Scene, find_scene
from cuelift.pipeline.settings import Settings
from cuelift.records.shots import Ball, View
from cuelift.video.index import VideoIndex, probe
from cuelift.video.losses import describe
from cuelift.video.reader import Video, read_frames

LEAST_OBSERVATIONS = 3  # fewer are no trajectory
VARIED_SHOTS = 3  # of each video are tracked again under every set of constants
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
    varied_mm: Sequence[float] = ()  # of the assignment, under each set of constants, if it was tracked under them


def attempt_video(source: str, threshold: float, constants: Sequence[Constants]) -> tuple[list[Attempt], list[str]]:
    """Every shot of the video, and warnings about the file."""
    index = probe(source)
    with Video(source) as video:
        attempts: list[Attempt] = []
        for trial in find_trials(video.frames(index.groups)):
            is_varied = sum(bool(it.varied_mm) for it in attempts) < VARIED_SHOTS
            attempts.append(attempt(source, index, trial, threshold, constants if is_varied else ()))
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

    _, start = _read_still(source, index, first)
    by_threshold = _sweep(trial, {threshold, *SWEEP})
    endings = {
        "assignment": track(trial, Settings()),
        "appearance": by_threshold[threshold],
        "classical": track_classically(source, index, trial, Settings()),
    }
    varied = [track(trial, Settings(constants=each)) for each in constants if reference.accepted]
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
    )


def _read_still(source: str, index: VideoIndex, frame: int | None) -> tuple[Scene | None, Reference | None]:
    for _, bgr in displayed_frames(source, [] if frame is None else [frame], index):
        if scene := find_scene(bgr, Settings()):
            return scene, find_reference(bgr, scene)
    return None, None


def track(trial: Trial, settings: Settings) -> Ending | None:
    """With the very tracker, decision and constants that `analyse` would use under these settings."""
    finder = ShotFinder(settings)
    shots = [shot for observation in trial.observations for shot in finder.take(observation)] + finder.lose_table()
    fixes = sum(len(path.fixes) for shot in shots for path in shot.paths if path.colour == "white")
    return _ending(fixes, shots[-1].after if shots else (), finder.views, trial, settings)


def track_classically(source: str, index: VideoIndex, trial: Trial, settings: Settings) -> Ending | None:
    tracker, frames = (
        ClassicalTracker(settings.game),
        range(trial.observations[0].frame, trial.observations[-1].frame + 1),
    )
    # Its white does not depend on the other colours, which are most of its work.
    measured = measure_frames(read_frames(source, frames, index), settings.game, ("white",))
    shots = [shot for frame in measured for shot in tracker.take(frame)] + tracker.close()
    fixes = sum(int(track.observed.sum()) for shot in shots for track in shot.tracks if track.colour == "white")
    return _ending(fixes, shots[-1].after if shots else (), tracker.views, trial, settings)


def _ending(
    fixes: int, after: Sequence[Ball], views: Sequence[View], trial: Trial, settings: Settings
) -> Ending | None:
    whites = [ball.mm for ball in after if ball.colour == "white"]
    if fixes < LEAST_OBSERVATIONS or not whites:
        return None
    x, y = Camera(views[-1].camera_at(views[-1].end_frame), settings.game.table).ball_px(whites[0]).tolist()
    return Ending(whites[0], (x, y) if views[-1].end_frame == trial.observations[-1].frame else None)


class _WatchedAppearance:
    """The appearance test's decision, which notes the dearest white that it has admitted."""

    def __init__(self, threshold: float) -> None:
        self._threshold, self.highest_admitted = threshold, -math.inf

    def __call__(self, costs: Floats, constants: Constants, inventory: Inventory) -> Decision:
        decision = decide_alone(costs, constants, inventory, self._threshold)
        if decision.cue is not None:
            self.highest_admitted = max(self.highest_admitted, float(costs[decision.cue, WHITE]))
        return decision


def _sweep(trial: Trial, thresholds: Iterable[float]) -> dict[float, Ending | None]:
    """Tracks again only where a stricter threshold would have refused something."""
    endings, highest_admitted, ending = {}, math.nan, None
    for threshold in sorted(thresholds, reverse=True):
        if not highest_admitted <= threshold:
            decide = _WatchedAppearance(threshold)
            ending, highest_admitted = track(trial, Settings(decide=decide)), decide.highest_admitted
        endings[threshold] = ending
    return endings
