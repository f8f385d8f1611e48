"""How often a view must be measured, going by how fast its balls are."""

import math

import numpy as np

from cuelift.arrays import Floats
from cuelift.detection import columns as col
from cuelift.detection.scan import may_be_moving_ball
from cuelift.jit import kernel

# A rolling ball is measured each time that it may have gone this far, and at least this often. The fit gives the rest.
_STRIDE_MM, _LONGEST_INTERVAL_S = 60.0, 0.11
_FADING_S = 0.25  # the time in which a speed that was seen is forgotten by a factor of e
# Balls are under way if a plain one has gone this far across the picture since the last check.
_UNDER_WAY_RADII, _CHECK_S = 0.3, 0.3
_SETTLING_S = 0.5  # after the last ball in sight has stopped, another may still roll out from behind someone
_PLAIN_CHANCE, _PLAIN_SD_RADII = 0.9, 0.1  # a ball in a pack, or half hidden, seems to move when it does not


class Pace:
    """While all is still a stroke may come at any moment, so only rolling balls let frames be passed over."""

    def __init__(self) -> None:
        self._last: tuple[float, Floats] | None = None
        self._checked: tuple[float, Floats] | None = None
        self._is_under_way = self._lacks_a_ball = False
        self._speed_mm_s, self._under_way_s = 0.0, -math.inf

    @property
    def interval_s(self) -> float:
        return (
            min(_STRIDE_MM / (self._speed_mm_s + 1), _LONGEST_INTERVAL_S)
            if self._is_under_way and not self._lacks_a_ball
            else 0.0
        )

    @property
    def is_resting(self) -> bool:
        return self._last is not None and not self._lacks_a_ball and self._last[0] - self._under_way_s > _SETTLING_S

    def is_due(self, time_s: float, step_s: float) -> bool:
        """Whether to measure this frame, if the next comes `step_s` later."""
        return self._last is None or time_s + step_s / 2 - self._last[0] >= self.interval_s

    def note(self, time_s: float, candidates: Floats, *, lacks_a_ball: bool) -> None:
        self._lacks_a_ball = lacks_a_ball
        if self._last and self._checked:
            last_s, last = self._last
            moved_mm = max(_furthest(*pair, False) for pair in ((candidates, last), (last, candidates)))
            self._speed_mm_s *= math.exp((last_s - time_s) / _FADING_S)
            self._speed_mm_s = max(self._speed_mm_s, min(moved_mm, 2 * _STRIDE_MM) / (time_s - last_s))
            if time_s - self._checked[0] >= _CHECK_S:
                gone_radii = _furthest(candidates, self._checked[1], True)
                self._is_under_way, self._checked = gone_radii > _UNDER_WAY_RADII, None
        if self._is_under_way:
            self._under_way_s = time_s
        self._last = time_s, candidates
        self._checked = self._checked or self._last

    def change_pixels(self) -> None:
        """The candidates to come are placed by another camera."""
        self._last = self._checked = None


@kernel
def _furthest(these: Floats, those: Floats, only_plain: bool) -> float:
    """The greatest distance from one of these balls to the nearest of those: in radii if `only_plain`, else in mm."""
    furthest, x = 0.0, col.X if only_plain else col.X_MM
    for ball in these:
        sd_radii = max(ball[col.SD_X], ball[col.SD_Y]) / ball[col.RADIUS]
        if (
            (ball[col.CHANCE] > _PLAIN_CHANCE and sd_radii < _PLAIN_SD_RADII)
            if only_plain
            else may_be_moving_ball(ball)
        ):
            nearest = np.inf
            for other in those:
                nearest = min(nearest, (ball[x] - other[x]) ** 2 + (ball[x + 1] - other[x + 1]) ** 2)
            furthest = max(furthest, math.sqrt(nearest) / (ball[col.RADIUS] if only_plain else 1))
    return furthest
