"""Telling a replay, at any speed, from a new shot."""

import math
from collections.abc import Sequence

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.table import BALL_DIAMETER_MM, BALL_RADIUS_MM
from cuelift.records.shots import Ball, Shot, Track
from cuelift.shots.layouts import compare
from cuelift.shots.motion import Motion

# A shot that is played again after a miss starts from the same layout, but never keeps this near the same path.
_ON_PATH_MM, _ON_PATH_SHARE = 0.8 * BALL_RADIUS_MM, 0.9
_LEAST_PATH_MM = 2 * BALL_DIAMETER_MM


def starts_like(balls: Sequence[Ball], earlier: Shot) -> bool:
    """Whether these are the balls as they lay before the earlier shot."""
    return compare(earlier.before, balls).is_slight


def is_replay(motion: Motion, earlier_shots: Sequence[Shot], *, rewound: bool) -> bool:
    """`rewound` says that the table has already been seen to go back to an earlier layout."""
    for earlier in earlier_shots:
        if _repeats_path(motion, earlier) or _repeats_result(motion, earlier):
            return True
        # A shot that was missed live has no path to compare, and its replay may be cut short.
        if rewound and earlier.seen != "whole" and not motion.at_rest and starts_like(motion.before, earlier):
            return True
    return False


def _repeats_result(motion: Motion, earlier: Shot) -> bool:
    """Whether balls came from elsewhere to lie just as the earlier shot left them."""
    if not (motion.at_rest and earlier.at_rest):
        return False
    start, end = compare(earlier.after, motion.before), compare(earlier.after, motion.after)
    cue_apart_mm = [
        math.dist(a.mm, b.mm) for a in earlier.after for b in motion.after if a.colour == b.colour == "white"
    ]
    went_back = start.moved("white") or bool(start.gained["red"] and motion.pots) or not motion.strike_seen
    return went_back and end.is_slight and min(cue_apart_mm, default=math.inf) < _ON_PATH_MM


def _repeats_path(motion: Motion, earlier: Shot) -> bool:
    """Whether the cue ball takes the earlier shot's path again, or a stretch of it."""
    untouched = compare(earlier.before, earlier.after).stayed
    if len(compare(untouched, motion.before).stayed) < 0.7 * len(untouched):
        return False
    new, old = _cue_path(motion.tracks), _cue_path(earlier.tracks)
    return _runs_along(new, old) or (earlier.seen == "part" and _runs_along(old, new))


def _cue_path(tracks: Sequence[Track]) -> Floats:
    return np.concatenate(
        [np.zeros((0, 2)), *(track.mm[track.observed] for track in tracks if track.colour == "white")]
    )


def _runs_along(path: Floats, other: Floats) -> bool:
    if len(path) < 2 or len(other) < 2 or np.ptp(path, axis=0).max() < _LEAST_PATH_MM:
        return False
    # Sampled evenly along its length, so that the slow end does not outvote the rest.
    travelled = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))])
    points = path[np.searchsorted(travelled, np.linspace(0, travelled[-1], 40)).clip(max=len(path) - 1)]
    steps, offsets = np.diff(other, axis=0), points[:, None] - other[:-1]
    along = np.clip((offsets * steps).sum(axis=2) / np.maximum((steps**2).sum(axis=1), 1e-9), 0, 1)
    distances = np.linalg.norm(offsets - along[..., None] * steps, axis=2)
    onward = np.diff(distances.argmin(axis=1))
    return bool(
        (distances.min(axis=1) < _ON_PATH_MM).mean() >= _ON_PATH_SHARE and (onward > 0).sum() > (onward < 0).sum()
    )
