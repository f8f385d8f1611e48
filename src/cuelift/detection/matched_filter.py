"""One centre-surround filter, scaled by perspective, that finds balls and their glints on any map."""

import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.detection.projection import LEAST_RADIUS_PX, Projection, locate
from cuelift.jit import helper, kernel
from cuelift.lanes import LANE_NUMBERS, Lanes, cast, filled, greatest, load, most, store

# Half-widths of the filter's two squares, in radii of the blob sought: the first fits inside it.
CENTRE, SURROUND = 0.68, 1.55
_LEVEL = 0.001  # responses that differ by less are equal
_CELLS_A_RADIUS = 3.4
_WIDE, _NARROW = 16, 8  # lanes; rows of cells have a spare run of the narrow ones at their end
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
    The filter works on square cells, a few to a radius, so a large ball costs little more than a small one.
    """
    peaks, columns = np.empty((MOST_PEAKS, 3)), np.empty((1, image.shape[1] + _WIDE), np.int32)
    count = 0
    for index in range(len(boxes)):
        box = _tightened(image, (boxes[index, 0], boxes[index, 1], boxes[index, 2], boxes[index, 3]), int(255 * least))
        if box[3] <= box[1]:
            continue
        radius = size * locate(projection, (box[0] + box[2]) / 2, (box[1] + box[3]) / 2)[2]
        cell = max(1, int(radius / _CELLS_A_RADIUS))
        margin = int(1.25 * SURROUND * radius / cell) + 2
        # Cells lie on one grid whatever the box, and there is one more on each side, as a peak's neighbour.
        left, top = box[0] // cell - 1, box[1] // cell - 1
        across, down = (box[2] - 1) // cell + 2 - left, (box[3] - 1) // cell + 2 - top
        responses = np.empty((down, across + _NARROW), np.float32)
        sums = np.empty((down + 2 * margin + 1, across + 2 * margin + 1 + _NARROW), np.int32)
        _integrate(image, left - margin, top - margin, cell, columns, sums)
        _respond(projection, sums, (left, top, cell, margin), size, least, responses)
        count = _collect(responses, (left, top, cell), radius, least, peaks, count)
    return peaks[:count]


@helper
def _tightened(image: Pixels, box: _Box, floor: int) -> _Box:
    """The part of the box that holds all its pixels above the floor; no other can be a peak."""
    left, top, right, bottom = box[2], box[3], box[0], box[1]
    numbers = load(LANE_NUMBERS, 0, 0, _WIDE)
    for x in range(box[0], box[2], _WIDE):
        within, seen = min(box[2] - x, _WIDE) > numbers, filled(np.uint8(0), _WIDE)
        for y in range(box[1], box[3]):
            seen = most(seen, load(image, y, x, _WIDE))
        found = (seen > floor) * within
        if greatest(found):
            left = min(left, x + _WIDE - greatest(found * (_WIDE - numbers)))
            right = x + 1 + greatest(found * numbers)
            for y in range(box[1], top):
                if greatest(load(image, y, x, _WIDE) * within) > floor:
                    top = y
                    break
            for y in range(box[3] - 1, bottom - 1, -1):
                if greatest(load(image, y, x, _WIDE) * within) > floor:
                    bottom = y + 1
                    break
    return left, top, right, bottom


@helper
def _integrate(image: Pixels, left: int, top: int, cell: int, columns: Ints, sums: Ints) -> None:
    """The integral image of the cells from (left, top) on. Beyond the picture all is 0. `columns` is scratch space."""
    cells = sums.shape[1] - 1 - _NARROW
    first, end = max(-left, 0), min(cells, image.shape[1] // cell - left)
    start, width = (left + first) * cell, (end - first) * cell
    for x in range(0, width, _WIDE):
        store(columns, 0, x, filled(np.int32(0), _WIDE))
    for row in range(len(sums)):
        for y in range(max((top + max(row - 1, 0)) * cell, 0), min((top + row) * cell, len(image))):
            for x in range(0, width, _WIDE):
                store(columns, 0, x, load(columns, 0, x, _WIDE) + cast(load(image, y, start + x, _WIDE), np.int32))
        running, at, due = np.int32(0), np.uint64(first), cell
        for x in range(first + 1):
            sums[row, x] = 0
        for x in range(np.uint64(width)):
            running, due = np.int32(running + columns[0, x]), due - 1
            if not due:
                at, due = at + np.uint64(1), cell
                sums[row, at] = running
        for x in range(end + 1, cells + 1):
            sums[row, x] = running


@helper
def _squares(sums: Ints, x: int, y: int, half: int) -> Lanes:
    """The sums of the squares about the cells from (x, y) rightward."""
    left, right, top, bottom = x - half, x + half + 1, y - half, y + half + 1
    lower = load(sums, bottom, right, _NARROW) - load(sums, bottom, left, _NARROW)
    return cast(lower - load(sums, top, right, _NARROW) + load(sums, top, left, _NARROW), np.float32)


@helper
def _respond(projection: Projection, sums: Ints, grid: _Box, size: float, least: float, responses: Floats) -> None:
    """`grid` holds the first cell's column and row, the side of a cell, and the margin of `sums` in cells."""
    left, top, cell, margin = grid
    area = 255 * cell * cell
    for row in range(len(responses)):
        for column in range(0, responses.shape[1] - _NARROW, _NARROW):
            x, y = column + margin, row + margin
            response = _squares(sums, x, y, 0) > least * area
            if greatest(response):
                radius = size * locate(projection, (left + column + _NARROW / 2) * cell, (top + row + 0.5) * cell)[2]
                inner = min(int(CENTRE * radius / cell), margin - 2)
                outer = min(max(int(SURROUND * radius / cell), inner + 2), margin)
                small, large = (2 * inner + 1) ** 2, (2 * outer + 1) ** 2
                contrast = _squares(sums, x, y, inner) * large - _squares(sums, x, y, outer) * small
                response = response * contrast * ((radius > size * LEAST_RADIUS_PX) / (area * small * (large - small)))
            store(responses, row, column, response)


