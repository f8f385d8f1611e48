"""The assignment with other constants, or with a part removed, on features that are computed once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.stats import qmc

from cuelift.arrays import Floats, Ints
from cuelift.assignment.slots import incremental_costs
from cuelift.game.colours import RED, WHITE
from cuelift.game.values import Inventory
from cuelift.identity.costs import Constants, Features
from cuelift.identity.decision import REJECTED, decide
from cuelift.pipeline.picture import Scene

THRESHOLDS = (10.0, 15.0, 20.0, 25.0, 30.0, 35.0, 40.0, 50.0, 60.0, 75.0, 90.0)  # of admission; a ball costs about 10
# Alone, a constant goes from nothing to this many times its value, where it swamps the other terms.
_DOMINANT = 32.0
_JOINT_SPREAD = 4.0  # together, each goes this many times up or down
_TIE = 1e-9

# What each ablation removes. The last has neither the rules nor the fitted light.
ABLATIONS = ("nothing", "colour", "spot", "shape", "isolation", "miss", "inventory", "light", "inventory and light")


@dataclass(frozen=True)
class Configuration:
    varied: str  # the name of one constant, or "all"
    constants: Constants


def configurations(steps: int = 26, samples: int = 72, seed: int = 0) -> tuple[Configuration, ...]:
    """`steps` values of each constant alone, then a Latin hypercube of `samples`; both even in the logarithm."""
    usual = Constants().weights()
    factors = [0.0, *np.geomspace(_DOMINANT, 1 / _DOMINANT, steps - 1)[::-1].tolist()] if steps else []
    alone = [(name, {name: value * factor}) for name, value in usual.items() for factor in factors]
    cube = qmc.LatinHypercube(len(usual), seed=seed).random(samples) if samples else np.zeros((0, len(usual)))
    rows = list(usual.values()) * _JOINT_SPREAD ** (2 * cube - 1)
    joint = [("all", dict(zip(usual, row, strict=True))) for row in rows.tolist()]
    return tuple(Configuration(name, Constants().with_weights(weights)) for name, weights in (*alone, *joint))


def choose_cue_balls(features: Features, constants: Sequence[Constants], inventory: Inventory) -> Ints:
    """The candidate that `decide` would choose under each set of constants, in one batch; -1 for none."""
    if not (len(features.colour) and constants):
        return np.full(len(constants), -1)
    costs = np.array([features.costs(each) for each in constants], np.float64)
    # Taking the penalties off the costs lowers every candidate's incremental cost by the white slot's miss cost.
    penalties = np.array([each.reject + each.terms(inventory)["miss_cost"] for each in constants])
    terms: dict[str, Any] = {"capacity": inventory.capacity, "reject_cost": 0.0, "threads": 1}
    incremental = incremental_costs(costs - penalties[:, None], WHITE, **terms)
    least = incremental.min(axis=1)
    cheapest = np.where(incremental <= least[:, None] + _TIE, costs[..., WHITE], np.inf).argmin(axis=1)
    return np.where(least <= [each.cue_miss - each.miss for each in constants], cheapest, -1)


def ablate(scene: Scene) -> dict[str, Ints]:
    """Each candidate's slot under each of ABLATIONS."""
    usual, features = Constants(), scene.palette.features(scene.candidates)
    costs, inventory = features.costs(usual), scene.palette.game.inventory
    unlit = replace(scene.palette, light=np.ones(3)).features(scene.candidates).costs(usual)
    colourless = replace(features, colour=np.zeros_like(features.colour)).costs(usual)
    lacking = {name: usual.with_weights({name: 0.0}) for name in ("spot", "shape", "isolation", "miss")}
    return {
        "nothing": decide(costs, usual, inventory).slots,
        "colour": decide(colourless, usual, inventory).slots,
        **{name: decide(features.costs(each), each, inventory).slots for name, each in lacking.items()},
        "inventory": _each_alone(costs, usual, inventory),
        "light": decide(unlit, usual, inventory).slots,
        "inventory and light": _each_alone(unlit, usual, inventory),
    }


def _each_alone(costs: Floats, constants: Constants, inventory: Inventory) -> Ints:
    """The cheapest white, and for the others their cheapest colour, however many have it."""
    coloured = costs[:, RED:] - constants.terms(inventory, RED)["miss_cost"]
    slots = np.where(coloured.min(axis=1) <= constants.reject, coloured.argmin(axis=1) + RED, REJECTED)
    if len(slots):
        slots[costs[:, WHITE].argmin()] = WHITE
    return slots
