"""The light on the table, found as the one under which the balls best fill the inventory."""

from dataclasses import replace

import numpy as np

from cuelift.arrays import Floats
from cuelift.assignment.slots import solve
from cuelift.identity.costs import Constants, features_of
from cuelift.identity.lab import colour_costs
from cuelift.identity.prototypes import BUILT_IN, Prototypes, as_array

# Green cloth has almost no red or blue, so it tells the exposure roughly and the white balance not at all.
_USUAL_CLOTH_GREEN = 147.0
_EXPOSURES, _WARMTHS = (grid.ravel() for grid in np.meshgrid(np.linspace(-0.7, 0.5, 7), np.linspace(-0.36, 0.36, 7)))
LIGHTS = np.exp(_EXPOSURES[:, None] + _WARMTHS[:, None] * [-1, 0, 0.8])
# The price of an unusual light for each squared unit of log gain, so that a few balls cannot argue for a wild one.
_EXPOSURE_PRICE, _WARMTH_PRICE = 60.0, 70.0


def find_light(rows: Floats, cloth_bgr: Floats, prototypes: Prototypes) -> Floats:
    """The gains of blue, green and red that turn the prototypes into these candidates."""
    constants = Constants()
    features = features_of(rows, colour_costs(rows, as_array(prototypes), LIGHTS))
    # Spots are left out, since which end is baulk may not be known yet.
    totals = solve(features.costs(replace(constants, spot=0)), **replace(constants, miss=0).terms(), threads=1).total
    # A match's own prototypes already hold its exposure.
    expected = np.log(max(cloth_bgr[1], 1) / _USUAL_CLOTH_GREEN) if prototypes == BUILT_IN else 0.0
    price = _EXPOSURE_PRICE * (_EXPOSURES - expected) ** 2 + _WARMTH_PRICE * _WARMTHS**2
    return np.asarray(LIGHTS[np.argmin(totals + price)])
