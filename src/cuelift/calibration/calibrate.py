"""The camera of any picture of the table."""

import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.camera import Camera
from cuelift.calibration.clues import Clues, KnownBalls
from cuelift.calibration.evidence import find_evidence
from cuelift.calibration.fit import refine
from cuelift.calibration.model import CameraModel
from cuelift.calibration.registration import Registration, register
from cuelift.calibration.spheres import find_spheres
from cuelift.calibration.verdict import judge
from cuelift.game.values import Table

_CERTAIN_ENDS_LEAD = 12.0  # nats


def gather(bgr: Pixels, table: Table) -> Clues | None:
    """All that a fit needs of a picture; None, and quickly, if it shows no cushion."""
    bgr = np.ascontiguousarray(bgr)
    evidence = find_evidence(bgr)
    return Clues(table, evidence, find_spheres(bgr)) if evidence and evidence.edges else None


def calibrate(bgr: Pixels, table: Table, whole_only: bool = False) -> Registration:
    """The camera of a (height, width, 3) picture, or the reason why it has none."""
    whole = register(bgr)
    if whole.camera or whole_only or (clues := gather(bgr, table)) is None:
        return whole
    verdict = judge(clues)
    if verdict.fit is None:
        return Registration(None, verdict.reason)
    camera = verdict.fit.camera
    whole_table = camera.shows_whole_table(*clues.evidence.size_px)
    return Registration(camera, None, min(verdict.ends_lead / _CERTAIN_ENDS_LEAD, 1.0), whole_table)


def recalibrate(
    bgr: Pixels, guess: Camera, known_px: Floats | None = None, known_mm: Floats | None = None
) -> Camera | None:
    """The best camera near a guess, with the help of any balls whose places are known."""
    if (clues := gather(bgr, guess.table)) is None:
        return None
    known = None if known_px is None or known_mm is None else KnownBalls(known_px, known_mm)
    clues = Clues(clues.table, clues.evidence, clues.spheres, known)
    return refine(CameraModel.of(guess, clues.evidence.size_px), clues).camera
