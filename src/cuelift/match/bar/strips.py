"""Finding level lines of text in a picture, at little cost."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from cuelift.arrays import Pixels

_AMPLE_ROWS = 720  # in a picture; more add only time
_EDGE_LEVELS = 56  # of grey, across two pixels
_LEAST_EDGES = 14  # that a line of text adds to a row of pixels: a short name and two figures
_LEAST_TEXT_PX = 5  # below which nothing is legible
_TEXT_SHARES = 0.008, 0.07  # of the picture's height
_LEVEL = 0.4  # of a line's edges remain in its top and bottom rows
_SHARPNESS = 0.5  # the share of its edges that are gone just above and below it
_PADDING = 1.0  # text heights that are kept above and below
_PEAKS, _MOST_STRIPS = 8, 4


@dataclass(frozen=True, eq=False)
class Strip:
    """Whole rows of a picture's luma, with a line of text in `top:bottom`."""

    luma: Pixels
    row: int  # of the picture, at which it starts
    top: int
    bottom: int

    @property
    def text_px(self) -> int:
        return self.bottom - self.top


def find_strips(luma: Pixels, zones: Sequence[tuple[float, float]] = ((0.0, 1.0),)) -> list[Strip]:
    """In each zone, from one share of the picture's height to another, the lines with the most strokes first."""
    step = max(round(min(luma.shape) / _AMPLE_ROWS - 0.01), 1)
    height, width = luma.shape[0] // step, luma.shape[1] // step
    strips = []
    for start, stop in zones:
        first, last = round(start * height), round(stop * height)
        if min(last - first, width) >= 2 * _LEAST_TEXT_PX:
            rows = luma[first * step : last * step, : width * step]
            if step > 1:
                rows = np.asarray(cv2.resize(rows, (width, last - first), interpolation=cv2.INTER_AREA), np.uint8)
            strips += _strips_in(rows, first, height)
    return strips


def _strips_in(luma: Pixels, first_row: int, picture_rows: int) -> list[Strip]:
    _, strong = cv2.threshold(cv2.absdiff(luma[:, 2:], luma[:, :-2]), _EDGE_LEVELS, 1, cv2.THRESH_BINARY)
    edges = strong.sum(axis=1, dtype=np.uint16, keepdims=True).astype(np.float32) / 2
    least_px, most_px = (max(round(share * picture_rows), _LEAST_TEXT_PX) for share in _TEXT_SHARES)
    # What the scenery adds changes slowly from row to row, and an opening keeps only that.
    scenery = cv2.morphologyEx(edges, cv2.MORPH_OPEN, np.ones((2 * most_px + 1, 1)))
    text = cv2.medianBlur(edges - scenery, 3).ravel()
    unclaimed = text.copy()
    strips: list[Strip] = []
    for _ in range(_PEAKS):
        peak = int(unclaimed.argmax())
        if unclaimed[peak] < _LEAST_EDGES or len(strips) == _MOST_STRIPS:
            break
        outside = np.flatnonzero(np.r_[True, text < _LEVEL * text[peak], True]) - 1
        top, bottom = int(outside[outside < peak][-1]) + 1, int(outside[outside > peak][0])
        fresh = bool((unclaimed[top:bottom] > 0).all())
        unclaimed[top:bottom] = 0
        reach = max((bottom - top) // 2, 2)
        beside = max(side.min(initial=text[peak]) for side in (text[max(top - reach, 0) : top], text[bottom:][:reach]))
        if fresh and least_px <= bottom - top <= most_px and beside < (1 - _SHARPNESS) * text[top:bottom].mean():
            padding = round(_PADDING * (bottom - top))
            row = max(top - padding, 0)
            strips.append(Strip(luma[row : bottom + padding].copy(), first_row + row, top - row, bottom - row))
    return strips
