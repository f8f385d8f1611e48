"""Rules that take the choice of the cue ball out of the tracker's assignment, and leave it all else."""

from collections.abc import Callable, Sequence

import numpy as np

from cuelift.arrays import Floats
from cuelift.baselines.appearance import ADMISSION_THRESHOLD, admit
from cuelift.game.colours import WHITE
from cuelift.tracking.trail import Trail

# Edits the (trails, 8) costs in place, just before they are solved.
CueRule = Callable[[Sequence[Trail], Floats], None]


def reserve_white(costs: Floats, row: int | None) -> None:
    """Leave the white slot to this row alone, and this row no other slot."""
    costs[:, WHITE] = np.inf
    if row is not None:
        costs[row] = np.inf
        costs[row, WHITE] = 0


class AppearanceRule:
    """The appearance test, on each trail's averaged white cost."""

    def __init__(self, threshold: float = ADMISSION_THRESHOLD) -> None:
        self.threshold = threshold
        self.highest_admitted = 0.0  # any threshold from this up to `threshold` would have done the same

    def __call__(self, trails: Sequence[Trail], costs: Floats) -> None:
        own = np.array([trail.evidence[WHITE] for trail in trails])
        # `costs` also charge for being out of sight, which ranks the trails but is no part of their appearance.
        row = admit(np.where(own <= self.threshold, costs[:, WHITE], np.inf), np.finfo(float).max)
        if row is not None:
            self.highest_admitted = max(self.highest_admitted, float(own[row]))
        reserve_white(costs, row)
