"""The candidates of a steady view, frame after frame, at the cost of what changes."""

import math

import cv2
import numpy as np

from cuelift.arrays import Flags, Floats, Ints, Pixels
from cuelift.calibration.camera import Camera
from cuelift.calibration.following import magnified, moved
from cuelift.detection import columns as col
from cuelift.detection.candidates import find_candidates
from cuelift.detection.discs import is_red, shows_cloth
from cuelift.detection.projection import Projection, locate
from cuelift.detection.streaks import with_streaks
from cuelift.detection.surface import Surface
from cuelift.detection.zones import BEYOND, CLOTH
from cuelift.game.values import FASTEST_MM_S
from cuelift.jit import helper, kernel
from cuelift.video.canvas import Canvas
from cuelift.video.picture import Frame, Picture
from cuelift.video.steadying import SteadyPicture
from cuelift.video.tiles import TILE_PX, tiles_above

# A change this many radii from a ball's centre may have altered it. Seeds are sought a little further out, because
# the filter's peak for a ball is not quite at its centre.
_ALTERED_RADII, _SOUGHT_RADII = 0.9, 1.4
_MARGIN_RADII = 1.0
_MIDDLE_RADII = 0.8  # half the side of the square within a ball, which a cue beside it leaves alone
_THOROUGH_S = 0.3
_BLURRED_BALL = 0.3  # roundness less clutter
_PALE_LEVEL, _PALE_RED = 90, (0.55, 1.1)  # its green, and its red as shares of that
_HOPELESS = 0.05  # clutter less roundness


class Scan:
    """`candidates` describe the frame last given; `surface` does too whenever `thorough_s` is that frame's time."""

    def __init__(self, frame: Frame, camera: Camera, zones: Pixels) -> None:
        picture, tiles = frame.picture, tiles_above(zones, BEYOND)
        # The outline of a ball in the jaws is traced beyond the cloth.
        centres_px = (np.argwhere(tiles)[:, ::-1] + 0.5) * TILE_PX
        largest_px = camera.radius_px(camera.ball_mm(centres_px)).max(initial=0)
        margin = 2 * math.ceil(_MARGIN_RADII * largest_px / TILE_PX) + 1
        self.watched = np.asarray(cv2.dilate(tiles, np.ones((margin, margin), np.uint8)), np.uint8)
        self._canvas = Canvas(picture, self.watched)
        self.surface = Surface(self._canvas.bgr, camera, zones)
        self._first = picture
        self._steady: SteadyPicture | None = None
        self._last, self.thorough_s = (frame.index, frame.time_s), frame.time_s
        self._lively_until_s = np.full(tiles.shape, -np.inf)
        self.candidates = find_candidates(self.surface)
        self.surface.drop_dimness_unless_needed(self.candidates[:, : col.RADIUS])
        self._note_balls()
        self.revision = 0  # rises whenever the candidates are sought again

    def update(self, frame: Frame, motion: Floats | None = None) -> None:
        """Follow the balls into this frame. People, who are most of the work, are followed a few times a second.

        `motion` is the homography from the first frame to this one, if the camera has moved.
        """
        (last_index, last_s), t = self._last, frame.time_s
        self._last = frame.index, t
        if t - self.thorough_s < _THOROUGH_S:
            # Frames are passed over only while the balls are slow, so none has gone further than it can in one.
            step_s, solid = (t - last_s) / max(frame.index - last_index, 1), self._solid
            reach_radii = FASTEST_MM_S * step_s / self.surface.camera.table.ball_radius_mm
            picture = self._steadied(frame.picture, motion, self._ball_tiles)
            stirred = self._canvas.changed_squares(picture, self._middles, resampled=motion is not None)
            urgent = _urgent(stirred, self.watched, self.candidates, reach_radii, t, self._lively_until_s)
            self._renew(frame.picture, motion, urgent)
            if self._solid >= solid:
                return
        self.thorough_s = t
        self._renew(frame.picture, motion, self.watched)

    def _steadied(self, picture: Picture, motion: Floats | None, tiles: Pixels) -> Picture:
        if motion is None:
            return picture
        self._steady = self._steady or SteadyPicture(self._first)
        return self._steady.of(picture, motion, tiles)

    def _note_balls(self) -> None:
        self._middles, self._ball_tiles, self._solid = _balls_in(self.surface.zones, self.watched, self.candidates)

    def _renew(self, picture: Picture, motion: Floats | None, among: Pixels) -> None:
        surface, picture = self.surface, self._steadied(picture, motion, among)
        boxes = self._canvas.take(picture, self._canvas.changes(picture, among, resampled=motion is not None))
        if len(boxes):
            surface.paint(boxes)
            sought, kept = _spread(
                boxes, surface.bgr, surface.zones, surface.departure, surface.projection, self.candidates
            )
            if len(sought):
                found = find_candidates(surface, sought, kept)
                # Floor cameras look along the line of the shot, where a ball hardly smears.
                self.candidates = (
                    found if surface.camera.is_low else with_streaks(surface, sought, found, self.candidates)
                )
                self._note_balls()
                self.revision += 1


@helper
def _tiles_around(tiles: Floats | Pixels, row: Floats, radii: float) -> tuple[int, int, int, int]:
    reach = radii * row[col.RADIUS]
    left, top = int(row[col.X] - reach) // TILE_PX, int(row[col.Y] - reach) // TILE_PX
    right, bottom = int(row[col.X] + reach) // TILE_PX + 1, int(row[col.Y] + reach) // TILE_PX + 1
    return max(left, 0), max(top, 0), min(right, tiles.shape[1]), min(bottom, len(tiles))


