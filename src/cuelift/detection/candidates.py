"""The one ball finder: the matched filter proposes, and the network places and scores."""

import math

import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.calibration.spheres import SURE
from cuelift.detection import columns as col
from cuelift.detection.appearance import describe
from cuelift.detection.matched_filter import LEAST_RESPONSE, respond
from cuelift.detection.network import OFF_MIDDLE, REACH_RADII, look
from cuelift.detection.surface import SURELY_NOT_CLOTH, Surface
from cuelift.jit import helper, kernel
from cuelift.video.tiles import TILE_PX, boxes_of, tiles_above

# The filter's map, and the size of blob that it seeks in ball radii. Against something dark, a dark ball is a glint.
_SEARCHES = ("departure", 1.0), ("whiteness", 1.0), ("whiteness", 0.3)
_STREAK_RADII, _STREAK_ZOOM = 2.0, 1.4  # the size of a fast ball's blob, and how much wider the network then looks
_SHARP_SD_RADII = 0.1
BLOB_RADII = 1.5  # the filter answers to one ball from this far away
_NEAR_RADII = 0.85  # a ball that is expected this near the middle of a tile is within its reach
_FURTHEST_RADII = 1.4  # from the middle of its tile; a centre beyond that is a guess
_SAME_BALL_RADII = 0.5
PLAIN_RESPONSE = 0.6  # a ball on open cloth gives more, and a fingertip seldom does
_MOST_TILES, _MOST_ROUNDS = 400, 5  # a rack is crossed in three
NO_PLACES = np.zeros((0, 2))


def find_candidates(
    surface: Surface,
    boxes: Ints | None = None,
    kept: Floats = col.NO_CANDIDATES,
    expected_px: Floats = NO_PLACES,
    *,
    hasty: bool = False,
) -> Floats:
    """Those `kept` from elsewhere, then what is found in `boxes` (the whole table by default) and at `expected_px`.

    A `hasty` search takes only the plainest proposals. The candidates' millimetres are left for `placed` to fill in.
    """
    seeks_streaks, boxes = boxes is None, everywhere(surface) if boxes is None else boxes
    radii_px, tiles = surface.radii_px, np.empty((_MOST_TILES, 3))
    count = cover_with_tiles(expected_px, radii_px, kept, _NEAR_RADII, tiles, 0)
    for name, size in _SEARCHES[: 1 if hasty else None]:
        places = blobs_in(getattr(surface, name), radii_px, boxes, size, PLAIN_RESPONSE if hasty else LEAST_RESPONSE)
        count = cover_with_tiles(places, radii_px, kept, BLOB_RADII, tiles, count)
    looked, found = 0, col.NO_CANDIDATES
    for turn in range(_MOST_ROUNDS):
        new = look(surface.bgr, tiles[looked:count]) if count > looked else col.NO_CANDIDATES
        if seeks_streaks and not turn:  # within boxes the caller follows a video, and expects one wherever it changed
            new = np.concatenate([new, _streaks(surface, boxes, new)])
        if not len(new):
            break
        found, places = np.concatenate([found, new]), _beside(new, surface.departure, boxes[: 0 if hasty else None])
        looked, count = count, cover_with_tiles(places, radii_px, kept, _NEAR_RADII, tiles, count)
    candidates = distinct(found, kept)
    describe(surface, candidates, len(kept))
    return candidates


def _streaks(surface: Surface, boxes: Ints, found: Floats) -> Floats:
    """A wider look at large blobs, but for those that are sharp balls."""
    is_sharp = (found[:, col.CHANCE] >= SURE) & (found[col.SD_PX].max(axis=1) < _SHARP_SD_RADII * found[:, col.RADIUS])
    places = blobs_in(surface.departure, surface.radii_px, boxes, _STREAK_RADII, LEAST_RESPONSE)
    tiles = np.empty((_MOST_TILES, 3))
    count = cover_with_tiles(places, _STREAK_ZOOM * surface.radii_px, found[is_sharp], _STREAK_RADII, tiles, 0)
    return look(surface.bgr, tiles[:count]) if count else col.NO_CANDIDATES


