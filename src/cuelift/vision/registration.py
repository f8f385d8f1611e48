"""Register the regulation table to one picture."""

from dataclasses import dataclass

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.snooker.table import CUSHION_HEIGHT_MM, CUSHION_WIDTH_MM, HALF_LENGTH_MM, HALF_WIDTH_MM
from cuelift.vision.camera import Camera
from cuelift.vision.cloth import Cloth
from cuelift.vision.edges import find_rim
from cuelift.vision.pose import camera_over
from cuelift.vision.quadrilateral import find_corners

_RIM_MM = np.array([[-1, 1], [1, 1], [1, -1], [-1, -1]]) * (
    np.array([HALF_WIDTH_MM, HALF_LENGTH_MM]) + CUSHION_WIDTH_MM
)


@dataclass(frozen=True)
class Registration:
    camera: Camera | None
    reason: str | None = None
    baulk_evidence: float = 0.0


def _camera(corners: Floats, size: tuple[int, int]) -> tuple[Camera, float]:
    plane = cv2.getPerspectiveTransform(_RIM_MM.astype(np.float32), corners.astype(np.float32))
    return camera_over(np.asarray(plane, np.float64), CUSHION_HEIGHT_MM, size)


def register(bgr: Pixels) -> Registration:
    size = bgr.shape[1], bgr.shape[0]
    cloth = Cloth(bgr)
    for border in cloth.borders():
        corners = find_corners(border, cloth.step_px, 3.0)
        rim = None if corners is None else find_rim(bgr, corners, max(1, cloth.step_px / 3.2))
        if rim is None or rim.seen.mean() < 0.5 or (rim.corners < 0).any() or (rim.corners > size).any():
            continue
        camera, oddness = min((_camera(np.roll(rim.corners, i, axis=0), size) for i in (0, 1)), key=lambda c: c[1])
        if oddness < 8:
            return Registration(camera.from_other_end() if camera.position_mm[1] > 0 else camera)
    return Registration(None, "no whole table is in the picture")
