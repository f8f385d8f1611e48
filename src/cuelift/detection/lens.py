"""The camera in the form that kernels read, and how a ball looks through it."""

import math

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.detection import columns as col
from cuelift.game.table import BALL_RADIUS_MM, HALF_LENGTH_MM, HALF_WIDTH_MM
from cuelift.jit import helper, kernel

# Tables differ by 13 mm and a centre is measured to about as much.
CUSHION_TOLERANCE_MM = 24.0
# A ball this near a pocket's mouth may be in the jaws, beyond the cushion lines.
JAWS_MM = 62.0


def lens_of(camera: Camera) -> Floats:
    """Rows 0-2: the camera. Rows 3-5: pixels to the ball plane. Row 6: its position and focal length."""
    lens = np.zeros((7, 4))
    lens[:3] = camera.matrix
    lens[3:6, :3] = camera.from_ball_plane
    lens[6] = *camera.position_mm, camera.focal_px
    return lens


@helper
def locate(lens: Floats, x: float, y: float) -> tuple[float, float, float]:
    """The table position and the radius in pixels of a ball centred at this pixel."""
    nearness = lens[5, 0] * x + lens[5, 1] * y + lens[5, 2]
    x_mm = (lens[3, 0] * x + lens[3, 1] * y + lens[3, 2]) / nearness
    y_mm = (lens[4, 0] * x + lens[4, 1] * y + lens[4, 2]) / nearness
    return x_mm, y_mm, lens[6, 3] * BALL_RADIUS_MM * nearness


@helper
def upward(lens: Floats, x: float, y: float) -> tuple[float, float, float]:
    """Where the top of a ball centred at this pixel appears, in radii, and what share of that way its glint lies.

    Lamps hang over the table, so the glint is where the surface faces halfway between the camera and straight up.
    """
    x_mm, y_mm, _ = locate(lens, x, y)
    height_mm = lens[6, 2] - BALL_RADIUS_MM
    sine = height_mm / math.sqrt((lens[6, 0] - x_mm) ** 2 + (lens[6, 1] - y_mm) ** 2 + height_mm**2)
    up_x = (lens[0, 2] - x * lens[2, 2]) / lens[6, 3]
    up_y = (lens[1, 2] - y * lens[2, 2]) / lens[6, 3]
    return up_x, up_y, 1 / math.sqrt(2 + 2 * abs(sine))


@helper
def can_hold_ball(x_mm: float, y_mm: float) -> bool:
    past_side_mm, past_end_mm = abs(x_mm) - HALF_WIDTH_MM, abs(y_mm) - HALF_LENGTH_MM
    if max(past_side_mm, past_end_mm) < CUSHION_TOLERANCE_MM - BALL_RADIUS_MM:
        return True
    return past_side_mm**2 + min(past_end_mm**2, y_mm**2) < JAWS_MM**2


@kernel
def relocated(rows: Floats, lens: Floats) -> Floats:
    """The pool with its table positions as this lens gives them."""
    moved = np.empty(rows.shape, np.float32)
    for row in range(len(rows)):
        for column in range(col.COLUMNS):
            moved[row, column] = rows[row, column]
        moved[row, col.X_MM], moved[row, col.Y_MM], _ = locate(lens, float(rows[row, col.X]), float(rows[row, col.Y]))
    return moved
