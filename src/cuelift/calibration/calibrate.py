"""The camera of any picture of the table."""

import numpy as np

from cuelift.arrays import Pixels
from cuelift.calibration.ball_size import NOT_SNOOKER
from cuelift.calibration.baulk import by_the_paint
from cuelift.calibration.clues import Clues
from cuelift.calibration.evidence import find_evidence
from cuelift.calibration.registration import Registration, register
from cuelift.calibration.spheres import find_spheres
from cuelift.calibration.verdict import judge
from cuelift.game.values import Table


def gather(bgr: Pixels, table: Table) -> Clues | None:
    """All that a fit needs of a picture; None, and quickly, if it shows no cushion."""
    bgr = np.ascontiguousarray(bgr)
    evidence = find_evidence(bgr)
    return Clues(table, evidence, find_spheres(bgr)) if evidence and evidence.edges else None


def calibrate(bgr: Pixels, table: Table, whole_only: bool = False) -> Registration:
    """The camera of a (height, width, 3) picture, or the reason why it has none."""
    whole = register(bgr, table)
    if whole.camera or whole.reason == NOT_SNOOKER or whole_only or (clues := gather(bgr, table)) is None:
        return whole
    verdict = judge(clues)
    if verdict.fit is None:
        return Registration(None, verdict.reason)
    camera, evidence = by_the_paint(bgr, verdict.fit.camera, verdict.baulk_evidence)
    return Registration(camera, baulk_evidence=evidence)
