"""Find the camera that best explains a picture's clues, and its rivals."""

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration import model as m
from cuelift.calibration.clues import Clues
from cuelift.calibration.fit import Fit, Prior, refine_all, score
from cuelift.calibration.proposals import propose

_ROUGH_SLACK = 4.0  # proposals are a step of focal length apart
_MAX_STARTS = 8
_HOPELESS = 20.0  # nats behind the best proposal


def _peaks(scores: Floats) -> Floats:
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
    peaks = np.concatenate([a + _peaks(scores[a:b]) for a, b in zip(bounds[:-1], bounds[1:])])
    peaks = peaks[scores[peaks] > scores.max() - _HOPELESS]
    starts = []
    for i in peaks[np.argsort(-scores[peaks])]:
        v = values[i]
        if not any(np.linalg.norm(v[:3] - o[:3]) < 0.08 * np.linalg.norm(v[:3]) for o in starts):
            starts.append(v)
    return np.array(starts[:_MAX_STARTS])


def search(clues: Clues, prior: Prior | None = None) -> list[Fit]:
    """Cameras that explain the clues, the best first."""
    prior = prior or Prior.usual(clues.table)
    starts = _starts(clues, prior)
    if not len(starts):
        return []
    return sorted(refine_all(starts, clues, prior), key=lambda fit: -fit.score)
