"""Balls that moved during the exposure: a stain on the cloth as wide as a ball, whose middle is the position.

A streak has no circle to fit, and a dark one is no darker than a shadow, so it is measured by its moments.
"""

import math

import numpy as np

from cuelift.arrays import Flags, Floats, Ints, Pixels
from cuelift.detection import columns as col
from cuelift.detection.appearance import describe, within_ball
from cuelift.detection.discs import DIRECTIONS, WELL_FITTED
from cuelift.detection.projection import Projection, can_hold_ball, locate, upward
from cuelift.detection.stains import (
    STAIN_CELLS,
    Bgr,
    Stain,
    cloth_at,
    contrast,
    dot,
    mean_colour,
    measure_stain,
    pixel_colour,
)
from cuelift.detection.surface import Surface
from cuelift.detection.zones import CLOTH
from cuelift.jit import helper, kernel

# Lengths are in ball radii.
_SEED_STEP = 0.8
_BESIDE = 1.9  # from a streak's axis, clear of its shadow
_LEAST_BARE_PAIRS = 2  # of opposite points at that distance; the edge of a person has none
_FAINTEST = 0.17  # of the cloth's brightness; noise and the unevenness of cloth stay under it
_NARROWEST, _WIDEST = 0.6, 1.3  # half-widths: a cue is thinner, and a hand broader
_LEAST_SMEAR = 1.2  # a ball that moved less is placed better by its outline
_STILL = 0.4  # a candidate this near to an earlier one is not fast
_SHADOW_PULL = 0.3  # of the way to its foot, by which a dark ball's shadow and glint move the stain
_STREAK_ROUNDNESS = 0.5  # what the evidence of its width is worth, beside an outline
_MOST_STREAKS = 8


def with_streaks(surface: Surface, boxes: Ints, candidates: Floats, earlier: Floats) -> Floats:
    """The candidates with smeared ones moved to their middles, then the streaks in `boxes` that have no candidate.

    `earlier` are the candidates of the frame before.
    """
    maps = (surface.bgr, surface.zones, surface.cloth, surface.projection)
    found, first = _find_streaks(*maps, boxes, candidates, earlier), len(candidates)
    if first < len(found):
        describe(surface.bgr, surface.zones, surface.departure, surface.cloth, surface.projection, found, first)
        found[first:, col.RADIUS] *= found[first:, col.CLUTTER] == 0  # blur leaves no sharp detail
    return found.compress(found[:, col.RADIUS] > 0, axis=0)


@helper
def _is_settled(candidate: Floats, earlier: Floats, radius_mm: float) -> bool:
    """Whether it is a sharp ball, or something that has not moved."""
    settled = candidate[col.ROUNDNESS] > WELL_FITTED
    for index in range(len(earlier)):
        across, along = candidate[col.X_MM] - earlier[index, col.X_MM], candidate[col.Y_MM] - earlier[index, col.Y_MM]
        settled |= across * across + along * along < (_STILL * radius_mm) ** 2
    return bool(settled)


@helper
def _lies_on(stain: Stain, x: float, y: float, reach: float) -> bool:
    dx, dy = x - stain.x, y - stain.y
    share = min(max((dx * stain.axis_x + dy * stain.axis_y) / (stain.axis_x**2 + stain.axis_y**2 + 1e-9), -1.0), 1.0)
    return (dx - share * stain.axis_x) ** 2 + (dy - share * stain.axis_y) ** 2 < reach * reach


