"""How this picture renders the prototypes, found from the balls that the network is surest of."""

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.spheres import SURE
from cuelift.detection import columns as col

# Prior standard deviations: of the exposure and of each channel's own gain, as shares; of a veil of grey, in levels;
# and of the share of cloth in a ball's colour, since video keeps less colour than detail.
_EXPOSURE_SD, _GAIN_SD, _VEIL_SD, _BLEED_SD = 0.4, 0.15, 15.0, 0.12
_COLOUR_SD = 20.0  # in levels: how far a set of balls strays from the prototypes under any light


def find_light(candidates: Floats, cloth_bgr: Floats, prototypes: Floats) -> tuple[Floats, Floats]:
    """The (8, 2, 3) prototypes as this picture renders them, and the gains of blue, green and red on those.

    It is a ridge regression of the balls' colours on their prototypes, reweighted to ignore any that are misnamed.
    """
    sure = candidates[candidates[:, col.CHANCE] >= SURE]
    log_odds = sure[:, col.COLOUR_ODDS : col.X_MM]
    colours = log_odds.argmax(axis=1)
    # Fifteen reds tell little more than one does.
    weights = np.exp(log_odds.max(axis=1, initial=-np.inf)) / np.sqrt(np.bincount(colours)[colours])
    seen, expected = sure[:, col.INTERIOR : col.EXTENT].astype(np.float64), prototypes[colours, 0]
    terms = np.stack([*(expected * np.eye(3)[:, None]), np.ones_like(seen), cloth_bgr - seen], axis=-1)
    prior = np.linalg.inv(
        np.diag([_GAIN_SD] * 3 + [_VEIL_SD, _BLEED_SD]) ** 2 + np.pad(np.full((3, 3), _EXPOSURE_SD**2), (0, 2))
    )
    # A channel that has burnt out says only that the light is bright.
    weights, changes = weights[:, None] * np.where(seen > 250, 0.1, 1), np.zeros(5)
    for spread in (np.inf, 4 * _COLOUR_SD, 2 * _COLOUR_SD):
        misses = np.square(seen - expected - terms @ changes).sum(axis=1, keepdims=True)
        weighted = terms * (weights / (1 + misses / spread**2) / _COLOUR_SD**2)[..., None]
        normal = np.einsum("nci,ncj->ij", weighted, terms) + prior
        changes = np.linalg.solve(normal, np.einsum("nci,nc->i", weighted, seen - expected))
    gains, veil, bleed = np.maximum(1 + changes[:3], 0.2), changes[3], min(max(changes[4], -0.2), 1.0)
    light = gains / (1 + bleed)
    return np.maximum(prototypes + (veil + bleed * cloth_bgr) / gains, 0), light
