"""Which shots were attempts at a pot, and how hard each was. Intent is not seen, so the ball's line stands for it."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cuelift.game.values import Pair, Table
from cuelift.records.diagram import Link
from cuelift.records.shots import Pot, Shot
from cuelift.report.journeys import Journey

_NEAR_MISS_DIAMETERS = 3.0  # a missed long pot strikes the cushion within about this of the pocket
_WIDEST_MISS_DEG = 20.0  # close to a pocket, three diameters would take in any direction
_STRAIGHT_RADII = 1.0  # a ball that strays further from its line has met something


@dataclass(frozen=True)
class Attempt:
    distance_mm: float  # from the cue ball to the object ball, and on to the pocket
    cut_deg: float  # 0 for a straight pot
    potted: bool


def attempt(shot: Shot, cue_mm: Pair | None, moving: Sequence[Journey], table: Table) -> Attempt | None:
    """None unless the cue ball went straight to a ball, which was seen to run at least halfway to a pocket."""
    struck = _struck(shot, moving)
    if cue_mm is None or struck is None or not shot.pots_known:
        return None
    seen = struck.mm[:-1] if Link.UNSEEN in struck.links[-1:] else struck.mm  # a pot off camera is no evidence of aim
    path = seen @ np.array([1, 1j])
    start, cue = complex(path[0]), complex(*cue_mm)
    to_pockets = {name: complex(*mm) - start for name, mm in table.pockets_mm.items()}
    aims = [name for name, line in to_pockets.items() if _heads_along(path - start, line, table)]
    if not aims:
        return None
    made = [name for name in aims if Pot(struck.colour, name) in shot.pots or Pot(struck.colour, None) in shot.pots]
    potted = bool(made) and struck.potted
    line = to_pockets[max(made if potted else aims, key=lambda name: abs(to_pockets[name]))]
    contact = start - table.ball_diameter_mm * line / abs(line)
    cut_deg = abs(math.degrees(cmath.phase(line * (contact - cue).conjugate())))
    return Attempt(abs(start - cue) + abs(line), cut_deg, potted) if cut_deg < 90 else None


def _struck(shot: Shot, moving: Sequence[Journey]) -> Journey | None:
    """The ball that the cue ball met before any cushion."""
    contacts = (event for event in shot.events if event.colour == "white" and event.kind in ("hit", "cushion"))
    first = min(contacts, key=lambda event: event.t, default=None)
    if first is None or first.kind != "hit":
        return None
    alike = (journey for journey in moving if journey.colour == first.target)
    return min(alike, key=lambda journey: math.dist(journey.mm[0], first.mm), default=None)


def _heads_along(path: NDArray[np.complex128], line: complex, table: Table) -> bool:
    """Whether a path from 0 keeps straight for half of the line's length, aimed near its end."""
    beyond = np.abs(path) > abs(line) / 2
    halfway = int(beyond.argmax())
    if not (line and beyond[halfway]):
        return False
    heading = complex(path[halfway]) / abs(path[halfway])
    aim = line / heading
    if abs(aim.imag) > min(
        _NEAR_MISS_DIAMETERS * table.ball_diameter_mm, aim.real * math.tan(math.radians(_WIDEST_MISS_DEG))
    ):
        return False
    return bool(np.abs((path[: halfway + 1] / heading).imag).max() < _STRAIGHT_RADII * table.ball_radius_mm)
