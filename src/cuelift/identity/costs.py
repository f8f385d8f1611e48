"""The cost of giving each candidate each identity, and the constants that weigh its terms."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from cuelift.arrays import Floats
from cuelift.detection import columns as col
from cuelift.game.colours import COLOURS, RED
from cuelift.game.values import Inventory, Table
from cuelift.jit import kernel

SPOT_CAP_RADII = 4.0
# Next to nothing lies right on a spot by chance, so there the term falls by this much more.
_SPOTTED_RADII, _SPOTTED_WITHIN_RADII = 5.0, 0.8
WEIGHTS = ("reject", "miss", "spot", "shape", "isolation")
_IS_MISSED = np.arange(len(COLOURS)) != RED  # reds leave the table, or hide each other
_DOUBTFUL_CHANCE = 0.38  # the shape term is 1 here, and rises with the logarithm
# The network's tiles have a ball in the jaws far more often than a game does, and a pocket's net can pass for one.
_ODDS_IN_JAWS, _JAWS_RADII = 0.2, 2.0


@dataclass(frozen=True)
class Constants:
    """In units of weighted Lab distance, where a ball costs about 7 as its own colour and 25 as the next."""

    reject: float = 40.0  # beyond any true ball's cost
    miss: float = 8.0  # pays for the spot term, so that a colour off its spot competes evenly with red
    spot: float = 2.0  # a ball radius; four of them tip a close call and no more
    shape: float = 45.0  # a thing that the network doubts is rejected whatever its colour
    isolation: float = 12.0  # the network knows hands too, so this only tips a close call
    _: KW_ONLY
    # The white slot's own miss cost: no cue ball is named whose incremental cost is higher. The paper's is infinite.
    cue_miss: float = 12.0

    def weights(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in WEIGHTS}

    def with_weights(self, weights: Mapping[str, Any]) -> "Constants":
        return replace(self, **weights)

    def terms(self, inventory: Inventory, first_slot: int = 0) -> dict[str, Any]:
        """The solver's keywords for the slots from `first_slot` on."""
        miss = np.where(_IS_MISSED, self.miss, 0.0)
        capacity = inventory.capacity[first_slot:]
        return {"capacity": capacity, "reject_cost": self.reject, "miss_cost": miss[first_slot:]}


@dataclass(frozen=True, eq=False)
class Features:
    """The unweighted terms, each (candidates, 8)."""

    colour: Floats
    spot: Floats
    shape: Floats
    isolation: Floats

    def costs(self, constants: Constants) -> Floats:
        geometry = constants.spot * self.spot + constants.shape * self.shape + constants.isolation * self.isolation
        return np.asarray(self.colour + geometry)


def features_of(candidates: Floats, colour: Floats, table: Table) -> Features:
    return Features(colour, *_geometry(candidates, spots_of(table), np.array(table.mouths_mm), table.ball_radius_mm))


@cache
def spots_of(table: Table) -> Floats:
    """(8, 2) in the order of COLOURS, with NaN for white and red."""
    return np.array([table.spots_mm.get(colour, (np.nan, np.nan)) for colour in COLOURS])


@kernel
def _geometry(candidates: Floats, spots_mm: Floats, mouths_mm: Floats, radius_mm: float) -> Floats:
    """The spot, shape and isolation terms."""
    terms = np.zeros((3, len(candidates), len(spots_mm)))
    for i in range(len(candidates)):
        chance, x_mm, y_mm = float(candidates[i, col.CHANCE]), candidates[i, col.X_MM], candidates[i, col.Y_MM]
        for mouth in mouths_mm:
            if (x_mm - mouth[0]) ** 2 + (y_mm - mouth[1]) ** 2 < (_JAWS_RADII * radius_mm) ** 2:
                chance *= _ODDS_IN_JAWS / (1 - (1 - _ODDS_IN_JAWS) * chance)
        for j in range(len(spots_mm)):
            if not math.isnan(spots_mm[j, 0]):
                off_mm = math.sqrt((x_mm - spots_mm[j, 0]) ** 2 + (y_mm - spots_mm[j, 1]) ** 2)
                terms[0, i, j] = min(off_mm / radius_mm, SPOT_CAP_RADII)
                terms[0, i, j] -= _SPOTTED_RADII * math.exp(-((off_mm / (_SPOTTED_WITHIN_RADII * radius_mm)) ** 2))
            terms[1, i, j] = abs(math.log(chance) / math.log(_DOUBTFUL_CHANCE))
            terms[2, i, j] = candidates[i, col.CLUTTER]
    return terms
