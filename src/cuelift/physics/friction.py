"""A table's constants, and how surely they are known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats

# The first two are decelerations in mm/s^2; a bounce is a restitution, and a grip a coefficient of friction.
SLIDING, ROLLING, CUSHION_BOUNCE, CUSHION_GRIP, BALL_BOUNCE = range(5)
CONSTANTS = BALL_BOUNCE + 1


@dataclass(frozen=True, eq=False)
class Friction:
    mean: Floats
    sd: Floats


# As Mathavan, Jackson and Parkin measured on one table, with room for others.
USUAL = Friction(np.array([2050.0, 125.0, 0.82, 0.17, 0.91]), np.array([280.0, 35.0, 0.06, 0.04, 0.04]))
# By how much one table's constants seem to differ from shot to shot: cloth has a nap, and bounces depend on speed.
_WANDER = np.array([150.0, 10.0, 0.04, 0.03, 0.025])
_STRAY_SDS = 2.0


def learned(shown: Sequence[Friction]) -> Friction:
    """What to expect of the next shot, after shots that each showed one of these. An odd shot counts for little."""
    if not shown:
        return USUAL
    means = np.array([USUAL.mean, *(it.mean for it in shown)])
    precisions = 1 / np.array([USUAL.sd**2 - _WANDER**2, *(it.sd**2 + _WANDER**2 for it in shown)])
    mean, weights = USUAL.mean, precisions
    for _ in range(3):
        mean = (weights * means).sum(axis=0) / weights.sum(axis=0)
        weights = precisions / (1 + (means - mean) ** 2 * precisions / _STRAY_SDS**2)
    return Friction(mean, np.minimum(np.sqrt(1 / weights.sum(axis=0) + _WANDER**2), USUAL.sd))
