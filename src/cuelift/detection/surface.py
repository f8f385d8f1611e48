"""The playing surface in one picture: where it is, its colour, and the maps on which balls are sought."""

from functools import cached_property

import cv2
import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.calibration.camera import Camera
from cuelift.detection.projection import projection_of
from cuelift.detection.zones import BEYOND, CLOTH
from cuelift.jit import helper, kernel
from cuelift.lanes import Lanes, cast, least, load, most, store, unwoven
from cuelift.video.tiles import TILE_PX, boxes_of, tiles_above

# Cloth in a shadow or under a lamp keeps its hue within these multiples of its brightness.
DARKEST_CLOTH, BRIGHTEST_CLOTH = 0.48, 1.35
# The distance from that hue at which a pixel is surely not cloth, as a share of the cloth's brightness.
FULL_DEPARTURE = 0.36
# The cloth's colour is held constant over squares of 2**this pixels; it changes far more slowly.
CLOTH_BLOCK_BITS = 5
_KEEN = 0.97, 0.2  # in place of DARKEST_CLOTH and FULL_DEPARTURE
_FAINT = 128  # on the departure map
_TEAL = 0.3  # the cloth's blue over its green
_CLOTH_SAMPLES = 500
_LEAST_BARE = 0.2  # with less of the table green than this, its cloth is of another colour


class Surface:
    """The maps of one fixed view. `paint` brings boxes of them up to date with `bgr`.

    `departure` is how unlike cloth a pixel is, and `whiteness` is what remains when every hue is suppressed. On cloth
    that has the green ball's own hue, `dimness` is a keener `departure` that takes shadows too. From a low
    camera, `ivory` shows the cue ball and not skin, since only the ball is as green as it is red.
    """

    def __init__(self, bgr: Pixels, camera: Camera, zones: Pixels) -> None:
        self.bgr = bgr
        self.camera = camera
        self.projection = projection_of(camera)
        self.zones = zones
        self.cloth = cloth_colours(bgr, zones)
        self.departure: Pixels = np.zeros(bgr.shape[:2], np.uint8)
        self.whiteness = np.zeros(bgr.shape[:2], np.uint8)
        blue, green, _ = self.cloth_bgr
        self.dimness: Pixels | None = np.zeros(bgr.shape[:2], np.uint8) if blue > _TEAL * green else None
        self.ivory: Pixels | None = np.zeros(bgr.shape[:2], np.uint8) if camera.is_low else None
        self.paint(boxes_of(tiles_above(zones, BEYOND), *zones.shape))

    @cached_property
    def cloth_bgr(self) -> Floats:
        """The median colour of the cloth."""
        block = 1 << CLOTH_BLOCK_BITS
        on_cloth = self.cloth[self.zones[::block, ::block] == CLOTH]
        return np.asarray(np.median(on_cloth if len(on_cloth) else self.cloth[0], axis=0), np.float64)

    def drop_dimness_unless_needed(self, centres_px: Floats) -> None:
        """Spare later frames that map, if all these candidates show well enough without it."""
        x, y = np.clip(centres_px, 0, np.subtract(self.zones.shape[::-1], 1)).astype(np.intp).T
        if self.dimness is not None and not (cv2.blur(self.departure, (5, 5))[y, x] < _FAINT).any():
            self.dimness = None

    def paint(self, boxes: Ints) -> None:
        """Boxes are whole tiles, as `boxes_of` gives them."""
        flat = self.bgr.reshape(len(self.bgr), -1)
        _paint(flat, self.zones, self.cloth, boxes, (DARKEST_CLOTH, FULL_DEPARTURE), self.departure, self.whiteness)
        if self.dimness is not None:
            _paint(flat, self.zones, self.cloth, boxes, _KEEN, self.dimness, self.whiteness)
        if self.ivory is not None:
            _paint_ivory(flat, self.zones, self.cloth_bgr, boxes, self.ivory)


