"""Parting a line of text into its fields and its solid marks, on grounds of any shade."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from cuelift.arrays import Ints, Pixels
from cuelift.match.bar.strips import Strip

# Lengths are in heights of the text.
_STROKE = 0.6  # no stroke is this wide, and every panel is wider
_FIELD_GAP, _BRACKET_GAP = 0.7, 1.5
_TALL_FIGURES = 0.2  # beyond the rest, where they are too few to show in the count of strokes
_WIDEST_LETTER = 1.25
_LEAST_HEIGHT = 0.5  # of a letter or a figure
_MARK_WIDTH, _MARK_CORE = 0.4, 0.16  # a marker is this wide, and a disc of this radius fits in it
_MARK_FILL = 0.8  # of the least triangle or circle round it
_BOW = 0.04  # of its height, by which a bracket's ends stand to one side of its middle
INK_LEVELS = 48  # of grey, from the ground
# Of the line's strokes remain in a row that is clear of it. The first clears tall figures; the second stays inside a
# tight panel when letters have tails.
_QUIET = 0.07, 0.3


@dataclass(frozen=True)
class Field:
    """Letters or figures that stand together on one ground. Pixels are the strip's, and ends are exclusive."""

    left: int
    right: int
    top: int
    bottom: int
    glyphs: int = 1

    @property
    def centre_px(self) -> float:
        return (self.left + self.right) / 2

    @property
    def is_word(self) -> bool:
        """A flag is one wide block."""
        return self.glyphs > 1 or self.right - self.left < _WIDEST_LETTER * (self.bottom - self.top)


@dataclass(frozen=True, eq=False)
class Line:
    strip: Strip
    above: int  # the nearest rows that are clear of the text
    below: int
    ink: Pixels  # how far each pixel of `above:below + 1` is from the ground
    fields: list[Field]
    markers: list[Field]  # arrowheads and dots

    def cuts(self, field: Field) -> bool:
        """Whether the field reaches the row that was taken for ground, so that some of it may be lost."""
        return field.top <= self.above + 1


def lines_of(strip: Strip) -> Iterator[Line]:
    """The strip's text, parted in a few ways, the likeliest first."""
    element = np.ones((1, round(_STROKE * strip.text_px) | 1), np.uint8)
    closed, opened = (cv2.morphologyEx(strip.luma, how, element) for how in (cv2.MORPH_CLOSE, cv2.MORPH_OPEN))
    strokes = np.count_nonzero(closed - opened > INK_LEVELS, axis=1)
    full = strokes[strip.top : strip.bottom].max()
    outward = strokes[: strip.top][::-1], strokes[strip.bottom :]
    steps = [tuple(_steps_out(side, full, quiet) for side in outward) for quiet in _QUIET]
    further = round(_TALL_FIGURES * strip.text_px)
    steps.append(tuple(min(step + further, len(side)) for step, side in zip(steps[0], outward, strict=True)))
    for up, down in dict.fromkeys(steps):
        yield _line(strip, strip.top - up, strip.bottom - 1 + down)


def _steps_out(strokes: Ints, full: int, quiet: float) -> int:
    if not len(strokes):
        return 0
    clear = int(np.argmax(strokes <= strokes.min() + quiet * max(full - strokes.min(), 0)))
    still_falling = quiet == _QUIET[0] and clear + 1 < len(strokes) and strokes[clear + 1] < strokes[clear]
    return 1 + clear + int(still_falling)


