"""The former names of what is now in `projection`."""

import numpy as np

from cuelift.arrays import Floats
from cuelift.detection import columns as col
from cuelift.detection.projection import Projection, locate, projection_of, upward

__all__ = ["lens_of", "locate", "relocated", "upward"]

lens_of = projection_of


def relocated(candidates: Floats, projection: Projection) -> Floats:
    moved = candidates.copy()
    mapped = np.column_stack([moved[:, :2], np.ones(len(moved))]) @ np.array(projection[:3]).T
    moved[:, col.X_MM : col.Y_MM + 1] = mapped[:, :2] / mapped[:, 2:]
    return moved
