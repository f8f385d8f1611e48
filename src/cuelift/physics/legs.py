"""A leg is one ball's motion between two contacts: it slides along a parabola, rolls straight, and stops.

Spin is kept as a speed: SPIN_X and SPIN_Y are the velocity at which that spin would roll, and SIDE is the radius
times the angular velocity about the vertical.
"""

import math

import numpy as np

from cuelift.arrays import Floats
from cuelift.jit import helper, kernel
from cuelift.physics.friction import ROLLING, SLIDING

# A leg's columns, as it begins. NORMAL is the angle of the line of centres, if the ball has just run into another.
X, Y, VX, VY, SPIN_X, SPIN_Y, T, SIDE, NORMAL = range(9)
COLUMNS = NORMAL + 1
State = tuple[float, float, float, float, float, float, float, float]  # the columns from X to SIDE

SLIP_LOST = 2 / 7  # a solid sphere rolls once it has lost this share of its slip from its velocity
SPIN_GAIN = 2.5  # its surface gains this much speed for each unit of impulse there
_SIDE_DECAY_MM_S2 = 290.0  # about 11 rad/s^2
_LASTING_MM_S = 300.0
_TINY = 1e-9


@helper
def state_at(leg: Floats, friction: Floats, t: float) -> State:
    """Before the leg begins, it is carried back in a straight line."""
    x, y, vx, vy, spin_x, spin_y, side = leg[X], leg[Y], leg[VX], leg[VY], leg[SPIN_X], leg[SPIN_Y], leg[SIDE]
    elapsed = t - leg[T]
    if elapsed <= 0:
        return x + vx * elapsed, y + vy * elapsed, vx, vy, spin_x, spin_y, t, side
    decay = _SIDE_DECAY_MM_S2 * elapsed
    # Rounded off, so that a fit can tell that more side would have lasted.
    lasting = side * side + _LASTING_MM_S**2
    side *= lasting / (lasting + decay * (math.sqrt(lasting) + decay))

    lost_x, lost_y = SLIP_LOST * (vx - spin_x), SLIP_LOST * (vy - spin_y)
    slide_s = math.sqrt(lost_x * lost_x + lost_y * lost_y) / friction[SLIDING] + _TINY
    if elapsed < slide_s:
        lost_x, lost_y = lost_x * elapsed / slide_s, lost_y * elapsed / slide_s
        x, y = x + (vx - lost_x / 2) * elapsed, y + (vy - lost_y / 2) * elapsed
        return x, y, vx - lost_x, vy - lost_y, spin_x + SPIN_GAIN * lost_x, spin_y + SPIN_GAIN * lost_y, t, side

    x, y, vx, vy = x + (vx - lost_x / 2) * slide_s, y + (vy - lost_y / 2) * slide_s, vx - lost_x, vy - lost_y
    roll_s = math.sqrt(vx * vx + vy * vy) / friction[ROLLING] + _TINY
    rolling_s = elapsed - slide_s if elapsed - slide_s < roll_s else roll_s
    kept = 1 - rolling_s / roll_s
    reach_s = rolling_s * (1 + kept) / 2
    return x + vx * reach_s, y + vy * reach_s, vx * kept, vy * kept, vx * kept, vy * kept, t, side


@helper
def place_derivatives(leg: Floats, friction: Floats, state: State, out: Floats) -> None:
    """Of the place in this state, by the leg's columns from X to T and then by the sliding and the rolling friction.

    `out` gets a row for x and one for y. What is lost in the slide, and the velocity that is left to roll with, are
    both linear in the velocity and the spin, so the place is first differentiated by those two.
    """
    elapsed = state[T] - leg[T]
    lost_x, lost_y = SLIP_LOST * (leg[VX] - leg[SPIN_X]), SLIP_LOST * (leg[VY] - leg[SPIN_Y])
    lost = math.sqrt(lost_x * lost_x + lost_y * lost_y) + _TINY
    left_x, left_y = leg[VX] - lost_x, leg[VY] - lost_y
    left = math.sqrt(left_x * left_x + left_y * left_y) + _TINY
    slip, way = (lost_x / lost, lost_y / lost), (left_x / left, left_y / left)
    slide_s = min(max(elapsed, 0.0), lost / friction[SLIDING])
    rolling_s = min(max(elapsed - slide_s, 0.0), left / friction[ROLLING])
    moving_s = min(elapsed, 0.0) + slide_s + rolling_s
    slid, slowed = friction[SLIDING] * slide_s * slide_s / 2, friction[ROLLING] * rolling_s
    for row in range(2):
        for column in range(2):
            same = 1.0 if row == column else 0.0
            by_left = moving_s * same - slowed * rolling_s / 2 / left * (same - way[row] * way[column])
            by_lost = (slide_s + min(elapsed, 0.0)) * same - slid / lost * (same - slip[row] * slip[column])
            by_lost += way[row] * slowed * slip[column] / friction[SLIDING]
            out[row, X + column] = same
            out[row, VX + column] = by_left + SLIP_LOST * (by_lost - by_left)
            out[row, SPIN_X + column] = SLIP_LOST * (by_left - by_lost)
        out[row, T] = -(state[VY] if row else state[VX])
        out[row, T + 1 + SLIDING] = -(slip[row] * slid + way[row] * slowed * slide_s) / friction[SLIDING]
        out[row, T + 1 + ROLLING] = -way[row] * rolling_s * rolling_s / 2


@kernel
def _trace(legs: Floats, friction: Floats, t: Floats, out: Floats) -> None:
    for k in range(len(legs)):
        for i in range(len(t)):
            out[X, k, i], out[Y, k, i], out[VX, k, i], out[VY, k, i], _, _, _, _ = state_at(legs[k], friction, t[i])


def trace(legs: Floats, friction: Floats, t: Floats) -> Floats:
    """(4, legs, times): the columns from X to VY."""
    out = np.empty((VY + 1, len(legs), len(t)))
    _trace(legs, friction, t, out)
    return out


def carried(leg: Floats, friction: Floats, t: float) -> Floats:
    """The leg that would carry on from this one at that time."""
    return np.array([*state_at(leg.tolist(), friction.tolist(), float(t)), 0.0])


def speed_of(leg: Floats) -> float:
    return math.hypot(leg[VX], leg[VY])


def path_of(legs: Floats, friction: Floats, t: Floats) -> Floats:
    """(times, 2) places of the ball that has these legs, one after another."""
    which = np.maximum(np.searchsorted(np.maximum.accumulate(legs[:, T]), t, side="right") - 1, 0)
    return trace(legs, friction, t)[X : Y + 1, which, np.arange(len(t))].T
