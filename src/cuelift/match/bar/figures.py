"""What the figures between the names mean."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_MOST_FRAMES = 18  # that a player has won in any match of the modern game
_MOST_POINTS = 200  # 155 and some fouls
_ASYMMETRY = 1.0  # heights of a figure
_TALLER = 1.15
_LABELS = re.compile(r"(?i)be[s5]t|[o0]f|frames?|p[o0][i1]nts|vs?")
_FIGURES = re.compile(r"[0-9() :/|.-]*")
_NUMBER = re.compile(
    rf"(?i)(?:(?P<label>be[s5]t ?[o0]f ?)|(?P<opening>\( *))?(?P<digits>[0-9]+)(?P<closing> *\))?|{_LABELS.pattern[4:]}"
)


class Number(NamedTuple):
    value: int | None  # None if it cannot be read
    bracketed: bool
    x_px: float
    height_px: int


class Score(NamedTuple):
    points: tuple[int, int] | None = None
    frames: tuple[int, int] | None = None
    best_of: int | None = None


class Piece(NamedTuple):
    """One field's text."""

    text: str
    sure: bool
    left: int
    right: int
    height_px: int


def is_figures(text: str) -> bool:
    """Whether the text is no more than figures, with their usual labels and punctuation."""
    return bool(text and _FIGURES.fullmatch(_LABELS.sub("", text)))


def numbers_in(pieces: Sequence[Piece]) -> list[Number]:
    text = " ".join(piece.text for piece in pieces)
    places = [(piece, at) for piece in pieces for at in range(len(piece.text) + 1)]
    numbers = []
    for found in _NUMBER.finditer(text):
        if digits := found["digits"]:
            piece, at = places[found.start("digits")]
            x_px = piece.left + (piece.right - piece.left) * (at + len(digits) / 2) / len(piece.text)
            legible = piece.sure and len(digits) <= 3 and str(int(digits)) == digits
            bracketed = bool(found["label"] or (found["opening"] and found["closing"]))
            numbers.append(Number(int(digits) if legible else None, bracketed, x_px, piece.height_px))
    return numbers


def score_of(numbers: Sequence[Number]) -> Score | None:
    """A bar is a mirror image about its middle, where the length of the match stands if it is shown."""
    count = len(numbers)
    if not 2 <= count <= 5:
        return None
    pairs = [(numbers[index], numbers[-1 - index]) for index in range(count // 2)]
    middles = [(left.x_px + right.x_px) / 2 for left, right in pairs]
    if max(middles) - min(middles) > _ASYMMETRY * max(number.height_px for number in numbers):
        return None
    if any(left.bracketed != right.bracketed for left, right in pairs):
        return None
    best_of = numbers[count // 2].value if count % 2 else None
    if best_of is not None and not 0 < best_of < 2 * _MOST_FRAMES:
        return None
    values = [None if left.value is None or right.value is None else (left.value, right.value) for left, right in pairs]
    could_be_frames = [_could_be_frames(pair, best_of) for pair in values]
    if count == 2:
        return None if could_be_frames[0] else Score(_as_points(values[0]))
    if count == 3:
        if not numbers[1].bracketed:
            return None
        return Score(None, values[0], best_of) if could_be_frames[0] else Score(_as_points(values[0]), None, best_of)
    frames = _which_are_frames(pairs, could_be_frames, beside_best_of=count == 5)
    if frames is None:
        return Score(best_of=best_of)
    if not could_be_frames[frames]:  # either they or the length of the match are misread
        return Score(_as_points(values[1 - frames]))
    return Score(_as_points(values[1 - frames]), values[frames], best_of)


def _which_are_frames(
    pairs: Sequence[tuple[Number, Number]], could_be_frames: Sequence[bool], *, beside_best_of: bool
) -> int | None:
    """0 for the outer pair, 1 for the inner."""
    if pairs[0][0].bracketed != pairs[1][0].bracketed:
        return int(pairs[1][0].bracketed)
    if beside_best_of:
        return 1
    if could_be_frames[0] != could_be_frames[1]:
        return int(could_be_frames[1])
    outer, inner = (min(number.height_px for number in pair) for pair in pairs)
    return 0 if inner > _TALLER * outer else 1 if outer > _TALLER * inner else None


def _could_be_frames(pair: tuple[int, int] | None, best_of: int | None) -> bool:
    if pair is None:
        return True
    return max(pair) <= _MOST_FRAMES if best_of is None else max(pair) <= best_of // 2 + 1 and sum(pair) <= best_of


def _as_points(pair: tuple[int, int] | None) -> tuple[int, int] | None:
    return pair if pair and max(pair) <= _MOST_POINTS else None
