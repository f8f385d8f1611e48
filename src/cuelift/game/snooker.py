"""The regulation game, and the same game on other tables. Entry points take it from here and pass it down."""

import re
from dataclasses import replace
from functools import cache
from numbers import Real

from cuelift.game.values import Game, Inventory, Table

SNOOKER = Game(
    Table(
        width_mm=1778.0,
        length_mm=3569.0,
        ball_diameter_mm=52.5,
        baulk_line_y_mm=1047.5,
        d_radius_mm=292.0,
        black_spot_y_mm=-1460.5,
        # The rules leave the cushions open; these are as measured on broadcasts.
        cushion_height_mm=40.0,
        cushion_width_mm=60.0,
    ),
    Inventory(reds=15),
)

# Makers differ by a few centimetres over the smaller table. This one is two feet shorter and one narrower.
_NAMED_SIZES_MM = {"12ft": (3569.0, 1778.0), "10ft": (2959.0, 1473.0)}
_LENGTHS_MM, _LENGTHS_PER_WIDTH, _BALLS_MM = (1000, 4000), (1.5, 2.5), (30, 70)


@cache
def table_of(length_mm: float, width_mm: float, ball_mm: float) -> Table:
    """The regulation table, with its markings scaled to this playing area and its cushions to this ball."""
    full = SNOOKER.table
    along, across, ball = length_mm / full.length_mm, width_mm / full.width_mm, ball_mm / full.ball_diameter_mm
    return Table(
        width_mm=width_mm,
        length_mm=length_mm,
        ball_diameter_mm=ball_mm,
        baulk_line_y_mm=along * full.baulk_line_y_mm,
        d_radius_mm=across * full.d_radius_mm,
        black_spot_y_mm=along * full.black_spot_y_mm,
        cushion_height_mm=ball * full.cushion_height_mm,
        cushion_width_mm=ball * full.cushion_width_mm,
    )


def game_on(table: str = "12ft", ball_mm: float = SNOOKER.table.ball_diameter_mm) -> Game:
    """From a user's `table` and `ball`. Raises ValueError for a size that no snooker table or ball has."""
    name = re.sub(r"\s", "", str(table).lower())
    if sides := re.fullmatch(r"(\d+(?:\.\d+)?)[x*\u00d7](\d+(?:\.\d+)?)(?:mm)?", name):
        width_mm, length_mm = sorted(map(float, sides.groups()))
    elif name in _NAMED_SIZES_MM:
        length_mm, width_mm = _NAMED_SIZES_MM[name]
    else:
        raise ValueError(f"table must be 12ft, 10ft, or the playing area in mm such as 1881x943, not {table!r}")
    if not _LENGTHS_MM[0] <= length_mm <= _LENGTHS_MM[1]:
        raise ValueError("table {!r} must be in millimetres, and from {} to {} long".format(table, *_LENGTHS_MM))
    if not _LENGTHS_PER_WIDTH[0] * width_mm <= length_mm <= _LENGTHS_PER_WIDTH[1] * width_mm:
        raise ValueError(f"table {table!r} must be about twice as long as it is wide")
    if not (isinstance(ball_mm, Real) and _BALLS_MM[0] <= ball_mm <= _BALLS_MM[1]):
        raise ValueError("ball must be a diameter from {} to {} mm, not {!r}".format(*_BALLS_MM, ball_mm))
    return replace(SNOOKER, table=table_of(length_mm, width_mm, float(ball_mm)))
