"""Which candidate continues which trail from one frame to the next."""

import math
from collections.abc import Sequence

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.assignment.slots import solve
from cuelift.detection import columns as col
from cuelift.game.colours import WHITE
from cuelift.game.table import BALL_RADIUS_MM
from cuelift.jit import kernel
from cuelift.tracking.trail import CLEAR_DOUBT, Trail

FASTEST_MM_S = 9000.0  # beyond the hardest stroke
# One ball sets another moving only from within this distance, even between two frames.
KNOCK_MM = 450.0
# An unseen ball is sought along its path for this long. After that it must show itself anew and be linked.
COAST_S = 0.25
# Costs are in the identity's units, weighted Lab distance.
NO_MATCH_COST = 62.0
_SURPRISE_COST = 5.0  # for each factor of e by which the squared miss exceeds the noise
_NOISE_RADII = 0.45
_SLACK_RADII = 3.0
_MOST_DOUBT_IN_A_LEAP = 1.5 * CLEAR_DOUBT  # blur explains no more
_TURN_COST = 7.0  # for having met a cushion or a ball
_UNNAMED_COST = 10.0  # so that a known ball has first claim
_DOUBT_SHARE = 0.6
_RADII_A_BLUR = 0.7  # of movement in a frame, for each step of blur


def associate(
    rows: Floats,
    doubts: Floats,
    unlikeness: Floats,
    trails: Sequence[Trail],
    hitters: Sequence[Trail],
    last_t: float,
    t: float,
) -> Ints:
    """The index of each row's trail, or -1.

    `unlikeness` is the (rows, blurs, trails) colour distance, and `hitters` are the trails that could knock another.
    """
    state = []
    for trail in trails:
        fix = trail.last
        missed = fix.last_t < last_t
        pace = math.inf if not (missed and trail.moving) and _may_speed_up(trail, hitters, t) else trail.pace_px
        state.append(
            (fix.x, fix.y, *fix.mm, *trail.velocity_px, t - fix.last_t, trail.moving, trail.slot is None, missed, pace)
        )
    costs = _costs(rows, doubts, unlikeness, np.array(state).reshape(-1, 11))
    return solve(costs, reject_cost=NO_MATCH_COST).slot


def _may_speed_up(trail: Trail, hitters: Sequence[Trail], t: float) -> bool:
    """Only a cue or another ball makes a ball faster. Of a thing just found, the speed is not known yet."""
    if trail.slot is None or (trail.slot == WHITE and (not trail.moving or t - trail.left_s < COAST_S)):
        return True
    return any(other is not trail and other.last.mm_from(trail.last) < KNOCK_MM for other in hitters)


@kernel
def _costs(rows: Floats, doubts: Floats, unlikeness: Floats, state: Floats) -> Floats:
    costs = np.empty((len(rows), len(state)))
    for j in range(len(state)):
        x, y, x_mm, y_mm = state[j, 0], state[j, 1], state[j, 2], state[j, 3]
        unseen_s, moving, unnamed, missed = state[j, 6], state[j, 7], state[j, 8], state[j, 9]
        coasting = unseen_s <= COAST_S if moving else unseen_s <= COAST_S / 2
        step_x, step_y = coasting * state[j, 4] * unseen_s, coasting * state[j, 5] * unseen_s
        reach_mm = 1.5 * BALL_RADIUS_MM + coasting * FASTEST_MM_S * unseen_s
        for i in range(len(rows)):
            costs[i, j] = np.inf
            dx, dy, radius = rows[i, col.X] - x, rows[i, col.Y] - y, rows[i, col.RADIUS]
            moved = math.sqrt(dx * dx + dy * dy) / radius
            if moved > 1 and (rows[i, col.X_MM] - x_mm) ** 2 + (rows[i, col.Y_MM] - y_mm) ** 2 > reach_mm**2:
                continue
            step = math.sqrt(step_x * step_x + step_y * step_y) / radius
            if moved > 1.5 * state[j, 10] * unseen_s / radius + _SLACK_RADII:
                continue
            if moved > 1.5 * step + _SLACK_RADII and doubts[i] > _MOST_DOUBT_IN_A_LEAP:
                continue
            straight = math.sqrt((dx - step_x) ** 2 + (dy - step_y) ** 2) / radius / (_NOISE_RADII + 0.15 * step)
            turned = max(moved - step, 0.0) / _NOISE_RADII
            surprise = min(
                _SURPRISE_COST * math.log(1 + straight**2), _TURN_COST + _SURPRISE_COST * math.log(1 + turned**2)
            )
            # Blur mixes a fast ball with the cloth and spoils its outline.
            sharpness = 1 / (1 + 0.12 * min(moved, 6.0)) + missed / 2
            unlike = unlikeness[i, 0, j]
            for blur in range(1, min(int(moved / _RADII_A_BLUR) + 1, unlikeness.shape[1])):
                unlike = min(unlike, unlikeness[i, blur, j])
            costs[i, j] = surprise + unlike + sharpness * _DOUBT_SHARE * doubts[i] + unnamed * _UNNAMED_COST
    return costs