def _line(strip: Strip, above: int, below: int) -> Line:
    luma, text_px = strip.luma, strip.text_px
    window = 2 * round(_STROKE * text_px) + 1
    # A median along the row drops the tails of brackets and letters, and keeps the edges of panels.
    upper, lower = (cv2.medianBlur(luma[row : row + 1], window) for row in (above, below))
    rows = luma[above : below + 1]
    spread = np.ones((1, 3), np.uint8)
    darkest, lightest = cv2.erode(np.minimum(upper, lower), spread), cv2.dilate(np.maximum(upper, lower), spread)
    ink = np.asarray(np.maximum(np.maximum(rows, lightest) - lightest, darkest - np.minimum(rows, darkest)), np.uint8)
    ground = np.asarray([upper[0], lower[0]], np.uint8)

    strongest = ink.max(axis=0)
    level = np.maximum(cv2.dilate(strongest[None], np.ones((1, window), np.uint8))[0] // 2, INK_LEVELS)
    inked = ink >= level
    inked[:, inked[0] & inked[-1] & inked[len(inked) // 2]] = False  # a rule between panels
    ends = np.flatnonzero(np.diff(inked.any(axis=0), prepend=False, append=False)).reshape(-1, 2)
    fields: list[Field] = []
    markers, last_bracket = [], 0
    filled = np.logical_or.reduceat(inked, ends[:, 0], axis=1)
    tops, bottoms = filled.argmax(axis=0), len(filled) - filled[::-1].argmax(axis=0)
    for left, right, top, bottom in np.column_stack([ends, tops, bottoms]).tolist():
        glyph = Field(left, right, above + top, above + bottom)
        bracket = _bracket_side(ink[top:bottom, left:right], text_px)
        reach = _BRACKET_GAP if last_bracket > 0 or bracket < 0 else _FIELD_GAP
        last_bracket = bracket
        if _is_marker(ink[top:bottom, left:right], text_px):
            markers.append(glyph)
        elif fields and _stand_together(fields[-1], glyph, ground, reach * text_px):
            last = fields.pop()
            fields.append(
                Field(last.left, right, min(last.top, glyph.top), max(last.bottom, glyph.bottom), last.glyphs + 1)
            )
        else:
            fields.append(glyph)
    legible = [it for it in fields if it.bottom - it.top >= _LEAST_HEIGHT * text_px]
    return Line(strip, above, below, ink, legible, markers)


def _stand_together(field: Field, glyph: Field, ground: Pixels, reach_px: float) -> bool:
    near = glyph.left - field.right < reach_px
    return near and int(np.ptp(ground[:, field.right - 1 : glyph.left + 1], axis=1).min()) < INK_LEVELS / 2


def _is_marker(ink: Pixels, text_px: int) -> bool:
    height, width = ink.shape
    if min(height, width) < _MARK_WIDTH * text_px or not 0.4 < width / height < 2:
        return False
    strongest, zoom = int(ink.max()), 4
    if max(ink[height // 2, width // 2 - 1 : width // 2 + 1].tolist()) < strongest / 2:
        return False
    enlarged = cv2.resize(cv2.copyMakeBorder(ink, 1, 1, 1, 1, cv2.BORDER_CONSTANT), None, fx=zoom, fy=zoom)
    _, solid = cv2.threshold(enlarged, 0.55 * strongest, 1, cv2.THRESH_BINARY)
    outlines, _ = cv2.findContours(solid, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    hull, most_area = cv2.convexHull(np.concatenate(outlines)), cv2.countNonZero(solid) / _MARK_FILL
    if cv2.contourArea(hull) >= most_area:  # which settles most, and quickly
        return False
    if cv2.distanceTransform(solid, cv2.DIST_L2, 3).max() < _MARK_CORE * text_px * zoom:
        return False
    triangle_area, _ = cv2.minEnclosingTriangle(hull.astype(np.float32))
    _, radius = cv2.minEnclosingCircle(hull)
    return min(triangle_area, math.pi * radius**2) < most_area and cv2.connectedComponents(1 - solid)[0] == 2


def _bracket_side(ink: Pixels, text_px: int) -> int:
    """1 if the glyph is a bracket that opens, -1 if it is one that closes, and 0 if it is neither."""
    height, width = ink.shape
    if width > height / 2.5 or height < text_px * _LEAST_HEIGHT:
        return 0
    fifth = max(height // 5, 1)
    parts = np.array([rows.sum(axis=0) for rows in (ink[:fifth], ink[fifth:-fifth], ink[-fifth:])], np.float64)
    head, middle, foot = parts @ np.arange(width) / np.maximum(parts.sum(axis=1), 1)
    return int(min(head, foot) - middle > _BOW * height) - int(middle - max(head, foot) > _BOW * height)
