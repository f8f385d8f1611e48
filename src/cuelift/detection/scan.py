"""The candidates of a steady view, frame after frame, at the cost of what changes."""

import math

import cv2
import numpy as np

from cuelift.arrays import Flags, Floats, Ints, Pixels
from cuelift.calibration.camera import Camera
from cuelift.calibration.following.follower import magnified, moved
from cuelift.calibration.spheres import SURE
from cuelift.detection import columns as col
from cuelift.detection.appearance import OPEN_CLUTTER
from cuelift.detection.candidates import NO_PLACES, find_candidates
from cuelift.detection.matched_filter import LEAST_RESPONSE
from cuelift.detection.surface import Surface
from cuelift.detection.zones import BEYOND, jaws_px, placed, relocated
from cuelift.game.colours import WHITE
from cuelift.game.values import FASTEST_MM_S
from cuelift.jit import helper, kernel
from cuelift.video.canvas import Canvas
from cuelift.video.picture import Frame, Picture
from cuelift.video.steadying import SteadyPicture
from cuelift.video.tiles import TILE_PX, boxes_of, tiles_above

# A change this many radii from a ball's centre may have altered it. Balls are sought a little further out than that.
_ALTERED_RADII, _SOUGHT_RADII = 0.9, 1.2
_MARGIN_RADII = 3.0  # the network sees this far round a ball in the jaws
_MIDDLE_RADII = 0.8  # half the side of the square within a ball, which a cue beside it leaves alone
_THOROUGH_S = 0.3
_WANTED_S = 0.4  # for which a lost ball is sought all over the table
_LONGEST_STREAK_RADII = 9
_LEAST_DEPARTURE = int(255 * LEAST_RESPONSE / 2)  # of a streak
_SERIALS = 2**24  # as many as a float32 counts


