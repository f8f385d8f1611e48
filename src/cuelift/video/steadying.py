"""Undoing a small movement of the camera, so that what lies still on the table lies still in the picture."""

from dataclasses import replace

import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.jit import helper, kernel
from cuelift.video.picture import Picture, frozen
from cuelift.video.tiles import TILE_PX

_WHOLE = 256  # the weight of a whole pixel


class SteadyPicture:
    """Later pictures, resampled within some tiles to lie as the first did. What has left them stays as last seen."""

    def __init__(self, first: Picture, tiles: Pixels) -> None:
        self._first = first
        ends = tiles.argmax(axis=1), tiles.shape[1] - tiles[:, ::-1].argmax(axis=1)
        self._spans = np.column_stack(ends) * tiles.any(axis=1, keepdims=True)  # of each row of tiles
        self._planes = first.y.copy(), first.u.copy(), first.v.copy()

    def of(self, picture: Picture, motion: Floats) -> Picture:
        """`motion` is the homography from the first picture to this one. The result lasts until the next call."""
        for source, target, step in zip((picture.y, picture.u, picture.v), self._planes, (1, 2, 2), strict=True):
            _resample(source, picture.width // step, picture.height // step, step, motion, self._spans, target)
        y, u, v = (frozen(plane.view()) for plane in self._planes)
        return replace(self._first, y=y, u=u, v=v)


@helper
def _blend(upper: Pixels, lower: Pixels, later: Pixels, below: Pixels, line: Pixels) -> None:
    short, one = np.uint16, np.uint64(1)
    for x in range(np.uint64(len(line))):
        right, down = short(later[x]), short(below[x])
        left, up = short(_WHOLE - right), short(_WHOLE - down)
        top = short(short(upper[x] * left + upper[x + one] * right + short(128)) >> short(8))
        bottom = short(short(lower[x] * left + lower[x + one] * right + short(128)) >> short(8))
        line[x] = short(top * up + bottom * down + short(128)) >> short(8)


@helper
def _shift_band(
    source: Pixels, box: tuple[int, int, int, int], by: tuple[int, int], parts: Pixels, target: Pixels
) -> None:
    left, top, right, bottom = box
    for line in range(top, bottom if left < right else top):
        upper, lower = source[line + by[1], left + by[0] :], source[line + by[1] + 1, left + by[0] :]
        _blend(upper, lower, parts[0, left:], parts[1, left:], target[line, left:right])


@kernel
def _resample(source: Pixels, width: int, height: int, step: int, motion: Floats, spans: Ints, target: Pixels) -> None:
    """Shift each small square, blending at once all neighbours whose shifts have the same whole number of pixels.

    That is several times quicker than a warp, and as good for a slight zoom or roll.
    """
    side, parts = TILE_PX // step, np.empty((2, width + TILE_PX), np.uint8)
    for band in range(len(spans)):
        top, start, by = band * side, 0, (0, 0)
        for tile in range(spans[band, 0], spans[band, 1] + 1):
            x, y = (tile + 0.5) * TILE_PX - 0.5, (band + 0.5) * TILE_PX - 0.5
            near = 1 / (motion[2, 0] * x + motion[2, 1] * y + motion[2, 2])
            across = int(np.rint(((motion[0, 0] * x + motion[0, 1] * y + motion[0, 2]) * near - x) * _WHOLE / step))
            down = int(np.rint(((motion[1, 0] * x + motion[1, 1] * y + motion[1, 2]) * near - y) * _WHOLE / step))
            for column in range(tile * side, min((tile + 1) * side, width)):
                parts[0, column], parts[1, column] = across % _WHOLE, down % _WHOLE
            whole = across // _WHOLE, down // _WHOLE
            if tile == spans[band, 0]:
                start, by = tile * side, whole
            elif tile == spans[band, 1] or whole != by:
                right, bottom = min(tile * side, width, width - 1 - by[0]), min(top + side, height, height - 1 - by[1])
                _shift_band(source, (max(start, -by[0]), max(top, -by[1]), right, bottom), by, parts, target)
                start, by = tile * side, whole
