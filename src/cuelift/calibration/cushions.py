"""What the cushion tops show once the rim is known: their width and the gaps at the middle pockets."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.rim import GREENNESS, LUMA, Lens, rim_corners_mm, sample
from cuelift.game.values import Table

_WIDTHS_MM = np.arange(30.0, 86.0)  # at which a nose is looked for
_MIN_NOSE_CONTRAST = 0.03  # of the cushion's luma
_NOSE_SPAN_MM = 6
_END_NOSE_MM = np.arange(12.0, -20.0, -1.0)  # from where the nose of an end cushion should be

_GAP_INSETS_MM = np.array([10.0, 16.0, 22.0])  # from the rim, where the jaws are closest
_GAP_HALF_MM = 40.0
_JAW_MM = (70.0, 150.0)  # from a gap's middle: plain cushion again
_FULL_DEPARTURE = 0.3  # of the cushion's brightness
_GREEN_SHARE = 0.3  # of the greenest cushion
_MIN_GAP_CONTRAST = 0.3
_GAP_BIAS_MM = 3.3  # for each unit of the cotangent of the camera's elevation, as measured on broadcasts
_GAP_TOLERANCE_MM = 12.0
_DOUBTFUL_GAP_MM = 30.0  # blur and shadows can shift a gap so far, and a cushion in its place overrules that
# Along a long cushion, from the line of the end cushion: two stretches that set its usual colour, its end, the pocket.
_CORNER_PLACES_MM = np.array([[-240.0], [-170.0], [-100.0], [15.0]]) + np.arange(0, 31, 5)
_BEFORE_POCKET, _AT_POCKET = 2, 3
_MIN_CORNER_DEPARTURE = 0.45

_GAP_PLACES_MM = np.arange(-400.0, 401.0, 5.0)
_GAP_CENTRES_MM = _GAP_PLACES_MM[np.abs(_GAP_PLACES_MM) <= _GAP_PLACES_MM[-1] - _JAW_MM[1]]
_FROM_CENTRE_MM = np.abs(_GAP_PLACES_MM[:, None] - _GAP_CENTRES_MM)
_IN_GAP, _ON_JAWS = (
    window / window.sum(axis=0)
    for window in (_FROM_CENTRE_MM <= _GAP_HALF_MM, (_JAW_MM[0] <= _FROM_CENTRE_MM) & (_JAW_MM[1] >= _FROM_CENTRE_MM))
)

_EDGE_MARGIN = 0.003  # of the picture; a rim that is closer to its edge than this is that edge
_BOTH_SIDES = np.array([-1.0, 1.0])[:, None, None]


class _Run(Enum):
    """How far the long cushions run toward one end."""

    SHORT = auto()
    TO_POCKETS = auto()
    PAST_POCKET = auto()


def _fall_in_light(colours: Floats) -> Floats:
    """The share of light lost over each span across cushions, from colours by cushion, millimetre across and place."""
    quarter = colours.shape[2] // 4
    profile = np.sort(colours @ LUMA, axis=2)[..., quarter:-quarter].mean(axis=(0, 2))  # without balls and hands
    return np.asarray((profile[:-_NOSE_SPAN_MM] - profile[_NOSE_SPAN_MM:]) / max(profile[0], 1))


@dataclass(frozen=True)
class CushionTops:
    """The plane of the cushion tops in a picture. `corners` are the rim's, from baulk-left."""

    corners: Floats
    lens: Lens
    table: Table
    width_mm: float

    @cached_property
    def _plane(self) -> Floats:
        rim_mm = rim_corners_mm(self.table, self.width_mm).astype(np.float32)
        return np.asarray(cv2.getPerspectiveTransform(rim_mm, self.corners.astype(np.float32)), np.float64)

    def _straight_px(self, mm: Floats) -> Floats:
        return np.asarray(cv2.perspectiveTransform(mm.reshape(1, -1, 2), self._plane), np.float64).reshape(mm.shape)

    def _colours(self, bgr: Pixels, x_mm: Floats, y_mm: Floats) -> Floats:
        return sample(bgr, self.lens.distort(self._straight_px(np.stack(np.broadcast_arrays(x_mm, y_mm), axis=-1))))

    def _beside_rim(self, bgr: Pixels, insets_mm: Floats, y_mm: Floats) -> Floats:
        """Colours by long side, distance inside the rim and place along the table."""
        return self._colours(bgr, _BOTH_SIDES * (self.table.half_width_mm + self.width_mm - insets_mm[:, None]), y_mm)

    def leans_on_picture_edge(self, size_px: tuple[int, int]) -> bool:
        """Whether a side is the picture's edge. An end may be its top or bottom, as the pockets put that right."""
        middles_px = (self.corners + np.roll(self.corners, -1, axis=0)) / 2
        middles_px[::2, 1] = size_px[1] / 2
        return bool((np.minimum(middles_px, size_px - middles_px) < _EDGE_MARGIN * max(size_px)).any())

    def homography(self) -> Floats:
        """The map from millimetres to pixels that comes closest to the lens's over the playing area."""
        shares = np.linspace(-0.85, 0.85, 5)
        mm = np.stack(
            np.meshgrid(shares * self.table.half_width_mm, shares * self.table.half_length_mm), axis=-1
        ).reshape(-1, 2)
        plane, _ = cv2.findHomography(mm, self.lens.distort(self._straight_px(mm)))
        return self._plane if plane is None else np.asarray(plane, np.float64)

    def with_measured_width(self, bgr: Pixels) -> "CushionTops":
        """The noses of the long cushions show as a fall in light, from the top to the face or the shadow under it."""
        half = np.linspace(0.1, 0.9, 20) * self.table.half_length_mm
        fall = _fall_in_light(self._beside_rim(bgr, _WIDTHS_MM, np.concatenate([-half, half])))
        best = int(fall.argmax())
        if fall[best] < _MIN_NOSE_CONTRAST:
            return self
        near = np.abs(np.arange(len(fall)) - best) <= _NOSE_SPAN_MM
        weights = np.maximum(fall - fall[best] / 2, 0) * near
        inset_mm = np.average(_WIDTHS_MM[:-_NOSE_SPAN_MM] + _NOSE_SPAN_MM / 2, weights=weights)
        inner_share = 1 - inset_mm / (self.table.half_width_mm + self.width_mm)
        return replace(self, width_mm=float(self.table.half_width_mm / inner_share - self.table.half_width_mm))

    def _departure(self, bgr: Pixels, y_mm: Floats) -> tuple[Floats, Floats]:
        """From 0 to 1, by long side and place: how unlike the usual cushion top it is, and how far from green."""
        colours = self._beside_rim(bgr, _GAP_INSETS_MM, y_mm)
        cushion = np.sort(colours, axis=2)[:, :, len(y_mm) // 2, None]
        change = np.abs(colours - cushion).max(axis=3) / np.maximum(cushion[..., 1], 1)
        green = colours @ GREENNESS
        not_green = green <= _GREEN_SHARE * green.max()
        return np.maximum(np.minimum(change / _FULL_DEPARTURE, 1), not_green).mean(axis=1), not_green.mean(axis=1)

    def _gap_bias_mm(self) -> float:
        """The far jaw of a pocket shows its dark face, which draws the gap toward a low camera."""
        across, along = np.hypot(*np.diff(self._straight_px(np.array([[1.0, 0], [0, 0], [0, 1]])), axis=0).T)
        cotangent = np.sqrt(max((across / along) ** 2 - 1, 0))
        return float(_GAP_BIAS_MM * cotangent * np.sign(-self._plane[2, 1] * self._plane[2, 2]))

    def _middle_pockets_y_mm(self, bgr: Pixels) -> float | None:
        """Where along the table both long cushions have a gap; None if they have not."""
        departure, _ = self._departure(bgr, _GAP_PLACES_MM)
        in_gap = departure @ _IN_GAP
        contrast = in_gap - departure @ _ON_JAWS
        # A player may hide one gap, but a pair that is not where it should be has to be plain to see.
        in_place = np.abs(_GAP_CENTRES_MM) <= _GAP_HALF_MM / 2
        clearness = np.where(in_place, contrast.max(axis=0), contrast.min(axis=0))
        is_pair = np.minimum(clearness, in_gap.min(axis=0)) >= _MIN_GAP_CONTRAST
        if not is_pair.any():
            return None
        best = np.where(is_pair, contrast.sum(axis=0), -np.inf).argmax()
        if contrast[:, best].min() < _MIN_GAP_CONTRAST:
            return 0.0
        centres_mm = [
            np.average(_GAP_PLACES_MM, weights=side * (_FROM_CENTRE_MM[:, best] < _JAW_MM[0])) - self._gap_bias_mm()
            for side in departure
        ]
        # A hand or a ball beside one gap moves that one only.
        return float(np.mean(centres_mm)) if min(np.abs(centres_mm)) > _GAP_TOLERANCE_MM else 0.0

    def _shows_nose(self, bgr: Pixels, end: float) -> bool:
        y_mm = np.sign(end) * (self.table.half_length_mm + _END_NOSE_MM)[None, :, None]
        fall = _fall_in_light(self._colours(bgr, np.linspace(-0.8, 0.8, 24) * self.table.half_width_mm, y_mm))
        return bool(np.abs(fall).max() >= _MIN_NOSE_CONTRAST)

    def _at_corners(self, bgr: Pixels, end: float) -> _Run:
        places_mm = end * (self.table.half_length_mm + _CORNER_PLACES_MM)
        departure, not_green = self._departure(bgr, places_mm.ravel())
        if departure.reshape(2, *places_mm.shape)[:, _AT_POCKET].mean(axis=1).min() < _MIN_CORNER_DEPARTURE:
            return _Run.PAST_POCKET
        before_pocket = not_green.reshape(2, *places_mm.shape)[:, _BEFORE_POCKET]
        return _Run.SHORT if before_pocket.mean(axis=1).min() > 0.5 else _Run.TO_POCKETS

    def centred_on_pockets(self, bgr: Pixels) -> "CushionTops | None":
        """The table that has its pockets where these are; None if none has, as on anything but a whole table.

        If the middle pockets are off centre, one end is false and is moved. Either a score bar or the picture's edge
        hides the true one, or something green lies beyond it.
        """
        y_mm = self._middle_pockets_y_mm(bgr)
        if y_mm is None:
            return None
        toward = -1.0 if y_mm < 0 else 1.0
        ahead, behind = self._at_corners(bgr, toward), self._at_corners(bgr, -toward)
        if behind is _Run.PAST_POCKET or (ahead is _Run.PAST_POCKET and (not y_mm or behind is _Run.SHORT)):
            return None
        if not y_mm:
            return self
        false_end = -toward if behind is _Run.SHORT else toward
        if false_end == toward and self._shows_nose(bgr, toward):
            return self if abs(y_mm) < _DOUBTFUL_GAP_MM else None
        rim_mm = rim_corners_mm(self.table, self.width_mm)
        rim_mm[rim_mm[:, 1] * false_end > 0, 1] += 2 * y_mm
        return replace(self, corners=self._straight_px(rim_mm))
