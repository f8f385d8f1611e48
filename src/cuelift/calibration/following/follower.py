"""Following a camera through pans, zooms and shake, by how the table moves in its picture."""

import math
from dataclasses import replace

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.camera import Camera, Distortion
from cuelift.calibration.following.patches import align, choose_patches
from cuelift.calibration.lens import Lens
from cuelift.video.picture import Picture

# Pictures are halved until they have at most this many pixels; the edges of a table are no sharper than that.
_FINEST_PIXELS = 800 * 450
_CELLS_PX = (14, 10, 6, 4)  # between patches, from the finest level to the coarsest
_AGREES_PX = 0.6  # a patch that differs by less than such a shift shows the same thing
_STILL_PX = 0.15  # coding and passing shadows seem to move a fixed camera by less
_LEAST_PATCHES = 8
_LEAST_AGREEMENT = 0.4  # of the patches: people hide fewer than the rest, and across a cut far fewer agree
_KEPT_AGREEMENT = 0.9  # of the last frame's: with so much, the guess was near enough and coarse levels are not needed
# The reference picture is renewed when the camera or the scene has changed this much, as each renewal adds drift.
_STALE_AGREEMENT, _STALE_ZOOM, _STALE_SHIFT = 0.7, 0.04, 0.06
# In patches' worth of evidence. Shear and perspective change slowly, and coarse levels cannot measure them.
_FINE_STIFFNESS = np.array([0.001, 0.001, 0.01, 0.05, 0.2, 0.2, 0.2, 0.2])
_COARSE_STIFFNESS = np.array([0.001, 0.001, 0.1, 3, 100, 100, 100, 100])
_STILL, _NO_MOTION = np.eye(3), 1e-9  # the second is rounding alone


def moved(homography: Floats, px: Floats) -> Floats:
    """Where a homography takes (..., 2) pixels."""
    mapped = px @ homography[:, :2].T + homography[:, 2]
    return np.asarray(mapped[..., :2] / mapped[..., 2:])


def is_still(motion: Floats) -> bool:
    return bool(np.abs(motion - _STILL).max() < _NO_MOTION)


def followed(camera: Camera, motion: Floats) -> Camera:
    """The camera after its picture has moved by this homography."""
    if is_still(motion):
        return camera
    matrix, bends = motion @ camera.matrix, camera.distortion
    if bends:
        straight, centre_px = motion @ bends.straight_matrix, bends.lens.centre_px
        lens = Lens(moved(motion, centre_px), bends.lens.bend_per_px2 / float(magnified(motion, centre_px)) ** 2)
        bends = Distortion(straight / np.linalg.norm(straight[2, :3]), lens)
    return replace(camera, matrix=matrix / np.linalg.norm(matrix[2, :3]), distortion=bends)


def magnified(homography: Floats, px: Floats) -> Floats:
    """How much larger a homography makes small things at (..., 2) pixels."""
    return np.asarray(np.sqrt(np.abs(np.linalg.det(homography) / (px @ homography[2, :2] + homography[2, 2]) ** 3)))


def rescaled(homography: Floats, factor: float) -> Floats:
    """The same motion between pictures that are resized by `factor`."""
    shift = (factor - 1) / 2
    resize = np.array([[factor, 0, shift], [0, factor, shift], [0, 0, 1]])
    return (
        homography if factor == 1 or is_still(homography) else np.asarray(resize @ homography @ np.linalg.inv(resize))
    )


def _halved(grey: Pixels) -> Pixels:
    height, width = grey.shape[0] // 2, grey.shape[1] // 2
    return np.asarray(cv2.resize(grey[: 2 * height, : 2 * width], (width, height), interpolation=cv2.INTER_AREA))


class _Pyramid:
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
    """Measures later pictures against a reference picture, within a mask of the table in it, of any size.

    `motion` is the homography from the reference to the picture last followed. It is exactly the identity until
    the camera is seen to move.
    """

    def __init__(self, reference: Picture, region: Pixels, earlier: "Follower | None" = None) -> None:
        """`earlier` is one that has just followed the same camera to the reference."""
        self.motion: Floats = np.eye(3)
        self.has_moved: bool = earlier is not None and earlier.has_moved
        self._reference, self._region = _Pyramid(reference), region
        self._patches: dict[int, Floats] = {}
        self._terms: Floats = np.zeros(8)
        self._speed: Floats = earlier._speed if earlier else np.zeros(8)
        self._agreement = 1.0
        width, height = self._reference.size_px
        self._to_px = np.array([[width / 2, 0, (width - 1) / 2], [0, width / 2, (height - 1) / 2], [0, 0, 1]])
        self._from_px = np.linalg.inv(self._to_px)

    @property
    def is_stale(self) -> bool:
        shift_x, shift_y, zoom = np.abs(self._terms[:3])
        return bool(self._agreement < _STALE_AGREEMENT or zoom > _STALE_ZOOM or max(shift_x, shift_y) > _STALE_SHIFT)

    def follow(self, picture: Picture) -> bool:
        """False if the picture does not show the same scene."""
        pyramid = _Pyramid(picture)
        if pyramid.size_px != self._reference.size_px:
            return False
        agreement, terms = self._fit(pyramid, self._terms + self._speed, 0)
        for coarsest in (1, len(_CELLS_PX) - 1):
            if agreement < _KEPT_AGREEMENT * self._agreement:
                again = self._fit(pyramid, self._terms.copy(), coarsest)
                agreement, terms = again if again[0] > agreement else (agreement, terms)
        if agreement < _LEAST_AGREEMENT:
            return False
        self._speed = (terms - self._terms) * [1, 1, 1, 0, 0, 0, 0, 0]
        self._terms, self._agreement = terms, agreement
        shift_x, shift_y, zoom, roll, stretch, skew, lean_x, lean_y = terms.tolist()
        rows = [1 + zoom + stretch, skew - roll, shift_x], [skew + roll, 1 + zoom - stretch, shift_y]
        motion = np.array([*rows, [lean_x, lean_y, 1]])
        if not self.has_moved:
            lens = pyramid.lens(0)
            places = (self._patches[0][:, :2] - lens[:2]) / lens[2]
            self.has_moved = bool(np.linalg.norm(moved(motion, places) - places, axis=1).mean() * lens[2] > _STILL_PX)
        if self.has_moved:
            self.motion = self._to_px @ motion @ self._from_px
        return True

    def _fit(self, pyramid: _Pyramid, terms: Floats, coarsest: int) -> tuple[float, Floats]:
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
