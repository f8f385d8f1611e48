"""Pictures to score bars, reading only what has changed."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import cv2
import numpy as np

from cuelift.arrays import Pixels
from cuelift.calibration.split_screen import Region
from cuelift.match.bar.bands import AMPLE_ROWS, Band, find_bands, reduced
from cuelift.match.bar.boxes import Box, find_text, panels_in
from cuelift.match.bar.layouts import Layout, find_layouts
from cuelift.match.bar.names import names_in
from cuelift.match.bar.tokens import Token, read_tokens
from cuelift.match.bar.turn import marked_side, reach_of
from cuelift.records.match import ScoreBar

ANYWHERE: Region = (0.0, 0.0, 1.0, 1.0)

_SAME = 0.22  # of a patch's contrast: coding noise stays below this, and another figure does not
_REMEMBERED_BOXES, _REMEMBERED_BARS = 100, 4
_FEWEST_BOXES, _FEWEST_IN_LINE, _MOST_BOXES = 2, 5, 30
# The detector sees a picture as if it had this share of 720 rows. It loses lone figures at one size and not another.
_ZOOMS = (0.75, 1.1, 1.5)
_SURE = 0.9  # the recogniser's chance for every figure, beyond which no second opinion is sought
_NAMELESS = 2.0  # the cost of a reading without the names
# Lengths are in heights of the text.
_FIGURE, _SHORT, _SAME_BOX = 0.7, 7.0, 0.2
_AROUND = 3.0, 2.0  # across and down: what is searched again when a part of a bar changes
_WIDEST_MIDDLE = 16.0  # between the points


@dataclass(frozen=True, eq=False)
class _Patch:
    box: Box
    luma: Pixels

    def is_in(self, luma: Pixels) -> bool:
        now = self.box.of(luma)
        if now.shape != self.luma.shape or not now.size:
            return False
        return bool(cv2.blur(cv2.absdiff(now, self.luma), (2, 2)).max() < _SAME * np.ptp(self.luma))


def _patch(luma: Pixels, box: Box) -> _Patch:
    return _Patch(box, box.of(luma).copy())


@dataclass(eq=False)
class _Known:
    layout: Layout
    bar: ScoreBar
    patches: list[_Patch]  # the names, and then the numbers with room for another figure
    whole: _Patch  # with wherever a mark may be


def read_score_bar(bgr: Pixels, region: Region = ANYWHERE) -> ScoreBar | None:
    luma, reader = reduced(np.asarray(cv2.cvtColor(bgr, cv2.COLOR_BGR2GRAY), np.uint8)), BarReader()
    bands = find_bands(luma, ((0.65, 1.0), (0.0, 0.25), (0.2, 0.7)))
    return reader.search(luma, bands, region)


class BarReader:
    """Takes a video's pictures in order, and remembers where bars were."""

    def __init__(self) -> None:
        self._known: deque[_Known] = deque(maxlen=_REMEMBERED_BARS)
        self._read: deque[tuple[_Patch, list[Token]]] = deque(maxlen=_REMEMBERED_BOXES)

    def follow(self, luma: Pixels, region: Region = ANYWHERE) -> ScoreBar | None:
        """A bar that was found before, if either name is still in its place."""
        for known in list(self._known):
            same = [patch.is_in(luma) for patch in known.patches]
            layout: Layout | None = known.layout
            if not any(same[:2]) or not _is_within(known.layout, luma, region):
                continue
            if all(same) and known.whole.is_in(luma):
                return known.bar
            if not all(same):
                area = known.layout.box.grown(*(known.layout.text_px * it for it in _AROUND))
                layout = self._layout_in(luma, area, region, known.layout)
            if layout:
                self._known.remove(known)
                return self._remember(luma, layout, known.patches if all(same) else None)
        return None

    def search(self, luma: Pixels, bands: Sequence[Band], region: Region = ANYWHERE) -> ScoreBar | None:
        for band in bands:
            if layout := self._layout_in(luma, Box(0, band.top, luma.shape[1], band.bottom), region, None):
                return self._remember(luma, layout)
        return None

    def _remember(self, luma: Pixels, layout: Layout, patches: list[_Patch] | None = None) -> ScoreBar:
        bar = ScoreBar(layout.players, *layout.score, marked_side(luma, layout))
        patches = patches or [_patch(luma, box.grown(_FIGURE * box.height, 0)) for box in layout.boxes]
        self._known.appendleft(_Known(layout, bar, patches, _patch(luma, reach_of(layout))))
        return bar

    def _layout_in(self, luma: Pixels, area: Box, region: Region, known: Layout | None) -> Layout | None:
        found: list[Layout] = []
        for tokens, is_part in self._readings(luma, area):
            found += [it for it in find_layouts(tokens, known) if _is_within(it, luma, region)][:1]
            if any(_is_complete(it, known) for it in found) or not (found or is_part or _is_promising(tokens)):
                break
        return min(found, key=lambda it: it.cost + _NAMELESS * (it.players is None), default=None)

    def _readings(self, luma: Pixels, area: Box) -> Iterator[tuple[list[Token], bool]]:
        """The area's text, with more and more effort, and whether that is only a part of it."""
        for zoom in _ZOOMS:
            boxes = find_text(luma, area, zoom * AMPLE_ROWS / min(luma.shape))
            if not _FEWEST_BOXES <= len(boxes) <= _MOST_BOXES or not _may_be_bar(boxes):
                return
            # Captions and adverts beside a bar are read only if its own line does not say all.
            line = max(([it for it in boxes if abs(it.y - box.y) < box.height / 2] for box in boxes), key=len)
            if _FEWEST_IN_LINE <= len(line) < len(boxes):
                yield [token for box in line for token in self._tokens(luma, box)], True
            # Long boxes take the longest to read, so they wait until a short one has shown a figure.
            short = [box for box in boxes if box.width < _SHORT * box.height]
            if not any(it.kind == "figures" for box in short or boxes for it in self._tokens(luma, box)):
                return
            tokens = [token for box in boxes for token in self._tokens(luma, box)]
            yield tokens, False
            if middle := _middle(tokens):
                kept = [it for it in tokens if not middle.holds(it.box.x, it.box.y)]
                panels = panels_in(luma, middle)
                is_clock = any(it.text == ":" for it in tokens if it not in kept)
                if (len(panels) > 1 or len(kept) == len(tokens)) and not is_clock:
                    yield kept + [token for box in panels for token in self._tokens(luma, box)], False

    def _tokens(self, luma: Pixels, box: Box) -> list[Token]:
        for patch, tokens in self._read:
            moved_px = max(abs(old - new) for old, new in zip(patch.box, box, strict=True))
            if moved_px <= max(_SAME_BOX * box.height, 1) and patch.is_in(luma):
                return tokens
        tokens = read_tokens(luma, box)
        self._read.appendleft((_patch(luma, box), tokens))
        return tokens


