"""Where a ball may be when no camera is known: the middles of the gaps in the cloth."""

import math

import cv2
import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.jit import kernel

_WORKING_PIXELS = 640 * 360
_COARSE = 4  # the cloth's own colour is judged on a picture this many times smaller again
_GREEN_HSV = (35, 70, 20), (92, 255, 255)  # yellow-green under warm light to the teal that phones make of it
_HUE_SPREAD = 12
_LEAST_CLOTH_SHARE = 0.02  # of the picture
_MEDIAN_SPAN = 21  # coarse pixels: wider than most balls, narrower than a pool of light
# Shadows and the faces of cushions are cloth, down to this share of its brightness.
_DARKEST_CLOTH, _BRIGHTEST_CLOTH = 0.35, 1.5
_NOT_CLOTH = 0.2  # distance from the cloth's hue, as a share of its brightness
_LEAST_RADIUS, _MOST_RADIUS = 1.9, 60.0  # working pixels
_MOST_SEEDS = 400


def find_seeds(bgr: Pixels) -> tuple[Floats, Floats]:
    """(n, 3) rough centres and radii, and the (n, 3) colour of the cloth about each."""
    step = _working_step(bgr)
    height, width = (side // (step * _COARSE) for side in bgr.shape[:2])
    if min(height, width) < 2:
        return np.zeros((0, 3)), np.zeros((0, 3))
    whole = bgr[: height * step * _COARSE, : width * step * _COARSE]
    small = np.asarray(cv2.resize(whole, (width * _COARSE, height * _COARSE), interpolation=cv2.INTER_AREA), np.uint8)
    cloth, table = _cloth_and_table(np.ascontiguousarray(small[_COARSE // 2 :: _COARSE, _COARSE // 2 :: _COARSE]))
    depth = cv2.distanceTransform(_gaps(small, cloth, table), cv2.DIST_L2, cv2.DIST_MASK_5)
    seeds = _summits(np.asarray(depth, np.float32), table)
    column, row = (seeds[:, :2] // _COARSE).astype(np.intp).T
    return seeds * step + [(step - 1) / 2, (step - 1) / 2, 0], cloth[row, column].astype(np.float64)


def cloth_region(bgr: Pixels) -> Pixels:
    """1 within the convex hull of the cloth and 0 beyond it, for each pixel."""
    step = _COARSE * _working_step(bgr)
    table = np.zeros(bgr.shape[:2], np.uint8)
    if (found := _bare_cloth(np.ascontiguousarray(bgr[step // 2 :: step, step // 2 :: step]))) is not None:
        hull = found[1] * step + step // 2
        cv2.fillConvexPoly(table, hull, (1,))
        cv2.polylines(table, [hull], True, (1,), 2 * step)
    return table


def _working_step(bgr: Pixels) -> int:
    return max(round(math.sqrt(bgr.shape[0] * bgr.shape[1] / _WORKING_PIXELS)), 1)


def _bare_cloth(coarse: Pixels) -> tuple[Pixels, Ints] | None:
    """A mask of the commonest green, and the hull of its large pieces."""
    hsv = cv2.cvtColor(coarse, cv2.COLOR_BGR2HSV)
    green = cv2.inRange(hsv, *map(np.array, _GREEN_HSV))
    if cv2.countNonZero(green) < _LEAST_CLOTH_SHARE * green.size:
        return None
    hue, saturation, value = np.median(hsv[green > 0][::5], axis=0)
    low, high = np.array([hue - _HUE_SPREAD, 0.5 * saturation, 0.4 * value]), np.array([hue + _HUE_SPREAD, 255, 255])
    mask = cv2.morphologyEx(cv2.inRange(hsv, low, high), cv2.MORPH_OPEN, np.ones((2, 2), np.uint8))
    pieces = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    if not pieces:
        return None
    areas = [cv2.contourArea(piece) for piece in pieces]
    large = [piece for piece, area in zip(pieces, areas, strict=True) if area >= 0.1 * max(areas)]
    return np.asarray(mask, np.uint8), np.asarray(cv2.convexHull(np.concatenate(large)), np.int32)


def _cloth_and_table(coarse: Pixels) -> tuple[Pixels, Pixels]:
    """The cloth's colour everywhere, as if nothing stood on it, and the part of the picture that the table fills."""
    table = np.zeros(coarse.shape[:2], np.uint8)
    if (found := _bare_cloth(coarse)) is None:
        return coarse, table
    mask, hull = found
    cv2.fillConvexPoly(table, hull, (1,))
    bare = (mask & table).astype(np.float32)
    # What is not cloth takes the colour of the cloth about it, so that the median is not swayed by a crowd.
    span = (2 * _MEDIAN_SPAN + 1,) * 2
    about = cv2.blur(coarse * bare[..., None], span) / (cv2.blur(bare, span)[..., None] + 1e-6)
    filled = np.where(bare[..., None] > 0, coarse, about.astype(np.uint8))
    cloth = cv2.medianBlur(filled, _MEDIAN_SPAN)
    return np.asarray(cloth, np.uint8), np.asarray(cv2.dilate(table, np.ones((3, 3), np.uint8)), np.uint8)


@kernel
def _gaps(bgr: Pixels, cloth: Pixels, table: Pixels) -> Pixels:
    gaps = np.empty(bgr.shape[:2], np.uint8)
    for y in range(len(bgr)):
        for block in range(table.shape[1]):
            row = y // _COARSE
            blue, green, red = cloth[row, block, 0] + 1.0, cloth[row, block, 1] + 1.0, cloth[row, block, 2] + 1.0
            square = blue * blue + green * green + red * red
            for x in range(block * _COARSE, (block + 1) * _COARSE):
                gaps[y, x] = 0
                if table[row, block]:
                    b, g, r = float(bgr[y, x, 0]), float(bgr[y, x, 1]), float(bgr[y, x, 2])
                    shade = min(max((b * blue + g * green + r * red) / square, _DARKEST_CLOTH), _BRIGHTEST_CLOTH)
                    b, g, r = b - shade * blue, g - shade * green, r - shade * red
                    gaps[y, x] = b * b + g * g + r * r + (b - r) ** 2 > _NOT_CLOTH**2 * square * min(shade, 1.0)
    return gaps


@kernel
def _summits(depth: Floats, table: Pixels) -> Floats:
    """Rows of x, y and depth where it is greatest within half its own reach."""
    seeds = np.empty((_MOST_SEEDS, 3))
    count = 0
    # From the bottom up: should there be too many, those left out are among the people behind the table.
    for y in range(len(depth) - 2, 0, -1):
        for x in range(1, depth.shape[1] - 1):
            here = depth[y, x]
            if here < _LEAST_RADIUS or here > _MOST_RADIUS or count == _MOST_SEEDS:
                continue
            if here < max(depth[y, x - 1], depth[y, x + 1], depth[y - 1, x], depth[y + 1, x]):
                continue
            reach, highest = max(int(here / 3), 1), True
            for row in range(max(y - reach, 0), min(y + reach + 1, len(depth))):
                for column in range(max(x - reach, 0), min(x + reach + 1, depth.shape[1])):
                    highest &= depth[row, column] <= here
            for other in range(count):
                highest &= (seeds[other, 0] - x) ** 2 + (seeds[other, 1] - y) ** 2 > (0.6 * here) ** 2
            if highest and table[y // _COARSE, x // _COARSE]:
                seeds[count, 0], seeds[count, 1], seeds[count, 2] = x, y, here
                count += 1
    return seeds[:count]
