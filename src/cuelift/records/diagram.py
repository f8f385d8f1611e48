"""The table from above, to scale, for notebooks, the report and rendered videos."""

import cmath
import math
from collections.abc import Iterable, Iterator
from enum import IntEnum
from html import escape
from itertools import pairwise
from typing import Protocol

import numpy as np

from cuelift.arrays import Flags, Floats, Ints
from cuelift.game.values import Pair, Table


class Placed(Protocol):
    """A ball at one place."""

    @property
    def colour(self) -> str: ...
    @property
    def mm(self) -> tuple[float, float]: ...


class Path(Protocol):
    """A ball's way over the table."""

    @property
    def colour(self) -> str: ...
    @property
    def frame(self) -> Ints: ...
    @property
    def t(self) -> Floats: ...
    @property
    def mm(self) -> Floats: ...
    @property
    def observed(self) -> Flags: ...


PAINT = {
    "white": "#fbf8ec",
    "red": "#ff453a",
    "yellow": "#ffd21f",
    "green": "#35c977",
    "brown": "#b8733a",
    "blue": "#2f7df6",
    "pink": "#ff94b8",
    "black": "#111315",
}

_CLOTH, _CUSHION, _RAIL, _POCKET, _CHALK = "#135a38", "#0c4229", "#3b2419", "#070a09", "#6ba588"
_POCKET_RADIUS_MM, _CUSHION_MM = 54.0, 50.0
_SURROUND_MM = 125.0  # from the cushion's face to the outside of the rail
_REPEAT_S = 0.07  # spans a repeated frame at 30 a second, but not a hidden one at 25
_STRIDE_S, _STRIDE_MM = 0.2, 105.0  # a little more than lies between two measurements of a slow ball


class Link(IntEnum):
    """How well the way from one point of a path to the next is known."""

    OBSERVED = 0
    BRIDGED = 1  # the ball was hidden
    UNSEEN = 2  # the camera was elsewhere


def links(track: Path) -> Ints:
    """A `Link` for each step of the track. Repeated frames, and those left out of a slow roll, hide none of the way."""
    rows = np.arange(len(track.t))
    last = np.maximum.accumulate(np.where(track.observed, rows, 0))
    following = np.minimum.accumulate(np.where(track.observed, rows, len(rows) - 1)[::-1])[::-1]
    gap_s, gap_mm = track.t[following] - track.t[last], np.linalg.norm(track.mm[following] - track.mm[last], axis=1)
    is_short = (gap_s < _REPEAT_S) | ((gap_s < _STRIDE_S) & (gap_mm < _STRIDE_MM))
    known = is_short & track.observed[last] & track.observed[following]
    observed = known[1:] & known[:-1]
    return np.where(np.diff(track.frame) > 1, Link.UNSEEN, np.where(observed, Link.OBSERVED, Link.BRIDGED))


def stretches(points: Floats, steps: Ints) -> Iterator[tuple[Link, Floats]]:
    """A path, cut wherever the kind of its steps changes."""
    for start, stop in pairwise([*np.flatnonzero(np.diff(steps, prepend=-1)).tolist(), len(steps)]):
        yield Link(int(steps[start])), points[start : stop + 1]


def _arc(centre: complex, radius_mm: float, start: float = 0.0, turns: float = 1.0, points: int = 24) -> list[complex]:
    return [centre + cmath.rect(radius_mm, math.tau * (start + turns * step / points)) for step in range(points + 1)]


def extent_mm(table: Table) -> Pair:
    """The greatest x and y of the drawing."""
    return table.half_width_mm + _SURROUND_MM, table.half_length_mm + _SURROUND_MM


