"""Whether a ball that went out of sight went into a pocket."""

import math

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.table import BALL_DIAMETER_MM, HALF_LENGTH_MM, HALF_WIDTH_MM, POCKETS_MM
from cuelift.records.shots import Pair
from cuelift.tracking.trail import Trail

# A ball is last detected about this far from the mouth, as the jaws and the near cushion begin to hide it.
AT_POCKET_MM = 2.0 * BALL_DIAMETER_MM
# A ball this near can be knocked in between two frames, and never be seen to move.
KNOCKED_IN_MM = 6 * BALL_DIAMETER_MM
# A path that passes this near the mouth is on target.
_MOUTH_MM = 1.1 * BALL_DIAMETER_MM
_AIM_ERROR = 0.04  # radians
# A ball on match cloth slows at about this rate; the figure is low, so that a doubtful ball arrives.
SLOWING_MM_S2 = 70.0
_UNSEEN_S = 0.12  # for which blur can hide a fast ball


def pocket_at(mm: Pair, reach_mm: float = AT_POCKET_MM) -> str | None:
    return next((name for name, mouth in POCKETS_MM.items() if math.dist(mm, mouth) <= reach_mm), None)


def pocket_ahead(mm: Pair, velocity_mm_s: Floats) -> tuple[str, float] | None:
    """The pocket that the ball would reach if it rolled straight on, and its distance."""
    speed = float(np.hypot(*velocity_mm_s))
    if not speed:
        return None
    along_x, along_y = velocity_mm_s / speed
    ahead = []
    for name, (x, y) in POCKETS_MM.items():
        distance = (x - mm[0]) * along_x + (y - mm[1]) * along_y
        miss = abs((x - mm[0]) * along_y - (y - mm[1]) * along_x)
        runs_past = y == 0 and abs(along_x) < 0.25  # a middle pocket is closed to a ball along the cushion
        reachable = 0 < distance < speed**2 / (2 * SLOWING_MM_S2) + _MOUTH_MM
        if reachable and miss < _MOUTH_MM + _AIM_ERROR * distance and not runs_past:
            ahead.append((distance, name))
    return (min(ahead)[1], min(ahead)[0]) if ahead else None


def way_ahead(trail: Trail) -> list[list[float]]:
    """Points from where a rolling ball was last seen to where it would stop or meet a cushion."""
    velocity = trail.velocity_mm_s()
    speed = max(float(np.hypot(*velocity)), 1.0)
    steps_mm = np.arange(0, min(speed**2 / (2 * SLOWING_MM_S2), HALF_LENGTH_MM) + 1, 1.5 * BALL_DIAMETER_MM)
    points = trail.last.mm + steps_mm[:, None] * velocity / speed
    return [list(trail.last.mm), *points[(np.abs(points) < [HALF_WIDTH_MM, HALF_LENGTH_MM]).all(axis=1)].tolist()]


def likely_pocket(trail: Trail) -> str | None:
    """The pocket that took a ball which is no longer on the table, unless it was lifted or lost."""
    if not trail.moving:
        return None
    velocity = trail.velocity_mm_s()
    ahead = pocket_ahead(trail.last.mm, velocity)
    if ahead and (trail.went_behind or ahead[1] < AT_POCKET_MM + _UNSEEN_S * np.hypot(*velocity)):
        return ahead[0]
    return pocket_at(trail.last.mm)
