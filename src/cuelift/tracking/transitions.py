"""What a ball can do between one tracklet and a later one, and the cost of each."""

import numpy as np

from cuelift.arrays import Flags, Floats
from cuelift.game.values import FASTEST_MM_S
from cuelift.tracking.fixes import LEAST_SLOWING_MM_S2
from cuelift.tracking.forecast import TIMING_SD_S, Ends, Forecast, roll, unit
from cuelift.tracking.hitters import Starts
from cuelift.tracking.spread import Spread, place_cost, tail_cost

_SLOW_MOTION = 5.0  # the cost of a ball's going further than cloth would let it at true speed
_SPEED_SHARE, _SPEED_SD_MM_S = 0.2, 40.0  # the error of a forecast velocity
_BOUNCE_ERROR = 0.15  # of the way that a cushion turned a forecast aside
_QUICKEST_STOP_MM_S2 = 600.0
_SCATTER = 8.0  # a ball that turned unseen might have been anywhere in this many times the square of its distance
_LINGERING_S = 0.3
_LEAP_DIAMETERS = 2.0
_EARLY_S = 0.1  # a resting tracklet may hold this much of the movement that ends it


def too_fast_cost(needed_mm_s: Floats, had_mm_s: Floats) -> Floats:
    return tail_cost((np.maximum(needed_mm_s - had_mm_s, 0) / (_SPEED_SHARE * had_mm_s + _SPEED_SD_MM_S)) ** 2)


def too_far_cost(way_mm: Floats, speed_mm_s: Floats) -> Floats:
    return np.minimum(too_fast_cost(np.sqrt(2 * LEAST_SLOWING_MM_S2 * way_mm), speed_mm_s), _SLOW_MOTION)


