"""The empty table in its arena, painted once for each camera."""

import math
from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.camera import Camera
from cuelift.game.values import Table
from cuelift.synthetic.arena import paint_arena
from cuelift.synthetic.canvas import FLOOR_MM, Canvas, shaded
from cuelift.synthetic.cushions import Circle, ball_scale, clothed_width_mm, cushions, falls
from cuelift.synthetic.venue import Size, Venue

_RAIL_MM = 88.0
_NOSE_MM = 9.0  # the depth of a cushion's face; below it the cushion is cut away
_UNDERCUT_MM = 12.0  # as it shows in the end cushions; the sides, seen edge on, show half
_HIGHEST_FLOOR_CAMERA_MM = 1800.0
_POCKET_BGR = (8, 26, 10)


@dataclass(frozen=True, eq=False)
class Backdrop:
    bgr: Pixels
    raised: Floats  # how much of each pixel is cushion top or rail, which hides whatever lies lower
    table: Pixels  # non-zero on the table's top, which takes people's shadows
    solid: Pixels  # non-zero on all of the table, which hides the legs of those behind it


def _green_corner(table: Table) -> complex:
    """Where the cloth on the cushions ends."""
    return complex(table.half_width_mm, table.half_length_mm) + clothed_width_mm(table) * (1 + 1j)


def _outer_corner(table: Table) -> complex:
    return _green_corner(table) + _RAIL_MM * (1 + 1j)


def _box(corner: complex) -> list[complex]:
    return [corner, -corner.conjugate(), -corner, corner.conjugate(), corner]


def _rounded_box(corner: complex, radius_mm: float) -> list[complex]:
    centres = _box(corner - radius_mm * (1 + 1j))[:4]
    arcs = [
        Circle(at, radius_mm).arc(turn * math.pi / 2, (turn + 1) * math.pi / 2, 8) for turn, at in enumerate(centres)
    ]
    return [point for arc in arcs for point in arc] + arcs[0][:1]


def _paint_bed(canvas: Canvas, venue: Venue) -> None:
    table, top_mm = venue.table, venue.table.cushion_height_mm
    canvas.fill(_rounded_box(_outer_corner(table), 100), top_mm, _POCKET_BGR)
    canvas.fill(_box(_green_corner(table)), 0, venue.cloth)
    chalk = shaded(venue.cloth, 1.0, 42)
    baulk = 1j * table.baulk_line_y_mm
    canvas.fill([baulk + corner for corner in _box(complex(table.half_width_mm, 0.8))], 0, chalk)
    outer, inner = (Circle(baulk, table.d_radius_mm + side).arc(0, math.pi, 48) for side in (0.6, -0.6))
    canvas.fill(outer + inner[::-1], 0, chalk)
    for cushion in cushions(table):  # the lamps hang along the middle, so the end cushions throw the wider shadows
        reach_mm = 12.0 if cushion.inward.imag else 0.5
        for share, gain in ((1.0, 0.86), (0.5, 0.68)):
            shadow = [at + cushion.inward * reach_mm * share for at in cushion.nose()]
            canvas.fill([cushion.nose()[0], *shadow, cushion.nose()[-1]], 0, shaded(venue.cloth, gain))
    for fall in falls(table).values():
        canvas.fill(Circle(fall.centre, fall.radius_mm + 7).arc(), 0, shaded(venue.cloth, 0.55))
        canvas.fill(fall.arc(), 0, _POCKET_BGR)


def _paint_cushions(canvas: Canvas, venue: Venue) -> None:
    table, top_mm = venue.table, venue.table.cushion_height_mm
    eye = complex(*canvas.camera.position_mm[:2])
    for cushion in cushions(table):
        nose = cushion.nose()
        depth_mm = _UNDERCUT_MM if cushion.inward.imag else _UNDERCUT_MM / 2
        undercut = [nose[0], *(at - cushion.inward * depth_mm for at in nose[4:-4]), nose[-1]]
        canvas.wall(undercut, 0, top_mm - _NOSE_MM, shaded(venue.cloth, 0.46))
        canvas.wall(nose, top_mm - _NOSE_MM, top_mm, shaded(venue.cloth, 0.72 if cushion.inward.imag else 0.95))
    for cushion in cushions(table):
        across_view = abs((cushion.inward / (eye / abs(eye))).real) > 0.7 and abs(eye) > table.half_length_mm
        top = shaded(venue.cloth, 1.1, 16) if across_view else shaded(venue.cloth, 0.99, 4)
        canvas.fill(cushion.nose(), top_mm, top, raised=1)


