"""Following a camera through pans, zooms and shake, by how the table moves in its picture."""

import math

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.following_fit import align, choose_patches
from cuelift.video.picture import Picture

# Pictures are halved until they have at most this many pixels; the edges of a table are no sharper than that.
_FINEST_PIXELS = 800 * 450
_CELLS_PX = (14, 10, 6, 4)  # between patches, from the finest level to the coarsest
_AGREES_PX = 0.6  # a patch that differs by less than such a shift shows the same thing
_LEAST_PATCHES = 8
_LEAST_AGREEMENT = 0.4  # of the patches: people hide fewer than the rest, and across a cut far fewer agree
_KEPT_AGREEMENT = 0.9  # of the last frame's: with so much, the guess was near enough and coarse levels are not needed
# The reference picture is renewed when the camera or the scene has changed this much, as each renewal adds drift.
_STALE_AGREEMENT, _STALE_ZOOM, _STALE_SHIFT = 0.7, 0.04, 0.1
# In patches' worth of evidence. Shear and perspective change slowly, and coarse levels cannot measure them.
_FINE_STIFFNESS = np.array([0.001, 0.001, 0.01, 0.05, 0.2, 0.2, 0.2, 0.2])
_COARSE_STIFFNESS = np.array([0.001, 0.001, 0.1, 3, 100, 100, 100, 100])


def moved(homography: Floats, px: Floats) -> Floats:
    """Where a homography takes (..., 2) pixels."""
    mapped = px @ homography[:, :2].T + homography[:, 2]
    return np.asarray(mapped[..., :2] / mapped[..., 2:])


def _halved(grey: Pixels) -> Pixels:
    height, width = grey.shape[0] // 2, grey.shape[1] // 2
    return np.asarray(cv2.resize(grey[: 2 * height, : 2 * width], (width, height), interpolation=cv2.INTER_AREA))


class Pyramid:
    """A picture's luma at falling sizes, each made when it is first asked for."""

    def __init__(self, picture: Picture) -> None:
        self.size_px = picture.width, picture.height
        self._halvings = max(math.ceil(math.log(picture.width * picture.height / _FINEST_PIXELS, 4)), 0)
        grey = picture.y[: picture.height, : picture.width]
        for _ in range(self._halvings):
            grey = _halved(grey)
        self._levels = [grey if self._halvings else grey.copy()]

    def grey(self, level: int) -> Pixels:
        while len(self._levels) <= level:
            self._levels.append(_halved(self._levels[-1]))
        return self._levels[level]

    def lens(self, level: int) -> Floats:
        """The picture's centre and half its width, in that level's pixels."""
        width, height = np.divide(self.size_px, 2 << (self._halvings + level))
        return np.array([width - 0.5, height - 0.5, width])


class Follower:
    """Measures later pictures against a reference picture, within a mask of the table in it."""

    def __init__(self, reference: Pyramid, region: Pixels) -> None:
        self._reference, self._region = reference, region
        self._patches: dict[int, Floats] = {}
        self._terms, self._speed = np.zeros(8), np.zeros(8)
        self._agreement = 1.0
        width, height = reference.size_px
        self._to_px = np.array([[width / 2, 0, (width - 1) / 2], [0, width / 2, (height - 1) / 2], [0, 0, 1]])
        self._from_px = np.linalg.inv(self._to_px)

    @property
    def is_stale(self) -> bool:
        shift_x, shift_y, zoom = np.abs(self._terms[:3])
        return bool(self._agreement < _STALE_AGREEMENT or zoom > _STALE_ZOOM or max(shift_x, shift_y) > _STALE_SHIFT)

    def renewed(self, reference: Pyramid, region: Pixels) -> "Follower":
        """A follower from the picture that this one last located, which expects the camera to keep moving."""
        follower = Follower(reference, region)
        follower._speed = self._speed
        return follower

    def locate(self, pyramid: Pyramid) -> Floats | None:
        """The homography from the reference to this picture, or None if it does not show the same scene."""
        if pyramid.size_px != self._reference.size_px:
            return None
        agreement, terms = self._fit(pyramid, self._terms + self._speed, 0)
        for coarsest in (1, len(_CELLS_PX) - 1):
            if agreement < _KEPT_AGREEMENT * self._agreement:
                again = self._fit(pyramid, self._terms.copy(), coarsest)
                agreement, terms = again if again[0] > agreement else (agreement, terms)
        if agreement < _LEAST_AGREEMENT:
            return None
        self._speed = (terms - self._terms) * [1, 1, 1, 0, 0, 0, 0, 0]
        self._terms, self._agreement = terms, agreement
        shift_x, shift_y, zoom, roll, stretch, skew, lean_x, lean_y = terms.tolist()
        rows = [1 + zoom + stretch, skew - roll, shift_x], [skew + roll, 1 + zoom - stretch, shift_y]
        return np.asarray(self._to_px @ np.array([*rows, [lean_x, lean_y, 1]]) @ self._from_px)

    def _fit(self, pyramid: Pyramid, terms: Floats, coarsest: int) -> tuple[float, Floats]:
        """The share of patches that agree, and the terms."""
        for level in range(coarsest, -1, -1):
            if level not in self._patches:
                self._patches[level] = choose_patches(self._reference.grey(level), self._region, _CELLS_PX[level])
            patches, stiffness = self._patches[level], _COARSE_STIFFNESS if level else _FINE_STIFFNESS
            mismatch_px = np.empty(len(patches))
            align(pyramid.grey(level), patches, pyramid.lens(level), terms, stiffness, mismatch_px)
        seen = mismatch_px[mismatch_px >= 0]
        agreeing = np.count_nonzero(seen < _AGREES_PX)
        return agreeing / max(len(seen), len(mismatch_px) / 2) if agreeing >= _LEAST_PATCHES else 0.0, terms
