"""The appearance baseline: every candidate is judged alone, on the assignment's own pool and costs."""

import numpy as np

from cuelift.arrays import Floats
from cuelift.identity.decision import REJECTED, Decision
from cuelift.snooker.inventory import RED, WHITE

ADMISSION_THRESHOLD = 60.0  # the highest white cost that is admitted; chosen as docs/evaluation.md describes


def decide_alone(costs: Floats, reject: float, threshold: float = ADMISSION_THRESHOLD) -> Decision:
    """The one-slot case: the cheapest white, if it is admitted. The others take their nearest colours, uncounted."""
    coloured = costs[:, RED:]
    slots = np.where(coloured.min(axis=1) <= reject, coloured.argmin(axis=1) + RED, REJECTED)
    white = costs[:, WHITE]
    if len(white) and white.min() <= threshold:
        slots[white.argmin()] = WHITE
    return Decision(slots, white - threshold)
