"""The classical baseline's table: an HSV threshold for the cloth, and a homography from its four corners."""

from itertools import combinations

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.baselines.pose import camera_over
from cuelift.calibration.camera import Camera
from cuelift.game.values import Table

_CLOTH = (45, 110, 45), (85, 255, 255)  # hues are OpenCV's, 0 to 179
_OUTLINE_WIDTH_PX = 640  # the cloth is outlined in a picture reduced to about this
_LEAST_CLOTH, _LEAST_FILL = 0.08, 0.7  # its share of the picture, and of its own four-sided outline
_MOST_SIDES = 9  # of the outline from which the table's four are chosen
_ODDEST_CAMERA = 6.6  # standard deviations; beyond it the outline is not that of a whole table


def outline_mm(table: Table) -> Floats:
    """The corners of the cloth. The threshold takes in the cushions, so these are the outer edges of their tops."""
    half_mm = np.add((table.half_width_mm, table.half_length_mm), table.cushion_width_mm)
    return np.asarray(np.array([(-1, 1), (1, 1), (1, -1), (-1, -1)]) * half_mm)


def cloth_mask(bgr: Pixels) -> Pixels:
    return np.asarray(cv2.inRange(cv2.cvtColor(bgr, cv2.COLOR_BGR2HSV), *map(np.array, _CLOTH)), np.uint8)


def find_table(bgr: Pixels, table: Table) -> Camera | None:
    """The camera behind the homography. Baulk is taken to be the far end, or the right.

    The outline lies above the balls' centres. To put both on one plane would draw every ball 30 mm toward the camera.
    """
    step = max(round(bgr.shape[1] / _OUTLINE_WIDTH_PX), 1)
    small = cv2.resize(bgr, None, fx=1 / step, fy=1 / step, interpolation=cv2.INTER_AREA) if len(bgr) >= step else bgr
    cloth = opened(cloth_mask(np.asarray(small, np.uint8)), 3)
    regions = cv2.findContours(cloth, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    areas = [cv2.contourArea(region) for region in regions]
    if max(areas, default=0) <= _LEAST_CLOTH * cloth.size:
        return None
    # A player may cut the cloth in two.
    hull = cv2.convexHull(np.vstack([it for it, area in zip(regions, areas, strict=True) if area > max(areas) / 10]))
    corners = _four_corners(np.asarray(hull, np.float32))
    if corners is None or sum(areas) < _LEAST_FILL * cv2.contourArea(corners.astype(np.float32)):
        return None
    corners = (corners + 0.5) * step - 0.5
    top = int(np.argmin(corners[:, 1] + np.roll(corners[:, 1], -1)))
    lying = [np.roll(corners, -first, axis=0).astype(np.float32) for first in (top, top + 1)]
    planes = [cv2.getPerspectiveTransform(outline_mm(table).astype(np.float32), it).astype(np.float64) for it in lying]
    size = bgr.shape[1], bgr.shape[0]
    camera, oddness = min((camera_over(plane, table, size) for plane in planes), key=lambda it: it[1])
    return camera if oddness < _ODDEST_CAMERA and camera.shows_table(*size) else None


def _four_corners(hull: Floats) -> Floats | None:
    """The smallest four-sided shape made of the hull's longest sides, clockwise in the picture."""
    points = cv2.approxPolyDP(hull, 1.0, True)[:, 0].astype(np.float64)
    ends = np.insert(points, 2, 1, axis=1)
    sides = np.cross(ends, np.roll(ends, -1, axis=0))
    longest = np.sort(np.argsort(-np.hypot(sides[:, 0], sides[:, 1]))[:_MOST_SIDES])
    if len(longest) < 4:
        return None
    fours = sides[list(combinations(longest, 4))]
    crossings = np.cross(np.roll(fours, 1, axis=1), fours)
    crossings = crossings[(crossings[..., 2] > 0).all(axis=1)]
    shapes = crossings[..., :2] / crossings[..., 2:]
    return min(shapes, key=lambda shape: cv2.contourArea(shape.astype(np.float32)), default=None)


def opened(mask: Pixels, width_px: float) -> Pixels:
    """Without what is thinner than this: the cue, the baulk line, glints and fringes."""
    side = 2 * round((width_px - 1) / 2) + 1
    if side <= 1:
        return mask
    return np.asarray(cv2.morphologyEx(mask, cv2.MORPH_OPEN, np.ones((side, side), np.uint8)), np.uint8)
