"""Every stroke that explains a path, each as far as it does.

One fit is not enough: a ball that slows to a roll looks much like one that speeds up to it, and a slide that a hit cuts
short shows only that there was much screw. So the spins that a cue can give are covered by narrow Gaussians, the shot's
opening is fitted under each, and the fits are weighed by Laplace's approximation to their evidence. This is a Gaussian
sum (Sorenson and Alspach, 1971).
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from cuelift.arrays import Floats
from cuelift.physics.descent import Estimate, Problem, descend
from cuelift.physics.joints import (
    AFTER,
    BEFORE,
    EXPECTED_TOP_SPIN,
    EXPECTED_TOP_SPIN_SD,
    KIND,
    OTHER_BEFORE,
    SEAM,
    STRIKE,
)
from cuelift.physics.legs import COLUMNS, SIDE, SLIP_LOST, SPIN_X, SPIN_Y, VX, VY, T, speed_of
from cuelift.physics.points import AT_S, SD_X, SD_Y

TIME, SPEED, DIRECTION, TOP, SIDEWAYS = range(5)  # a stroke's values

_TOP_SPINS = np.linspace(-1.12, 1.12, 15)
_SPIN_SD = 0.09  # a little over half their spacing, so that their sum is level
_SPIN_COSTS = (np.abs(_TOP_SPINS) / 1.05) ** 8  # players keep clear of a miscue
_HOPELESS = 14.0  # beyond a spin that costs this much more than the best, only a few are tried
_SKIPPED = 4
_BRIEF_SLIDE = 0.5  # of top spin
_AFTER_CONTACT_S, _LONGEST_OPENING_S = 0.9, 2.5  # by then the spin that the cue ball brought to a contact is spent
_BLIND_S, _FEWEST_POINTS = 0.35, 4  # so long a gap can hide a contact; fewer points before it give no speed
_USUAL_MISFIT = 1.386  # the median of chi-squared with two degrees of freedom


@dataclass(frozen=True, eq=False)
class Posterior:
    mean: Floats
    sd: Floats
    miss_mm: float  # that nearly a third of the cue ball's early points exceed, beyond their own noise
    seams: int  # breaks in its early path that nothing explains
    legs: Floats  # of the whole shot, with the likeliest opening


@dataclass(frozen=True, eq=False)
class _Explanation:
    estimate: Estimate
    values: Floats
    variances: Floats
    log_precision: float


def stroke_values(leg: Floats, covariance: Floats) -> tuple[Floats, Floats]:
    """With their variances."""
    speed = speed_of(leg) + 1e-9
    ux, uy = leg[VX] / speed, leg[VY] / speed
    top, side = (leg[SPIN_X] * ux + leg[SPIN_Y] * uy) / speed, leg[SIDE] / speed
    jacobian = np.zeros((5, COLUMNS))
    jacobian[TIME, T] = 1
    jacobian[SPEED, VX : VY + 1] = ux, uy
    jacobian[DIRECTION, VX : VY + 1] = math.degrees(-uy / speed), math.degrees(ux / speed)
    jacobian[TOP, VX : SPIN_Y + 1] = -top * ux / speed, -top * uy / speed, ux / speed, uy / speed
    jacobian[SIDEWAYS, [VX, VY, SIDE]] = -side * ux / speed, -side * uy / speed, 1 / speed
    values = np.array([leg[T], speed, math.degrees(math.atan2(uy, ux)), top, side])
    return values, np.abs((jacobian @ covariance * jacobian).sum(axis=1))


def posterior_of(problem: Problem, estimate: Estimate) -> Posterior | None:
    """None if there is no strike. Side shows only at cushions, often late, so it is left to the whole shot's fit."""
    if (struck := problem.struck) is None:
        return None
    legs = estimate.legs
    ends = problem.joints[(problem.joints[:, [BEFORE, OTHER_BEFORE]] == struck).any(axis=1), AFTER]
    end_s = max(
        legs[struck, T] + _LONGEST_OPENING_S * (not len(ends)), *legs[ends, T] + _AFTER_CONTACT_S, legs[struck, T]
    )
    opening, kept = problem.until(legs, min(end_s + 1e-3, _lost_s(problem, legs[struck, T])))
    found = _explanations(opening, estimate.friction)

    spins, fits = np.array(list(found)), list(found.values())
    costs = np.array([it.estimate.cost for it in fits])
    best = fits[int(costs.argmin())]
    # Points that scatter more than they claim settle less, among the explanations and within each.
    is_moving = opening.points[:, AT_S] > best.values[TIME]
    misses_mm, sds_mm = best.estimate.misses_mm[is_moving], opening.points[is_moving, SD_X : SD_Y + 1]
    misfit = max(float(np.median(((misses_mm / sds_mm) ** 2).sum(axis=1))) / _USUAL_MISFIT, 1) if len(sds_mm) else 1
    # The last term favours an explanation with room to spare over one that needs finely tuned values.
    costs = costs / misfit + _SPIN_COSTS[spins] + [it.log_precision for it in fits]
    weights = np.exp((costs.min() - costs) / 2)
    weights /= weights.sum()

    offsets = np.array([it.values for it in fits]) - best.values
    offsets[:, DIRECTION] = (offsets[:, DIRECTION] + 180) % 360 - 180
    shift = weights @ offsets
    variances = weights @ (misfit * np.array([it.variances for it in fits]) + (offsets - shift) ** 2)
    likeliest = legs.copy()
    likeliest[kept] = fits[int(weights.argmax())].estimate.legs
    own = [int(opening.joints[opening.joints[:, KIND] == STRIKE, BEFORE][0])]
    while opening.after[own[-1]] >= 0:
        own.append(int(opening.after[own[-1]]))
    beyond_mm = (np.hypot(*misses_mm.T) - np.hypot(*sds_mm.T))[opening.leg_of[is_moving] == own[0]]
    seams = sum(kind == SEAM and before in own for kind, before, *_ in opening.joints.tolist())
    return Posterior(
        best.values + shift, np.sqrt(variances), float(np.quantile([0, *beyond_mm], 0.7)), seams, likeliest
    )