@helper
def _cloth_beside(bgr: Pixels, cloth: Floats, x: float, y: float, radius: float) -> tuple[Bgr, int]:
    """The mean colour of the opposite points about this one that are both cloth, and the number of such pairs."""
    expected, blue, green, red, pairs = cloth_at(cloth, x, y), 0.0, 0.0, 0.0, 0
    for k in range(len(DIRECTIONS) // 2):
        dx, dy = _BESIDE * radius * DIRECTIONS[k, 0], _BESIDE * radius * DIRECTIONS[k, 1]
        one, other = pixel_colour(bgr, x + dx, y + dy), pixel_colour(bgr, x - dx, y - dy)
        if max(contrast(one, expected), contrast(other, expected)) < _FAINTEST:
            blue, green, red = blue + one[0] + other[0], green + one[1] + other[1], red + one[2] + other[2]
            pairs += 1
    points = 2 * max(pairs, 1)
    return (blue / points, green / points, red / points), pairs


@helper
def _streak_at(
    bgr: Pixels, cloth: Floats, projection: Projection, x: float, y: float, balls: Floats, queue: Ints, seen: Pixels
) -> Stain:
    """The stain that holds this point, apart from `balls`. Its half-width is 0 if it is not a ball's."""
    stain, radius = Stain(x, y, 0.0, 0.0, 0.0, False), locate(projection, x, y)[2]
    up_x, up_y, _ = upward(projection, x, y)
    for ball in range(len(balls)):
        if within_ball(balls, ball, x, y, up_x, up_y):
            return stain
    for _ in range(2):  # again from its middle, where its colour is truest
        ground, pairs = _cloth_beside(bgr, cloth, stain.x, stain.y, radius)
        ink = mean_colour(bgr, stain.x, stain.y, 0.4 * radius)
        if pairs < _LEAST_BARE_PAIRS or contrast(ink, ground) < _FAINTEST:
            return Stain(x, y, 0.0, 0.0, 0.0, False)
        stain = measure_stain(bgr, (stain.x, stain.y, radius, up_x, up_y), ink, ground, balls, queue, seen)
        if not _NARROWEST * radius < stain.half_width < _WIDEST * radius:
            return Stain(x, y, 0.0, 0.0, 0.0, False)
    # A shadow is as much like the ink as the ink is like darkness.
    darkness = max(1 - dot(ink, ground) / dot(ground, ground), 0.0)
    pull = _SHADOW_PULL * radius * darkness / contrast(ink, ground)
    return Stain(
        stain.x + pull * up_x, stain.y + pull * up_y, stain.half_width, stain.axis_x, stain.axis_y, stain.touches
    )


@helper
def _adopt(projection: Projection, stain: Stain, found: Floats, count: int, loose: Flags) -> int:
    """Give the streak its one candidate, the best of those on it or a new one, and return the number of candidates."""
    x_mm, y_mm, radius = locate(projection, stain.x, stain.y)
    best, is_long = count, 2 * math.hypot(stain.axis_x, stain.axis_y) > _LEAST_SMEAR * radius
    for index in range(len(loose)):
        if loose[index] and _lies_on(stain, found[index, col.X], found[index, col.Y], radius):
            if stain.touches or not is_long:
                return count
            best = min(best, index)  # they come best first
            found[index, col.RADIUS] = 0
    it = found[best]
    if best == count:
        for column in range(col.COLUMNS):
            it[column] = 0
        end_x_mm, end_y_mm, _ = locate(projection, stain.x + stain.axis_x, stain.y + stain.axis_y)
        it[col.STREAK_MM] = max(2 * math.hypot(end_x_mm - x_mm, end_y_mm - y_mm), 1.0)
        it[col.ROUNDNESS], it[col.FILL] = _STREAK_ROUNDNESS, 1.0
    it[col.X], it[col.Y], it[col.RADIUS], it[col.X_MM], it[col.Y_MM] = stain.x, stain.y, radius, x_mm, y_mm
    return count + (best == count)


@kernel
def _find_streaks(
    bgr: Pixels, zones: Pixels, cloth: Floats, projection: Projection, boxes: Ints, candidates: Floats, earlier: Floats
) -> Floats:
    """The candidates, then the new ones. A second candidate on one streak is left with no radius."""
    found = np.empty((len(candidates) + _MOST_STREAKS, col.COLUMNS), np.float32)
    balls, loose, settled = np.empty(candidates.shape, np.float32), np.empty(len(candidates), np.bool_), 0
    for index in range(len(candidates)):
        for column in range(col.COLUMNS):
            found[index, column] = balls[settled, column] = candidates[index, column]
        loose[index] = not _is_settled(candidates[index], earlier, projection.ball_radius_mm)
        settled += not loose[index]
    queue, seen = np.empty(STAIN_CELLS, np.int32), np.empty(STAIN_CELLS, np.uint8)
    stains, streaks, count = np.empty((_MOST_STREAKS, 5)), 0, len(candidates)
    for box in range(len(boxes)):
        left, top, right, bottom = boxes[box, 0], boxes[box, 1], boxes[box, 2], boxes[box, 3]
        radius = locate(projection, (left + right) / 2, (top + bottom) / 2)[2]
        step = max(int(_SEED_STEP * radius), 1)
        for row in range(top + step // 2, bottom, step):
            for column in range(left + step // 2, right, step):
                x, y = float(column), float(row)
                stained = contrast(pixel_colour(bgr, x, y), cloth_at(cloth, x, y)) > _FAINTEST
                new = stained and zones[row, column] == CLOTH and streaks < _MOST_STREAKS
                for k in range(streaks):
                    other = Stain(stains[k, 0], stains[k, 1], stains[k, 2], stains[k, 3], stains[k, 4], False)
                    new = new and not _lies_on(other, x, y, _BESIDE * radius)
                if new:
                    stain = _streak_at(bgr, cloth, projection, x, y, balls[:settled], queue, seen)
                    if stain.half_width and can_hold_ball(projection, *locate(projection, stain.x, stain.y)[:2]):
                        for k, value in enumerate((stain.x, stain.y, stain.half_width, stain.axis_x, stain.axis_y)):
                            stains[streaks, k] = value
                        streaks, count = streaks + 1, _adopt(projection, stain, found, count, loose)
    return found[:count]
