"""Interlacing that the file does not declare. A moving ball is then in two places, on alternate lines."""

from dataclasses import replace

import numpy as np

from cuelift.arrays import Flags, Pixels
from cuelift.jit import helper, kernel
from cuelift.lanes import Lanes, cast, filled, least, load, most, prefetch, total
from cuelift.video.picture import Frame, Picture, frozen
from cuelift.video.tiles import TILE_PX

_TEETH = 5  # lines, each lighter or darker than both its neighbours; no still detail is so fine and so regular
_TOOTH_LEVELS = 12
_LEAST_COLUMNS = 3  # of one tile
_PROBES = 140  # down a picture, so that one or two cross the smallest ball
_FIRST_FRAMES, _PERIOD_FRAMES = 2, 7  # a repeated frame has no combs, and no cycle of repeats is seven long


class Decomber:
    """Takes frames in order. The test reads a whole picture, so it is made only now and then until it finds a comb."""

    def __init__(self) -> None:
        self._frames, self._is_combed = 0, False

    def take(self, frame: Frame) -> Frame:
        is_due = self._is_combed or self._frames < _FIRST_FRAMES or self._frames % _PERIOD_FRAMES == 0
        self._frames += 1
        if not is_due or (picture := decombed(frame.picture)) is frame.picture:
            return frame
        self._is_combed = True
        return replace(frame, picture=picture)


def decombed(picture: Picture) -> Picture:
    """With the top field alone in and around each tile that is combed. The rest keeps its detail."""
    combed = _combed_tiles(picture.y, picture.width, picture.height)
    if not combed.any():
        return picture
    planes = [plane.copy() for plane in (picture.y, picture.u, picture.v)]
    # A ball's other place may be in the next tile, and too faint there to be noticed.
    padded = np.pad(combed, 1)
    around = np.asarray(np.lib.stride_tricks.sliding_window_view(padded, (3, 3)).any(axis=(2, 3)))
    for plane, side_px in zip(planes, (TILE_PX, TILE_PX // 2, TILE_PX // 2), strict=True):
        _hold_between(plane, around, side_px)
    y, u, v = map(frozen, planes)
    return replace(picture, y=y, u=u, v=v)


@helper
def _above(one: Lanes, other: Lanes) -> Lanes:
    return most(one, other) - other


@kernel
def _combed_tiles(luma: Pixels, width: int, height: int) -> Flags:
    tiles = np.zeros(((height + TILE_PX - 1) // TILE_PX, (width + TILE_PX - 1) // TILE_PX), np.bool_)
    step = max(min(width, height) // _PROBES, _TEETH - 1)
    for row in range(len(tiles)):
        for column in range(width // TILE_PX):
            x, counts = column * TILE_PX, filled(np.uint8(0), TILE_PX)
            for line in range(column % 4, TILE_PX, 4):  # a cache line spans four tiles
                prefetch(luma, (row + 1) * TILE_PX + line, x)
            for line in range(row * TILE_PX, min((row + 1) * TILE_PX, height - _TEETH), step):
                a, b, c = (
                    load(luma, line, x, TILE_PX),
                    load(luma, line + 1, x, TILE_PX),
                    load(luma, line + 2, x, TILE_PX),
                )
                d, e = load(luma, line + 3, x, TILE_PX), load(luma, line + 4, x, TILE_PX)
                peaks = _above(least(least(a, c), e), most(b, d))
                troughs = _above(least(b, d), most(most(a, c), e))
                counts = counts + (most(peaks, troughs) > _TOOTH_LEVELS)
            tiles[row, column] = total(cast(counts, np.int32)) >= _LEAST_COLUMNS
    return tiles


@kernel
def _hold_between(plane: Pixels, tiles: Flags, side_px: int) -> None:
    """Each line of the bottom field is held between its neighbours, as for video that is known to be interlaced."""
    for row in range(len(tiles)):
        for column in range(tiles.shape[1]):
            if tiles[row, column]:
                for line in range(row * side_px + 1, min((row + 1) * side_px, len(plane) - 1), 2):
                    for x in range(column * side_px, min((column + 1) * side_px, plane.shape[1])):
                        above, below = plane[line - 1, x], plane[line + 1, x]
                        plane[line, x] = min(max(plane[line, x], min(above, below)), max(above, below))
