"""A circle of free radius fitted to the colour edges about a rough one."""

import math

import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.jit import helper, kernel

X, Y, RADIUS, RADIUS_SD, CONFIDENCE, CLOTH_BRIGHTNESS, BGR = range(7)
_COLUMNS = BGR + 3

_RAYS = 36
_turn = (np.arange(_RAYS) + 0.5) * 2 * np.pi / _RAYS
_ACROSS, _DOWN = np.cos(_turn), np.sin(_turn)
# A ball's foot stands against its own shadow, where the outline is faint and the shadow's is not.
_TRUST = np.where(_DOWN > 0.75, 0.15, 1.0)
_STEPS = 6  # samples on each side of the circle
_REACHES = (0.42, 0.25, 0.16)  # radii, in each pass
_LEAST_STEP_PX = 0.5
_ON_CIRCLE_RADII, _ON_CIRCLE_PX = 0.035, 0.35  # the two add
_CLEAR_EDGE = 0.05  # the colour step across an edge, as a share of the cloth's brightness
_LEAST_RADIUS_PX = 3.0
_LEAST_BARE = 0.25  # of a seed's surroundings; with less cloth there, no outline is worth tracing
_BIAS_PX = 0.15  # of a radius, from sharpening and bloom, which no number of rays averages away
_EDGE_X, _EDGE_Y, _EDGE_WEIGHT = range(3)


@helper
def colour_at(bgr: Pixels, x: float, y: float) -> tuple[float, float, float]:
    """Interpolated; beyond the picture, that of its edge."""
    x, y = min(max(x, 0.0), bgr.shape[1] - 1.001), min(max(y, 0.0), bgr.shape[0] - 1.001)
    left, top = np.uint64(x), np.uint64(y)
    right, bottom = left + np.uint64(1), top + np.uint64(1)
    across, down = x - left, y - top
    a, b, c, d = (1 - across) * (1 - down), across * (1 - down), (1 - across) * down, across * down
    return (
        a * bgr[top, left, 0] + b * bgr[top, right, 0] + c * bgr[bottom, left, 0] + d * bgr[bottom, right, 0],
        a * bgr[top, left, 1] + b * bgr[top, right, 1] + c * bgr[bottom, left, 1] + d * bgr[bottom, right, 1],
        a * bgr[top, left, 2] + b * bgr[top, right, 2] + c * bgr[bottom, left, 2] + d * bgr[bottom, right, 2],
    )


