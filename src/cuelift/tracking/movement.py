"""Whether a ball is at rest or rolling, and where it set off from."""

import math

from cuelift.game.values import Pair
from cuelift.tracking.detections import CLEAR_DOUBT
from cuelift.tracking.fixes import LEFT_REST_SD, STILL_S, STILL_SD, Fix, velocity_between

_PACE_KEPT = 0.7  # from one fix to the next, so that the pace outlasts a repeated frame
_CLEARER = 2.0  # of doubt


class Rolling:
    """The state of a ball under way."""

    def __init__(self, fix: Fix) -> None:
        self.velocity_mm_s: Pair = (0.0, 0.0)
        self.pace_mm_s = 0.0  # its recent top speed
        self.calm = fix  # the first fix at its present place

    def advance(self, last: Fix, fix: Fix) -> None:
        if fix.detection.calibration == last.detection.calibration or not self.pace_mm_s:
            self.velocity_mm_s = velocity_between(last, fix)
            self.pace_mm_s = max(math.hypot(*self.velocity_mm_s), _PACE_KEPT * self.pace_mm_s)
        if fix.sd_from(self.calm) > STILL_SD:
            self.calm = fix


class Journey:
    """A ball's way from `origin`, which it left at `left_s`. It has an `arrival` while it is at rest again."""

    def __init__(self, origin: Fix, left_s: float) -> None:
        self.origin, self.left_s = origin, left_s
        self.arrival: Fix | None = None


class Movement:
    """A ball lies at `rest` unless it is `rolling`. Its `journey` lasts from when it sets off until it is ended."""

    def __init__(self, fix: Fix) -> None:
        self.rest = fix
        self.rolling: Rolling | None = None
        self.journey: Journey | None = None

    def advance(self, last: Fix, fix: Fix) -> None:
        if self.rolling is None:
            if not self._leaves_rest(fix):
                return
            self.rolling = Rolling(fix)
            self.journey = self.journey or Journey(self.rest, last.last_t)
            self.journey.arrival = None
        self.rolling.advance(last, fix)
        self.settle(fix)

    def _leaves_rest(self, fix: Fix) -> bool:
        """If it does not, a better look at the ball becomes its place of rest."""
        rest, away_sd = self.rest, fix.sd_from(self.rest)
        other_camera = fix.detection.calibration != rest.detection.calibration
        if fix.detection.is_crowded or (rest.detection.is_crowded and other_camera):
            self.rest = fix if rest.detection.is_crowded else rest
            return False
        if away_sd < LEFT_REST_SD:
            if other_camera or fix.doubt < rest.doubt - _CLEARER:
                self.rest = fix
            return False
        was_partly_hidden = rest.doubt > CLEAR_DOUBT and fix.doubt < rest.doubt
        if (was_partly_hidden or other_camera) and away_sd < 2 * LEFT_REST_SD:
            self.rest = fix
            return False
        return not (fix.doubt > CLEAR_DOUBT and away_sd < 3 * LEFT_REST_SD)

    def settle(self, last: Fix) -> None:
        if self.rolling and last.last_t - self.rolling.calm.t >= STILL_S:
            self.stop(last)

    def stop(self, last: Fix) -> None:
        self.rolling, self.rest = None, last
        if self.journey:
            self.journey.arrival = last
