"""What each candidate looks like: its colours, and whether a person, a cue or a rest surrounds it."""

import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.detection import columns as col
from cuelift.detection.discs import DIRECTIONS, DISC, GLINT_REACH, pixel_at, shows_cloth, shows_cloth_or_halo
from cuelift.detection.projection import Projection, upward
from cuelift.detection.surface import CLOTH_BLOCK_BITS
from cuelift.detection.zones import BEFORE_BED, CLOTH
from cuelift.jit import helper, kernel

# Lengths are in ball radii.
INTERIOR_REACH, EXTENT_REACH = 0.55, 0.88
RINGS = (1.45, 2.0)
BALL_REACH, SHADOW_DROP = 1.25, 0.6  # a ball with its blur, and how far below that its shadow lies
# Cloth this bright, against what the smooth fit expects, is in no shadow.
UNSHADED = 0.88
_BALL_MOTTLING, _LETTER_MOTTLING = 0.11, 0.3  # lettering, nets and the shaft of a cue count as clutter
_MOTTLE_RINGS, _SHARP_STEP = (0.45, 0.62), 0.4  # the second is a share of the cloth's brightness


@helper
def within_ball(candidates: Floats, ball: int, x: float, y: float, up_x: float, up_y: float) -> bool:
    """Whether the pixel belongs to this ball or to its shadow."""
    dx, dy = (
        (x - candidates[ball, col.X]) / candidates[ball, col.RADIUS],
        (y - candidates[ball, col.Y]) / candidates[ball, col.RADIUS],
    )
    to_shadow = (dx + SHADOW_DROP * up_x) ** 2 + (dy + SHADOW_DROP * up_y) ** 2
    return bool(min(dx * dx + dy * dy, to_shadow) < BALL_REACH**2)


@helper
def _neighbours(candidates: Floats, of: int, near: Floats) -> int:
    count = 0
    for other in range(len(candidates)):
        apart = (candidates[other, col.X] - candidates[of, col.X]) ** 2 + (
            candidates[other, col.Y] - candidates[of, col.Y]
        ) ** 2
        if other != of and candidates[other, col.SOLID] and apart < (4 * candidates[of, col.RADIUS]) ** 2:
            for column in (col.X, col.Y, col.RADIUS):
                near[count, column] = candidates[other, column]
            count += 1
    return count


@helper
def _mottling(bgr: Pixels, ball: tuple[float, ...], neighbours: Floats, brightness: float) -> float:
    """The share of steps round the inside of the disc that cross a sharp edge. A ball has none but at its glint."""
    x, y, radius, glint_x, glint_y = ball
    sharp, last = 0, 0.0
    for ring in _MOTTLE_RINGS:
        for k in range(-1, len(DIRECTIONS)):
            dx, dy = ring * DIRECTIONS[k, 0], ring * DIRECTIONS[k, 1]
            row, column = pixel_at(bgr, x + dx * radius, y + dy * radius)
            level = 1.0 * bgr[row, column, 1]
            is_clear = k >= 0 and (dx - glint_x) ** 2 + (dy - glint_y) ** 2 > (1.3 * GLINT_REACH) ** 2
            for other in range(len(neighbours)):
                apart = (neighbours[other, col.X] - column) ** 2 + (neighbours[other, col.Y] - row) ** 2
                is_clear &= apart > radius**2
            sharp, last = sharp + (is_clear and abs(level - last) > _SHARP_STEP * brightness), level
    return sharp / (len(_MOTTLE_RINGS) * len(DIRECTIONS))


@kernel
def describe(
    bgr: Pixels, zones: Pixels, departure: Pixels, cloth: Floats, projection: Projection, candidates: Floats, first: int
) -> None:
    """Fill in the colours and clutter of candidates from `first` on."""
    near = np.empty((len(candidates), 3), np.float32)
    sums = np.empty((2, 4))
    for index in range(first, len(candidates)):
        x, y, radius = (
            float(candidates[index, col.X]),
            float(candidates[index, col.Y]),
            float(candidates[index, col.RADIUS]),
        )
        up_x, up_y, glint_share = upward(projection, x, y)
        count = _neighbours(candidates, index, near)

        departed, around, light, lit, rim, touching = 0.0, 0, 0.0, 0, 0, 0
        for ring in RINGS:
            for k in range(len(DIRECTIONS)):
                at_x, at_y = x + ring * radius * DIRECTIONS[k, 0], y + ring * radius * DIRECTIONS[k, 1]
                row, column = pixel_at(zones, at_x, at_y)
                if zones[row, column] != CLOTH or within_ball(candidates, index, at_x, at_y, up_x, up_y):
                    continue
                around += 1
                bare = shows_cloth(bgr, departure, row, column)
                is_halo = ring == RINGS[0] and shows_cloth_or_halo(bgr, departure, x, y, at_x - x, at_y - y)
                explained = False
                for other in range(count):
                    explained = explained or within_ball(near, other, at_x, at_y, up_x, up_y)
                if ring == RINGS[0]:
                    rim += 1
                    touching += explained and not bare
                if not explained:
                    departed += not (bare or is_halo)
                    if departure[row, column] < 64:
                        light += bgr[row, column, 1] / cloth[row >> CLOTH_BLOCK_BITS, column >> CLOTH_BLOCK_BITS, 1]
                        lit += 1
        candidates[index, col.CLUTTER] = min(departed / max(around, 1) / max(candidates[index, col.FILL], 0.5), 1.0)
        row, column = pixel_at(zones, x, y)
        brightness = cloth[row >> CLOTH_BLOCK_BITS, column >> CLOTH_BLOCK_BITS, 1]
        mottling = _mottling(bgr, (x, y, radius, up_x * glint_share, up_y * glint_share), near[:count], brightness)
        mottled = min(max(mottling - _BALL_MOTTLING, 0.0) / (_LETTER_MOTTLING - _BALL_MOTTLING), 1.0)
        is_streak = candidates[index, col.STREAK_MM] > 0  # what surrounds its middle is the streak itself
        candidates[index, col.CLUTTER] = mottled if is_streak else max(candidates[index, col.CLUTTER], mottled)
        candidates[index, col.ROUNDNESS] = min(candidates[index, col.ROUNDNESS] + touching / max(rim, 1), 1.0)
        # A few unshaded samples are assumed, so that one dark pixel makes no shadow.
        shade = min((light + 2) / (lit + 2) / UNSHADED, 1.0)

        for part in range(2):
            reach = EXTENT_REACH if part else INTERIOR_REACH
            for channel in range(4):
                sums[part, channel] = 0
            for k in range(len(DISC)):
                dx, dy = reach * DISC[k, 0], reach * DISC[k, 1]
                at_x, at_y = x + dx * radius, y + dy * radius
                row, column = pixel_at(zones, at_x, at_y)
                unfit = zones[row, column] == BEFORE_BED
                unfit = unfit or (dx - up_x * glint_share) ** 2 + (dy - up_y * glint_share) ** 2 < GLINT_REACH**2
                for other in range(count):
                    in_front = (near[other, col.X] - x) * up_x + (near[other, col.Y] - y) * up_y < 0
                    apart = (near[other, col.X] - at_x) ** 2 + (near[other, col.Y] - at_y) ** 2
                    unfit = unfit or (in_front and apart < (1.1 * radius) ** 2)
                weight = 0.01 if unfit else 1.0
                for channel in range(3):
                    sums[part, channel] += weight * bgr[row, column, channel]
                sums[part, 3] += weight
            for channel in range(3):
                candidates[index, col.INTERIOR + 3 * part + channel] = sums[part, channel] / sums[part, 3] / shade
