"""How a ball's history can begin and end: in a pocket, out of sight, or in someone's hand."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.colours import COLOURS, WHITE
from cuelift.tracking.fixes import Fix
from cuelift.tracking.forecast import Forecast, unit
from cuelift.tracking.hitters import Starts
from cuelift.tracking.spread import place_cost, tail_cost
from cuelift.tracking.transitions import too_far_cost

_MOUTH_DIAMETERS = 0.6  # a path that passes this near the middle of a mouth goes in
JAWS_DIAMETERS = 1.3  # from which a ball may drop whichever way it was last seen to go
_CLOSED_SINE = 0.3  # of the angle to the cushion under which a middle pocket is closed
_USUAL_POT_MM_S = 2500.0
_SURE_RUN_MM = 400.0  # over a longer run, a ball that seems to be on its way in often misses
_APPROACH_S, _BESIDE_DIAMETERS, _WRONG_WAY = 0.1, 1.6, 3.0  # the last is the cost of going off at a right angle
_RATTLE = 2.0  # the cost of staying out, for a ball that was on its way in
_LAST_LOOK_S, _AHEAD_S, _SLOW_MM_S = 0.8, 0.25, 400.0
_LEAST_HIDDEN_SHARE = 0.005
_MOST_MISSED = 5.0  # before it is first seen, a ball may have lain anywhere out of sight


class Ending(NamedTuple):
    drop: Floats  # (tracklets, pockets)
    drop_start_s: Floats  # likewise: when it was hit, or NaN if it needed no hit
    stay: Floats  # it is still on the table
    stay_start_s: Floats


class Endings:
    def __init__(self, forecast: Forecast) -> None:
        self._forecast, table, model, coverage = forecast, forecast.table, forecast.model, forecast.coverage
        tails, self._rows = forecast.tails[:, None], np.arange(len(forecast.moves))
        mouths = np.array(table.mouths_mm) @ [1, 1j]
        self._way = mouths - tails.place_mm
        noise = tails.noise + tails.camera_error
        self._way_mm = np.maximum(np.abs(self._way) - noise.sd_along(unit(self._way)), 0)
        self._unseen_mm = np.maximum(self._way_mm - JAWS_DIAMETERS * table.ball_diameter_mm, 0)
        is_closed = (mouths.imag == 0) & (np.abs(unit(self._way).real) < _CLOSED_SINE) & (self._unseen_mm > 0)
        self._closed = model.wander * is_closed

        heading, speed_mm_s = unit(tails.velocity_mm_s), np.maximum(tails.speed_mm_s, 1)
        ahead, seconds = self._way / heading, self._unseen_mm / speed_mm_s
        mouth_mm = _MOUTH_DIAMETERS * table.ball_diameter_mm
        across = noise + tails.velocity_noise.times(seconds**2)
        sd_mm = np.sqrt(across.sd_along(1j * heading) ** 2 + (model.aim_error * self._way_mm) ** 2 + mouth_mm**2)
        wide_mm = np.where(ahead.real > 0, np.abs(ahead.imag), self._way_mm)
        aimed = tail_cost((wide_mm / sd_mm) ** 2) + np.log(sd_mm / mouth_mm) + self._closed
        aimed += too_far_cost(self._unseen_mm, tails.top_speed_mm_s)
        aimed += 2 * np.log1p(self._unseen_mm / _SURE_RUN_MM)
        aimed[~forecast.moves] = np.inf
        in_jaws = (
            model.rebound
            + tail_cost((self._unseen_mm / mouth_mm) ** 2)
            + (model.uncaused - model.wander) * tails.rests * (self._way_mm > mouth_mm)
        )
        due_s = tails.t + seconds
        aimed[due_s > coverage.edges_s[-1]] += model.uncaused
        nearness = np.exp(-np.minimum(aimed, in_jaws) / 2 - self._unseen_mm / _SURE_RUN_MM)
        self.rattle: Floats = _RATTLE * nearness.max(axis=1)
        missed_s = np.minimum(forecast.missed_after_s[self._rows[:, None], coverage.slot_at(due_s) + 1], seconds)
        self.aimed: Floats = np.minimum(aimed + model.miss_cost(missed_s), in_jaws)

    def given(self, starts: Starts, slot: int, cue_ball: Sequence[Fix]) -> Ending:
        forecast, model, coverage, tails = (
            self._forecast,
            self._forecast.model,
            self._forecast.coverage,
            self._forecast.tails,
        )
        end_s = np.full(len(self._rows), coverage.edges_s[-1])
        cause, waiting, hit_s = starts.by(self._rows, end_s)
        speed_mm_s = tails.top_speed_mm_s[:, None]
        turned = np.where(tails.rests, np.inf, model.wander)
        unaided = turned[:, None] + too_far_cost(self._unseen_mm, speed_mm_s) + self._blind_run(tails.t, speed_mm_s)
        aided = (cause + waiting)[:, None] + self._blind_run(hit_s, np.full_like(speed_mm_s, _USUAL_POT_MM_S))
        aided += self._cut_costs(hit_s, cue_ball)
        blind = np.minimum(unaided, aided) + model.pot
        was_hit = (aided < unaided) & (blind < self.aimed)

        # It may have stopped in any hidden place. If it is slow, the likeliest is the one that it went into.
        share, ahead = coverage.hidden_at_end(_LAST_LOOK_S, tails.place_mm + tails.velocity_mm_s * _AHEAD_S)
        as_forecast = model.miss_cost(forecast.missed_after_s[:, -1])
        anywhere = model.rebound - np.log(max(share, _LEAST_HIDDEN_SHARE))
        nearby = np.log1p(tails.speed_mm_s / _SLOW_MM_S) - np.log(np.maximum(ahead, _LEAST_HIDDEN_SHARE))
        elsewhere = np.minimum(turned + np.minimum(anywhere, nearby), cause + waiting + anywhere + model.wander)
        moved_off = (elsewhere < as_forecast) & tails.rests
        return Ending(
            np.minimum(blind, self.aimed) + model.in_off * (slot == WHITE),
            np.where(was_hit, hit_s[:, None], np.nan),
            np.minimum(as_forecast, elsewhere) + self.rattle,
            np.where(moved_off, hit_s, np.nan),
        )

    def _cut_costs(self, hit_s: Floats, cue_ball: Sequence[Fix]) -> Floats | float:
        """Of each pocket's direction. A hit sends a ball away from where the cue ball came from, and met it."""
        if not cue_ball:
            return 0.0
        times_s, places = np.array([it.t for it in cue_ball]), np.array([complex(*it.mm) for it in cue_ball])
        apart, lag_s = self._forecast.tails.place_mm[:, None] - places, times_s - hit_s[:, None]
        last = np.searchsorted(times_s, hit_s - _APPROACH_S) - 1
        nearest = np.where(np.abs(lag_s) < 3 * _APPROACH_S, np.abs(apart), np.inf)
        is_beside = nearest.min(axis=1) < _BESIDE_DIAMETERS * self._forecast.table.ball_diameter_mm
        costs = np.zeros(self._way.shape)
        for fix, is_known in (
            (last, (last >= 0) & np.isfinite(nearest).any(axis=1)),
            (nearest.argmin(axis=1), is_beside),
        ):
            cosine = (unit(self._way) / unit(apart[self._rows, fix])[:, None]).real
            costs += _WRONG_WAY * np.minimum(1 - cosine, 1) * is_known[:, None]
        return costs

    def _blind_run(self, start_s: Floats, speed_mm_s: Floats) -> Floats:
        """The cost of running to each pocket unseen, on a course that was not seen either."""
        forecast, coverage = self._forecast, self._forecast.coverage
        seconds = self._unseen_mm / np.maximum(speed_mm_s, 1)
        missed_s = forecast.missed_on_way_s(forecast.tails.place_mm[:, None], self._way, start_s[:, None], seconds)
        is_late = start_s[:, None] + seconds > coverage.edges_s[-1]
        aim = np.log1p(self._unseen_mm / (3 * forecast.table.ball_diameter_mm))
        return np.asarray(forecast.model.miss_cost(missed_s) + aim + self._closed + forecast.model.uncaused * is_late)


