"""What each pixel would show if the table were bare."""

import itertools

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.camera import Camera

BEYOND, CLOTH, BEFORE_BED = 0, 1, 2  # the last is a cushion that hides the bed, and the feet of balls on it

POCKET_RADIUS_MM = 58.0
_CUSHION_SHARE = 0.625  # the outer part of each cushion is left out, so that a small error lets no rail in
_SUBPIXEL_BITS = 4
_NEAREST_MM = 100.0  # what is nearer to the camera than this, or behind it, is cut away


def zones_of(camera: Camera, shape: tuple[int, ...]) -> Pixels:
    zones, table = np.zeros(shape, np.uint8), camera.table
    frame = np.array([(-2, -2), (shape[1] + 1, -2), (shape[1] + 1, shape[0] + 1), (-2, shape[0] + 1)], np.float32)

    def fill(points_mm: Floats, zone: int) -> None:
        if len(points_mm := _in_front(points_mm, camera)) < 3:
            return
        outline = cv2.convexHull(camera.project(points_mm).astype(np.float32))
        if np.abs(outline).max() > 4 * max(shape):  # beyond the range of the fixed-point corners
            area, outline = cv2.intersectConvexConvex(outline, frame)
            if area <= 0:
                return
        cv2.fillConvexPoly(zones, np.rint(outline * 2**_SUBPIXEL_BITS).astype(np.int32), (zone,), shift=_SUBPIXEL_BITS)

    def slab(xs: tuple[float, float], ys: tuple[float, float]) -> Floats:
        return np.array([(xs[i], ys[j], table.cushion_height_mm) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))])

    inner = np.array([table.half_width_mm, table.half_length_mm])
    outer = inner + _CUSHION_SHARE * table.cushion_width_mm
    fill(slab((-outer[0], outer[0]), (-outer[1], outer[1])), CLOTH)
    for axis, side in itertools.product((0, 1), (-1, 1)):
        if side * camera.position_mm[axis] > inner[axis]:
            spans = [(-outer[0], outer[0]), (-outer[1], outer[1])]
            spans[axis] = (side * inner[axis], side * (outer[axis] + table.cushion_width_mm))
            fill(slab(*spans), BEFORE_BED)
    turn, heights = np.linspace(0, 4 * np.pi, 24, endpoint=False), np.repeat([0, table.cushion_height_mm], 12)
    rim = POCKET_RADIUS_MM * np.column_stack([np.cos(turn), np.sin(turn)])
    for mouth in np.array(table.mouths_mm):
        hole = mouth + np.sign(mouth) * POCKET_RADIUS_MM * (0.35 if mouth[1] else 1.0) + rim
        fill(np.column_stack([hole, heights]), BEYOND)
    return zones


def _in_front(outline_mm: Floats, camera: Camera) -> Floats:
    """The corners, in no order, of the part of a closed outline that lies in front of the camera."""
    clear_mm = outline_mm @ camera.matrix[2, :3] + camera.matrix[2, 3] - _NEAREST_MM
    if clear_mm.min() > 0:
        return outline_mm
    following, next_clear_mm = np.roll(outline_mm, -1, axis=0), np.roll(clear_mm, -1)
    crosses = (clear_mm > 0) != (next_clear_mm > 0)
    share = clear_mm[crosses] / (clear_mm - next_clear_mm)[crosses]
    cuts = outline_mm[crosses] + share[:, None] * (following - outline_mm)[crosses]
    return np.concatenate([outline_mm[clear_mm > 0], cuts])
