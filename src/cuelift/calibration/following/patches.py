"""Aligning small patches of one picture with another under a single homography."""

import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.jit import helper, kernel
from cuelift.lanes import Lanes, cast, filled, load, store, total

SIDE = 8  # of a patch, in pixels
_HALF, _AREA = (SIDE - 1) / 2, SIDE * SIDE
# A patch's columns: its centre, the three terms of its structure tensor, then its levels and their two gradients,
# each less its mean, so that a change of exposure moves nothing.
X, Y, XX, XY, YY, _LEVELS = range(6)
_ACROSS, _DOWN, COLUMNS = _LEVELS + _AREA, _LEVELS + 2 * _AREA, _LEVELS + 3 * _AREA
_LEAST_SLOPE = 3.0  # levels a pixel; coding noise makes less
_NOISE_LEVELS = 1.5
_SETTLED_PX = 0.01
_MOST_STEPS = 12
# The mismatch, as a shift in pixels, at which a patch has half its say: generous at first, then strict.
_FIRST_SLACK_PX, _LAST_SLACK_PX = 1.5, 0.25
OUT_OF_PICTURE = -1.0


@kernel
def choose_patches(grey: Pixels, region: Pixels, cell: int) -> Floats:
    """In each square of `cell` pixels, a patch on the steepest slope that lies in `region`, a mask of any size."""
    height, width = grey.shape
    patches = np.zeros(((height // cell + 1) * (width // cell + 1), COLUMNS), np.float32)
    count, edge = 0, SIDE // 2 + 1
    for top in range(edge, height - edge, cell):
        for left in range(edge, width - edge, cell):
            best, at_x, at_y = 2 * _LEAST_SLOPE, -1, -1
            for y in range(top, min(top + cell, height - edge), 2):
                line = y * region.shape[0] // height
                for x in range(left, min(left + cell, width - edge), 2):
                    across, down = int(grey[y, x + 1]) - int(grey[y, x - 1]), int(grey[y + 1, x]) - int(grey[y - 1, x])
                    # Most edges of a table lie level in the picture, so upright ones are the scarcer evidence.
                    slope = abs(across) + 0.5 * abs(down)
                    if slope > best and region[line, x * region.shape[1] // width]:
                        best, at_x, at_y = slope, x, y
            if at_x >= 0:
                _describe(grey, at_x, at_y, patches[count])
                count += patches[count, XX] + patches[count, YY] > _AREA * _LEAST_SLOPE**2
    return patches[:count]


@helper
def _describe(grey: Pixels, at_x: int, at_y: int, patch: Floats) -> None:
    for k in range(_AREA):
        y, x = at_y + k // SIDE - SIDE // 2, at_x + k % SIDE - SIDE // 2
        patch[_LEVELS + k] = grey[y, x]
        patch[_ACROSS + k] = (float(grey[y, x + 1]) - float(grey[y, x - 1])) / 2
        patch[_DOWN + k] = (float(grey[y + 1, x]) - float(grey[y - 1, x])) / 2
    for start in (_LEVELS, _ACROSS, _DOWN):
        total = 0.0
        for k in range(_AREA):
            total += patch[start + k]
        for k in range(_AREA):
            patch[start + k] -= total / _AREA
    patch[X], patch[Y], patch[XX], patch[XY], patch[YY] = at_x - 0.5, at_y - 0.5, 0, 0, 0
    for k in range(_AREA):
        patch[XX] += patch[_ACROSS + k] ** 2
        patch[XY] += patch[_ACROSS + k] * patch[_DOWN + k]
        patch[YY] += patch[_DOWN + k] ** 2


@helper
def _along(grey: Pixels, y: int, x: int, share: float) -> Lanes:
    here = cast(load(grey, y, x, SIDE), np.float32)
    return here + share * (cast(load(grey, y, x + 1, SIDE), np.float32) - here)


@helper
def _compare(grey: Pixels, patches: Floats, index: int, at_x: float, at_y: float) -> tuple[float, float, float]:
    """The residual's products with the two gradients, and its variance; negative if it is not all in the picture."""
    if not (_HALF <= at_x < grey.shape[1] - 1 - _HALF and _HALF <= at_y < grey.shape[0] - 1 - _HALF):
        return 0.0, 0.0, OUT_OF_PICTURE
    left, top = int(at_x - _HALF), int(at_y - _HALF)
    later, lower = at_x - _HALF - left, at_y - _HALF - top
    across = down = sums = squares = filled(np.float32(0), SIDE)
    above = _along(grey, top, left, later)
    for row in range(SIDE):
        below, k = _along(grey, top + row + 1, left, later), row * SIDE
        residual = above + lower * (below - above) - load(patches, index, _LEVELS + k, SIDE)
        across = across + residual * load(patches, index, _ACROSS + k, SIDE)
        down = down + residual * load(patches, index, _DOWN + k, SIDE)
        sums, squares, above = sums + residual, squares + residual * residual, below
    return total(across), total(down), max(total(squares) - total(sums) ** 2 / _AREA, 0.0)


@helper
def _solve(system: Floats) -> None:
    """Reduce a positive definite system, whose last column is its right side, leaving the solution there."""
    for pivot in range(len(system)):
        for column in range(len(system), pivot - 1, -1):
            system[pivot, column] /= system[pivot, pivot]
        for row in range(len(system)):
            factor = system[row, pivot] * (row != pivot)
            for column in range(pivot, len(system) + 1):
                system[row, column] -= factor * system[pivot, column]


@kernel
def align(grey: Pixels, patches: Floats, lens: Floats, motion: Floats, stiffness: Floats, mismatch_px: Floats) -> None:
    """Improve `motion` in place, and fill in by how much each patch then differs, as a shift in pixels.

    `lens` is the picture's centre and its half width, which make the unit in which the motion's eight terms act: two
    shifts, zoom, roll, two of shear and two of perspective. `stiffness` holds each term to its first value.
    """
    centre_x, centre_y, unit = lens[0], lens[1], lens[2]
    system, moved, along = np.empty((8, 9)), np.zeros(8), np.zeros((2, 8))
    slack_px = _FIRST_SLACK_PX
    for _ in range(_MOST_STEPS):
        for row in range(8):
            for column in range(8):
                system[row, column] = stiffness[row] * (row == column)
            system[row, 8] = -stiffness[row] * moved[row]
        shift_x, shift_y, zoom, roll = motion[0], motion[1], 1 + motion[2], motion[3]
        stretch, skew = motion[4], motion[5]
        for index in range(len(patches)):
            patch = patches[index]
            x, y = (patch[X] - centre_x) / unit, (patch[Y] - centre_y) / unit
            near = 1 / (1 + motion[6] * x + motion[7] * y)
            to_x = ((zoom + stretch) * x + (skew - roll) * y + shift_x) * near
            to_y = ((skew + roll) * x + (zoom - stretch) * y + shift_y) * near
            across, down, squares = _compare(grey, patches, index, centre_x + unit * to_x, centre_y + unit * to_y)
            mismatch_px[index] = OUT_OF_PICTURE
            if squares < 0:
                continue
            steepness = patch[XX] + patch[YY]
            off = max(squares - _AREA * _NOISE_LEVELS**2, 0.0) / steepness
            mismatch_px[index] = np.sqrt(off)
            # Each patch has the same say, whatever its contrast.
            weight = 1 / (steepness * (1 + 0.41 * off / slack_px**2) ** 2)
            along[0, 0], along[0, 2], along[0, 3], along[0, 4], along[0, 5] = 1, x, -y, x, y
            along[1, 1], along[1, 2], along[1, 3], along[1, 4], along[1, 5] = 1, y, x, -y, x
            along[0, 6], along[0, 7], along[1, 6], along[1, 7] = -to_x * x, -to_x * y, -to_y * x, -to_y * y
            along_x, along_y = load(along, 0, 0, 8), load(along, 1, 0, 8)
            pull_x = weight * patch[XX] * along_x + weight * patch[XY] * along_y
            pull_y = weight * patch[XY] * along_x + weight * patch[YY] * along_y
            for row in range(8):
                by_x, by_y = along[0, row], along[1, row]
                store(system, row, 0, load(system, row, 0, 8) + by_x * pull_x + by_y * pull_y)
                system[row, 8] -= weight * zoom * (across * by_x + down * by_y)
        _solve(system)
        largest_px = 0.0
        for term in range(8):
            moved[term] += system[term, 8]
            motion[term] += system[term, 8] / unit
            largest_px = max(largest_px, abs(system[term, 8]))
        if largest_px < 3 * _SETTLED_PX and slack_px == _LAST_SLACK_PX:
            return
        slack_px = max(min(slack_px, 2 * largest_px), 0.25 * slack_px, _LAST_SLACK_PX)