@helper
def _is_ball(row: Floats) -> bool:
    """The cue ball is at its least plain just before a stroke, so less is asked of what is pale and not skin."""
    green, red = row[col.INTERIOR + 1], row[col.INTERIOR + 2]
    is_pale = green > _PALE_LEVEL and _PALE_RED[0] * green < red < _PALE_RED[1] * green
    return bool(row[col.SOLID] or row[col.ROUNDNESS] - row[col.CLUTTER] > (-_HOPELESS if is_pale else _BLURRED_BALL))


@kernel
def _balls_in(zones: Pixels, watched: Pixels, candidates: Floats) -> tuple[Ints, Pixels, int]:
    """The middle of each candidate, empty unless it is a ball; the tiles with those; and the number of solid ones."""
    middles, tiles, solid = np.zeros((len(candidates), 4), np.int64), np.zeros(watched.shape, np.uint8), 0
    for index in range(len(candidates)):
        row = candidates[index]
        solid += row[col.SOLID] > 0
        if _is_ball(row):
            reach = _MIDDLE_RADII * row[col.RADIUS]
            for axis in range(2):
                middles[index, axis] = max(int(row[axis] - reach + 1), 0)
                middles[index, 2 + axis] = min(int(row[axis] + reach + 1), zones.shape[1 - axis] // 2 * 2)
            left, top, right, bottom = _tiles_around(tiles, row, _MIDDLE_RADII)
            for y in range(top, bottom):
                for x in range(left, right):
                    tiles[y, x] = 1
    return middles, tiles, solid


@kernel
def _urgent(
    stirred: Flags, watched: Pixels, candidates: Floats, reach_radii: float, t: float, lively_until_s: Floats
) -> Pixels:
    """The watched tiles within reach of a candidate that has lately stirred."""
    for index in range(len(candidates)):
        if stirred[index]:
            left, top, right, bottom = _tiles_around(watched, candidates[index], reach_radii + 1)
            for y in range(top, bottom):
                for x in range(left, right):
                    lively_until_s[y, x] = t + _THOROUGH_S
    urgent = np.empty(watched.shape, np.uint8)
    for y in range(len(watched)):
        for x in range(watched.shape[1]):
            urgent[y, x] = watched[y, x] * (lively_until_s[y, x] > t)
    return urgent


@helper
def _may_show_ball(bgr: Pixels, zones: Pixels, departure: Pixels, box: Ints) -> bool:
    """A moving ball uncovers cloth or reds; a box with neither lies off the table or within a person."""
    for y in range(box[1], box[3], 3):
        for x in range(box[0], box[2], 3):
            if zones[y, x] == CLOTH and (shows_cloth(bgr, departure, y, x) or is_red(bgr, y, x)):
                return True
    return False


@helper
def _absorb(boxes: Ints, last: int) -> int:
    """Join the last box with any that it overlaps so much that one is less work than two. Returns their number."""
    other = 0
    while other < last:
        one, two = boxes[last], boxes[other]
        left, top, right, bottom = min(one[0], two[0]), min(one[1], two[1]), max(one[2], two[2]), max(one[3], two[3])
        apart = (one[2] - one[0]) * (one[3] - one[1]) + (two[2] - two[0]) * (two[3] - two[1])
        other += 1
        if (right - left) * (bottom - top) <= apart:
            for side, at in enumerate((left, top, right, bottom)):
                two[side] = boxes[last - 1, side]
                boxes[last - 1, side] = at
            last, other = last - 1, 0
    return last + 1


@kernel
def _spread(
    changed: Ints, bgr: Pixels, zones: Pixels, departure: Pixels, projection: Projection, candidates: Floats
) -> tuple[Ints, Floats]:
    """The boxes in which to look again, and the candidates that no change has reached."""
    sought = np.empty(changed.shape, np.int64)
    altered = np.zeros(len(candidates), np.bool_)
    boxes = 0
    for box in range(len(changed)):
        left, top, right, bottom = changed[box, 0], changed[box, 1], changed[box, 2], changed[box, 3]
        radius = locate(projection, (left + right) / 2, (top + bottom) / 2)[2]
        reached = False
        for row in range(len(candidates)):
            x, y = candidates[row, col.X], candidates[row, col.Y]
            if max(left - x, x - right, top - y, y - bottom) < _ALTERED_RADII * radius:
                altered[row] = reached = True
        if not (reached or _may_show_ball(bgr, zones, departure, changed[box])):
            continue
        reach = int(_SOUGHT_RADII * radius) + 1
        sought[boxes, 0], sought[boxes, 2] = max(left - reach, 0), min(right + reach, zones.shape[1])
        sought[boxes, 1], sought[boxes, 3] = max(top - reach, 0), min(bottom + reach, zones.shape[0])
        boxes = _absorb(sought, boxes)
    kept = np.empty(candidates.shape, np.float32)
    count = 0
    for row in range(len(candidates)):
        if not altered[row]:
            for column in range(col.COLUMNS):
                kept[count, column] = candidates[row, column]
            count += 1
    return sought[:boxes], kept[:count]


def worth_tracking(candidates: Floats, display_scale: float) -> Floats:
    """The candidates that could continue a track, in displayed pixels."""
    kept = candidates.compress(candidates[:, col.ROUNDNESS] > candidates[:, col.CLUTTER] - _HOPELESS, axis=0)
    return kept if display_scale == 1 else col.rescaled(kept, display_scale)


def carried(candidates: Floats, motion: Floats, size_px: tuple[int, int]) -> Floats:
    """The candidates as they appear after the camera's motion, less those that it has left outside the picture."""
    later = candidates.copy()
    later[:, : col.RADIUS] = px = moved(motion, candidates[:, : col.RADIUS])
    later[:, col.RADIUS] *= magnified(motion, candidates[:, : col.RADIUS])
    return np.asarray(later[((px >= 0) & (px < size_px)).all(axis=1)])
