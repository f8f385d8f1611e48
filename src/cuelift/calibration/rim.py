"""The rim: the edge between the cushions' cloth and the wooden rail, to a fraction of a pixel."""

from dataclasses import dataclass

import cv2
import numpy as np

from cuelift.arrays import Flags, Floats, Ints, Pixels
from cuelift.calibration.cloth import Cloth
from cuelift.calibration.lens import Lens

LUMA = np.array([0.114, 0.587, 0.299], np.float32)
POINTS_PER_EDGE = 6
# Lengths are in steps, which are pixels at 720p, so that an edge is about as sharp at any resolution.
_STEPS_PER_DIAGONAL = 1470
_STATION_STEPS, _REACH_STEPS = 2, 12  # between profiles across the rim, and each way along one
TOLERANCE_STEPS = 1.3
_STILL_CLOTH = 0.42  # of the cloth's strength nearby; a far cushion is thinner than video keeps colour
_TOP_STEPS, _PLAIN_TOP = np.array([3, 4, 5]), 0.75  # inside the rim; and the least share of the strength nearby there
_RAIL_LUMA = (0.5, 0.9)  # of the cushion's: from a rail that luma shows plainly to one that it does not
_LEAST_RUN, _LEAST_EDGE = 5, 24  # stations; a shorter run is a chance crossing of the line


@dataclass(frozen=True, eq=False)
class Edge:
    """A stretch along which the cloth ends, and which is straight but for the lens. The cloth is on its right."""

    points_px: Floats  # (POINTS_PER_EDGE, 2), each for an equal share of what was seen
    runs_px: Floats  # (n, 2, 2): the two ends of each unbroken part; pockets, balls and players lie between them
    seen_px: float  # the length of the runs together

    @property
    def tips_px(self) -> Floats:
        return np.array([self.runs_px[0, 0], self.runs_px[-1, 1]])

    @property
    def gaps_px(self) -> Floats:
        """(n - 1, 2, 2): the two ends of each break."""
        return np.stack([self.runs_px[:-1, 1], self.runs_px[1:, 0]], axis=1)

    def is_level(self, step_px: float) -> bool:
        """Whether it keeps to one row of pixels, as the edge of a graphic or a black band does."""
        return bool(np.ptp(self.points_px[:, 1]) < step_px / 3)

    def line(self, lens: Lens) -> Floats:
        """(a, b, c), with a x + b y + c the distance of a straightened pixel beyond the edge."""
        points = lens.straightened(self.points_px)
        along = points[-1] - points[0]
        outward = along[::-1] * [1, -1] / np.hypot(*along)
        return np.append(outward, -outward @ points.mean(axis=0))


def step_px_of(size_px: tuple[int, int]) -> float:
    return max(float(np.hypot(*size_px)) / _STEPS_PER_DIAGONAL, 0.7)


def is_inside(px: Floats, size_px: tuple[int, int], margin_px: float = 0.0) -> Flags:
    room = np.minimum(px, np.subtract(size_px, 1) - px)
    return np.asarray(np.minimum(room[..., 0], room[..., 1]) >= margin_px)


def sample(bgr: Pixels, px: Floats) -> Pixels:
    """Interpolated colours at (..., n, 2) pixels; black outside the picture."""
    x, y = (px[..., axis].reshape(-1, px.shape[-2]).astype(np.float32) for axis in (0, 1))
    return np.asarray(cv2.remap(bgr, x, y, cv2.INTER_LINEAR), np.uint8).reshape(*px.shape[:-1], 3)


def _steepest_fall(profiles: Floats) -> Floats:
    fall = np.maximum(profiles[..., :-1] - profiles[..., 1:], 0) ** 2 + 1e-6
    return np.asarray(fall @ (np.arange(fall.shape[-1]) + 0.5) / fall.sum(axis=-1))


def _nearby(strength: Floats) -> Floats:
    """The median over the stations about each."""
    return np.asarray(cv2.medianBlur(cv2.convertScaleAbs(strength, alpha=127), 31) / 127)


def _offsets(colours: Pixels, strength: Floats, matches: Flags) -> Floats:
    """Where each of (stations, steps) profiles last stops being cloth, in steps from its middle; else NaN."""
    is_cloth = matches & (strength > _STILL_CLOTH * _nearby((strength * matches).max(axis=1, keepdims=True)))
    ends = is_cloth[:, 2:-3] & ~is_cloth[:, 3:-2]
    first = ends.shape[1] - 1 - ends[:, ::-1].argmax(axis=1)  # of six samples about the edge
    window = np.arange(len(first))[:, None], first[:, None] + np.arange(6)
    # Video keeps luma at twice the resolution of colour, so luma places the edge wherever the rail is clearly darker.
    luma = colours[window] @ LUMA
    rail = np.minimum(luma[:, 4], luma[:, 5]) / np.maximum(np.maximum(luma[:, 0], luma[:, 1]), 1)
    by_luma, by_colour = _steepest_fall(luma), _steepest_fall(strength[window])
    # A fall in luma well outside that in colour is the far side of a pale rail.
    trust = np.interp(rail, _RAIL_LUMA, (1, 0)) * (by_luma < by_colour + 2)
    return np.where(ends.any(axis=1), first + by_colour + trust * (by_luma - by_colour) - _REACH_STEPS, np.nan)


