"""From a rough position to a ball's sub-pixel centre, by fitting a circle of known size to its outline."""

import math

import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.spheres_outline import colour_at
from cuelift.detection import columns as col
from cuelift.detection.projection import Projection, can_hold_ball, locate, upward
from cuelift.detection.surface import CLOTH_BLOCK_BITS
from cuelift.detection.zones import BEFORE_BED, CLOTH
from cuelift.jit import helper, kernel

_turn = (np.arange(20) + 0.5) * 2 * np.pi / 20
DIRECTIONS = np.column_stack([np.cos(_turn), np.sin(_turn)])
# An even spread over the unit disc, from the centre outward.
_order = np.arange(64)
DISC = np.sqrt((_order + 0.5) / 64)[:, None] * np.column_stack([np.cos(_order * 2.39996), np.sin(_order * 2.39996)])

# Lengths below are in ball radii.
EDGE_FROM, EDGE_TO, EDGE_STEPS = 1.45, 0.55, 7
HALO_END = 1.3  # times EDGE_FROM
ON_CIRCLE = 0.17
BLOOM = 0.8  # of that tolerance, by which an overexposed ball looks larger all round
GLINT_REACH = 0.42
AROUND, MOST_FOREIGN = 1.7, 0.55
# A direction that points this much toward the ball's foot ends in its shadow, not at its outline.
INTO_SHADOW = 0.5
# The least colour difference that makes an edge, as a share of the cloth's brightness.
LEAST_EDGE = 0.2
LEAST_FILL = 0.5
SAME_SEED, WITHIN_KEPT = 0.45, 0.6
# Two balls cannot be nearer than a diameter; the rest of it allows for the error in two centres.
SAME_BALL_RADII = 1.4
WELL_FITTED, HOPELESS = 0.8, 0.15  # roundness


@helper
def pixel_at(image: Pixels, x: float, y: float) -> tuple[int, int]:
    """The nearest row and column inside the image."""
    return min(max(int(y + 0.5), 0), image.shape[0] - 1), min(max(int(x + 0.5), 0), image.shape[1] - 1)


@helper
def shows_cloth(bgr: Pixels, departure: Pixels, row: int, column: int) -> bool:
    """Cloth as it looks beside a ball, where deep shadow, sheen and the ball's own blur still leave it green."""
    blue, green, red = bgr[row, column, 0], bgr[row, column, 1], bgr[row, column, 2]
    return bool(departure[row, column] < 128 or green > 1.6 * max(blue, red) + 6)


@helper
def is_red(bgr: Pixels, row: int, column: int) -> bool:
    """Redder than any skin, or the crimson that phones make of red; skin has less blue than green."""
    blue, green, red = bgr[row, column, 0], bgr[row, column, 1], bgr[row, column, 2]
    return bool(red > 2.2 * max(blue, green) + 10 or (red > 1.7 * green + 10 and red > 1.4 * blue and blue > green))


@helper
def shows_cloth_or_halo(bgr: Pixels, departure: Pixels, x: float, y: float, out_x: float, out_y: float) -> bool:
    """At this offset from a ball's centre. A hard shadow, or a camera's sharpening, leaves a thin black rim."""
    row, column = pixel_at(departure, x + out_x, y + out_y)
    if shows_cloth(bgr, departure, row, column):
        return True
    far_row, far_column = pixel_at(departure, x + HALO_END * out_x, y + HALO_END * out_y)
    is_dark = max(bgr[row, column, 0], bgr[row, column, 1], bgr[row, column, 2]) < 0.6 * bgr[far_row, far_column, 1]
    return bool(is_dark and departure[far_row, far_column] < 64)


@helper
def _is_engulfed(bgr: Pixels, zones: Pixels, departure: Pixels, x: float, y: float, radius: float) -> bool:
    """Whether so little of its surroundings is cloth or reds that it must be part of someone."""
    foreign = seen = 0
    for k in range(len(DIRECTIONS)):
        row, column = pixel_at(zones, x + AROUND * radius * DIRECTIONS[k, 0], y + AROUND * radius * DIRECTIONS[k, 1])
        if zones[row, column] == CLOTH:
            seen += 1
            foreign += not (shows_cloth(bgr, departure, row, column) or is_red(bgr, row, column))
    return foreign > MOST_FOREIGN * seen


