"""Rough cameras from the fewest edges that fix one, for each of a range of focal lengths."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration import model as m
from cuelift.calibration.clues import Clues
from cuelift.calibration.spheres import Spheres
from cuelift.game.colours import COLOURS

_FOCALS = np.geomspace(0.3, 7.0, 44)  # in picture diagonals, from a phone's widest lens to a close-up
_ELEVATIONS = np.radians([4, 6, 9, 13, 18, 25, 34, 45, 58, 73, 90, 107, 122, 135, 146, 155, 162, 167, 171, 174, 176])
_HEIGHTS_MM = (120.0, 12000.0)
_MAX_LEAN = np.radians(30)
_MAX_ANCHORS = 4


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12))


def _dot(a: Floats, b: Floats) -> Floats:
    return np.asarray((a * b).sum(axis=-1, keepdims=True))


class _Sight:
    """The edges in the camera's own axes, by focal length."""

    def __init__(self, clues: Clues, focals: Floats, aspect: float) -> None:
        self.clues, self.table, self.focals = clues, clues.table, focals
        size_px, edges = clues.evidence.size_px, clues.evidence.edges
        self._centre_px = np.subtract(size_px, 1) / 2
        self.focals_px = np.outer(focals * np.hypot(*size_px), [aspect, 1])
        # The plane through the camera and each edge, by its normal, which points away from the cloth.
        self.planes = [_unit(self.normal(edge.line)) for edge in edges]
        self.middles = [self.ray(edge.points_px.mean(axis=0)) for edge in edges]

    def normal(self, line: Floats) -> Floats:
        return np.column_stack([self.focals_px * line[:2], np.full(len(self.focals), line @ [*self._centre_px, 1])])

    def ray(self, px: Floats) -> Floats:
        return np.column_stack([(px - self._centre_px) / self.focals_px, np.ones(len(self.focals))])

    def upward(self, normal: Floats, edge: int) -> Floats:
        return _unit(normal) * -np.sign(_dot(normal, self.middles[edge]))

    def cameras(self, up: Floats, ahead: Floats, edges: list[int], *others: tuple[Floats, Floats]) -> Floats:
        """(focals, PARAMETERS) cameras with these z and y axes and with these edges on rims; NaN where none can be.

        Three planes fix the position. Those that edges do not give are `others`: a normal and a point on the table.
        """
        rotations = np.stack([np.cross(ahead, up), ahead, up], axis=-1)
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
        possible &= (np.abs(values[:, m.LEAN]) < _MAX_LEAN) & (np.abs(values[:, m.TILT] - np.pi / 4) < np.pi / 2)
        values[~possible] = np.nan
        return values


def _from_three_sides(sight: _Sight) -> Iterator[Floats]:
    """Two of any three sides are parallel, and the one between them is an end or a long side."""
    edges = range(len(sight.planes))
    for first, second in combinations(edges, 2):
        along = _unit(np.cross(sight.planes[first], sight.planes[second]))
        for between in (edge for edge in edges if edge not in (first, second)):
            across = _unit(np.cross(along, sight.planes[between]))
            up = sight.upward(np.cross(along, across), between)
            if (_dot(sight.planes[first], across) * _dot(sight.planes[second], across) < 0).any():
                yield from (sight.cameras(up, ahead, [first, second, between]) for ahead in (along, across))


def _from_long_sides(clues: Clues, aspect: float) -> Iterator[Floats]:
    """The two long sides and a middle pocket leave the camera free to swing about the table's length."""
    focals, swings = (grid.ravel() for grid in np.meshgrid(_FOCALS[::5], _ELEVATIONS))
    sight, edges = _Sight(clues, focals, aspect), clues.evidence.edges
    for first, second in combinations(range(min(len(edges), 3)), 2):
        if edges[first].line[:2] @ edges[second].line[:2] > 0:
            continue
        along = _unit(np.cross(sight.planes[first], sight.planes[second]))
        aside = _unit(sight.planes[first] - sight.planes[second])
        up = np.sin(swings)[:, None] * sight.upward(np.cross(along, aside), first) + np.cos(swings)[:, None] * aside
        gaps = sorted([*edges[first].gaps_px, *edges[second].gaps_px], key=lambda ends: -np.hypot(*(ends[1] - ends[0])))
        for gap in gaps[:_MAX_ANCHORS]:
            through_pockets = _unit(np.cross(sight.ray(gap.mean(axis=0)), np.cross(along, up)))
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
        along = _unit(np.cross(sight.planes[edge], up))
        across = np.cross(along, up)
        for ahead in (along, across):
            yield from (sight.cameras(up, ahead, [edge, other], level) for other in edges if other != edge)
            for colour in sorted(spotted.keys() & table.spots_mm.keys()) if len(edges) < 3 else ():
                through_ball = _unit(np.cross(sight.ray(spotted[colour]), across))
                spot_mm = np.array([*table.spots_mm[colour], table.ball_radius_mm])
                yield from (sight.cameras(up, way, [edge], level, (through_ball, spot_mm)) for way in (ahead, -ahead))


def propose(clues: Clues, aspect: float = 1.0) -> list[Floats]:
    """Families of (n, PARAMETERS) cameras; those of a family take each edge for the same side, from either end."""
    families = [*_from_three_sides(_Sight(clues, _FOCALS, aspect)), *_from_long_sides(clues, aspect)]
    if clues.spheres is not None and clues.spheres.radius_plane is not None:
        families += _from_balls(_Sight(clues, _FOCALS[::2], aspect), clues.spheres, clues.spheres.radius_plane)
    for family in families:
        family[:, m.LOG_ASPECT] = np.log(aspect)
    return [kept for family in families if len(kept := family[np.isfinite(family[:, 0])])]
