"""No ball speeds up unless something hits it. This is the cost of that, for each tracklet's last place in each slot."""

from collections.abc import Sequence

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.tracking.footage import SLOT_S
from cuelift.tracking.forecast import Forecast, unit
from cuelift.tracking.spread import tail_cost
from cuelift.tracking.story import Kind, Step

NEXT_STROKE_S = 2.0  # the least between the balls' stopping and the next stroke
_QUICKEST_STOP_MM_S2 = 400.0  # with cushions
_SPIN_COST = 4.0  # for a rolling cue ball that gathers pace, by its spin or from a kiss
_TRUSTED_MISS_S = 0.2  # a forecast holds until the ball would have shown for this long
_REACH_SD_MM, _REACH_SHARE = 25.0, 0.12  # of a hitter's place, and its growth with the length of a forecast
_SLOWEST_MM_S = 15.0
_STRUCK_MM_S = 3000.0


def strike_costs(forecast: Forecast) -> Floats:
    """For the cue ball."""
    tails, t = forecast.tails[:, None], forecast.coverage.middles_s
    ready_s = may_be_struck_s(tails.t, tails.speed_mm_s)
    strike = forecast.model.strike
    return np.where(~forecast.moves[:, None], strike, np.where(t > ready_s, strike - 2, _SPIN_COST))


def hit_costs(forecast: Forecast, hitters: Ints, doubts: Floats, *, looks_back: bool) -> Floats:
    """By one of these tracklets, as it was seen or forecast. `doubts` are the costs of each being a ball at all."""
    tails, heads, model = forecast.tails, forecast.heads, forecast.model
    missed_s = forecast.missed_after_s[hitters, :-1] + forecast.missed_before_s[hitters, 1:]
    is_live = (np.abs(forecast.velocities_mm_s[hitters]) > _SLOWEST_MM_S) & (missed_s < _TRUSTED_MISS_S)
    if not looks_back:  # a ball's own past would pass for what hit it
        is_live &= ~forecast.is_earlier[hitters]
    costs = np.full(forecast.places_mm.shape, model.uncaused)
    slots, rows = np.nonzero(is_live.T)
    if not len(rows):
        return costs
    by = hitters[rows]
    place, velocity = forecast.places_mm[by, slots], forecast.velocities_mm_s[by, slots]
    beyond_s = np.maximum(
        forecast.coverage.middles_s[slots] - tails.t[by], heads.t[by] - forecast.coverage.middles_s[slots]
    )
    forecast_mm = np.maximum(beyond_s, 0) * np.maximum(tails.speed_mm_s[by], np.abs(velocity))
    apart = tails.place_mm[:, None] - place
    is_behind = (apart / velocity).real < -SLOT_S
    apart -= velocity * np.clip((apart / velocity).real, -SLOT_S, SLOT_S)
    noise_mm = (tails.noise + tails.camera_error)[:, None].sd_along(unit(apart))
    sd_mm = _REACH_SD_MM + _REACH_SHARE * forecast_mm
    short_mm = np.maximum(np.abs(apart) - forecast.table.ball_diameter_mm, 0)
    each = tail_cost(short_mm**2 / (sd_mm**2 + noise_mm**2)) + np.log(sd_mm / _REACH_SD_MM) + model.hit + doubts[rows]
    is_own = np.arange(len(costs))[:, None] == by
    if not looks_back:
        from_here = np.abs(heads.place_mm[by] - tails.place_mm[:, None]) < np.abs(place - tails.place_mm[:, None])
        is_own |= tails.t[by] < heads.t[:, None]
        is_own |= (heads.t[by] > tails.t[:, None]) & (is_behind | from_here)
    each[is_own] = np.inf
    used, firsts = np.unique(slots, return_index=True)
    costs[:, used] = np.minimum(np.minimum.reduceat(each, firsts, axis=1), model.uncaused)
    return costs


