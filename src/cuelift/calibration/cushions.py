"""A closer look at the cushions, once a camera says where they are."""

from dataclasses import replace

import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration import model as m
from cuelift.calibration.camera import Camera
from cuelift.calibration.clues import Clues
from cuelift.calibration.evidence import distinct
from cuelift.calibration.fit import FROM_AFAR, Fit, Prior, refine
from cuelift.calibration.rim import LUMA, sample, trace
from cuelift.game.values import Table

_WIDTHS_RADII = np.arange(1.15, 3.3, 0.04)  # from the rim, where a nose is looked for
_NOSE_STEPS, _LEAST_NOSE_CONTRAST = 6, 0.03  # of those; and the share of the cushion's light that is lost over them


def rim_corners_mm(table: Table, cushion_mm: float) -> Floats:
    """Clockwise from above, from baulk-left."""
    half_mm = np.array([table.half_width_mm, table.half_length_mm]) + cushion_mm
    return np.asarray(half_mm * [[-1, 1], [1, 1], [1, -1], [-1, -1]])


def looked_at_closely(bgr: Pixels, fit: Fit, clues: Clues) -> Fit:
    """The fit again, with any side that the cloth's border missed, and with the cushions' own width."""
    if fit.hits["edges"] < 4:
        evidence, camera, table = clues.evidence, fit.model.exact, clues.table
        assert camera.distortion is not None
        corners_mm = np.insert(rim_corners_mm(table, table.cushion_width_mm), 2, table.cushion_height_mm, axis=1)
        corners_px, lens = Camera(camera.matrix, table).project(corners_mm), camera.distortion.lens
        sides = (trace(bgr, evidence.cloth, lens, corners_px[[side - 1, side]]) for side in range(4))
        clues = replace(
            clues, evidence=replace(evidence, edges=distinct([*evidence.edges, *sides], lens, evidence.size_px))
        )
    prior = Prior.usual(clues.table)
    if width_mm := _cushion_width_mm(bgr, fit):
        prior = prior.holding(m.CUSHION_WIDTH, width_mm, 0.05 * clues.table.ball_radius_mm)
    return refine(fit.model, clues, prior, FROM_AFAR[1:-1])


def _cushion_width_mm(bgr: Pixels, fit: Fit) -> float | None:
    """The noses of the long cushions show as a fall in light, from the top to the face or the shadow under it."""
    table, values = fit.model.table, fit.model.values
    rim_mm, insets_mm = table.half_width_mm + values[m.CUSHION_WIDTH], _WIDTHS_RADII * table.ball_radius_mm
    half = np.linspace(0.1, 0.9, 20) * table.half_length_mm
    x_mm, y_mm = np.array([-1, 1])[:, None, None] * (rim_mm - insets_mm[:, None]), np.concatenate([-half, half])
    px = fit.model.exact.project(np.stack(np.broadcast_arrays(x_mm, y_mm, values[m.RIM_HEIGHT]), axis=-1))
    profile = np.sort(sample(bgr, px) @ LUMA, axis=2)[..., 10:-10].mean(axis=(0, 2))  # without balls and hands
    fall = (profile[:-_NOSE_STEPS] - profile[_NOSE_STEPS:]) / max(profile[0], 1)
    if fall[best := int(fall.argmax())] < _LEAST_NOSE_CONTRAST:
        return None
    weights = np.maximum(fall - fall[best] / 2, 0) * (np.abs(np.arange(len(fall)) - best) <= _NOSE_STEPS)
    inset_mm = np.average(insets_mm[:-_NOSE_STEPS], weights=weights)  # the top ends where the fall begins
    return float(table.half_width_mm * inset_mm / (rim_mm - inset_mm))
