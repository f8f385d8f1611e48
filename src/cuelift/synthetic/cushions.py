"""The shape of the cushions and pockets, which the balls bounce off and the camera sees."""

import math
from dataclasses import dataclass

import numpy as np

from cuelift.game.snooker import SNOOKER

TABLE = SNOOKER.table
CLOTHED_WIDTH_MM = 58.0  # of a cushion's top; broadcast tables show a little more than the nominal 50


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
        first, last = (math.acos(1 - CLOTHED_WIDTH_MM / radius_mm) for radius_mm in self.jaw_radii_mm)
        return self.jaws[0].arc(facing + first, facing, 10) + self.jaws[1].arc(facing, facing - last, 10)


# These radii and set-backs leave openings of about 88 mm, as on a tournament table.
_CORNER_JAW_MM, _MIDDLE_JAW_MM = 110.0, 55.0
_END_X_MM, _SIDE_Y_MM, _MIDDLE_Y_MM = TABLE.half_width_mm - 108, TABLE.half_length_mm - 108, 99.0


def _cushions(end: str, side: str, turn: int) -> list[Cushion]:
    corner, middle, x_mm, y_mm = _CORNER_JAW_MM, _MIDDLE_JAW_MM, TABLE.half_width_mm, TABLE.half_length_mm
    return [
        Cushion(end, turn * complex(-_END_X_MM, -y_mm), turn * complex(_END_X_MM, -y_mm), (corner, corner)),
        Cushion(side, turn * complex(x_mm, -_SIDE_Y_MM), turn * complex(x_mm, -_MIDDLE_Y_MM), (corner, middle)),
        Cushion(side, turn * complex(x_mm, _MIDDLE_Y_MM), turn * complex(x_mm, _SIDE_Y_MM), (middle, corner)),
    ]


def _fall(x_mm: float, y_mm: float) -> Circle:
    outward = complex(np.sign(x_mm), np.sign(y_mm))
    return Circle(complex(x_mm, y_mm) + outward * (40 if y_mm else 74), 56 if y_mm else 48)


CUSHIONS = (*_cushions("black", "right", 1), *_cushions("baulk", "left", -1))
FALLS = {name: _fall(*mouth) for name, mouth in TABLE.pockets_mm.items()}  # a ball drops once its centre is inside
