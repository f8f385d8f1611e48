"""A shot's paths and resting balls as points for the fit."""

import math

import numpy as np

from cuelift.arrays import Floats
from cuelift.physics.points import AT_S, AT_X, AT_Y, CORRELATION, SD_X, SD_Y
from cuelift.shots.joined import JoinedShot
from cuelift.shots.layouts import compare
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
    """The balls without a path that lay on the table while the shot was watched."""
    change = compare(shot.before, shot.after)
    balls = list(shot.before if shot.strike_seen else change.stayed)
    for path in shot.paths:
        alike = [ball for ball in balls if ball.colour == path.colour]
        nearest = min(alike, key=lambda ball: math.dist(ball.mm, path.fixes[0].mm), default=None)
        if nearest and (
            path.colour != "red" or math.dist(nearest.mm, path.fixes[0].mm) < shot.game.table.ball_diameter_mm
        ):
            balls.remove(nearest)
    points = np.zeros((len(balls), 1, CORRELATION + 1))
    for row, ball in zip(points[:, 0], balls, strict=True):
        row[AT_S], row[AT_X : AT_Y + 1], row[SD_X : SD_Y + 1] = shot.start_s, ball.mm, ball.sd_mm or math.nan
    # One point says that a ball never moved; two before the shot leave open what became of it.
    earlier = np.array([[_REST_S], [_REST_S / 2]]) * (np.arange(CORRELATION + 1) == AT_S)
    return [
        (ball.colour, it - earlier if ball in change.left else it)
        for ball, it in zip(balls, points, strict=True)
        if ball.colour != "white"
    ]
