"""From candidates to their features: which end is baulk, which prototypes hold, and under what light."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats
from cuelift.assignment.slots import solve
from cuelift.detection import columns as col
from cuelift.game.colours import BLUE, COLOURS, RED
from cuelift.game.values import Game, Pair, Table
from cuelift.identity.costs import Constants, Features, features_of, spots_of
from cuelift.identity.lab import colour_costs
from cuelift.identity.lighting import find_light
from cuelift.identity.prototypes import BUILT_IN, Prototypes, as_array
from cuelift.identity.rack import rack_prototypes

# Lab distance knows little of the light on each ball. The network has seen balls in pools of light and in dark corners,
# so its surprise at each colour, in nats, is mixed in.
_LAB_SHARE, _PER_NAT, _MOST_SURPRISE = 0.5, 2.0, 8.0
# Votes for the end that registration calls baulk, where a colour on its spot is one vote.
_VOTES_OF_FAR_END, _VOTES_OF_BAULK_LINE = 1.1, 2.0
_SPOTTED_RADII = 0.7  # about one roll in ten thousand ends so near a spot
_MOST_VOTES_OF_REDS = 0.9  # they keep to the black end, but only as a rule


@dataclass(frozen=True, eq=False)
class Palette:
    """How the balls look in one view."""

    prototypes: Floats
    light: Floats
    cloth: Floats  # with the light divided out, like the prototypes
    rack: Prototypes | None  # set if the prototypes were taken from this view
    game: Game
    is_own: bool  # the prototypes are the match's own, whose balls may be of any colour

    def features(self, candidates: Floats) -> Features:
        return features_of(candidates, self.unlikeness(candidates, self.prototypes), self.game.table)

    def unlikeness(self, candidates: Floats, prototypes: Floats) -> Floats:
        """(candidates, prototypes), for one or more sets of eight prototypes."""
        distances = colour_costs(candidates, prototypes, self.light)
        if self.is_own:
            return distances
        surprise = np.minimum(-candidates[:, col.COLOUR_ODDS : col.X_MM], _MOST_SURPRISE)
        return np.asarray(_LAB_SHARE * distances + _PER_NAT * np.tile(surprise, len(prototypes) // len(COLOURS)))


def palette_of(candidates: Floats, cloth_bgr: Floats, prototypes: Prototypes | None, game: Game) -> Palette:
    """Prototypes that are given come first, then those of a rack among the candidates, then the built-in ones."""
    rack = rack_prototypes(candidates, game.table)
    if rack and not prototypes:
        return Palette(as_array(rack), np.ones(3), cloth_bgr, rack, game, True)
    softened, light = find_light(candidates, cloth_bgr, as_array(prototypes or BUILT_IN))
    return Palette(softened, light, cloth_bgr / light, rack, game, prototypes is not None)


def from_other_end(candidates: Floats) -> Floats:
    turned = candidates.copy()
    turned[:, col.X_MM : col.Y_MM + 1] *= -1
    return turned


def votes_for_ends(candidates: Floats, palette: Palette) -> float:
    """How many more colours are on their spots than would be with the ends swapped, and up to 0.9 for the reds."""
    table, constants = palette.game.table, Constants(spot=0, miss=0)
    slots = solve(palette.features(candidates).costs(constants), **constants.terms(palette.game.inventory)).slot
    coloured = (slots > RED) & (slots != BLUE)
    mm, spots_mm = candidates[coloured, col.X_MM : col.Y_MM + 1], spots_of(table)[slots[coloured]]
    as_given, swapped = (np.sum(np.linalg.norm(at - spots_mm, axis=1) < table.on_spot_mm) for at in (mm, -mm))
    reds_at_black_end = -candidates[slots == RED, col.Y_MM].sum() / (4 * table.half_length_mm)
    return float(as_given - swapped + np.clip(reds_at_black_end, -_MOST_VOTES_OF_REDS, _MOST_VOTES_OF_REDS))


def ends_are_swapped(
    candidates: Floats, palette: Palette, baulk_evidence: float, from_above: bool, other_votes: float = 0.0
) -> bool:
    """Whether the balls outvote registration on which end is baulk. From above, neither end is the far one.

    The paint is what makes an end baulk, so nothing outvotes a line and D that were seen for certain.
    """
    prior = _VOTES_OF_BAULK_LINE * baulk_evidence + _VOTES_OF_FAR_END * (not from_above) + other_votes
    return baulk_evidence < 1 and votes_for_ends(candidates, palette) + prior < 0


def is_mirrored(balls: Sequence[tuple[str, Pair]], table: Table, *, witnesses: int) -> bool | None:
    """Whether resting balls, as colours and places, show left and right exchanged; None if they do not tell.

    A witness is the yellow or the green on the other's spot, with no third ball on its own to explain that.
    """
    other = {"yellow": "green", "green": "yellow"}
    pair = [(colour, mm) for colour, mm in balls if colour in other]
    if any(table.is_on_spot(colour, mm) for colour, mm in pair):
        return False
    thirds = [mm for colour, mm in balls if colour not in other]
    found = sum(
        math.dist(table.spots_mm[other[colour]], mm) < _SPOTTED_RADII * table.ball_radius_mm
        and all(math.dist(table.spots_mm[colour], third) > table.ball_diameter_mm for third in thirds)
        for colour, mm in pair
    )
    return found >= witnesses or None