def _paint_rails(canvas: Canvas, venue: Venue) -> None:
    table, top_mm = venue.table, venue.table.cushion_height_mm
    for cushion in cushions(table):
        start, *_, stop = cushion.nose()
        outward = -cushion.inward * _RAIL_MM
        canvas.fill([start, stop, stop + outward, start + outward], top_mm, venue.wood, raised=1)
        if cushion.inward.imag:  # polished wood mirrors the lamps
            sheen = [start + outward * 0.75, stop + outward * 0.75, stop + outward * 0.9, start + outward * 0.9]
            canvas.fill(sheen, top_mm, shaded(venue.wood, 1, 38), raised=1)
    outer, scale = _outer_corner(table), ball_scale(table)
    noses = [cushion.nose() for cushion in cushions(table)]
    for index, cushion in enumerate(cushions(table)):
        following = (index + 1) % len(cushions(table))
        start, stop = noses[index][-1], noses[following][0]
        first, last = -cushion.inward, -cushions(table)[following].inward
        outward = (first + last) / abs(first + last)
        turns = np.exp(1j * np.linspace(-math.pi / 2, math.pi / 2, 13))
        hole = [
            (start + stop) / 2 + outward * complex(turn.real * 58 * scale, turn.imag * abs(stop - start) / 2)
            for turn in turns
        ]
        if abs(first - last) < 1e-6:
            rim = [stop + last * _RAIL_MM, start + first * _RAIL_MM]
        else:
            hole = [at + outward * 26 * scale * turn.real for at, turn in zip(hole, turns, strict=True)]
            corner = complex(math.copysign(outer.real, outward.real), math.copysign(outer.imag, outward.imag))
            bend = Circle(corner - (first + last) * 100, 100).arc(np.angle(last), np.angle(last) - math.pi / 2, 8)
            rim = [stop + last * _RAIL_MM, *bend, start + first * _RAIL_MM]
        sight = start - complex(*canvas.camera.position_mm[:2])
        if (outward / sight * abs(sight)).real > 0.5:  # its inside faces the camera
            canvas.wall(hole[2:-2], top_mm - 22, top_mm, shaded(venue.leather, 0.5))
            for knot in hole[3:-3:2]:  # the net
                canvas.wall([knot, knot + outward * 7j], 6, top_mm - 22, (235, 245, 245))
        canvas.fill([*hole, *rim], top_mm, venue.leather, raised=1)


def _paint_trim(canvas: Canvas, venue: Venue, start: complex, stop: complex) -> None:
    """What a low camera sees on one side of the table: a pocket's leather, or the frieze and the rail's gleam."""
    table, top_mm = venue.table, venue.table.cushion_height_mm
    if abs(stop - start) < _RAIL_MM:
        canvas.wall([start, stop], -12, top_mm, shaded(venue.leather, 0.72))
        return
    canvas.wall([start, stop], -170, -60, shaded(venue.leather, 0.25) if venue.seed % 2 else shaded(venue.wood, 1.2))
    canvas.wall([start, stop], 22, 27, shaded(venue.wood, 1, 45))
    if abs((stop - start).imag) > table.length_mm / 2:
        canvas.wall([start.real - 60j, start.real + 60j], -12, top_mm, shaded(venue.leather, 0.72))


def is_low(camera: Camera) -> bool:
    """Whether it stands on the floor, and so sees the arena's walls and those who stand about."""
    return bool(camera.position_mm[2] < _HIGHEST_FLOOR_CAMERA_MM)


def stands_behind_table(place: complex, camera: Camera) -> bool:
    way = complex(*camera.position_mm[:2]) - place
    sight, corner = place + way * np.linspace(0, 1, 80), _outer_corner(camera.table)
    return bool(((abs(sight.real) < corner.real + 60) & (abs(sight.imag) < corner.imag + 60)).any())


def _mottle(random: np.random.Generator, size: Size, rows: int, depth: float) -> Floats:
    coarse = random.normal(0, depth, (rows, rows * 2)).astype(np.float32)
    return cv2.resize(coarse, size, interpolation=cv2.INTER_CUBIC).astype(np.float32)


def paint_backdrop(venue: Venue, camera: Camera, size: Size) -> Backdrop:
    table, top_mm = venue.table, venue.table.cushion_height_mm
    canvas = Canvas(camera, size, venue.carpet)
    for grown_mm, gain in ((130, 0.85), (70, 0.65), (0, 0.4)):
        canvas.fill(_rounded_box(_outer_corner(table) + grown_mm * (1 + 1j), 150), FLOOR_MM, shaded(venue.carpet, gain))
    outside = _rounded_box(_outer_corner(table), 100)
    if is_low(camera):
        paint_arena(canvas, venue)
    canvas.wall(_box(_green_corner(table)), FLOOR_MM, -100, shaded(venue.wood, 0.25))
    _paint_bed(canvas, venue)
    _paint_cushions(canvas, venue)
    eye = complex(*camera.position_mm[:2])
    for start, stop in pairwise(outside):
        if ((eye - start) / (stop - start)).imag < 0:  # the sides that face the camera hide the bed behind them
            canvas.wall([start, stop], -110, top_mm, shaded(venue.wood, 0.55))
            if is_low(camera):
                _paint_trim(canvas, venue, start, stop)
    _paint_rails(canvas, venue)
    painted = canvas.averaged()

    top = canvas.mask(outside, [top_mm])
    solid = canvas.mask(outside, [top_mm, -110]) | canvas.mask(_box(_green_corner(table)), [0, FLOOR_MM])
    columns, rows = np.arange(size[0], dtype=np.float32), np.arange(size[1], dtype=np.float32)[:, None]
    x, y, w = (row[0] * columns + row[1] * rows + row[2] for row in np.linalg.inv(camera.plane(0)).astype(np.float32))
    w = np.maximum(w, 1e-6)  # above the horizon
    random = np.random.default_rng(venue.seed)
    light = venue.brightness(x / w, y / w) + _mottle(random, size, 9, 0.012) + _mottle(random, size, 160, 0.006)
    light = np.where(top, light, 0.95 + _mottle(random, size, 4, 0.06) + _mottle(random, size, 90, 0.015))
    lit = cv2.GaussianBlur(painted[..., :3] * light[..., None] * np.array(venue.light, np.float32), (3, 3), 0.45)
    return Backdrop(np.clip(lit + 0.5, 0, 255).astype(np.uint8), painted[..., 3] / 255, top, solid)