def spot_costs(forecast: Forecast, slot: int) -> Floats:
    """Of each tracklet's first place, for a ball that someone put on the table: on a spot, or the cue ball in the D."""
    table, heads = forecast.table, forecast.heads
    if slot == WHITE:
        in_the_d = [table.is_in_the_d((it.real, it.imag)) for it in heads.place_mm.tolist()]
        return np.where(in_the_d & heads.rests, place_cost(np.pi * table.d_radius_mm**2 / 2), np.inf)
    if COLOURS[slot] not in table.spots_mm:
        return np.full(len(heads.t), np.inf)
    spots = np.array([complex(*mm) for mm in table.spots_mm.values()])
    is_other = np.array([colour != COLOURS[slot] for colour in table.spots_mm])
    off = (heads.noise + heads.camera_error)[:, None].cost(heads.place_mm[:, None] - spots)
    return np.where(heads.rests, (off + forecast.model.wander * is_other).min(axis=1), np.inf)


def birth_costs(forecast: Forecast, spotted: Floats, *, knows_table: bool) -> Floats:
    """Of a ball's being first seen in each tracklet, given its `spot_costs`."""
    table, model = forecast.table, forecast.model
    anywhere = place_cost(table.width_mm * table.length_mm)
    missed = np.minimum(model.miss_cost(forecast.missed_before_s[:, 0]), _MOST_MISSED)
    there_before = np.minimum(anywhere, spotted + 1) + missed + model.overlooked * knows_table
    return np.asarray(np.minimum(there_before, spotted + model.respot + model.rebound))
