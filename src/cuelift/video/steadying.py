"""Undoing a small movement of the camera, so that what lies still on the table lies still in the picture."""

from dataclasses import replace

import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.jit import helper, kernel
from cuelift.lanes import Lanes, cast, load, prefetch, store
from cuelift.video.picture import Picture, frozen
from cuelift.video.tiles import TILE_PX

_WHOLE = 256  # the weight of a whole pixel


class SteadyPicture:
    """Later pictures, resampled to lie as the first did. What has left them stays as last seen."""

    def __init__(self, first: Picture) -> None:
        self._planes = first.y.copy(), first.u.copy(), first.v.copy()
        y, u, v = (frozen(plane.view()) for plane in self._planes)
        self._picture = replace(first, y=y, u=u, v=v)

    def of(self, picture: Picture, motion: Floats, tiles: Pixels) -> Picture:
        """Good within these tiles until the next call. `motion` is the homography from the first picture to this."""
        for source, target, step in zip((picture.y, picture.u, picture.v), self._planes, (1, 2, 2), strict=True):
            _resample(source, picture.width // step, picture.height // step, step, motion, tiles, target)
        return self._picture


@helper
def _between(one: Lanes, other: Lanes, share: int) -> Lanes:
    return (one * (_WHOLE - share) + other * share + _WHOLE // 2) >> 8


@helper
def _shifted(source: Pixels, line: int, x: int, share: int) -> Lanes:
    here, next_over = load(source, line, x, TILE_PX), load(source, line, x + 1, TILE_PX)
    return _between(cast(here, np.uint16), cast(next_over, np.uint16), share)


@kernel
def _resample(
    source: Pixels, width: int, height: int, step: int, motion: Floats, tiles: Pixels, target: Pixels
) -> None:
    """Shift each tile as a whole, which is many times quicker than a warp, and as good for a slight zoom or roll.

    In the colour planes, whose pixels are `step` apart, neighbouring tiles share a shift.
    """
    side = TILE_PX // step
    for row in range(len(tiles)):
        for column in range(0, tiles.shape[1], step):
            if not (tiles[row, column] or tiles[row, min(column + step, tiles.shape[1]) - 1]):
                continue
            x, y = (column + step / 2) * TILE_PX - 0.5, (row + 0.5) * TILE_PX - 0.5
            near = 1 / (motion[2, 0] * x + motion[2, 1] * y + motion[2, 2])
            across = int(np.rint(((motion[0, 0] * x + motion[0, 1] * y + motion[0, 2]) * near - x) * _WHOLE / step))
            down = int(np.rint(((motion[1, 0] * x + motion[1, 1] * y + motion[1, 2]) * near - y) * _WHOLE / step))
            by_x, by_y = across // _WHOLE, down // _WHOLE
            # A tile that is partly out of the picture is moved in.
            left = min(max(column * side, -by_x), width - 1 - by_x - TILE_PX)
            top, bottom = max(row * side, -by_y), min((row + 1) * side, height, height - 1 - by_y)
            if min(left, left + by_x) < 0 or abs(left - column * side) >= TILE_PX or top >= bottom:
                continue
            upper = _shifted(source, top + by_y, left + by_x, across % _WHOLE)
            for line in range(top, bottom):
                lower = _shifted(source, line + by_y + 1, left + by_x, across % _WHOLE)
                prefetch(source, line + by_y + side, left + by_x)
                prefetch(target, line + side, left)
                store(target, line, left, cast(_between(upper, lower, down % _WHOLE), np.uint8))
                upper = lower
