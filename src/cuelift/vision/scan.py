"""The candidate pool of a fixed view, frame after frame, at the cost of what changes."""

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.jit import kernel
from cuelift.snooker.table import POCKETS_MM
from cuelift.video.picture import Picture
from cuelift.vision import pool
from cuelift.vision.camera import Camera
from cuelift.vision.candidates import find_candidates
from cuelift.vision.changes import Canvas
from cuelift.vision.cover import CoverMeter
from cuelift.vision.lens import locate
from cuelift.vision.surface import Surface

# A change this many radii from a ball's centre may have altered it. Seeds are sought a little further out, because
# the filter's peak for a ball is not quite at its centre.
_ALTERED_RADII, _SOUGHT_RADII = 0.9, 1.7
_MARGIN_RADII = 5.0  # takes in the cushions and all that is sampled around a ball


class Scan:
    """`rows` and `cover` describe the picture last given."""

    def __init__(self, picture: Picture, camera: Camera) -> None:
        mouths_mm = np.array(list(POCKETS_MM.values()))
        px, margin = camera.ball_px(mouths_mm), _MARGIN_RADII * camera.radius_px(mouths_mm)[:, None]
        self._canvas = Canvas(picture, np.concatenate([(px - margin).min(0), (px + margin).max(0)]).astype(np.int64))
        self._surface = Surface(self._canvas.bgr, camera)
        self._meter = CoverMeter(self._surface)
        self.cloth_bgr = self._surface.cloth_bgr
        self.rows = find_candidates(self._surface)
        self.cover = self._meter.measure(self.rows)

    def update(self, picture: Picture) -> None:
        surface = self._surface
        changed = self._canvas.update(picture)
        if not len(changed):
            return
        surface.paint(changed)
        sought, kept = _spread(changed, surface.zones, surface.lens, self.rows)
        if len(sought):
            self.rows = find_candidates(surface, sought, kept)
            self.cover = self._meter.measure(self.rows)


@kernel
def _spread(changed: Ints, zones: Ints, lens: Floats, rows: Floats) -> tuple[Ints, Floats]:
    """The boxes in which to look again, and the rows that no change has reached."""
    sought = np.empty(changed.shape, np.int64)
    altered = np.zeros(len(rows), np.bool_)
    boxes = 0
    for box in range(len(changed)):
        left, top, right, bottom = changed[box, 0], changed[box, 1], changed[box, 2], changed[box, 3]
        on_table = 0
        for y in range(top, bottom, 3):
            for x in range(left, right, 3):
                on_table |= zones[y, x]
        if not on_table:
            continue
        radius = locate(lens, (left + right) / 2, (top + bottom) / 2)[2]
        reach = int(_SOUGHT_RADII * radius) + 1
        sought[boxes, 0], sought[boxes, 2] = max(left - reach, 0), min(right + reach, zones.shape[1])
        sought[boxes, 1], sought[boxes, 3] = max(top - reach, 0), min(bottom + reach, zones.shape[0])
        boxes += 1
        for row in range(len(rows)):
            x, y = rows[row, pool.X], rows[row, pool.Y]
            altered[row] |= max(left - x, x - right, top - y, y - bottom) < _ALTERED_RADII * radius
    kept = np.empty(rows.shape, np.float32)
    count = 0
    for row in range(len(rows)):
        if not altered[row]:
            for column in range(pool.COLUMNS):
                kept[count, column] = rows[row, column]
            count += 1
    return sought[:boxes], kept[:count]