def given_candidates(surface: Surface, centres_px: Floats) -> Floats:
    """Candidates at exactly these centres, which someone else's detector took for balls."""
    candidates = np.zeros((len(centres_px), col.COLUMNS), np.float32)
    row, column = np.clip(centres_px[:, ::-1] // TILE_PX, 0, np.subtract(surface.radii_px.shape, 1)).astype(np.intp).T
    places = np.column_stack([centres_px, np.maximum(surface.radii_px[row, column], 1)])
    for candidate, place in zip(candidates, places, strict=True):
        found = look(surface.bgr, place[None])
        if len(same := found[np.hypot(*(found[col.PX] - place[:2]).T) < _SAME_BALL_RADII * place[2]]):
            candidate[:] = same[0]
    candidates[:, : col.RADIUS + 1], candidates[:, col.CHANCE] = places, 1
    describe(surface, candidates, 0)
    return candidates


def everywhere(surface: Surface) -> Ints:
    return boxes_of(tiles_above(surface.departure, int(255 * LEAST_RESPONSE)), *surface.departure.shape)


def blobs_in(image: Pixels, radii_px: Floats, boxes: Ints, size: float, least: float) -> Floats:
    """The pixels at which the matched filter answers, the strongest first."""
    responses = respond(image, radii_px, boxes, size, least)
    return responses[np.argsort(-responses[:, 2], kind="stable"), :2]


@helper
def _is_within(x: float, y: float, rows: Floats, radii: float) -> bool:
    """Whether a pixel is in a square about any of these rows of x, y and radius."""
    for k in range(len(rows)):  # noqa: SIM110 (Numba has no generators)
        if max(abs(rows[k, 0] - x), abs(rows[k, 1] - y)) < radii * rows[k, 2]:
            return True
    return False


@kernel
def cover_with_tiles(places: Floats, radii_px: Floats, known: Floats, reach: float, tiles: Floats, count: int) -> int:
    """Add a tile for each place that is not within `reach` radii of a tile or a `known` ball. Returns their number."""
    for k in range(len(places)):
        x, y = places[k, 0], places[k, 1]
        row, column = math.floor(y / TILE_PX), math.floor(x / TILE_PX)
        if not (0 <= row < len(radii_px) and 0 <= column < radii_px.shape[1] and radii_px[row, column] > 0):
            continue
        is_covered = _is_within(x, y, tiles[:count], reach) or _is_within(x, y, known, 0.8 * reach)
        if count < len(tiles) and not is_covered:
            tiles[count, 0], tiles[count, 1], tiles[count, 2] = x, y, radii_px[row, column]
            count += 1
    return count


@kernel
def _beside(found: Floats, departure: Pixels, boxes: Ints) -> Floats:
    """Where to look next: at what lay on the edge of a tile, and where a ball may touch one that was found.

    That is how a pack is searched, since the filter answers only to its corners.
    """
    places, count = np.empty((13 * len(found), 2)), 0
    for ball in found:
        places[count, 0], places[count, 1] = ball[col.X], ball[col.Y]
        count += ball[OFF_MIDDLE] > REACH_RADII
    for ball in found:
        for turn in range(12 if ball[col.CHANCE] > 0.3 else 0):
            x = int(ball[col.X] + 1.8 * ball[col.RADIUS] * math.cos(turn * math.pi / 6) + 0.5)
            y = int(ball[col.Y] + 1.8 * ball[col.RADIUS] * math.sin(turn * math.pi / 6) + 0.5)
            is_sought = False
            for box in boxes:
                is_sought |= box[0] <= x < box[2] and box[1] <= y < box[3]
            if is_sought and departure[y, x] >= SURELY_NOT_CLOTH:
                places[count, 0], places[count, 1] = x, y
                count += 1
    return places[:count]


def distinct(found: Floats, kept: Floats = col.NO_CANDIDATES) -> Floats:
    """Those that are kept, then the surest and most central sight of each other ball."""
    doubt = found[col.SD_PX].sum(axis=1) / found[:, col.RADIUS] + 0.1 * found[:, OFF_MIDDLE] - found[:, col.CHANCE] / 2
    order = np.argsort(doubt, kind="stable")
    return _distinct(np.concatenate([kept, found[order]]), len(kept))


@kernel
def _distinct(rows: Floats, count: int) -> Floats:
    for k in range(count, len(rows)):
        is_new = rows[k, OFF_MIDDLE] <= _FURTHEST_RADII
        for other in range(count):
            apart = 0.0
            for axis in range(2):
                reach = _SAME_BALL_RADII * rows[k, col.RADIUS] + max(
                    rows[k, col.SD_X + axis], rows[other, col.SD_X + axis]
                )
                apart += ((rows[k, axis] - rows[other, axis]) / reach) ** 2
            is_new &= apart > 1
        if is_new:
            for column in range(col.COLUMNS):
                rows[count, column] = rows[k, column]
            count += 1
    return rows[:count]
