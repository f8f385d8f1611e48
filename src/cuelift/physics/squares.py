"""The kernels of robust least squares over all the legs of a shot.

Errors have Student's t distribution, so that a stray point or a contact that broke the rules pulls on little.
A joint's derivatives are finite differences. `system` holds the upper triangle of the normal equations, then right-hand
sides.
"""

import math

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.jit import helper, kernel
from cuelift.physics.friction import CONSTANTS, ROLLING
from cuelift.physics.joints import BEFORE, FIRM_ERROR, KIND, OTHER_AFTER, STRIKE, joint_errors
from cuelift.physics.legs import COLUMNS, VX, VY, T, X, Y, place_derivatives, state_at
from cuelift.physics.points import AT_S, AT_X, AT_Y, CORRELATION, SD_X, SD_Y

POINT_FREEDOM, _JOINT_FREEDOM = 6.0, 5.0
MOST_DERIVATIVES = 4 * COLUMNS + CONSTANTS
_POINT_DERIVATIVES = T + 1 + ROLLING + 1
_STEP = 1e-6
_RESTING_MM_S = 1e-5  # only the place of such a leg is fitted


@helper
def _add(jacobian: Floats, index: Ints, count: int, error: float, weight: float, system: Floats) -> None:
    for a in range(count):
        pull = weight * jacobian[a]
        if pull != 0:
            row = system[index[a]]
            row[len(system)] -= pull * error
            for b in range(a, count):
                row[index[b]] += pull * jacobian[b]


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
        place_derivatives(legs[leg], friction, state, work)
        count = _POINT_DERIVATIVES if abs(legs[leg, VX]) + abs(legs[leg, VY]) > _RESTING_MM_S else Y + 1
        for a in range(count):
            work[0, a], work[1, a] = work[0, a] * over_x, (work[1, a] - shear * work[0, a]) * over_y
            index[a] = leg * COLUMNS + a if a <= T else (len(legs) - 1) * COLUMNS + a - T - 1
        weight = (POINT_FREEDOM + 2) / POINT_FREEDOM / spread
        for a in range(count):
            pull_x, pull_y, row = weight * work[0, a], weight * work[1, a], system[index[a]]
            row[len(system)] -= pull_x * error_x + pull_y * error_y
            for b in range(a, count):
                row[index[b]] += pull_x * work[0, b] + pull_y * work[1, b]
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
            squared, weight = errors[j, k] * errors[j, k], 1.0
            if joints[j, KIND] == STRIKE and k >= FIRM_ERROR:
                cost += squared
            else:
                cost += (_JOINT_FREEDOM + 1) * math.log(1 + squared / _JOINT_FREEDOM)
                weight = (_JOINT_FREEDOM + 1) / (_JOINT_FREEDOM + squared)
            _add(work[k], index, count, errors[j, k], weight, system)
    return cost


@kernel
def eliminate(system: Floats) -> None:
    """Replace the right-hand sides by their solutions. A leg touches few others, so most rows are passed over."""
    size = len(system)
    solved = np.empty(size)
    for pivot in range(size):
        for row in range(pivot + 1, size):
            if system[pivot, row] != 0:
                share = system[pivot, row] / system[pivot, pivot]
                source, target = system[pivot, row:], system[row, row:]
                for k in range(len(target)):
                    target[k] -= share * source[k]
    for side in range(size, system.shape[1]):
        for pivot in range(size - 1, -1, -1):
            rest, source = system[pivot, side], system[pivot]
            for k in range(pivot + 1, size):
                rest -= source[k] * solved[k]
            system[pivot, side] = solved[pivot] = rest / source[pivot]
