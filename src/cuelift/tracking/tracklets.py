"""A chain of fixes, parted into tracklets in which the thing either lies still or moves."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from cuelift.arrays import Floats
from cuelift.tracking.detections import RADIUS_SD, Detection
from cuelift.tracking.fixes import HEADING_S, MOVED_SD, SLOWING, STILL_S, STILL_SD, Fix

_PLACING_S = 0.6  # over which the place of a resting ball is averaged
_TWO_LOOKS = 25.0  # of unlikeness and doubt that is saved by giving two parts a colour each
_AS_CLUTTER = 30.0
_MOST_LAIN = 30
_STRUCK_MM_S = 400.0  # a slower ball's lag is lost in its noise
_STREAK_SD, _STREAK_MM_S = 10 * RADIUS_SD, 1500.0
_REPEAT_S = 0.06  # for which converted video can stand still
_LOOK_S = 0.1  # looks at a resting ball are alike, so their number grows as the logarithm of the time


class End(NamedTuple):
    """A tracklet's first or last moment. Places and velocities are x + iy."""

    t: float
    place_mm: complex
    velocity_mm_s: complex
    span_s: float  # over which the velocity was measured; infinity for a ball that is known to lie still
    detection: Detection


class Appearance(NamedTuple):
    """The means of its detections' own values, in which the clearest looks count most."""

    doubt: float
    unlikeness: Floats
    costs: Floats


