"""Where on the table something other than a known ball hides the cloth: people, cues, rests and graphics."""

from dataclasses import dataclass
from functools import cache, cached_property

import cv2
import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.calibration.camera import Camera
from cuelift.detection import columns as col
from cuelift.detection.appearance import within_ball
from cuelift.detection.projection import Projection, upward
from cuelift.detection.surface import Surface
from cuelift.detection.zones import CLOTH
from cuelift.game.values import Table
from cuelift.jit import kernel

_SURELY_NOT_CLOTH = 240
_AN_ARM_CELLS = 80
_SQUARES_ACROSS = 320  # of a picture: a few to the smallest ball
_BALL_AND_SHADOW_RADII = 1.4


@cache
def _grid(table: Table) -> tuple[int, int]:
    """Rows and columns of cells, each a ball's radius square."""
    return 2 * round(table.half_length_mm / table.ball_radius_mm), 2 * round(table.half_width_mm / table.ball_radius_mm)


@cache
def cells_mm(table: Table) -> Floats:
    """The centres of the cells, in the order of a cover's bits."""
    rows, columns = _grid(table)
    steps = np.indices((rows, columns))[::-1].reshape(2, -1).T - [(columns - 1) / 2, (rows - 1) / 2]
    return np.asarray(table.ball_radius_mm * steps)


@dataclass(frozen=True, eq=False)
class Cover:
    """One bit for each cell of the table, set where the centre of a ball would be hidden."""

    bits: Pixels
    table: Table

    @cached_property
    def _cells(self) -> Pixels:
        return np.unpackbits(self.bits, count=len(cells_mm(self.table))).reshape(_grid(self.table))

    @cached_property
    def is_obscured(self) -> bool:
        """Whether more is covered than a cue or a stray graphic covers."""
        return int(np.count_nonzero(self._cells)) > _AN_ARM_CELLS

    def hides(self, x_mm: float, y_mm: float, reach_cells: int = 1) -> bool:
        """Whether a ball here could go unseen. A stray cell or two is noise; an undetected ball fills more."""
        cell_mm, (length, width) = self.table.ball_radius_mm, self._cells.shape
        column, row = int(x_mm / cell_mm + width / 2), int(y_mm / cell_mm + length / 2)
        rows, columns = (slice(max(at - reach_cells, 0), max(at + reach_cells + 1, 0)) for at in (row, column))
        return int(np.count_nonzero(self._cells[rows, columns])) > reach_cells**2

    def from_other_end(self) -> "Cover":
        return Cover(np.packbits(self._cells[::-1, ::-1]), self.table)


@dataclass(frozen=True, eq=False)
class OpenCloth:
    """Where a picture shows cloth or a known ball: the cover of a view whose camera is not known yet."""

    bits: Pixels  # a packed row for each row of squares
    square_px: float

    @staticmethod
    def of(surface: Surface, candidates: Floats, display_scale: float) -> "OpenCloth":
        step = max(round(max(surface.zones.shape) / _SQUARES_ACROSS), 1)
        squares = np.s_[step // 2 :: step, step // 2 :: step]
        shown = ((surface.departure[squares] < _SURELY_NOT_CLOTH) & (surface.zones[squares] == CLOTH)).view(np.uint8)
        for x, y, radius in (candidates[candidates[:, col.SOLID] > 0, : col.RADIUS + 1] / step).tolist():
            cv2.circle(shown, (int(x), int(y)), round(_BALL_AND_SHADOW_RADII * radius), (1,), cv2.FILLED)
        return OpenCloth(np.packbits(shown, axis=1), step * display_scale)

    def cover(self, camera: Camera) -> Cover:
        """What is outside the picture is not called covered."""
        mm, shown = cells_mm(camera.table), np.unpackbits(self.bits, axis=1)
        # A lens moves a cell by less than a square, so the matrix will do.
        return Cover(
            _unshown(shown, mm, camera.ball_plane / np.array([[self.square_px], [self.square_px], [1]])), camera.table
        )


@kernel
def _unshown(shown: Pixels, mm: Floats, plane: Floats) -> Pixels:
    bits = np.zeros((len(mm) + 7) // 8, np.uint8)
    for cell in range(len(mm)):
        x, y = mm[cell, 0], mm[cell, 1]
        depth = plane[2, 0] * x + plane[2, 1] * y + plane[2, 2]
        column = (plane[0, 0] * x + plane[0, 1] * y + plane[0, 2]) / depth
        row = (plane[1, 0] * x + plane[1, 1] * y + plane[1, 2]) / depth
        if depth > 0 and 0 <= column < shown.shape[1] and 0 <= row < len(shown) and not shown[int(row), int(column)]:
            bits[cell >> 3] |= 128 >> (cell & 7)
    return bits


class CoverMeter:
    def __init__(self, surface: Surface) -> None:
        self._surface = surface
        height, width = surface.departure.shape
        cells_px = surface.camera.ball_px(cells_mm(surface.camera.table))
        px = np.clip(np.rint(cells_px), 0, [width - 1, height - 1]).astype(np.uint32)
        self._offsets = px[:, 1] * np.uint32(width) + px[:, 0]

    def measure(self, candidates: Floats) -> Cover:
        departure = self._surface.departure
        bits = _measure(departure.ravel(), departure.shape[1], self._offsets, self._surface.projection, candidates)
        return Cover(bits, self._surface.camera.table)


@kernel
def _measure(departure: Pixels, width: int, offsets: Ints, projection: Projection, candidates: Floats) -> Pixels:
    bits = np.zeros((len(offsets) + 7) // 8, np.uint8)
    for cell in range(len(offsets)):
        if departure[offsets[cell]] >= _SURELY_NOT_CLOTH:
            x, y = float(offsets[cell] % width), float(offsets[cell] // width)
            explained = False
            for ball in range(len(candidates)):
                if candidates[ball, col.SOLID] and abs(candidates[ball, col.X] - x) < 2 * candidates[ball, col.RADIUS]:
                    up_x, up_y, _ = upward(projection, x, y)
                    explained = explained or within_ball(candidates, ball, x, y, up_x, up_y)
            if not explained:
                bits[cell >> 3] |= 128 >> (cell & 7)
    return bits
