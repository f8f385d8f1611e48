"""What one picture shows of the table, found without a camera: straight stretches of rim, and the gaps in them."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from cuelift.arrays import Flags, Floats, Ints, Pixels
from cuelift.calibration.cloth import Cloth
from cuelift.calibration.rim import REACH_STEPS, edge_offsets, sample

POINTS_PER_EDGE = 6
_MAX_EDGES = 6  # four cushions, and room for a score bar and an arm
_BORDER_POINTS = 400
_CHORD_SPANS = (6, 18, 48)  # in border points: short ones fit between occluders, long ones aim well
_OVERHANG_COST = 0.3  # of a border point beyond a line, against one on it
_MIN_BORDER_SUPPORT = 7
_STEPS_PER_DIAGONAL = 1470  # a step is a pixel at 720p
_STATION_STEPS = 2
_TOLERANCE_STEPS = 1.3
_MIN_RUN_STATIONS = 5  # a shorter run is a chance crossing of the line
_MIN_GAP_STATIONS = 2
_MIN_EDGE_STATIONS = 24
_MAX_SAG = 0.02  # of an edge's length; a lens bends a rim by less
_HULL_POINTS = 16
_AROUND_STEPS = 20


@dataclass(frozen=True, eq=False)
class Edge:
    """A straight stretch along which the cloth ends. The cloth is on the right of its points as they run on screen."""

    points_px: Floats  # (POINTS_PER_EDGE, 2), each the mean of an equal share of what was seen
    runs_px: Floats  # (n, 2, 2): the two ends of each unbroken part; pockets, balls and players lie between them
    seen_px: float  # the length of the runs together

    @property
    def line(self) -> Floats:
        """(a, b, c), with a x + b y + c the distance beyond the edge."""
        along = self.points_px[-1] - self.points_px[0]
        outward = along[::-1] * [1, -1] / np.hypot(*along)
        return np.append(outward, -outward @ self.points_px.mean(axis=0))

    @property
    def gaps_px(self) -> Floats:
        """(n - 1, 2, 2): the two ends of each break."""
        return np.stack([self.runs_px[:-1, 1], self.runs_px[1:, 0]], axis=1)


@dataclass(frozen=True, eq=False)
class Evidence:
    size_px: tuple[int, int]
    edges: tuple[Edge, ...]  # the longest first
    cloth_px: Floats  # (n, 2) points round the cloth, all of which the table must hold
    around_px: Floats  # (n, 2) points a little beyond all of it, where the table can only be if something hides it

    @property
    def step_px(self) -> float:
        """The unit in which edges are sharp or blurred, whatever the resolution."""
        return _step_px(self.size_px)


def _step_px(size_px: tuple[int, int]) -> float:
    return max(float(np.hypot(*size_px)) / _STEPS_PER_DIAGONAL, 0.7)


def _rough_edges(contours: list[Floats], size_px: tuple[int, int], tolerance_px: float) -> Iterator[Floats]:
    """The two ends of each straight part of the cloth's border that has little cloth beyond it."""
    stride = max(1, round(sum(map(len, contours)) / _BORDER_POINTS))
    contours = [contour[::stride] for contour in contours]
    points = np.concatenate(contours).astype(np.float32)
    starts = np.concatenate([contour[::2] for contour in contours for _ in _CHORD_SPANS])
    along = starts - np.concatenate([np.roll(c, -span, axis=0)[::2] for c in contours for span in _CHORD_SPANS])
    outward = along[:, ::-1] * [1, -1] / np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    beyond = outward.astype(np.float32) @ points.T - (outward * starts).sum(axis=1, dtype=np.float32)[:, None]
    on_line = ((np.abs(beyond) < tolerance_px) & outward.any(axis=1)[:, None]).astype(np.float32)
    overhang = _OVERHANG_COST * (beyond > 3 * tolerance_px).sum(axis=1)
    free = (np.minimum(points, size_px - points - 1).min(axis=1) > 1.5 * tolerance_px).astype(np.float32)
    for _ in range(_MAX_EDGES + 2):
        score = on_line @ free - overhang
        best = score.argmax()
        if score[best] < _MIN_BORDER_SUPPORT:
            return
        own = points[on_line[best] * free > 0]
        direction, middle = cv2.fitLine(own, cv2.DIST_HUBER, 0, 0.01, 0.01).reshape(2, 2).astype(np.float64)
        direction *= np.sign(direction @ along[best])
        places = (own - middle) @ direction
        yield middle + np.outer([places.min(), places.max()], direction)
        free[np.abs((points - middle) @ (direction[::-1] * [1, -1])) < 2.5 * tolerance_px] = 0


