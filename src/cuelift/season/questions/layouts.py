"""The layouts that are nearest to a given one.

The distance is the mean of how far each ball must move to turn one layout into the other. Reds are alike, so they are
paired by the solver, in batches. The other colours and the number of reds give a lower bound, and layouts are solved in
order of that bound until none of the rest can be among the nearest.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cuelift.arrays import Flags, Floats, Ints
from cuelift.assignment.slots import solve
from cuelift.game.colours import COLOURS
from cuelift.season import columns

BALL_COLUMNS = ("shot", "moment", "colour", "x_mm", "y_mm")

_FURTHEST_MM = 600.0  # a ball that lies further from its counterpart is simply elsewhere; so is one that has none
_CUE_BALL_WEIGHT = 4.0  # where the player stands decides what is on, so the cue ball counts most, and at any distance
_MOST_REDS = 15
_BATCH = 2048  # its costs stay in the processor's cache
_WHITE, _RED = COLOURS.index("white"), COLOURS.index("red")
# In a mirror the yellow's spot is the green's.
_MIRRORED = [COLOURS.index({"yellow": "green", "green": "yellow"}.get(colour, colour)) for colour in COLOURS]

Places = NDArray[np.complex64]  # x + iy in millimetres; NaN where there is no ball


class Neighbour(NamedTuple):
    row: int
    distance_mm: float
    mirrored: bool


@dataclass(frozen=True, eq=False)
class Layouts:
    """The balls before each of some shots."""

    colours: Places  # (shots, 8), by colour; the reds' column is empty
    reds: Places  # (shots, 15), from the first column on
    red_counts: Ints

    @staticmethod
    def of(balls: pa.Table, shots: int) -> "Layouts":
        before = columns.codes(balls, "moment", ["before"]) == 0
        shot, colour = columns.integers(balls, "shot")[before], columns.codes(balls, "colour", COLOURS)[before]
        place = (columns.numbers(balls, "x_mm") + 1j * columns.numbers(balls, "y_mm"))[before]
        colours, reds = (np.full((shots, width), np.nan, np.complex64) for width in (len(COLOURS), _MOST_REDS))
        is_red = colour == _RED
        colours[shot[~is_red], colour[~is_red]] = place[~is_red]
        shot, place = shot[is_red], place[is_red]
        rank = np.arange(len(shot)) - np.searchsorted(shot, shot)
        kept = rank < _MOST_REDS
        reds[shot[kept], rank[kept]] = place[kept]
        return Layouts(colours, reds, np.bincount(shot[kept], minlength=shots))

    @staticmethod
    def joined(parts: Sequence["Layouts"]) -> "Layouts":
        return Layouts(*map(np.concatenate, zip(*((it.colours, it.reds, it.red_counts) for it in parts), strict=True)))

    def nearest(self, row: int, count: int, among: Flags) -> list[Neighbour]:
        """Nearest first, each shot once: as it lay or in a mirror, whichever is nearer."""
        own_reds = self.reds[row, : self.red_counts[row]]
        sides = [(self.colours[row], own_reds), (-self.colours[row, _MIRRORED].conj(), -own_reds.conj())]
        totals = np.stack([self._colour_costs(colours) for colours, _ in sides])
        bounds = np.where(among, totals + _FURTHEST_MM * np.abs(self.red_counts - len(own_reds)), np.inf)
        order = np.argsort(bounds, axis=None)[: 2 * among.sum()]
        best = np.full(totals.shape, np.inf)
        limit = np.inf
        for first in range(0, len(order), _BATCH):
            batch = order[first : first + _BATCH]
            batch_sides, rows = np.divmod(batch[bounds.flat[batch] <= limit], len(among))
            if not len(rows):
                break
            for side, (_, reds) in enumerate(sides):
                some = rows[batch_sides == side]
                best[side, some] = totals[side, some] + self._red_costs(reds, some)
            if count <= len(among):
                limit = np.partition(best.min(axis=0), count - 1)[count - 1]
        distances = best.min(axis=0)
        found = np.flatnonzero(np.isfinite(distances) & (distances <= limit))
        balls = np.isfinite(self.colours[row]).sum() + len(own_reds) + _CUE_BALL_WEIGHT - 1
        return [
            Neighbour(other, round(float(distances[other] / balls), 1), bool(best[1, other] < best[0, other]))
            for other in found[np.argsort(distances[found], kind="stable")][:count].tolist()
        ]

    def _colour_costs(self, own: Places) -> Floats:
        apart_mm = np.abs(self.colours - own)
        costs = np.where(np.isnan(self.colours) & np.isnan(own), 0, np.fmin(apart_mm, _FURTHEST_MM))
        costs[:, _WHITE] = _CUE_BALL_WEIGHT * np.where(np.isnan(apart_mm), _FURTHEST_MM, apart_mm)[:, _WHITE]
        return np.asarray(costs.sum(axis=1, dtype=float))

    def _red_costs(self, own: Places, rows: Ints) -> Floats:
        counts = self.red_counts[rows]
        if not (len(own) and counts.any()):
            return np.asarray(_FURTHEST_MM * (counts + len(own)))
        costs = np.fmin(np.abs(self.reds[rows, : counts.max(), None] - own), _FURTHEST_MM)
        return np.asarray(solve(costs, reject_cost=_FURTHEST_MM, miss_cost=_FURTHEST_MM, counts=counts).total)
