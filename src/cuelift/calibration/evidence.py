"""What one picture shows of the table, found without a camera: stretches of rim, and the gaps in them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.border import Lines, border_of, hull_about, thumbnail_of
from cuelift.calibration.cloth import Cloth, cloths_in
from cuelift.calibration.lens import Lens
from cuelift.calibration.rim import TOLERANCE_STEPS, Edge, is_inside, step_px_of, trace

_MOST_EDGES = 6
_HULL_POINTS, _AROUND_STEPS = 32, 20


@dataclass(frozen=True, eq=False)
class Evidence:
    size_px: tuple[int, int]
    cloth: Cloth
    bend: float  # a rough one, as `Lens.of` takes it
    edges: tuple[Edge, ...]  # the longest first
    hull_px: Floats  # (n, 2) corners of the cloth's convex hull
    cloth_px: Floats  # (n, 2) points round the cloth, all of which the table must hold
    around_px: Floats  # (n, 2) points a little beyond all of it, where the table can only be if something hides it


def find_evidence(bgr: Pixels) -> Iterator[Evidence]:
    """For each large area of a (height, width, 3) picture that may be a table's cloth, the likeliest first."""
    size_px, thumbnail = (bgr.shape[1], bgr.shape[0]), thumbnail_of(bgr)
    for cloth in cloths_in(np.ascontiguousarray(thumbnail[::4, ::4])):
        pieces = border_of(cloth, thumbnail, size_px)
        # A player can cut the cloth in two, but another piece may as well be a graphic, or a second table.
        enclosed = [[it] for it in pieces if len(pieces) > 1 and is_inside(it, size_px, size_px[0] / 200).mean() > 0.9]
        for border in filter(None, [pieces, *enclosed]):
            lines = Lines(border, size_px)
            edges = distinct((trace(bgr, cloth, lines.lens, ends_px) for ends_px in lines), lines.lens, size_px)
            hull = hull_about(border)
            round_cloth = border[0][np.linspace(0, len(border[0]), _HULL_POINTS, endpoint=False).astype(int)]
            yield Evidence(size_px, cloth, lines.bend, edges, hull, round_cloth, _around(hull, size_px))


def distinct(traced: Iterable[Edge | None], lens: Lens, size_px: tuple[int, int]) -> tuple[Edge, ...]:
    """The longest edges, less any that repeats a longer one or is no rim."""
    edges: list[Edge] = []
    lines, near_px = np.zeros((0, 3)), 2 * TOLERANCE_STEPS * step_px_of(size_px)
    for edge in sorted(filter(None, traced), key=lambda edge: -edge.seen_px):
        apart_px = np.abs(lens.straightened(edge.points_px) @ lines[:, :2].T + lines[:, 2])
        if not ((apart_px < near_px).mean(axis=0) > 0.5).any():
            edges, lines = [*edges, edge], np.vstack([lines, edge.line(lens)])
    return tuple(edge for edge in edges if not _cuts_across(edge, edges, step_px_of(size_px)))[:_MOST_EDGES]


def _cuts_across(edge: Edge, edges: list[Edge], step_px: float) -> bool:
    """Whether it is a band across the table: it is level, and meets the sides with no room for pockets."""
    if not edge.is_level(step_px):
        return False
    tips = np.concatenate([other.tips_px for other in edges])
    meets = np.linalg.norm(edge.tips_px[:, None] - tips, axis=2) < 4 * TOLERANCE_STEPS * step_px
    return bool(meets.sum(axis=1).max() > 1)


def _around(hull: Floats, size_px: tuple[int, int]) -> Floats:
    along = np.roll(hull, -1, axis=0) - hull
    lengths = np.hypot(*along.T)
    places = np.linspace(0, lengths.sum(), _HULL_POINTS, endpoint=False)
    side = np.searchsorted(lengths.cumsum(), places, side="right")
    way = along[side] / lengths[side, None]
    on_hull = hull[side] + way * (places - (lengths.cumsum() - lengths)[side])[:, None]
    points = on_hull + way[:, ::-1] * [1, -1] * _AROUND_STEPS * step_px_of(size_px)
    return np.asarray(points[is_inside(points, size_px)])
