"""The cost of giving each candidate each identity, and the constants that weigh its terms."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from cuelift.arrays import Floats
from cuelift.detection import columns as col
from cuelift.game.colours import COLOURS, RED, WHITE
from cuelift.game.values import Inventory, Table
from cuelift.jit import kernel

SPOT_CAP_RADII = 4.0
# Next to nothing lies right on a spot by chance, so there the term falls by this much more.
_SPOTTED_RADII, _SPOTTED_WITHIN_RADII = 5.0, 0.8
WEIGHTS = ("reject", "miss", "spot", "shape", "isolation", "unmatched", "relink", "incumbency")  # the paper's first
# A glint shows on the dark balls only; the light ones are as bright as it is.
_SHOWS_GLINT = np.array([colour not in ("white", "yellow", "pink") for colour in COLOURS])
_IS_MISSED = np.arange(len(COLOURS)) != RED  # reds leave the table, or hide each other
# Gloves, cuffs and knuckles make poor whites far commoner than poor balls of any other colour, so beyond this share
# of the cost of rejection, the white's cost rises twice as fast.
_PLAIN_WHITE_SHARE = 0.65
_FULL_GLINT, _FULL_FILL, _FULL_ROUNDNESS = 0.3, 0.8, 0.85


@dataclass(frozen=True)
class Constants:
    """In units of weighted Lab distance, where a ball lies about 10 from its prototype and 30 from the next."""

    reject: float = 40.0  # beyond any true ball's cost
    miss: float = 8.0  # pays for the spot term, so that a colour off its spot competes evenly with red
    spot: float = 2.0  # a ball radius; four of them tip a close call and no more
    shape: float = 45.0  # a thing with nothing of a ball's shape is rejected whatever its colour
    isolation: float = 60.0  # and so is one that is two-thirds surrounded
    _: KW_ONLY
    # The white slot's own miss cost: no cue ball is named whose incremental cost is higher. The paper's is infinite.
    cue_miss: float = 30.0
    # The tracker's own.
    unmatched: float = 62.0  # of a detection that continues no track
    relink: float = 45.0  # the most that it may cost to take a new track for a missing ball
    incumbency: float = 5.0  # by which a name must be bettered, and a thing that turns up later is suspect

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
        costs = np.asarray(self.colour + geometry)
        costs[:, WHITE] += np.maximum(costs[:, WHITE] - _PLAIN_WHITE_SHARE * constants.reject, 0)
        return costs


def features_of(candidates: Floats, colour: Floats, table: Table) -> Features:
    return Features(colour, *_geometry(candidates, spots_of(table), table.ball_radius_mm))


@cache
def spots_of(table: Table) -> Floats:
    """(8, 2) in the order of COLOURS, with NaN for white and red."""
    return np.array([table.spots_mm.get(colour, (np.nan, np.nan)) for colour in COLOURS])


@kernel
def _geometry(candidates: Floats, spots_mm: Floats, radius_mm: float) -> Floats:
    """The spot, shape and isolation terms."""
    terms = np.zeros((3, len(candidates), len(spots_mm)))
    for i in range(len(candidates)):
        angular = max(1 - candidates[i, col.ROUNDNESS] / _FULL_ROUNDNESS, 0.0)
        hollow = max(1 - candidates[i, col.FILL] / _FULL_FILL, 0.0)
        dull = max(1 - candidates[i, col.GLINT] / _FULL_GLINT, 0.0)
        for j in range(len(spots_mm)):
            if not math.isnan(spots_mm[j, 0]):
                off_mm = math.sqrt(
                    (candidates[i, col.X_MM] - spots_mm[j, 0]) ** 2 + (candidates[i, col.Y_MM] - spots_mm[j, 1]) ** 2
                )
                terms[0, i, j] = min(off_mm / radius_mm, SPOT_CAP_RADII)
                terms[0, i, j] -= _SPOTTED_RADII * math.exp(-((off_mm / (_SPOTTED_WITHIN_RADII * radius_mm)) ** 2))
            terms[1, i, j] = 0.8 * angular + (0.3 * dull + 0.4 * hollow if _SHOWS_GLINT[j] else 1.5 * hollow)
            terms[2, i, j] = candidates[i, col.CLUTTER]
    return terms
