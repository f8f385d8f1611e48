"""What a contact does to a ball: an instant with restitution and Coulomb friction. Impulses are per unit of mass.

Motions are resolved along the normal n, toward what the ball meets, and along a, to the left of that.
"""

import math

from cuelift.arrays import Floats
from cuelift.jit import helper
from cuelift.physics.friction import BALL_BOUNCE, CUSHION_BOUNCE, CUSHION_GRIP
from cuelift.physics.legs import SIDE, SLIP_LOST, SPIN_GAIN, SPIN_X, SPIN_Y, VX, VY, State

Resolved = tuple[float, float, float, float, float]  # velocity along n and a, spin along n and a, and side

_BALL_GRIP, _CLOTH_GRIP = 0.05, 0.2  # Mathavan and others
_NOSE_SIN = 0.4  # a cushion's nose meets the ball this many radii above its centre
_NOSE_COS = math.sqrt(1 - _NOSE_SIN**2)
_ROLL_REBOUND = 0.1  # a ball with top spin climbs the nose, and comes off faster by this share of it
_TINY = 1e-3


@helper
def resolved(state: State, nx: float, ny: float) -> Resolved:
    vx, vy, sx, sy = state[VX], state[VY], state[SPIN_X], state[SPIN_Y]
    return vx * nx + vy * ny, vy * nx - vx * ny, sx * nx + sy * ny, sy * nx - sx * ny, state[SIDE]


@helper
def _gripped(slip_a: float, slip_b: float, share: float, limit: float) -> float:
    """Friction's impulse over the slip: the `share` that ends the slip, unless that takes more than `limit`."""
    ratio = share * share * (slip_a * slip_a + slip_b * slip_b) / (limit * limit + _TINY)
    return share / math.sqrt(math.sqrt(1 + ratio * ratio))


@helper
def off_cushion(ball: Resolved, friction: Floats) -> Resolved:
    vn, va, sn, sa, side = ball
    push = (1 + friction[CUSHION_BOUNCE]) * vn
    slip = va + _NOSE_COS * side + _NOSE_SIN * sa
    grip = _gripped(slip, sn, SLIP_LOST, friction[CUSHION_GRIP] * push)
    rub, roll = -grip * slip, -grip * sn
    # The nose also presses the ball into the cloth, which rubs too.
    cloth_a, cloth_n = va + rub - sa - SPIN_GAIN * _NOSE_SIN * rub, -sn - SPIN_GAIN * roll / 2
    cloth = _gripped(cloth_a, cloth_n, SLIP_LOST, _CLOTH_GRIP * _NOSE_SIN * push)
    return (
        vn - push - _ROLL_REBOUND * (sn - vn),
        va + rub - cloth * cloth_a,
        sn + SPIN_GAIN * (roll + cloth * cloth_n),
        sa + SPIN_GAIN * (_NOSE_SIN * rub + cloth * cloth_a),
        side + SPIN_GAIN * _NOSE_COS * rub,
    )


@helper
def off_each_other(ball: Resolved, other: Resolved, friction: Floats) -> tuple[Resolved, Resolved]:
    vn, va, sn, sa, side = ball
    other_vn, other_va, other_sn, other_sa, other_side = other
    push = (1 + friction[BALL_BOUNCE]) / 2 * (vn - other_vn)
    slip, slip_down = va - other_va + side + other_side, sn + other_sn
    grip = _gripped(slip, slip_down, SLIP_LOST / 2, _BALL_GRIP * push)
    rub, roll, twist = -grip * slip, -SPIN_GAIN * grip * slip_down, -SPIN_GAIN * grip * slip
    return (
        (vn - push, va + rub, sn + roll, sa, side + twist),
        (other_vn + push, other_va - rub, other_sn + roll, other_sa, other_side + twist),
    )


def leaving(leg: Floats, motion: Resolved, nx: float, ny: float) -> Floats:
    """The leg from the same place and time, with this motion."""
    vn, va, sn, sa, side = motion
    new = leg.copy()
    new[VX : SPIN_Y + 1] = vn * nx - va * ny, vn * ny + va * nx, sn * nx - sa * ny, sn * ny + sa * nx
    new[SIDE] = side
    return new
