"""The camera that best explains a picture's clues, if they settle it. A wrong camera is worse than none."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.calibration import model as m
from cuelift.calibration.clues import Clues
from cuelift.calibration.fit import Fit, Prior, refine_all, score
from cuelift.calibration.proposals import propose
from cuelift.calibration.spheres import wrong_table

_ROUGH_SLACK = 4.0  # proposals are a step of focal length apart
_MOST_STARTS = 8
_SAME_START = 0.08  # of a camera's distance from the middle of the table
# In nats: the least score; a proposal that is too far behind to refine; and leads that settle a camera, and its ends.
_LEAST_SCORE, _HOPELESS, _LEAST_LEAD, _CERTAIN_LEAD = 45.0, 20.0, 3.0, 12.0
_ELSEWHERE_DIAMETERS = 3.0

TOO_LITTLE = "too little of the table is in the picture to measure it"
NO_POCKETS = "no table: the cloth has no pockets where a table has them, and no balls"


@dataclass(frozen=True, eq=False)
class Verdict:
    """The best fit if it can be trusted, or else the reason why none can."""

    fit: Fit | None
    reason: str | None = None
    baulk_evidence: float = 0.0  # from 0 to 1, as it beats the same camera with the table's ends swapped
    is_wrong_table: bool = False


def judge(clues: Clues, aspect: float = 1.0) -> Verdict:
    """Search for the camera, without the picture. `aspect` is the width of a round thing in it over its height."""
    fits = search(clues, aspect)
    if not fits or fits[0].score < _LEAST_SCORE:
        return Verdict(None, TOO_LITTLE)
    best, ends_lead = fits[0], np.inf if clues.spheres else 0.0
    if clues.spheres and (reason := wrong_table(best.camera, clues.spheres)):
        return Verdict(None, reason, is_wrong_table=True)
    if clues.spheres and not (best.hits["pockets"] or best.hits["radii"]):
        return Verdict(None, NO_POCKETS)
    if not len(mm := best.model.exact.places_in_view(*clues.evidence.size_px)):
        return Verdict(None, TOO_LITTLE)
    px, elsewhere_mm = best.model.exact.ball_px(mm), _ELSEWHERE_DIAMETERS * clues.table.ball_diameter_mm
    for rival in fits[1:]:
        if (lead := best.score - rival.score) < (min(ends_lead, _CERTAIN_LEAD) or _LEAST_LEAD):
            straight, turned = (np.median(np.hypot(*(rival.model.exact.ball_mm(px) - at).T)) for at in (mm, -mm))
            if turned < elsewhere_mm:
                ends_lead = min(ends_lead, lead)
            elif straight > elsewhere_mm and lead < _LEAST_LEAD:
                return Verdict(None, "the picture does not settle which part of the table it shows")
    return Verdict(best, None, min(float(ends_lead) / _CERTAIN_LEAD, 1.0))


def search(clues: Clues, aspect: float = 1.0) -> list[Fit]:
    """Cameras that explain the clues, the best first."""
    prior, families = Prior.usual(clues.table), propose(clues, aspect)
    if not families:
        return []
    if clues.spheres:  # only balls tell one end from the other
        families += [m.from_other_end(family) for family in families]
    values, bounds = np.concatenate(families), np.cumsum([0, *map(len, families)])
    scores = score(values, clues, prior, _ROUGH_SLACK)
    peaks = np.concatenate([first + _peaks(scores[first:stop]) for first, stop in pairwise(bounds)])
    peaks = peaks[scores[peaks] > scores.max() - _HOPELESS]
    starts = values[peaks[np.argsort(-scores[peaks], kind="stable")]]
    places = starts[:, m.POSITION]
    turns = np.array([[1, 1, 1]] if clues.spheres else [[1, 1, 1], [-1, -1, 1]])[:, None, None]
    is_near = np.linalg.norm(places[:, None] - turns * places, axis=3) < _SAME_START * np.linalg.norm(places, axis=1)
    # From straight above, cameras in one place can still face different ways.
    is_near &= np.abs(np.sin(starts[:, None, m.PAN] - starts[:, m.PAN])) < 0.5
    kept: list[int] = []
    for start in range(len(starts)):
        kept += [start] * (len(kept) < _MOST_STARTS and not is_near[:, start, kept].any())
    return sorted(refine_all(starts[kept], clues, prior), key=lambda fit: -fit.score) if kept else []


def _peaks(scores: Floats) -> Ints:
    padded = np.concatenate([[-np.inf], scores, [-np.inf]])
    peaks = np.flatnonzero((scores > padded[:-2]) & (scores >= padded[2:]))
    return peaks[np.argsort(-scores[peaks])[:2]]