def _runs(flags: Flags) -> Ints:
    """(n, 2): where each run of true starts, and where it stops."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def _on_curve(offsets: Floats) -> tuple[Flags, Floats]:
    """The stations whose offsets follow one gentle curve, and that curve."""
    count = len(offsets)
    places = np.linspace(-1, 1, count)
    found = np.flatnonzero(np.isfinite(offsets))
    anchors = found[np.linspace(0, len(found) - 1, 14).astype(int)]
    first, second = (anchors[ends] for ends in np.triu_indices(len(anchors), 2))
    slopes = (offsets[second] - offsets[first]) / (places[second] - places[first])
    lines = offsets[first, None] + slopes[:, None] * (places - places[first, None])
    beyond = (offsets - lines) / _TOLERANCE_STEPS
    curve = lines[(np.fmax(1 - beyond**2, 0) - 0.5 * (beyond > 2)).sum(axis=1).argmax()]
    design, known = np.vander(places, 3), np.nan_to_num(offsets, nan=1e3)
    for _ in range(4):
        weighted = design.T * np.maximum(1 - ((known - curve) / (1.5 * _TOLERANCE_STEPS)) ** 2, 0) ** 2
        curve = design @ np.linalg.solve(weighted @ design + np.diag([0.3, 1e-6, 1e-6]), weighted @ known)
    return np.abs(known - curve) < _TOLERANCE_STEPS, curve


def _traced(bgr: Pixels, ends_px: Floats) -> Edge | None:
    """The edge near a rough one, to a fraction of a pixel."""
    size_px = bgr.shape[1], bgr.shape[0]
    step_px = _step_px(size_px)
    length_px = float(np.hypot(*(ends_px[1] - ends_px[0])))
    along = (ends_px[1] - ends_px[0]) / length_px
    outward = along[::-1] * [1, -1]
    stations = ends_px[0] + np.outer(np.arange(-0.15 * length_px, 1.15 * length_px, _STATION_STEPS * step_px), along)
    stations = stations[((stations >= 0) & (stations <= np.subtract(size_px, 1))).all(axis=1)]
    if len(stations) < _MIN_EDGE_STATIONS:
        return None
    across = np.outer(np.arange(-REACH_STEPS, REACH_STEPS + 1) * step_px, outward)
    offsets = edge_offsets(sample(bgr, stations[:, None] + across)[None])[0]
    points = stations + np.outer(offsets * step_px, outward)
    offsets[~_inside(points, size_px, 2 * step_px)] = np.nan
    if np.isfinite(offsets).sum() < _MIN_EDGE_STATIONS:
        return None
    seen, curve = _on_curve(offsets)
    unbroken = seen.copy()
    for start, stop in _runs(~seen):
        unbroken[start:stop] = stop - start < _MIN_GAP_STATIONS
    runs = _runs(unbroken)
    runs = runs[runs[:, 1] - runs[:, 0] >= _MIN_RUN_STATIONS]
    kept = np.array([station for start, stop in runs for station in range(start, stop) if seen[station]])
    sag_px = abs(curve[len(curve) // 2] - (curve[0] + curve[-1]) / 2) * step_px
    if len(kept) < _MIN_EDGE_STATIONS or sag_px > _MAX_SAG * length_px:
        return None
    means = np.array([points[share].mean(axis=0) for share in np.array_split(kept, POINTS_PER_EDGE)])
    on_curve = stations + np.outer(curve * step_px, outward)
    return Edge(means, on_curve[runs - [0, 1]], len(kept) * _STATION_STEPS * step_px)


def _repeats(edge: Edge, other: Edge, step_px: float) -> bool:
    return bool(np.median(np.abs(edge.points_px @ other.line[:2] + other.line[2])) < 2 * _TOLERANCE_STEPS * step_px)


def _inside(px: Floats, size_px: tuple[int, int], margin_px: float) -> Flags:
    return np.asarray(np.minimum(px, np.subtract(size_px, 1) - px).min(axis=-1) > margin_px)


def _around(contours: list[Floats], size_px: tuple[int, int]) -> Floats:
    hull = cv2.convexHull(np.concatenate(contours).astype(np.float32))[:, 0].astype(np.float64)
    along = np.roll(hull, -1, axis=0) - hull
    lengths = np.hypot(*along.T)
    places = np.linspace(0, lengths.sum(), 2 * _HULL_POINTS, endpoint=False)
    side = np.searchsorted(lengths.cumsum(), places, side="right")
    way = along[side] / lengths[side, None]
    on_hull = hull[side] + way * (places - (lengths.cumsum() - lengths)[side])[:, None]
    points = on_hull + way[:, ::-1] * [1, -1] * _AROUND_STEPS * _step_px(size_px)
    return np.asarray(points[_inside(points, size_px, 0)])


def find_evidence(bgr: Pixels, cloth: Cloth | None = None) -> Evidence | None:
    """The table's edges in a (height, width, 3) picture; None if it has no large area of cloth."""
    cloth = cloth or Cloth(bgr)
    size_px = bgr.shape[1], bgr.shape[0]
    contours = cloth.whole_border()
    if not contours:
        return None
    traced = [edge for ends in _rough_edges(contours, size_px, cloth.step_px) if (edge := _traced(bgr, ends))]
    edges: list[Edge] = []
    for edge in sorted(traced, key=lambda edge: -edge.seen_px):
        if not any(_repeats(edge, other, _step_px(size_px)) for other in edges):
            edges.append(edge)
    round_cloth = contours[0][np.linspace(0, len(contours[0]), 2 * _HULL_POINTS, endpoint=False).astype(int)]
    return Evidence(size_px, tuple(edges[:_MAX_EDGES]), round_cloth, _around(contours, size_px))
