"""What the cushion tops show once the rim is known: their width and the gaps at the middle pockets."""

from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.snooker.table import HALF_LENGTH_MM, HALF_WIDTH_MM
from cuelift.vision.rim import LUMA, Lens, rim_corners_mm, sample

MATCH_CUSHION_MM = 60.0  # the cloth on top of a tournament cushion, as measured on broadcasts
_WIDTHS_MM = np.arange(30.0, 86.0)  # at which a nose is looked for
_MIN_NOSE_CONTRAST = 0.03  # of the cushion's luma
_NOSE_SPAN_MM = 6

_GAP_STEP_MM = 5.0
_GAP_PLACES_MM = np.arange(-400, 401, _GAP_STEP_MM)
_GAP_INSETS_MM = np.array([10.0, 16.0, 22.0])  # from the rim, where the jaws are closest
_GAP_HALF_MM = 40.0
_JAW_MM = (70.0, 150.0)  # from a gap's middle: plain cushion again
_FULL_DEPARTURE = 0.3  # of the cushion's brightness
_MIN_GAP_CONTRAST = 0.3
_GAP_TOLERANCE_MM = 20.0  # shadows in the jaws shift a gap by up to this

_BOTH_SIDES = np.array([-1.0, 1.0])[:, None, None]


@dataclass(frozen=True)
class CushionTops:
    """The plane of the cushion tops in a picture. `corners` are the rim's, from baulk-left."""

    corners: Floats
    lens: Lens
    width_mm: float = MATCH_CUSHION_MM

    @cached_property
    def _plane(self) -> Floats:
        rim_mm = rim_corners_mm(self.width_mm).astype(np.float32)
        return np.asarray(cv2.getPerspectiveTransform(rim_mm, self.corners.astype(np.float32)), np.float64)

    def _straight_px(self, mm: Floats) -> Floats:
        return np.asarray(cv2.perspectiveTransform(mm.reshape(1, -1, 2), self._plane), np.float64).reshape(mm.shape)

    def _beside_rim(self, bgr: Pixels, insets_mm: Floats, y_mm: Floats) -> Floats:
        """Colours by long side, distance inside the rim and place along the table."""
        x, y = np.broadcast_arrays(_BOTH_SIDES * (HALF_WIDTH_MM + self.width_mm - insets_mm[:, None]), y_mm)
        return sample(bgr, self.lens.distort(self._straight_px(np.stack([x, y], axis=-1))))

    def homography(self) -> Floats:
        """The map from millimetres to pixels that comes closest to the lens's over the playing area."""
        shares = np.linspace(-0.85, 0.85, 5)
        mm = np.stack(np.meshgrid(shares * HALF_WIDTH_MM, shares * HALF_LENGTH_MM), axis=-1).reshape(-1, 2)
        plane, _ = cv2.findHomography(mm, self.lens.distort(self._straight_px(mm)))
        return self._plane if plane is None else np.asarray(plane, np.float64)

    def with_measured_width(self, bgr: Pixels) -> "CushionTops":
        """The noses of the long cushions show as a fall in light, from the top to the face or the shadow under it."""
        half = np.linspace(0.1, 0.9, 20) * HALF_LENGTH_MM
        luma = np.sort(self._beside_rim(bgr, _WIDTHS_MM, np.concatenate([-half, half])) @ LUMA, axis=2)
        profile = luma[..., 10:-10].mean(axis=(0, 2))  # the middle half leaves out balls and hands
        fall = (profile[:-_NOSE_SPAN_MM] - profile[_NOSE_SPAN_MM:]) / max(profile[0], 1)
        best = int(fall.argmax())
        if fall[best] < _MIN_NOSE_CONTRAST:
            return self
        near = np.abs(np.arange(len(fall)) - best) <= _NOSE_SPAN_MM
        weights = np.maximum(fall - fall[best] / 2, 0) * near
        inset_mm = np.average(_WIDTHS_MM[:-_NOSE_SPAN_MM] + _NOSE_SPAN_MM / 2, weights=weights)
        inner_share = 1 - inset_mm / (HALF_WIDTH_MM + self.width_mm)
        return replace(self, width_mm=float(HALF_WIDTH_MM / inner_share - HALF_WIDTH_MM))

    def _middle_pockets_y_mm(self, bgr: Pixels) -> float | None:
        """Where along the table both long cushions have a gap; None if they have not."""
        colours = self._beside_rim(bgr, _GAP_INSETS_MM, _GAP_PLACES_MM)
        cushion = np.sort(colours, axis=2)[:, :, len(_GAP_PLACES_MM) // 2, None]
        change = np.abs(colours - cushion).max(axis=3) / np.maximum(cushion[..., 1], 1)
        departure = np.minimum(change / _FULL_DEPARTURE, 1).mean(axis=1)
        places = _GAP_PLACES_MM[np.abs(_GAP_PLACES_MM) <= _GAP_PLACES_MM[-1] - _JAW_MM[1]]
        distance = np.abs(_GAP_PLACES_MM[:, None] - places)
        gap, jaws = distance <= _GAP_HALF_MM, (distance >= _JAW_MM[0]) & (distance <= _JAW_MM[1])
        contrast = departure @ (gap / gap.sum(axis=0) - jaws / jaws.sum(axis=0))
        # A player may hide one gap, but a pair that is not where it should be has to be plain to see.
        in_place = np.abs(places) <= _GAP_TOLERANCE_MM
        is_pair = np.where(in_place, contrast.max(axis=0), contrast.min(axis=0)) >= _MIN_GAP_CONTRAST
        is_pair &= (departure @ (gap / gap.sum(axis=0))).min(axis=0) >= _MIN_GAP_CONTRAST
        if not is_pair.any():
            return None
        best = np.where(is_pair, contrast.sum(axis=0), -np.inf).argmax()
        if contrast[:, best].min() < _MIN_GAP_CONTRAST:
            return 0.0
        return float(np.average(_GAP_PLACES_MM, weights=departure.sum(axis=0) * (distance[:, best] < _JAW_MM[0])))

    def centred_on_pockets(self, bgr: Pixels) -> "CushionTops | None":
        """The table whose middle pockets are in its middle; None if there are none, as on anything but a table.

        Pockets that are off centre mean that a score bar or the picture's edge hides one end, so that end moves out.
        """
        y_mm = self._middle_pockets_y_mm(bgr)
        if y_mm is None or abs(y_mm) <= _GAP_TOLERANCE_MM:
            return None if y_mm is None else self
        rim_mm = rim_corners_mm(self.width_mm)
        rim_mm[rim_mm[:, 1] * y_mm > 0, 1] += 2 * y_mm
        return replace(self, corners=self._straight_px(rim_mm))
