"""What the cameras gave over a stretch of time: tracklets, and where and when a ball would have shown."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.game.values import Table
from cuelift.tracking.detections import Visibility
from cuelift.tracking.spread import Vectors
from cuelift.tracking.tracklets import Tracklet

SLOT_S = 0.1
GAP_S = 0.125  # for which the table must be out of sight
_FINE_GAP_S = 4.0  # of a longer gap, the rest is one slot
# The finder's chance of a ball, against that in the open, by what makes it harder.
_IN_THE_JAWS, _PARTIAL_VIEW = 0.4, 0.35
_JAWS_DIAMETERS = 2.2


@dataclass(slots=True, eq=False)
class Slot:
    """A short time in which the table showed in one way."""

    start_s: float
    end_s: float
    visibility: Visibility


@dataclass(frozen=True, eq=False)
class Footage:
    tracklets: Sequence[Tracklet] = ()
    slots: Sequence[Slot] = ()
    knows_table: bool = False  # the tracklets that have colours are all the balls that there were at first

    def then(self, later: "Footage") -> "Footage":
        return Footage((*self.tracklets, *later.tracklets), (*self.slots, *later.slots), self.knows_table)

    @property
    def start_s(self) -> float:
        return self.slots[0].start_s

    @property
    def end_s(self) -> float:
        return self.slots[-1].end_s

    def visibility_at(self, t: float) -> Visibility:
        return self.slots[max(bisect_right(self.slots, t, key=lambda slot: slot.start_s) - 1, 0)].visibility

    @property
    def shows_all(self) -> bool:
        return any(it.visibility.is_whole for it in self.slots)

    @cached_property
    def gaps_s(self) -> list[tuple[float, float]]:
        return [(one.end_s, other.start_s) for one, other in pairwise(self.slots) if other.start_s - one.end_s > GAP_S]

    def blind_s(self, start_s: float, end_s: float) -> float:
        """For how much of this time no camera showed the table."""
        return sum(max(min(until_s, end_s) - max(from_s, start_s), 0) for from_s, until_s in self.gaps_s)


class Coverage:
    """The footage's slots, with blind ones in its gaps, as arrays."""

    def __init__(self, table: Table, footage: Footage) -> None:
        self._table = table
        blank = np.zeros_like(footage.slots[0].visibility.grid)
        rows = [
            (it.start_s, it.visibility.grid, 1 if it.visibility.is_whole else _PARTIAL_VIEW) for it in footage.slots
        ]
        for start_s, end_s in footage.gaps_s:
            rows += [(t, blank, 0) for t in np.arange(start_s, min(end_s, start_s + _FINE_GAP_S), SLOT_S).tolist()]
        starts_s, grids, shares = zip(*sorted(rows, key=lambda row: row[0]), strict=True)
        self.edges_s: Floats = np.array([*starts_s, footage.end_s])
        self.middles_s: Floats = (self.edges_s[1:] + self.edges_s[:-1]) / 2
        self._grids, self._shares = np.array(grids), np.array(shares) / 255

    def slot_at(self, t: Floats) -> Ints:
        return np.clip(np.searchsorted(self.edges_s, t, side="right") - 1, 0, len(self.middles_s) - 1)

    def chance(self, slots: Ints, places_mm: Vectors) -> Floats:
        """That of finding a ball at each place in its slot, against that of finding one in the open."""
        row, column = self._cells(places_mm)
        return np.asarray(self._grids[slots, row, column] * self._shares[slots] * self._ease[row, column])

    def hidden_at_end(self, for_s: float, places_mm: Vectors) -> tuple[float, Floats]:
        """The share of the table, and of each of these places, that has not shown in the last seconds."""
        hidden = 1 - self._grids[int(self.slot_at(self.edges_s[-1:] - for_s)[0]) :].max(axis=0) / 255
        return float(hidden.mean()), hidden[self._cells(places_mm)]

    def _cells(self, places_mm: Vectors) -> tuple[Ints, Ints]:
        (_, rows, columns), table = self._grids.shape, self._table
        row = np.clip((places_mm.imag / table.length_mm + 0.5) * rows, 0, rows - 1).astype(np.intp)
        return row, np.clip((places_mm.real / table.width_mm + 0.5) * columns, 0, columns - 1).astype(np.intp)

    @cached_property
    def _ease(self) -> Floats:
        (_, rows, columns), table = self._grids.shape, self._table
        y, x = (np.indices((rows, columns)) + 0.5) / np.reshape((rows, columns), (2, 1, 1)) - 0.5
        cells_mm, mouths_mm = x * table.width_mm + 1j * y * table.length_mm, np.array(table.mouths_mm) @ [1, 1j]
        in_jaws = np.abs(cells_mm[..., None] - mouths_mm).min(axis=2) < _JAWS_DIAMETERS * table.ball_diameter_mm
        return np.where(in_jaws, _IN_THE_JAWS, 1.0)
