"""Where on the table something other than a known ball hides the cloth: people, cues, rests and graphics."""

from dataclasses import dataclass
from functools import cache, cached_property

import cv2
import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.calibration.camera import Camera
from cuelift.calibration.spheres import SURE
from cuelift.detection import columns as col
from cuelift.detection.appearance import BALL_AND_SHADOW, is_on_a_ball
from cuelift.detection.surface import SURELY_NOT_CLOTH, Surface
from cuelift.detection.zones import CLOTH
from cuelift.game.values import Table
from cuelift.jit import kernel

_AN_ARM_CELLS = 80
_SQUARES_ACROSS = 320  # of a picture: a few to the smallest ball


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
        shown = ((surface.departure[squares] < SURELY_NOT_CLOTH) & (surface.zones[squares] == CLOTH)).view(np.uint8)
        for x, y, radius in (candidates[candidates[:, col.CHANCE] >= SURE, : col.RADIUS + 1] / step).tolist():
            cv2.circle(shown, (int(x), int(y)), round(BALL_AND_SHADOW * radius), (1,), cv2.FILLED)
        return OpenCloth(np.packbits(shown, axis=1), step * display_scale)

    def cover(self, camera: Camera) -> Cover:
        """What is outside the picture is not called covered."""
        mm, shown = cells_mm(camera.table), np.unpackbits(self.bits, axis=1)
        with np.errstate(divide="ignore", invalid="ignore"):
            column, row = np.where(camera.radius_px(mm) > 0, camera.ball_px(mm).T / self.square_px, -1)
        inside = (column >= 0) & (column < shown.shape[1]) & (row >= 0) & (row < len(shown))
        inside[inside] = shown[row[inside].astype(np.intp), column[inside].astype(np.intp)] == 0
        return Cover(np.packbits(inside), camera.table)


class CoverMeter:
    def __init__(self, surface: Surface, camera: Camera) -> None:
        self._surface, self._table = surface, camera.table
        height, width = surface.departure.shape
        cells_px = camera.ball_px(cells_mm(camera.table))
        px = np.clip(np.rint(cells_px), 0, [width - 1, height - 1]).astype(np.uint32)
        self._offsets = px[:, 1] * np.uint32(width) + px[:, 0]

    def measure(self, candidates: Floats) -> Cover:
        departure = self._surface.departure
        bits = _measure(departure.ravel(), departure.shape[1], self._offsets, candidates)
        return Cover(bits, self._table)


@kernel
def _measure(departure: Pixels, width: int, offsets: Ints, candidates: Floats) -> Pixels:
    bits = np.zeros((len(offsets) + 7) // 8, np.uint8)
    for cell in range(len(offsets)):
        at = offsets[cell]
        if departure[at] >= SURELY_NOT_CLOTH and not is_on_a_ball(candidates, at % width, at // width, BALL_AND_SHADOW):
            bits[cell >> 3] |= 128 >> (cell & 7)
    return bits
