"""Pictures that are stamped evenly but were not taken so, because frames were dropped, blended or woven together.

A converter works in a cycle. So the balls run ahead of their fitted paths, or behind, in the same frames of each turn.
"""

from collections.abc import Sequence

import numpy as np

from cuelift.arrays import Floats
from cuelift.physics.cadence import MOST_FRAMES, Cadence, numbered
from cuelift.physics.legs import path_of
from cuelift.physics.points import AT_S
from cuelift.physics.revising import Solution

_PERIODS = (2, 3, 4, 5, 6)  # in pictures
_STEP_S = 1e-3
_SLOWEST_MM_S = 150.0  # a slower ball tells nothing of the time
_FURTHEST_LAG_S = 0.06  # a point that is further out is a stray
_NOISE_MM, _SUREST_S = 3.0, 0.002  # so that a few fast frames do not outvote all the others
_LEAST_CHANGE_S = 0.003  # root mean square; less is not worth mending
_LEAST_EXPLAINED, _LEAST_F = 0.35, 8.0  # the share of the changes' variance that a cycle explains, and Fisher's ratio
_FEWEST_TURNS = 2.5


def lags_of(solution: Solution) -> tuple[Floats, Floats]:
    """How much later than its time each point seems to have been taken, and the inverse of the variance of that."""
    points, estimate = solution.problem.points, solution.estimate
    velocity = np.zeros((len(points), 2))
    for ball in (k for k, own in enumerate(solution.balls) if len(own) > 2):
        legs, t = solution.legs_of(ball), solution.balls[ball][:, AT_S]
        later, now = np.split(path_of(legs, estimate.friction, np.append(t + _STEP_S, t)), 2)
        velocity[solution.problem.leg_of == ball] = (later - now) / _STEP_S
    squared = (velocity**2).sum(axis=1) + 1e-9
    lags_s = -(velocity * estimate.misses_mm).sum(axis=1) / squared
    tells = (squared > _SLOWEST_MM_S**2) & (np.abs(lags_s) < _FURTHEST_LAG_S)
    return lags_s, tells / (_NOISE_MM**2 / squared + _SUREST_S**2)


def uneven_cadence(balls: Sequence[Floats], step_s: float, lags_s: Floats, weights: Floats) -> Cadence | None:
    """None unless the lags, of all the balls' points in order, follow a cycle.

    It is sought in the change of lag from one picture to the next, which a drifting camera hardly affects.
    """
    times_s = np.concatenate(balls)[:, AT_S]
    weights = np.minimum(weights[1:], weights[:-1]) * (np.abs(np.diff(times_s) / step_s - 1) < 0.5)
    tells = weights > 0
    if np.count_nonzero(tells) < _FEWEST_TURNS * _PERIODS[0]:
        return None
    t, picture = numbered(balls, step_s)
    own, weights = picture[np.searchsorted(t, times_s[1:][tells])], weights[tells]
    changes_s = np.diff(lags_s)[tells].clip(-step_s, step_s)
    total, best, best_ratio = weights @ changes_s**2, None, _LEAST_F
    count = weights.sum() ** 2 / (weights @ weights)  # Kish's effective number of points
    for period in (it for it in _PERIODS if count >= _FEWEST_TURNS * it):
        sums, shares = (np.bincount(own % period, it, period) for it in (weights * changes_s, weights))
        means_s = sums / (shares + 1e-9)
        explained = sums @ means_s
        ratio = explained / period * (count - period) / (total - explained + 1e-9)
        if ratio > best_ratio and explained > max(_LEAST_EXPLAINED * total, _LEAST_CHANGE_S**2 * weights.sum()):
            best, best_ratio = np.cumsum(means_s - means_s.mean()), ratio
    if best is None or picture[-1] > MOST_FRAMES:
        return None
    every = np.arange(picture[-1] + 1)
    stamped_s = np.interp(every, picture, t)
    return Cadence(stamped_s, np.maximum.accumulate(stamped_s + (best - best.mean())[every % len(best)]))
