"""The candidate pool of a fixed view, frame after frame, at the cost of what changes."""

import math

import cv2
import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.jit import helper, kernel
from cuelift.snooker.table import POCKETS_MM
from cuelift.video.picture import Picture
from cuelift.vision import pool
from cuelift.vision.camera import Camera
from cuelift.vision.candidates import find_candidates
from cuelift.vision.changes import Canvas
from cuelift.vision.cover import CoverMeter
from cuelift.vision.discs import is_red, shows_cloth
from cuelift.vision.lens import locate
from cuelift.vision.surface import BEYOND, CLOTH, Surface, zones_of
from cuelift.vision.tiles import TILE_PX, tiles_above

# A change this many radii from a ball's centre may have altered it. Seeds are sought a little further out, because
# the filter's peak for a ball is not quite at its centre.
_ALTERED_RADII, _SOUGHT_RADII = 0.9, 1.4
_MARGIN_RADII = 1.0


class Scan:
    """`rows` and `cover` describe the picture last given."""

    def __init__(self, picture: Picture, camera: Camera) -> None:
        zones = zones_of(camera, (picture.height, picture.width))
        # The outline of a ball in the jaws is traced beyond the cloth.
        margin = 2 * math.ceil(_MARGIN_RADII * camera.radius_px(list(POCKETS_MM.values())).max() / TILE_PX) + 1
        watched = cv2.dilate(tiles_above(zones, BEYOND), np.ones((margin, margin), np.uint8))
        self._canvas = Canvas(picture, np.asarray(watched, np.uint8))
        self._surface = Surface(self._canvas.bgr, camera, zones)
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
        sought, kept = _spread(changed, surface.bgr, surface.zones, surface.departure, surface.lens, self.rows)
        if len(sought):
            self.rows = find_candidates(surface, sought, kept)
            self.cover = self._meter.measure(self.rows)


@helper
def _may_show_ball(bgr: Pixels, zones: Pixels, departure: Pixels, box: Ints) -> bool:
    """A moving ball uncovers cloth or reds; a box with neither lies off the table or within a person."""
    for y in range(box[1], box[3], 3):
        for x in range(box[0], box[2], 3):
            if zones[y, x] == CLOTH and (shows_cloth(bgr, departure, y, x) or is_red(bgr, y, x)):
                return True
    return False


@kernel
def _spread(
    changed: Ints, bgr: Pixels, zones: Pixels, departure: Pixels, lens: Floats, rows: Floats
) -> tuple[Ints, Floats]:
    """The boxes in which to look again, and the rows that no change has reached."""
    sought = np.empty(changed.shape, np.int64)
    altered = np.zeros(len(rows), np.bool_)
    boxes = 0
    for box in range(len(changed)):
        left, top, right, bottom = changed[box, 0], changed[box, 1], changed[box, 2], changed[box, 3]
        radius = locate(lens, (left + right) / 2, (top + bottom) / 2)[2]
        reached = False
        for row in range(len(rows)):
            x, y = rows[row, pool.X], rows[row, pool.Y]
            if max(left - x, x - right, top - y, y - bottom) < _ALTERED_RADII * radius:
                altered[row] = reached = True
        if not (reached or _may_show_ball(bgr, zones, departure, changed[box])):
            continue
        reach = int(_SOUGHT_RADII * radius) + 1
        sought[boxes, 0], sought[boxes, 2] = max(left - reach, 0), min(right + reach, zones.shape[1])
        sought[boxes, 1], sought[boxes, 3] = max(top - reach, 0), min(bottom + reach, zones.shape[0])
        boxes += 1
    kept = np.empty(rows.shape, np.float32)
    count = 0
    for row in range(len(rows)):
        if not altered[row]:
            for column in range(pool.COLUMNS):
                kept[count, column] = rows[row, column]
            count += 1
    return sought[:boxes], kept[:count]
