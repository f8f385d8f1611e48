"""Keeping a BGR copy of the table up to date by converting only what changed in the decoder's planes."""

import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.jit import helper, kernel
from cuelift.video.picture import Picture
from cuelift.video.tiles import TILE_PX, boxes_of

# A pixel has changed if a plane moved by more than coding noise does, and a tile if a few of its pixels have.
NOISE_LEVELS = 11
LEAST_CHANGED_PIXELS = 2


class Canvas:
    """`bgr` holds the picture within the `watched` tiles, to within coding noise."""

    def __init__(self, picture: Picture, watched: Pixels) -> None:
        self.bgr = np.zeros((picture.height, picture.width, 3), np.uint8)
        self._flat = self.bgr.reshape(picture.height, -1)
        self._held = np.empty_like(picture.y), np.empty_like(picture.u), np.empty_like(picture.v)
        self._even_size = picture.height // 2 * 2, picture.width // 2 * 2  # chroma covers pairs of pixels
        self._watched = self.take(picture, watched)
        self._changed = np.zeros_like(watched)

    def changes(self, picture: Picture) -> Pixels:
        """The tiles in which a later picture differs from the canvas. The array is reused."""
        _mark_changes(picture.y, picture.u, picture.v, *self._held, self._watched, self._changed)
        return self._changed

    def take(self, picture: Picture, tiles: Pixels) -> Ints:
        """Bring these tiles up to date, and return boxes that cover them."""
        boxes = boxes_of(tiles, *self._even_size)
        if len(boxes):
            _convert(picture.y, picture.u, picture.v, *self._held, picture.to_bgr, boxes, self._flat)
        return boxes


def quick_bgr(picture: Picture) -> Pixels:
    """Several times faster than `picture.bgr()`, as it repeats chroma where that interpolates it."""
    return Canvas(picture, np.ones((-(-picture.height // TILE_PX), -(-picture.width // TILE_PX)), np.uint8)).bgr


def is_repeat(picture: Picture, earlier: Picture | None) -> bool:
    """Whether nothing anywhere in the picture has changed by more than coding noise."""
    if earlier is None or earlier.y.shape != picture.y.shape:
        return False
    return _is_same(picture.y, earlier.y, picture.width, picture.height)


@kernel
def _is_same(now: Pixels, then: Pixels, width: int, height: int) -> bool:
    changed = 0
    for line in range(0, height, 2):
        for x in range(np.uint64(width)):
            apart = np.uint8(max(now[line, x], then[line, x]) - min(now[line, x], then[line, x]))
            changed += int(apart > NOISE_LEVELS)
        if changed >= LEAST_CHANGED_PIXELS:
            return False
    return True


@helper
def _tally(now: Pixels, then: Pixels, counts: Pixels) -> None:
    for x in range(len(counts)):
        counts[x] += np.uint8(max(now[x], then[x]) - min(now[x], then[x])) > NOISE_LEVELS


@kernel
def _mark_changes(
    y: Pixels, u: Pixels, v: Pixels, old_y: Pixels, old_u: Pixels, old_v: Pixels, boxes: Ints, tiles: Pixels
) -> None:
    """Every other line is enough, since a ball is many lines high."""
    counts = np.empty(y.shape[1] + TILE_PX, np.uint8)
    for box in range(len(boxes)):
        left, width = boxes[box, 0], boxes[box, 2] - boxes[box, 0]
        luma, chroma = counts[:width], np.empty((width + TILE_PX) // 2, np.uint8)
        for top in range(boxes[box, 1], boxes[box, 3], TILE_PX):
            for x in range(len(chroma)):
                chroma[x] = counts[2 * x] = counts[2 * x + 1] = 0
            for line in range(top, min(top + TILE_PX, boxes[box, 3]), 2):
                _tally(y[line, left:], old_y[line, left:], luma)
                if line % 4:
                    _tally(v[line // 2, left // 2 :], old_v[line // 2, left // 2 :], chroma[: width // 2])
                else:
                    _tally(u[line // 2, left // 2 :], old_u[line // 2, left // 2 :], chroma[: width // 2])
            for tile in range((width + TILE_PX - 1) // TILE_PX):
                changed = 0
                for x in range(tile * TILE_PX // 2, (tile + 1) * TILE_PX // 2):
                    changed += counts[np.uint64(2 * x)] + counts[np.uint64(2 * x + 1)] + chroma[np.uint64(x)]
                tiles[top // TILE_PX, left // TILE_PX + tile] = changed >= LEAST_CHANGED_PIXELS


@kernel
def _convert(
    y: Pixels, u: Pixels, v: Pixels, old_y: Pixels, old_u: Pixels, old_v: Pixels, mix: Floats, boxes: Ints, flat: Pixels
) -> None:
    single = np.float32
    gain, blue_u, green_u, green_v, red_v = mix[0, 0], mix[0, 1], mix[1, 1], mix[1, 2], mix[2, 2]
    blue, green, red = mix[0, 3] + single(0.5), mix[1, 3] + single(0.5), mix[2, 3] + single(0.5)
    wide_u, wide_v = np.empty(y.shape[1], np.uint8), np.empty(y.shape[1], np.uint8)
    for box in range(len(boxes)):
        left, width = boxes[box, 0], boxes[box, 2] - boxes[box, 0]
        for line in range(boxes[box, 1], boxes[box, 3]):
            if line % 2 == 0:
                us, vs = u[line // 2, left // 2 :], v[line // 2, left // 2 :]
                kept_us, kept_vs = old_u[line // 2, left // 2 :], old_v[line // 2, left // 2 :]
                for x in range(width // 2):
                    wide_u[2 * x] = wide_u[2 * x + 1] = kept_us[x] = us[x]
                    wide_v[2 * x] = wide_v[2 * x + 1] = kept_vs[x] = vs[x]
            ys, kept_ys, out = y[line, left:], old_y[line, left:], flat[line, 3 * left :]
            for x in range(width):
                kept_ys[x] = ys[x]
            for x in range(width):
                light, cb, cr = gain * single(ys[x]), single(wide_u[x]), single(wide_v[x])
                out[3 * x] = min(max(np.int32(light + blue_u * cb + blue), np.int32(0)), np.int32(255))
                out[3 * x + 1] = min(
                    max(np.int32(light + green_u * cb + green_v * cr + green), np.int32(0)), np.int32(255)
                )
                out[3 * x + 2] = min(max(np.int32(light + red_v * cr + red), np.int32(0)), np.int32(255))