def _lost_s(problem: Problem, struck_s: float) -> float:
    """When the cue ball was last seen before a long gap, in which a cushion would pass for spin.

    That last point is left out too, since the ball was half hidden or the picture was freezing or fading.
    """
    first = problem.joints[problem.joints[:, KIND] == STRIKE, BEFORE][0]
    seen_s = problem.points[(problem.leg_of == first) & (problem.points[:, AT_S] > struck_s), AT_S]
    return float(min(seen_s[_FEWEST_POINTS - 1 : -1][np.diff(seen_s[_FEWEST_POINTS - 1 :]) > _BLIND_S], default=np.inf))


def _explanations(opening: Problem, friction: Floats) -> dict[int, _Explanation]:
    """By their place among the spins. Each fit starts from its neighbour's, outward from the spin first found."""
    struck = opening.struck
    assert struck is not None
    is_strike = opening.joints[:, KIND] == STRIKE

    def explain(spin: int, legs: Floats, friction: Floats) -> _Explanation:
        sizes = opening.sizes.copy()
        sizes[is_strike, EXPECTED_TOP_SPIN], sizes[is_strike, EXPECTED_TOP_SPIN_SD] = _TOP_SPINS[spin], _SPIN_SD
        estimate = descend(replace(opening, sizes=sizes), friction, legs, steps=8, enough=0.4)
        covariance, log_precision = estimate.uncertainty(struck)
        return _Explanation(estimate, *stroke_values(estimate.legs[struck], covariance), log_precision)

    top = stroke_values(opening.legs[struck], np.zeros((COLUMNS, COLUMNS)))[0][TOP]
    first = int(np.abs(_TOP_SPINS - top).argmin())
    found = {first: explain(first, opening.legs, friction)}
    for way in (-1, 1):
        last = first
        while 0 <= last + way < len(_TOP_SPINS):
            is_hopeless = found[last].estimate.cost > min(it.estimate.cost for it in found.values()) + _HOPELESS
            spin = min(max(last + way * (1 + _SKIPPED * is_hopeless), 0), len(_TOP_SPINS) - 1)
            legs = found[last].estimate.legs.copy()
            legs[struck] = _respun(legs[struck], found[last].values[TOP], _TOP_SPINS[spin])
            found[spin], last = explain(spin, legs, found[last].estimate.friction), spin
    return found


def _respun(leg: Floats, old: float, new: float) -> Floats:
    """The leg with another top spin. A brief slide hardly shows, so after one the ball must roll as fast as before."""
    leg = leg.copy()
    if min(old, new) > _BRIEF_SLIDE:
        leg[VX : VY + 1] *= (1 - SLIP_LOST * (1 - old)) / (1 - SLIP_LOST * (1 - new))
    leg[SPIN_X : SPIN_Y + 1] = new * leg[VX : VY + 1]
    return leg
