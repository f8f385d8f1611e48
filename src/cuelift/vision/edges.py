"""Sub-pixel positions of the edge between the cushions' cloth and the wooden rail."""

from dataclasses import dataclass

import cv2
import numpy as np

from cuelift.arrays import Flags, Floats, Pixels
from cuelift.vision.quadrilateral import corners_of, fit_line

STATIONS = 64  # on each side
_SHARES = np.linspace(0.05, 0.95, STATIONS)  # along a side, clear of the corner pockets
_REACH = 11  # samples on each side of the expected edge
_GREENNESS = np.array([-0.5, 1, -0.5], np.float32)
LUMA = np.array([0.114, 0.587, 0.299], np.float32)
_PAIRS = np.array([(i, j) for i in range(0, STATIONS, 3) for j in range(STATIONS - 1, i + 12, -3)]).T


@dataclass(frozen=True)
class Rim:
    """The outer edge of the cushion tops."""

    corners: Floats  # (4, 2), clockwise in the picture
    seen: Flags  # (4, STATIONS): where each side was found on its line


def sample(bgr: Pixels, px: Floats) -> Floats:
    """Interpolated colours at (..., n, 2) pixels; black outside the picture."""
    grid = px.reshape(-1, px.shape[-2], 2).astype(np.float32)
    return np.asarray(cv2.remap(bgr, grid, None, cv2.INTER_LINEAR), np.float32).reshape(*px.shape[:-1], 3)


def _fall_offsets(colours: Floats) -> Floats:
    """For each profile, in samples from its middle: where green last falls to half its height; NaN if it never does."""
    green = colours @ _GREENNESS
    level = np.maximum(np.percentile(green.max(axis=2), 75, axis=1), 1)[:, None, None]
    index = np.arange(green.shape[2])
    last = np.where(green > 0.5 * level, index, 0).max(axis=2)
    found = (last >= 2) & (last < len(index) - 3)
    window = np.clip(last, 2, len(index) - 4)[..., None] + np.arange(-2, 4)
    fall = np.maximum(-np.diff(np.take_along_axis(green, window, axis=2)), 0) ** 2
    coarse = (fall * (window[..., 1:] - 0.5)).sum(axis=2) / np.maximum(fall.sum(axis=2), 1e-6)
    # Video keeps luma at twice the resolution of colour, so luma places the edge wherever the rail is clearly darker.
    luma = np.take_along_axis(colours @ LUMA, window, axis=2)
    fall = np.maximum(-np.diff(luma), 0) ** 2
    fine = (fall * (window[..., 1:] - 0.5)).sum(axis=2) / np.maximum(fall.sum(axis=2), 1e-6)
    darker = luma[..., 4:].min(axis=2) < 0.7 * luma[..., :3].max(axis=2)
    return np.where(found, np.where(darker, fine, coarse) - _REACH, np.nan)


def _on_outermost_line(offsets: Floats, tolerance: float) -> Flags:
    """The stations on the line that many offsets lie on and few lie beyond."""
    first, second = _PAIRS
    slope = (offsets[second] - offsets[first]) / (second - first)
    beyond = offsets - offsets[first, None] - slope[:, None] * (np.arange(STATIONS) - first[:, None])
    score = np.fmax(1 - (beyond / tolerance) ** 2, 0).sum(axis=1) - 2 * (beyond > 2 * tolerance).sum(axis=1)
    return np.asarray(np.abs(beyond[score.argmax()]) < tolerance)


def find_rim(bgr: Pixels, corners: Floats, step_px: float) -> Rim | None:
    """Move rough corners onto the rim, looking at samples `step_px` apart across each side."""
    along = np.roll(corners, -1, axis=0) - corners
    outward = along[:, ::-1] * [1, -1] / np.hypot(*along.T)[:, None]
    stations = corners[:, None] + _SHARES[:, None] * along[:, None]
    across = np.arange(-_REACH, _REACH + 1)[:, None] * step_px * outward[:, None]
    offsets = _fall_offsets(sample(bgr, stations[:, :, None] + across[:, None]))
    seen = np.array([_on_outermost_line(side, 1.0) for side in offsets])
    if seen.sum(axis=1).min() < 4:
        return None
    points = stations + step_px * offsets[..., None] * outward[:, None]
    sides = np.array([fit_line(points[i, seen[i]], outward[i]) for i in range(4)])
    return Rim(corners_of(sides), seen)
