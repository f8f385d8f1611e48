"""A line of text to a score bar: figures in the middle, and a name on each side."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from cuelift.match.bar.figures import Piece, is_figures, numbers_in, score_of
from cuelift.match.bar.marks import Field, Line
from cuelift.match.bar.ocr import Reading
from cuelift.match.bar.turn import marked_side
from cuelift.records.match import ScoreBar

_SURE, _LEGIBLE = 0.8, 0.4  # the recogniser's chance for a field's least sure character
_SURE_NAME = 0.7
# Lengths are in heights of the text.
_WIDEST_FIGURES, _WIDEST_POINTS = 14.0, 4.0
_MISALIGNED = 0.15
_WORD_GAP, _SPACE, _WIDEST_INITIAL = 1.3, 0.4, 1.1
_LEAST_FIELDS, _MOST_FIELDS = 4, 24
_MOST_SEEDS = 2
_NAME = re.compile(r"[^\W\d_](?:[^\W\d_]|[ .,'/&-])+")
_SEEDING = re.compile(r"^\(\d+\) *| *\(\d+\)$")

Read = Callable[[Line, Field], Reading]


class Found(NamedTuple):
    bar: ScoreBar
    left: int  # columns that take in its names and markers
    right: int
    numbers: int
    cut: bool  # some of its figures may be lost


def parse(line: Line, read: Read) -> Found | None:
    fields = line.fields
    if not _LEAST_FIELDS <= len(fields) <= _MOST_FIELDS:
        return None
    seed = next((at for at in _middles(line)[:_MOST_SEEDS] if _piece(line, fields[at], read)), None)
    if seed is None:
        return None
    first = last = seed
    while first > 0 and _piece(line, fields[first - 1], read):
        first -= 1
    while last < len(fields) - 1 and _piece(line, fields[last + 1], read):
        last += 1
    numbers = numbers_in([piece for it in fields[first : last + 1] if (piece := _piece(line, it, read))])
    score = score_of(numbers)
    if score is None:
        return None
    left, right = _name(line, fields[:first][::-1], read), _name(line, fields[last + 1 :], read)
    if left is None or right is None:
        return None
    if not (left[1] and right[1]) and not (score.best_of and (left[1] or right[1])):
        return None  # figures that went unread may have been taken for a name
    players = (left[1], right[1]) if left[1] and right[1] else None
    bar = ScoreBar(players, *score, marked_side(line, (left[0], right[0])))
    return Found(bar, left[0].left, right[0].right, len(numbers), any(map(line.cuts, fields[first : last + 1])))


def _middles(line: Line) -> list[int]:
    """The fields that stand midway between two like figures with two like names beyond them, most central first.

    Few adverts and no crowds have that shape, which spares the recogniser.
    """
    fields, text_px = line.fields, line.strip.text_px
    slack_px = max(_MISALIGNED * text_px, 1)
    middles = []
    for first, last in combinations(range(1, len(fields) - 1), 2):
        left, right = fields[first], fields[last]
        if max(abs(left.top - right.top), abs(left.bottom - right.bottom)) > slack_px:
            continue
        if max(it.right - it.left for it in (left, right)) > _WIDEST_POINTS * text_px:
            continue
        middle_px = (left.centre_px + right.centre_px) / 2
        between_px = (fields[first + 1].left + fields[last - 1].right) / 2 if last > first + 1 else middle_px
        if abs(between_px - middle_px) < text_px and any(
            abs(one.top - other.top) <= slack_px and min(one.right - one.left, other.right - other.left) > 0.8 * text_px
            for one, other in product(fields[:first][-3:], fields[last + 1 :][:3])
        ):
            middles.append(middle_px)
    middles.sort(key=lambda middle_px: abs(middle_px - line.strip.luma.shape[1] / 2))
    centres_px = np.array([field.centre_px for field in fields])
    return list(dict.fromkeys(int(abs(centres_px - middle_px).argmin()) for middle_px in middles))


def _piece(line: Line, field: Field, read: Read) -> Piece | None:
    """The field, if it is figures."""
    if field.right - field.left > _WIDEST_FIGURES * line.strip.text_px:
        return None
    text, chance = read(line, field).as_figures
    if chance < _LEGIBLE or not is_figures(text):
        return None
    return Piece(text, chance >= _SURE, field.left, field.right, field.bottom - field.top)


def _name(line: Line, outward: Sequence[Field], read: Read) -> tuple[Field, str | None] | None:
    """The first words on one side of the figures, and their text if it is sure. A flag may come before them."""
    for at, field in enumerate(outward[:2]):
        for further in outward[at + 1 :]:
            gap_px = max(further.left - field.right, field.left - further.right)
            if gap_px > _WORD_GAP * line.strip.text_px or not further.is_word:
                break
            both = replace(field, left=min(field.left, further.left), right=max(field.right, further.right))
            # Alone, a J or an I looks like a figure; beside the surname it is plain.
            may_be_initial = further.glyphs == 1 and further.left < field.left and gap_px < line.strip.text_px
            if not (
                _is_word(read(line, further)) or (may_be_initial and _has_initial(read(line, both), read(line, field)))
            ):
                break
            field = both
        text, chance = read(line, field).as_words
        text = _SEEDING.sub("", re.sub(" ?(['-]) ?", r"\1", " ".join(text.split())))
        if text[:2].isalpha() and " " not in text and _begins_apart(line, field):
            text = f"{text[0]} {text[1:]}"
        if sum(map(str.isalpha, text)) >= 2:
            return field, text if chance >= _SURE_NAME and _NAME.fullmatch(text) else None
    return (outward[0], None) if outward else None


def _begins_apart(line: Line, field: Field) -> bool:
    """Whether its first letter stands a whole space from the rest, which the recogniser misses in small print."""
    strongest, text_px = line.ink[:, field.left : field.right].max(axis=0), line.strip.text_px
    inked = np.flatnonzero(strongest >= strongest.max() / 2)
    gaps = np.diff(inked) - 1
    if not len(gaps) or inked[widest := int(gaps.argmax())] > _WIDEST_INITIAL * text_px:
        return False
    return bool(gaps[widest] >= max(_SPACE * text_px, 2 * np.delete(gaps, widest).max(initial=1)))


def _has_initial(reading: Reading, surname: Reading) -> bool:
    text = reading.as_words.text
    return bool(re.fullmatch(r"[A-Z]\.? ?" + re.escape(surname.as_words.text), text))


def _is_word(reading: Reading) -> bool:
    text, chance = reading.as_words
    return chance >= _SURE and text[0].isalpha()
