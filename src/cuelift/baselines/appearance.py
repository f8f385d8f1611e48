"""The appearance baseline: the cue ball is judged alone, on the assignment's own pool and white cost."""

import numpy as np

from cuelift.arrays import Floats
from cuelift.assignment.slots import solve
from cuelift.game.colours import RED, WHITE
from cuelift.game.values import Inventory
from cuelift.identity.costs import Constants
from cuelift.identity.decision import REJECTED, Decision
from cuelift.pipeline.method import Method, Pipeline

ADMISSION_THRESHOLD = 50.0  # the highest white cost that is admitted; chosen as docs/evaluation.md describes


def admit(white_costs: Floats, threshold: float) -> int | None:
    """The one-slot case: the candidate that looks most like the cue ball, if it looks enough like it."""
    return int(white_costs.argmin()) if len(white_costs) and white_costs.min() <= threshold else None


def decide_alone(
    costs: Floats, constants: Constants, inventory: Inventory, threshold: float = ADMISSION_THRESHOLD
) -> Decision:
    """The other balls are still assigned, so that the methods differ in the choice of the cue ball and nothing else."""
    slots = np.full(len(costs), WHITE)
    others = np.arange(len(costs)) != admit(costs[:, WHITE], threshold)
    rest = solve(costs[others, RED:], **constants.terms(inventory, RED)).slot
    slots[others] = np.where(rest < 0, REJECTED, rest + RED)
    white = costs[:, WHITE]  # an infinite cost stays so, even with admission disabled
    return Decision(slots, np.subtract(white, threshold, out=white.copy(), where=np.isfinite(white)))


METHOD: Method = Pipeline(decide_alone)