@dataclass(frozen=True, eq=False)
class Tracklet:
    fixes: Sequence[Fix]
    moves: bool
    slot: int | None = None  # its colour, if an earlier inference settled that
    is_known_rest: bool = False  # though it is too brief to show that itself

    @property
    def rests(self) -> bool:
        """A glimpse neither moves nor rests."""
        return not self.moves and (
            self.slot is not None or self.is_known_rest or self.fixes[-1].last_t - self.fixes[0].t >= HEADING_S
        )

    @cached_property
    def head(self) -> End:
        return self._end(self.fixes, self.fixes[0].t)

    @cached_property
    def tail(self) -> End:
        return self._end(self.fixes[::-1], self.fixes[-1].last_t)

    @cached_property
    def looks(self) -> float:
        """How many independent looks it is worth."""
        if self.moves:
            return min(0.6 * len(self.fixes), 1 + 2 * math.log(len(self.fixes)))
        seen = sum(fix.last_t - fix.t + _LOOK_S / 3 for fix in self.fixes) / _LOOK_S
        return min(0.3 + seen / 2.5, 1 + math.log1p(seen))

    @cached_property
    def appearance(self) -> Appearance:
        fixes = self.fixes[:: len(self.fixes) // 16 + 1]
        weights = np.array([_weight(fix) for fix in fixes])
        weights /= weights.sum()
        unlikeness = np.array([fix.detection.unlikeness for fix in fixes])
        unlikeness = unlikeness[:, 0] if self.rests else unlikeness.min(axis=1)
        doubt = float(weights @ [fix.detection.doubt for fix in fixes]) / (1 + self._is_streak)
        return Appearance(doubt, weights @ unlikeness, weights @ np.array([fix.detection.costs for fix in fixes]))

    @property
    def _is_streak(self) -> bool:
        """The finder doubts a blur, but no hand or cue goes so far so fast."""
        first, last = self.fixes[0], self.fixes[-1]
        is_far = len(self.fixes) > 2 and last.sd_from(first) > _STREAK_SD
        return is_far and last.mm_from(first) > _STREAK_MM_S * (last.t - first.last_t)

    def _end(self, inward: Sequence[Fix], t: float) -> End:
        edge = inward[0]
        if len(inward) == 1:
            return End(t, complex(*edge.mm), 0j, math.inf if self.rests else edge.last_t - edge.t, edge.detection)
        if self.rests:
            near = [it for it in inward if min(abs(it.t - t), abs(it.last_t - t)) < _PLACING_S]
            place = sum(_weight(it) * complex(*it.mm) for it in near) / sum(map(_weight, near))
            return End(t, place, 0j, math.inf, max(near, key=_weight).detection)
        other = next((it for it in inward if abs(it.t - edge.t) >= HEADING_S), inward[-1])
        velocity = (complex(*other.mm) - complex(*edge.mm)) / (other.t - edge.t)
        return End(t, complex(*edge.mm), velocity, abs(other.t - edge.t), edge.detection)


def _weight(fix: Fix) -> float:
    return fix.clarity * min(fix.last_t - fix.t + _LOOK_S / 4, _PLACING_S)


def tracklets_of(fixes: Sequence[Fix]) -> list[Tracklet]:
    if len(fixes) == 1:
        return [Tracklet(fixes[:], moves=False)]
    ends_s, is_still = [fix.last_t for fix in fixes], [False] * len(fixes)
    for first, fix in enumerate(fixes):
        last = bisect_left(ends_s, fix.t + STILL_S, first)
        if last < len(fixes) and fixes[last].sd_from(fix) < STILL_SD:
            is_still[first : last + 1] = [True] * (last + 1 - first)
    _unmark_creeping(fixes, is_still)
    lain = 0 if is_still[0] else _lain(fixes)
    is_still[:lain] = [True] * lain
    runs: list[tuple[bool, list[Fix]]] = []
    for still, group in groupby(zip(is_still, fixes, strict=True), key=lambda it: it[0]):
        run = [fix for _, fix in group]
        start = runs[-1][1][-1] if runs else run[0]
        moves = not still and any(fix.sd_from(start) > MOVED_SD for fix in run)
        if runs and not (moves or runs[-1][0]):
            runs[-1][1].extend(run)
        else:
            runs.append((moves, run))
    parts = ((moves, part) for moves, run in runs for part in _by_look(run))
    return [Tracklet(it, moves and len(it) > 1, is_known_rest=bool(lain) and it[0] is fixes[0]) for moves, it in parts]


def _unmark_creeping(fixes: Sequence[Fix], is_still: list[bool]) -> None:
    """In slow motion a ball rolls on long after it is slow enough to pass for still. Its steps lengthen evenly."""
    calm, step_s, first = 0, 0.0, 0
    for k, fix in enumerate(fixes):
        if fix.sd_from(fixes[calm]) > STILL_SD:
            took_s = fix.t - fixes[calm].t
            rolls = took_s < SLOWING * step_s or not (is_still[k] or took_s > STILL_S)
            step_s = max(took_s, step_s) if rolls else 0.0
            first, calm = first if step_s and is_still[k] else k, k
            if step_s and fix.sd_from(fixes[first]) > 2 * MOVED_SD:
                is_still[first:k] = [False] * (k - first)


def _lain(fixes: Sequence[Fix]) -> int:
    """How many of the first fixes are of a ball at rest, which is struck too soon for it to show by lying still.

    It then lags behind its later pace by more than a repeated frame explains.
    """
    first = fixes[0]
    away = [fix for fix in fixes[:_MOST_LAIN] if fix.sd_from(first) > MOVED_SD]
    later = next((fix for fix in away if fix.t - away[0].t >= _REPEAT_S), None)
    if later is None and away:  # the chain ends too soon to show its pace, so the first step must
        lain = fixes[: fixes.index(away[0])]
        is_sudden = away[0].mm_from(lain[-1]) > _STRUCK_MM_S * (away[0].t - lain[-1].last_t)
        return len(lain) * (is_sudden and lain[-1].last_t - first.t > 1.5 * _REPEAT_S)
    if later is None or later.mm_from(away[0]) < _STRUCK_MM_S * (later.t - away[0].t):
        return 0
    pace_sd_s = later.sd_from(away[0]) / (later.t - away[0].t)
    left_s = away[0].t - away[0].sd_from(first) / pace_sd_s
    is_lag = left_s - first.t > _REPEAT_S * 0.75 and (left_s - first.t) * pace_sd_s > STILL_SD
    return sum(fix.t <= left_s for fix in fixes[:_MOST_LAIN]) * is_lag


def _by_look(fixes: list[Fix]) -> list[list[Fix]]:
    """Parted where its look changes. A ball that is hit full goes on as the other came; a cue takes a ball's place."""
    if len(fixes) < 2:
        return [fixes]
    rows = np.array([(min(1 + (fix.last_t - fix.t) / _LOOK_S, 3), fix.detection.doubt) for fix in fixes])
    as_ball = np.array([fix.detection.unlikeness for fix in fixes]).min(axis=1) + rows[:, 1:]
    costs = np.cumsum(rows[:, :1] * np.column_stack([as_ball, np.full(len(fixes), _AS_CLUTTER)]), axis=0)
    gains = costs[-1].min() - costs[:-1].min(axis=1) - (costs[-1] - costs[:-1]).min(axis=1)
    part = int(gains.argmax()) + 1
    return [*_by_look(fixes[:part]), *_by_look(fixes[part:])] if gains.max() > _TWO_LOOKS else [fixes]
