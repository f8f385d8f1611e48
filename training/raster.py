"""A small renderer for tiles: a table and round solids, seen without perspective, in linear light.

Lengths are in ball radii, with x to the right, y away from the camera and z up. Along one line of sight the nearer
point is the higher, so the depth buffer holds heights.
"""

import math
from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Layer = NDArray[np.float32]

# The columns of a solid: a sphere that is swept from one end to the other, as a finger is, or moves, as a ball does.
START, END, START_RADIUS, END_RADIUS, ALBEDO, GLOSS, EXPOSURES, STRIPE, SOLID_COLUMNS = 0, 3, 6, 7, 8, 11, 12, 13, 17
NOBODY = -1

allocating = numba.njit(cache=True, fastmath=True, error_model="numpy")
compiled = numba.njit(cache=True, fastmath=True, error_model="numpy", _nrt=False)  # spared all reference counting


class View(NamedTuple):
    to_screen: Floats  # 2 x 3, from a pixel to lengths to the right and up
    to_pixel: Floats
    sine: float  # of the camera's elevation
    cosine: float


class Furniture(NamedTuple):
    cushions: Floats  # rows of an outward direction and the distance of the nose along it
    height: float
    cushion_width: float
    rail_width: float
    pocket: Floats  # the hole's x, y and radius, then the x and y of the middle of its mouth
    plate_width: float
    colours: Floats  # of the cushion's top, its face, the rail, the pocket's plate, its depths and its net
    net: Floats  # the x, y and radius of the opening at its bottom, its cords' frequencies each way, and their thinness
    leather_height: float  # the pocket's wall is net below this
    nose_shadow: float


class Lighting(NamedTuple):
    lamps: Floats  # unit vectors
    ambient: float
    glint_size: float
    bounce: Floats  # the colour that the cloth throws back
    shadow_softness: float
    shadow_depth: float


@compiled
def _seen_at(view: View, column: int, row: int, height: float) -> tuple[float, float]:
    right = view.to_screen[0, 0] * column + view.to_screen[0, 1] * row + view.to_screen[0, 2]
    up = view.to_screen[1, 0] * column + view.to_screen[1, 1] * row + view.to_screen[1, 2]
    return right, (up - height * view.cosine) / view.sine


@compiled
def _beyond_noses(cushions: Floats, x: float, y: float) -> float:
    beyond = -1e9
    for k in range(len(cushions)):
        beyond = max(beyond, cushions[k, 0] * x + cushions[k, 1] * y - cushions[k, 2])
    return beyond


@compiled
def _along_segment(x: float, y: float, to_x: float, to_y: float) -> float:
    """The share of the way from the origin to (to_x, to_y) at which that segment is nearest to (x, y)."""
    return min(max((x * to_x + y * to_y) / (to_x * to_x + to_y * to_y + 1e-9), 0.0), 1.0)


@compiled
def _from_hole(pocket: Floats, x: float, y: float) -> float:
    return math.sqrt((x - pocket[0]) ** 2 + (y - pocket[1]) ** 2)


@compiled
def _is_cut_away(pocket: Floats, x: float, y: float) -> bool:
    to_x, to_y = pocket[3] - pocket[0], pocket[4] - pocket[1]
    share = _along_segment(x - pocket[0], y - pocket[1], to_x, to_y)
    radius = pocket[2] + (2.6 - pocket[2]) * share * share
    return (x - pocket[0] - share * to_x) ** 2 + (y - pocket[1] - share * to_y) ** 2 < radius * radius


@compiled
def _is_pocket_wall(view: View, table: Furniture, column: int, row: int) -> bool:
    """Whether a line of sight that ends on a wall went down through the hole, and not past a cushion's face."""
    for share in (0.2, 0.5, 0.8):
        x, y = _seen_at(view, column, row, share * table.height)
        if _from_hole(table.pocket, x, y) < table.pocket[2] and _beyond_noses(table.cushions, x, y) > 0:
            return True
    return False


@compiled
def _is_leather(view: View, table: Furniture, column: int, row: int) -> bool:
    x, y = _seen_at(view, column, row, table.leather_height)
    return not _is_cut_away(table.pocket, x, y)


