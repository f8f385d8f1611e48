"""A general projective camera over the table."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cuelift.arrays import Floats
from cuelift.calibration.lens import Lens
from cuelift.game.values import Table
from cuelift.jit import kernel

_CENTRE_SD_RADII, _LEAST_CENTRE_SD_PX = 0.06, 0.4  # of a ball's centre in the picture
_WHOLE_TABLE_SD_MM = 3.0  # of a camera without a covariance, as colours on their spots show it in broadcasts
_NO_COVARIANCE = np.zeros((0, 0))
SD_MM, RADII_PER_MM = slice(0, 2), slice(2, 6)


def _transform(matrix: Floats, points: ArrayLike) -> Floats:
    mapped = np.asarray(points, np.float64) @ matrix[:, :-1].T + matrix[:, -1]
    return mapped[..., :2] / mapped[..., 2:]


def warp_basis(mm: ArrayLike, table: Table) -> Floats:
    """(..., 2, 8): how far each term of a small projective warp of the table moves the points at (..., 2), in mm."""
    x, y = np.moveaxis(np.asarray(mm, np.float64) / table.half_length_mm, -1, 0)
    one, zero = np.ones_like(x), np.zeros_like(x)
    terms = [[one, zero, x * x, x * y, x, y, zero, zero], [zero, one, x * y, y * y, zero, zero, x, y]]
    return np.moveaxis(np.array(terms), (0, 1), (-2, -1))


@kernel
def _errors(mm: Floats, sd_px: Floats, plane: Floats, covariance: Floats, sizes: tuple[float, float]) -> Floats:
    focal_radius, half_length_mm = sizes
    errors = np.empty((len(mm), 6))
    for i in range(len(mm)):
        x, y = mm[i, 0], mm[i, 1]
        depth = plane[2, 0] * x + plane[2, 1] * y + plane[2, 2]
        for row in range(2):
            px = (plane[row, 0] * x + plane[row, 1] * y + plane[row, 2]) / depth
            for axis in range(2):
                errors[i, 2 + 2 * row + axis] = (plane[row, axis] - px * plane[2, axis]) / focal_radius
        area = abs(errors[i, 2] * errors[i, 5] - errors[i, 3] * errors[i, 4])
        across = max(_CENTRE_SD_RADII, max(sd_px[i, 0], _LEAST_CENTRE_SD_PX) * depth / focal_radius) / area
        down = max(_CENTRE_SD_RADII, max(sd_px[i, 1], _LEAST_CENTRE_SD_PX) * depth / focal_radius) / area
        x, y = x / half_length_mm, y / half_length_mm
        for axis in range(2):
            basis = (0.0, 1.0, x * y, y * y, 0.0, 0.0, x, y) if axis else (1.0, 0.0, x * x, x * y, x, y, 0.0, 0.0)
            own = 0.0 if len(covariance) else _WHOLE_TABLE_SD_MM**2
            for a in range(len(covariance)):
                for b in range(len(covariance)):
                    own += basis[a] * covariance[a, b] * basis[b]
            measuring = (errors[i, 3 - axis] * down) ** 2 + (errors[i, 5 - axis] * across) ** 2
            errors[i, axis] = math.sqrt(measuring + max(own, 0.0))
    return errors


_WARP_FROM_OTHER_END = np.repeat([-1.0, 1.0], 4)


@dataclass(frozen=True, eq=False)
class Distortion:
    """A lens that bends straight lines: the matrix that would hold without it, and the lens."""

    straight_matrix: Floats
    lens: Lens


@dataclass(frozen=True, eq=False)
class Camera:
    """A 3 x 4 matrix from table millimetres to pixels, scaled so that its last row gives depth in millimetres.

    With `distortion`, the matrix and its planes are the closest that a matrix comes over the cloth in view, and
    `project`, `ball_px` and `ball_mm` are exact. `covariance` is that of the warp (see `warp_basis`) between measured
    and true positions of balls, so it still holds when the picture is resized, or the camera pans or zooms.
    """

    matrix: Floats
    table: Table
    distortion: Distortion | None = None
    covariance: Floats | None = None

    @staticmethod
    def of(matrix: ArrayLike, table: Table) -> "Camera":
        """Take a matrix of any scale and sign."""
        given = np.array(matrix, np.float64)
        if given.shape != (3, 4) or not np.isfinite(given).all():
            raise ValueError(f"camera must be a finite 3 x 4 matrix; its shape is {given.shape}")
        if np.linalg.matrix_rank(given[:, :3]) < 3 or given[2, 3] == 0:
            raise ValueError("camera is singular: it maps no table to a picture")
        return Camera(given / (np.linalg.norm(given[2, :3]) * np.sign(given[2, 3])), table)

    def __reduce__(self) -> tuple[type["Camera"], tuple[object, ...]]:
        """Without what it has cached, since a moving view has a camera for every frame."""
        return Camera, (self.matrix, self.table, self.distortion, self.covariance)

    @cached_property
    def ball_plane(self) -> Floats:
        """The homography from the table position of a ball to its centre in the picture."""
        return self.plane(self.table.ball_radius_mm)

    @cached_property
    def from_ball_plane(self) -> Floats:
        return np.linalg.inv(self.ball_plane)

    @cached_property
    def focal_px(self) -> float:
        across, sight = self.matrix[0, :3], self.matrix[2, :3]
        return math.sqrt(max(float((across @ across) * (sight @ sight) - (across @ sight) ** 2), 0.0))

    @cached_property
    def position_mm(self) -> Floats:
        return -np.linalg.solve(self.matrix[:, :3], self.matrix[:, 3])

    @cached_property
    def _straight(self) -> "Camera":
        return Camera(self.distortion.straight_matrix, self.table) if self.distortion else self

    def plane(self, height_mm: float) -> Floats:
        """The homography from (x, y) at this height above the cloth to pixels."""
        plane = self.matrix[:, :3].copy()
        plane[:, 2] = plane[:, 2] * height_mm + self.matrix[:, 3]
        return plane

    def project(self, points_mm: ArrayLike) -> Floats:
        """Pixels of (..., 3) points."""
        if self.distortion:
            return self.distortion.lens.bent(_transform(self.distortion.straight_matrix, points_mm))
        return _transform(self.matrix, points_mm)

    def ball_px(self, mm: ArrayLike) -> Floats:
        """Centres in the picture of balls that lie at (..., 2) table positions."""
        if self.distortion:
            return self.distortion.lens.bent(self._straight.ball_px(mm))
        return _transform(self.ball_plane, mm)

    def ball_mm(self, px: ArrayLike) -> Floats:
        """Table positions of balls whose centres are seen at (..., 2) pixels."""
        if self.distortion:
            return self._straight.ball_mm(self.distortion.lens.straightened(px))
        return _transform(self.from_ball_plane, px)

    def radius_px(self, mm: ArrayLike) -> Floats:
        """Radii in the picture of balls at (..., 2) table positions."""
        depth_mm = np.asarray(mm, np.float64) @ self.ball_plane[2, :2] + self.ball_plane[2, 2]
        return np.asarray(self.focal_px * self.table.ball_radius_mm / depth_mm)

    def radius_at(self, px: ArrayLike) -> Floats:
        """The mean radii of the ellipses that balls make at (..., 2) pixels; negative above the horizon."""
        seen, (to_ray, radius_per_fall) = np.asarray(px, np.float64), self._rays
        lens = self.distortion.lens if self.distortion else Lens(np.zeros(2), 0.0)
        bend = np.minimum(lens.bend_at(seen), 0.9)
        rays = (seen - bend * lens.centre_px) @ to_ray[:, :2].T + (1 - bend) * to_ray[:, 2]
        stretch = (np.einsum("...i,...i", rays, rays) / (1 + bend[..., 0]) ** 2) ** 0.25
        return np.asarray(radius_per_fall * rays[..., 2] * stretch)

    @cached_property
    def _rays(self) -> tuple[Floats, float]:
        """The matrix from a straightened pixel to its ray, and a ball's radius in pixels over that ray's fall."""
        straight, radius_mm = self._straight, self.table.ball_radius_mm
        focal_px = abs(np.linalg.det(straight.matrix[:, :3])) ** 0.5
        return np.linalg.inv(straight.matrix[:, :3]), focal_px * radius_mm / (radius_mm - straight.position_mm[2])

    def sd_mm(self, mm: ArrayLike) -> Floats:
        """(..., 2) standard deviations of x and y for balls measured at (..., 2), with the camera's own error."""
        at = np.asarray(mm, np.float64)
        return self.errors(at.reshape(-1, 2))[:, SD_MM].reshape(at.shape)

    def errors(self, mm: Floats, sd_px: Floats | None = None) -> Floats:
        """For balls at (n, 2), the columns SD_MM, and RADII_PER_MM: how it moves in the picture as x and y change.

        `sd_px` are the standard deviations of their centres, which count where they are worse than usual.
        """
        covariance = _NO_COVARIANCE if self.covariance is None else self.covariance
        sizes = self.focal_px * self.table.ball_radius_mm, self.table.half_length_mm
        arrays = mm, np.zeros(mm.shape) if sd_px is None else sd_px, self.ball_plane, covariance
        mm, sd_px, plane, covariance = (np.array(it, np.float64, order="C") for it in arrays)
        return _errors(mm, sd_px, plane, covariance, sizes)

    def offset_radii(self, other: "Camera", mm: ArrayLike) -> float:
        """The mean distance, in ball radii, between the two cameras' pictures of balls at (..., 2)."""
        apart_px = np.linalg.norm(self.ball_px(mm) - other.ball_px(mm), axis=-1)
        return float(np.mean(apart_px / np.abs(self.radius_px(mm))))

    def scaled(self, factor: float) -> "Camera":
        """The same camera for the picture resized by `factor`."""
        shift = (factor - 1) / 2
        resize = np.array([[factor, 0, shift], [0, factor, shift], [0, 0, 1]])
        if bends := self.distortion:
            lens = Lens(factor * bends.lens.centre_px + shift, bends.lens.bend_per_px2 / factor**2)
            bends = Distortion(resize @ bends.straight_matrix, lens)
        return replace(self, matrix=resize @ self.matrix, distortion=bends)

    def from_other_end(self) -> "Camera":
        """The camera that gives the same picture with the table's ends swapped."""
        turn, lens, covariance = [-1, -1, 1, 1], self.distortion, self.covariance
        if covariance is not None:
            covariance = covariance * np.outer(_WARP_FROM_OTHER_END, _WARP_FROM_OTHER_END)
        lens = lens and replace(lens, straight_matrix=lens.straight_matrix * turn)
        return Camera(self.matrix * turn, self.table, lens, covariance)

    def looks_from_above(self) -> bool:
        """Whether it hangs over the table, as the roof camera does."""
        return bool(np.hypot(*self.position_mm[:2]) < self.position_mm[2] / 3)

    def places_in_view(self, width: int, height: int) -> Floats:
        """(n, 2) places for a ball, from an even grid over the table, that a picture of this size shows."""
        across, along = np.linspace(-1, 1, 13), np.linspace(-1, 1, 25)
        mm = np.stack(np.meshgrid(across, along), axis=-1).reshape(-1, 2) * self.table.reach_mm
        mm = mm[mm @ self.ball_plane[2, :2] + self.ball_plane[2, 2] > self.table.ball_diameter_mm]
        px = self.ball_px(mm)
        return np.asarray(mm[((px >= 0) & (px < [width, height])).all(axis=1)])

    def shows_table(self, width: int, height: int) -> bool:
        """Whether some of the table is in a picture of this size, with balls of a fair size."""
        radii_px = self.radius_px(self.places_in_view(width, height))
        return bool(len(radii_px) and 0.5 < np.median(radii_px) < width / 4)

    def shows_whole_table(self, width: int, height: int) -> bool:
        """Whether a ball is in a picture of this size wherever it lies."""
        corners_mm = np.array([[-1, 1], [1, 1], [1, -1], [-1, -1]]) * self.table.reach_mm
        px = self.ball_px(corners_mm)
        return bool((self.radius_px(corners_mm) > 0).all() and ((px >= -0.5) & (px + 0.5 <= [width, height])).all())
