"""Whether a ball that went out of sight went into a pocket."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from cuelift.game.values import Table
from cuelift.tracking.fixes import Fix, rolling_mm, velocity_at
from cuelift.tracking.tracklet import Tracklet

# Distances from a pocket's mouth, in ball diameters.
AT_POCKET = 2.0  # a ball is last detected about here, as the jaws and the near cushion begin to hide it
KNOCKED_IN = 6.0  # a ball this near can be knocked in between two frames, and never be seen to move
_ON_TARGET = 1.1  # a path that passes this near
_AIM_ERROR = 0.04  # radians
_ALONG_THE_CUSHION = 0.25  # the sine of the angle under which a middle pocket is closed
_UNSEEN_S = 0.12  # for which blur can hide a fast ball


class PocketAhead(NamedTuple):
    distance_mm: float
    name: str


def pocket_at(table: Table, fix: Fix, diameters: float = AT_POCKET) -> str | None:
    (x, y), (sd_x, sd_y) = fix.mm, fix.detection.sd_mm
    for name, (mouth_x, mouth_y) in table.pockets_mm.items():
        apart_mm = math.hypot(max(abs(x - mouth_x) - sd_x, 0), max(abs(y - mouth_y) - sd_y, 0))
        if apart_mm <= diameters * table.ball_diameter_mm:
            return name
    return None


def pocket_ahead(table: Table, fixes: Sequence[Fix]) -> PocketAhead | None:
    """The pocket that the ball would reach if it rolled straight on."""
    velocity, (from_x, from_y) = velocity_at(fixes, end=True), fixes[-1].mm
    if not (speed := math.hypot(*velocity)):
        return None
    along_x, along_y = velocity[0] / speed, velocity[1] / speed
    sd_x, sd_y = fixes[-1].detection.sd_mm
    mouth_mm = _ON_TARGET * table.ball_diameter_mm + math.hypot(sd_x * along_y, sd_y * along_x)
    ahead = []
    for name, (x, y) in table.pockets_mm.items():
        distance = (x - from_x) * along_x + (y - from_y) * along_y
        miss = abs((x - from_x) * along_y - (y - from_y) * along_x)
        runs_past = y == 0 and abs(along_x) < _ALONG_THE_CUSHION
        if 0 < distance < rolling_mm(speed) + mouth_mm and miss < mouth_mm + _AIM_ERROR * distance and not runs_past:
            ahead.append(PocketAhead(distance, name))
    return min(ahead, default=None)


def likely_pocket(table: Table, ball: Tracklet) -> str | None:
    """The pocket that took a ball which is no longer on the table, unless it was lifted or lost."""
    if not ball.is_rolling:
        return None
    if ahead := pocket_ahead(table, ball.fixes):
        unseen_mm = AT_POCKET * table.ball_diameter_mm + _UNSEEN_S * math.hypot(*velocity_at(ball.fixes, end=True))
        if ball.absence.was_hidden or ahead.distance_mm < unseen_mm:
            return ahead.name
    return pocket_at(table, ball.last)
