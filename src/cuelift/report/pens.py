"""Smooth lines, discs and words on a BGR picture, at fractions of a pixel."""

import cv2
import numpy as np
from numpy.typing import ArrayLike

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.records.diagram import PAINT, Link

Ink = tuple[int, int, int]

_SHIFT_BITS = 4
_FARTHEST_PX = 1e6  # OpenCV's fixed-point corners overflow not far beyond
_FONT = cv2.FONT_HERSHEY_SIMPLEX
_DASHES = {Link.BRIDGED: (4, 4), Link.UNSEEN: (0.3, 4.5)}  # drawn and skipped, in line widths


def ink(paint: str) -> Ink:
    """From a ball's colour or "#rrggbb"."""
    red, green, blue = bytes.fromhex(PAINT.get(paint, paint)[1:])
    return blue, green, red


def _fixed(px: ArrayLike) -> Ints:
    return np.asarray(np.rint(np.clip(np.asarray(px), -_FARTHEST_PX, _FARTHEST_PX) * 2**_SHIFT_BITS), np.int32)


def line(bgr: Pixels, points_px: Floats, colour: Ink, width_px: float, link: Link = Link.OBSERVED) -> None:
    pieces = [points_px]
    if link in _DASHES:
        drawn_px, skipped_px = np.multiply(_DASHES[link], max(width_px, 1.5))
        along_px = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(points_px, axis=0), axis=1))])
        starts = np.arange(0, min(along_px[-1], 20 * max(bgr.shape)), drawn_px + skipped_px)
        pieces = list(np.dstack([np.interp(starts[:, None] + [0, drawn_px], along_px, axis) for axis in points_px.T]))
    cv2.polylines(
        bgr, [_fixed(piece) for piece in pieces], False, colour, max(round(width_px), 1), cv2.LINE_AA, _SHIFT_BITS
    )


def polygon(bgr: Pixels, corners_px: Floats, colour: Ink) -> None:
    cv2.fillPoly(bgr, [_fixed(corners_px)], colour, cv2.LINE_AA, _SHIFT_BITS)


def circle(bgr: Pixels, centre_px: ArrayLike, radius_px: float, colour: Ink, width_px: float | None = None) -> None:
    """Filled, unless it has a line width."""
    thickness = cv2.FILLED if width_px is None else max(round(width_px), 1)
    cv2.circle(bgr, _fixed(centre_px).tolist(), int(_fixed(radius_px)), colour, thickness, cv2.LINE_AA, _SHIFT_BITS)


def label_size(text: str, height_px: float) -> tuple[int, int]:
    (width_px, _), _ = cv2.getTextSize(text, _FONT, height_px / 42, 1)
    return round(width_px + height_px / 2), round(height_px)


def label(
    bgr: Pixels, text: str, corner_px: tuple[float, float], height_px: float, colour: Ink = (255, 255, 255)
) -> None:
    """Words on a dark plate with this top-left corner, moved if need be to stay in the picture."""
    width, height = label_size(text, height_px)
    left = max(min(round(corner_px[0]), bgr.shape[1] - width), 0)
    top = max(min(round(corner_px[1]), bgr.shape[0] - height), 0)
    bgr[top : top + height, left : left + width] //= 4
    origin = (left + round(height_px / 4), top + round(height_px * 0.73))
    cv2.putText(bgr, text, origin, _FONT, height_px / 42, colour, max(round(height_px / 28), 1), cv2.LINE_AA)