class Transitions:
    """From each `earlier` tracklet to its `later` one. `unaided` and `handled` do not depend on the other balls."""

    def __init__(self, forecast: Forecast, are_alike: Flags, rattle: Floats) -> None:
        heads_s, model = forecast.heads.t, forecast.model
        # A resting tracklet can linger for a moment on the cue or the ball that took its place.
        ends_s = forecast.tails.t[:, None] - _LINGERING_S * (forecast.tails.rests[:, None] & forecast.moves)
        is_pair = are_alike & (np.maximum(ends_s, heads_s[:, None]) < heads_s)
        # Most pairs are of two balls that lie still. A leap between those is weighed only if both are loose ends.
        apart_mm = np.abs(forecast.tails.place_mm[:, None] - forecast.heads.place_mm)
        both_lie, diameter_mm = forecast.tails.rests[:, None] & forecast.heads.rests, forecast.table.ball_diameter_mm
        goes_on = is_pair & both_lie & (apart_mm < diameter_mm / 2)
        is_leap = both_lie & (apart_mm > _LEAP_DIAMETERS * diameter_mm)
        earlier, later = np.nonzero(is_pair & ~(is_leap & (goes_on.any(axis=1)[:, None] | goes_on.any(axis=0))))
        self.earlier, self.later, self._forecast = earlier, later, forecast
        self._tail, self._head = tail, head = forecast.tails[earlier], forecast.heads[later]
        self._seconds, self._step_mm = np.maximum(head.t - tail.t, TIMING_SD_S), head.place_mm - tail.place_mm
        self._noise = tail.noise_with(head)
        self._missed = model.miss_cost(forecast.missed_between_s(earlier, later))
        self._missed += rattle[earlier] * (np.abs(self._step_mm) > 100) + model.rebound * (head.t <= tail.t)
        table, either_moves = forecast.table, forecast.moves[earlier] | forecast.moves[later]

        noise_mm = self._noise.sd_along(unit(self._step_mm))
        self._way_mm = np.maximum(np.abs(self._step_mm) - 2 * noise_mm, 0)
        area_mm2 = _SCATTER * (np.abs(self._step_mm) ** 2 + noise_mm**2)
        self._anywhere = place_cost(np.minimum(area_mm2, table.width_mm * table.length_mm))
        self._turn, self._turn_s = self._turning()
        self._turn[~either_moves] = np.inf

        had_mm_s, later_mm_s = tail.top_speed_mm_s, np.maximum(2 * head.speed_mm_s - head.top_speed_mm_s, 0)
        faster = too_fast_cost(later_mm_s, had_mm_s)
        wander = model.wander + self._anywhere + too_far_cost(self._way_mm + later_mm_s**2 / 140, had_mm_s)
        wander += too_fast_cost(np.maximum(self._way_mm / (self._seconds + 2 * TIMING_SD_S), later_mm_s), had_mm_s)
        wander += np.minimum(
            too_fast_cost(self._way_mm / self._seconds, head.top_speed_mm_s + _QUICKEST_STOP_MM_S2 * self._seconds),
            model.wander,
        )
        rolls = np.minimum(self._rolling(tail, head), np.minimum(model.rebound + self._turn + faster, wander))
        rolls += np.where(tail.rests, np.inf, model.rebound * ~either_moves)
        stays = np.where(either_moves, np.inf, self._noise.cost(self._step_mm))
        # The heavy tails are for a camera that is placed wrongly, or a ball that is half hidden. Neither goes this far.
        has_gone = (tail.calibration == head.calibration) & (np.abs(self._step_mm) > _LEAP_DIAMETERS * diameter_mm)
        stays += has_gone * self._noise.squared_sd(self._step_mm) / 2
        self.stays = stays <= rolls
        self.unaided = np.minimum(stays, rolls) + self._missed
        self.handled = np.where(head.rests, model.handled + self._anywhere, np.inf)

    def aided(self, starts: Starts) -> tuple[Floats, Floats]:
        """The cost if the ball was hit or struck on the way, and when it was."""
        tail, head, model = self._tail, self._head, self._forecast.model
        turn_s = head.t - self._seconds + self._turn_s
        slots = self._forecast.coverage.slot_at(turn_s + np.array([[-_EARLY_S], [0], [_EARLY_S]]))
        straight = starts.in_slot[self.earlier, slots].min(axis=0) + self._turn + self._missed
        cause, waiting, at_s = starts.by(self.earlier, head.t)
        speed_mm_s = np.maximum(tail.top_speed_mm_s, head.top_speed_mm_s) + _QUICKEST_STOP_MM_S2 * self._seconds / 2
        running_s = np.minimum(np.sqrt(2 * self._way_mm / _QUICKEST_STOP_MM_S2), np.maximum(head.t - at_s, 0))
        running = model.miss_cost(self._forecast.missed_on_way_s(tail.place_mm, self._step_mm, at_s, running_s))
        anyhow = (
            cause
            + self._anywhere
            + np.maximum(np.maximum(waiting, running), self._missed)
            + model.rebound * self._forecast.moves[self.later]
        )
        needed_mm_s = self._way_mm / (self._seconds + 2 * TIMING_SD_S)
        # A ball that is still rolling may have been a blur, and have lost its pace on another.
        blurred = np.where(head.rests | (needed_mm_s > FASTEST_MM_S), np.inf, model.rebound)
        anyhow += np.minimum(too_fast_cost(needed_mm_s, 1.5 * speed_mm_s), blurred)
        return np.minimum(straight, anyhow) + model.wander * ~tail.rests, np.where(straight < anyhow, turn_s, at_s)

    def _rolling(self, tail: Ends, head: Ends) -> Floats:
        table, model = self._forecast.table, self._forecast.model
        place, velocity = roll(table, model, tail.place_mm, tail.velocity_mm_s, self._seconds)
        rolled_s = np.minimum(self._seconds, tail.top_speed_mm_s / model.slowing_mm_s2)
        way = tail.velocity_mm_s * rolled_s
        aside_mm = np.abs(((place - tail.place_mm) / unit(way)).imag) + np.abs(way) * ((velocity / unit(way)).real < 0)
        spread = self._noise + tail.velocity_noise.times(rolled_s**2) + Spread.round(_BOUNCE_ERROR * aside_mm)
        spread += Spread.along(model.pace_error * way + TIMING_SD_S * tail.velocity_mm_s)
        spread += Spread.along(1j * model.aim_error * way)
        # A glimpse has no velocity of its own, but the step implies one.
        is_glimpse = ~self._forecast.moves[self.earlier]
        velocity = np.where(is_glimpse, self._step_mm / self._seconds, velocity)
        pace = tail.velocity_noise.times(1.0 * ~is_glimpse) + self._noise.times(is_glimpse / self._seconds**2)
        pace += head.velocity_noise + Spread.round(
            _SPEED_SHARE * np.maximum(tail.speed_mm_s, abs(velocity)) + _SPEED_SD_MM_S
        )
        return np.asarray(
            spread.cost(head.place_mm - place) + tail_cost(pace.squared_sd(head.velocity_mm_s - velocity))
        )

    def _turning(self) -> tuple[Floats, Floats]:
        """It kept its velocity for some time, and then had the later one. The cost, and that time."""
        tail, head, model, seconds = self._tail, self._head, self._forecast.model, self._seconds
        first_mm_s = np.sqrt(head.speed_mm_s**2 + 2 * model.slowing_mm_s2 * np.abs(self._step_mm))
        before, after = tail.velocity_mm_s, head.velocity_mm_s
        after = np.where(tail.rests, unit(after) * (head.speed_mm_s + first_mm_s) / 2, after)
        change, left_mm = before - after + 1e-6, self._step_mm - after * seconds
        first_s = np.clip((left_mm / change).real, -_EARLY_S * tail.rests, seconds)
        then_s = seconds - first_s
        spread = self._noise + tail.velocity_noise.times(first_s**2) + head.velocity_noise.times(then_s**2)
        spread += Spread.along(model.pace_error * before * first_s) + Spread.along(model.pace_error * after * then_s)
        spread += Spread.round(model.aim_error * (np.abs(before * first_s) + np.abs(after) * then_s) + 1)
        spread += Spread.along(TIMING_SD_S * change)
        any_moment = np.minimum(np.log1p(np.abs(change) * seconds / 100), 2)
        return spread.cost(left_mm - change * first_s) + any_moment, first_s
