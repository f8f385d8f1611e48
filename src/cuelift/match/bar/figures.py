"""What a bar's figures mean. Every way of parting them into numbers has a cost, and the rules forbid most."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import NamedTuple

from cuelift.match.bar.boxes import Box
from cuelift.match.bar.tokens import Token

MOST_FRAMES = 18  # that a player has won in any match of the modern game
_MOST_POINTS = 200  # 155 and some fouls
_SURE = 0.6  # the recogniser's chance for a number's least sure figure
_LEGIBLE = 0.45  # below which a figure is probably the edge of a panel
_PLAIN_ODDS = 7.0  # log odds, beyond which a gap is not in doubt
_MOST_DOUBTS = 6
_TALLER = 1.2


@dataclass(frozen=True)
class Number:
    value: int
    chance: float
    box: Box
    brackets: str = ""  # those next to it
    is_length: bool = False  # of the match, as words beside it say; its box takes them in
    figures: int = 1


class Score(NamedTuple):
    points: tuple[int, int] | None = None
    frames: tuple[int, int] | None = None
    best_of: int | None = None


Pair = tuple[Number, Number]


def partings(tokens: Sequence[Token]) -> Iterator[tuple[float, list[Number]]]:
    """The ways of reading a line's tokens as numbers, each with its cost. Clocks are left out."""
    runs = _without_clocks([it for it in tokens if it.kind != "figures" or max(g.chance for g in it.glyphs) > _LEGIBLE])
    odds = [glyph.apart for token in runs if token.kind == "figures" for glyph in token.glyphs[1:]]
    doubts = sorted((k for k, it in enumerate(odds) if abs(it) < _PLAIN_ODDS), key=lambda k: abs(odds[k]))[
        :_MOST_DOUBTS
    ]
    for flips in product((False, True), repeat=len(doubts)):
        flipped = {k for k, flip in zip(doubts, flips, strict=True) if flip}
        cuts = iter([(it > 0) != (k in flipped) for k, it in enumerate(odds)])
        numbers = [number for k in range(len(runs)) for number in _numbers(runs, k, cuts)]
        yield sum(abs(odds[k]) for k in flipped), numbers


def _without_clocks(tokens: Sequence[Token]) -> list[Token]:
    """Minutes, a colon and two figures of seconds. Other figures in the same run stay."""
    kept = list(tokens)
    for k in range(1, len(kept) - 1):
        before, sign, after = kept[k - 1 : k + 2]
        if sign.text != ":" or not before.kind == after.kind == "figures":
            continue
        start = max(at for at, glyph in enumerate(before.glyphs) if at == 0 or glyph.apart > 0)
        stop = next((at for at, glyph in enumerate(after.glyphs) if at and glyph.apart > 0), len(after.glyphs))
        if stop == 2 and int(after.text[:2]) < 60 and int(before.text[start:]) < 60:
            kept[k - 1], kept[k + 1] = (
                replace(before, glyphs=before.glyphs[:start]),
                replace(after, glyphs=after.glyphs[2:]),
            )
    return [token for token in kept if token.glyphs]


def _numbers(tokens: Sequence[Token], k: int, cuts: Iterator[bool]) -> Iterator[Number]:
    token = tokens[k]
    if token.kind != "figures":
        return
    before = "".join(it.text for it in tokens[max(k - 2, 0) : k] if it.kind != "figures" or it is tokens[k - 1]).upper()
    after = tokens[k + 1].text if k + 1 < len(tokens) else ""
    ends = [0, *(at for at in range(1, len(token.glyphs)) if next(cuts)), len(token.glyphs)]
    for start, stop in pairwise(ends):
        glyphs = token.glyphs[start:stop]
        opening = before[-1:] if start == 0 and before[-1:] in ("(", "[") else ""
        closing = after if stop == ends[-1] and after in (")", "]") else ""
        value, box = int("".join(it.text for it in glyphs)), token.box
        is_race = start == 0 and before.endswith("FIRSTTO")
        is_length = is_race or (start == 0 and before.endswith("BESTOF"))
        left = tokens[k - 1 - (len(tokens[k - 1].glyphs) == 2)].box.left if is_length else math.floor(glyphs[0].left)
        yield Number(
            2 * value - 1 if is_race else value if len(glyphs) <= 3 else 10 * _MOST_POINTS,
            min(it.chance for it in glyphs),
            box._replace(left=left, right=math.ceil(glyphs[-1].right)),
            opening + closing,
            is_length,
            len(glyphs),
        )


def score_of(pairs: Sequence[Pair], length: Number | None, frames_at: int | None) -> Score | None:
    """None if the rules forbid it.

    `frames_at` says which pair is the frames where the figures themselves do not; any other index says that none is.
    """
    best_of = length.value if length else None
    if best_of is not None and not 0 < best_of < 2 * MOST_FRAMES:
        return None
    if any(number.value > _MOST_POINTS for pair in pairs for number in pair):
        return None
    could = [_could_be_frames(pair, best_of) for pair in pairs]
    if len(pairs) == 2 and not any(could):
        return None
    if any(number.is_length for pair in pairs for number in pair):
        return None
    frames_at = _frames_among(pairs, could, frames_at)
    best_of = best_of if length and length.chance >= _SURE else None
    if frames_at is None:
        return Score(best_of=best_of)
    values = [(one.value, two.value) if min(one.chance, two.chance) >= _SURE else None for one, two in pairs]
    frames = values.pop(frames_at) if 0 <= frames_at < len(values) else None
    return Score(values[0] if values else None, frames, best_of)


def _frames_among(pairs: Sequence[Pair], could: Sequence[bool], otherwise: int | None) -> int | None:
    if not all(could):
        return could.index(True) if any(could) else -1
    if len(pairs) == 2:
        bracketed = [all(number.brackets for number in pair) for pair in pairs]
        heights = [one.box.height + two.box.height for one, two in pairs]
        if bracketed[0] != bracketed[1]:
            return bracketed.index(True)
        if otherwise is None and max(heights) > _TALLER * min(heights):
            return heights.index(min(heights))
    return otherwise


def _could_be_frames(pair: Pair, best_of: int | None) -> bool:
    won = pair[0].value, pair[1].value
    return max(won) <= MOST_FRAMES if best_of is None else max(won) <= best_of // 2 + 1 and sum(won) <= best_of
