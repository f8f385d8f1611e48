"""The rim: the edge between the cushions' cloth and the wooden rail, to a fraction of a pixel."""

from dataclasses import dataclass

import cv2
import numpy as np

from cuelift.arrays import Flags, Floats, Pixels
from cuelift.calibration.quadrilateral import corners_of
from cuelift.game.values import Table

LUMA = np.array([0.114, 0.587, 0.299], np.float32)
GREENNESS = np.array([-0.5, 1, -0.5], np.float32)

STATIONS = 64  # on each side
_SHARES = np.linspace(0.04, 0.96, STATIONS)  # along a side, clear of the corner pockets
_PAIRS = np.array([(i, j) for i in range(0, STATIONS, 3) for j in range(STATIONS - 1, i + 12, -5)]).T
_STEPS_PER_DIAGONAL = 900  # a step is about a pixel at 720p
REACH_STEPS = 12
_TOLERANCE_STEPS = 1.3
_OVERHANG_COST = 4  # whatever hides the rim moves it inward, so stations beyond a line count heavily against it
_STILL_GREEN = 0.42  # of the cloth's greenness; a far cushion is thinner than video keeps colour
_YELLOW_RED_SHARE = 0.9  # of green; with more red it is a yellow graphic
_RAIL_LUMA = (0.5, 0.9)  # of the cushion's: from a rail that luma shows plainly to one that it does not
_COLOUR_SLACK_STEPS = 2.1  # a fall in luma further out than this is the far side of a pale rail
_BEND_SPREAD = 0.03  # lenses move the table's corners by less than this share of their distance from its middle
_MIN_SIDE_SHARE = 0.35
_MIN_END_SHARE = 0.18
_MIN_RIM_SHARE = 0.5


def rim_corners_mm(table: Table, cushion_mm: float) -> Floats:
    """Clockwise from above, from baulk-left."""
    half_mm = np.array([table.half_width_mm, table.half_length_mm]) + cushion_mm
    return np.asarray(half_mm * [[-1, 1], [1, 1], [1, -1], [-1, -1]])


def sample(bgr: Pixels, px: Floats) -> Floats:
    """Interpolated colours at (..., n, 2) pixels; black outside the picture."""
    grid = px.reshape(-1, px.shape[-2], 2).astype(np.float32)
    colours = cv2.remap(bgr, grid[..., 0], grid[..., 1], cv2.INTER_LINEAR)
    return np.asarray(colours, np.float32).reshape(*px.shape[:-1], 3)


@dataclass(frozen=True)
class Lens:
    """Radial distortion. Its centre is taken to be the table's, which a crop does not move."""

    centre_px: Floats
    radius_px: float
    bend: float = 0.0

    def unit_shift_px(self, px: Floats) -> Floats:
        away = px - self.centre_px
        return away * ((away[..., :1] ** 2 + away[..., 1:] ** 2) / self.radius_px**2)

    def distort(self, px: Floats) -> Floats:
        return px + self.bend * self.unit_shift_px(px)


@dataclass(frozen=True)
class Rim:
    corners: Floats  # (4, 2), clockwise in the picture, as they would be without the lens's distortion
    lens: Lens


def _steepest_fall(profiles: Floats) -> Floats:
    fall = np.maximum(profiles[..., :-1] - profiles[..., 1:], 0) ** 2 + 1e-6
    return np.asarray(fall @ (np.arange(fall.shape[-1]) + 0.5) / fall.sum(axis=-1))


