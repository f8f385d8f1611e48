"""Whether a picture's clues settle its camera. A wrong camera is worse than none."""

from dataclasses import dataclass

import numpy as np

from cuelift.calibration.ball_size import NOT_SNOOKER, has_pool_balls
from cuelift.calibration.clues import Clues
from cuelift.calibration.fit import Fit, Prior
from cuelift.calibration.search import search

_LEAST_SCORE = 45.0
_LEAST_LEAD = 3.0  # nats over any camera that puts the balls elsewhere
_ELSEWHERE_DIAMETERS = 3.0
_CERTAIN_ENDS_LEAD = 12.0  # nats


@dataclass(frozen=True, eq=False)
class Verdict:
    """The best fit if it can be trusted, or else the reason why none can."""

    fit: Fit | None
    reason: str | None = None
    baulk_evidence: float = 0.0  # from 0 to 1, as it beats the same camera with the table's ends swapped
    ranked: tuple[Fit, ...] = ()  # all that were tried, the best first


def judge(clues: Clues, prior: Prior | None = None) -> Verdict:
    """Search for the camera, without the picture."""
    fits = tuple(search(clues, prior))
    if not fits or fits[0].score < _LEAST_SCORE:
        return Verdict(None, "too little of the table is in the picture to measure it", ranked=fits)
    best, ends_lead = fits[0], np.inf
    if clues.spheres and has_pool_balls(best.camera, clues.spheres):
        return Verdict(None, NOT_SNOOKER, ranked=fits)
    mm = best.camera.places_in_view(*clues.evidence.size_px)
    px, elsewhere_mm = best.camera.ball_px(mm), _ELSEWHERE_DIAMETERS * clues.table.ball_diameter_mm
    for rival in fits[1:]:
        straight, turned = (np.median(np.hypot(*(rival.camera.ball_mm(px) - at).T)) for at in (mm, -mm))
        if turned < elsewhere_mm:
            ends_lead = min(ends_lead, best.score - rival.score)
        elif straight > elsewhere_mm and best.score - rival.score < _LEAST_LEAD:
            return Verdict(None, "the picture does not settle which part of the table it shows", ranked=fits)
    return Verdict(best, None, min(float(ends_lead) / _CERTAIN_ENDS_LEAD, 1.0), fits)