@helper
def _trace_outline(
    bgr: Pixels, zones: Pixels, departure: Pixels, ball: tuple[float, ...], least: float, edges: Floats
) -> int:
    """Fill `edges` with the outline's point in each direction (NaN for none) and whether cloth lies beyond it.

    Returns the number of directions in which a lone ball would be seen against cloth.
    """
    x, y, radius, up_x, up_y = ball
    visible = 0
    for k in range(len(DIRECTIONS)):
        edges[k, 0] = np.nan
        dx, dy = DIRECTIONS[k, 0] * radius, DIRECTIONS[k, 1] * radius
        row, column = pixel_at(zones, x + 1.1 * dx, y + 1.1 * dy)
        if DIRECTIONS[k, 0] * up_x + DIRECTIONS[k, 1] * up_y < -INTO_SHADOW or zones[row, column] == BEFORE_BED:
            continue
        row, column = pixel_at(zones, x + EDGE_FROM * dx, y + EDGE_FROM * dy)
        visible += zones[row, column] == CLOTH
        edges[k, 2] = zones[row, column] == CLOTH and shows_cloth_or_halo(
            bgr, departure, x, y, EDGE_FROM * dx, EDGE_FROM * dy
        )
        # The ball's colour on this side, taken clear of the glint.
        inside = colour_at(bgr, x + 0.45 * (dx - up_x * radius), y + 0.45 * (dy - up_y * radius))
        if DIRECTIONS[k, 0] * up_x + DIRECTIONS[k, 1] * up_y < 0.5:
            inside = colour_at(bgr, x + 0.6 * dx, y + 0.6 * dy)
        outside = colour_at(bgr, x + EDGE_FROM * dx, y + EDGE_FROM * dy)
        blue, green, red = inside[0] - outside[0], inside[1] - outside[1], inside[2] - outside[2]
        contrast = blue * blue + green * green + red * red
        if contrast < least * least:
            continue
        stride, last = (EDGE_FROM - EDGE_TO) / EDGE_STEPS, 0.0
        for step in range(1, EDGE_STEPS + 1):
            reach = EDGE_FROM - step * stride
            b, g, r = colour_at(bgr, x + reach * dx, y + reach * dy)
            share = ((b - outside[0]) * blue + (g - outside[1]) * green + (r - outside[2]) * red) / contrast
            if share >= 0.5:
                reach += stride * (share - 0.5) / (share - last)
                edges[k, 0], edges[k, 1] = x + reach * dx, y + reach * dy
                break
            last = share
    return visible


@helper
def _fit_circle(edges: Floats, x: float, y: float, radius: float, hold: float) -> tuple[float, float, float]:
    """The centre that best fits the edges, held to (x, y) as if by `hold` of them, and how many lie on the circle."""
    start_x, start_y, on_circle, on_bloom = x, y, 0.0, 0.0
    for attempt in range(6):
        scale = max(ON_CIRCLE * radius, 0.9) * max(2.5 - 0.5 * attempt, 1.0)
        xx, xy, yy = hold, 0.0, hold
        pull_x, pull_y, on_circle, on_bloom = hold * (start_x - x), hold * (start_y - y), 0.0, 0.0
        for k in range(len(edges)):
            if not math.isnan(edges[k, 0]):
                dx, dy = edges[k, 0] - x, edges[k, 1] - y
                distance = math.sqrt(dx * dx + dy * dy) + 1e-9
                dx, dy, miss = dx / distance, dy / distance, distance - radius
                weight = 1 / (1 + (miss * miss / (scale * scale)) ** 2)
                xx, xy, yy = xx + weight * dx * dx, xy + weight * dx * dy, yy + weight * dy * dy
                pull_x, pull_y = pull_x + weight * miss * dx, pull_y + weight * miss * dy
                on_circle += weight * edges[k, 2]
                on_bloom += edges[k, 2] / (1 + ((miss - BLOOM * scale) ** 2 / (scale * scale)) ** 2)
        determinant = xx * yy - xy * xy
        x, y = x + (yy * pull_x - xy * pull_y) / determinant, y + (xx * pull_y - xy * pull_x) / determinant
    return x, y, max(on_circle, on_bloom)


