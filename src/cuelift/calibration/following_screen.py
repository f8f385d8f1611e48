"""Cheap signs, from a few colour samples, that a picture shows cloth or differs from another."""

import numpy as np

from cuelift.arrays import Flags
from cuelift.video.picture import Picture

_SAMPLES = 32  # along each side
_LEAST_GREENNESS = 12  # in levels of U and V together
_LEAST_CLOTH_SHARE = 0.05  # of the picture
_CHANGED_SHARE = 0.25  # of the cloth

_BLUE, _RED = np.ogrid[-128:128, -128:128]
_IS_GREEN = (-_BLUE - _RED >= _LEAST_GREENNESS) & (-abs(_BLUE) > 5 * _RED) & (2 * _BLUE < -_RED)  # by U and V


def cloth_samples(picture: Picture) -> Flags:
    height, width = picture.height // 2, picture.width // 2
    grid = np.s_[: height : max(height // _SAMPLES, 1), : width : max(width // _SAMPLES, 1)]
    return np.asarray(_IS_GREEN[picture.u[grid], picture.v[grid]])


def has_cloth(samples: Flags) -> bool:
    return bool(np.count_nonzero(samples) > _LEAST_CLOTH_SHARE * samples.size)


def is_another_picture(samples: Flags, earlier: Flags) -> bool:
    if samples.shape != earlier.shape:
        return True
    return bool(np.count_nonzero(samples != earlier) > _CHANGED_SHARE * np.count_nonzero(samples | earlier))