def cloth_colours(bgr: Pixels, zones: Pixels) -> Floats:
    """The cloth's colour in each block, from a smooth fit that ignores what stands on it."""
    height, width = zones.shape
    step = max(int(np.sqrt(np.count_nonzero(zones[::8, ::8] == CLOTH) * 64 / _CLOTH_SAMPLES)), 1)
    on_cloth = (zones[step // 2 :: step, step // 2 :: step] == CLOTH).view(np.uint8)
    inner = cv2.erode(on_cloth, np.ones((3, 3), np.uint8))  # cushions are lit otherwise than the bed
    px = np.argwhere(inner if 2 * inner.sum() > on_cloth.sum() else on_cloth)[:, ::-1] * step + step // 2
    px = px if len(px) else np.array([[width // 2, height // 2]])
    samples = bgr[px[:, 1], px[:, 0]].astype(np.float64)
    greenish = (samples[:, 1] > 1.2 * samples[:, 2] + 10) & (samples[:, 1] > samples[:, 0])
    median = np.median(samples[greenish] if greenish.mean() > _LEAST_BARE else samples, axis=0)
    low, high = px.min(0), px.max(0)

    def terms(points: Floats | Ints) -> Floats:
        x, y = np.moveaxis(np.clip((points - low) / np.maximum(high - low, 1), 0, 1) - 0.5, -1, 0)
        return np.stack([np.ones_like(x), x, y, x * x, x * y, y * y], -1)

    basis, fit = terms(px), np.zeros((6, 3))
    for tolerance in (0.3, 0.18, 0.12):
        near = np.linalg.norm(samples - median - basis @ fit, axis=1) <= tolerance * np.linalg.norm(median)
        kept = basis[near]
        fit = np.linalg.solve(kept.T @ kept + 0.01 * np.eye(6), kept.T @ (samples[near] - median))
    block = 1 << CLOTH_BLOCK_BITS
    centres = np.stack(np.meshgrid(np.arange(0, width, block), np.arange(0, height, block)), -1) + block / 2
    return np.clip(median + terms(centres) @ fit, 1, 255).astype(np.float32)


@kernel
def _paint(
    flat: Pixels,
    zones: Pixels,
    cloth: Floats,
    boxes: Ints,
    limits: tuple[float, float],
    departure: Pixels,
    whiteness: Pixels,
) -> None:
    darkest, full_departure = limits
    for box in range(len(boxes)):
        for top in range(boxes[box, 1], boxes[box, 3], TILE_PX):
            for x in range(boxes[box, 0], boxes[box, 2], TILE_PX):
                row, column = top >> CLOTH_BLOCK_BITS, x >> CLOTH_BLOCK_BITS
                blue, green, red = cloth[row, column, 0], cloth[row, column, 1], cloth[row, column, 2]
                per_square = 1 / (blue * blue + green * green + red * red)
                departure_gain = 255 / full_departure**2 * per_square
                grey = min(blue, green, red)
                whiteness_gain = 255 / max(1.2 * max(blue, green, red) - grey, 1.0)
                for y in range(top, min(top + TILE_PX, boxes[box, 3])):
                    b, g, r = _colours(flat, y, x)
                    shade = least(most((b * blue + g * green + r * red) * per_square, darkest), BRIGHTEST_CLOTH)
                    off_b, off_g, off_r = b - shade * blue, g - shade * green, r - shade * red
                    # Sheen adds blue and red alike, so their difference counts again: it is what shows the green ball.
                    off = off_b * off_b + off_g * off_g + off_r * off_r + (off_b - off_r) * (off_b - off_r)
                    _mark(departure, zones, y, x, off * departure_gain / least(shade, 1))
                    _mark(whiteness, zones, y, x, (least(least(b, g), r) - grey) * whiteness_gain)


@kernel
def _paint_ivory(flat: Pixels, zones: Pixels, cloth_bgr: Floats, boxes: Ints, ivory: Pixels) -> None:
    cloth_red, gain = cloth_bgr[2] + 0.15 * cloth_bgr[1], 255 / (0.35 * cloth_bgr[1] + 1)
    for box in range(len(boxes)):
        for y in range(boxes[box, 1], boxes[box, 3]):
            for x in range(boxes[box, 0], boxes[box, 2], TILE_PX):
                _, green, red = _colours(flat, y, x)
                _mark(ivory, zones, y, x, least(red - cloth_red, 4 * (1.06 * green - red)) * gain)


@helper
def _colours(flat: Pixels, y: int, x: int) -> tuple[Lanes, Lanes, Lanes]:
    at = 3 * x
    runs = load(flat, y, at, TILE_PX), load(flat, y, at + TILE_PX, TILE_PX), load(flat, y, at + 2 * TILE_PX, TILE_PX)
    blue, green, red = unwoven(*runs)
    return cast(blue, np.float32), cast(green, np.float32), cast(red, np.float32)


@helper
def _mark(image: Pixels, zones: Pixels, y: int, x: int, levels: Lanes) -> None:
    off_cloth = (load(zones, y, x, TILE_PX) - CLOTH) > 0
    store(image, y, x, cast(cast(least(most(levels, 0), 255), np.int32), np.uint8) * (1 - off_cloth))
