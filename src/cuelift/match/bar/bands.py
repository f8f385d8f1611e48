"""The rows of a picture that may hold text, found at little cost. They spare the text detector the rest."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from cuelift.arrays import Pixels

AMPLE_ROWS = 720  # in a picture; more add only time
_EDGE_LEVELS = 48  # of grey, across two pixels
_LEAST_EDGES = 10  # that a line of text adds to a row of pixels: a short name and two figures
# These are shares of the picture's height.
_TALLEST_TEXT = 0.07
_PADDING = 0.04  # takes in large figures and an underline
_LEVEL = 0.4  # of a line's edges remain in its top and bottom rows
_SHARPNESS = 0.4  # the share of its edges that are gone just above and below it
_PEAKS, _MOST_LINES = 8, 4


class Band(NamedTuple):
    top: int
    bottom: int  # exclusive


def reduced(luma: Pixels) -> Pixels:
    step = max(round(min(luma.shape) / AMPLE_ROWS - 0.01), 1)
    height, width = luma.shape[0] // step, luma.shape[1] // step
    if step == 1:
        return luma
    return np.asarray(cv2.resize(luma[: height * step, : width * step], (width, height), interpolation=cv2.INTER_AREA))


def find_bands(luma: Pixels, zones: Sequence[tuple[float, float]]) -> list[Band]:
    """In each zone, from one share of the picture's height to another, those with the most strokes first."""
    height, bands = len(luma), list[Band]()
    padding = round(_PADDING * height)
    for start, stop in zones:
        first = round(start * height)
        for top, bottom in _lines(luma[first : round(stop * height)], round(_TALLEST_TEXT * height)):
            band = Band(max(first + top - padding, 0), min(first + bottom + padding, height))
            # Lines that are this close may be the two rows of one bar.
            near = [it for it in bands if min(it.bottom, band.bottom) - max(it.top, band.top) > padding / 2]
            at = bands.index(near[0]) if near else len(bands)
            bands = [it for it in bands if it not in near]
            bands.insert(at, Band(min(it.top for it in (band, *near)), max(it.bottom for it in (band, *near))))
    return bands


def _lines(luma: Pixels, tallest_px: int) -> list[tuple[int, int]]:
    if min(luma.shape) < 8:
        return []
    _, strong = cv2.threshold(cv2.absdiff(luma[:, 2:], luma[:, :-2]), _EDGE_LEVELS, 1, cv2.THRESH_BINARY)
    edges = strong.sum(axis=1, dtype=np.uint16, keepdims=True).astype(np.float32) / 2
    # What the scenery adds changes slowly from row to row, and an opening keeps only that.
    scenery = cv2.morphologyEx(edges, cv2.MORPH_OPEN, np.ones((2 * tallest_px + 1, 1)))
    text = cv2.medianBlur(edges - scenery, 3).ravel()
    unclaimed, lines = text.copy(), list[tuple[int, int]]()
    for _ in range(_PEAKS):
        peak = int(unclaimed.argmax())
        if unclaimed[peak] < _LEAST_EDGES or len(lines) == _MOST_LINES:
            break
        outside = np.flatnonzero(np.r_[True, text < _LEVEL * text[peak], True]) - 1
        top, bottom = int(outside[outside < peak][-1]) + 1, int(outside[outside > peak][0])
        is_fresh = bool((unclaimed[top:bottom] > 0).all())
        unclaimed[top:bottom] = 0
        reach = max((bottom - top) // 2, 2)
        beside = max(side.min(initial=text[peak]) for side in (text[max(top - reach, 0) : top], text[bottom:][:reach]))
        if is_fresh and 4 <= bottom - top <= 2 * tallest_px and beside < (1 - _SHARPNESS) * text[top:bottom].mean():
            lines.append((top, bottom))
    return lines
