"""All that a fit needs of a picture, and what each clue is worth.

A clue's support is a log-likelihood ratio, in nats: how much likelier an exact hit is under the right camera than by
chance. A clue that misses by more than its support is taken for something else, such as a ball off its spot.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.evidence import Evidence
from cuelift.calibration.rim import POINTS_PER_EDGE, is_inside, step_px_of
from cuelift.calibration.spheres import Spheres
from cuelift.game.colours import COLOURS
from cuelift.game.values import Table

_EDGE_SUPPORT = (10.0, 22.0)  # from the shortest edge to one of half the picture's diagonal
_LEVEL_SUPPORT = 7.0  # of a level edge, which may be a graphic's
_SPOT_SUPPORT, _MISNAMED_COST = 8.0, 4.5
# The support of a ball of each colour for the baulk end, and against the black end.
_HABITS = np.array([0, -0.5, 0.6, 0.6, 0.4, 0, -0.5, -0.8])


class ClueArrays(NamedTuple):
    """The clues as kernels read them. A stretch is a row of two pixels and the number of its edge."""

    edges_px: Floats  # (n, POINTS_PER_EDGE, 2)
    edge_support: Floats
    gaps: Floats  # stretches without rim
    runs: Floats  # stretches of rim
    ends: Floats  # stretches from each end of an edge that is inside the picture to a step beyond it
    cloth_px: Floats
    around_px: Floats
    balls: Floats  # rows of x, y, radius, chance and habit
    spots_mm: Floats
    spot_support: Floats  # (spots, balls)
    known: Floats  # rows of a ball's pixel and its known place on the table
    size_px: tuple[float, float]
    step_px: float
    half_table_mm: tuple[float, float]
    ball_radius_mm: float


@dataclass(frozen=True, eq=False)
class Clues:
    table: Table
    evidence: Evidence
    spheres: Spheres | None = None
    known: Floats = field(default_factory=lambda: np.zeros((0, 4)))  # as from another view; spots then play no part

    def __reduce__(self) -> tuple[type["Clues"], tuple[object, ...]]:
        return Clues, (self.table, self.evidence, self.spheres, self.known)

    @cached_property
    def kinds(self) -> dict[str, slice]:
        """Where each kind of clue stands among a camera's residuals."""
        it = self.arrays
        counts = {"edges": len(it.edges_px), "pockets": 2, "corners": len(it.ends), "radii": len(it.balls)}
        counts |= {"spots": len(it.spots_mm), "known": len(it.known)}
        stops = np.cumsum([*counts.values()]).tolist()
        return {kind: slice(stop - counts[kind], stop) for kind, stop in zip(counts, stops, strict=True)}

    @cached_property
    def arrays(self) -> ClueArrays:
        evidence, table, spheres, edges = self.evidence, self.table, self.spheres, self.evidence.edges
        step_px, shares = (
            step_px_of(evidence.size_px),
            np.array([it.seen_px for it in edges]) / np.hypot(*evidence.size_px),
        )
        is_level = [edge.is_level(step_px) for edge in edges]
        ends = []
        for edge in edges:
            tips, inner = edge.tips_px, edge.points_px[[1, -2]]
            onward = tips + step_px * (tips - inner) / np.hypot(*(tips - inner).T)[:, None]
            ends.append(np.hstack([tips, onward])[is_inside(tips, evidence.size_px, 8 * step_px)])
        balls, spots, spot_support = np.zeros((0, 5)), {}, np.zeros((0, 0))
        if spheres is not None and len(spheres.px):
            spots = {} if len(self.known) else table.spots_mm
            habits = _HABITS[spheres.colour] * spheres.chance * bool(spots)
            balls = np.column_stack([spheres.px, spheres.radius_px, spheres.chance, habits])
            is_misnamed = np.array([COLOURS.index(colour) for colour in spots]).reshape(-1, 1) != spheres.colour
            spot_support = _SPOT_SUPPORT - _MISNAMED_COST * is_misnamed + np.log(spheres.chance)
        parts = (
            np.reshape([edge.points_px for edge in edges], (-1, POINTS_PER_EDGE, 2)),
            np.where(is_level, _LEVEL_SUPPORT, np.interp(np.sqrt(2 * shares), (0.2, 1), _EDGE_SUPPORT)),
            *map(_numbered, ([it.gaps_px for it in edges], [it.runs_px for it in edges], ends)),
            evidence.cloth_px,
            evidence.around_px,
            balls,
            np.reshape([*spots.values()], (-1, 2)),
            spot_support,
            self.known,
        )
        return ClueArrays._make([
            *(np.array(part, np.float64, order="C") for part in parts),
            (float(evidence.size_px[0]), float(evidence.size_px[1])),
            step_px,
            (table.half_width_mm, table.half_length_mm),
            table.ball_radius_mm,
        ])  # fmt: skip


def _numbered(by_edge: list[Floats]) -> Floats:
    rows = np.concatenate([np.zeros((0, 4)), *(its.reshape(-1, 4) for its in by_edge)])
    return np.column_stack([rows, np.repeat(np.arange(len(by_edge)), [len(its) for its in by_edge])])
