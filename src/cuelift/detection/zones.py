"""Where in a picture, and where on a table, a ball can be."""

import math

import cv2
import numpy as np

from cuelift.arrays import Flags, Floats, Pixels
from cuelift.calibration.camera import Camera
from cuelift.calibration.cushions import rim_corners_mm
from cuelift.calibration.spheres import OFF_PLANE
from cuelift.detection import columns as col
from cuelift.detection.network import LEAST_CHANCE
from cuelift.jit import kernel

BEYOND, CLOTH = 0, 1

_CUSHION_SHARE = 0.625  # the outer part of each cushion is left out, so that a small error lets no rail in
# In ball radii. Tables differ by a quarter of a ball, and a centre is measured to about as much. In a pocket's jaws a
# ball is beyond the lines of the cushions.
_CUSHION_TOLERANCE, _JAWS = 0.9, 2.4


def zones_of(camera: Camera, shape: tuple[int, ...]) -> Pixels:
    """CLOTH within the cushions, and BEYOND elsewhere."""
    table = camera.table
    corners = rim_corners_mm(table, _CUSHION_SHARE * table.cushion_width_mm)
    outline = np.linspace(corners, np.roll(corners, -1, axis=0), 48, endpoint=False).swapaxes(0, 1).reshape(-1, 2)
    outline = np.insert(outline, 2, table.cushion_height_mm, axis=1)
    # What is behind the camera is slid forward along the ground, to where it is still far outside the picture.
    ahead, lacking_mm = (
        camera.matrix[2, :2],
        table.ball_diameter_mm - outline @ camera.matrix[2, :3] - camera.matrix[2, 3],
    )
    outline[:, :2] += np.outer(np.maximum(lacking_mm, 0), ahead / (ahead @ ahead + 1e-9))
    corners_px = np.rint(camera.project(outline).clip(-3e4, 3e4) * 16).astype(np.int32)
    return np.asarray(cv2.fillPoly(np.zeros(shape[:2], np.uint8), [corners_px], (CLOTH,), shift=4), np.uint8)


def zones_within(hull_px: Floats, shape: tuple[int, ...]) -> Pixels:
    zones = np.zeros(shape[:2], np.uint8)
    return (
        np.asarray(cv2.fillConvexPoly(zones, hull_px.astype(np.int32), (CLOTH,)), np.uint8) if len(hull_px) else zones
    )


def jaws_px(camera: Camera) -> Floats:
    """The filter does not answer to a ball against a pocket, so these places are always looked at."""
    mouths_mm = np.array(camera.table.mouths_mm)
    return camera.ball_px(mouths_mm[camera.radius_px(mouths_mm) > 0])


def relocated(candidates: Floats, camera: Camera) -> Floats:
    """The candidates with their table positions as this camera gives them."""
    moved = candidates.copy()
    moved[col.MM] = camera.ball_mm(candidates[col.PX])
    return moved


def placed(candidates: Floats, camera: Camera) -> Floats:
    """`relocated`, less those that cannot be balls."""
    rows = relocated(candidates, camera)
    return np.asarray(rows[is_possible(rows, camera)])


def is_possible(rows: Floats, camera: Camera) -> Flags:
    """False for candidates that are off the table, of the wrong size, or inside a likelier ball."""
    table = camera.table
    return _possible(
        rows, camera.radius_at(rows[col.PX]), (table.half_width_mm, table.half_length_mm, table.ball_radius_mm)
    )


@kernel
def _possible(rows: Floats, radii_px: Floats, sizes_mm: tuple[float, float, float]) -> Flags:
    half_width, half_length, radius = sizes_mm
    flags = np.empty(len(rows), np.bool_)
    for k in range(len(rows)):
        x, y = rows[k, col.X_MM], rows[k, col.Y_MM]
        past_side, past_end = (abs(x) - half_width) / radius, (abs(y) - half_length) / radius
        in_jaws = past_side**2 + min(past_end**2, (y / radius) ** 2) < _JAWS**2
        off_size = math.log(rows[k, col.RADIUS] / max(radii_px[k], 1e-3)) / (1.5 * OFF_PLANE)
        on_bed = max(past_side, past_end) < _CUSHION_TOLERANCE - 1
        flags[k] = on_bed or in_jaws
        flags[k] &= rows[k, col.CHANCE] * math.exp(-(off_size**2) / 2) >= LEAST_CHANCE
    for k in range(len(rows)):
        for other in range(len(rows)):
            apart = (rows[k, col.X_MM] - rows[other, col.X_MM]) ** 2 + (rows[k, col.Y_MM] - rows[other, col.Y_MM]) ** 2
            flags[k] &= not (
                flags[other] and apart < (1.3 * radius) ** 2 and rows[other, col.CHANCE] > rows[k, col.CHANCE]
            )
    return flags
