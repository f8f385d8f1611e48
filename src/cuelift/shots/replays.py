"""Telling a replay, at any speed, from a new shot."""

import math
from collections.abc import Sequence

import numpy as np

from cuelift.arrays import Floats
from cuelift.records.shots import Ball
from cuelift.shots.joined import JoinedShot
from cuelift.shots.layouts import compare
from cuelift.shots.paths import Path

# A shot that is played again after a miss starts from the same layout, but never keeps this near the same path.
_ON_PATH_RADII, _ON_PATH_SHARE = 0.8, 0.9
_LEAST_PATH_RADII = 4.0
_LEAST_UNTOUCHED_SHARE = 0.7
_PATH_SAMPLES = 40


def starts_like(balls: Sequence[Ball], earlier: JoinedShot) -> bool:
    """Whether these are the balls as they lay before the earlier shot. The player may hide the cue ball."""
    change = compare(earlier.before, balls)
    missing = [ball for ball in change.left if ball.colour != "white"]
    return (
        bool(change.stayed)
        and not change.moved("white")
        and len(missing) + len(change.arrived) <= len(change.stayed) // 8
    )


def is_replay(motion: JoinedShot, earlier_shots: Sequence[JoinedShot], *, rewound: bool) -> bool:
    """`rewound` says that the table has already been seen to go back to an earlier layout."""
    for earlier in earlier_shots:
        if _repeats_path(motion, earlier) or _repeats_result(motion, earlier):
            return True
        # A shot that was missed live has no path to compare, and its replay may be cut short.
        if rewound and not earlier.is_whole and not motion.at_rest and starts_like(motion.before, earlier):
            return True
    return False


def _near_mm(motion: JoinedShot, earlier: JoinedShot) -> float:
    """How near a replay keeps to the shot, allowing for the less sure of their cameras."""
    whites = [ball for ball in (*motion.before, *motion.after, *earlier.before) if ball.colour == "white"]
    sd_mm = max((max(ball.sd_mm or (0, 0)) for ball in whites), default=0)
    return max(_ON_PATH_RADII * earlier.game.table.ball_radius_mm, 2 * sd_mm)


def _ends_apart_mm(motion: JoinedShot, earlier: JoinedShot) -> float | None:
    """Between the places where the two left the cue ball at rest."""
    ends = [ball.mm for ball in (*earlier.after, *motion.after) if ball.colour == "white"]
    return math.dist(*ends) if motion.at_rest and earlier.at_rest and len(ends) == 2 else None


def _repeats_result(motion: JoinedShot, earlier: JoinedShot) -> bool:
    """Whether balls came from elsewhere to lie just as the earlier shot left them."""
    if (apart_mm := _ends_apart_mm(motion, earlier)) is None or apart_mm >= _near_mm(motion, earlier):
        return False
    start, end = (compare(earlier.after, balls, motion.visibility) for balls in (motion.before, motion.after))
    went_back = start.moved("white") or bool(start.gained["red"] and motion.pots) or not motion.strike_seen
    return went_back and end.is_slight


def _repeats_path(motion: JoinedShot, earlier: JoinedShot) -> bool:
    """Whether the cue ball takes the earlier shot's path again, or a stretch of it."""
    near_mm = _near_mm(motion, earlier)
    if (_ends_apart_mm(motion, earlier) or 0) > 2 * near_mm:
        return False  # played again on the same line, but at another pace
    untouched = earlier.untouched
    now = compare(untouched, motion.before, motion.visibility)
    if len(now.stayed) + now.renamed < _LEAST_UNTOUCHED_SHARE * (len(untouched) - len(now.hidden)):
        return False
    new, old = _cue_path(motion.paths), _cue_path(earlier.paths)
    least_mm = _LEAST_PATH_RADII * earlier.game.table.ball_radius_mm
    return _runs_along(new, old, near_mm, least_mm) or (
        not earlier.is_whole and _runs_along(old, new, near_mm, least_mm)
    )


def _cue_path(paths: Sequence[Path]) -> Floats:
    return np.array([fix.mm for path in paths if path.colour == "white" for fix in path.fixes]).reshape(-1, 2)


def _runs_along(path: Floats, other: Floats, near_mm: float, least_mm: float) -> bool:
    if len(path) < 2 or len(other) < 2 or np.ptp(path, axis=0).max() < max(least_mm, 3 * near_mm):
        return False
    # Sampled evenly along its length, so that the slow end does not outvote the rest.
    travelled = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))])
    points = path[np.searchsorted(travelled, np.linspace(0, travelled[-1], _PATH_SAMPLES)).clip(max=len(path) - 1)]
    steps, offsets = np.diff(other, axis=0), points[:, None] - other[:-1]
    along = np.clip((offsets * steps).sum(axis=2) / np.maximum((steps**2).sum(axis=1), 1e-9), 0, 1)
    distances = np.linalg.norm(offsets - along[..., None] * steps, axis=2)
    onward = np.diff(distances.argmin(axis=1))
    return bool((distances.min(axis=1) < near_mm).mean() >= _ON_PATH_SHARE and (onward > 0).sum() > (onward < 0).sum())