def _shapes(table: Table) -> Iterator[tuple[str, list[complex]]]:
    corners = (1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j)

    def box(x_mm: float, y_mm: float) -> list[complex]:
        return [complex(corner.real * x_mm, corner.imag * y_mm) for corner in corners]

    bends = enumerate(box(*(reach_mm - 90 for reach_mm in extent_mm(table))))
    yield _RAIL, [point for quarter, centre in bends for point in _arc(centre, 90, quarter / 4, 1 / 4, 8)]
    inner_x, inner_y = table.half_width_mm, table.half_length_mm
    outer_x, outer_y = inner_x + _CUSHION_MM, inner_y + _CUSHION_MM
    yield _CLOTH, box(outer_x, outer_y)
    baulk = table.baulk_line_y_mm * 1j
    yield _CHALK, [baulk + corner for corner in box(inner_x, 2.5)]
    yield _CHALK, _arc(baulk, table.d_radius_mm + 2.5, 0, 0.5) + _arc(baulk, table.d_radius_mm - 2.5, 0.5, -0.5)
    for spot in table.spots_mm.values():
        yield _CHALK, _arc(complex(*spot), 7, points=8)
    for x_mm, y_mm in table.mouths_mm:
        outward = complex(np.sign(x_mm), np.sign(y_mm)) * (32 if y_mm else 58)
        yield _POCKET, _arc(complex(x_mm, y_mm) + outward, _POCKET_RADIUS_MM)
    side = [(inner_x, 70), (inner_x, inner_y - 70), (outer_x, inner_y - 18), (outer_x, 50)]
    end = [(inner_x - 70, inner_y), (inner_x - 18, outer_y)]
    end += [(-x_mm, y_mm) for x_mm, y_mm in reversed(end)]
    for outline, mirror in [*((side, corner) for corner in corners), (end, 1 + 1j), (end, 1 - 1j)]:
        yield _CUSHION, [complex(x_mm * mirror.real, y_mm * mirror.imag) for x_mm, y_mm in outline]


def table_shapes(table: Table) -> list[tuple[str, Floats]]:
    """The empty table as filled polygons in millimetres, from the bottom up."""
    return [(paint, np.array([(at.real, at.imag) for at in outline])) for paint, outline in _shapes(table)]


DASHES = {Link.OBSERVED: "none", Link.BRIDGED: "26 22", Link.UNSEEN: "0.1 30"}  # in millimetres, with round caps


def _listed(points_mm: Floats) -> str:
    return " ".join(f"{y_mm:.0f},{x_mm:.0f}" for x_mm, y_mm in points_mm.tolist())


def table_svg(table: Table, balls: Iterable[Placed], tracks: Iterable[Path] = ()) -> str:
    """The black end is on the left: the picture's x is the table's y, and its y is the table's x."""
    (half_height, half_width), radius_mm = extent_mm(table), table.ball_radius_mm
    parts = [f'<polygon fill="{paint}" points="{_listed(outline)}"/>' for paint, outline in table_shapes(table)]
    for track in tracks:
        pen = f'fill="none" stroke="{PAINT[track.colour]}" stroke-width="10" stroke-linecap="round"'
        for link, points in stretches(track.mm, links(track)):
            parts.append(f'<polyline {pen} stroke-dasharray="{DASHES[link]}" points="{_listed(points)}"/>')
        parts += [f'<circle {pen} cx="{y:.0f}" cy="{x:.0f}" r="{radius_mm - 5}"/>' for x, y in track.mm[:1]]
    for ball in balls:
        x_mm, y_mm = ball.mm
        parts.append(
            f'<circle cx="{y_mm:.1f}" cy="{x_mm:.1f}" r="{radius_mm}" fill="{PAINT[ball.colour]}">'
            f"<title>{escape(ball.colour)} ({x_mm:.0f}, {y_mm:.0f}) mm</title></circle>"
        )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="680" height="{680 * half_height / half_width:.0f}" role="img" '
        f'aria-label="The table from above" viewBox="{-half_width} {-half_height} {2 * half_width} {2 * half_height}">'
        f"{''.join(parts)}</svg>"
    )
