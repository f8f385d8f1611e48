"""Shares, medians and paired tests, as plain records. Intervals are 95%; what a sample cannot give is None."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from cuelift.arrays import Floats

Record = dict[str, Any]

_TAIL = 0.025
_Z = float(stats.norm.isf(_TAIL))


def share(flags: Iterable[bool]) -> Record:
    """With Wilson's interval, which stays honest near 0 and 1."""
    counted = [bool(flag) for flag in flags]
    count, of = sum(counted), len(counted)
    if not of:
        return {"count": 0, "of": 0, "share": None, "ci": None}
    interval = stats.binomtest(count, of).proportion_ci(method="wilson")
    return {"count": count, "of": of, "share": count / of, "ci": [float(interval.low), float(interval.high)]}


def median(values: ArrayLike) -> Record:
    """With the interval between order statistics, which assumes no distribution and needs six values."""
    ordered = np.sort(np.asarray(values, np.float64))
    if not len(ordered):
        return {"median": None, "ci": None}
    rank = int(stats.binom.ppf(_TAIL, len(ordered), 0.5))
    interval = [float(ordered[rank - 1]), float(ordered[-rank])] if rank else None
    return {"median": float(np.median(ordered)), "ci": interval}


def mcnemar_p(only_first: int, only_second: int) -> float:
    """The exact two-sided McNemar test, which is the sign test of the discordant pairs."""
    discordant = only_first + only_second
    return float(stats.binomtest(only_first, discordant).pvalue) if discordant else 1.0


def paired_shares(first: ArrayLike, second: ArrayLike) -> Record:
    """Two methods' outcomes on the same cases. The interval of the difference is Bonett and Price's."""
    one, other = np.asarray(first, np.bool_), np.asarray(second, np.bool_)
    wins, losses, of = int((one & ~other).sum()), int((other & ~one).sum()), len(one)
    won, lost = (wins + 1) / (of + 2), (losses + 1) / (of + 2)
    reach = _Z * ((won + lost - (won - lost) ** 2) / (of + 2)) ** 0.5
    return {
        "only_assignment": wins,
        "only_baseline": losses,
        "p": mcnemar_p(wins, losses),
        "difference": (wins - losses) / of if of else None,
        "ci": [max(won - lost - reach, -1.0), min(won - lost + reach, 1.0)] if of else None,
    }


def paired_errors(first_mm: Floats, second_mm: Floats, tie_mm: float) -> Record:
    """On the cases that both answer (the others are NaN): by how much, and how often, the first is nearer."""
    gains_mm = (second_mm - first_mm)[np.isfinite(first_mm + second_mm)]
    nearer, further = int((gains_mm > tie_mm).sum()), int((gains_mm < -tie_mm).sum())
    return {
        "pairs": len(gains_mm),
        "gain_mm": median(gains_mm),
        "assignment_nearer": nearer,
        "baseline_nearer": further,
        "p": mcnemar_p(nearer, further),
    }
