"""Two whole tables in one picture, of which only one can be measured."""

import cv2
import numpy as np

from cuelift.arrays import Flags, Floats, Pixels
from cuelift.calibration.calibrate import BallFinder, Calibration, Survey
from cuelift.calibration.camera import Camera
from cuelift.calibration.cloth import commonest_colour

Region = tuple[float, float, float, float]  # left, top, right and bottom, as shares of the picture

_SAMPLED_ROWS = 90
_WITH_CUSHIONS = 1.12  # times the playing area
_LEAST_CLOTH = 0.15  # of the first table's must lie outside it, for a second to be sought
_ALIKE = 1.5  # tables whose areas differ by less are equals, and the first in reading order is measured
_INSET = 0.4  # one with less than this share of the other's area is set into its picture


def one_table(bgr: Pixels, found: Calibration, find_balls: BallFinder) -> tuple[Calibration, Region | None]:
    """The table to measure, which must be the same in every frame, and its part of a split screen."""
    found = _apart(bgr, found, find_balls)
    if found.camera is None or (other := other_table(bgr, found.camera, find_balls)).camera is None:
        return found, None
    (area, middle), (other_area, other_middle) = _extent(found.camera), _extent(other.camera)
    is_first = sum(other_middle) < sum(middle)
    if other_area > _ALIKE * area or (is_first and _ALIKE * other_area > area):
        return other, region_of(bgr, other.camera, found.camera)
    return found, region_of(bgr, found.camera, other.camera)


def other_table(bgr: Pixels, camera: Camera, find_balls: BallFinder) -> Calibration:
    is_cloth, inside, _ = _cloth(bgr, camera)
    if is_cloth[~inside].sum() <= _LEAST_CLOTH * is_cloth[inside].sum():
        return Calibration(None)
    return _without(bgr, _outline(camera, _WITH_CUSHIONS), camera, find_balls)


def _apart(bgr: Pixels, found: Calibration, find_balls: BallFinder) -> Calibration:
    """Two tables side by side can pass for one that is seen from above, but its cloth is then in two pieces."""
    if found.camera is None:
        return found
    is_cloth, inside, step = _cloth(bgr, found.camera)
    _, labels, stats, _ = cv2.connectedComponentsWithStats((is_cloth & inside).astype(np.uint8), connectivity=4)
    areas = stats[1:, cv2.CC_STAT_AREA]
    if len(areas) < 2 or areas[second := np.argsort(areas)[-2]] < _INSET * areas.max():
        return found
    piece = cv2.convexHull(np.argwhere(labels == second + 1)[:, ::-1].astype(np.int32))[:, 0] * float(step)
    alone = _without(bgr, piece + (_WITH_CUSHIONS - 1) * (piece - piece.mean(axis=0)), found.camera, find_balls)
    return alone if alone.camera and _ALIKE * _extent(alone.camera)[0] < _extent(found.camera)[0] else found


def _cloth(bgr: Pixels, camera: Camera) -> tuple[Flags, Flags, int]:
    """For pixels that are a step apart, which are like the cloth and which are on the table; then the step."""
    step = max(len(bgr) // _SAMPLED_ROWS, 1)
    small, outline = np.ascontiguousarray(bgr[::step, ::step]), _outline(camera, _WITH_CUSHIONS) / step
    inside = cv2.fillConvexPoly(np.zeros(small.shape[:2], np.uint8), np.rint(outline).astype(np.int32), [1]) > 0
    return commonest_colour(small[inside]).matches(small) if inside.any() else inside, inside, step


def _without(bgr: Pixels, outline: Floats, camera: Camera, find_balls: BallFinder) -> Calibration:
    rest = bgr.copy()
    cv2.fillConvexPoly(rest, np.rint(outline).astype(np.int32), (0, 0, 0))
    return Survey(rest, camera.table, find_balls).whole


def region_of(bgr: Pixels, own: Camera, other: Camera) -> Region:
    """All that is on this table's side of the line midway between them."""
    (area, middle), (other_area, other_middle) = _extent(own), _extent(other)
    ends = [0.0, 0.0, 1.0, 1.0]
    if other_area > _INSET * area:
        axis = int(np.abs(other_middle - middle).argmax())
        ends[axis + 2 * bool(middle[axis] < other_middle[axis])] = (
            (middle + other_middle)[axis] / 2 / bgr.shape[1 - axis]
        )
    left, top, right, bottom = map(float, ends)
    return left, top, right, bottom


def side_of(region: Region) -> str:
    left, top, right, bottom = region
    return "left" if right < 1 else "right" if left else "upper" if bottom < 1 else "lower" if top else "larger"


def _outline(camera: Camera, scale: float = 1.0) -> Floats:
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (camera.table.half_width_mm, camera.table.half_length_mm)
    return camera.ball_px(scale * corners)


def _extent(camera: Camera) -> tuple[float, Floats]:
    """Its area and its middle in the picture."""
    outline = _outline(camera)
    return cv2.contourArea(outline.astype(np.float32)), outline.mean(axis=0)
