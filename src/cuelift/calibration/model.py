"""A camera by its physical parameters, one at a time or many at once."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera, Distortion, warp_basis
from cuelift.game.values import Table

POSITION = slice(0, 3)  # in table millimetres
PAN = 3  # radians anticlockwise from facing baulk
TILT = 4  # radians below the horizontal
LEAN = 5  # radians about the level line that it faces along. Unlike roll, this differs from pan when it looks down
LOG_FOCAL = 6  # of the focal length in picture diagonals
BEND = 7  # the share by which the picture's corners must move outward to straighten its lines
CENTRE = slice(8, 10)  # of the lens, from the picture's, in diagonals
# What the rules and the ball finder leave open is fitted too, so that its doubt reaches the covariance.
CUSHION_WIDTH, RIM_HEIGHT = 10, 11  # in millimetres
LOG_BALL_SIZE = 12  # of the measured radii over the true ones
LOG_ASPECT = 13  # of a ball's width over its height in the picture
PARAMETERS = 14

# Changes that move the picture by a small part of a pixel, for slopes.
NUDGES = np.array([1e-3] * 3 + [1e-6] * 7 + [1e-3] * 2 + [1e-6] * 2)
_NEGLIGIBLE_BEND_RADII = 0.05  # a matrix alone is kept if it comes this close


def usual_values(table: Table) -> Floats:
    values = np.zeros(PARAMETERS)
    values[CUSHION_WIDTH], values[RIM_HEIGHT] = table.cushion_width_mm, table.cushion_height_mm
    return values


def values_of(rotations: Floats, positions_mm: Floats, focals: Floats, table: Table) -> Floats:
    """(n, PARAMETERS) from rotations whose rows are the picture's right, its down and the line of sight."""
    values = np.tile(usual_values(table), (len(focals), 1))
    values[:, POSITION] = positions_mm
    values[:, PAN] = np.arctan2(rotations[:, 0, 1], rotations[:, 0, 0])
    values[:, TILT] = np.arctan2(-rotations[:, 2, 2], -rotations[:, 1, 2])
    values[:, LEAN] = np.arcsin(rotations[:, 0, 2].clip(-1, 1))
    values[:, LOG_FOCAL] = np.log(focals)
    return values


def from_other_end(values: Floats) -> Floats:
    turned = values.copy()
    turned[..., :2] *= -1
    turned[..., PAN] += np.pi
    return turned


class Models:
    """Many cameras for pictures of one size. Each result has a leading axis with an entry for each of them."""

    def __init__(self, values: Floats, size_px: tuple[int, int]) -> None:
        self.values = values
        diagonal_px = float(np.hypot(*size_px))
        self.centre_px = np.subtract(size_px, 1) / 2 + diagonal_px * values[:, CENTRE]
        self.focal_px = diagonal_px * np.exp(values[:, LOG_FOCAL])
        self.bend_per_px2 = values[:, BEND] * (2 / diagonal_px) ** 2
        angles = values[:, PAN : LEAN + 1].T[..., None]
        (cos_pan, cos_tilt, cos_lean), (sin_pan, sin_tilt, sin_lean) = np.cos(angles), np.sin(angles)
        x, y, z = np.eye(3)
        level_right, ahead = cos_pan * x + sin_pan * y, cos_pan * y - sin_pan * x
        right, up = cos_lean * level_right + sin_lean * z, cos_lean * z - sin_lean * level_right
        down, sight = -cos_tilt * up - sin_tilt * ahead, cos_tilt * ahead - sin_tilt * up
        self.matrices = np.empty((len(values), 3, 4))
        across_px = self.focal_px * np.exp(values[:, LOG_ASPECT])
        self.matrices[:, 0, :3] = across_px[:, None] * right + self.centre_px[:, :1] * sight
        self.matrices[:, 1, :3] = self.focal_px[:, None] * down + self.centre_px[:, 1:] * sight
        self.matrices[:, 2, :3] = sight
        self.matrices[:, :, 3:] = -self.matrices[:, :, :3] @ values[:, POSITION, None]

    def from_plane(self, height_mm: Floats | float) -> Floats:
        """Homographies from straightened pixels to (x, y) at this height. The third coordinate is one over depth."""
        planes = self.matrices[:, :, [0, 1, 3]]
        planes[:, :, 2] += self.matrices[:, :, 2] * np.reshape(height_mm, (-1, 1))
        return np.linalg.inv(planes)

    def straightened(self, px: Floats) -> Floats:
        """(models, 3, n) homogeneous pixels of (n, 2) points, without the lens's distortion."""
        away = px.T - self.centre_px[:, :, None]
        points = np.ones((len(away), 3, len(px)))
        points[:, :2] = px.T + away * (self.bend_per_px2[:, None] * (away[:, 0] ** 2 + away[:, 1] ** 2))[:, None]
        return points


