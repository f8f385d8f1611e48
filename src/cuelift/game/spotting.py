"""Where the referee puts a colour that was potted."""

import math
from collections.abc import Sequence

from cuelift.game.colours import COLOURS
from cuelift.game.values import Pair, Table


def respot_mm(table: Table, colour: str, others_mm: Sequence[Pair]) -> Pair:
    """Its own spot, or else the free spot of the highest value, or else the nearest room in line with its own spot."""

    def is_free(mm: Pair) -> bool:
        return all(math.dist(mm, other) > table.ball_diameter_mm for other in others_mm)

    spots = [table.spots_mm[name] for name in (colour, *reversed(COLOURS)) if name in table.spots_mm]
    if free := next(filter(is_free, spots), None):
        return free
    x, y = table.spots_mm[colour]
    reach_mm = table.reach_mm[1]
    toward_black = ((x, y - step_mm) for step_mm in range(int(y + reach_mm)))
    toward_baulk = ((x, y + step_mm) for step_mm in range(int(reach_mm - y)))
    return next(filter(is_free, (*toward_black, *toward_baulk)))
