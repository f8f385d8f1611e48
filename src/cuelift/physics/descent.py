"""Levenberg and Marquardt's descent, on legs, their joints and the table's friction together."""

from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.physics.friction import CONSTANTS, Friction
from cuelift.physics.joints import AFTER, BEFORE, MOST_ERRORS, STRIKE
from cuelift.physics.legs import COLUMNS, T
from cuelift.physics.points import AT_S
from cuelift.physics.squares import MOST_DERIVATIVES, add_joints, add_points, eliminate

FIXED = 1e-6  # the prior standard deviation of a value that is not to be fitted
_FIRST_DAMPING, _MOST_DAMPING = 1e-4, 1e3
_FRICTION_SDS = 3.0  # no table is further than this from what is expected


@dataclass(frozen=True, eq=False)
class Problem:
    legs: Floats  # a first guess
    prior_sd: Floats  # the standard deviation of each value about that guess
    after: Ints  # the same ball's next leg, or -1
    points: Floats
    leg_of: Ints  # the first leg to which each point may belong
    joints: Ints
    sizes: Floats
    friction: Friction

    @property
    def struck(self) -> int | None:
        """The leg with which the cue ball leaves the cue."""
        return next((new for kind, _, new, _, _ in self.joints.tolist() if kind == STRIKE), None)

    def until(self, legs: Floats, end_s: float) -> tuple["Problem", Ints]:
        """What happens up to this time, to the balls that it happens to, from these legs; and which legs it keeps."""
        is_early = legs[self.joints[:, AFTER], T] < end_s
        joints = self.joints[is_early]
        kept = np.setdiff1d(joints[:, BEFORE:], [-1])
        renumbered = np.full(len(legs) + 1, -1)  # the last is for -1, which is no leg
        renumbered[kept] = np.arange(len(kept))
        joints[:, BEFORE:] = renumbered[joints[:, BEFORE:]]
        is_seen = (self.points[:, AT_S] < end_s) & (renumbered[self.leg_of] >= 0)
        after, leg_of = renumbered[self.after[kept]], renumbered[self.leg_of[is_seen]]
        points, sizes = self.points[is_seen], self.sizes[is_early]
        return Problem(legs[kept], self.prior_sd[kept], after, points, leg_of, joints, sizes, self.friction), kept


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
        return self.uncertainty(leg)[0]

    def uncertainty(self, leg: int) -> tuple[Floats, float]:
        """One leg's covariance, and the log determinant of the precision of all the values."""
        size, first = len(self.system), leg % len(self.values) * COLUMNS
        system = np.hstack([self.system[:, :size], np.eye(size, COLUMNS, -first)])
        eliminate(system)
        return system[first : first + COLUMNS, size:], float(np.log(np.abs(system.diagonal())).sum())


def descend(problem: Problem, friction: Floats, legs: Floats | None = None, *, steps: int, enough: float) -> Estimate:
    """From this friction and these legs, or else the first guess, until a step gains less cost than `enough`."""
    expected = np.vstack([problem.legs, np.zeros(COLUMNS)])
    prior_sd = np.vstack([problem.prior_sd, np.full(COLUMNS, FIXED)])
    expected[-1, :CONSTANTS], prior_sd[-1, :CONSTANTS] = problem.friction.mean, problem.friction.sd
    lowest = np.maximum(expected[-1] - _FRICTION_SDS * prior_sd[-1], expected[-1] / 4)
    highest = expected[-1] + _FRICTION_SDS * prior_sd[-1]
    weights, size = prior_sd.ravel() ** -2, expected.size
    work, index = np.empty((MOST_ERRORS + 1, MOST_DERIVATIVES)), np.empty(MOST_DERIVATIVES, np.int64)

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
    if legs is not None:
        start[:-1] = legs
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
