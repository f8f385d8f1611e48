"""The paper's centre-surround filter, sized by perspective, which proposes places for the network to look at."""

import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.jit import helper, kernel
from cuelift.video.tiles import TILE_PX

# In radii of the blob sought: half the side of the filter's squares, and from the middle one to the eight around it.
_HALF_SIDE, _SPACING = 0.65, 1.9
LEAST_RESPONSE = 0.2  # low, since the network does the choosing
_MOST_PLACES = 4096


@kernel
def respond(image: Pixels, radii_px: Floats, boxes: Ints, size: float, least: float) -> Floats:
    """Rows of x, y and response, from `least` to 1, for places in `boxes` that look like a blob of `size` ball radii.

    The response is the middle square's mean, less that of the surround along the axis on which the surround is
    strongest at both ends. So a ball beside something answers, while a line or the edge of a large thing does not.
    """
    places, count = np.empty((_MOST_PLACES, 3)), 0
    for box in boxes:
        rows, columns = (
            range(box[1] // TILE_PX, (box[3] - 1) // TILE_PX + 1),
            range(box[0] // TILE_PX, (box[2] - 1) // TILE_PX + 1),
        )
        largest = max(radii_px[rows.start, columns.start], radii_px[rows.stop - 1, columns.stop - 1], 1.0)
        margin = int(1.2 * (_SPACING + _HALF_SIDE) * size * largest) + 2
        left, top = max(box[0] - margin, 0), max(box[1] - margin, 0)
        right, bottom = min(box[2] + margin, image.shape[1]), min(box[3] + margin, len(image))
        sums = np.empty((bottom - top + 1, right - left + 1), np.int32)
        _integrate(image[top:bottom], left, sums)
        for row in rows:
            for column in columns:
                radius = size * radii_px[row, column]
                if radius <= 0:
                    continue
                step, half, spacing = int(radius / 2 + 0.7), int(_HALF_SIDE * radius), int(_SPACING * radius + 1)
                step = max(step, 1)
                # Places lie on one lattice whatever the box.
                for y in range(-(-max(row * TILE_PX, box[1]) // step) * step, min((row + 1) * TILE_PX, box[3]), step):
                    for x in range(
                        -(-max(column * TILE_PX, box[0]) // step) * step, min((column + 1) * TILE_PX, box[2]), step
                    ):
                        if image[y, x] > 255 * LEAST_RESPONSE and count < _MOST_PLACES:
                            response = _response(sums, x - left, y - top, half, spacing, least)
                            places[count, 0], places[count, 1], places[count, 2] = x, y, response
                            count += response > least
    return places[:count]


@helper
def _integrate(rows: Pixels, left: int, sums: Ints) -> None:
    for x in range(sums.shape[1]):
        sums[0, x] = 0
    for y in range(len(rows)):
        line, above, own, running = rows[y, left:], sums[y, 1:], sums[y + 1, 1:], 0
        sums[y + 1, 0] = 0
        for x in range(len(own)):
            running += line[x]
            own[x] = above[x] + running


@helper
def _mean(sums: Ints, x: int, y: int, half: int) -> float:
    """Beyond the sums all is 0."""
    width, height = sums.shape[1] - 1, len(sums) - 1
    left, right = min(max(x - half, 0), width), min(max(x + half + 1, 0), width)
    top, bottom = min(max(y - half, 0), height), min(max(y + half + 1, 0), height)
    return float(sums[bottom, right] - sums[bottom, left] - sums[top, right] + sums[top, left]) / (
        255 * (2 * half + 1) ** 2
    )


@helper
def _response(sums: Ints, x: int, y: int, half: int, spacing: int, least: float) -> float:
    response = middle = _mean(sums, x, y, half)
    slant = int(0.75 * spacing + 0.5)
    for across, down in ((spacing, 0), (0, spacing), (slant, slant), (slant, -slant)):
        if response > least:
            one, other = _mean(sums, x + across, y + down, half), _mean(sums, x - across, y - down, half)
            # The stronger end counts a little too, so that the response is greatest at a blob's middle.
            response = min(response, middle - 0.9 * min(one, other) - 0.1 * max(one, other))
    return response
