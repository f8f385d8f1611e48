"""Where on the table something other than a known ball hides the cloth: people, cues, rests and graphics."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.detection import columns as col
from cuelift.detection.appearance import within_ball
from cuelift.detection.lens import upward
from cuelift.detection.surface import Surface
from cuelift.game.table import BALL_RADIUS_MM, HALF_LENGTH_MM, HALF_WIDTH_MM
from cuelift.jit import kernel

CELL_MM = BALL_RADIUS_MM
_COLUMNS, _ROWS = 2 * round(HALF_WIDTH_MM / CELL_MM), 2 * round(HALF_LENGTH_MM / CELL_MM)
COVER_BYTES = _COLUMNS * _ROWS // 8
_CELLS_MM = CELL_MM * (np.indices((_ROWS, _COLUMNS))[::-1].reshape(2, -1).T - [(_COLUMNS - 1) / 2, (_ROWS - 1) / 2])
_SURELY_NOT_CLOTH = 240
_AN_ARM_CELLS = 80


@dataclass(frozen=True, eq=False)
class Cover:
    """One bit for each cell of the table, set where the centre of a ball would be hidden."""

    bits: Pixels

    @cached_property
    def _cells(self) -> Pixels:
        return np.unpackbits(self.bits).reshape(_ROWS, _COLUMNS)

    @cached_property
    def is_obscured(self) -> bool:
        """Whether more is covered than a cue or a stray graphic covers."""
        return int(np.count_nonzero(self._cells)) > _AN_ARM_CELLS

    def hides(self, x_mm: float, y_mm: float, reach_cells: int = 1) -> bool:
        """Whether a ball here could go unseen. A stray cell or two is noise; an undetected ball fills more."""
        column, row = int(x_mm / CELL_MM + _COLUMNS / 2), int(y_mm / CELL_MM + _ROWS / 2)
        rows, columns = (slice(max(at - reach_cells, 0), max(at + reach_cells + 1, 0)) for at in (row, column))
        return int(np.count_nonzero(self._cells[rows, columns])) > reach_cells**2

    def from_other_end(self) -> "Cover":
        return Cover(np.packbits(self._cells[::-1, ::-1]))


class CoverMeter:
    def __init__(self, surface: Surface) -> None:
        self._surface = surface
        height, width = surface.departure.shape
        px = np.clip(np.rint(surface.camera.ball_px(_CELLS_MM)), 0, [width - 1, height - 1]).astype(np.uint32)
        self._offsets = px[:, 1] * np.uint32(width) + px[:, 0]

    def measure(self, rows: Floats) -> Cover:
        departure = self._surface.departure
        return Cover(_measure(departure.ravel(), departure.shape[1], self._offsets, self._surface.lens, rows))


@kernel
def _measure(departure: Pixels, width: int, offsets: Ints, lens: Floats, rows: Floats) -> Pixels:
    bits = np.zeros(COVER_BYTES, np.uint8)
    for cell in range(len(offsets)):
        if departure[offsets[cell]] >= _SURELY_NOT_CLOTH:
            x, y = float(offsets[cell] % width), float(offsets[cell] // width)
            explained = False
            for ball in range(len(rows)):
                if rows[ball, col.SOLID] and abs(rows[ball, col.X] - x) < 2 * rows[ball, col.RADIUS]:
                    up_x, up_y, _ = upward(lens, x, y)
                    explained = explained or within_ball(rows, ball, x, y, up_x, up_y)
            if not explained:
                bits[cell >> 3] |= 128 >> (cell & 7)
    return bits
