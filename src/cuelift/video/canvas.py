"""Keeping a BGR copy of the table up to date by converting only what changed in the decoder's planes."""

import numpy as np

from cuelift.arrays import Flags, Floats, Ints, Pixels
from cuelift.jit import helper, kernel
from cuelift.lanes import LANE_NUMBERS, Lanes, cast, doubled, filled, least, load, most, prefetch, store, total, woven
from cuelift.video.picture import Picture
from cuelift.video.tiles import TILE_PX, boxes_of

# A pixel has changed if a plane moved by more than coding noise does, and a tile if a few of its pixels have.
NOISE_LEVELS = 11
LEAST_CHANGED_PIXELS = 2
_LEAST_SHARE = 0.06  # of a square: a ball's middle changes by more when it moves, and by less when it shimmers
_HALF_TILE_PX = TILE_PX // 2  # its side in the colour planes
_COMPARED_LINES = 180  # of a whole picture; a ball is several of them high
_FIRST_LINES = 16  # most pictures show a change on one in so many of those

_Planes = tuple[Pixels, Pixels, Pixels]


class Canvas:
    """`bgr` holds the picture within the `watched` tiles, to within coding noise."""

    def __init__(self, picture: Picture, watched: Pixels) -> None:
        self.bgr = np.zeros((picture.height, picture.width, 3), np.uint8)
        self._flat = self.bgr.reshape(picture.height, -1)
        self._held = picture.y.copy(), picture.u.copy(), picture.v.copy()
        self._even_size = picture.height // 2 * 2, picture.width // 2 * 2  # chroma covers pairs of pixels
        _convert(picture.y, picture.u, picture.v, picture.to_bgr, boxes_of(watched, *self._even_size), self._flat)

    def changes(self, picture: Picture, among: Pixels, *, resampled: bool) -> Pixels:
        """Those of these tiles in which a later picture differs from the canvas.

        Edges shimmer in a picture that was `resampled`, so there they must move by about half a pixel.
        """
        return _changes((picture.y, picture.u, picture.v), self._held, *self._even_size, among, resampled)

    def changed_squares(self, picture: Picture, squares: Ints, *, resampled: bool) -> Flags:
        """Whether a fair share differs, for each row of left, top, right and bottom within the picture."""
        return _changed_squares((picture.y, picture.u, picture.v), self._held, squares, resampled)

    def take(self, picture: Picture, tiles: Pixels) -> Ints:
        """Bring these tiles up to date, and return boxes that cover them."""
        boxes = boxes_of(tiles, *self._even_size)
        if len(boxes):
            _keep(picture.y, picture.u, picture.v, *self._held, boxes)
            _convert(picture.y, picture.u, picture.v, picture.to_bgr, boxes, self._flat)
        return boxes


def quick_bgr(picture: Picture) -> Pixels:
    """Several times faster than `picture.bgr()`, as it repeats chroma where that interpolates it."""
    bgr = np.empty((picture.height, picture.width, 3), np.uint8)
    everything = np.array([[0, 0, picture.width, picture.height]])
    _convert(picture.y, picture.u, picture.v, picture.to_bgr, everything, bgr.reshape(picture.height, -1))
    return bgr


def is_repeat(picture: Picture, earlier: Picture | None) -> bool:
    """Whether nothing anywhere in the picture has changed by more than coding noise."""
    if earlier is None or earlier.y.shape != picture.y.shape:
        return False
    return _is_same(picture.y, earlier.y, picture.width, picture.height)