def unseen_hit_costs(forecast: Forecast, cue_ball: Sequence[Step]) -> Floats:
    """By the cue ball, during the steps in which it may have gone anywhere that did not show."""
    coverage, places_mm, model = forecast.coverage, forecast.tails.place_mm, forecast.model
    stretches: list[tuple[float, float, Floats]] = [] if cue_ball else [(-np.inf, np.inf, 0 * places_mm.real)]
    for step in cue_ball:
        tail, head = step.earlier and step.earlier.tail, step.later and step.later.head
        start_s, end_s = tail.t if tail else -np.inf, head.t if head else np.inf
        way_mm = (
            np.abs(places_mm - tail.place_mm) + np.abs(places_mm - head.place_mm)
            if tail and head
            else 0 * places_mm.real
        )
        way_mm = np.maximum(way_mm - 3 * forecast.table.ball_diameter_mm, 0)
        paces = [] if step.hit_s is None else [(step.hit_s, _STRUCK_MM_S, 0.0)]
        if step.earlier and not step.earlier.rests:
            paces.append((start_s, abs(step.earlier.tail.velocity_mm_s) if step.earlier.moves else _STRUCK_MM_S, 0.0))
        elif step.kind is Kind.FOUND and step.later and step.later.slot is None:
            paces.append((start_s, _STRUCK_MM_S, model.strike * step.later.rests))
        elif step.kind is Kind.REMAINS:  # it may yet have been struck where it was hidden
            paces.append((start_s, _STRUCK_MM_S, model.strike))
        for from_s, speed_mm_s, cost in paces:
            too_far_mm = np.maximum(way_mm - (speed_mm_s + 1) * (end_s - from_s), 0)
            stretches.append((from_s, end_s, cost + tail_cost((too_far_mm / (2 * _REACH_SD_MM)) ** 2)))
    in_view = model.miss_cost(coverage.chance(np.arange(len(coverage.middles_s)), places_mm[:, None]) * 2 * SLOT_S)
    costs = np.full(in_view.shape, model.uncaused)
    for start_s, end_s, each in stretches:
        during = (coverage.edges_s[1:] > start_s) & (coverage.edges_s[:-1] < end_s)
        costs[:, during] = np.minimum(costs[:, during], model.unseen_hit + each[:, None] + in_view[:, during])
    return costs


def may_be_struck_s(tail_s: Floats | float, speed_mm_s: Floats | float) -> Floats | float:
    """The earliest time for another stroke, if the cue ball was rolling when last seen."""
    return tail_s + NEXT_STROKE_S + speed_mm_s / _QUICKEST_STOP_MM_S2


class Starts:
    """The likeliest moment for each tracklet's ball to have been set moving, up to each slot."""

    def __init__(self, forecast: Forecast, cause_costs: Floats) -> None:
        coverage, self._forecast = forecast.coverage, forecast
        self.in_slot = cause_costs
        # A ball that is nudged shows it late, so the hit may come a little before its tracklet ends.
        is_open = coverage.edges_s[1:] > forecast.tails.t[:, None] - 2 * SLOT_S
        costs = np.where(is_open, cause_costs + forecast.model.miss_cost(forecast.missed_after_s[:, :-1]), np.inf)
        self._least = np.minimum.accumulate(costs, axis=1)
        is_better = np.diff(np.minimum(self._least, 1e9), axis=1, prepend=2e9) < 0
        self._slots = np.maximum.accumulate(is_better * np.arange(costs.shape[1]), axis=1)

    def by(self, tracklets: Ints, t: Floats) -> tuple[Floats, Floats, Floats]:
        """The cost of the cause, that of the ball's going unseen till then, and the time."""
        coverage = self._forecast.coverage
        slots = self._slots[tracklets, coverage.slot_at(t)]
        waiting = self._forecast.model.miss_cost(self._forecast.missed_after_s[tracklets, slots])
        at_s = np.clip(coverage.middles_s[slots], self._forecast.tails.t[tracklets], t)
        return self.in_slot[tracklets, slots], waiting, at_s
