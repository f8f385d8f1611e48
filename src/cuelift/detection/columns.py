"""Candidates: an array with one row for each thing that may be a ball, and these columns."""

import numpy as np

from cuelift.arrays import Floats

X, Y, RADIUS = 0, 1, 2  # pixels
X_MM, Y_MM = 3, 4
ROUNDNESS = 5  # the share of its visible outline that is a ball-sized circle against cloth, or meets another ball
FILL = 6  # how unlike cloth its disc is, 0 to 1
GLINT = 7  # the contrast of the lamp's reflection where a ball would have it, 0 to 1
CLUTTER = 8  # how unlike cloth its surroundings are, other balls aside, as a share of FILL
INTERIOR, EXTENT = 9, 12  # each begins a blue, green, red mean, with any shadow on the cloth divided out
SOLID = 15  # 1 if it is surely a ball, so that it is no clutter to its neighbours
# How far it moved during the exposure, if it is only a streak: such a candidate may continue a track, never begin one.
STREAK_MM = 16
CROWDING = 17  # if it is red, the share of its surroundings that is red too
COLUMNS = 18
NO_CANDIDATES = np.zeros((0, COLUMNS), np.float32)


def rescaled(candidates: Floats, factor: float) -> Floats:
    """The same candidates in the picture resized by `factor`."""
    scaled = candidates.copy()
    scaled[:, : RADIUS + 1] *= factor
    scaled[:, :RADIUS] += (factor - 1) / 2
    return scaled
