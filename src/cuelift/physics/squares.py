"""The kernels of robust least squares over all the legs of a shot.

Errors have Student's t distribution, so that a stray point or a contact that broke the rules pulls on little.
Derivatives are finite differences. `system` holds the upper triangle of the normal equations, then right-hand sides.
"""

import math

from cuelift.arrays import Floats, Ints
from cuelift.jit import helper, kernel
from cuelift.physics.friction import CONSTANTS, ROLLING
from cuelift.physics.joints import BEFORE, OTHER_AFTER, joint_errors
from cuelift.physics.legs import COLUMNS, T, X, Y, state_at
from cuelift.physics.points import AT_S, AT_X, AT_Y, CORRELATION, SD_X, SD_Y

POINT_FREEDOM, _JOINT_FREEDOM = 6.0, 5.0
MOST_SLOPES = 4 * COLUMNS + CONSTANTS
_POINT_SLOPES = T + 1 + ROLLING + 1
_STEP = 1e-6


@helper
def _add(slopes: Floats, index: Ints, count: int, error: float, weight: float, system: Floats) -> None:
    for a in range(count):
        pull = weight * slopes[a]
        if pull != 0:
            row = system[index[a]]
            row[len(system)] -= pull * error
            for b in range(a, count):
                row[index[b]] += pull * slopes[b]


@kernel
def add_points(
    legs: Floats,
    points: Floats,
    leg_of: Ints,
    after: Ints,
    system: Floats,
    work: Floats,
    index: Ints,
    misses_mm: Floats,
) -> float:
    """Add the points, and return their cost. Each belongs to `leg_of`, or a leg `after` that one if it has begun."""
    cost, friction = 0.0, legs[-1]
    for i in range(len(points)):
        t, leg = points[i, AT_S], leg_of[i]
        while after[leg] >= 0 and legs[after[leg], T] <= t:
            leg = after[leg]
        state, rho = state_at(legs[leg], friction, t), points[i, CORRELATION]
        misses_mm[i, 0], misses_mm[i, 1] = state[X] - points[i, AT_X], state[Y] - points[i, AT_Y]
        over_x, over_y = 1 / points[i, SD_X], 1 / (points[i, SD_Y] * math.sqrt(1 - rho * rho))
        shear = rho * points[i, SD_Y] * over_x
        error_x, error_y = misses_mm[i, 0] * over_x, (misses_mm[i, 1] - shear * misses_mm[i, 0]) * over_y
        spread = 1 + (error_x * error_x + error_y * error_y) / POINT_FREEDOM
        cost += (POINT_FREEDOM + 2) * math.log(spread)
        for a in range(_POINT_SLOPES):
            row, column = (leg, a) if a <= T else (len(legs) - 1, a - T - 1)
            kept = legs[row, column]
            legs[row, column] = kept + _STEP
            moved = state_at(legs[leg], friction, t)
            legs[row, column] = kept
            dx, dy = (moved[X] - state[X]) / _STEP, (moved[Y] - state[Y]) / _STEP
            work[0, a], work[1, a], index[a] = dx * over_x, (dy - shear * dx) * over_y, row * COLUMNS + column
        for axis in range(2):
            weight = (POINT_FREEDOM + 2) / POINT_FREEDOM / spread
            _add(work[axis], index, a + 1, error_y if axis else error_x, weight, system)
    return cost


@kernel
def add_joints(
    legs: Floats, joints: Ints, sizes: Floats, system: Floats, work: Floats, index: Ints, errors: Floats
) -> float:
    """Add the joints, and return their cost. `errors` gets theirs, in standard deviations."""
    cost, moved = 0.0, work[-1]
    for j in range(len(joints)):
        count, size = 0, joint_errors(legs, joints[j], sizes[j], errors[j])
        for row in range(len(legs)):
            is_used = row == len(legs) - 1
            for role in range(BEFORE, OTHER_AFTER + 1):
                is_used |= joints[j, role] == row
            for column in range(0 if not is_used else CONSTANTS if row == len(legs) - 1 else COLUMNS):
                kept = legs[row, column]
                legs[row, column] = kept + _STEP
                joint_errors(legs, joints[j], sizes[j], moved)
                legs[row, column] = kept
                for k in range(size):
                    work[k, count] = (moved[k] - errors[j, k]) / _STEP
                index[count] = row * COLUMNS + column
                count += 1
        for k in range(size):
            spread = 1 + errors[j, k] * errors[j, k] / _JOINT_FREEDOM
            cost += (_JOINT_FREEDOM + 1) * math.log(spread)
            _add(work[k], index, count, errors[j, k], (_JOINT_FREEDOM + 1) / _JOINT_FREEDOM / spread, system)
    return cost


@kernel
def eliminate(system: Floats) -> None:
    """Replace the right-hand sides by their solutions. A leg touches few others, so most rows are passed over."""
    size = len(system)
    for pivot in range(size):
        for row in range(pivot + 1, size):
            if system[pivot, row] != 0:
                share = system[pivot, row] / system[pivot, pivot]
                source, target = system[pivot, row:], system[row, row:]
                for k in range(len(target)):
                    target[k] -= share * source[k]
    for side in range(size, system.shape[1]):
        for pivot in range(size - 1, -1, -1):
            rest = system[pivot, side]
            for k in range(pivot + 1, size):
                rest -= system[pivot, k] * system[k, side]
            system[pivot, side] = rest / system[pivot, pivot]
