"""The paper's decision: the cue ball is the candidate that is cheapest to move into the white slot."""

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
    slots = np.full(len(costs), WHITE)
    if not len(costs):
        return Decision(slots, np.zeros(0))
    incremental = incremental_costs(costs, WHITE, **constants.terms(inventory))
    others = np.ones(len(costs), np.bool_)
    if np.isfinite(least := incremental.min()) and least <= constants.cue_miss:
        tied = np.flatnonzero(incremental <= least + 1e-9)  # equal but for rounding
        others[tied[np.argmin(costs[tied, WHITE])]] = False
    rest = solve(costs[others, RED:], **constants.terms(inventory, RED)).slot
    slots[others] = np.where(rest < 0, REJECTED, rest + RED)
    return Decision(slots, incremental)
