"""Rough cameras from the fewest edges that fix one, for each of a range of focal lengths."""

from collections.abc import Iterator
from copy import copy
from itertools import combinations

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration import model as m
from cuelift.calibration.clues import Clues
from cuelift.calibration.lens import Lens
from cuelift.calibration.residuals import GAP_RADII
from cuelift.calibration.spheres import Spheres
from cuelift.game.colours import COLOURS

_FOCALS = np.geomspace(0.26, 7.0, 46)  # in picture diagonals, from a phone's widest lens to a close-up
_ELEVATIONS = np.radians([4, 6, 9, 13, 18, 25, 34, 45, 58, 73, 90, 107, 122, 135, 146, 155, 162, 167, 171, 174, 176])
_HEIGHTS_MM = (120.0, 12000.0)
_MAX_ANCHORS = 4
_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.sqrt(_dot(vectors, vectors) + 1e-24))


def _cross(a: Floats, b: Floats) -> Floats:
    """Several times quicker than NumPy's on a few vectors."""
    return a[:, _NEXT] * b[:, _LAST] - a[:, _LAST] * b[:, _NEXT]


def _dot(a: Floats, b: Floats) -> Floats:
    return np.asarray((a * b).sum(axis=-1, keepdims=True))


class _Sight:
    """The edges in the camera's own axes, by focal length."""

    def __init__(self, clues: Clues, focals: Floats, aspect: float) -> None:
        self.clues, self.table, self.focals = clues, clues.table, focals
        size_px, edges = clues.evidence.size_px, clues.evidence.edges
        self._lens = Lens.of(clues.evidence.bend, size_px)
        self.lines = [edge.line(self._lens) for edge in edges]
        self.focals_px = np.outer(focals * np.hypot(*size_px), [aspect, 1])
        # The plane through the camera and each edge, by its normal, which points away from the cloth.
        self.planes = [_unit(self.normal(line)) for line in self.lines]
        self.middles = [self.ray(edge.points_px[len(edge.points_px) // 2]) for edge in edges]

    def normal(self, line: Floats) -> Floats:
        return np.column_stack(
            [self.focals_px * line[:2], np.full(len(self.focals), line @ [*self._lens.centre_px, 1])]
        )

    def ray(self, px: Floats) -> Floats:
        return np.insert((self._lens.straightened(px) - self._lens.centre_px) / self.focals_px, 2, 1, axis=1)

    def upward(self, normal: Floats, edge: int) -> Floats:
        return _unit(normal) * -np.sign(_dot(normal, self.middles[edge]))

    def cameras(self, up: Floats, ahead: Floats, edges: list[int], *others: tuple[Floats, Floats]) -> Floats:
        """(focals, PARAMETERS) cameras with these z and y axes and with these edges on rims; NaN where none can be.

        Three planes fix the position. Those that edges do not give are `others`: a normal and a point on the table.
        """
        rotations = np.stack([_cross(ahead, up), ahead, up], axis=-1)
        rim_mm = np.array([self.table.half_width_mm, self.table.half_length_mm]) + self.table.cushion_width_mm
        normals = np.stack([self.planes[edge] for edge in edges], axis=1) @ rotations
        outward = np.round(_unit(normals[..., :2]))
        points_mm = np.dstack([outward * rim_mm, np.full(outward.shape[:2], self.table.cushion_height_mm)])
        # Each edge must be on a side of its own.
        possible = (np.abs(outward).sum(axis=2) == 1).all(axis=1) & (np.abs(outward.sum(axis=1)) <= 1).all(axis=1)
        if len(edges) == 2 and others[0][0] is up:
            possible &= (outward[:, 0] * outward[:, 1]).sum(axis=1) == 0
        for edge in edges:
            possible &= _dot(up, self.middles[edge])[:, 0] < 0
        offsets_mm = _dot(normals, points_mm)
        for seen_normal, point_mm in others:
            normal = seen_normal[:, None] @ rotations
            normals = np.concatenate([normals, normal], axis=1)
            offsets_mm = np.concatenate([offsets_mm, _dot(normal, point_mm.reshape(-1, 1, 3))], axis=1)
        possible &= np.abs(np.linalg.det(normals)) > 1e-9
        normals[~possible] = np.eye(3)
        values = m.values_of(rotations, np.linalg.solve(normals, offsets_mm)[..., 0], self.focals, self.table)
        possible &= (_HEIGHTS_MM[0] < values[:, 2]) & (values[:, 2] < _HEIGHTS_MM[1])
        if others:  # with so little to go on, the picture is taken to be upright
            possible &= (np.abs(values[:, m.LEAN]) < np.pi / 6) & (np.abs(values[:, m.TILT] - np.pi / 4) < np.pi / 2)
        values[~possible] = np.nan
        return values


def _from_three_sides(sight: _Sight) -> Iterator[Floats]:
    """Two of any three sides are parallel, and the one between them is an end or a long side."""
    edges, ways = range(len(sight.planes)), [line[:2] for line in sight.lines]
    facing = [(first, second) for first, second in combinations(edges, 2) if ways[first] @ ways[second] < 0.97]
    if not (trios := [(*pair, between) for pair in facing for between in edges if between not in pair]):
        return
    # All trios at once, as rows of one sight whose three edges are theirs.
    rows = copy(sight)
    rows.focals = np.tile(sight.focals, len(trios))
    rows.planes, rows.middles = (
        [np.concatenate([its[k] for k in own]) for own in zip(*trios, strict=True)]
        for its in (sight.planes, sight.middles)
    )
    along = _unit(_cross(rows.planes[0], rows.planes[1]))
    across = _unit(_cross(along, rows.planes[2]))
    up, is_between = (
        rows.upward(_cross(along, across), 2),
        _dot(rows.planes[0], across) * _dot(rows.planes[1], across) < 0,
    )
    for ahead in (along, across):
        yield from np.split(np.where(is_between, rows.cameras(up, ahead, [0, 1, 2]), np.nan), len(trios))


def _from_long_sides(clues: Clues, spheres: Spheres, aspect: float) -> Iterator[Floats]:
    """The two long sides and a middle pocket leave the camera free to swing about the table's length."""
    focals, swings = (grid.ravel() for grid in np.meshgrid(_FOCALS[::5], _ELEVATIONS))
    sight, edges = _Sight(clues, focals, aspect), clues.evidence.edges
    usual_gap_px = GAP_RADII[0] * (np.median(spheres.radius_px) if len(spheres.px) else clues.evidence.size_px[0] / 100)
    for first, second in combinations(range(min(len(edges), 3)), 2):
        if sight.lines[first][:2] @ sight.lines[second][:2] > 0:
            continue
        along = _unit(_cross(sight.planes[first], sight.planes[second]))
        aside = _unit(sight.planes[first] - sight.planes[second])
        up = np.sin(swings)[:, None] * sight.upward(_cross(along, aside), first) + np.cos(swings)[:, None] * aside
        gaps = np.concatenate([edges[first].gaps_px, edges[second].gaps_px])
        oddness = np.abs(np.log(np.hypot(*(gaps[:, 1] - gaps[:, 0]).T) / usual_gap_px))
        for gap in gaps[np.argsort(oddness)[:_MAX_ANCHORS]]:
            through_pockets = _unit(_cross(sight.ray(gap.mean(axis=0)), _cross(along, up)))
            pocket_mm = np.array([0, 0, clues.table.cushion_height_mm])
            yield sight.cameras(up, along, [first, second], (through_pockets, pocket_mm))


def _from_balls(sight: _Sight, spheres: Spheres, radius_plane: Floats) -> Iterator[Floats]:
    """The sizes of balls give the way up and the height, an edge the bearing, and a corner or a spot the place.

    This also holds when the camera faces a cushion squarely, where parallel sides say little.
    """
    table, edges = sight.table, range(min(len(sight.planes), _MAX_ANCHORS))
    down = sight.normal(radius_plane)
    up, height_mm = -_unit(down), table.ball_radius_mm * (1 + sight.focals_px[:, 1] / np.linalg.norm(down, axis=1))
    level = up, np.outer(height_mm, [0, 0, 1])
    spotted = {COLOURS[colour]: px for colour, px in zip(spheres.colour[::-1], spheres.px[::-1], strict=True)}
    for edge in edges:
        along = _unit(_cross(sight.planes[edge], up))
        across = _cross(along, up)
        for ahead in (along, across):
            yield from (sight.cameras(up, ahead, [edge, other], level) for other in edges if other != edge)
            for colour in sorted(spotted.keys() & table.spots_mm.keys()) if len(edges) < 3 else ():
                through_ball = _unit(_cross(sight.ray(spotted[colour]), across))
                spot_mm = np.array([*table.spots_mm[colour], table.ball_radius_mm])
                yield from (sight.cameras(up, way, [edge], level, (through_ball, spot_mm)) for way in (ahead, -ahead))


def propose(clues: Clues, aspect: float = 1.0) -> list[Floats]:
    """Families of (n, PARAMETERS) cameras; those of a family take each edge for the same side, from either end.

    Without balls, only three sides are enough.
    """
    families = [*_from_three_sides(_Sight(clues, _FOCALS, aspect))]
    if clues.spheres is not None:
        families += _from_long_sides(clues, clues.spheres, aspect)
    if clues.spheres is not None and clues.spheres.radius_plane is not None:
        families += _from_balls(_Sight(clues, _FOCALS[::2], aspect), clues.spheres, clues.spheres.radius_plane)
    for family in families:
        family[:, m.LOG_ASPECT], family[:, m.BEND] = np.log(aspect), clues.evidence.bend
    return [kept for family in families if len(kept := family[np.isfinite(family[:, 0])])]
