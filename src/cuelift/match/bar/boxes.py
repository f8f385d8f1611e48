"""Where the text is: boxes that fit its capitals and figures closely."""

from typing import NamedTuple

import cv2
import numpy as np

from cuelift.arrays import Pixels
from cuelift.match.bar.ocr import text_chances

_CORE, _SURE_CORE = 0.2, 0.35  # the detector's chance, at the edge of a core and at its peak
_LEAST_TEXT_PX = 4
_OVERHANG = 0.45  # heights of the text, by which it reaches beyond the ends of its core
_STEP_LEVELS = 35  # of grey
_NARROWEST_PANEL = 0.45  # heights of the row
_INKED = 0.4  # of the strokes in its middle rows remain in its top and bottom rows


class Box(NamedTuple):
    """In pixels, with exclusive ends."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    def grown(self, across_px: float, down_px: float) -> "Box":
        across, down = round(across_px), round(down_px)
        return Box(max(self.left - across, 0), max(self.top - down, 0), self.right + across, self.bottom + down)

    def joined(self, *others: "Box") -> "Box":
        lefts, tops, rights, bottoms = zip(self, *others, strict=True)
        return Box(min(lefts), min(tops), max(rights), max(bottoms))

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x < self.right and self.top <= y < self.bottom

    def of(self, luma: Pixels) -> Pixels:
        return luma[self.top : self.bottom, self.left : self.right]


def find_text(luma: Pixels, area: Box, zoom: float) -> list[Box]:
    chances = text_chances(area.of(luma), zoom)
    count, labels, stats, _ = cv2.connectedComponentsWithStats((chances > _CORE).astype(np.uint8), connectivity=4)
    boxes = []
    for label, (left, top, width, height, _) in enumerate(stats.tolist()[1:count], 1):
        within = slice(top, top + height), slice(left, left + width)
        if chances[within][labels[within] == label].max() > _SURE_CORE:
            core = Box(area.left + left, area.top + top, area.left + left + width, area.top + top + height)
            box = fitted(luma, core)
            if box.height >= _LEAST_TEXT_PX:
                boxes.append(box._replace(right=min(box.right, luma.shape[1])))
    return boxes


def fitted(luma: Pixels, core: Box) -> Box:
    """The text about this core: the rows in which upright strokes go on, and a little beyond its ends."""
    around = core.grown(0.25 * core.height + 1, core.height + 1)
    edges = np.abs(np.diff(around.of(luma).astype(np.float32), axis=1))
    strokes = np.sqrt((edges**2).sum(axis=1))
    top = bottom = min(round(core.y) - around.top, len(strokes) - 1)
    level = _INKED * np.median(strokes[core.top - around.top : core.bottom - around.top])
    level += (1 - _INKED) * strokes.min()
    while top > 0 and strokes[top - 1] > level:
        top -= 1
    while bottom < len(strokes) and strokes[bottom] > level:
        bottom += 1
    top, bottom = min(around.top + top, core.top + 1), max(around.top + bottom, core.bottom - 1)
    return Box(core.left, top, core.right, bottom).grown(_OVERHANG * (bottom - top), 0)


def panels_in(luma: Pixels, row: Box) -> list[Box]:
    """The text of each panel in a row. Panels end where the ground changes both above and below the text."""
    pixels = row.of(luma).astype(np.float32)
    if min(pixels.shape) < _LEAST_TEXT_PX:
        return []
    # A column of ground is even, whatever its shade; strokes end somewhere.
    is_text = np.abs(pixels[2:] - pixels[:-2]).max(axis=0) > _STEP_LEVELS
    ground = np.median(pixels[[0, 1, -2, -1]], axis=0)
    steps = np.abs(np.roll(ground, 2) - np.roll(ground, -2)) > _STEP_LEVELS
    spread = np.ones((1, round(_NARROWEST_PANEL * row.height) | 1), np.uint8)
    level = cv2.medianBlur(ground.astype(np.uint8)[None], 2 * len(spread[0]) + 1)[0].astype(np.float32)
    steps &= np.abs(np.roll(level, 3) - np.roll(level, -3)) > _STEP_LEVELS
    boxes = []
    for left, right in np.flatnonzero(np.diff(~steps, prepend=False, append=False)).reshape(-1, 2).tolist():
        inked = np.flatnonzero(is_text[left:right]) + left
        if len(inked) >= 2 and right - left > _NARROWEST_PANEL * row.height:
            core = Box(row.left + int(inked[0]), row.top, row.left + int(inked[-1]) + 1, row.bottom)
            box = fitted(luma, core.grown(0, -row.height / 3))
            boxes.append(box._replace(left=max(box.left, row.left + left), right=min(box.right, row.left + right)))
    return [box for box in boxes if box.height >= _LEAST_TEXT_PX]