@compiled
def draw_table(picture: Layer, heights: Layer, room: Layer, view: View, table: Furniture) -> None:
    """Draw cushions, rails and a pocket over the cloth that `picture` holds."""
    for row in range(len(picture)):
        for column in range(picture.shape[1]):
            x, y = _seen_at(view, column, row, table.height)
            beyond, part, shade = _beyond_noses(table.cushions, x, y), -1, 1.0
            if beyond > 0 and not _is_cut_away(table.pocket, x, y):
                heights[row, column] = table.height
                if beyond < table.cushion_width:
                    part = 0
                elif _from_hole(table.pocket, x, y) < table.pocket[2] + table.plate_width:
                    part = 3
                elif beyond < table.cushion_width + table.rail_width:
                    part, shade = 2, 0.8 + 0.5 * math.sin(2.1 * beyond) ** 8
                else:
                    for channel in range(3):
                        picture[row, column, channel] = room[row, column, channel]
                    continue
            else:
                x, y = _seen_at(view, column, row, 0.0)
                beyond = _beyond_noses(table.cushions, x, y)
                is_hole = _from_hole(table.pocket, x, y) < table.pocket[2]
                if is_hole or (beyond > 0 and not _is_cut_away(table.pocket, x, y)):
                    part, heights[row, column] = 1, -3.0 * is_hole
                    if is_hole or _is_pocket_wall(view, table, column, row):
                        on_cord = math.cos(table.net[3] * column) * math.cos(table.net[4] * row) > table.net[5]
                        part = 5 if on_cord and _from_hole(table.net, x, y) > table.net[2] else 4
                        part, shade = (3, 0.4) if not is_hole and _is_leather(view, table, column, row) else (part, 1.0)
                elif beyond > -2 and not _is_cut_away(table.pocket, x, y):
                    shade = 1 - table.nose_shadow * math.exp(min(2.5 * beyond, 0.0))
            for channel in range(3):
                colour = picture[row, column, channel] if part < 0 else table.colours[part, channel]
                picture[row, column, channel] = shade * colour


@compiled
def _box(view: View, ends: tuple[float, float, float, float], reach: float, side: int) -> tuple[int, int, int, int]:
    """The pixels within `reach` of a segment that is given on the screen."""
    to = view.to_pixel
    margin = reach * max(abs(to[0, 0]) + abs(to[0, 1]), abs(to[1, 0]) + abs(to[1, 1])) + 1
    x0, x1 = to[0, 0] * ends[0] + to[0, 1] * ends[1] + to[0, 2], to[0, 0] * ends[2] + to[0, 1] * ends[3] + to[0, 2]
    y0, y1 = to[1, 0] * ends[0] + to[1, 1] * ends[1] + to[1, 2], to[1, 0] * ends[2] + to[1, 1] * ends[3] + to[1, 2]
    left, top = max(int(min(x0, x1) - margin), 0), max(int(min(y0, y1) - margin), 0)
    return left, top, min(int(max(x0, x1) + margin) + 1, side), min(int(max(y0, y1) + margin) + 1, side)


@allocating
def draw_shadows(picture: Layer, heights: Layer, view: View, light: Lighting, solids: Floats) -> None:
    dark = np.zeros(heights.shape, np.float32)
    for lamp in light.lamps:
        own = np.zeros(heights.shape, np.float32)
        for solid in solids:
            x0, y0 = solid[0] - solid[2] * lamp[0] / lamp[2], solid[1] - solid[2] * lamp[1] / lamp[2]
            x1, y1 = solid[3] - solid[5] * lamp[0] / lamp[2], solid[4] - solid[5] * lamp[1] / lamp[2]
            radius, soft = solid[START_RADIUS], light.shadow_softness * max(solid[2], 0.5)
            depth = min(radius / soft, 1.0) / (1 + (solid[EXPOSURES] > 0) * math.hypot(x1 - x0, y1 - y0) / 2)
            left, top, right, bottom = _box(view, (x0, y0 * view.sine, x1, y1 * view.sine), radius + soft, len(own))
            for row in range(top, bottom):
                for column in range(left, right):
                    x, y = _seen_at(view, column, row, 0.0)
                    share = _along_segment(x - x0, y - y0, x1 - x0, y1 - y0)
                    apart = math.sqrt((x - x0 - share * (x1 - x0)) ** 2 + (y - y0 - share * (y1 - y0)) ** 2)
                    own[row, column] = max(own[row, column], depth * min(0.5 + (radius - apart) / (2 * soft), 1.0))
        dark += own / len(light.lamps)
    for row in range(len(picture)):
        for column in range(picture.shape[1]):
            if heights[row, column] <= 0:
                for channel in range(3):
                    picture[row, column, channel] *= 1 - light.shadow_depth * dark[row, column]