@helper
def _fill(departure: Pixels, zones: Pixels, x: float, y: float, radius: float) -> float:
    total, seen = 0.0, 0
    for k in range(len(DISC)):
        row, column = pixel_at(zones, x + 0.85 * radius * DISC[k, 0], y + 0.85 * radius * DISC[k, 1])
        total += departure[row, column]
        seen += zones[row, column] == CLOTH
    return total / (255 * max(seen, len(DISC) // 3))


@kernel
def fit_discs(
    bgr: Pixels,
    zones: Pixels,
    departure: Pixels,
    cloth: Floats,
    projection: Projection,
    centres: Floats,
    glints: Floats,
    kept: Floats,
) -> Floats:
    """Candidates, less colours and clutter, for the rough centres and the glints that could be a ball's.

    No fit is spent on a seed that lies within one of the `kept` candidates, which would suppress it.
    """
    candidates = np.empty((len(centres) + len(glints), col.COLUMNS), np.float32)
    edges = np.empty((len(DIRECTIONS), 3))
    count = 0
    for seed in range(len(candidates)):
        from_glint = seed >= len(centres)
        source = glints[seed - len(centres)] if from_glint else centres[seed]
        x, y = source[0], source[1]
        radius = locate(projection, x, y)[2]
        up_x, up_y, glint_share = upward(projection, x, y)
        glint_x, glint_y = up_x * glint_share * radius, up_y * glint_share * radius
        if from_glint:
            x, y = x - glint_x, y - glint_y
        # The maps often point at one ball, and once it has been fitted well they have nothing to add.
        known = False
        for other in range(len(kept)):
            known |= (kept[other, col.X] - x) ** 2 + (kept[other, col.Y] - y) ** 2 < (WITHIN_KEPT * radius) ** 2
        for other in range(count):
            apart = (candidates[other, col.X] - x) ** 2 + (candidates[other, col.Y] - y) ** 2
            known |= apart < (SAME_SEED * radius) ** 2 and candidates[other, col.ROUNDNESS] > WELL_FITTED
        if known or _is_engulfed(bgr, zones, departure, x, y, radius):
            continue
        if _fill(departure, zones, x, y, radius) < (0.7 if from_glint else 0.4):
            continue
        row, column = pixel_at(zones, x, y)
        shade = cloth[row >> CLOTH_BLOCK_BITS, column >> CLOTH_BLOCK_BITS]
        least_edge = LEAST_EDGE * math.sqrt(shade[0] ** 2 + shade[1] ** 2 + shade[2] ** 2)
        roundness = 0.0
        for _ in range(1 if from_glint else 2):
            visible = _trace_outline(bgr, zones, departure, (x, y, radius, up_x, up_y), least_edge, edges)
            x, y, on_circle = _fit_circle(edges, x, y, radius, 4.0 if from_glint else 0.3)
            roundness = on_circle / max(visible, len(DIRECTIONS) // 3)
            if roundness < HOPELESS:
                break
        x_mm, y_mm, radius = locate(projection, x, y)
        fill = _fill(departure, zones, x, y, radius)
        if fill < LEAST_FILL or not can_hold_ball(projection, x_mm, y_mm):
            continue
        found = candidates[count]
        found[col.X], found[col.Y], found[col.RADIUS], found[col.X_MM], found[col.Y_MM] = x, y, radius, x_mm, y_mm
        for column in range(col.Y_MM + 1, col.COLUMNS):
            found[column] = 0
        found[col.ROUNDNESS], found[col.FILL] = roundness, fill
        for k in range(len(glints)):
            off = ((glints[k, 0] - x - glint_x) ** 2 + (glints[k, 1] - y - glint_y) ** 2) / (GLINT_REACH * radius) ** 2
            found[col.GLINT] = max(found[col.GLINT], glints[k, 2] * min(1.5 * (1 - off), 1.0))
        count += 1
    return candidates[:count]
