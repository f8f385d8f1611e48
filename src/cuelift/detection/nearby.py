"""The candidates of one frame of a moving camera, at the cost of the few places that are looked at."""

import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.calibration.camera import Camera
from cuelift.detection.candidates import NO_CANDIDATES, find_candidates
from cuelift.detection.surface import Surface

READ_RADII = 3.0  # the picture is read this far beyond each box, and no further
_SOUGHT_RADII = 1.0  # about an expected centre; it takes in the glint


def boxes_around(camera: Camera, px: Floats, radii: float = _SOUGHT_RADII) -> Ints:
    """Rows of left, top, right and bottom that reach so many ball radii about each centre."""
    return _grown(camera, np.tile(np.reshape(px, (-1, 2)), 2), radii)


def candidates_near(
    bgr: Pixels, camera: Camera, zones: Pixels, cloth: Floats, boxes: Ints, kept: Floats = NO_CANDIDATES
) -> Floats:
    """`kept`, then the other candidates whose centres lie in `boxes`. `cloth` is that of a recent `Surface`."""
    limits = np.tile(zones.shape[::-1], 2)
    painted = np.clip(_grown(camera, boxes, READ_RADII - 1), 0, limits)
    surface = Surface(bgr, camera, zones, cloth, painted)
    return find_candidates(surface, np.clip(boxes, 0, limits).astype(np.int64), kept)


def _grown(camera: Camera, boxes: Floats | Ints, radii: float) -> Ints:
    reach = radii * np.abs(camera.radius_px(camera.ball_mm((boxes[:, :2] + boxes[:, 2:]) / 2)))
    return np.rint(boxes + (reach[:, None] + 1) * [-1, -1, 1, 1]).astype(np.int64)