class Scan:
    """`candidates` describe the frame last given; `surface` does too whenever `thorough_s` is that frame's time."""

    def __init__(self, frame: Frame, camera: Camera, zones: Pixels, radii_px: Floats, *, is_stand_in: bool) -> None:
        picture, tiles = frame.picture, tiles_above(zones, BEYOND)
        margin = 2 * math.ceil(_MARGIN_RADII * radii_px[tiles > 0].max(initial=0) / TILE_PX) + 1
        self.watched = np.asarray(cv2.dilate(tiles, np.ones((margin, margin), np.uint8)), np.uint8)
        self.on_table = np.asarray(cv2.dilate(tiles, np.ones((3, 3), np.uint8)), np.uint8)
        self.camera, self._canvas = camera, Canvas(picture, self.watched)
        self._place = relocated if is_stand_in else placed
        self._jaws_px: Floats = NO_PLACES if is_stand_in else jaws_px(camera)
        self.surface = Surface(self._canvas.bgr, zones, radii_px)
        self._first = picture
        self._steady: SteadyPicture | None = None
        self._last, self.thorough_s = (frame.index, frame.time_s), frame.time_s
        self._unsearched = 0 * tiles  # those that have changed since the last thorough search
        # The count of balls before one was lost. At first it is unknown, since one may be a streak already.
        self._wanted, self._wanted_until_s = np.inf, frame.time_s + _WANTED_S / 4
        self._serial = 512 * frame.index  # clear of those of the scan before
        self.revision = self.paintings = 0  # they rise whenever the candidates change, and the surface
        self.first_found = find_candidates(self.surface, expected_px=self._jaws_px)  # of any size, anywhere
        self._keep(self.first_found, 0)

    def update(self, frame: Frame, motion: Floats | None = None) -> None:
        """Follow the balls into this frame. People, who are most of the work, are followed a few times a second.

        `motion` is the homography from the first frame to this one, if the camera has moved.
        """
        (last_index, last_s), t = self._last, frame.time_s
        self._last = frame.index, t
        count, is_thorough = self._count, t - self.thorough_s >= _THOROUGH_S
        if is_thorough:
            self.thorough_s = t
            fresh = self._repaint(frame.picture, motion, self.watched)
            unsearched, self._unsearched = self._unsearched & self.on_table, 0 * self.watched
            middles_px = _middles_of(fresh, self.surface.departure, self.surface.radii_px)
            self._search(boxes_of(unsearched, *self.surface.zones.shape), None, np.vstack([self._jaws_px, middles_px]))
        else:
            stirred = self._stirred(frame.picture, motion)
            if not (stirred.any() or self.lacks_a_ball):
                return
            # Frames are passed over only while the balls are slow, so none has gone further than it can in one.
            step_s = (t - last_s) / max(frame.index - last_index, 1)
            reach_radii = FASTEST_MM_S * step_s / self.camera.table.ball_radius_mm
            near = self.on_table if self.lacks_a_ball else _near(stirred, self.on_table, self.candidates, reach_radii)
            # A streak is too like a line for the filter, but it is all that there is where the cloth has changed.
            fresh = self._repaint(frame.picture, motion, near)
            self._search(fresh, stirred, _middles_of(fresh, self.surface.departure, self.surface.radii_px), hasty=True)
        if self._count < count - 0.5:
            self._wanted, self._wanted_until_s = max(count, self._wanted if self.lacks_a_ball else 0), t + _WANTED_S
            if not is_thorough:
                self._search(fresh, np.zeros(len(self.candidates), np.bool_), NO_PLACES)

    @property
    def lacks_a_ball(self) -> bool:
        """Whether one has lately been lost: behind something, into a pocket, or as a faint streak."""
        return self._last[1] < self._wanted_until_s and self._count < self._wanted - 0.5

    @property
    def shows_cue_ball(self) -> bool:
        rows = self.candidates
        return bool((rows[:, col.CHANCE] * np.exp(rows[:, col.COLOUR_ODDS + WHITE]) >= SURE).any())

    def is_still_in(self, later: Picture, motion: Floats | None) -> bool:
        """Whether every ball is on the same pixels in a later picture, with the camera's `motion` as it is now."""
        if (later.y.shape, later.display_scale) != (self._first.y.shape, self._first.display_scale):
            return False
        return not self._stirred(later, motion).any()

    def _stirred(self, picture: Picture, motion: Floats | None) -> Flags:
        picture = self._steadied(picture, motion, self._ball_tiles)
        return self._canvas.changed_squares(picture, self._middles, resampled=motion is not None)

    def _steadied(self, picture: Picture, motion: Floats | None, tiles: Pixels) -> Picture:
        if motion is None:
            return picture
        self._steady = self._steady or SteadyPicture(self._first)
        return self._steady.of(picture, motion, tiles)

    def _keep(self, found: Floats, carried_forward: int) -> None:
        fresh = len(found) - carried_forward
        found[carried_forward:, col.SERIAL] = (self._serial + np.arange(fresh)) % _SERIALS
        self._serial, self.candidates = self._serial + fresh, self._place(found, self.camera)
        self._middles, self._ball_tiles, self._count = _balls_in(self.surface.zones, self.watched, self.candidates)

    def _repaint(self, picture: Picture, motion: Floats | None, among: Pixels) -> Ints:
        picture = self._steadied(picture, motion, among)
        changed = self._canvas.changes(picture, among, resampled=motion is not None)
        if len(boxes := self._canvas.take(picture, changed)):
            self.surface.paint(boxes)
            self._unsearched, self.paintings = self._unsearched | changed, self.paintings + 1
        return boxes

    def _search(self, boxes: Ints, stirred: Flags | None, also_px: Floats, *, hasty: bool = False) -> None:
        """Look again in these boxes, and at the candidates that have `stirred`: by default, all that they reach."""
        sought, reached = _spread(boxes, self.surface.departure, self.surface.radii_px, self.candidates)
        if not len(sought):
            return
        stirred = reached if stirred is None else stirred
        # A ball that the filter does not answer to, as against a hand, is still followed once it is known.
        expected_px = self.candidates[stirred & (self.candidates[:, col.CHANCE] >= SURE / 2)][col.PX].astype(np.float64)
        if len(also_px):
            inside = np.minimum(also_px[:, None] - sought[:, :2], sought[:, 2:] - also_px[:, None]).min(axis=2)
            expected_px = np.concatenate([expected_px, also_px[inside.max(axis=1) > 0]])
        # What was doubtful is not carried past a change, for it would stand where a hand or a streak was.
        kept = self.candidates[~(stirred | (reached & (self.candidates[:, col.CHANCE] < SURE / 2)))]
        found = find_candidates(self.surface, sought, kept, expected_px, hasty=hasty)
        if not len(found) == len(kept) == len(self.candidates):
            self._keep(found, len(kept))
            self.revision += 1


@helper
def _tiles_around(tiles: Floats | Pixels, row: Floats, radii: float) -> tuple[int, int, int, int]:
    reach = radii * row[col.RADIUS]
    left, top = int(row[col.X] - reach) // TILE_PX, int(row[col.Y] - reach) // TILE_PX
    right, bottom = int(row[col.X] + reach) // TILE_PX + 1, int(row[col.Y] + reach) // TILE_PX + 1
    return max(left, 0), max(top, 0), min(right, tiles.shape[1]), min(bottom, len(tiles))


@helper
def may_be_moving_ball(row: Floats) -> bool:
    """A streak is doubtful, but unlike a fingertip it stands on open cloth."""
    return bool(row[col.CHANCE] >= SURE / 2 or row[col.CLUTTER] < OPEN_CLUTTER)


