"""A camera that shows balls at their right sizes, for use until the true one is known."""

from dataclasses import replace

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.game.values import Table

USUAL_FOCAL_WIDTHS = 1.8
_ENDLESS_MM = 1e5


def stand_in(
    radius_plane: Floats, size_px: tuple[int, int], table: Table, focal_widths: float = USUAL_FOCAL_WIDTHS
) -> Camera:
    """A camera over an endless table, for balls whose radius at pixel (x, y) is `radius_plane` @ (x, y, 1).

    It stands over the origin and looks along y. A wrong focal length only stretches the table in that direction.
    """
    (width, height), focal_px = size_px, focal_widths * max(size_px)
    lens = np.array([[focal_px, 0, (width - 1) / 2], [0, focal_px, (height - 1) / 2], [0, 0, 1]])
    down = lens.T @ radius_plane
    height_mm = table.ball_radius_mm * (1 + focal_px / np.linalg.norm(down))
    up = -down / np.linalg.norm(down)
    across = np.array([1.0, 0, 0]) - up[0] * up
    across /= np.linalg.norm(across)
    pose = np.column_stack([across, np.cross(up, across), up, -height_mm * up])
    return Camera(lens @ pose, replace(table, width_mm=_ENDLESS_MM, length_mm=_ENDLESS_MM))


def radius_plane_of(camera: Camera) -> Floats:
    return np.asarray(camera.focal_px * camera.table.ball_radius_mm * camera.from_ball_plane[2])
