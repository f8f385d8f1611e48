"""What a camera has in its picture. From the floor, part of the table is outside it, or behind the camera."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.camera import Camera
from cuelift.game.values import Table

_MARGIN = 0.1  # of the picture's size: a ring round a ball just outside it still shows


class Sight:
    def __init__(self, matrix: Floats, table: Table, bgr: Pixels) -> None:
        """`matrix` is a camera of the results, whose last row is positive in front of it."""
        self.camera = Camera(matrix / np.linalg.norm(matrix[2, :3]), table)
        (x, y, depth), (height, width) = self.camera.matrix, bgr.shape[:2]
        self._walls = np.array(
            [
                x + _MARGIN * width * depth,
                (1 + _MARGIN) * width * depth - x,
                y + _MARGIN * height * depth,
                (1 + _MARGIN) * height * depth - y,
            ]
        )

    def _clearances(self, mm: ArrayLike, height_mm: float) -> Floats:
        """(..., 4): all positive for a point in sight, and linear along a line on the table."""
        return np.asarray(np.asarray(mm) @ self._walls[:, :2].T + height_mm * self._walls[:, 2] + self._walls[:, 3])

    def px(self, mm: ArrayLike, height_mm: float) -> Floats | None:
        """Where one point is in the picture, if it is in sight."""
        in_sight = (self._clearances(mm, height_mm) > 0).all()
        return self.camera.project(np.append(mm, height_mm)) if in_sight else None

    def lines(self, mm: Floats, height_mm: float) -> Iterator[Floats]:
        """The pixels of each part of an (n, 2) path that is in sight."""
        clearances = self._clearances(mm, height_mm)
        start, end = clearances[:-1], clearances[1:]
        crossing = start / np.where(start == end, 1, start - end)
        enters = np.where(start < 0, crossing, 0).max(axis=1, keepdims=True)
        leaves = np.where(end < 0, crossing, 1).min(axis=1, keepdims=True)
        steps = np.flatnonzero((enters < leaves)[:, 0] & ~((start < 0) & (end < 0)).any(axis=1))
        firsts, lasts = (mm[:-1] + share * np.diff(mm, axis=0) for share in (enters, leaves))
        for run in np.split(steps, np.flatnonzero(enters[steps, 0] > 0)):
            if len(run):
                yield self.camera.project(np.insert(np.vstack([firsts[run[0]], lasts[run]]), 2, height_mm, axis=1))
