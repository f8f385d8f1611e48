"""The camera behind the picture of a level plane."""

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.game.values import Table

# A plane fixes two of the focal length and the principal point's two coordinates, and none from straight above.
# These say what is usual and how far real pictures stray from it.
_SQUARENESS_SPREAD = 0.004  # relative error in the table's proportions
_CENTRE_SPREAD = 0.06  # of the picture's diagonal; screenshots are cropped
_USUAL_DISTANCE_MM = 6000.0
_LOG_DISTANCE_SPREAD = 0.7
_ITERATIONS = 8


def camera_over(plane: Floats, table: Table, size_px: tuple[int, int]) -> tuple[Camera, float]:
    """The likeliest camera that maps (x, y) on the cushion tops by the homography `plane`, and how unlikely it is.

    The plane is reproduced exactly. The second value is in standard deviations from a square-pixelled, uncropped lens.
    """
    width, height = size_px
    diagonal = float(np.hypot(width, height))
    to_px = np.array([[diagonal, 0, (width - 1) / 2], [0, diagonal, (height - 1) / 2], [0, 0, 1]])
    centred = np.linalg.solve(to_px, plane / plane[2, 2])
    # The image of the circular point (1, i, 0) must lie on the image of the absolute conic.
    cx, cy, cw = (centred[:, 0] + 1j * centred[:, 1]).tolist()
    per_mm = np.linalg.norm(centred[:2, :2] - np.outer(centred[:2, 2], centred[2, :2]), 2)
    usual = np.array([0, 0, np.log(_USUAL_DISTANCE_MM * per_mm)])
    prior = np.diag([1 / _CENTRE_SPREAD, 1 / _CENTRE_SPREAD, 1 / _LOG_DISTANCE_SPREAD])
    weight = 1 / (2 * per_mm**2 * _SQUARENESS_SPREAD)
    lens = usual.copy()
    for _ in range(_ITERATIONS):
        u, v, log_focal = lens.tolist()
        x, y, w = cx - u * cw, cy - v * cw, np.exp(log_focal) * cw
        error = weight * (x * x + y * y + w * w)
        slope = 2 * weight * np.array([-x * cw, -y * cw, w * w])
        jacobian = np.vstack([slope.real, slope.imag, prior])
        residual = np.concatenate([[error.real, error.imag], prior @ (lens - usual)])
        step = np.linalg.solve(jacobian.T @ jacobian, jacobian.T @ residual)
        lens -= step / max(1.0, 2 * abs(step[2]))
        if np.abs(step).max() < 1e-4:
            break
    focal = np.exp(lens[2])
    intrinsics = np.array([[focal, 0, lens[0]], [0, focal, lens[1]], [0, 0, 1]])
    x_axis, y_axis, origin = np.linalg.solve(intrinsics, centred).T
    z_axis = np.cross(x_axis, y_axis)
    z_axis /= np.sqrt(np.linalg.norm(z_axis))
    matrix = to_px @ intrinsics @ np.column_stack([x_axis, y_axis, z_axis, origin - table.cushion_height_mm * z_axis])
    return Camera(matrix / np.linalg.norm(matrix[2, :3]), table), float(np.linalg.norm(residual))