def _runs(flags: Flags) -> Ints:
    """(n, 2): where each run of true starts, and where it stops."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


_PAIRS = np.triu_indices(14, 2)


def _on_curve(offsets: Floats) -> tuple[Flags, Floats]:
    """The stations whose offsets follow the outermost gentle curve that many do, and that curve."""
    places, found, known = (
        np.linspace(-1, 1, len(offsets)),
        np.flatnonzero(np.isfinite(offsets)),
        np.nan_to_num(offsets, nan=-1e3),
    )
    first, second = (found[ends * (len(found) - 1) // 13] for ends in _PAIRS)
    slopes = (offsets[second] - offsets[first]) / (places[second] - places[first])
    some = found[:: max(len(found) // 80, 1)]
    beyond = (
        offsets[some] - offsets[first, None] - slopes[:, None] * (places[some] - places[first, None])
    ) / TOLERANCE_STEPS
    best = (np.maximum(1 - beyond**2, 0) - 0.5 * (beyond > 2)).sum(axis=1).argmax()
    curve, design = offsets[first[best]] + slopes[best] * (places - places[first[best]]), np.vander(places, 3)
    for reach in (3, 2, 1.5, 1.5):
        weighted = design.T * np.maximum(1 - ((known - curve) / (reach * TOLERANCE_STEPS)) ** 2, 0) ** 2
        curve = design @ np.linalg.solve(weighted @ design + np.diag([0.3, 1e-6, 1e-6]), weighted @ known)
    return np.abs(known - curve) < TOLERANCE_STEPS, curve


def trace(bgr: Pixels, cloth: Cloth, lens: Lens, ends_px: Floats) -> Edge | None:
    """The edge near the line between these two straightened pixels, and a little beyond them."""
    size_px = bgr.shape[1], bgr.shape[0]
    step_px, rough = (
        step_px_of(size_px),
        lens.bent(ends_px[0] + np.outer(np.linspace(-0.15, 1.15, 48), ends_px[1] - ends_px[0])),
    )
    along_px = np.append(0, np.hypot(*np.diff(rough, axis=0).T).cumsum())
    places_px = np.arange(0, min(along_px[-1], 4 * max(size_px)), _STATION_STEPS * step_px)
    stations = np.column_stack([np.interp(places_px, along_px, axis) for axis in rough.T])
    if len(stations := stations[is_inside(stations, size_px)]) < _LEAST_EDGE:
        return None
    along = np.gradient(stations, axis=0)
    outward = along[:, ::-1] * [step_px, -step_px] / np.hypot(*along.T)[:, None]
    steps = np.arange(-_REACH_STEPS, _REACH_STEPS + 1.0)
    grid = np.dstack([stations[:, axis, None] + outward[:, axis, None] * steps for axis in (0, 1)])
    strength = cloth.strength(colours := sample(bgr, grid))
    offsets = _offsets(colours, strength, cloth.matches(colours))
    offsets[~is_inside(stations + offsets[:, None] * outward, size_px, 2 * step_px)] = np.nan
    if np.isfinite(offsets).sum() < _LEAST_EDGE:
        return None
    seen, curve = _on_curve(offsets)
    # From low down the far jaw of a middle pocket carries the rim on, but it is darker than the cushion's top.
    inside = np.clip(
        np.rint(np.where(np.abs(offsets - curve) < 4, offsets, curve))[:, None] + _REACH_STEPS - _TOP_STEPS,
        0,
        2 * _REACH_STEPS,
    ).astype(np.intp)
    top = np.take_along_axis(strength, inside, axis=1).mean(axis=1, keepdims=True)
    # A real lens is not quite the model's, so the rim may wander off the curve, as long as it does so slowly.
    wander = np.nan_to_num(offsets - curve, nan=99)
    slow = (
        cv2.medianBlur(np.clip(128 + 16 * wander * (np.abs(wander) < 4), 0, 255).astype(np.uint8)[:, None], 41)[:, 0]
        / 16
        - 8
    )
    unbroken = (seen | (np.abs(wander - slow) < TOLERANCE_STEPS)) & (top > _PLAIN_TOP * _nearby(top))[:, 0]
    unbroken[1:-1] |= unbroken[:-2] & unbroken[2:]
    runs = _runs(unbroken)
    runs = runs[runs[:, 1] - runs[:, 0] >= _LEAST_RUN]
    kept = np.concatenate([np.zeros(0, np.intp), *(start + np.flatnonzero(seen[start:stop]) for start, stop in runs)])
    if len(kept) < _LEAST_EDGE:
        return None
    # Each share's mean offset is set off from its middle station, since the mean of a curve's points lies inside it.
    bounds = np.arange(POINTS_PER_EDGE + 1) * len(kept) // POINTS_PER_EDGE
    middles = kept[(bounds[:-1] + bounds[1:]) // 2]
    means = curve[middles] + np.add.reduceat((offsets - curve)[kept], bounds[:-1]) / np.diff(bounds)
    on_curve = stations + curve[:, None] * outward
    points = stations[middles] + means[:, None] * outward[middles]
    return Edge(points, on_curve[runs - [0, 1]], len(kept) * _STATION_STEPS * step_px)