@compiled
def _shade(view: View, light: Lighting, solid: Floats, right: float, up: float, total: Floats) -> None:
    """Add the colour of a sphere at this place on its disc: Lambert's law, the cloth's light, and the lamps' images."""
    facing = math.sqrt(1 - right * right - up * up)
    away, rise = up * view.sine - facing * view.cosine, up * view.cosine + facing * view.sine
    diffuse, glint = light.ambient * (0.6 + 0.4 * rise), 0.0
    for k in range(len(light.lamps)):
        lamp = light.lamps[k]
        lit = right * lamp[0] + away * lamp[1] + rise * lamp[2]
        diffuse += 1.3 * (1 - light.ambient) * max(0.85 * lit + 0.15, 0.0) / len(light.lamps)
        missed = 1 - (2 * lit * facing + lamp[1] * view.cosine - lamp[2] * view.sine)
        if missed < 4 * light.glint_size:
            glint += solid[GLOSS] * math.exp(-((missed / light.glint_size) ** 2))
    # A polished ball mirrors the cloth wherever the reflected line of sight points down, most of all at its edge.
    mirror = min(solid[GLOSS], 1.0) * (0.03 + 0.6 * (1 - facing) ** 4) * (2 * facing * rise < view.sine)
    across = abs(right * solid[STRIPE] + away * solid[STRIPE + 1] + rise * solid[STRIPE + 2])
    for channel in range(3):
        albedo = 0.7 if across > solid[STRIPE + 3] else solid[ALBEDO + channel]
        total[channel] += albedo * (diffuse + 0.5 * (1 - rise) * light.bounce[channel]) + glint
        total[channel] += mirror * light.bounce[channel]


@allocating
def draw_solids(
    picture: Layer, heights: Layer, owners: NDArray[np.int32], view: View, light: Lighting, solids: Floats
) -> Floats:
    """Mark each pixel with its solid in `owners`. Returns the area that each would have if nothing hid it."""
    areas, total = np.zeros(len(solids)), np.zeros(3)
    for index, solid in enumerate(solids):
        u0, v0 = solid[0], solid[1] * view.sine + solid[2] * view.cosine
        du, dv = solid[3] - u0, solid[4] * view.sine + solid[5] * view.cosine - v0
        reach, exposures = max(solid[START_RADIUS], solid[END_RADIUS]), int(solid[EXPOSURES])
        left, top, right, bottom = _box(view, (u0, v0, u0 + du, v0 + dv), reach, len(picture))
        for row in range(top, bottom):
            for column in range(left, right):
                u, v = _seen_at(view, column, row, 0.0)
                u, v = u - u0, v * view.sine - v0
                nearest = _along_segment(u, v, du, dv)
                if (u - nearest * du) ** 2 + (v - nearest * dv) ** 2 >= reach * reach:
                    continue
                total[:], shown, covered, top_height = 0.0, 0, 0, 0.0
                for step in range(max(exposures, 1)):
                    share = step / max(exposures - 1, 1) if exposures else nearest
                    radius = solid[START_RADIUS] + share * (solid[END_RADIUS] - solid[START_RADIUS])
                    across, up = (u - share * du) / radius, (v - share * dv) / radius
                    if across * across + up * up < 1:
                        covered += 1
                        rise = up * view.cosine + math.sqrt(1 - across * across - up * up) * view.sine
                        height = solid[2] + share * (solid[5] - solid[2]) + radius * rise
                        if height > heights[row, column]:
                            _shade(view, light, solid, across, up, total)
                            shown, top_height = shown + 1, height
                areas[index] += covered > 0
                if shown:
                    count = max(exposures, 1)
                    for channel in range(3):
                        behind = picture[row, column, channel] * (count - shown)
                        picture[row, column, channel] = (behind + total[channel]) / count
                    heights[row, column], owners[row, column] = top_height, index
    return areas
