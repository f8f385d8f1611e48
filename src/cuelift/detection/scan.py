"""The candidate pool of a fixed view, frame after frame, at the cost of what changes."""

import math

import cv2
import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.calibration.camera import Camera
from cuelift.detection import columns as col
from cuelift.detection.candidates import find_candidates
from cuelift.detection.cover import CoverMeter
from cuelift.detection.discs import is_red, shows_cloth
from cuelift.detection.lens import locate
from cuelift.detection.surface import BEYOND, CLOTH, Surface, zones_of
from cuelift.jit import helper, kernel
from cuelift.video.canvas import Canvas
from cuelift.video.picture import Frame, Picture
from cuelift.video.tiles import TILE_PX, tiles_above

# A change this many radii from a ball's centre may have altered it. Seeds are sought a little further out, because
# the filter's peak for a ball is not quite at its centre.
_ALTERED_RADII, _SOUGHT_RADII = 0.9, 1.4
_MARGIN_RADII = 1.0
_THOROUGH_S = 0.19
_FASTEST_MM_S = 6000.0  # a faster ball goes missing, which brings on a thorough look
_BLURRED_BALL = 0.3  # roundness less clutter


class Scan:
    """`rows` and `cover` describe the frame last given."""

    def __init__(self, frame: Frame, camera: Camera) -> None:
        picture = frame.picture
        zones = zones_of(camera, (picture.height, picture.width))
        # The outline of a ball in the jaws is traced beyond the cloth.
        margin = 2 * math.ceil(_MARGIN_RADII * camera.radius_px(camera.table.mouths_mm).max() / TILE_PX) + 1
        watched = cv2.dilate(tiles_above(zones, BEYOND), np.ones((margin, margin), np.uint8))
        self._canvas = Canvas(picture, np.asarray(watched, np.uint8))
        self._surface = Surface(self._canvas.bgr, camera, zones)
        self._meter = CoverMeter(self._surface)
        self.cloth_bgr = self._surface.cloth_bgr
        self._time_s = self._thorough_s = frame.time_s
        self._lively_until_s = np.full(watched.shape, -np.inf)
        self.rows = self._measured = find_candidates(self._surface)
        self.cover = self._meter.measure(self.rows)

    def update(self, frame: Frame) -> None:
        """Follow the balls into this frame. People, who are most of the work, are followed a few times a second."""
        changed, t = self._canvas.changes(frame.picture), frame.time_s
        if t - self._thorough_s < _THOROUGH_S:
            reach_radii = _FASTEST_MM_S * (t - self._time_s) / self._surface.camera.table.ball_radius_mm
            self._time_s, solid = t, _count_solid(self.rows)
            self._renew(frame.picture, _urgent(changed, self.rows, reach_radii, t, self._lively_until_s))
            if _count_solid(self.rows) >= solid:
                return
        self._time_s = self._thorough_s = t
        self._renew(frame.picture, changed)
        if self.rows is not self._measured:
            self._measured, self.cover = self.rows, self._meter.measure(self.rows)

    def _renew(self, picture: Picture, tiles: Pixels) -> None:
        surface = self._surface
        boxes = self._canvas.take(picture, tiles)
        if len(boxes):
            surface.paint(boxes)
            sought, kept = _spread(boxes, surface.bgr, surface.zones, surface.departure, surface.lens, self.rows)
            if len(sought):
                self.rows = find_candidates(surface, sought, kept)


@kernel
def _count_solid(rows: Floats) -> int:
    count = 0
    for row in range(len(rows)):
        count += rows[row, col.SOLID] > 0
    return count


@helper
def _tiles_around(tiles: Floats | Pixels, row: Floats, radii: float) -> tuple[int, int, int, int]:
    reach = radii * row[col.RADIUS]
    left, top = int(row[col.X] - reach) // TILE_PX, int(row[col.Y] - reach) // TILE_PX
    right, bottom = int(row[col.X] + reach) // TILE_PX + 1, int(row[col.Y] + reach) // TILE_PX + 1
    return max(left, 0), max(top, 0), min(right, tiles.shape[1]), min(bottom, len(tiles))


@kernel
def _urgent(changed: Pixels, rows: Floats, reach_radii: float, t: float, lively_until_s: Floats) -> Pixels:
    """Take out of `changed` the tiles within reach of a ball that has lately changed, and return them."""
    for index in range(len(rows)):
        row, stirred = rows[index], 0
        if row[col.SOLID] or row[col.ROUNDNESS] > row[col.CLUTTER] + _BLURRED_BALL:
            left, top, right, bottom = _tiles_around(changed, row, _ALTERED_RADII)
            for y in range(top, bottom):
                for x in range(left, right):
                    stirred |= changed[y, x]
        if stirred:
            left, top, right, bottom = _tiles_around(changed, row, reach_radii + 1)
            for y in range(top, bottom):
                for x in range(left, right):
                    lively_until_s[y, x] = t + _THOROUGH_S
    urgent = np.empty(changed.shape, np.uint8)
    for y in range(len(changed)):
        for x in range(changed.shape[1]):
            urgent[y, x] = changed[y, x] and lively_until_s[y, x] > t
            changed[y, x] -= urgent[y, x]
    return urgent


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
            x, y = rows[row, col.X], rows[row, col.Y]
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
            for column in range(col.COLUMNS):
                kept[count, column] = rows[row, column]
            count += 1
    return sought[:boxes], kept[:count]
