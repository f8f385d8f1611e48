"""The classical baseline's balls: connected components of fixed colours. Hues are OpenCV's, 0 to 179."""

import math
from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from cuelift.arrays import Ints, Pixels
from cuelift.baselines.classical_table import opened, outline_mm
from cuelift.calibration.camera import Camera
from cuelift.game.colours import COLOURS, RED, WHITE
from cuelift.game.values import Inventory, Pair
from cuelift.records.shots import Ball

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
_THINNEST_WHITE_RADII, _THINNEST_RADII = 0.7, 0.4
_POCKET_RADII = 3.6  # a component nearer a pocket than this is its leather or its hole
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


def find_balls(
    bgr: Pixels, camera: Camera, inventory: Inventory, colours: Sequence[str] = COLOURS, whites: int = 1
) -> tuple[Ball, ...]:
    """Of each colour, the components most like a ball in size and shape, as many as there may be; the best first."""
    corners_mm = outline_mm(camera.table)
    outline = np.round(camera.ball_px(corners_mm)).astype(np.int32)
    corner, (right, bottom) = np.maximum(outline.min(axis=0), 0), outline.max(axis=0)
    hsv = cv2.cvtColor(bgr[corner[1] : bottom, corner[0] : right], cv2.COLOR_BGR2HSV)
    hue, saturation, value = (np.asarray(it, np.uint8) for it in map(cv2.LUT, cv2.split(hsv), _BITS))
    glare = np.asarray(cv2.inRange(hsv, *map(np.array, _GLARE)), np.uint8) & (1 << WHITE)
    on_table = np.asarray(cv2.fillConvexPoly(np.zeros_like(hue), outline - corner, (255,)), np.uint8)
    bits = on_table & (hue & saturation & value | glare)
    least_radius_px = float(camera.radius_px(corners_mm).min())
    balls = []
    for colour in colours:
        slot = COLOURS.index(colour)
        mask = opened(
            bits & (1 << slot), least_radius_px * (_THINNEST_WHITE_RADII if slot == WHITE else _THINNEST_RADII)
        )
        outlines = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE, offset=corner.tolist())[0]
        large = [np.asarray(it, np.int32) for it in outlines if len(it) > 2 * least_radius_px]
        found = sorted(_centres(large, camera, slot, inventory))
        for _, px in found[: whites if slot == WHITE else inventory.capacity[slot]]:
            balls.append(Ball(colour, tuple(camera.ball_mm(px).tolist()), px))
    return tuple(balls)


def _centres(outlines: Sequence[Ints], camera: Camera, slot: int, inventory: Inventory) -> Iterator[tuple[float, Pair]]:
    """How unlike a ball each plausible component is, and its centre. Touching reds are split by their area."""
    if not outlines:
        return
    circles = [cv2.minEnclosingCircle(outline) for outline in outlines]
    table, mm = camera.table, camera.ball_mm([centre for centre, _ in circles])
    on_bed = (np.abs(mm) < (table.half_width_mm, table.half_length_mm + table.ball_radius_mm)).all(axis=1)
    on_bed &= np.linalg.norm(mm[:, None] - table.mouths_mm, axis=2).min(1) > _POCKET_RADII * table.ball_radius_mm
    least_discs = _LEAST_WHITE_DISCS if slot == WHITE else _LEAST_DISCS
    disc_areas_px = math.pi * camera.radius_px(mm) ** 2
    for index in np.flatnonzero(on_bed).tolist():
        outline, ((x, y), reach_px) = outlines[index], circles[index]
        area_px = cv2.contourArea(outline) + len(outline) / 2 + 1  # the outline runs through its pixels' centres
        discs, compactness = area_px / disc_areas_px[index], area_px / (math.pi * (reach_px + 0.5) ** 2)
        is_single = discs <= _SINGLE_DISCS and compactness >= _SINGLE_COMPACTNESS
        if slot == RED and not is_single and 1 < (count := round(discs / _RED_DISCS)) <= 2 * inventory.reds:
            yield from ((0.0, px) for px in _split(outline, count))
        elif least_discs <= discs <= _MOST_DISCS and compactness >= _LEAST_COMPACTNESS:
            yield abs(math.log(discs)) / 2 + 1 - compactness, (x, y)


def _split(outline: Ints, count: int) -> list[Pair]:
    """The centres of k-means clusters of the component's pixels, begun from slices so that nothing is random."""
    left, top, width, height = cv2.boundingRect(outline)
    filled = cv2.fillPoly(np.zeros((height, width), np.uint8), [outline - (left, top)], (1,))
    pixels = (np.argwhere(filled.T) if width > height else np.argwhere(filled)[:, ::-1]).astype(np.float32)
    slices = (np.arange(len(pixels)) * count // len(pixels)).astype(np.int32)
    centres = cv2.kmeans(pixels, count, slices, (cv2.TERM_CRITERIA_MAX_ITER, 8, 0), 1, cv2.KMEANS_USE_INITIAL_LABELS)[2]
    return [(x + left, y + top) for x, y in centres.tolist()]
