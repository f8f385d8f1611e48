"""The light on the table, found as the one under which the balls best fill the inventory."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.assignment.slots import solve
from cuelift.calibration.rim import LUMA
from cuelift.game.colours import COLOURS, WHITE
from cuelift.game.values import Game
from cuelift.identity.costs import Constants, features_of
from cuelift.identity.lab import colour_costs
from cuelift.identity.prototypes import BUILT_IN, VIVID, Prototypes, as_array

# Green cloth has almost no red or blue, so it tells the exposure roughly and the white balance not at all.
_USUAL_CLOTH = np.array([8.0, 147.0, 8.0])
_EXPOSURES, _WARMTHS = (grid.ravel() for grid in np.meshgrid(np.linspace(-0.7, 0.5, 7), np.linspace(-0.36, 0.36, 7)))
_LIGHTS = np.exp(_EXPOSURES[:, None] + _WARMTHS[:, None] * [-1, 0, 0.8])
# Every other step is tried first, and then those about the best.
_STEPS = np.indices((7, 7)).reshape(2, -1).T
_ROUGH_LIGHTS = np.flatnonzero((_STEPS % 2).all(axis=1))
_NEIGHBOURS = np.abs(_STEPS[:, None] - _STEPS).max(axis=2) <= 1
# Video keeps less colour than detail, so a small or soft ball takes this share of its hue from the cloth.
_BLEEDS = (0.0, 0.15, 0.3, 0.45)
# A low camera sees more of each ball's underside, which only the cloth lights; the white shows that most.
_UNDERSIDES = np.array([(0.55, 0.78, 0.74)] + [(0.85, 0.9, 0.85)] * (len(COLOURS) - 1))
_FADED = 0.3  # the share of its colour that a washed-out picture lacks
# The price of each squared unit away from the usual, so that a few balls cannot argue for a wild light.
_EXPOSURE_PRICE, _WARMTH_PRICE, _BLEED_PRICE = 120.0, 70.0, 40.0
_RENDERING_PRICE = 6.0  # of colours that are faded, or vivid


@dataclass(frozen=True, eq=False)
class _Rendering:
    """The prototypes as one kind of picture shows them."""

    prototypes: Floats
    price: float
    follows_cloth: bool  # the cloth's brightness tells the exposure. A match's own prototypes already hold theirs


def _bled(sharp: Floats, share: float) -> Floats:
    toward_cloth = _USUAL_CLOTH - sharp
    return np.asarray((sharp + share * (toward_cloth - (toward_cloth @ LUMA)[..., None])).clip(0, 255))


@lru_cache(maxsize=4)
def _renderings(prototypes: Prototypes) -> list[_Rendering]:
    sharp, built_in = as_array(prototypes), prototypes == BUILT_IN
    found = [_Rendering(_bled(sharp, share), _BLEED_PRICE * share**2, built_in) for share in _BLEEDS]
    if built_in:
        soft = _bled(sharp, _BLEEDS[1])
        found.append(_Rendering(soft + _FADED * ((soft @ LUMA)[..., None] - soft), _RENDERING_PRICE, True))
        found.append(_Rendering(sharp * _UNDERSIDES[:, None], _RENDERING_PRICE / 2, True))
        found.append(_Rendering(as_array(VIVID), _RENDERING_PRICE, False))
    return found


def find_light(candidates: Floats, cloth_bgr: Floats, prototypes: Prototypes, game: Game) -> tuple[Floats, Floats]:
    """The prototypes as this picture renders them, and the gains of blue, green and red on them."""
    renderings = _renderings(prototypes)
    # Spots are left out, since which end is baulk may not be known yet.
    constants = Constants(spot=0, miss=0)
    geometry = features_of(candidates, np.zeros((len(candidates), len(COLOURS))), game.table).costs(constants)
    possible = geometry.min(axis=1) < constants.reject / 2
    shown, geometry = candidates[possible], geometry[possible]
    geometry[:, WHITE] -= constants.reject / 3  # the one ball that is nearly always there
    by_cloth = np.log(max(cloth_bgr[1], 1) / _USUAL_CLOTH[1])

    def totals(lights: Ints, tried: Sequence[_Rendering]) -> Floats:
        costs = colour_costs(shown, np.concatenate([it.prototypes for it in tried]), _LIGHTS[lights])
        costs = costs.reshape(len(lights), len(shown), len(tried), len(COLOURS)).swapaxes(1, 2) + geometry
        batch = costs.reshape(len(lights) * len(tried), len(shown), len(COLOURS))
        fits = np.reshape(solve(batch, **constants.terms(game.inventory), threads=1).total, (len(lights), len(tried)))
        off_exposure = _EXPOSURES[lights, None] - [by_cloth * it.follows_cloth for it in tried]
        prices = _EXPOSURE_PRICE * off_exposure**2 + _WARMTH_PRICE * _WARMTHS[lights, None] ** 2
        return np.asarray(fits + prices + [it.price for it in tried])

    rough = totals(_ROUGH_LIGHTS, renderings)
    best = np.argsort(rough.min(axis=0), kind="stable")[:2]
    lights = np.flatnonzero(_NEIGHBOURS[_ROUGH_LIGHTS[rough[:, best].argmin(axis=0)]].any(axis=0))
    light, rendering = divmod(int(totals(lights, [renderings[k] for k in best]).argmin()), len(best))
    return renderings[best[rendering]].prototypes, _LIGHTS[lights[light]]
