"""A camera by its physical parameters."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import cv2
import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera, Distortion, warp_basis
from cuelift.calibration.lens import Lens
from cuelift.game.values import Table

POSITION = slice(0, 3)  # in table millimetres
PAN = 3  # radians anticlockwise from facing baulk
TILT = 4  # radians below the horizontal
LEAN = 5  # radians about the level line that it faces along. Unlike roll, this differs from pan when it looks down
LOG_FOCAL = 6  # of the focal length in picture diagonals
BEND = 7  # as `Lens.of` takes it
CENTRE_X, CENTRE_Y, CENTRE = 8, 9, slice(8, 10)  # of the lens, from the picture's, in diagonals
# What the rules and the ball finder leave open is fitted too, so that its doubt reaches the covariance.
CUSHION_WIDTH, RIM_HEIGHT = 10, 11  # in millimetres
LOG_BALL_SIZE = 12  # of the measured radii over the true ones
LOG_ASPECT = 13  # of a ball's width over its height in the picture
PARAMETERS = 14

# Changes that move the picture by a small part of a pixel, for the Jacobian.
NUDGES = np.array([1e-3] * 3 + [1e-6] * 7 + [1e-3] * 2 + [1e-6] * 2)
NUDGED = np.vstack([np.zeros(PARAMETERS), np.diag(NUDGES)])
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


def _optics(values: Floats, size_px: tuple[int, int]) -> tuple[Floats, Lens]:
    """The (n, 3, 4) matrices of (n, PARAMETERS) cameras without their lenses, and those as one that broadcasts."""
    diagonal_px = float(np.hypot(*size_px))
    centre_px = np.subtract(size_px, 1) / 2 + diagonal_px * values[:, CENTRE]
    focal_px = diagonal_px * np.exp(values[:, LOG_FOCAL, None])
    angles = values[:, PAN : LEAN + 1].T[..., None]
    (cos_pan, cos_tilt, cos_lean), (sin_pan, sin_tilt, sin_lean) = np.cos(angles), np.sin(angles)
    x, y, z = np.eye(3)
    level_right, ahead = cos_pan * x + sin_pan * y, cos_pan * y - sin_pan * x
    right, up = cos_lean * level_right + sin_lean * z, cos_lean * z - sin_lean * level_right
    down, sight = -cos_tilt * up - sin_tilt * ahead, cos_tilt * ahead - sin_tilt * up
    across = focal_px * np.exp(values[:, LOG_ASPECT, None]) * right
    turns = np.stack([across + centre_px[:, :1] * sight, focal_px * down + centre_px[:, 1:] * sight, sight], axis=1)
    bends: Any = values[:, BEND, None, None] * (2 / diagonal_px) ** 2
    return np.concatenate([turns, -turns @ values[:, POSITION, None]], axis=2), Lens(centre_px[:, None], bends)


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
        bends, diagonal_px = camera.distortion, float(np.hypot(*size_px))
        matrix = bends.straight_matrix if bends else camera.matrix
        sight = matrix[2, :3]
        centre_px = matrix[:2, :3] @ sight
        axes = matrix[:2, :3] - np.outer(centre_px, sight)
        focals_px = np.linalg.norm(axes, axis=1)
        rotation = np.vstack([axes / focals_px[:, None], sight])
        position_mm = -np.linalg.solve(matrix[:, :3], matrix[:, 3])
        (values,) = values_of(rotation[None], position_mm, focals_px[1:] / diagonal_px, camera.table)
        values[CENTRE] = (centre_px - np.subtract(size_px, 1) / 2) / diagonal_px
        values[BEND] = bends.lens.bend_per_px2 * (diagonal_px / 2) ** 2 if bends else 0
        values[LOG_ASPECT] = np.log(focals_px[0] / focals_px[1])
        return CameraModel(values, size_px, camera.table)

    @cached_property
    def _nudged(self) -> tuple[Floats, Lens]:
        return _optics(self.values + NUDGED, self.size_px)

    @cached_property
    def exact(self) -> Camera:
        """Quicker to make than `camera`, but its matrix is that without the lens, and it has no covariance."""
        matrices, lenses = self._nudged
        lens = Lens(lenses.centre_px[0, 0], float(np.ravel(lenses.bend_per_px2)[0]))
        return Camera(matrices[0], self.table, Distortion(matrices[0], lens))

    @cached_property
    def camera(self) -> Camera:
        (matrices, lenses), exact = self._nudged, self.exact
        if len(mm := exact.places_in_view(*self.size_px)) < 4:
            return exact
        px = exact.ball_px(mm := mm[:: 1 + len(mm) // 80 * 2])
        # Bending the whole picture by the nearest homography keeps heights and radii as they are.
        nearest, _ = cv2.findHomography((straight_px := lenses.straightened(px))[0], px)
        matrix = matrices[0] if nearest is None else nearest @ matrices[0]
        plain = Camera(matrix / np.linalg.norm(matrix[2, :3]), self.table)
        bends = exact.distortion if plain.offset_radii(exact, mm) > _NEGLIGIBLE_BEND_RADII else None
        if self.covariance is None:
            return Camera(plain.matrix, self.table, bends)
        planes = matrices[:, :, [0, 1, 3]] + matrices[:, :, 2:3] * [0, 0, self.table.ball_radius_mm]
        seen = np.insert(straight_px, 2, 1, axis=2) @ np.linalg.inv(planes).transpose(0, 2, 1)
        seen_mm = (seen[..., :2] / seen[..., 2:]).reshape(len(seen), -1).T
        jacobian = (seen_mm[:, 1:] - seen_mm[:, :1]) / NUDGES
        warps = np.linalg.lstsq(warp_basis(mm, self.table).reshape(len(jacobian), -1), jacobian, rcond=1e-4)[0]
        return Camera(plain.matrix, self.table, bends, warps @ self.covariance @ warps.T)