@helper
def _apart(one: tuple[float, float, float], other: tuple[float, float, float]) -> float:
    return math.sqrt((one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2 + (one[2] - other[2]) ** 2)


@helper
def _trace(
    bgr: Pixels, circle: tuple[float, float, float], reach: float, clear: float, slopes: Floats, edges: Floats
) -> None:
    """On each ray, the likeliest edge within `reach` radii of the circle, weighed by how clear and square it is."""
    x, y, radius = circle
    step = max(reach * radius / _STEPS, _LEAST_STEP_PX)
    for ray in range(_RAYS):
        dx, dy = _ACROSS[ray], _DOWN[ray]
        first = radius - (_STEPS + 1) * step
        before = colour_at(bgr, x + first * dx, y + first * dy)
        here = colour_at(bgr, x + (first + step) * dx, y + (first + step) * dy)
        for k in range(2 * _STEPS + 1):
            after = colour_at(bgr, x + (first + (k + 2) * step) * dx, y + (first + (k + 2) * step) * dy)
            slopes[k] = _apart(before, after)
            before, here = here, after
        best, merit = 0, 0.0
        for k in range(1, 2 * _STEPS):
            # Nearness counts for more than strength, since a glint's edge is stronger than any outline.
            worth = min(slopes[k], 4 * clear) / (1 + ((k - _STEPS) / 3) ** 2)
            if slopes[k] >= slopes[k - 1] and slopes[k] > slopes[k + 1] and worth > merit:
                best, merit = k, worth
        edges[ray, _EDGE_X], edges[ray, _EDGE_Y], edges[ray, _EDGE_WEIGHT] = x + dx, y + dy, 0.0
        if best:
            low, peak, high = slopes[best - 1], slopes[best], slopes[best + 1]
            out = radius + (best - _STEPS + (high - low) / (2 * (2 * peak - low - high))) * step
            at_x, at_y = x + out * dx, y + out * dy
            along = _apart(
                colour_at(bgr, at_x - step * dy, at_y + step * dx), colour_at(bgr, at_x + step * dy, at_y - step * dx)
            )
            weight = min(peak / clear, 1.0) / (1 + (2 * along / peak) ** 4)
            if 1 <= at_x <= bgr.shape[1] - 2 and 1 <= at_y <= bgr.shape[0] - 2:
                edges[ray, _EDGE_X], edges[ray, _EDGE_Y], edges[ray, _EDGE_WEIGHT] = at_x, at_y, weight * _TRUST[ray]


@helper
def _fit(edges: Floats, circle: tuple[float, float, float], slack: float) -> tuple[float, float, float, float, float]:
    """The centre, the radius and its standard deviation, and the share of the outline that lies on that circle."""
    x, y, radius = circle
    spread = support = 0.0
    for attempt in range(5):
        scale = (_ON_CIRCLE_RADII * radius + _ON_CIRCLE_PX) * max(slack * (1 - attempt / 4), 1.0)
        xx = yy = rr = 0.05
        xy = xr = yr = pull_x = pull_y = pull_r = squares = 0.0
        for ray in range(_RAYS):
            dx, dy = edges[ray, _EDGE_X] - x, edges[ray, _EDGE_Y] - y
            distance = math.sqrt(dx * dx + dy * dy) + 1e-9
            dx, dy, miss = dx / distance, dy / distance, distance - radius
            weight = edges[ray, _EDGE_WEIGHT] / (1 + (miss / scale) ** 4)
            xx, xy, yy = xx + weight * dx * dx, xy + weight * dx * dy, yy + weight * dy * dy
            xr, yr, rr = xr + weight * dx, yr + weight * dy, rr + weight
            pull_x, pull_y, pull_r = pull_x + weight * miss * dx, pull_y + weight * miss * dy, pull_r + weight * miss
            squares += weight * miss * miss
        # The radius is solved for first, with the centre eliminated.
        determinant = xx * yy - xy * xy
        lean_x, lean_y = (yy * xr - xy * yr) / determinant, (xx * yr - xy * xr) / determinant
        firmness = rr - lean_x * xr - lean_y * yr
        grow = (pull_r - lean_x * pull_x - lean_y * pull_y) / firmness
        x += (yy * pull_x - xy * pull_y) / determinant - lean_x * grow
        y += (xx * pull_y - xy * pull_x) / determinant - lean_y * grow
        radius = max(radius + grow, 1.0)
        spread, support = math.sqrt(2 * squares / rr / firmness + _BIAS_PX**2), rr
    trusted = 0.0
    for ray in range(_RAYS):
        trusted += _TRUST[ray]
    return x, y, radius, spread, support / trusted


@helper
def _is_cloth(colour: tuple[float, float, float], cloth: Floats) -> bool:
    """By hue alone, so that shadows count."""
    dot = colour[0] * cloth[0] + colour[1] * cloth[1] + colour[2] * cloth[2]
    own, its = colour[0] ** 2 + colour[1] ** 2 + colour[2] ** 2, cloth[0] ** 2 + cloth[1] ** 2 + cloth[2] ** 2
    return bool(dot * dot > 0.97 * own * its and own > 0.04 * its)


@helper
def _bare_around(bgr: Pixels, circle: tuple[float, float, float], cloth: Floats) -> float:
    x, y, radius = circle
    bare = 0
    for ray in range(0, _RAYS, 2):
        bare += _is_cloth(colour_at(bgr, x + 1.4 * radius * _ACROSS[ray], y + 1.4 * radius * _DOWN[ray]), cloth)
    return 2 * bare / _RAYS


@kernel
def fit_outlines(bgr: Pixels, seeds: Floats, cloth_bgr: Floats) -> Floats:
    """A row with this module's columns for each seed of x, y and radius; its confidence is 0 if it is no circle."""
    found = np.zeros((len(seeds), _COLUMNS))
    slopes, edges = np.empty(2 * _STEPS + 1), np.empty((_RAYS, 3))
    for index in range(len(seeds)):
        x, y, radius, cloth = seeds[index, 0], seeds[index, 1], seeds[index, 2], cloth_bgr[index]
        brightness = max(cloth[0], cloth[1], cloth[2], 1.0)
        found[index, RADIUS] = radius
        if _bare_around(bgr, (x, y, radius), cloth) < _LEAST_BARE:
            continue
        spread = support = 0.0
        for reach in _REACHES:
            if radius < _LEAST_RADIUS_PX:
                support = 0.0
                break
            _trace(bgr, (x, y, radius), reach, _CLEAR_EDGE * brightness, slopes, edges)
            x, y, radius, spread, support = _fit(edges, (x, y, radius), 12 * reach)
            if support < 0.3:
                break
        row = found[index]
        row[X], row[Y], row[RADIUS], row[RADIUS_SD], row[CLOTH_BRIGHTNESS] = x, y, radius, spread, brightness
        bare_within = 0
        for ray in range(_RAYS):
            dx, dy = radius * _ACROSS[ray], radius * _DOWN[ray]
            within = colour_at(bgr, x + 0.55 * dx, y + 0.3 * dy + 0.05 * radius)
            bare_within += _apart(within, (cloth[0], cloth[1], cloth[2])) < 0.12 * brightness
            for channel in range(3):
                row[BGR + channel] += within[channel] / _RAYS
        row[CONFIDENCE] = (
            support * min(0.3 + 1.4 * _bare_around(bgr, (x, y, radius), cloth), 1.0) * (1 - bare_within / _RAYS)
        )
    return found
