"""The place, width and length of a patch of one colour on the cloth."""

import math
from typing import NamedTuple

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.detection.appearance import within_ball
from cuelift.detection.discs import pixel_at
from cuelift.detection.surface import CLOTH_BLOCK_BITS
from cuelift.jit import helper

_CELLS_A_RADIUS = 3
_REACH = 7 * _CELLS_A_RADIUS  # the hardest stroke smears a ball over less than twice this
_SIDE = 2 * _REACH + 1
STAIN_CELLS = _SIDE**2
_MOST_CELLS = 32 * _CELLS_A_RADIUS**2  # the area of that smear
_EDGE = 0.3  # the share of the full colour at which a stain ends

Bgr = tuple[float, float, float]


class Stain(NamedTuple):
    """Taken as a disc that was drawn along a line. Lengths are in pixels."""

    x: float
    y: float
    half_width: float  # 0 if it has no bounds
    axis_x: float  # from the middle of that line to one end
    axis_y: float
    touches: bool  # it runs into a ball


@helper
def cloth_at(cloth: Floats, x: float, y: float) -> Bgr:
    row = min(max(int(y) >> CLOTH_BLOCK_BITS, 0), cloth.shape[0] - 1)
    column = min(max(int(x) >> CLOTH_BLOCK_BITS, 0), cloth.shape[1] - 1)
    return float(cloth[row, column, 0]), float(cloth[row, column, 1]), float(cloth[row, column, 2])


@helper
def pixel_colour(bgr: Pixels, x: float, y: float) -> Bgr:
    row, column = pixel_at(bgr, x, y)
    return 1.0 * bgr[row, column, 0], 1.0 * bgr[row, column, 1], 1.0 * bgr[row, column, 2]


@helper
def mean_colour(bgr: Pixels, x: float, y: float, reach: float) -> Bgr:
    blue = green = red = 0.0
    for dx, dy in ((0, 0), (-1, 0), (1, 0), (0, -1), (0, 1)):
        colour = pixel_colour(bgr, x + dx * reach, y + dy * reach)
        blue, green, red = blue + colour[0], green + colour[1], red + colour[2]
    return blue / 5, green / 5, red / 5


@helper
def dot(one: Bgr, other: Bgr) -> float:
    return one[0] * other[0] + one[1] * other[1] + one[2] * other[2]


@helper
def less(one: Bgr, other: Bgr) -> Bgr:
    return one[0] - other[0], one[1] - other[1], one[2] - other[2]


@helper
def contrast(colour: Bgr, ground: Bgr) -> float:
    """Their distance, as a share of the ground's brightness."""
    apart = less(colour, ground)
    return math.sqrt(dot(apart, apart) / (dot(ground, ground) + 1))


@helper
def measure_stain(
    bgr: Pixels, seed: tuple[float, ...], ink: Bgr, ground: Bgr, balls: Floats, queue: Ints, seen: Pixels
) -> Stain:
    """Flood outward from the seed, which is an x, a y, a ball's radius and its upward direction, around `balls`.

    `queue` and `seen` are scratch space of STAIN_CELLS each.
    """
    x, y, radius, up_x, up_y = seed
    step, toward_ink = radius / _CELLS_A_RADIUS, less(ink, ground)
    for cell in range(STAIN_CELLS):
        seen[cell] = 0
    queue[0], seen[STAIN_CELLS // 2] = STAIN_CELLS // 2, 1
    taken, queued, cells, touches = 0, 1, 0, False
    total = sum_x = sum_y = xx = xy = yy = 0.0
    while taken < queued:
        cell, taken = queue[taken], taken + 1
        across, down = cell % _SIDE - _REACH, cell // _SIDE - _REACH
        at_x, at_y = x + across * step, y + down * step
        share = min(dot(less(pixel_colour(bgr, at_x, at_y), ground), toward_ink) / dot(toward_ink, toward_ink), 1.0)
        if share < _EDGE and cells:
            continue
        claimed = False
        for ball in range(len(balls)):
            claimed = claimed or within_ball(balls, ball, at_x, at_y, up_x, up_y)
        touches |= claimed
        if claimed:
            continue
        cells, share = cells + 1, max(share, _EDGE)
        if cells > _MOST_CELLS or max(abs(across), abs(down)) == _REACH:
            return Stain(x, y, 0.0, 0.0, 0.0, touches)
        total, sum_x, sum_y = total + share, sum_x + share * across, sum_y + share * down
        xx, xy, yy = xx + share * across * across, xy + share * across * down, yy + share * down * down
        for following in (cell - 1, cell + 1, cell - _SIDE, cell + _SIDE):
            if not seen[following]:
                queue[queued], seen[following], queued = following, 1, queued + 1
    if not cells:
        return Stain(x, y, 0.0, 0.0, 0.0, touches)
    across_mean, down_mean = sum_x / total, sum_y / total
    xx, xy, yy = xx / total - across_mean**2, xy / total - across_mean * down_mean, yy / total - down_mean**2
    # A disc's variance is a quarter of its radius squared, and a line's a third of its half-length squared.
    excess, turn = math.sqrt((xx - yy) ** 2 + 4 * xy * xy), math.atan2(2 * xy, xx - yy) / 2
    half_width, half_length = step * math.sqrt(2 * max(xx + yy - excess, 0.0)), step * math.sqrt(3 * excess)
    middle_x, middle_y = x + across_mean * step, y + down_mean * step
    return Stain(middle_x, middle_y, half_width, half_length * math.cos(turn), half_length * math.sin(turn), touches)
