"""Levenberg and Marquardt's descent, on legs, their joints and the table's friction together."""

from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.physics.friction import CONSTANTS, Friction
from cuelift.physics.joints import MOST_ERRORS
from cuelift.physics.legs import COLUMNS
from cuelift.physics.squares import MOST_SLOPES, add_joints, add_points, eliminate

FIXED = 1e-6  # the leeway of a value that is not to be fitted
_FIRST_DAMPING, _MOST_DAMPING = 1e-4, 1e3
_FRICTION_SDS = 3.0  # no table is further than this from what is expected


@dataclass(frozen=True, eq=False)
class Problem:
    legs: Floats  # a first guess
    leeway: Floats  # the standard deviation of each value about that guess
    after: Ints  # the same ball's next leg, or -1
    points: Floats
    leg_of: Ints  # the first leg to which each point may belong
    joints: Ints
    sizes: Floats
    friction: Friction


@dataclass(frozen=True, eq=False)
class Estimate:
    values: Floats  # the legs, and one more row for the friction
    cost: float  # twice the negative log likelihood
    system: Floats
    misses_mm: Floats  # of each point
    joint_errors: Floats

    @property
    def legs(self) -> Floats:
        return self.values[:-1]

    @property
    def friction(self) -> Floats:
        return np.asarray(self.values[-1])

    def covariance(self, leg: int) -> Floats:
        """Of one leg's values; -1 is the friction."""
        size, first = len(self.system), leg % len(self.values) * COLUMNS
        system = np.hstack([self.system[:, :size], np.eye(size, COLUMNS, -first)])
        eliminate(system)
        return system[first : first + COLUMNS, size:]


def descend(problem: Problem, friction: Floats, *, steps: int, enough: float) -> Estimate:
    """From the first guess and this friction, until a step gains less cost than `enough`."""
    expected = np.vstack([problem.legs, np.zeros(COLUMNS)])
    leeway = np.vstack([problem.leeway, np.full(COLUMNS, FIXED)])
    expected[-1, :CONSTANTS], leeway[-1, :CONSTANTS] = problem.friction.mean, problem.friction.sd
    lowest = np.maximum(expected[-1] - _FRICTION_SDS * leeway[-1], expected[-1] / 4)
    highest = expected[-1] + _FRICTION_SDS * leeway[-1]
    weights, size = leeway.ravel() ** -2, expected.size
    work, index = np.empty((MOST_ERRORS + 1, MOST_SLOPES)), np.empty(MOST_SLOPES, np.int64)

    def estimate(values: Floats) -> Estimate:
        system, off = np.zeros((size, size + 1)), (expected - values).ravel()
        system.reshape(-1)[:: size + 2], system[:, size] = weights, weights * off
        misses_mm, errors = np.empty((len(problem.points), 2)), np.zeros((len(problem.joints), MOST_ERRORS))
        cost = float((system[:, size] * off).sum())
        cost += add_points(values, problem.points, problem.leg_of, problem.after, system, work, index, misses_mm)
        cost += add_joints(values, problem.joints, problem.sizes, system, work, index, errors)
        return Estimate(values, cost, system, misses_mm, errors)

    start = expected.copy()
    start[-1, :CONSTANTS] = friction[:CONSTANTS]
    best, damping = estimate(start), _FIRST_DAMPING
    for _ in range(steps):
        system = best.system.copy()
        system.reshape(-1)[:: size + 2] *= 1 + damping
        eliminate(system)
        values = best.values + system[:, size].reshape(-1, COLUMNS)
        values[-1] = np.minimum(np.maximum(values[-1], lowest), highest)
        tried = estimate(values)
        if (gain := best.cost - tried.cost) > 0:
            best, damping = tried, damping / 10
        else:
            damping = max(10 * damping, _FIRST_DAMPING)
        if abs(gain) < enough or damping > _MOST_DAMPING:
            break
    return best
