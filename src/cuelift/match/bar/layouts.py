"""Names and figures to a score bar. It is a line that mirrors about its middle, or two rows that line up."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations, product

from cuelift.match.bar.boxes import Box
from cuelift.match.bar.figures import Number, Pair, Score, partings, score_of
from cuelift.match.bar.names import Name, is_label, names_in
from cuelift.match.bar.tokens import Token

# Lengths are in heights of the names.
_OFF_LINE = 0.45  # between the middles of two names on one line
_FIGURES_OFF_LINE = 0.9
_UNLIKE = 1.6  # the most by which one name is taller than the other
_FURTHEST_NAME, _FURTHEST_OUTER = 30.0, 14.0  # from the figures inside it, and from those beyond it
_ROW_PITCH = 1.1, 4.0
_CAPTION_REACH = 4.0
_ASYMMETRY_SD = 0.3
# Costs are roughly minus the logarithm of a chance.
_FIGURE_GAIN = 2.5  # for each figure that is explained
_SEED, _STRAY = 0.5, 2.0  # for a number beside a name that is left out, in brackets or not
_ODD_BRACKETS, _EVEN_LENGTH, _BARE_LENGTH = 3.0, 3.0, 1.0
_MISREAD = 5.0
_LEAST_GAIN = 2.0
_SURE_TEXT = 0.95


@dataclass(frozen=True)
class Layout:
    names: tuple[Name, Name]
    score: Score
    pairs: Sequence[Pair]  # outermost first
    length: Number | None
    axis_px: float | None  # the column about which it mirrors; None for two rows
    cost: float
    text: Sequence[Box] = ()  # of every word, number and bracket that was surely read on it

    @property
    def boxes(self) -> list[Box]:
        """Of all its text."""
        numbers = [*(number for pair in self.pairs for number in pair), *([self.length] if self.length else [])]
        return [*(name.box for name in self.names), *(number.box for number in numbers)]

    @property
    def box(self) -> Box:
        return self.names[0].box.joined(*self.boxes)

    @property
    def text_px(self) -> float:
        return (self.names[0].box.height + self.names[1].box.height) / 2

    @property
    def players(self) -> tuple[str, str] | None:
        left, right = (name.text for name in self.names)
        return (left, right) if left and right else None

    @property
    def points_at(self) -> int | None:
        """Which pair is the points, if the figures leave no doubt."""
        found = [k for k, (one, two) in enumerate(self.pairs) if (one.value, two.value) == self.score.points]
        return found[0] if len(found) == 1 else None


def find_layouts(tokens: Sequence[Token], known: Layout | None = None) -> list[Layout]:
    """The best for each pair of names, cheapest first. `known` is how the bar in this place was read before."""
    found = []
    for names in permutations(names_in(tokens), 2):
        one, two = (name.box for name in names)
        text_px = (one.height + two.height) / 2
        if max(one.height, two.height) > _UNLIKE * min(one.height, two.height):
            continue
        if abs(one.y - two.y) < _OFF_LINE * text_px and one.right < two.left:
            found += sorted(_lines(names, tokens, known), key=lambda it: it.cost)[:1]
        elif _ROW_PITCH[0] < (two.y - one.y) / text_px < _ROW_PITCH[1] and _line_up(one, two):
            found += sorted(_rows(names, tokens, known), key=lambda it: it.cost)[:1]
    best = sorted((it for it in found if _is_plausible(it)), key=lambda it: it.cost)
    apart = [it for k, it in enumerate(best) if not any(other.box.holds(it.box.x, it.box.y) for other in best[:k])]
    sure = [it.box for it in tokens if it.text in "()[]:-" or (it.kind == "figures" and it.chance > _SURE_TEXT)]
    sure += [it.box for it in tokens if it.kind == "word" and len(it.glyphs) > 1]
    return [replace(it, text=(*it.boxes, *sure)) for it in apart]


def _is_plausible(layout: Layout) -> bool:
    """Small print in the arena has words and noughts too. A bar has two players, or failing that a whole score."""
    names, score = {name.text for name in layout.names}, layout.score
    is_whole = bool(score.points and score.frames)
    return layout.cost < -_LEAST_GAIN and len(names) == 2 and (None not in names or is_whole)


def _line_up(one: Box, two: Box) -> bool:
    """Loosely, since a country or a seeding may come before one of them."""
    return min(one.right, two.right) + 2 * one.height > max(one.left, two.left)


def _along(tokens: Sequence[Token], y: float, reach_px: float, left: float, right: float) -> list[Token]:
    found = (it for it in tokens if abs(it.box.y - y) < reach_px and left < it.box.x < right)
    return sorted(found, key=lambda it: it.box.x)


def _trimmed(numbers: list[Number], *, both_ends: bool) -> Iterator[tuple[float, list[Number]]]:
    """With or without the numbers next to the names, which may be seedings, or arrows that were misread."""
    for first, last in product((0, 1), (0, 1) if both_ends else (0,)):
        dropped, kept = numbers[:first] + numbers[len(numbers) - last :], numbers[first : len(numbers) - last]
        if kept and not any("[" in it.brackets and "]" in it.brackets for it in (kept[0], kept[-1])):
            yield sum(_SEED if it.brackets else _STRAY * it.chance for it in dropped), kept


def _lines(names: tuple[Name, Name], tokens: Sequence[Token], known: Layout | None) -> Iterator[Layout]:
    left, right = (name.box for name in names)
    text_px, y = (left.height + right.height) / 2, (left.y + right.y) / 2
    reach_px, outer_px = _FIGURES_OFF_LINE * text_px, _FURTHEST_OUTER * text_px
    inside = _along(tokens, y, reach_px, left.right, right.left)
    inside = [it for it in inside if it.kind != "word" or abs(it.box.y - y) < _OFF_LINE * text_px]
    words = [it for it in inside if it.kind == "word" and len(it.glyphs) > 3 and not is_label(it)]
    beyond = (
        _sure_numbers(_along(tokens, y, reach_px / 2, left.left - outer_px, left.left))[-1:]
        + _sure_numbers(_along(tokens, y, reach_px / 2, right.right, right.right + outer_px))[:1]
    )
    caption = _caption_length(tokens, left.joined(right), text_px, inside)
    says_frames = any(is_label(it) and "FRAME" in it.text.upper() for it in inside)
    for parting_cost, every in partings(inside):
        for trim_cost, numbers in _trimmed(every, both_ends=True):
            if len(numbers) in (2, 3) and len(beyond) == 2 and not any(it.brackets for it in beyond):
                choices = [numbers, [beyond[0], *numbers, beyond[1]]]
            else:
                choices = [numbers] * (2 <= len(numbers) <= 5)
            for chosen in choices:
                pairs = [(chosen[k], chosen[-1 - k]) for k in range(len(chosen) // 2)]
                middle = chosen[len(chosen) // 2] if len(chosen) % 2 else None
                gaps = (numbers[0].box.left - left.right, right.left - numbers[-1].box.right)
                if max(gaps) > _FURTHEST_NAME * text_px or any(
                    not numbers[0].box.x < it.box.x < numbers[-1].box.x for it in words
                ):
                    continue
                cost = parting_cost + trim_cost + _asymmetry(pairs, middle, text_px) + sum(gaps) / text_px / 100
                cost += len(words) + _ODD_BRACKETS * sum(bool(one.brackets) != bool(two.brackets) for one, two in pairs)
                # A bare number between the points alone is a shot clock.
                length = middle if middle and (middle.brackets or middle.is_length or len(pairs) == 2) else None
                if length and not (length.brackets or length.is_length):
                    cost += _BARE_LENGTH + _EVEN_LENGTH * (length.value % 2 == 0)
                length = length or caption
                frames_at = (
                    1 if len(pairs) == 2 and middle else 0 if len(pairs) == 1 and (middle or says_frames) else None
                )
                frames_at = _as_before(known, len(pairs), frames_at)
                score = score_of(pairs, length, frames_at)
                if score is None and length and len(pairs) == 2 and (score := score_of(pairs, None, frames_at)):
                    score, cost = Score(score.points), cost + _MISREAD  # the frames or the length of the match
                if score == Score(best_of=score and score.best_of) and len(pairs) == 2:
                    score = score_of(pairs, length, 1)  # by custom the frames stand inside the points
                if score:
                    axis_px = sum(number.box.x for number in pairs[0]) / 2
                    cost += ((pairs[0][0].box.y - y) / text_px / _ASYMMETRY_SD) ** 2 / 2 - _gain(chosen)
                    yield Layout(names, score, pairs, length, axis_px, cost)


def _gain(numbers: Sequence[Number]) -> float:
    """By the figure, so that nothing is gained by parting a number in two."""
    return _FIGURE_GAIN * sum(it.chance * it.figures for it in numbers)


def _asymmetry(pairs: Sequence[Pair], middle: Number | None, text_px: float) -> float:
    """Numbers may be centred in their places, or set against either end."""
    cost, axis_px = 0.0, middle.box.x if middle else (pairs[-1][0].box.right + pairs[-1][1].box.left) / 2
    for one, two in ((pair[0].box, pair[1].box) for pair in pairs):
        off_px = max(abs((one.x + two.x) / 2 - axis_px) - abs(one.width - two.width) / 3, 0)
        cost += (off_px / text_px / _ASYMMETRY_SD) ** 2 / 2 + ((one.y - two.y) / text_px / _ASYMMETRY_SD) ** 2 / 2
    return cost


def _rows(names: tuple[Name, Name], tokens: Sequence[Token], known: Layout | None) -> Iterator[Layout]:
    upper, lower = (name.box for name in names)
    text_px, both = (upper.height + lower.height) / 2, upper.joined(lower)
    rows = [
        _along(tokens, box.y, _OFF_LINE * text_px, box.right, both.right + _FURTHEST_NAME * text_px)
        for box in (upper, lower)
    ]
    length = _caption_length(tokens, both.grown(_FURTHEST_OUTER * text_px, 0), text_px, rows[0] + rows[1])
    ways = (
        [(cost + more, kept) for cost, every in partings(row) for more, kept in _trimmed(every, both_ends=False)]
        for row in rows
    )
    for (upper_cost, above), (lower_cost, below) in product(*ways):
        if len(above) != len(below) or len(above) > 2:
            continue
        pairs = list(zip(above, below, strict=True))
        offs_px = (max(abs(one.box.x - two.box.x) - abs(one.box.width - two.box.width) / 2, 0) for one, two in pairs)
        cost = upper_cost + lower_cost + sum((it / text_px / _ASYMMETRY_SD) ** 2 / 2 for it in offs_px)
        if score := score_of(pairs, length, _as_before(known, len(pairs), _headed_frames(tokens, pairs, text_px))):
            cost += (above[0].box.left - both.right) / text_px / 100
            yield Layout(names, score, pairs, length, None, cost - _gain(above + below))


def _headed_frames(tokens: Sequence[Token], pairs: Sequence[Pair], text_px: float) -> int | None:
    """The column that has the word for frames over it."""
    for heading in (it.box for it in tokens if is_label(it) and "FRAME" in it.text.upper()):
        for k, (upper, _) in enumerate(pairs):
            if heading.left < upper.box.x < heading.right and 0 < upper.box.y - heading.y < _CAPTION_REACH * text_px:
                return k
    return None


def _as_before(known: Layout | None, pairs: int, otherwise: int | None) -> int | None:
    """Which pair is the frames. Low points look like frames, but a bar keeps them where they were when high."""
    if known is None or len(known.pairs) != pairs or known.points_at is None:
        return otherwise
    return 1 - known.points_at


def _sure_numbers(tokens: Sequence[Token]) -> list[Number]:
    return next(partings(tokens))[1]


def _caption_length(tokens: Sequence[Token], bar: Box, text_px: float, used: Sequence[Token]) -> Number | None:
    """The length of the match, if words near the bar give it."""
    near = [it for it in tokens if it not in used and bar.grown(0, _CAPTION_REACH * text_px).holds(it.box.x, it.box.y)]
    for label in filter(is_label, near):
        line = _along(near, label.box.y, label.box.height / 2, bar.left, bar.right)
        if length := next((it for it in _sure_numbers(line) if it.is_length), None):
            return length
    return None
