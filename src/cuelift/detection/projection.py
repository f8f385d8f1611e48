"""The camera and its table in the form that kernels read, and how a ball looks through it."""

import math
from typing import NamedTuple

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.detection import columns as col
from cuelift.jit import helper

# Tables differ by 13 mm and a centre is measured to about as much.
CUSHION_TOLERANCE_MM = 24.0
# A ball this near a pocket's mouth may be in the jaws, beyond the cushion lines.
JAWS_MM = 62.0

# A radius is kept positive and bounded, since kernels are asked about the sky too.
LEAST_RADIUS_PX, _LARGEST_RADIUS_PX = 0.5, 1000.0

_Triple = tuple[float, float, float]


class Projection(NamedTuple):
    # Each of these three is dotted with a pixel's (x, y, 1), for a ball that is centred there.
    x_by_depth: _Triple
    y_by_depth: _Triple
    per_depth: _Triple
    rise: _Triple  # what a millimetre of height adds to the homogeneous pixel
    position_mm: _Triple
    focal_px: float
    ball_radius_mm: float
    half_width_mm: float
    half_length_mm: float


def projection_of(camera: Camera) -> Projection:
    table = camera.table
    triples = np.array([*camera.from_ball_plane, camera.matrix[:, 2], camera.position_mm]).tolist()
    x_by_depth, y_by_depth, per_depth, rise, position_mm = map(tuple, triples)
    sizes = (table.ball_radius_mm, table.half_width_mm, table.half_length_mm)
    return Projection(x_by_depth, y_by_depth, per_depth, rise, position_mm, camera.focal_px, *sizes)


@helper
def _at(terms: _Triple, x: float, y: float) -> float:
    return terms[0] * x + terms[1] * y + terms[2]


@helper
def locate(projection: Projection, x: float, y: float) -> tuple[float, float, float]:
    """The table position and the radius in pixels of a ball centred at this pixel."""
    nearness = _at(projection.per_depth, x, y)
    x_mm, y_mm = _at(projection.x_by_depth, x, y) / nearness, _at(projection.y_by_depth, x, y) / nearness
    radius = projection.focal_px * projection.ball_radius_mm * nearness
    return x_mm, y_mm, min(max(radius, LEAST_RADIUS_PX), _LARGEST_RADIUS_PX)


@helper
def upward(projection: Projection, x: float, y: float) -> tuple[float, float, float]:
    """Where the top of a ball centred at this pixel appears, in radii, and what share of that way its glint lies.

    Lamps hang over the table, so the glint is where the surface faces halfway between the camera and straight up.
    """
    x_mm, y_mm, _ = locate(projection, x, y)
    from_x, from_y, from_z = projection.position_mm
    height_mm = from_z - projection.ball_radius_mm
    sine = height_mm / math.sqrt((from_x - x_mm) ** 2 + (from_y - y_mm) ** 2 + height_mm**2)
    rise_x, rise_y, rise_depth = projection.rise
    up_x, up_y = (rise_x - x * rise_depth) / projection.focal_px, (rise_y - y * rise_depth) / projection.focal_px
    return up_x, up_y, 1 / math.sqrt(2 + 2 * abs(sine))


@helper
def can_hold_ball(projection: Projection, x_mm: float, y_mm: float) -> bool:
    past_side_mm, past_end_mm = abs(x_mm) - projection.half_width_mm, abs(y_mm) - projection.half_length_mm
    if max(past_side_mm, past_end_mm) < CUSHION_TOLERANCE_MM - projection.ball_radius_mm:
        return True
    return past_side_mm**2 + min(past_end_mm**2, y_mm**2) < JAWS_MM**2


def relocated(candidates: Floats, camera: Camera) -> Floats:
    """The candidates with their table positions as this camera gives them."""
    moved = candidates.copy()
    moved[:, col.X_MM : col.Y_MM + 1] = camera.ball_mm(candidates[:, : col.RADIUS])
    return moved