@dataclass(frozen=True, eq=False)
class CameraModel:
    """`values` has the columns above, and `covariance` is theirs."""

    values: Floats
    size_px: tuple[int, int]
    table: Table
    covariance: Floats | None = None

    @staticmethod
    def of(camera: Camera, size_px: tuple[int, int]) -> "CameraModel":
        """The parameters of a camera, less any skew."""
        lens, diagonal_px = camera.distortion, float(np.hypot(*size_px))
        matrix = lens.straight_matrix if lens else camera.matrix
        sight = matrix[2, :3]
        centre_px = matrix[:2, :3] @ sight
        axes = matrix[:2, :3] - np.outer(centre_px, sight)
        focals_px = np.linalg.norm(axes, axis=1)
        rotation = np.vstack([axes / focals_px[:, None], sight])
        position_mm = -np.linalg.solve(matrix[:, :3], matrix[:, 3])
        (values,) = values_of(rotation[None], position_mm, focals_px[1:] / diagonal_px, camera.table)
        values[CENTRE] = (centre_px - np.subtract(size_px, 1) / 2) / diagonal_px
        values[BEND] = lens.bend_per_px2 * (diagonal_px / 2) ** 2 if lens else 0
        values[LOG_ASPECT] = np.log(focals_px[0] / focals_px[1])
        return CameraModel(values, size_px, camera.table)

    @cached_property
    def camera(self) -> Camera:
        models = Models(self.values[None], self.size_px)
        lens = Distortion(models.matrices[0], models.centre_px[0], float(models.bend_per_px2[0]))
        exact = Camera(lens.straight_matrix, self.table, lens)
        mm = exact.places_in_view(*self.size_px)
        if len(mm) < 4:
            return exact
        px = exact.ball_px(mm)
        # Bending the whole picture by the nearest homography keeps heights and radii as they are.
        nearest, _ = cv2.findHomography(lens.straightened(px), px)
        matrix = lens.straight_matrix if nearest is None else nearest @ lens.straight_matrix
        plain = Camera(matrix / np.linalg.norm(matrix[2, :3]), self.table)
        bends = plain.offset_radii(exact, mm) > _NEGLIGIBLE_BEND_RADII
        return Camera(plain.matrix, self.table, lens if bends else None, self._warp_covariance(mm, px))

    def _warp_covariance(self, mm: Floats, px: Floats) -> Floats | None:
        if self.covariance is None:
            return None
        models = Models(self.values + np.vstack([np.zeros(PARAMETERS), np.diag(NUDGES)]), self.size_px)
        seen = models.from_plane(self.table.ball_radius_mm) @ models.straightened(px)
        seen_mm = (seen[:, :2] / seen[:, 2:]).transpose(2, 1, 0).reshape(2 * len(mm), -1)
        slopes = (seen_mm[:, 1:] - seen_mm[:, :1]) / NUDGES
        warps = np.linalg.lstsq(warp_basis(mm, self.table).reshape(len(slopes), -1), slopes, rcond=1e-4)[0]
        return np.asarray(warps @ self.covariance @ warps.T)
