"""Find the camera that best explains a picture's clues, and its rivals."""

from itertools import pairwise

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.calibration import model as m
from cuelift.calibration.clues import Clues
from cuelift.calibration.fit import Fit, Prior, refine_all, score
from cuelift.calibration.proposals import propose

_ROUGH_SLACK = 4.0  # proposals are a step of focal length apart
_MAX_STARTS = 8
_SAME_START = 0.08  # of a camera's distance from the middle of the table
_HOPELESS = 20.0  # nats behind the best proposal


def _peaks(scores: Floats) -> Ints:
    padded = np.pad(scores, 1, constant_values=-np.inf)
    peaks = np.flatnonzero((scores > padded[:-2]) & (scores >= padded[2:]))
    return peaks[np.argsort(-scores[peaks])[:2]]


def _starts(clues: Clues, prior: Prior) -> Floats:
    families = propose(clues, float(np.exp(prior.mean[m.LOG_ASPECT])))
    if not families:
        return np.zeros((0, m.PARAMETERS))
    families += [m.from_other_end(family) for family in families]
    values, bounds = np.concatenate(families), np.cumsum([0, *map(len, families)])
    scores = score(values, clues, prior, _ROUGH_SLACK)
    peaks = np.concatenate([first + _peaks(scores[first:stop]) for first, stop in pairwise(bounds)])
    peaks = peaks[scores[peaks] > scores.max() - _HOPELESS]
    starts: list[Floats] = []
    for start in values[peaks[np.argsort(-scores[peaks])]]:
        near_mm = _SAME_START * np.linalg.norm(start[m.POSITION])
        if all(np.linalg.norm(start[m.POSITION] - other[m.POSITION]) >= near_mm for other in starts):
            starts.append(start)
    return np.array(starts[:_MAX_STARTS])


def search(clues: Clues, prior: Prior | None = None) -> list[Fit]:
    """Cameras that explain the clues, the best first."""
    prior = prior or Prior.usual(clues.table)
    starts = _starts(clues, prior)
    if not len(starts):
        return []
    return sorted(refine_all(starts, clues, prior), key=lambda fit: -fit.score)
