"""The chance of a pot, fitted to a store's own attempts.

It is a logistic regression, solved by Newton's method. The error of aim that a pot allows shrinks with its distance and
with the cosine of its cut, so the two terms are the logarithms of those.
"""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from cuelift.arrays import Floats
from cuelift.season import columns

FEWEST_OF_EACH = 15  # pots, and misses: five for each of the three coefficients
USUAL_DISTANCE_MM = 1500.0
THINNEST_CUT_DEG = 85.0  # the cosine of a thinner one is lost in the error of the angle

_PRIOR_SD = 5.0  # of each coefficient; it keeps them finite where every long pot was missed and every short one made
_MOST_STEPS = 50


@dataclass(frozen=True)
class PotModel:
    coefficients: tuple[float, ...]  # of 1, log(distance / usual distance) and log(cos(cut))

    def chance(self, attempts: pa.Table) -> Floats:
        return _logistic(_terms(attempts) @ self.coefficients)


def fit_chances(attempts: pa.Table) -> PotModel | None:
    """None if there are too few pots or too few misses."""
    terms, potted = _terms(attempts), columns.numbers(attempts, "potted")
    if min(potted.sum(), (1 - potted).sum()) < FEWEST_OF_EACH:
        return None
    coefficients, precision = np.zeros(terms.shape[1]), np.eye(terms.shape[1]) / _PRIOR_SD**2
    for _ in range(_MOST_STEPS):
        chance = _logistic(terms @ coefficients)
        gradient = terms.T @ (potted - chance) - precision @ coefficients
        step = np.linalg.solve((terms.T * (chance * (1 - chance))) @ terms + precision, gradient)
        coefficients += step
        if np.abs(step).max() < 1e-9:
            break
    return PotModel(tuple(coefficients.tolist()))


def with_expected(attempts: pa.Table) -> pa.Table:
    """A whole store's attempts, with the share of such pots that its players make."""
    model = fit_chances(attempts)
    expected = pa.array(model.chance(attempts).round(4)) if model else pa.nulls(len(attempts), pa.float64())
    return attempts.append_column("expected", expected)


def _terms(attempts: pa.Table) -> Floats:
    distance = columns.numbers(attempts, "distance_mm") / USUAL_DISTANCE_MM
    cut = np.radians(np.minimum(columns.numbers(attempts, "cut_deg"), THINNEST_CUT_DEG))
    return np.column_stack([np.ones(len(attempts)), np.log(distance), np.log(np.cos(cut))])


def _logistic(log_odds: Floats) -> Floats:
    return np.asarray(0.5 + 0.5 * np.tanh(log_odds / 2))
