"""The paper's decision: the cue ball is the candidate that is cheapest to move into the white slot."""

from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.assignment.slots import incremental_costs, solve
from cuelift.game.colours import RED, WHITE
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
        return float(np.delete(self.incremental, self.cue).min() - self.incremental[self.cue])


def decide(costs: Floats, constants: Constants) -> Decision:
    """Name the candidates of an (n, 8) cost matrix. A pool that is not empty always has a cue ball."""
    slots = np.full(len(costs), WHITE)
    if not len(costs):
        return Decision(slots, np.zeros(0))
    incremental = incremental_costs(costs, WHITE, **constants.terms())
    tied = np.flatnonzero(incremental <= incremental.min() + 1e-9)  # equal but for rounding
    others = np.arange(len(costs)) != tied[np.argmin(costs[tied, WHITE])]
    rest = solve(costs[others, RED:], **constants.terms(RED)).slot
    slots[others] = np.where(rest < 0, REJECTED, rest + RED)
    return Decision(slots, incremental)
