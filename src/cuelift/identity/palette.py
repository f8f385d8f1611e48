"""From a pool to its features: which end is baulk, which prototypes hold, and under what light."""

from dataclasses import dataclass, replace

import numpy as np

from cuelift.arrays import Floats
from cuelift.assignment.slots import solve
from cuelift.detection import columns as col
from cuelift.game import table
from cuelift.game.colours import BLUE, RED
from cuelift.identity.costs import Constants, Features, features_of
from cuelift.identity.lab import colour_costs
from cuelift.identity.lighting import find_light
from cuelift.identity.prototypes import BUILT_IN, Prototypes, as_array
from cuelift.identity.rack import ON_SPOT_MM, rack_prototypes

# Votes for the end that registration calls baulk, where a colour on its spot is one vote.
_VOTES_OF_FAR_END, _VOTES_OF_BAULK_LINE = 1.1, 2.0


@dataclass(frozen=True, eq=False)
class Palette:
    """How the balls look in one view."""

    prototypes: Floats
    light: Floats
    cloth: Floats  # with the light divided out, like the prototypes
    rack: Prototypes | None = None  # set if the prototypes were taken from this view

    def features(self, rows: Floats) -> Features:
        return features_of(rows, colour_costs(rows, self.prototypes, self.light[None])[0])


def palette_of(rows: Floats, cloth_bgr: Floats, prototypes: Prototypes | None) -> Palette:
    """Prototypes that are given come first, then those of a rack in the pool, then the built-in ones."""
    rack = rack_prototypes(rows)
    if rack and not prototypes:
        return Palette(as_array(rack), np.ones(3), cloth_bgr, rack)
    softened, light = find_light(rows, cloth_bgr, prototypes or BUILT_IN)
    return Palette(softened, light, cloth_bgr / light, rack)


def from_other_end(rows: Floats) -> Floats:
    turned = rows.copy()
    turned[:, col.X_MM : col.Y_MM + 1] *= -1
    return turned


def ends_are_swapped(rows: Floats, palette: Palette, baulk_evidence: float, from_above: bool) -> bool:
    """Whether the balls outvote registration on which end is baulk. From above, neither end is the far one."""
    constants = replace(Constants(), spot=0, miss=0)
    slots = solve(palette.features(rows).costs(constants), **constants.terms()).slot
    coloured = np.flatnonzero((slots > RED) & (slots != BLUE))

    def on_spots(seen: Floats) -> int:
        off_spot_radii = palette.features(seen).spot[coloured, slots[coloured]]
        return int((off_spot_radii * table.BALL_RADIUS_MM < ON_SPOT_MM).sum())

    reds_at_black_end = -rows[slots == RED, col.Y_MM].sum() / (4 * table.HALF_LENGTH_MM)
    votes = on_spots(rows) - on_spots(from_other_end(rows)) + float(np.clip(reds_at_black_end, -0.9, 0.9))
    return votes + _VOTES_OF_BAULK_LINE * baulk_evidence + _VOTES_OF_FAR_END * (not from_above) < 0
