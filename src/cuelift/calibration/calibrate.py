"""The camera of any picture of the table."""

from dataclasses import replace

import numpy as np

from cuelift.arrays import Pixels
from cuelift.calibration.ball_size import NOT_SNOOKER
from cuelift.calibration.baulk import by_the_paint
from cuelift.calibration.clues import Clues
from cuelift.calibration.evidence import find_evidence
from cuelift.calibration.fit import refine
from cuelift.calibration.model import CameraModel
from cuelift.calibration.registration import Registration, register
from cuelift.calibration.spheres import find_spheres
from cuelift.calibration.verdict import judge
from cuelift.game.values import Table

_NEAR_MM = 4500.0  # main cameras are further from the blue spot than this
_SIDES, _MOST_CORRECTION_RADII = 4, 4.0


def gather(bgr: Pixels, table: Table) -> Clues | None:
    """All that a fit needs of a picture; None, and quickly, if it shows no cushion."""
    bgr = np.ascontiguousarray(bgr)
    evidence = find_evidence(bgr)
    return Clues(table, evidence, find_spheres(bgr)) if evidence and evidence.edges else None


def register_closely(bgr: Pixels, table: Table) -> Registration:
    """As `register`, but a camera near the table has a wide lens, so its distortion and its doubt are fitted."""
    whole = register(bgr, table)
    if not (camera := whole.camera) or np.linalg.norm(camera.position_mm) > _NEAR_MM:
        return whole
    if not (evidence := find_evidence(np.ascontiguousarray(bgr))) or len(evidence.edges) < _SIDES:
        return whole
    fit = refine(CameraModel.of(camera, evidence.size_px), Clues(table, evidence))
    is_sound = np.count_nonzero(fit.hits["edges"] > 0.5) >= _SIDES
    is_near = is_sound and camera.offset_radii(fit.camera, table.mouths_mm) < _MOST_CORRECTION_RADII
    return replace(whole, camera=fit.camera) if is_near else whole


def calibrate(bgr: Pixels, table: Table, whole_only: bool = False) -> Registration:
    """The camera of a (height, width, 3) picture, or the reason why it has none."""
    whole = register_closely(bgr, table)
    if whole.camera or whole.reason == NOT_SNOOKER or whole_only or (clues := gather(bgr, table)) is None:
        return whole
    verdict = judge(clues)
    if verdict.fit is None:
        return Registration(None, verdict.reason)
    camera, evidence = by_the_paint(bgr, verdict.fit.camera, verdict.baulk_evidence)
    return Registration(camera, baulk_evidence=evidence)
