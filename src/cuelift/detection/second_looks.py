"""Balls that do not stand out from their background on the usual maps, and are sought again on maps of their own."""

import numpy as np

from cuelift.arrays import Flags, Floats, Ints, Pixels
from cuelift.calibration import spheres_outline as outline
from cuelift.detection import columns as col
from cuelift.detection.appearance import SHADOW_DROP, describe
from cuelift.detection.discs import SAME_BALL_RADII, WELL_FITTED, fit_discs
from cuelift.detection.matched_filter import GLINT_SIZE, LEAST_BALL_RESPONSE, LEAST_GLINT_RESPONSE, RESPONSE, find_peaks
from cuelift.detection.projection import Projection, locate, relocated, upward
from cuelift.detection.surface import Surface
from cuelift.jit import kernel

_DIM_EDGES = 0.5  # of the usual least contrast
_LEAST_DIM_ROUNDNESS, _DIM_SIZE_SLACK, _SHADOW_RADII = 0.5, 0.2, 1.8
_IVORY_EDGES = 0.7
_IVORY_BLUE, _IVORY_RED = 0.9, 0.6  # the most and the least, of its green; a cuff or a glove has more blue
_PATCH_RESPONSE = 0.65  # a cue gives less
_LEAST_IVORY_MERIT = 0.45  # roundness less clutter
_IVORY_DISCOUNT = 0.15  # of that merit, since this map overlooks the hand
_SAME_SEED_RADII = 0.7
_NO_GLINTS = np.zeros((0, 3))


def dim_balls(surface: Surface, dimness: Pixels, boxes: Ints, candidates: Floats) -> Floats:
    """Balls of the cloth's own hue. Every shadow is as dim, so only a true circle of the right size counts."""
    bgr, projection = surface.bgr, surface.projection
    blobs = find_peaks(dimness, projection, boxes, 1.0, LEAST_BALL_RESPONSE)
    blobs = np.concatenate([blobs, _above_shadows(projection, blobs)])
    glints = find_peaks(surface.whiteness, projection, boxes, GLINT_SIZE, LEAST_GLINT_RESPONSE / 2)
    found = fit_discs(bgr, surface.zones, dimness, _DIM_EDGES * surface.cloth, projection, blobs, glints, candidates)
    found = found[(_apart_radii(found, candidates) > _SHADOW_RADII).all(axis=1)]
    if not len(found):
        return found
    seeds = found[:, : col.RADIUS + 1].astype(np.float64)
    circles = outline.fit_outlines(bgr, seeds, np.tile(surface.cloth_bgr, (len(seeds), 1)))
    found[:, : col.RADIUS], found[:, col.ROUNDNESS] = circles[:, : outline.RADIUS], circles[:, outline.CONFIDENCE]
    is_ball = found[:, col.ROUNDNESS] > _LEAST_DIM_ROUNDNESS
    is_ball &= np.abs(circles[:, outline.RADIUS] / found[:, col.RADIUS] - 1) < _DIM_SIZE_SLACK
    return relocated(found[is_ball], surface.camera)


@kernel
def _above_shadows(projection: Projection, blobs: Floats) -> Floats:
    """A dim ball and its shadow make one blob, from whose peak a fit may slide to either."""
    lifted = blobs.copy()
    for blob in range(len(blobs)):
        x, y = blobs[blob, 0], blobs[blob, 1]
        (up_x, up_y, _), lift = upward(projection, x, y), SHADOW_DROP * locate(projection, x, y)[2]
        lifted[blob, 0], lifted[blob, 1] = x + lift * up_x, y + lift * up_y
    return lifted


def with_addressed_ball(surface: Surface, ivory: Pixels, boxes: Ints, candidates: Floats) -> Floats:
    """From the floor, the cue ball is seen against the bridge hand just when it matters most."""
    projection = surface.projection
    if (_is_ivory(candidates) & (_merit(candidates) > WELL_FITTED)).any():
        return candidates
    if not len(blobs := find_peaks(ivory, projection, boxes, 1.0, LEAST_BALL_RESPONSE)):
        return candidates
    maps = surface.bgr, surface.zones, ivory
    found = fit_discs(*maps, _IVORY_EDGES * surface.cloth, projection, blobs, _NO_GLINTS, col.NO_CANDIDATES)
    if not len(found):
        return candidates
    describe(*maps, surface.cloth, projection, found, 0)
    # Out of focus it has no outline against the hand, but nothing else is a patch of its size, tint and isolation.
    responses = np.where(_apart_radii(found, blobs) < _SAME_SEED_RADII, blobs[:, RESPONSE], 0).max(axis=1)
    responses[responses < _PATCH_RESPONSE] = 0
    found[:, col.ROUNDNESS] = np.maximum(found[:, col.ROUNDNESS], responses) * _is_ivory(found)
    best = found[_merit(found).argmax(), None]
    apart_mm = np.linalg.norm(candidates[:, col.X_MM : col.Y_MM + 1] - best[:, col.X_MM : col.Y_MM + 1], axis=1)
    rivals = (_apart_radii(best, candidates)[0] < _SAME_SEED_RADII) | (
        apart_mm < SAME_BALL_RADII * projection.ball_radius_mm
    )
    if _merit(best)[0] < max(_LEAST_IVORY_MERIT, _merit(candidates[rivals]).max(initial=0) + _IVORY_DISCOUNT):
        return candidates
    best[:, [col.SOLID, col.FILL]] = 1  # its underside has the colour of the cloth, but is no hollow
    return np.concatenate([candidates[~rivals], best])


def _is_ivory(candidates: Floats) -> Flags:
    blue, green, red = candidates[:, col.INTERIOR : col.INTERIOR + 3].T
    return np.asarray((blue < _IVORY_BLUE * green) & (red < green) & (red > _IVORY_RED * green))


def _merit(candidates: Floats) -> Floats:
    return candidates[:, col.ROUNDNESS] - candidates[:, col.CLUTTER]


def _apart_radii(these: Floats, those: Floats) -> Floats:
    apart_px = np.linalg.norm(these[:, None, : col.RADIUS] - those[:, : col.RADIUS], axis=2)
    return np.asarray(apart_px / these[:, None, col.RADIUS])
