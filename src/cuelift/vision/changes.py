"""Keeping a BGR copy of the table up to date by converting only what changed in the decoder's planes."""

import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.jit import kernel
from cuelift.video.picture import Picture

# A pixel has changed if a plane moved by more than coding noise does, and a tile if a few of its pixels have.
NOISE_LEVELS = 11
LEAST_CHANGED_PIXELS = 2
TILE_PX = 16  # one vector of bytes; it sets the cost of a change, not whether it is seen


class Canvas:
    """`bgr` holds the picture within `box`, to within coding noise."""

    def __init__(self, picture: Picture, box: Ints) -> None:
        self.bgr = np.zeros((picture.height, picture.width, 3), np.uint8)
        self._flat = self.bgr.reshape(picture.height, -1)
        self._held = picture.y.copy(), picture.u.copy(), picture.v.copy()
        self._box = np.clip(box // 2 * 2, 0, [picture.width // 2 * 2, picture.height // 2 * 2] * 2)
        _convert(picture.y, picture.u, picture.v, *self._held, picture.to_bgr, self._box[None], self._flat)

    def update(self, picture: Picture) -> Ints:
        """Take in a later picture, and return the boxes that changed."""
        planes = (picture.y, picture.u, picture.v, *self._held)
        boxes = _boxes_of(_changed_tiles(*planes, self._box), self._box)
        if len(boxes):
            _convert(*planes, picture.to_bgr, boxes, self._flat)
        return boxes


@kernel
def _tally(now: Pixels, then: Pixels, counts: Pixels) -> None:
    for x in range(len(counts)):
        counts[x] += np.uint8(max(now[x], then[x]) - min(now[x], then[x])) > NOISE_LEVELS


@kernel
def _changed_tiles(y: Pixels, u: Pixels, v: Pixels, old_y: Pixels, old_u: Pixels, old_v: Pixels, box: Ints) -> Pixels:
    left, top, right, bottom = box[0], box[1], box[2], box[3]
    tiles = np.zeros(((bottom - top + TILE_PX - 1) // TILE_PX, (right - left + TILE_PX - 1) // TILE_PX), np.uint8)
    luma, chroma = np.zeros(right - left, np.uint8), np.zeros((right - left) // 2, np.uint8)
    for row in range(len(tiles)):
        for line in range(top + row * TILE_PX, min(top + (row + 1) * TILE_PX, bottom), 2):
            _tally(y[line, left:], old_y[line, left:], luma)
            if line % 4 == 0:
                _tally(u[line // 2, left // 2 :], old_u[line // 2, left // 2 :], chroma)
            else:
                _tally(v[line // 2, left // 2 :], old_v[line // 2, left // 2 :], chroma)
        for x in range(len(chroma)):
            changed = luma[2 * x] + luma[2 * x + 1] + chroma[x]
            if changed:
                tiles[row, 2 * x // TILE_PX] += changed
                luma[2 * x] = luma[2 * x + 1] = chroma[x] = 0
    return tiles


@kernel
def _boxes_of(tiles: Pixels, box: Ints) -> Ints:
    """Runs of changed tiles, each joined to a run above it unless that would take in much that did not change."""
    boxes = np.empty((tiles.size, 4), np.int64)
    count = 0
    for row in range(len(tiles)):
        top, column = box[1] + row * TILE_PX, 0
        while column < tiles.shape[1]:
            first = column
            while column < tiles.shape[1] and tiles[row, column] >= LEAST_CHANGED_PIXELS:
                column += 1
            if column > first:
                left, right, into = box[0] + first * TILE_PX, min(box[0] + column * TILE_PX, box[2]), count
                for other in range(count):
                    shift = max(abs(boxes[other, 0] - left), abs(boxes[other, 2] - right))
                    if boxes[other, 3] == top and shift <= 2 * TILE_PX:
                        into, left, right = other, min(left, boxes[other, 0]), max(right, boxes[other, 2])
                        break
                if into == count:
                    boxes[into, 1] = top
                    count += 1
                boxes[into, 0], boxes[into, 2], boxes[into, 3] = left, right, min(top + TILE_PX, box[3])
            column += 1
    return boxes[:count]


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
