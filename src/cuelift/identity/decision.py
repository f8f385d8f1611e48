"""The paper's decision: the cue ball is the candidate that is cheapest to move into the white slot."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.assignment.slots import incremental_costs, solve
from cuelift.game.colours import RED, WHITE
from cuelift.game.values import Inventory
from cuelift.identity.costs import Constants

REJECTED = -1


@dataclass(frozen=True, eq=False)
class Decision:
    slots: Ints  # each candidate's index in COLOURS, or REJECTED
    incremental: Floats  # each candidate's cost of becoming the cue ball

    @property
    def cue(self) -> int | None:
        chosen = np.flatnonzero(self.slots == WHITE)
        return int(chosen[0]) if len(chosen) else None

    @property
    def margin(self) -> float | None:
        """The runner-up's incremental cost less the cue ball's, if there are both."""
        if self.cue is None or len(self.slots) < 2:
            return None
        margin = float(np.delete(self.incremental, self.cue).min() - self.incremental[self.cue])
        return margin if np.isfinite(margin) else None


Decider = Callable[[Floats, Constants, Inventory], Decision]


def decide(costs: Floats, constants: Constants, inventory: Inventory) -> Decision:
    """Name the candidates of an (n, 8) cost matrix. None is the cue ball if each costs more than to go without."""
    if not len(costs):
        return Decision(np.zeros(0, np.intp), np.zeros(0))
    incremental = incremental_costs(costs, WHITE, **constants.terms(inventory))
    prices, cue, others = incremental.tolist(), None, costs[:, RED:]
    if math.isfinite(least := min(prices)) and least <= constants.cue_miss:
        tied = (k for k, price in enumerate(prices) if price <= least + 1e-9)  # equal but for rounding
        cue = min(tied, key=lambda k: costs[k, WHITE])
        others = np.concatenate([others[:cue], others[cue + 1 :]])
    rest = solve(others, **constants.terms(inventory, RED)).slot.tolist()
    slots = [REJECTED if slot < 0 else slot + RED for slot in rest]
    if cue is not None:
        slots.insert(cue, WHITE)
    return Decision(np.array(slots, np.intp), incremental)
