"""The light on the table, found as the one under which the balls best fill the inventory."""

import numpy as np

from cuelift.arrays import Floats
from cuelift.assignment.slots import solve
from cuelift.calibration.rim import LUMA
from cuelift.game.colours import WHITE
from cuelift.game.values import Game
from cuelift.identity.costs import Constants, features_of
from cuelift.identity.lab import colour_costs
from cuelift.identity.prototypes import BUILT_IN, Prototypes, as_array

# Green cloth has almost no red or blue, so it tells the exposure roughly and the white balance not at all.
_USUAL_CLOTH = np.array([8.0, 147.0, 8.0])
_EXPOSURES, _WARMTHS = (grid.ravel() for grid in np.meshgrid(np.linspace(-0.7, 0.5, 7), np.linspace(-0.36, 0.36, 7)))
_LIGHTS = np.exp(_EXPOSURES[:, None] + _WARMTHS[:, None] * [-1, 0, 0.8])
# Video keeps less colour than detail, so a small or soft ball takes this share of its hue from the cloth.
_BLEEDS = np.array([0.0, 0.15, 0.3, 0.45])
# The price of each squared unit away from the usual, so that a few balls cannot argue for a wild light.
_EXPOSURE_PRICE, _WARMTH_PRICE, _BLEED_PRICE = 120.0, 70.0, 40.0


def find_light(candidates: Floats, cloth_bgr: Floats, prototypes: Prototypes, game: Game) -> tuple[Floats, Floats]:
    """The prototypes as soft as this picture shows them, and the gains of blue, green and red on them."""
    sharp = as_array(prototypes)
    toward_cloth = _USUAL_CLOTH - sharp
    softened = (sharp + _BLEEDS[:, None, None, None] * (toward_cloth - (toward_cloth @ LUMA)[..., None])).clip(0, 255)
    # Spots are left out, since which end is baulk may not be known yet.
    constants = Constants(spot=0, miss=0)
    geometry = features_of(candidates, np.zeros((len(candidates), len(sharp))), game.table).costs(constants)
    possible = geometry.min(axis=1) < constants.reject / 2
    costs = colour_costs(candidates[possible], softened.reshape(-1, 2, 3), _LIGHTS)
    costs = costs.reshape(len(_LIGHTS), costs.shape[1], len(_BLEEDS), len(sharp)).swapaxes(1, 2) + geometry[possible]
    batch = costs.reshape(len(_LIGHTS) * len(_BLEEDS), *costs.shape[2:])
    batch[:, :, WHITE] -= constants.reject / 3  # the one ball that is nearly always there
    totals = np.reshape(solve(batch, **constants.terms(game.inventory), threads=1).total, (len(_LIGHTS), len(_BLEEDS)))
    # A match's own prototypes already hold its exposure.
    expected = np.log(max(cloth_bgr[1], 1) / _USUAL_CLOTH[1]) if prototypes == BUILT_IN else 0.0
    light_price = _EXPOSURE_PRICE * (_EXPOSURES - expected) ** 2 + _WARMTH_PRICE * _WARMTHS**2
    light, bleed = divmod(int(np.argmin(totals + light_price[:, None] + _BLEED_PRICE * _BLEEDS**2)), len(_BLEEDS))
    return softened[bleed], _LIGHTS[light]
