"""A table and the balls on it. Lengths are in millimetres.

The origin is the blue spot. Seen from the black end, +x is to the right, +y is toward baulk and +z is up.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from cuelift.game.colours import COLOURS

Pair = tuple[float, float]

FASTEST_MM_S = 9000.0  # beyond the hardest stroke
_ON_SPOT_RADII = 1.4  # a spot is marked, and a ball is placed and measured, to within this


@dataclass(frozen=True)
class Table:
    width_mm: float  # between the cushion faces
    length_mm: float
    ball_diameter_mm: float
    baulk_line_y_mm: float
    d_radius_mm: float
    black_spot_y_mm: float
    cushion_height_mm: float
    cushion_width_mm: float  # of the cloth on top, from the nose to the rail

    @cached_property
    def half_width_mm(self) -> float:
        return self.width_mm / 2

    @cached_property
    def half_length_mm(self) -> float:
        return self.length_mm / 2

    @cached_property
    def ball_radius_mm(self) -> float:
        return self.ball_diameter_mm / 2

    @cached_property
    def reach_mm(self) -> Pair:
        """The greatest x and y of a ball's centre."""
        return self.half_width_mm - self.ball_radius_mm, self.half_length_mm - self.ball_radius_mm

    @cached_property
    def spots_mm(self) -> dict[str, Pair]:
        return {
            "yellow": (-self.d_radius_mm, self.baulk_line_y_mm),
            "green": (self.d_radius_mm, self.baulk_line_y_mm),
            "brown": (0.0, self.baulk_line_y_mm),
            "blue": (0.0, 0.0),
            "pink": (0.0, -self.half_length_mm / 2),
            "black": (0.0, self.black_spot_y_mm),
        }

    @cached_property
    def pockets_mm(self) -> dict[str, Pair]:
        """Where the lines of the cushion faces cross each pocket's mouth."""
        ends = {"baulk": self.half_length_mm, "middle": 0.0, "black": -self.half_length_mm}
        sides = {"left": -self.half_width_mm, "right": self.half_width_mm}
        return {f"{end}-{side}": (x, y) for end, y in ends.items() for side, x in sides.items()}

    @cached_property
    def mouths_mm(self) -> tuple[Pair, ...]:
        return tuple(self.pockets_mm.values())

    @cached_property
    def on_spot_mm(self) -> float:
        """A ball that is measured this near a spot is on it."""
        return _ON_SPOT_RADII * self.ball_radius_mm

    def is_on_spot(self, colour: str, mm: Pair) -> bool:
        return colour in self.spots_mm and math.dist(mm, self.spots_mm[colour]) < self.on_spot_mm

    def is_in_the_d(self, mm: Pair) -> bool:
        within_arc = math.dist(mm, self.spots_mm["brown"]) < self.d_radius_mm + self.ball_radius_mm
        return within_arc and mm[1] > self.baulk_line_y_mm - self.ball_radius_mm

    def to_dict(self) -> dict[str, float]:
        return {"length_mm": self.length_mm, "width_mm": self.width_mm, "ball_mm": self.ball_diameter_mm}


@dataclass(frozen=True)
class Inventory:
    """The most balls that may be on the table, and what each is worth."""

    reds: int

    @cached_property
    def capacity(self) -> tuple[int, ...]:
        return tuple(self.reds if colour == "red" else 1 for colour in COLOURS)

    @cached_property
    def points(self) -> dict[str, int]:
        return {colour: value for value, colour in enumerate(COLOURS)}


@dataclass(frozen=True)
class Game:
    table: Table
    inventory: Inventory
