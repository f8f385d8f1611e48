"""Cheap signs, from a few samples of a video frame, that it shows a table or differs from another."""

from functools import cached_property

import cv2
import numpy as np

from cuelift.arrays import Flags, Pixels
from cuelift.calibration.cloth import LEAST_SHARE, cloths_in
from cuelift.video.picture import Picture

_ROWS, _COLUMNS = 24, 128  # the columns are closer together than a rail is wide
_MOST_RUN_OFF = 0.2  # of the cloth: a cropped corner, or an advertisement of its colour
_AMPLE_SHARE = 0.2  # of the picture: so much enclosed cloth is a table, even on a carpet of its colour
_CHANGED_LEVELS = 12  # of chroma


class Glimpse:
    def __init__(self, picture: Picture) -> None:
        height, width = (picture.height + 1) // 2, (picture.width + 1) // 2
        down, across = max(height // _ROWS, 1), max(width // _COLUMNS, 1)
        grid = np.s_[down // 2 : height : down, across // 2 : width : across]
        self._planes = [plane[grid].copy() for plane in (picture.y[::2, ::2], picture.u, picture.v)]
        self._to_bgr, self._aspect = picture.to_bgr, width / height

    @cached_property
    def _masks(self) -> list[Flags]:
        bgr: Pixels = np.asarray(cv2.transform(cv2.merge(self._planes), self._to_bgr), np.uint8)
        return [cloth.matches(bgr) for cloth in cloths_in(bgr)]

    @property
    def has_cloth(self) -> bool:
        return any(mask.mean() > LEAST_SHARE for mask in self._masks)

    @cached_property
    def may_show_table(self) -> bool:
        """False without cloth, or if the cloth runs off the sides, as it does from close by."""
        rows, columns = self._planes[0].shape
        # A picture of another shape is often filled out with a blurred copy of itself, whose cloth does run off.
        shares = (self._aspect * 9 / 16, 1) if self._aspect <= 1 else (1, min(4 / 3 / self._aspect, 1))
        top, left = (round((1 - share) * size / 2) for share, size in zip(shares, (rows, columns), strict=True))
        windows = np.s_[:], np.s_[top : rows - top, left : columns - left]
        return any(_is_enclosed(mask[window]) for mask in self._masks for window in windows)

    def change_from(self, other: "Glimpse") -> float:
        """The share of the samples that differ in colour."""
        if self._planes[0].shape != other._planes[0].shape:
            return 1.0
        moved = cv2.max(cv2.absdiff(self._planes[1], other._planes[1]), cv2.absdiff(self._planes[2], other._planes[2]))
        return np.count_nonzero(moved > _CHANGED_LEVELS) / moved.size


def _is_enclosed(mask: Flags) -> bool:
    run_off = np.logical_and.accumulate(mask, axis=1) | np.logical_and.accumulate(mask[:, ::-1], axis=1)[:, ::-1]
    least = 0.7 * LEAST_SHARE if run_off.sum() <= _MOST_RUN_OFF * mask.sum() else _AMPLE_SHARE
    return bool(mask.size and np.count_nonzero(mask & ~run_off) >= least * mask.size)


def may_show_table(picture: Picture) -> bool:
    return Glimpse(picture).may_show_table
