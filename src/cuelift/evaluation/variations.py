"""The assignment with other constants, or with a part removed, on features that are computed once."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np
from scipy.stats import qmc

from cuelift.arrays import Floats, Ints
from cuelift.assignment.slots import incremental_costs
from cuelift.game.colours import RED, WHITE
from cuelift.game.inventory import CAPACITY
from cuelift.identity.costs import Constants, Features
from cuelift.identity.decision import REJECTED, decide
from cuelift.pipeline.picture import Scene

THRESHOLDS = (10.0, 15.0, 20.0, 25.0, 30.0, 35.0, 40.0, 50.0, 60.0, 75.0, 90.0)  # of admission; a ball costs about 10
# Alone, a constant goes from nothing to this many times its value, where it swamps the other terms.
_DOMINANT = 32.0
_JOINT_SPREAD = 4.0  # together, each goes this many times up or down
_TIE = 1e-9

# What each ablation removes. The light is found with the inventory's help, so the last has none of the rules at all.
ABLATIONS = ("nothing", "colour", "spot", "shape", "isolation", "miss", "inventory", "light", "inventory and light")


@dataclass(frozen=True)
class Configuration:
    varied: str  # the name of one constant, or "all"
    constants: Constants


def configurations(steps: int = 26, samples: int = 72, seed: int = 0) -> tuple[Configuration, ...]:
    """`steps` values of each constant alone, then a Latin hypercube of `samples`; both even in the logarithm."""
    usual = asdict(Constants())
    factors = [0.0, *np.geomspace(_DOMINANT, 1 / _DOMINANT, steps - 1)[::-1].tolist()] if steps else []
    alone = [
        Configuration(name, Constants(**{**usual, name: value * factor}))
        for name, value in usual.items()
        for factor in factors
    ]
    cube = qmc.LatinHypercube(len(usual), seed=seed).random(samples) if samples else np.zeros((0, len(usual)))
    joint = list(usual.values()) * _JOINT_SPREAD ** (2 * cube - 1)
    return (*alone, *(Configuration("all", Constants(*row)) for row in joint.tolist()))


def choose_cue_balls(features: Features, constants: Sequence[Constants]) -> Ints:
    """The candidate that `decide` would choose under each set of constants, in one batch; -1 for an empty pool."""
    if not (len(features.colour) and constants):
        return np.full(len(constants), -1)
    costs = np.array([features.costs(each) for each in constants], np.float64)
    # Taking the penalties off the costs shifts every candidate's incremental cost alike.
    penalties = np.array([each.reject + each.terms()["miss_cost"] for each in constants])
    incremental = incremental_costs(costs - penalties[:, None], WHITE, capacity=CAPACITY, reject_cost=0.0, threads=1)
    tied = incremental <= incremental.min(axis=1, keepdims=True) + _TIE
    return np.asarray(np.where(tied, costs[..., WHITE], np.inf).argmin(axis=1))


def ablate(scene: Scene) -> dict[str, Ints]:
    """Each candidate's slot under each of ABLATIONS."""
    usual, features = Constants(), scene.palette.features(scene.rows)
    costs = features.costs(usual)
    unlit = replace(scene.palette, light=np.ones(3)).features(scene.rows).costs(usual)
    colourless = replace(features, colour=np.zeros_like(features.colour)).costs(usual)
    lacking = {name: replace(usual, **{name: 0.0}) for name in ("spot", "shape", "isolation", "miss")}
    return {
        "nothing": decide(costs, usual).slots,
        "colour": decide(colourless, usual).slots,
        **{name: decide(features.costs(constants), constants).slots for name, constants in lacking.items()},
        "inventory": _each_alone(costs, usual),
        "light": decide(unlit, usual).slots,
        "inventory and light": _each_alone(unlit, usual),
    }


def _each_alone(costs: Floats, constants: Constants) -> Ints:
    """The cheapest white, and for the others their cheapest colour, however many have it."""
    coloured = costs[:, RED:] - constants.terms(RED)["miss_cost"]
    slots = np.where(coloured.min(axis=1) <= constants.reject, coloured.argmin(axis=1) + RED, REJECTED)
    if len(slots):
        slots[costs[:, WHITE].argmin()] = WHITE
    return slots
