"""By how much a camera misses each clue, in standard deviations."""

import math
from typing import NamedTuple

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration import model as m
from cuelift.calibration.clues import ClueArrays
from cuelift.calibration.rim import POINTS_PER_EDGE
from cuelift.jit import helper, kernel

SUPPORT, DIMENSIONS, FIRST = 0, 1, 2  # a clue's row holds its support, the number of its residuals, and then those
NO_SUPPORT = -50.0
_POINT_SD_STEPS, _EDGE_SD_STEPS = 0.4, 0.8  # of each point alone, and of all of an edge together
_ON_RIM_STEPS = 12.0  # what lies further from the rim is no part of it
# Each of these is a standard deviation in ball radii, another in steps, and a support.
_MIDDLE_POCKET, _CORNER_POCKET, _BALL_PLACE = (0.45, 0.5, 4.5), (1.0, 4.0, 2.5), (0.2, 0.4, 9.0)
GAP_RADII = 3.6, 1.15  # the break in the rim at a middle pocket, and its standard deviation
_BALL_SIZE = 0.035, 2.5  # the standard deviation of the logarithm of a radius, and its support
# In nats: a rim that runs through a pocket, a point of cloth beyond the rim, and one of the table that is hidden.
_NO_GAP_COST, _STRAY_COST, _HIDDEN_COST = 4.0, 1.5, 0.5
_MOST_HABIT = 2.5  # a cluster of reds is not many witnesses

_Vector = tuple[float, float, float]


class _Eye(NamedTuple):
    """`right` and `down` are divided by the focal length, so that they take a pixel to a ray."""

    position: _Vector
    right: _Vector
    down: _Vector
    sight: _Vector
    centre_x: float
    centre_y: float
    bend: float
    rim_x: float
    rim_y: float
    rim_z: float


@helper
def _dot(one: _Vector, other: _Vector) -> float:
    return one[0] * other[0] + one[1] * other[1] + one[2] * other[2]


@helper
def _mixed(one: _Vector, a: float, other: _Vector, b: float) -> _Vector:
    return a * one[0] + b * other[0], a * one[1] + b * other[1], a * one[2] + b * other[2]


@helper
def _eye(values: Floats, clues: ClueArrays) -> _Eye:
    (width, height), pan, tilt, lean = clues.size_px, values[m.PAN], values[m.TILT], values[m.LEAN]
    diagonal = math.sqrt(width**2 + height**2)
    level, ahead = (math.cos(pan), math.sin(pan), 0.0), (-math.sin(pan), math.cos(pan), 0.0)
    up, per_px = (
        _mixed(level, -math.sin(lean), (0.0, 0.0, 1.0), math.cos(lean)),
        math.exp(-values[m.LOG_FOCAL]) / diagonal,
    )
    across = per_px * math.exp(-values[m.LOG_ASPECT])
    return _Eye(
        (values[0], values[1], values[2]),
        _mixed(level, across * math.cos(lean), (0.0, 0.0, 1.0), across * math.sin(lean)),
        _mixed(up, -per_px * math.cos(tilt), ahead, -per_px * math.sin(tilt)),
        _mixed(ahead, math.cos(tilt), up, -math.sin(tilt)),
        (width - 1) / 2 + diagonal * values[m.CENTRE_X],
        (height - 1) / 2 + diagonal * values[m.CENTRE_Y],
        values[m.BEND] * (2 / diagonal) ** 2,
        clues.half_table_mm[0] + values[m.CUSHION_WIDTH],
        clues.half_table_mm[1] + values[m.CUSHION_WIDTH],
        values[m.RIM_HEIGHT],
    )


@helper
def _ground(eye: _Eye, x: float, y: float, height_mm: float) -> tuple[float, float, float]:
    """The place at this height that a pixel shows, and how many pixels a millimetre of a ball there takes."""
    u, v = x - eye.centre_x, y - eye.centre_y
    bend = eye.bend * (u * u + v * v)
    ray = _mixed(_mixed(eye.right, u, eye.down, v), 1.0, eye.sight, 1 - bend)
    reach = (height_mm - eye.position[2]) / min(ray[2], -1e-6)
    # Away from the lens's axis a ball is drawn out into an ellipse, and a barrel lens shrinks it.
    scale = (_dot(ray, ray) / (_dot(eye.right, eye.right) * _dot(eye.down, eye.down) * (1 + bend) ** 2)) ** 0.25
    return eye.position[0] + reach * ray[0], eye.position[1] + reach * ray[1], scale / max(reach, 1e-3)


