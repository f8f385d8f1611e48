"""The playing surface in one picture: where it is, its colour from place to place, and what departs from that."""

import cv2
import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.calibration.cloth import commonest_colour
from cuelift.detection.zones import BEYOND, CLOTH
from cuelift.jit import helper, kernel
from cuelift.lanes import Lanes, cast, least, load, most, store, unwoven
from cuelift.video.tiles import TILE_PX, boxes_of, tiles_above

_DARKEST, _BRIGHTEST = 0.48, 1.35  # cloth in a shadow or a glare keeps its hue within these multiples of its brightness
_FULL_DEPARTURE = 0.36  # the distance from that hue, as a share of the brightness, at which a pixel is surely not cloth
# A change of brightness alone departs this much at most, by which a ball of the cloth's own hue is still proposed.
SHADE_ONLY = 150
SURELY_NOT_CLOTH = 240
_SMOOTHING_RADII = 3.0  # wider than a ball and its shadow, and narrower than a pool of light


class Surface:
    """The maps of one fixed view. `paint` brings boxes of them up to date with `bgr`.

    `departure` is how unlike the cloth beside it a pixel is, and `whiteness` is what remains when every hue is
    suppressed. `radii_px` and `cloth` have an entry for each tile: a ball's radius there, and the bare cloth's colour.
    """

    def __init__(self, bgr: Pixels, zones: Pixels, radii_px: Floats) -> None:
        self.bgr, self.zones, self.radii_px = bgr, zones, radii_px
        self.cloth_bgr, self.cloth = _local_cloth(bgr, zones, radii_px)
        self.departure: Pixels = np.zeros(bgr.shape[:2], np.uint8)
        self.whiteness: Pixels = np.zeros(bgr.shape[:2], np.uint8)
        self.paint(boxes_of(tiles_above(zones, BEYOND), *zones.shape))

    def paint(self, boxes: Ints) -> None:
        """Boxes are whole tiles, as `boxes_of` gives them."""
        _paint(self.bgr.reshape(len(self.bgr), -1), self.zones, self.cloth, boxes, self.departure, self.whiteness)


def tile_centres_px(shape: tuple[int, ...]) -> Floats:
    """(rows, columns, 2), for a picture of this shape."""
    y, x = (np.arange(0, side, TILE_PX) + (TILE_PX - 1) / 2 for side in shape[:2])
    return np.stack(np.broadcast_arrays(x, y[:, None]), axis=-1)


def _local_cloth(bgr: Pixels, zones: Pixels, radii_px: Floats) -> tuple[Floats, Floats]:
    """The cloth's usual colour, and that in each tile, by normalised convolution (Knutsson and Westin, 1993)."""
    y, x = (np.arange(TILE_PX // 2, side + TILE_PX // 2, TILE_PX).clip(max=side - 1) for side in zones.shape)
    samples, on_table = bgr[y[:, None], x], zones[y[:, None], x] == CLOTH
    inner = cv2.erode(on_table.view(np.uint8), np.ones((3, 3), np.uint8)) > 0  # cushions are lit otherwise than the bed
    on_table = inner if 2 * inner.sum() > on_table.sum() else on_table
    cloth = commonest_colour(samples[on_table] if on_table.any() else samples[0])
    matches, colours = cloth.matches(samples) & on_table, cv2.cvtColor(samples, cv2.COLOR_BGR2BGRA).astype(np.float32)
    sigma = max(_SMOOTHING_RADII * float(radii_px[on_table].mean() if on_table.any() else 0) / TILE_PX, 1.0)
    bare, usual = matches, np.append(cloth.bgr, 255).astype(np.float32)
    for _ in range(2):
        # Where no cloth is near, that from further off stands in, and failing that the usual colour.
        sums = cv2.GaussianBlur(colours * bare[..., None], (0, 0), sigma)
        sums = sums + 0.02 * cv2.blur(sums, (15, 15)) + 1e-4 * usual
        local = sums * (255 / sums[..., 3:])
        bare = matches & (cv2.transform(cv2.absdiff(colours, local) - 0.15 * local, np.array([[1.0, 1, 1, 0]])) < 6)
    return cloth.bgr, np.maximum(local[..., :3], 4)


@kernel
def _paint(flat: Pixels, zones: Pixels, cloth: Floats, boxes: Ints, departure: Pixels, whiteness: Pixels) -> None:
    for box in range(len(boxes)):
        for top in range(boxes[box, 1], boxes[box, 3], TILE_PX):
            for x in range(boxes[box, 0], boxes[box, 2], TILE_PX):
                own = cloth[top // TILE_PX, x // TILE_PX]
                blue, green, red = own[0], own[1], own[2]
                per_square = 1 / (blue * blue + green * green + red * red)
                departure_gain = 255 / _FULL_DEPARTURE**2 * per_square
                grey = min(blue, green, red)
                whiteness_gain = 255 / (1.2 * max(blue, green, red) - grey)
                for y in range(top, min(top + TILE_PX, boxes[box, 3])):
                    b, g, r = _colours(flat, y, x)
                    light = (b * blue + g * green + r * red) * per_square
                    shade = least(most(light, _DARKEST), _BRIGHTEST)
                    off_b, off_g, off_r = b - shade * blue, g - shade * green, r - shade * red
                    # Sheen adds blue and red alike, so their difference counts again: it is what shows the green ball.
                    off = off_b * off_b + off_g * off_g + off_r * off_r + (off_b - off_r) * (off_b - off_r)
                    dimmed = least((light - 1) * (light - 1) * (255 / _FULL_DEPARTURE**2), SHADE_ONLY)
                    _mark(departure, zones, y, x, most(off * departure_gain / least(shade, 1), dimmed))
                    _mark(whiteness, zones, y, x, (least(least(b, g), r) - grey) * whiteness_gain)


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
