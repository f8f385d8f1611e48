"""One centre-surround filter, scaled by perspective, that finds balls and their glints on any map."""

import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.jit import kernel
from cuelift.vision.lens import locate

# Half-widths of the filter's two squares, in radii of the blob sought: the first fits inside it.
CENTRE, SURROUND = 0.68, 1.55
MOST_PEAKS = 2048


@kernel
def _square_mean(sums: Ints, x: int, y: int, half: int) -> tuple[float, int]:
    left, right = max(x - half, 0), min(x + half + 1, sums.shape[1] - 1)
    top, bottom = max(y - half, 0), min(y + half + 1, sums.shape[0] - 1)
    area = (right - left) * (bottom - top)
    return (sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]) / (255 * area), area


@kernel
def find_peaks(image: Pixels, lens: Floats, boxes: Ints, size: float, least: float) -> Floats:
    """Rows of x, y and response at the peaks within `boxes`, for blobs of `size` ball radii.

    The response is the centre's mean less the surround's, on a scale of 0 to 1; peaks under `least` are dropped.
    """
    peaks = np.empty((MOST_PEAKS, 3))
    count = 0
    for box in range(len(boxes)):
        x0, y0, x1, y1 = boxes[box, 0], boxes[box, 1], boxes[box, 2], boxes[box, 3]
        middle_radius = size * locate(lens, (x0 + x1) / 2, (y0 + y1) / 2)[2]
        margin, step = int(2.4 * middle_radius) + 2, max(1, int(middle_radius / 3.4))
        left, top = max(x0 - margin, 0), max(y0 - margin, 0)
        width, height = min(x1 + margin, image.shape[1]) - left, min(y1 + margin, image.shape[0]) - top
        sums = np.empty((height + 1, width + 1), np.int32)
        for x in range(width + 1):
            sums[0, x] = 0
        for y in range(height):
            line, above, below = image[top + y, left:], sums[y, 1:], sums[y + 1, 1:]
            sums[y + 1, 0] = running = 0
            for x in range(width):
                running += line[x]
                below[x] = above[x] + running

        # A peak is the last of a run of rising responses, so three rows of them are enough.
        columns = (x1 - x0) // step + 4
        responses = np.zeros((3, columns), np.float32)
        any_in_row = np.zeros(3, np.int32)
        floor = int(255 * least)
        for row in range((y1 - y0) // step + 3):
            y, now = y0 + (row - 1) * step, responses[row % 3]
            if any_in_row[row % 3]:
                for column in range(columns):
                    now[column] = 0
                any_in_row[row % 3] = 0
            if top <= y < top + height:
                line = image[y]
                for column in range(columns):
                    x = x0 + (column - 1) * step
                    if left <= x < left + width and line[np.uint64(x)] > floor:
                        radius = size * locate(lens, float(x), float(y))[2]
                        inner = max(int(CENTRE * radius), 0)
                        centre, small = _square_mean(sums, x - left, y - top, inner)
                        both, large = _square_mean(sums, x - left, y - top, max(int(SURROUND * radius), inner + 2))
                        now[column] = (centre - both) * large / max(large - small, 1)
                        any_in_row[row % 3] = 1
            if row < 2 or not any_in_row[(row - 1) % 3]:
                continue
            before, middle = responses[(row - 2) % 3], responses[(row - 1) % 3]
            for column in range(1, columns - 1):
                peak = middle[column]
                if peak < least or count == MOST_PEAKS:
                    continue
                earlier = max(before[column - 1], before[column], before[column + 1], middle[column - 1])
                later = max(now[column - 1], now[column], now[column + 1], middle[column + 1])
                if peak >= earlier and peak > later:
                    across = (middle[column + 1] - middle[column - 1]) / (
                        2 * peak - middle[column - 1] - middle[column + 1]
                    )
                    down = (now[column] - before[column]) / (2 * peak - before[column] - now[column])
                    peaks[count, 0] = x0 + (column - 1 + across / 2) * step
                    peaks[count, 1] = y + (down / 2 - 1) * step
                    peaks[count, 2] = peak
                    count += 1
    return peaks[:count]
