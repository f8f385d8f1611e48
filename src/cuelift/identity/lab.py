"""The colour term: weighted Lab distances from candidates to prototypes."""

import math

import numpy as np

from cuelift.arrays import Floats
from cuelift.detection import columns as col
from cuelift.jit import helper, kernel

# Shading and exposure move lightness far more than hue, and cameras differ most in saturation.
LIGHTNESS_WEIGHT, CHROMA_WEIGHT, HUE_WEIGHT = 0.6, 0.6, 1.0

# Tables for the two power curves, which would otherwise be most of the work.
_LEVELS = np.arange(1024) / 255
_LINEAR = np.where(_LEVELS > 0.04045, ((_LEVELS + 0.055) / 1.055) ** 2.4, _LEVELS / 12.92)
_ROOT_STEPS = 256
_SQUARES = (np.arange(1024) / _ROOT_STEPS) ** 2
_CUBE_ROOT = np.where(_SQUARES > 0.008856, np.cbrt(_SQUARES), 7.787 * _SQUARES + 16 / 116)


@helper
def _look_up(curve: Floats, at: float) -> float:
    at = min(max(at, 0.0), len(curve) - 1.001)
    low = int(at)
    return float(curve[low] + (at - low) * (curve[low + 1] - curve[low]))


@helper
def to_lab(blue: float, green: float, red: float) -> tuple[float, float, float, float]:
    """CIE L, a, b and chroma of an sRGB colour; values over 255 are brighter than white."""
    b, g, r = _look_up(_LINEAR, blue), _look_up(_LINEAR, green), _look_up(_LINEAR, red)
    x = _look_up(_CUBE_ROOT, _ROOT_STEPS * math.sqrt(0.4339 * r + 0.3762 * g + 0.1899 * b))
    y = _look_up(_CUBE_ROOT, _ROOT_STEPS * math.sqrt(0.2126 * r + 0.7152 * g + 0.0722 * b))
    z = _look_up(_CUBE_ROOT, _ROOT_STEPS * math.sqrt(0.0177 * r + 0.1095 * g + 0.8728 * b))
    return 116 * y - 16, 500 * (x - y), 200 * (y - z), math.sqrt((500 * (x - y)) ** 2 + (200 * (y - z)) ** 2)


@kernel
def colour_costs(candidates: Floats, prototypes: Floats, light: Floats) -> Floats:
    """(candidate, prototype) distances: the larger of the interior's and the full extent's.

    The light is the gain of each channel. It is divided out of the candidates, and prototypes clip where they would.
    """
    costs = np.zeros((len(candidates), len(prototypes)))
    expected, blue, green, red = np.empty((len(prototypes), 4)), light[0], light[1], light[2]
    for part in range(2):
        for j in range(len(prototypes)):
            bgr = prototypes[j, part]
            lab = to_lab(min(bgr[0], 255 / blue), min(bgr[1], 255 / green), min(bgr[2], 255 / red))
            expected[j, 0], expected[j, 1], expected[j, 2], expected[j, 3] = lab
        at = col.INTERIOR + 3 * part
        for i in range(len(candidates)):
            lightness, a, b, chroma = to_lab(
                candidates[i, at] / blue, candidates[i, at + 1] / green, candidates[i, at + 2] / red
            )
            for j in range(len(prototypes)):
                in_chroma = (chroma - expected[j, 3]) ** 2
                in_hue = max((a - expected[j, 1]) ** 2 + (b - expected[j, 2]) ** 2 - in_chroma, 0.0)
                square = LIGHTNESS_WEIGHT**2 * (lightness - expected[j, 0]) ** 2
                square += CHROMA_WEIGHT**2 * in_chroma + HUE_WEIGHT**2 * in_hue
                costs[i, j] = max(costs[i, j], math.sqrt(square))
    return costs
