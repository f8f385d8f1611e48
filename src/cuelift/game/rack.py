"""The one definition of a rack."""

import math
from collections.abc import Iterable

from cuelift.game.values import Pair, Table

_ROWS = (3, 4, 5)  # of 6, 10 and 15 reds
_SEEN_SHARE = 0.8  # from a low camera some reds hide behind the others


def is_in_the_triangle(table: Table, mm: Pair, rows: int = _ROWS[-1]) -> bool:
    """Whether a red here could be one of a rack with so many rows."""
    behind_pink_mm = table.spots_mm["pink"][1] - mm[1]
    within_sides = abs(mm[0]) < behind_pink_mm / math.sqrt(3) + table.ball_radius_mm / 2
    last_row_mm = table.ball_diameter_mm * (1 + (rows - 1) * math.sqrt(3) / 2)
    return within_sides and table.on_spot_mm < behind_pink_mm < last_row_mm + table.on_spot_mm


def is_rack(table: Table, reds_mm: Iterable[Pair]) -> bool:
    """Whether these reds nearly fill a triangle of 6, 10 or 15 behind the pink, and none lies outside it."""
    reds = list(reds_mm)
    return any(
        len(reds) >= _SEEN_SHARE * rows * (rows + 1) / 2 and all(is_in_the_triangle(table, mm, rows) for mm in reds)
        for rows in _ROWS
    )
