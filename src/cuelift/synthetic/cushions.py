"""The shape of the cushions and pockets, which the balls bounce off and the camera sees."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from cuelift.game.snooker import SNOOKER
from cuelift.game.values import Table

_CLOTHED_WIDTH_MM = 58.0  # of a cushion's top; broadcast tables show a little more than the nominal 50
# These radii and set-backs leave openings of about 88 mm for a regulation ball, as on a tournament table.
_CORNER_JAW_MM, _MIDDLE_JAW_MM = 110.0, 55.0
_CORNER_SET_BACK_MM, _MIDDLE_SET_BACK_MM = 108.0, 99.0


@dataclass(frozen=True)
class Circle:
    centre: complex
    radius_mm: float

    def arc(self, start: float = 0.0, stop: float = math.tau, points: int = 24) -> list[complex]:
        return [complex(at) for at in self.centre + self.radius_mm * np.exp(1j * np.linspace(start, stop, points))]


@dataclass(frozen=True)
class Cushion:
    """A straight face from `start` to `stop`, with the bed on its left, that curves into a pocket at each end."""

    name: str
    start: complex
    stop: complex
    jaw_radii_mm: tuple[float, float]
    width_mm: float

    @property
    def inward(self) -> complex:
        return 1j * (self.stop - self.start) / abs(self.stop - self.start)

    @property
    def jaws(self) -> list[Circle]:
        ends = zip((self.start, self.stop), self.jaw_radii_mm, strict=True)
        return [Circle(end - self.inward * radius_mm, radius_mm) for end, radius_mm in ends]

    def nose(self) -> list[complex]:
        """The edge that faces the bed, from the rail at one end to the rail at the other."""
        facing = float(np.angle(self.inward))
        first, last = (math.acos(1 - self.width_mm / radius_mm) for radius_mm in self.jaw_radii_mm)
        return self.jaws[0].arc(facing + first, facing, 10) + self.jaws[1].arc(facing, facing - last, 10)


def ball_scale(table: Table) -> float:
    """Cushions and pockets are made in proportion to the ball, whatever the size of the bed."""
    return table.ball_diameter_mm / SNOOKER.table.ball_diameter_mm


def clothed_width_mm(table: Table) -> float:
    return _CLOTHED_WIDTH_MM * ball_scale(table)


@cache
def cushions(table: Table) -> tuple[Cushion, ...]:
    scale, x_mm, y_mm = ball_scale(table), table.half_width_mm, table.half_length_mm
    corner, middle, middle_y_mm = _CORNER_JAW_MM * scale, _MIDDLE_JAW_MM * scale, _MIDDLE_SET_BACK_MM * scale
    end_x_mm, side_y_mm = x_mm - _CORNER_SET_BACK_MM * scale, y_mm - _CORNER_SET_BACK_MM * scale
    return tuple(
        Cushion(name, turn * start, turn * stop, jaw_radii_mm, clothed_width_mm(table))
        for end, side, turn in (("black", "right", 1), ("baulk", "left", -1))
        for name, start, stop, jaw_radii_mm in (
            (end, complex(-end_x_mm, -y_mm), complex(end_x_mm, -y_mm), (corner, corner)),
            (side, complex(x_mm, -side_y_mm), complex(x_mm, -middle_y_mm), (corner, middle)),
            (side, complex(x_mm, middle_y_mm), complex(x_mm, side_y_mm), (middle, corner)),
        )
    )


def _fall(x_mm: float, y_mm: float, scale: float) -> Circle:
    outward = complex(np.sign(x_mm), np.sign(y_mm)) * scale
    return Circle(complex(x_mm, y_mm) + outward * (40 if y_mm else 74), (56 if y_mm else 48) * scale)


@cache
def falls(table: Table) -> dict[str, Circle]:
    """By pocket. A ball drops once its centre is inside."""
    return {name: _fall(*mouth, ball_scale(table)) for name, mouth in table.pockets_mm.items()}