@kernel
def _is_same(now: Pixels, then: Pixels, width: int, height: int) -> bool:
    changed, step = 0, max(min(width, height) // _COMPARED_LINES, 2)
    for first in range(_FIRST_LINES):
        for line in range(first * step, height, _FIRST_LINES * step):
            for x in range(0, width - TILE_PX + 1, TILE_PX):
                changed += total(_apart(load(now, line, x, TILE_PX), load(then, line, x, TILE_PX)) > NOISE_LEVELS)
            if changed >= LEAST_CHANGED_PIXELS:
                return False
    return True


@helper
def _apart(one: Lanes, other: Lanes) -> Lanes:
    return most(one, other) - least(one, other)


@helper
def _changed(plane: Pixels, held: Pixels, line: int, x: int, resampled: bool) -> Lanes:
    then, slack = load(held, line, x, TILE_PX), filled(np.uint8(NOISE_LEVELS), TILE_PX)
    if resampled:
        above, below = load(held, max(line - 1, 0), x, TILE_PX), load(held, min(line + 1, len(held) - 1), x, TILE_PX)
        before, after = load(held, line, max(x - 1, 0), TILE_PX), load(held, line, x + 1, TILE_PX)
        high = most(most(most(above, below), most(before, after)), then)
        low = least(least(least(above, below), least(before, after)), then)
        slack = slack + ((high - low) >> 2)
    return _apart(load(plane, line, x, TILE_PX), then) > slack


@helper
def _changed_pixels(now: _Planes, held: _Planes, box: tuple[int, int, int, int], resampled: bool) -> int:
    """Every other line is enough, since a ball is many lines high."""
    left, top, right, bottom = box
    changed, numbers = 0, load(LANE_NUMBERS, 0, 0, TILE_PX)
    for x in range(left, right, TILE_PX):
        wide = min(right - x, TILE_PX)
        in_luma, in_chroma = wide > numbers, wide // 2 > numbers
        counts = filled(np.uint8(0), TILE_PX)
        for line in range(top, bottom, 2):
            plane, old = (now[2], held[2]) if line % 4 > 1 else (now[1], held[1])
            counts = counts + _changed(now[0], held[0], line, x, resampled) * in_luma
            counts = counts + _changed(plane, old, line // 2, x // 2, resampled) * in_chroma
        changed += total(cast(counts, np.int32))
    return changed


@helper
def _prefetch_line(planes: _Planes, line: int, x: int) -> None:
    prefetch(planes[0], line, x)
    prefetch(planes[2] if line % 4 > 1 else planes[1], line // 2, x // 2)


@kernel
def _changes(now: _Planes, held: _Planes, height: int, width: int, among: Pixels, resampled: bool) -> Pixels:
    tiles = np.empty(among.shape, np.uint8)
    for row in range(len(among)):
        for column in range(among.shape[1]):
            left, top = column * TILE_PX, row * TILE_PX
            # Tile order defeats the processor's own prefetching, and a frame has mostly left the cache by now.
            if among[row, column] and (column % 4 == 0 or not among[row, column - 1]):
                for line in range(top + TILE_PX, top + 2 * TILE_PX, 2):
                    _prefetch_line(now, line, left)
                    _prefetch_line(held, line, left)
            box = left, top, min(left + TILE_PX, width), min(top + TILE_PX, height)
            tiles[row, column] = (
                among[row, column] != 0 and _changed_pixels(now, held, box, resampled) >= LEAST_CHANGED_PIXELS
            )
    return tiles


@kernel
def _changed_squares(now: _Planes, held: _Planes, squares: Ints, resampled: bool) -> Flags:
    changed = np.empty(len(squares), np.bool_)
    for k in range(len(squares)):
        left, top, right, bottom = squares[k, 0], squares[k, 1], squares[k, 2], squares[k, 3]
        least_pixels = max(_LEAST_SHARE * (right - left) * (bottom - top) / 2, LEAST_CHANGED_PIXELS)
        changed[k] = _changed_pixels(now, held, (left, top, right, bottom), resampled) >= least_pixels
    return changed


@kernel
def _keep(y: Pixels, u: Pixels, v: Pixels, old_y: Pixels, old_u: Pixels, old_v: Pixels, boxes: Ints) -> None:
    for box in range(len(boxes)):
        for line in range(boxes[box, 1], boxes[box, 3]):
            plane, old = (v, old_v) if line % 2 else (u, old_u)
            for x in range(boxes[box, 0], boxes[box, 2], TILE_PX):
                store(old_y, line, x, load(y, line, x, TILE_PX))
                store(old, line // 2, x // 2, load(plane, line // 2, x // 2, _HALF_TILE_PX))


@helper
def _level(value: Lanes) -> Lanes:
    return cast(least(most(cast(value, np.int32), 0), 255), np.uint8)


@kernel
def _convert(y: Pixels, u: Pixels, v: Pixels, mix: Floats, boxes: Ints, flat: Pixels) -> None:
    gain, blue_u, green_u, green_v, red_v = mix[0, 0], mix[0, 1], mix[1, 1], mix[1, 2], mix[2, 2]
    blue, green, red = mix[0, 3] + 0.5, mix[1, 3] + 0.5, mix[2, 3] + 0.5
    for box in range(len(boxes)):
        for line in range(boxes[box, 1], boxes[box, 3]):
            for x in range(boxes[box, 0], boxes[box, 2], TILE_PX):
                light = gain * cast(load(y, line, x, TILE_PX), np.float32)
                cb = cast(doubled(load(u, line // 2, x // 2, _HALF_TILE_PX)), np.float32)
                cr = cast(doubled(load(v, line // 2, x // 2, _HALF_TILE_PX)), np.float32)
                b, g, r = (
                    light + blue_u * cb + blue,
                    light + green_u * cb + green_v * cr + green,
                    light + red_v * cr + red,
                )
                first, second, third = woven(_level(b), _level(g), _level(r))
                store(flat, line, 3 * x, first)
                store(flat, line, 3 * x + TILE_PX, second)
                store(flat, line, 3 * x + 2 * TILE_PX, third)
