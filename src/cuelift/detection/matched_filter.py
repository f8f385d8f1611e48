"""One centre-surround filter, scaled by perspective, that finds balls and their glints on any map."""

import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.detection.projection import Projection, locate
from cuelift.jit import helper, kernel

# Half-widths of the filter's two squares, in radii of the blob sought: the first fits inside it.
CENTRE, SURROUND = 0.68, 1.55
_STEPS_A_RADIUS = 3.4
MOST_PEAKS = 2048
RESPONSE = 2  # the column of a peak, after x and y
GLINT_SIZE = 0.27  # ball radii
# The least responses are low: the fit and the assignment do the choosing.
LEAST_BALL_RESPONSE, LEAST_WHITE_RESPONSE, LEAST_GLINT_RESPONSE = 0.22, 0.18, 0.1

_Box = tuple[int, int, int, int]


@kernel
def find_peaks(image: Pixels, projection: Projection, boxes: Ints, size: float, least: float) -> Floats:
    """Rows of x, y and response at the peaks within `boxes`, for blobs of `size` ball radii.

    The response is the centre's mean less the surround's, on a scale of 0 to 1; peaks under `least` are dropped.
    """
    peaks = np.empty((MOST_PEAKS, 3))
    count = 0
    for index in range(len(boxes)):
        box = _tightened(image, (boxes[index, 0], boxes[index, 1], boxes[index, 2], boxes[index, 3]), int(255 * least))
        if box[3] <= box[1]:
            continue
        radius = size * locate(projection, (box[0] + box[2]) / 2, (box[1] + box[3]) / 2)[2]
        margin, step = int(1.25 * SURROUND * radius) + 4, max(1, int(radius / _STEPS_A_RADIUS))
        left, top = max(box[0] - margin, 0), max(box[1] - margin, 0)
        right, bottom = min(box[2] + margin, image.shape[1]), min(box[3] + margin, image.shape[0])
        sums = np.empty((bottom - top + 1, right - left + 1), np.int32)
        responses = np.empty(((box[3] - box[1]) // step + 3, (box[2] - box[0]) // step + 3), np.float32)
        _integrate(image, left, top, sums)
        _respond(image, projection, sums, (left, top, box[0] - step, box[1] - step), step, size, least, responses)
        count = _collect(responses, box[0] - step, box[1] - step, step, least, peaks, count)
    return peaks[:count]


@helper
def _tightened(image: Pixels, box: _Box, floor: int) -> _Box:
    """The part of the box that holds all its pixels above the floor; no other can be a peak."""
    left, top, right, bottom = box[2], box[3], box[0], box[1]
    for y in range(box[1], box[3]):
        line, highest = image[y, box[0] : box[2]], np.uint8(0)
        for x in range(len(line)):
            highest = max(highest, line[x])
        if highest > floor:
            top, bottom = min(top, y), y + 1
            for x in range(left - box[0]):
                if line[x] > floor:
                    left = box[0] + x
                    break
            for x in range(len(line) - 1, right - box[0] - 1, -1):
                if line[x] > floor:
                    right = box[0] + x + 1
                    break
    return left, top, right, bottom


@helper
def _integrate(image: Pixels, left: int, top: int, sums: Ints) -> None:
    for x in range(sums.shape[1]):
        sums[0, x] = 0
    for y in range(len(sums) - 1):
        line, above, below = image[top + y, left:], sums[y, 1:], sums[y + 1, 1:]
        sums[y + 1, 0] = running = 0
        for x in range(len(below)):
            running += line[x]
            below[x] = above[x] + running


@helper
def _square_sum(sums: Ints, x: int, y: int, half: int) -> tuple[int, int]:
    left, right = np.uint64(max(x - half, 0)), np.uint64(min(x + half + 1, sums.shape[1] - 1))
    top, bottom = np.uint64(max(y - half, 0)), np.uint64(min(y + half + 1, sums.shape[0] - 1))
    total = sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]
    return int(total), int(np.int64((right - left) * (bottom - top)))


@helper
def _respond(
    image: Pixels,
    projection: Projection,
    sums: Ints,
    corners: _Box,
    step: int,
    size: float,
    least: float,
    responses: Floats,
) -> None:
    """`corners` holds the picture's x and y at the origin of `sums`, then at the origin of `responses`."""
    left, top, first_x, first_y = corners
    floor = int(255 * least)
    for row in range(len(responses)):
        y, out = first_y + row * step, responses[row]
        for column in range(len(out)):
            out[column] = 0
        if not 0 <= y - top < len(sums) - 1:
            continue
        line = image[y]
        for column in range(len(out)):
            x = first_x + column * step
            if 0 <= x - left < sums.shape[1] - 1 and line[np.uint64(x)] > floor:
                radius = size * locate(projection, float(x), float(y))[2]
                inner = max(int(CENTRE * radius), 0)
                centre, small = _square_sum(sums, x - left, y - top, inner)
                both, large = _square_sum(sums, x - left, y - top, max(int(SURROUND * radius), inner + 2))
                out[column] = (centre * large - both * small) / (255 * small * max(large - small, 1))


@helper
def _collect(responses: Floats, x: int, y: int, step: int, least: float, peaks: Floats, count: int) -> int:
    for row in range(1, len(responses) - 1):
        above, middle, below = responses[row - 1], responses[row], responses[row + 1]
        for column in range(len(middle) - 2):
            peak = middle[column + 1]
            if peak < least or count == len(peaks):
                continue
            earlier = max(above[column], above[column + 1], above[column + 2], middle[column])
            later = max(below[column], below[column + 1], below[column + 2], middle[column + 2])
            if peak >= earlier and peak > later:
                across = (middle[column + 2] - middle[column]) / (2 * peak - middle[column] - middle[column + 2])
                down = (below[column + 1] - above[column + 1]) / (2 * peak - above[column + 1] - below[column + 1])
                peaks[count, 0], peaks[count, 1] = x + (column + 1 + across / 2) * step, y + (row + down / 2) * step
                peaks[count, 2] = peak
                count += 1
    return count
