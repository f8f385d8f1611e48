"""Candidates: an array with one row for each thing that may be a ball, and these columns."""

import numpy as np

from cuelift.arrays import Floats

X, Y, RADIUS, SD_X, SD_Y = range(5)  # pixels; the last two are the standard deviations of its centre
CHANCE = 5  # that it is a ball, by the network
COLOUR_ODDS = 6  # begins the network's logarithm of the chance of each of the eight colours
X_MM, Y_MM = 14, 15
CLUTTER = 16  # the share of its surroundings that is neither cloth nor another ball
INTERIOR, EXTENT = 17, 20  # each begins a blue, green and red, with the light on the cloth beside it divided out
SERIAL = 23  # in video, the same for as long as the candidate is carried forward and not measured again
COLUMNS = 24
PX, SD_PX, MM = np.s_[..., :RADIUS], np.s_[..., SD_X : SD_Y + 1], np.s_[..., X_MM : Y_MM + 1]
NO_CANDIDATES = np.zeros((0, COLUMNS), np.float32)


def rescaled(candidates: Floats, factor: float) -> Floats:
    """The same candidates in the picture resized by `factor`."""
    if factor == 1:
        return candidates
    scaled = candidates.copy()
    scaled[:, : SD_Y + 1] *= factor
    scaled[PX] += (factor - 1) / 2
    return scaled