def edge_offsets(colours: Floats) -> Floats:
    """Where each profile last stops being green, in steps from its middle; NaN if it does not."""
    green = colours @ GREENNESS
    usual = np.sort(green.max(axis=2), axis=1)[:, -green.shape[1] // 8, None, None]
    length = green.shape[2]
    is_cloth = (green > _STILL_GREEN * usual) & (colours[..., 2] < _YELLOW_RED_SHARE * colours[..., 1])
    ends = is_cloth[..., 2:-3] & ~is_cloth[..., 3:-2]
    first = ends.shape[2] - 1 - ends[..., ::-1].argmax(axis=2)  # of six samples about the edge
    window = (first + length * np.arange(first.size).reshape(first.shape))[..., None] + np.arange(6)
    # Video keeps luma at twice the resolution of colour, so luma places the edge wherever the rail is clearly darker.
    luma = (colours @ LUMA).ravel()[window]
    rail = np.minimum(luma[..., 4], luma[..., 5]) / np.maximum(np.maximum(luma[..., 0], luma[..., 1]), 1)
    by_luma, by_colour = _steepest_fall(luma), _steepest_fall(green.ravel()[window])
    trust = np.interp(rail, _RAIL_LUMA, (1, 0)) * (by_luma < by_colour + _COLOUR_SLACK_STEPS)
    fall = by_colour + trust * (by_luma - by_colour)
    return np.where(ends.any(axis=2), first + fall - REACH_STEPS, np.nan)


def _on_outermost_line(offsets: Floats) -> Flags:
    """The stations of one side that are on the line that many lie on and few lie beyond."""
    first, second = _PAIRS
    slope = (offsets[second] - offsets[first]) / (second - first)
    beyond = (
        offsets - offsets[first, None] - slope[:, None] * (np.arange(STATIONS) - first[:, None])
    ) / _TOLERANCE_STEPS
    score = (np.fmax(1 - beyond**2, 0) - _OVERHANG_COST * (beyond > 2)).sum(axis=1)
    return np.asarray(np.abs(beyond[np.where(np.isnan(slope), -np.inf, score).argmax()]) < 1)


class RimSearch:
    """Where the cloth ends across each side of a rough quadrilateral, at (4, STATIONS) places."""

    def __init__(self, bgr: Pixels, corners: Floats) -> None:
        self._corners = corners
        self._lens = Lens(corners.mean(axis=0), float(np.hypot(*(corners - corners.mean(axis=0)).T).max()))
        self._step_px = max(1.0, 2 * self._lens.radius_px / _STEPS_PER_DIAGONAL)
        along = np.roll(corners, -1, axis=0) - corners
        self.outward = along[:, ::-1] * [1, -1] / np.hypot(*along.T)[:, None]
        stations = corners[:, None] + _SHARES[:, None] * along[:, None]
        across = np.arange(-REACH_STEPS, REACH_STEPS + 1)[:, None] * self._step_px * self.outward[:, None]
        offsets = edge_offsets(sample(bgr, stations[:, :, None] + across[:, None]))
        self.seen = np.array([_on_outermost_line(side) for side in offsets])
        self._found = np.isfinite(offsets)
        self._offsets_px = self._step_px * np.where(self._found, offsets, 0)
        self.points = stations + self._offsets_px[..., None] * self.outward[:, None]

    def fit(self) -> Rim | None:
        """Four straight lines seen through one lens, by reweighted least squares; None if too little is on them."""
        # A short stretch aims a side badly, unless there is one near each of its ends.
        thirds = np.minimum(self.seen[:, _SHARES < 1 / 3].mean(axis=1), self.seen[:, _SHARES > 2 / 3].mean(axis=1))
        if ((self.seen.mean(axis=1) < _MIN_SIDE_SHARE) & (thirds < _MIN_END_SHARE)).any():
            return None
        # The unknowns are how far each end of each side moves outward, and the bend.
        bends = (self._lens.unit_shift_px(self.points) * self.outward[:, None]).sum(axis=2)
        design = np.column_stack([np.kron(np.eye(4), np.column_stack([1 - _SHARES, _SHARES])), bends.ravel()])
        prior = np.diag([1e-6] * 8 + [(self._step_px / _BEND_SPREAD) ** 2])
        offsets, weights = self._offsets_px.ravel(), self.seen.ravel().astype(np.float64)
        for _ in range(5):
            weighted = design.T * weights
            solution = np.linalg.solve(weighted @ design + prior, weighted @ offsets)
            misses = (offsets - design @ solution) / (_TOLERANCE_STEPS * self._step_px)
            weights = np.maximum(1 - misses**2, 0) ** 2 * self._found.ravel()
        if np.mean(weights > 0) < _MIN_RIM_SHARE:
            return None
        starts = self._corners + solution[0:8:2, None] * self.outward
        ends = np.roll(self._corners, -1, axis=0) + solution[1:8:2, None] * self.outward
        sides = np.cross(np.column_stack([starts, np.ones(4)]), np.column_stack([ends, np.ones(4)]))
        corners = corners_of(sides)
        return None if corners is None else Rim(corners, Lens(self._lens.centre_px, self._lens.radius_px, solution[8]))
