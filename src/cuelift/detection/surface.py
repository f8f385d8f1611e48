"""The playing surface in one picture: where it is, its colour, and the two maps on which balls are sought."""

import itertools

import cv2
import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.calibration.camera import Camera
from cuelift.detection.projection import projection_of
from cuelift.jit import kernel
from cuelift.video.tiles import boxes_of, tiles_above

# What a pixel shows when the table is bare.
BEYOND, CLOTH, BEFORE_BED = 0, 1, 2  # the last is a cushion that hides the bed, and the feet of balls on it

# Cloth in a shadow or under a lamp keeps its hue within these multiples of its brightness.
DARKEST_CLOTH, BRIGHTEST_CLOTH = 0.48, 1.35
# The distance from that hue at which a pixel is surely not cloth, as a share of the cloth's brightness.
FULL_DEPARTURE = 0.36
# The cloth's colour is held constant over squares of 2**this pixels; it changes far more slowly.
CLOTH_BLOCK_BITS = 5
POCKET_RADIUS_MM = 58.0
_SUBPIXEL_BITS = 4


class Surface:
    """The maps of one fixed view. `paint` brings boxes of them up to date with `bgr`.

    `departure` is how unlike cloth a pixel is, and `whiteness` is what remains when every hue is suppressed.
    """

    def __init__(self, bgr: Pixels, camera: Camera, zones: Pixels) -> None:
        self.bgr = bgr
        self.camera = camera
        self.projection = self.lens = projection_of(camera)
        self.zones = zones
        self.cloth, self.cloth_bgr = _cloth_colours(bgr, camera)
        self.departure: Pixels = np.zeros(bgr.shape[:2], np.uint8)
        self.whiteness = np.zeros(bgr.shape[:2], np.uint8)
        self.paint(boxes_of(tiles_above(zones, BEYOND), *zones.shape))

    def paint(self, boxes: Ints) -> None:
        """Boxes are rows of left, top, right, bottom, the last two exclusive."""
        flat = self.bgr.reshape(len(self.bgr), -1)
        _paint(flat, self.zones, self.cloth, boxes, self.departure, self.whiteness)


def zones_of(camera: Camera, shape: tuple[int, ...]) -> Pixels:
    zones, table = np.zeros(shape, np.uint8), camera.table

    def fill(points_mm: Floats, zone: int) -> None:
        outline = cv2.convexHull(np.round(camera.project(points_mm) * 2**_SUBPIXEL_BITS).astype(np.int32))
        cv2.fillConvexPoly(zones, outline, (zone,), shift=_SUBPIXEL_BITS)

    def slab(xs: tuple[float, float], ys: tuple[float, float]) -> Floats:
        return np.array([(x, y, table.cushion_height_mm) for x in xs for y in ys])

    # The outer part of each cushion is left out, so that a small error lets no rail in.
    inner = np.array([table.half_width_mm, table.half_length_mm])
    outer = inner + 0.625 * table.cushion_width_mm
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


def _cloth_colours(bgr: Pixels, camera: Camera) -> tuple[Floats, Floats]:
    """The cloth's colour in each block, from a smooth fit that ignores what stands on it, and its median."""
    (height, width), table = bgr.shape[:2], camera.table
    grid = np.stack(np.meshgrid(np.linspace(-0.92, 0.92, 14), np.linspace(-0.94, 0.94, 26)), -1).reshape(-1, 2)
    exact_px = camera.ball_px(grid * [table.half_width_mm, table.half_length_mm])
    px = np.clip(np.round(exact_px), 0, [width - 1, height - 1]).astype(np.intp)
    samples = bgr[px[:, 1], px[:, 0]].astype(np.float64)
    median = np.median(samples, axis=0)
    low, high = px.min(0), px.max(0)

    def terms(points: Floats | Ints) -> Floats:
        x, y = np.moveaxis(np.clip((points - low) / np.maximum(high - low, 1), 0, 1) - 0.5, -1, 0)
        return np.stack([np.ones_like(x), x, y, x * x, x * y, y * y], -1)

    basis, fit = terms(px), np.zeros((6, 3))
    for tolerance in (0.3, 0.12):
        near = np.linalg.norm(samples - median - basis @ fit, axis=1) <= tolerance * np.linalg.norm(median)
        kept = basis[near]
        fit = np.linalg.solve(kept.T @ kept + 0.01 * np.eye(6), kept.T @ (samples[near] - median))
    block = 1 << CLOTH_BLOCK_BITS
    centres = np.stack(np.meshgrid(np.arange(0, width, block), np.arange(0, height, block)), -1) + block / 2
    return np.clip(median + terms(centres) @ fit, 1, 255).astype(np.float32), median


@kernel
def _paint(flat: Pixels, zones: Pixels, cloth: Floats, boxes: Ints, departure: Pixels, whiteness: Pixels) -> None:
    single = np.float32
    for box in range(len(boxes)):
        for y in range(boxes[box, 1], boxes[box, 3]):
            start = boxes[box, 0]
            while start < boxes[box, 2]:
                row, column = y >> CLOTH_BLOCK_BITS, start >> CLOTH_BLOCK_BITS
                stop = min((column + 1) << CLOTH_BLOCK_BITS, boxes[box, 2])
                blue, green, red = cloth[row, column, 0], cloth[row, column, 1], cloth[row, column, 2]
                per_square = single(1) / (blue * blue + green * green + red * red)
                departure_gain = single(255 / FULL_DEPARTURE**2) * per_square
                grey = min(blue, green, red)
                whiteness_gain = single(255) / max(single(1.2) * max(blue, green, red) - grey, single(1))
                # Unsigned indices spare the check for negative ones, which would stop vectorisation.
                for x in range(np.uint64(start), np.uint64(stop)):
                    at = np.uint64(3) * x
                    b, g, r = (
                        single(flat[y, at]),
                        single(flat[y, at + np.uint64(1)]),
                        single(flat[y, at + np.uint64(2)]),
                    )
                    shade = (b * blue + g * green + r * red) * per_square
                    shade = min(max(shade, single(DARKEST_CLOTH)), single(BRIGHTEST_CLOTH))
                    off_b, off_g, off_r = b - shade * blue, g - shade * green, r - shade * red
                    # Sheen adds blue and red alike, so their difference counts again: it is what shows the green ball.
                    off = off_b * off_b + off_g * off_g + off_r * off_r + (off_b - off_r) * (off_b - off_r)
                    away = min(off * departure_gain / min(shade, single(1)), single(255))
                    white = min(max((min(b, g, r) - grey) * whiteness_gain, single(0)), single(255))
                    seen = np.int32(zones[y, x] == CLOTH)
                    departure[y, x] = np.int32(away) * seen
                    whiteness[y, x] = np.int32(white) * seen
                start = stop
