"""Pictures to score bars, reading only what has changed."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import cv2
import numpy as np

from cuelift.arrays import Pixels
from cuelift.match.bar.lettering import lettering
from cuelift.match.bar.marks import Field, Line, lines_of
from cuelift.match.bar.ocr import Reading, recognise
from cuelift.match.bar.parse import Found, parse
from cuelift.match.bar.strips import Strip, find_strips
from cuelift.records.match import ScoreBar

_Value = TypeVar("_Value")

_SAME = 0.22  # of a patch's contrast: coding noise stays below this, and another figure does not
_REMEMBERED_FIELDS, _REMEMBERED_BARS = 200, 4
# Lengths are in heights of the text.
_MARKER_REACH = 2.5  # beyond the names
# Lines of text where no bar has been are mostly adverts. This many are tried at once, and then one in each period.
_MOST_TRIES, _TRY_PERIOD_S = 12, 4.0


@dataclass(frozen=True, eq=False)
class _Patch(Generic[_Value]):
    """Pixels at one place in the picture, and what they were found to say."""

    row: int
    column: int
    luma: Pixels
    value: _Value

    def is_in(self, strip: Strip) -> bool:
        top = self.row - strip.row
        now = strip.luma[top:, self.column :][: self.luma.shape[0], : self.luma.shape[1]]
        if top < 0 or now.shape != self.luma.shape:
            return False
        return bool(cv2.blur(cv2.absdiff(now, self.luma), (2, 2)).max() < _SAME * np.ptp(self.luma))


def read_score_bar(bgr: Pixels) -> ScoreBar | None:
    return BarReader().read(0.0, find_strips(np.asarray(cv2.cvtColor(bgr, cv2.COLOR_BGR2GRAY), np.uint8)))


class BarReader:
    """Takes a video's looks in order."""

    def __init__(self) -> None:
        self._fields: deque[_Patch[Reading]] = deque(maxlen=_REMEMBERED_FIELDS)
        self._last: tuple[list[_Patch[None]], ScoreBar] | None = None
        self._bar_rows: deque[int] = deque(maxlen=_REMEMBERED_BARS)
        self._tries, self._time_s = float(_MOST_TRIES), 0.0

    def read(self, time_s: float, strips: Sequence[Strip]) -> ScoreBar | None:
        self._tries = min(self._tries + max(time_s - self._time_s, 0) / _TRY_PERIOD_S, _MOST_TRIES)
        self._time_s = time_s
        for strip in sorted(strips, key=lambda it: not self._is_where_a_bar_was(it)):
            if not self._is_where_a_bar_was(strip):
                if self._tries < 1:
                    break
                self._tries -= 1
            elif self._last and all(patch.is_in(strip) for patch in self._last[0]):
                return self._last[1]
            if bar := self._read_strip(strip):
                return bar
        return None

    def _is_where_a_bar_was(self, strip: Strip) -> bool:
        return any(strip.top <= row - strip.row < strip.bottom for row in self._bar_rows)

    def _read_strip(self, strip: Strip) -> ScoreBar | None:
        attempts: list[tuple[Found, Line]] = []
        for line in lines_of(strip):
            if found := parse(line, self._read_field):
                attempts.append((found, line))
                if found.bar.points and found.bar.players and found.bar.frames and not found.cut:
                    break
        if not attempts:
            return None
        most = max(found.numbers for found, _ in attempts)
        attempts = [(found, line) for found, line in attempts if found.numbers == most]
        bar = _combined([found for found, _ in attempts])
        (_, left, right, *_), line = attempts[-1]
        if not self._is_where_a_bar_was(strip):
            self._bar_rows.append(strip.row + (strip.top + strip.bottom) // 2)
        reach = round(_MARKER_REACH * strip.text_px)
        whole = Field(max(left - reach, 0), right + reach, line.above, line.below + 1)
        parts = [whole, *(it for it in (*line.fields, *line.markers) if left <= it.left < right)]
        # A bar with a field in doubt is read again, and so is one whose turn may show below the names.
        settled = bar.players and bar.points and bar.at_table is not None and line.markers
        self._last = ([_patch(line, part, None) for part in parts], bar) if settled else None
        return bar

    def _read_field(self, line: Line, field: Field) -> Reading:
        strip = line.strip
        for patch in self._fields:
            ends_px = abs(patch.column - field.left), abs(patch.column + patch.luma.shape[1] - field.right)
            if max(ends_px) <= 1 and patch.is_in(strip):
                self._fields.remove(patch)
                break
        else:
            patch = _patch(line, field, recognise(lettering(line, field)))
        self._fields.appendleft(patch)
        return patch.value


def _combined(attempts: Sequence[Found]) -> ScoreBar:
    """Each field as the attempts with whole figures agree on it, or failing those, the others."""
    fields: dict[str, Any] = {}
    for name in vars(attempts[0].bar):
        values = [(found.cut, value) for found in attempts if (value := getattr(found.bar, name)) is not None]
        distinct = {value for cut, value in values if not cut} or {value for _, value in values}
        fields[name] = distinct.pop() if len(distinct) == 1 else None
    return ScoreBar(**fields)


def _patch(line: Line, field: Field, value: _Value) -> _Patch[_Value]:
    luma = line.strip.luma[line.above : line.below + 1, field.left : field.right].copy()
    return _Patch(line.strip.row + line.above, field.left, luma, value)