@helper
def _collect(
    responses: Floats, grid: tuple[int, int, int], radius: float, least: float, peaks: Floats, count: int
) -> int:
    (left, top, cell), first = grid, count
    for row in range(1, len(responses) - 1):
        above, middle, below = responses[row - 1], responses[row], responses[row + 1]
        for column in range(len(middle) - 2 - _NARROW):
            peak = middle[column + 1]
            if peak < least or count == len(peaks):
                continue
            earlier = max(above[column], above[column + 1], above[column + 2], middle[column])
            later = max(below[column], below[column + 1], below[column + 2], middle[column + 2])
            if peak >= earlier and peak > later:
                across = (middle[column + 2] - middle[column]) / (2 * peak - middle[column] - middle[column + 2])
                down = (below[column + 1] - above[column + 1]) / (2 * peak - above[column + 1] - below[column + 1])
                peaks[count, 0] = (left + column + 1.5 + across / 2) * cell - 0.5
                peaks[count, 1] = (top + row + 0.5 + down / 2) * cell - 0.5
                peaks[count, 2] = peak
                count += count == first or not _joins_last(peaks, count, radius)
    return count


@helper
def _joins_last(peaks: Floats, new: int, radius: float) -> bool:
    """An even blob gives a level top with a peak at each end. They become one, in its middle."""
    last, peak = peaks[new - 1], peaks[new]
    if abs(peak[RESPONSE] - last[RESPONSE]) > _LEVEL or (peak[0] - last[0]) ** 2 + (peak[1] - last[1]) ** 2 > radius**2:
        return False
    last[0], last[1] = (last[0] + peak[0]) / 2, (last[1] + peak[1]) / 2
    return True
