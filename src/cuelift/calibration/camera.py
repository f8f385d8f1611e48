"""A general projective camera over the table."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cuelift.arrays import Floats
from cuelift.game.snooker import SNOOKER
from cuelift.game.values import Table

_CENTRE_SD_RADII, _LEAST_CENTRE_SD_PX = 0.06, 0.4  # of a ball's centre in the picture


def _transform(matrix: Floats, points: ArrayLike) -> Floats:
    mapped = np.asarray(points, np.float64) @ matrix[:, :-1].T + matrix[:, -1]
    return mapped[..., :2] / mapped[..., 2:]


@dataclass(frozen=True, eq=False)
class Camera:
    """A 3 x 4 matrix from table millimetres to pixels, scaled so that its last row gives depth in millimetres."""

    matrix: Floats
    table: Table = SNOOKER.table

    @staticmethod
    def of(matrix: ArrayLike, table: Table = SNOOKER.table) -> "Camera":
        """Take a matrix of any scale and sign."""
        given = np.array(matrix, np.float64)
        if given.shape != (3, 4) or not np.isfinite(given).all():
            raise ValueError(f"camera must be a finite 3 x 4 matrix; its shape is {given.shape}")
        if np.linalg.matrix_rank(given[:, :3]) < 3 or given[2, 3] == 0:
            raise ValueError("camera is singular: it maps no table to a picture")
        return Camera(given / (np.linalg.norm(given[2, :3]) * np.sign(given[2, 3])), table)

    @cached_property
    def ball_plane(self) -> Floats:
        """The homography from the table position of a ball to its centre in the picture."""
        return self.plane(self.table.ball_radius_mm)

    @cached_property
    def from_ball_plane(self) -> Floats:
        return np.linalg.inv(self.ball_plane)

    @cached_property
    def focal_px(self) -> float:
        return float(np.linalg.norm(np.cross(self.matrix[0, :3], self.matrix[2, :3])))

    @cached_property
    def position_mm(self) -> Floats:
        return -np.linalg.solve(self.matrix[:, :3], self.matrix[:, 3])

    def plane(self, height_mm: float) -> Floats:
        """The homography from (x, y) at this height above the cloth to pixels."""
        x, y, z, origin = self.matrix.T
        return np.column_stack([x, y, z * height_mm + origin])

    def project(self, points_mm: ArrayLike) -> Floats:
        """Pixels of (..., 3) points."""
        return _transform(self.matrix, points_mm)

    def ball_px(self, mm: ArrayLike) -> Floats:
        """Centres in the picture of balls that lie at (..., 2) table positions."""
        return _transform(self.ball_plane, mm)

    def ball_mm(self, px: ArrayLike) -> Floats:
        """Table positions of balls whose centres are seen at (..., 2) pixels."""
        return _transform(self.from_ball_plane, px)

    def radius_px(self, mm: ArrayLike) -> Floats:
        """Radii in the picture of balls at (..., 2) table positions."""
        depth_mm = np.asarray(mm, np.float64) @ self.ball_plane[2, :2] + self.ball_plane[2, 2]
        return np.asarray(self.focal_px * self.table.ball_radius_mm / depth_mm)

    def mm_per_px(self, mm: ArrayLike) -> Floats:
        """(..., 2, 2): how the table position of a ball at (..., 2) changes with its centre in the picture."""
        at = np.asarray(mm, np.float64)
        depth_mm = at @ self.ball_plane[2, :2] + self.ball_plane[2, 2]
        back = self.from_ball_plane
        return np.asarray((back[:2, :2] - at[..., :, None] * back[2, :2]) * depth_mm[..., None, None])

    def sd_mm(self, mm: ArrayLike) -> Floats:
        """(..., 2) standard deviations of x and y for balls measured at (..., 2), with the camera's own error."""
        centre_px = np.maximum(_CENTRE_SD_RADII * self.radius_px(mm), _LEAST_CENTRE_SD_PX)
        return np.asarray(np.linalg.norm(self.mm_per_px(mm), axis=-1) * centre_px[..., None])

    def scaled(self, factor: float) -> "Camera":
        """The same camera for the picture resized by `factor`."""
        shift = (factor - 1) / 2
        return Camera(np.array([[factor, 0, shift], [0, factor, shift], [0, 0, 1]]) @ self.matrix, self.table)

    def from_other_end(self) -> "Camera":
        """The camera that gives the same picture with the table's ends swapped."""
        return Camera(self.matrix * [-1, -1, 1, 1], self.table)

    def looks_from_above(self) -> bool:
        """Whether it hangs over the table, as the roof camera does."""
        return bool(np.hypot(*self.position_mm[:2]) < self.position_mm[2] / 3)

    def shows_table(self, width: int, height: int) -> bool:
        """Whether the table is in front of it, with its centre in a picture of this size and balls of a fair size."""
        radii_px = self.radius_px(self.table.mouths_mm)
        x, y = self.ball_px((0, 0))
        return bool(0 <= x < width and 0 <= y < height and radii_px.min() > 0.5 and radii_px.max() < width / 4)
