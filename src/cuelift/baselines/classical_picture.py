"""The classical baseline: an HSV threshold for the cloth, a homography, connected components and fixed colours.

It takes nothing from our registration, detector or costs. Hues are OpenCV's, 0 to 179.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

import cv2
import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.calibration.camera import Camera
from cuelift.calibration.pose import camera_over
from cuelift.game import table
from cuelift.game.colours import COLOURS, RED, WHITE
from cuelift.game.inventory import CAPACITY
from cuelift.identity.layout import CueBall, Layout
from cuelift.records.shots import Ball, Pair

_CLOTH = (45, 110, 45), (85, 255, 255)
# The least and most hue, saturation and value of each ball. A hue range may wrap around red.
_BALLS = {
    "white": ((15, 115), (0, 175), (90, 255)),
    "red": ((168, 9), (175, 255), (45, 185)),
    "yellow": ((18, 36), (165, 255), (150, 255)),
    "green": ((69, 90), (130, 255), (35, 170)),
    "brown": ((11, 30), (140, 255), (50, 149)),
    "blue": ((92, 125), (130, 255), (50, 255)),
    "pink": ((165, 20), (60, 175), (150, 255)),
    "black": ((0, 179), (0, 255), (0, 28)),
}
_GLARE = (0, 0, 200), (179, 40, 255)  # white too, but so pale that its hue means nothing
_OUTLINE_WIDTH_PX = 640  # the cloth is outlined in a picture reduced to about this
_LEAST_CLOTH, _LEAST_FILL = 0.08, 0.7  # its share of the picture, and of its own four-sided outline
_MOST_SIDES = 9  # of the outline from which the table's four are chosen
_ODDEST_CAMERA = 6.6  # standard deviations; beyond it the outline is not that of a whole table
# The threshold takes in the cushions, so the outline is the regulation rectangle with a cushion all round.
_CORNERS_MM = np.array([(-1, 1), (1, 1), (1, -1), (-1, -1)]) * np.add(
    (table.HALF_WIDTH_MM, table.HALF_LENGTH_MM), table.CUSHION_WIDTH_MM
)
_BED_MM = table.HALF_WIDTH_MM, table.HALF_LENGTH_MM + table.BALL_RADIUS_MM
_THINNEST_WHITE_RADII, _THINNEST_RADII = 0.7, 0.4
_POCKET_MM = 1.8 * table.BALL_DIAMETER_MM  # a component nearer a pocket than this is its leather or its hole
# A component's area in balls' discs. Part of a ball is in shade or glare, and the white is the most even.
_LEAST_DISCS, _LEAST_WHITE_DISCS, _MOST_DISCS, _RED_DISCS = 0.2, 0.25, 1.9, 0.42
_LEAST_COMPACTNESS = 0.4  # its share of the circle around it
_SINGLE_DISCS, _SINGLE_COMPACTNESS = 1.2, 0.5  # a red component that is no larger and as round is never split


def _look_up_table() -> Pixels:
    """For each level of each channel, one bit for every ball that allows it."""
    levels, bits = np.arange(256), np.zeros((3, 256), np.uint8)
    for slot, colour in enumerate(COLOURS):
        for channel, (least, most) in enumerate(_BALLS[colour]):
            either = np.logical_and if least <= most else np.logical_or
            bits[channel, either(levels >= least, levels <= most)] |= 1 << slot
    return bits


_BITS = _look_up_table()


def identify_classically(bgr: Pixels) -> Layout:
    camera = find_table(bgr)
    if camera is None:
        return Layout(reason="no four-sided region of cloth")
    balls = find_balls(bgr, camera)
    cue = next((CueBall(ball.px, ball.mm, None) for ball in balls if ball.colour == "white" and ball.px), None)
    return Layout(camera.matrix, cue, balls)


def cloth_mask(bgr: Pixels) -> Pixels:
    return np.asarray(cv2.inRange(cv2.cvtColor(bgr, cv2.COLOR_BGR2HSV), *map(np.array, _CLOTH)), np.uint8)


def find_table(bgr: Pixels) -> Camera | None:
    """A camera whose plane of ball centres is the homography. Baulk is taken to be the far end, or the right."""
    step = max(round(bgr.shape[1] / _OUTLINE_WIDTH_PX), 1)
    small = cv2.resize(bgr, None, fx=1 / step, fy=1 / step, interpolation=cv2.INTER_AREA) if len(bgr) >= step else bgr
    cloth = _opened(cloth_mask(np.asarray(small, np.uint8)), 3)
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
    planes = [cv2.getPerspectiveTransform(_CORNERS_MM.astype(np.float32), it).astype(np.float64) for it in lying]
    size = bgr.shape[1], bgr.shape[0]
    camera, oddness = min((camera_over(plane, table.BALL_RADIUS_MM, size) for plane in planes), key=lambda it: it[1])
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


def find_balls(bgr: Pixels, camera: Camera, colours: Sequence[str] = COLOURS, whites: int = 1) -> tuple[Ball, ...]:
    """Of each colour, the components most like a ball in size and shape, as many as there may be; the best first."""
    outline = np.round(camera.ball_px(_CORNERS_MM)).astype(np.int32)
    corner, (right, bottom) = np.maximum(outline.min(axis=0), 0), outline.max(axis=0)
    hsv = cv2.cvtColor(bgr[corner[1] : bottom, corner[0] : right], cv2.COLOR_BGR2HSV)
    hue, saturation, value = (np.asarray(it, np.uint8) for it in map(cv2.LUT, cv2.split(hsv), _BITS))
    glare = np.asarray(cv2.inRange(hsv, *map(np.array, _GLARE)), np.uint8) & (1 << WHITE)
    on_table = np.asarray(cv2.fillConvexPoly(np.zeros_like(hue), outline - corner, (255,)), np.uint8)
    bits = on_table & (hue & saturation & value | glare)
    least_radius_px = float(camera.radius_px(_CORNERS_MM).min())
    balls = []
    for colour in colours:
        slot = COLOURS.index(colour)
        mask = _opened(
            bits & (1 << slot), least_radius_px * (_THINNEST_WHITE_RADII if slot == WHITE else _THINNEST_RADII)
        )
        outlines = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE, offset=corner.tolist())[0]
        found = sorted(
            _centres([np.asarray(it, np.int32) for it in outlines if len(it) > 2 * least_radius_px], camera, slot)
        )
        for _, px in found[: whites if slot == WHITE else CAPACITY[slot]]:
            balls.append(Ball(colour, tuple(camera.ball_mm(px).tolist()), px))
    return tuple(balls)


def _opened(mask: Pixels, width_px: float) -> Pixels:
    """Without what is thinner than this: the cue, the baulk line, glints and fringes."""
    side = 2 * round((width_px - 1) / 2) + 1
    if side <= 1:
        return mask
    return np.asarray(cv2.morphologyEx(mask, cv2.MORPH_OPEN, np.ones((side, side), np.uint8)), np.uint8)


def _centres(outlines: list[Ints], camera: Camera, slot: int) -> Iterator[tuple[float, Pair]]:
    """How unlike a ball each plausible component is, and its centre. Touching reds are split by their area."""
    if not outlines:
        return
    circles = [cv2.minEnclosingCircle(outline) for outline in outlines]
    mm = camera.ball_mm([centre for centre, _ in circles])
    on_bed = (np.abs(mm) < _BED_MM).all(axis=1) & (
        np.linalg.norm(mm[:, None] - table.MOUTHS_MM, axis=2).min(1) > _POCKET_MM
    )
    disc_areas_px = math.pi * camera.radius_px(mm) ** 2
    for index in np.flatnonzero(on_bed).tolist():
        outline, ((x, y), reach_px) = outlines[index], circles[index]
        area_px = cv2.contourArea(outline) + len(outline) / 2 + 1  # the outline runs through its pixels' centres
        discs, compactness = area_px / disc_areas_px[index], area_px / (math.pi * (reach_px + 0.5) ** 2)
        is_single = discs <= _SINGLE_DISCS and compactness >= _SINGLE_COMPACTNESS
        if slot == RED and not is_single and 1 < (count := round(discs / _RED_DISCS)) <= 2 * CAPACITY[RED]:
            yield from ((0.0, px) for px in _split(outline, count))
        elif (
            _LEAST_WHITE_DISCS if slot == WHITE else _LEAST_DISCS
        ) <= discs <= _MOST_DISCS and compactness >= _LEAST_COMPACTNESS:
            yield abs(math.log(discs)) / 2 + 1 - compactness, (x, y)


def _split(outline: Ints, count: int) -> list[Pair]:
    """The centres of k-means clusters of the component's pixels, begun from slices so that nothing is random."""
    left, top, width, height = cv2.boundingRect(outline)
    filled = cv2.fillPoly(np.zeros((height, width), np.uint8), [outline - (left, top)], (1,))
    pixels = (np.argwhere(filled.T) if width > height else np.argwhere(filled)[:, ::-1]).astype(np.float32)
    slices = (np.arange(len(pixels)) * count // len(pixels)).astype(np.int32)
    centres = cv2.kmeans(pixels, count, slices, (cv2.TERM_CRITERIA_MAX_ITER, 8, 0), 1, cv2.KMEANS_USE_INITIAL_LABELS)[2]
    return [(x + left, y + top) for x, y in centres.tolist()]