@helper
def _beyond_rim_px(eye: _Eye, side: int, x: float, y: float) -> float:
    """Sides go clockwise from baulk, so the odd ones are long."""
    sign, rise = 1.0 if side < 2 else -1.0, eye.position[2] - eye.rim_z
    if side % 2:
        plane = sign * rise, 0.0, eye.rim_x - sign * eye.position[0]
    else:
        plane = 0.0, sign * rise, eye.rim_y - sign * eye.position[1]
    a, b, c, u, v = (
        _dot(plane, eye.right),
        _dot(plane, eye.down),
        _dot(plane, eye.sight),
        x - eye.centre_x,
        y - eye.centre_y,
    )
    slope = math.sqrt((a - 2 * eye.bend * c * u) ** 2 + (b - 2 * eye.bend * c * v) ** 2)
    return (a * u + b * v + c * (1 - eye.bend * (u * u + v * v))) / (slope + 1e-12)


@helper
def _offer(row: Floats, support: float, dimensions: int, first: float, second: float) -> None:
    """Put a rival reading of a clue in its row, if it fits better than the one there."""
    held = row[SUPPORT] - 3 * math.log1p((row[FIRST] ** 2 + row[FIRST + 1] ** 2) / 4)
    if support > held and support - 3 * math.log1p((first**2 + second**2) / 4) > held:
        row[SUPPORT], row[DIMENSIONS], row[FIRST], row[FIRST + 1] = support, dimensions, first, second


@helper
def _read_edge(eye: _Eye, clues: ClueArrays, edge: int, row: Floats) -> int:
    """Returns the side that the edge lies on, or -1 if it is far from all."""
    best, least, mean = 0, np.inf, 0.0
    for side in range(4):
        squares = 0.0
        for point in range(POINTS_PER_EDGE):
            squares += _beyond_rim_px(eye, side, clues.edges_px[edge, point, 0], clues.edges_px[edge, point, 1]) ** 2
        best, least = (side, squares) if squares < least else (best, least)
    for point in range(POINTS_PER_EDGE):
        row[FIRST + point] = _beyond_rim_px(eye, best, clues.edges_px[edge, point, 0], clues.edges_px[edge, point, 1])
        mean += row[FIRST + point] / POINTS_PER_EDGE
    # This whitens the error that all of an edge's points share.
    shared = 1 - _POINT_SD_STEPS / math.sqrt(_POINT_SD_STEPS**2 + POINTS_PER_EDGE * _EDGE_SD_STEPS**2)
    for point in range(POINTS_PER_EDGE):
        row[FIRST + point] = (row[FIRST + point] - shared * mean) / (_POINT_SD_STEPS * clues.step_px)
    row[SUPPORT], row[DIMENSIONS] = clues.edge_support[edge], POINTS_PER_EDGE
    return best if least < POINTS_PER_EDGE * (_ON_RIM_STEPS * clues.step_px) ** 2 else -1


@helper
def _along_rim(eye: _Eye, clues: ClueArrays, stretch: Floats, side: int) -> tuple[float, float, float]:
    """Where a stretch's two ends lie along its side, and how long a step is there, all in ball radii."""
    one, other = _ground(eye, stretch[0], stretch[1], eye.rim_z), _ground(eye, stretch[2], stretch[3], eye.rim_z)
    start, end = one[side % 2] / clues.ball_radius_mm, other[side % 2] / clues.ball_radius_mm
    steps = math.sqrt((stretch[2] - stretch[0]) ** 2 + (stretch[3] - stretch[1]) ** 2) / clues.step_px
    return start, end, abs(end - start) / steps


