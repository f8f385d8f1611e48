"""What a floor camera sees beyond the table: hoardings and a crowd, full of edges and ball-sized blobs."""

from itertools import pairwise
from random import Random

from cuelift.synthetic.canvas import FLOOR_MM, Canvas, shaded
from cuelift.synthetic.venue import Bgr, Venue

_CORNERS = (4300 + 5600j, -4300 + 5600j, -4300 - 5600j, 4300 - 5600j, 4300 + 5600j)
_HOARDING_MM = 60.0  # the height of its top, above the cloth
_PANEL_MM, _LETTER_MM, _SEAT_MM = 1400.0, 110.0, 560.0
_PANELS = ((140, 70, 25), (45, 25, 170), (40, 36, 36), (190, 185, 185))
_INKS = ((240, 240, 240), (240, 240, 240), (40, 210, 240))
_SHIRTS = ((150, 140, 140), (40, 30, 120), (110, 60, 30), (35, 30, 30), (60, 50, 50), (50, 90, 40))
_FACE: Bgr = (95, 90, 125)
_TIERS = 4


def paint_arena(canvas: Canvas, venue: Venue) -> None:
    random = Random(f"arena {venue.seed}")
    eye = complex(*canvas.camera.position_mm[:2])
    sides = [(start, stop) for start, stop in pairwise(_CORNERS) if ((eye - start) / (stop - start)).imag > 0]
    for side in sides:
        canvas.wall(side, FLOOR_MM, 6000, (38, 14, 20))
    for start, stop in sides:
        _paint_crowd(canvas, start, stop, random)
    for start, stop in sides:
        _paint_hoarding(canvas, start, stop, random)


def _paint_crowd(canvas: Canvas, start: complex, stop: complex, random: Random) -> None:
    along = (stop - start) / abs(stop - start)
    for tier in reversed(range(_TIERS)):
        for seat in range(int(abs(stop - start) / _SEAT_MM)):
            place = start + along * complex((seat + random.random() / 2) * _SEAT_MM, -700 * (tier + 1))
            height_mm, light = 330 * tier + random.uniform(0, 90), random.uniform(0.5, 1) / (1 + tier / 3)
            canvas.globe(place, height_mm, 230, shaded(random.choice(_SHIRTS), light))
            canvas.globe(place, height_mm + 300, 95, shaded(_FACE, light))


def _paint_hoarding(canvas: Canvas, start: complex, stop: complex, random: Random) -> None:
    panels = round(abs(stop - start) / _PANEL_MM)
    along, step = (stop - start) / abs(stop - start), (stop - start) / panels
    for left in (start + step * panel for panel in range(panels)):
        ink = random.choice(_INKS)
        canvas.wall([left, left + step], FLOOR_MM, _HOARDING_MM, random.choice(_PANELS))
        canvas.globe(left + along * 170, -260, 60, random.choice((*_INKS, (30, 30, 200))))
        for letter in range(random.randint(5, 9)):
            at = left + along * (300 + letter * _LETTER_MM)
            canvas.wall([at, at + along * 24], -340, -180, ink)
            for low_mm in random.sample((-340, -272, -204), 2):
                canvas.wall([at, at + along * 80], low_mm, low_mm + 24, ink)
    canvas.wall([start, stop], _HOARDING_MM - 30, _HOARDING_MM, (120, 115, 115))
