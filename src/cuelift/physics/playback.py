"""How fast a video plays, from how its balls slow down and how often its picture changes.

Played at a rate r, speeds look r times as great and decelerations r squared times. Cloths differ far less than that.
"""

from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats

# The rates that editors and players offer, each with twice the negative log of its chance against normal speed.
_RATE_COSTS = {
    1 / 8: 12, 1 / 6: 13, 1 / 5: 13, 1 / 4: 10, 1 / 3: 11, 2 / 5: 13, 1 / 2: 9, 2 / 3: 13, 3 / 4: 12,
    1: 0, 5 / 4: 12, 3 / 2: 11, 2: 10, 3: 13, 4: 13,
}  # fmt: skip
_RATES, _COSTS = np.array(list(_RATE_COSTS)), np.array(list(_RATE_COSTS.values()), np.float64)
_AS_BEFORE = 0.3  # the chance of the rate that the last shot had, against normal speed
# Sliding and rolling on all tables, from a heated match cloth to a club's, and the spread of their logarithms.
_SLOWING_MM_S2, _LOG_SDS = np.array([1980.0, 100.0]), np.array([0.12, 0.26])
# A ball that jumps or swerves seems to slide oddly at any rate, and always too gently. That alone may never
# overturn normal speed.
_MOST_COSTS, _MOST_COSTS_IF_GENTLE = np.array([20.0, 20.0]), np.array([8.0, 20.0])
_SUSPECT_SDS = 1.6
_CAMERA_RATES = np.array([24.0, 25.0, 30.0, 50.0, 60.0])  # pictures a second
_CAMERA_COSTS = np.array([3.0, 0.0, 1.0, 2.0, 3.0])
_SAME_RATE, _ODD_CAMERA = 0.015, 7.0
_FEWEST_PICTURES = 22.0  # a second, in video that was neither slowed nor thinned
_NEAR, _SURE = 4 / 3, 0.9  # the rate is known if rates within this factor of the best hold this share of the chance
_UNROUND_SD = 0.04  # a rate that only the physics shows need not be one of the list


@dataclass(frozen=True, eq=False)
class Playback:
    rate: float = 1.0
    sd_share: float = 0.0
    is_known: bool = True
    rival: float = 1.0  # the likeliest rate that is not near it
    chances: Floats | None = None  # of all the rates, if any but normal speed was in question


NORMAL = Playback()


def is_suspect(slowing_mm_s2: Floats, pictures_a_second: float, before: Playback) -> bool:
    """Whether a fit at normal speed gives any cause to look further."""
    unusual = np.abs(np.log(slowing_mm_s2 / _SLOWING_MM_S2)) > _SUSPECT_SDS * _LOG_SDS
    was_odd = before.rate != 1 or (before.chances is not None and before.chances[_RATES == 1].sum() < _SURE)
    return bool(unusual.any() or pictures_a_second < _FEWEST_PICTURES or was_odd)


def playback_of(slowing_mm_s2: Floats, sd_mm_s2: Floats, pictures_a_second: float, before: Playback) -> Playback:
    """From the sliding and the rolling deceleration, as they look by the file's clock, and the last shot's playback."""
    expected = _RATES[:, None] ** 2 * _SLOWING_MM_S2
    variances = _LOG_SDS**2 + (sd_mm_s2 / np.maximum(slowing_mm_s2, expected)) ** 2
    misfits = np.log(slowing_mm_s2 / expected) ** 2 / variances
    costs = -2 * np.log(
        np.exp(-_COSTS / 2) + (0 if before.chances is None else _AS_BEFORE * before.chances * (_RATES != 1))
    )
    costs += np.minimum(misfits, np.where(slowing_mm_s2 < expected, _MOST_COSTS_IF_GENTLE, _MOST_COSTS)).sum(axis=1)
    is_filmed = np.zeros(len(_RATES), bool)
    if pictures_a_second < _FEWEST_PICTURES:
        matches = np.abs(pictures_a_second / _RATES[:, None] / _CAMERA_RATES - 1) < _SAME_RATE
        costs += np.where(matches, _CAMERA_COSTS, _ODD_CAMERA).min(axis=1)
        is_filmed = matches.any(axis=1)
    chances, best = np.exp((costs.min() - costs) / 2), int(costs.argmin())
    chances /= chances.sum()
    shares = _RATES[best] / _RATES - 1
    near = np.abs(np.log1p(shares)) < np.log(_NEAR) + 1e-9
    is_known = bool(chances[near].sum() > _SURE)
    rival = float(_RATES[np.where(near, 0, chances).argmax()])
    if _RATES[best] == 1:
        return Playback(1.0, 0.0, is_known, rival, chances)
    variance = chances[near] @ shares[near] ** 2 / chances[near].sum() + _UNROUND_SD**2 * (not is_filmed[best])
    return Playback(float(_RATES[best]), float(np.sqrt(variance)), is_known, rival, chances)