@helper
def _read_pockets(eye: _Eye, clues: ClueArrays, sides: Floats, slack: float, rows: Floats) -> float:
    """Fill the rows of the two middle pockets and of the edges' ends. Returns the cost of pockets that are missing."""
    for k in range(len(clues.gaps)):
        side = int(sides[int(clues.gaps[k, 4])])
        if side > 0 and side % 2:
            start, end, step = _along_rim(eye, clues, clues.gaps[k], side)
            sd = math.sqrt(_MIDDLE_POCKET[0] ** 2 + (_MIDDLE_POCKET[1] * step) ** 2)
            in_length = (abs(end - start) - GAP_RADII[0]) / math.sqrt(GAP_RADII[1] ** 2 + sd**2)
            support = _MIDDLE_POCKET[2] - math.log(sd / _MIDDLE_POCKET[0])
            _offer(rows[side // 2], support, 2, (start + end) / 2 / sd, in_length)
    missing, overrun = 0, 0.0
    for k in range(len(clues.ends)):
        side = int(sides[int(clues.ends[k, 4])])
        if side >= 0:
            at, onward, step = _along_rim(eye, clues, clues.ends[k], side)
            sd = math.sqrt(_CORNER_POCKET[0] ** 2 + (_CORNER_POCKET[1] * step) ** 2)
            past = (at if onward > at else -at) - clues.half_table_mm[side % 2] / clues.ball_radius_mm
            _offer(rows[2 + k], _CORNER_POCKET[2] - math.log(sd / _CORNER_POCKET[0]), 1, past / sd, 0.0)
            overrun += min(max(past / (slack * sd) - 1, 0.0), 1.0)
    for k in range(len(clues.runs)):
        side = int(sides[int(clues.runs[k, 4])])
        if side > 0 and side % 2:
            start, end, step = _along_rim(eye, clues, clues.runs[k], side)
            runs_through = abs(end - start) - abs(start + end) > slack * GAP_RADII[0] / 2
            missing |= (runs_through and _ON_RIM_STEPS * step < GAP_RADII[0]) << side // 2
    return _NO_GAP_COST * (missing % 2 + missing // 2 + overrun / 2)


@helper
def _offer_place(eye: _Eye, clues: ClueArrays, ball: Floats, mm: Floats, support: float, row: Floats) -> None:
    """Offer a ball in the picture as the one at this place on the table."""
    to = mm[0] - eye.position[0], mm[1] - eye.position[1], clues.ball_radius_mm - eye.position[2]
    depth = max(_dot(to, eye.sight), clues.ball_radius_mm)
    u = _dot(to, eye.right) / _dot(eye.right, eye.right) / depth
    v = _dot(to, eye.down) / _dot(eye.down, eye.down) / depth
    shrink = 2 / (1 + math.sqrt(max(1 + 4 * eye.bend * (u * u + v * v), 0.1)))
    sd = _BALL_PLACE[0] * clues.ball_radius_mm / depth / math.sqrt(_dot(eye.down, eye.down))
    floor = (_BALL_PLACE[1] * clues.step_px) ** 2
    across = (ball[0] - eye.centre_x - shrink * u) / math.sqrt(sd**2 + floor)
    down = (ball[1] - eye.centre_y - shrink * v) / math.sqrt(sd**2 * min(0.1 + (to[2] / depth) ** 2, 1.0) + floor)
    _offer(row, support, 2, across, down)


@helper
def _read_balls(eye: _Eye, clues: ClueArrays, log_size: float, rows: Floats) -> float:
    """Fill the rows of the balls' sizes, the spots and the known places. Returns the cost of colours far from home."""
    (half_width, half_length), radius_mm, balls, habit = (
        clues.half_table_mm,
        clues.ball_radius_mm,
        len(clues.balls),
        0.0,
    )
    for k in range(balls):
        ball = clues.balls[k]
        x, y, px_per_mm = _ground(eye, ball[0], ball[1], radius_mm)
        habit += ball[4] * min(max(2 * y / half_length, -1.0), 1.0)
        if abs(x) < half_width + 3 * radius_mm and abs(y) < half_length + 3 * radius_mm:
            sd = math.sqrt(_BALL_SIZE[0] ** 2 + (0.15 * clues.step_px / ball[2]) ** 2)
            _offer(
                rows[k], _BALL_SIZE[1] * ball[3], 1, (math.log(ball[2] / (radius_mm * px_per_mm)) - log_size) / sd, 0.0
            )
        for spot in range(len(clues.spots_mm)):
            _offer_place(eye, clues, ball, clues.spots_mm[spot], clues.spot_support[spot, k], rows[balls + spot])
    for k in range(len(clues.known)):
        _offer_place(
            eye, clues, clues.known[k], clues.known[k, 2:], _BALL_PLACE[2], rows[balls + len(clues.spots_mm) + k]
        )
    return _MOST_HABIT * (1 - math.tanh(habit / _MOST_HABIT)) if len(clues.spots_mm) else 0.0


@helper
def _outside_px(eye: _Eye, px: Floats) -> float:
    outside = -np.inf
    for side in range(4):
        outside = max(outside, _beyond_rim_px(eye, side, px[0], px[1]))
    return outside


@kernel
def read_clues(values: Floats, clues: ClueArrays, slack: float, every: int, rows: Floats, objections: Floats) -> None:
    """Fill (cameras, clues, FIRST + POINTS_PER_EDGE) rows of zeros, and every so many cameras' objections in nats."""
    edges, sides = len(clues.edges_px), np.empty(len(clues.edges_px))
    for camera in range(len(values)):
        eye, own = _eye(values[camera], clues), rows[camera]
        for clue in range(len(own)):
            own[clue, SUPPORT] = NO_SUPPORT
        for edge in range(edges):
            sides[edge] = _read_edge(eye, clues, edge, own[edge])
        cost = _read_pockets(eye, clues, sides, slack, own[edges:])
        cost += _read_balls(eye, clues, values[camera, m.LOG_BALL_SIZE], own[edges + 2 + len(clues.ends) :])
        if camera % every == 0:
            strays = 0.0
            for k in range(len(clues.cloth_px)):
                beyond = _outside_px(eye, clues.cloth_px[k]) / (_ON_RIM_STEPS * clues.step_px)
                strays += min(max(beyond - 1, 0.0), 1.0)
            cost += _STRAY_COST * 2 * math.sqrt(strays + 0.25) - _STRAY_COST  # they are seldom separate witnesses
            for k in range(len(clues.around_px)):
                cost += _HIDDEN_COST * (_outside_px(eye, clues.around_px[k]) < 0)
            objections[camera // every] = cost
