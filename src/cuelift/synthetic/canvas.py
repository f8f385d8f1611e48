"""Flat shapes in the arena, painted as a camera sees them."""

from collections.abc import Sequence
from itertools import pairwise

import cv2
import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.calibration.camera import Camera
from cuelift.synthetic.venue import Bgr, Size

FLOOR_MM = -820.0

_FINEST_ROWS = 3000  # polygons are filled on a grid up to this fine, then averaged down
_SHIFT_BITS = 4
_NEAREST_MM = 150.0  # what is nearer to the lens, or behind it, is cut off


def shaded(bgr: Bgr, gain: float, glare: float = 0.0) -> Bgr:
    return (bgr[0] * gain + glare, bgr[1] * gain + glare, bgr[2] * gain + glare)


def _corners(camera: Camera, outline: Sequence[complex], heights_mm: float | Sequence[float]) -> Ints:
    """The fixed-point pixels of the part of a polygon that is in front of the camera."""
    flat = np.array(outline)
    points = np.column_stack([flat.real, flat.imag, np.broadcast_to(heights_mm, flat.shape)])
    ahead_mm = points @ camera.matrix[2, :3] + camera.matrix[2, 3] - _NEAREST_MM
    if (ahead_mm < 0).any():
        kept = []
        for (start, before), (stop, after) in pairwise(
            zip([*points, points[0]], [*ahead_mm, ahead_mm[0]], strict=True)
        ):
            if before >= 0:
                kept.append(start)
            if (before < 0) != (after < 0):
                kept.append(start + (stop - start) * before / (before - after))
        points = np.reshape(kept, (-1, 3))
    return np.asarray(np.round(camera.project(points) * 2**_SHIFT_BITS), np.int32)


class Canvas:
    """Paints colour and, in a fourth channel, whether the surface is raised."""

    def __init__(self, camera: Camera, size: Size, ground: Bgr) -> None:
        self.size, self._picture_camera = size, camera
        factor = min(max(_FINEST_ROWS // min(size), 2), 6)
        self.camera = camera.scaled(factor)
        self.pixels = np.empty((size[1] * factor, size[0] * factor, 4), np.uint8)
        self.pixels[:] = np.tile(np.array([*ground, 0], np.uint8), (size[0] * factor, 1))

    def fill(self, outline: Sequence[complex], heights_mm: float | Sequence[float], bgr: Bgr, raised: int = 0) -> None:
        if (corners := _corners(self.camera, outline, heights_mm)).size:
            cv2.fillPoly(self.pixels, [corners], (*bgr, 255 * raised), shift=_SHIFT_BITS)

    def wall(self, line: Sequence[complex], low_mm: float, high_mm: float, bgr: Bgr) -> None:
        for start, stop in pairwise(line):
            self.fill([start, stop, stop, start], [low_mm, low_mm, high_mm, high_mm], bgr)

    def globe(self, place: complex, height_mm: float, radius_mm: float, bgr: Bgr) -> None:
        x, y, depth_mm = self.camera.matrix @ (place.real, place.imag, height_mm, 1)
        if depth_mm > _NEAREST_MM + 4 * radius_mm:
            centre, radius = (round(x / depth_mm), round(y / depth_mm)), self.camera.focal_px * radius_mm / depth_mm
            cv2.circle(self.pixels, centre, round(radius), (*bgr, 0), cv2.FILLED)

    def mask(self, outline: Sequence[complex], heights_mm: Sequence[float]) -> Pixels:
        """Non-zero where the picture shows a convex block that has this outline at these heights."""
        mask = np.zeros(self.size[::-1], np.uint8)
        corners = np.concatenate([_corners(self._picture_camera, outline, height_mm) for height_mm in heights_mm])
        if corners.size:
            cv2.fillPoly(mask, [cv2.convexHull(corners)], (1,), shift=_SHIFT_BITS)
        return mask

    def averaged(self) -> Floats:
        return cv2.resize(self.pixels, self.size, interpolation=cv2.INTER_AREA).astype(np.float32)
