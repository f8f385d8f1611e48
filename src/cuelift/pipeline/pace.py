"""How often a view must be measured, going by how fast its balls are."""

import math

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.detection import columns as col
from cuelift.jit import kernel

# A rolling ball is measured each time that it may have gone this far, and at least this often. The fit gives the rest.
_STRIDE_MM, _LONGEST_INTERVAL_S = 60.0, 0.11
_FADING_S = 0.25  # the time in which a speed that was seen is forgotten by a factor of e
# Balls are under way if a plain one has gone this far since the last check.
_UNDER_WAY_RADII, _LOW_UNDER_WAY_RADII, _CHECK_S = 0.3, 2.0, 0.3
_BLURRED_BALL, _PLAIN_BALL = 0.45, 0.75  # roundness less clutter
_CROWDED = 0.08


class Pace:
    """While all is still a stroke may come at any moment, so only rolling balls let frames be passed over."""

    def __init__(self, camera: Camera) -> None:
        self._under_way_mm = (_LOW_UNDER_WAY_RADII if camera.is_low else _UNDER_WAY_RADII) * camera.table.ball_radius_mm
        self._last: tuple[float, Floats] | None = None
        self._checked: tuple[float, Floats] | None = None
        self._is_under_way = False
        self._speed_mm_s = 0.0

    @property
    def interval_s(self) -> float:
        return min(_STRIDE_MM / (self._speed_mm_s + 1), _LONGEST_INTERVAL_S) if self._is_under_way else 0.0

    def is_due(self, time_s: float, step_s: float) -> bool:
        """Whether to measure this frame, if the next comes `step_s` later."""
        return self._last is None or time_s + step_s / 2 - self._last[0] >= self.interval_s

    def note(self, time_s: float, candidates: Floats) -> None:
        if self._last and self._checked:
            last_s, last = self._last
            moved_mm = max(_furthest_mm(*pair, _BLURRED_BALL) for pair in ((candidates, last), (last, candidates)))
            self._speed_mm_s *= math.exp((last_s - time_s) / _FADING_S)
            self._speed_mm_s = max(self._speed_mm_s, min(moved_mm, 2 * _STRIDE_MM) / (time_s - last_s))
            if time_s - self._checked[0] >= _CHECK_S:
                gone_mm = _furthest_mm(candidates, self._checked[1], _PLAIN_BALL)
                self._is_under_way, self._checked = gone_mm > self._under_way_mm, None
        self._last = time_s, candidates
        self._checked = self._checked or self._last

    def change_pixels(self) -> None:
        """The candidates to come are placed by another camera."""
        self._last = self._checked = None


@kernel
def _furthest_mm(these: Floats, those: Floats, least_merit: float) -> float:
    """Of these that are so much like a ball, the greatest distance to the nearest of those."""
    furthest = 0.0
    for i in range(len(these)):
        if these[i, col.ROUNDNESS] - these[i, col.CLUTTER] > least_merit and these[i, col.CROWDING] < _CROWDED:
            nearest = np.inf
            for j in range(len(those)):
                across, along = these[i, col.X_MM] - those[j, col.X_MM], these[i, col.Y_MM] - those[j, col.Y_MM]
                nearest = min(nearest, across * across + along * along)
            furthest = max(furthest, nearest)
    return math.sqrt(furthest)