def _is_within(layout: Layout, luma: Pixels, region: Region) -> bool:
    left, top, right, bottom = region
    return bool(left <= layout.box.x / luma.shape[1] <= right and top <= layout.box.y / len(luma) <= bottom)


def _may_be_bar(boxes: Sequence[Box]) -> bool:
    """Any bar has two things on one line."""
    return any(abs(one.y - two.y) < one.height / 2 for one, two in pairwise(sorted(boxes, key=lambda box: box.y)))


def _is_promising(tokens: Sequence[Token]) -> bool:
    """Whether a figure is level with a name, as in any bar and few adverts."""
    names = [name.box for name in names_in(tokens) if name.text]
    figures = [it.box for it in tokens if it.kind == "figures" and it.chance > _SURE]
    return len(names) >= 2 and any(abs(one.y - name.y) < name.height / 2 for one, name in product(figures, names))


def _is_complete(layout: Layout, known: Layout | None) -> bool:
    numbers = [number for pair in layout.pairs for number in pair]
    has_all = len(layout.boxes) >= len(known.boxes) if known else len(layout.pairs) == 2 and layout.length is not None
    return bool(has_all and layout.players and min(it.chance for it in numbers) > _SURE)


def _middle(tokens: Sequence[Token]) -> Box | None:
    """What lies between the points. Small figures on grounds of several shades are lost unless each is read alone."""
    figures = [it.box for it in tokens if it.kind == "figures" and it.chance > _SURE]
    spans = [
        one.joined(two)._replace(left=one.right + one.height // 3, right=two.left - one.height // 3)
        for one, two in product(figures, figures)
        if abs(one.y - two.y) < one.height / 3 and 3 < (two.left - one.right) / one.height < _WIDEST_MIDDLE
    ]
    return max(spans, key=lambda box: box.width * box.height, default=None)