@kernel
def _balls_in(zones: Pixels, watched: Pixels, candidates: Floats) -> tuple[Ints, Pixels, float]:
    """The middle of each candidate, empty unless it is a ball; the tiles with those; and a soft count of the balls."""
    middles, tiles, count = np.zeros((len(candidates), 4), np.int64), np.zeros(watched.shape, np.uint8), 0.0
    for index in range(len(candidates)):
        row = candidates[index]
        count += row[col.CHANCE] ** 2
        if may_be_moving_ball(row):
            reach = _MIDDLE_RADII * row[col.RADIUS]
            for axis in range(2):
                middles[index, axis] = max(int(row[axis] - reach + 1), 0)
                middles[index, 2 + axis] = min(int(row[axis] + reach + 1), zones.shape[1 - axis] // 2 * 2)
            left, top, right, bottom = _tiles_around(tiles, row, _MIDDLE_RADII)
            for y in range(top, bottom):
                for x in range(left, right):
                    tiles[y, x] = 1
    return middles, tiles, count


@kernel
def _near(stirred: Flags, on_table: Pixels, candidates: Floats, reach_radii: float) -> Pixels:
    """The tiles within reach of a candidate that has stirred."""
    near = np.zeros(on_table.shape, np.uint8)
    for index in range(len(candidates)):
        left, top, right, bottom = _tiles_around(near, candidates[index], reach_radii + 1)
        for y in range(top, bottom if stirred[index] else top):
            for x in range(left, right):
                near[y, x] = on_table[y, x]
    return near


@kernel
def _middles_of(boxes: Ints, departure: Pixels, radii_px: Floats) -> Floats:
    """The centroid of what is not cloth about each box, if there is about as much of it as a streak would make."""
    middles, count = np.empty((len(boxes), 2)), 0
    for box in boxes:
        mass = across = down = 0
        for y in range(box[1], box[3]):
            line = departure[y, box[0] : box[2]]
            for x in range(len(line)):
                level = line[x] * (line[x] > _LEAST_DEPARTURE)
                mass, across, down = mass + level, across + level * x, down + level * y
        disc = 255 * np.pi * radii_px[box[1] // TILE_PX, box[0] // TILE_PX] ** 2 + 1
        middles[count, 0], middles[count, 1] = box[0] + across / mass, down / mass
        count += 0.15 < mass / disc < _LONGEST_STREAK_RADII / 2
    return middles[:count]


@helper
def _may_show_ball(departure: Pixels, box: Ints) -> bool:
    """A box with one level throughout is bare cloth, off the table, or within a person."""
    least, most = 255, 0
    for y in range(box[1], box[3], 2):
        for x in range(box[0], box[2], 2):
            least, most = min(least, departure[y, x]), max(most, departure[y, x])
    return bool(most - least > 255 * LEAST_RESPONSE)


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
def _spread(changed: Ints, departure: Pixels, radii_px: Floats, candidates: Floats) -> tuple[Ints, Flags]:
    """The boxes in which to look again, and the candidates that a change has reached."""
    sought = np.empty(changed.shape, np.int64)
    altered = np.zeros(len(candidates), np.bool_)
    boxes = 0
    for box in range(len(changed)):
        left, top, right, bottom = changed[box, 0], changed[box, 1], changed[box, 2], changed[box, 3]
        radius = radii_px[(top + bottom) // (2 * TILE_PX), (left + right) // (2 * TILE_PX)]
        reached = False
        for row in range(len(candidates)):
            x, y = candidates[row, col.X], candidates[row, col.Y]
            if max(left - x, x - right, top - y, y - bottom) < _ALTERED_RADII * radius:
                altered[row] = reached = True
        if not (reached or _may_show_ball(departure, changed[box])):
            continue
        reach = int(_SOUGHT_RADII * radius) + 1
        sought[boxes, 0], sought[boxes, 2] = max(left - reach, 0), min(right + reach, departure.shape[1])
        sought[boxes, 1], sought[boxes, 3] = max(top - reach, 0), min(bottom + reach, departure.shape[0])
        boxes = _absorb(sought, boxes)
    return sought[:boxes], altered


def carried(candidates: Floats, motion: Floats, size_px: tuple[int, int]) -> Floats:
    """The candidates as they appear after the camera's motion, less those that it has left outside the picture."""
    later = candidates.copy()
    later[col.PX] = px = moved(motion, candidates[col.PX])
    later[:, col.RADIUS : col.SD_Y + 1] *= magnified(motion, candidates[col.PX])[:, None]
    return np.asarray(later[((px >= 0) & (px < size_px)).all(axis=1)])
