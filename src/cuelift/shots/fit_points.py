"""A shot's paths and resting balls as points for the fit."""

import math

import numpy as np

from cuelift.arrays import Floats
from cuelift.physics.points import AT_S, AT_X, AT_Y, CORRELATION, SD_X, SD_Y
from cuelift.shots.joined import JoinedShot
from cuelift.shots.paths import Path
from cuelift.shots.tracks import Frames

_REST_S = 0.15  # of a ball's rest before and after its path, the fit is shown this much
_REST_POINTS = 3
_USUAL_STEP_S = 0.04
_MOST_CORRELATION = 0.98


def points_of(shot: JoinedShot, path: Path, log: Frames) -> Floats:
    """A point for each frame in which the ball was seen, repeats included."""
    fixes = path.fixes
    _, t = log.between(
        max(fixes[0].t, fixes[0].last_t - _REST_S), min(fixes[-1].last_t, max(fixes[-1].t, fixes[0].last_t) + _REST_S)
    )
    rows = np.array([(fix.last_t, *fix.mm, *fix.detection.sd_mm, 0.0) for fix in fixes])
    xx, xy, yx, yy = np.array([fix.detection.noise for fix in fixes]).T
    correlation = -(xx * xy + yx * yy) / (np.hypot(xx, yx) * np.hypot(xy, yy))
    rows[:, CORRELATION] = np.clip(correlation, -_MOST_CORRELATION, _MOST_CORRELATION)
    points = rows[np.maximum(np.searchsorted([fix.t for fix in fixes], t, side="right") - 1, 0)]
    is_seen = t <= points[:, AT_S]
    points[:, AT_S] = t
    points = points[is_seen] if is_seen.any() else rows[:1]
    if not (shot.strike_seen and path.colour == "white"):
        return points
    # The tracker saw it lie there, which its path does not say.
    step_s = float(np.median(np.diff(t))) if len(t) > 1 else _USUAL_STEP_S
    rest = np.repeat(points[:1], _REST_POINTS, axis=0)
    rest[:, AT_S] -= step_s * np.arange(_REST_POINTS, 0, -1)
    return np.vstack([rest, points])


def resting_points(shot: JoinedShot) -> list[tuple[str, Floats]]:
    """One point for each ball that never moved."""
    balls = [ball for ball in shot.untouched if ball.colour != "white"]
    points = np.zeros((len(balls), 1, CORRELATION + 1))
    for row, ball in zip(points[:, 0], balls, strict=True):
        row[AT_S], row[AT_X : AT_Y + 1], row[SD_X : SD_Y + 1] = shot.start_s, ball.mm, ball.sd_mm or math.nan
    return [(ball.colour, it) for ball, it in zip(balls, points, strict=True)]
