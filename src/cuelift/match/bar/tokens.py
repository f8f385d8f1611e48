"""A box of text to words, runs of figures and signs, each with its place."""

import math
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

import cv2
import numpy as np

from cuelift.arrays import Pixels
from cuelift.match.bar.boxes import Box
from cuelift.match.bar.ocr import Character, recognise

Kind = Literal["word", "figures", "sign"]

# Lengths are in heights of the text.
_MARGIN = 0.22  # that the recogniser is shown above and below
_SPACE, _SPACE_SD = 0.36, 0.05  # the gap that is as likely to part two numbers as not
# The recogniser learned from words. It takes a lone, narrow 7 for a 1 unless that is widened and given room.
_SHORT, _SHORT_MARGIN, _SHORT_STRETCH = 1.8, 0.7, 1.25
_SPACE_WEIGHTS = 4.2, 1.87, 1.93, 2.77  # by logistic regression on names in simulated bars
_AFTER_INITIAL = 4.0  # log odds; many names begin with one
_OTHER_GROUND = 50  # levels of grey
_LIKELY_SPACE, _PLAINLY_APART = 0.3, 6.0  # a chance, and log odds
_WITHIN_WORDS = "'·.-&/,"


class Glyph(NamedTuple):
    text: str
    chance: float
    left: float
    right: float
    apart: float  # the log odds that it does not belong with the glyph before


@dataclass(frozen=True)
class Token:
    kind: Kind
    glyphs: tuple[Glyph, ...]
    box: Box

    @property
    def text(self) -> str:
        return "".join(glyph.text for glyph in self.glyphs)

    @property
    def chance(self) -> float:
        """Of its least sure letter or figure."""
        return min((glyph.chance for glyph in self.glyphs if glyph.text.isalnum()), default=0.0)


def read_tokens(luma: Pixels, box: Box) -> list[Token]:
    pixels = box.grown(0, max(_MARGIN * box.height, 1)).of(luma)
    if min(pixels.shape) < 3:
        return []
    side, stretch = max(round(_MARGIN * box.height), 1), 1.0
    if box.width < _SHORT * box.height:
        side, stretch = round(_SHORT_MARGIN * box.height), _SHORT_STRETCH
    levelled = np.asarray(cv2.normalize(pixels, np.empty_like(pixels), 0, 255, cv2.NORM_MINMAX))
    characters = recognise(np.pad(levelled, ((0, 0), (side, side)), "edge"), stretch)
    characters = [it._replace(x_px=float(np.clip(it.x_px - side, 0, pixels.shape[1] - 1))) for it in characters]
    if not characters:
        return []
    glyphs = [
        it._replace(left=it.left + box.left, right=it.right + box.left) for it in _placed(characters, pixels, box)
    ]
    tokens = []
    for kind, run in _runs(characters, glyphs):
        left = math.floor(run[0].left)
        tokens.append(Token(kind, tuple(run), box._replace(left=left, right=max(math.ceil(run[-1].right), left + 1))))
    return tokens


def _placed(characters: list[Character], pixels: Pixels, box: Box) -> list[Glyph]:
    """With their ends and gaps from the pixels. A column of bare ground is even from top to bottom, in any shade."""
    smooth = pixels.astype(np.float32)
    activity = np.abs(smooth[2:] - smooth[:-2]).max(axis=0)
    reach = np.ones((1, 2 * box.height + 1), np.uint8)
    floor = float(activity.min())
    is_bare = activity - floor < 0.4 * np.maximum(cv2.dilate(activity[None], reach)[0] - floor, _OTHER_GROUND)
    grounds = (smooth[0] + smooth[-1]) / 2
    edges, aparts = [max(characters[0].x_px - 0.45 * box.height, 0)], [math.inf]
    for one, two in pairwise(characters):
        first, last = round(one.x_px), round(two.x_px)
        runs = [(is_gap, len(list(run))) for is_gap, run in groupby(is_bare[first : last + 1].tolist())]
        starts = np.cumsum([first, *(length for _, length in runs)])
        gap_px, start = max(
            ((length, int(at)) for (is_gap, length), at in zip(runs, starts, strict=False) if is_gap),
            default=(0, (first + last) // 2),
        )
        edges += [start, start + gap_px]
        # Narrow figures stand further apart for their width, so the pitch has a say too.
        pitch = (two.x_px - one.x_px) / box.height
        apart = (gap_px / box.height - _SPACE) / _SPACE_SD + 6 * (pitch - 0.95) + 4 * two.space_chance
        aparts.append(apart + 6 * (abs(grounds[first] - grounds[last]) > _OTHER_GROUND))
    edges.append(min(characters[-1].x_px + 0.45 * box.height, pixels.shape[1]))
    return [
        Glyph(it.text, it.chance, max(left, it.x_px - box.height), min(right, it.x_px + box.height), apart)
        for it, left, right, apart in zip(characters, edges[::2], edges[1::2], aparts, strict=True)
    ]


def _runs(characters: list[Character], glyphs: list[Glyph]) -> list[tuple[Kind, list[Glyph]]]:
    """An O or an I is a letter among letters, and otherwise a figure."""
    kinds: list[Kind] = []
    is_letter = [it.text.isalpha() and _may_be_in_word(it) and it.figure_chance < it.chance / 2 for it in characters]
    is_spaced = [
        glyph.apart > (0 if it.space_chance > _LIKELY_SPACE else _PLAINLY_APART)
        for it, glyph in zip(characters, glyphs, strict=True)
    ]
    for k, it in enumerate(characters):
        first = last = k
        while first and not is_spaced[first] and _may_be_in_word(characters[first - 1]):
            first -= 1
        while last + 1 < len(glyphs) and not is_spaced[last + 1] and _may_be_in_word(characters[last + 1]):
            last += 1
        is_initial = it.text in "OI" and first == last and any(is_letter[k + 1 : k + 2])
        if _may_be_in_word(it) and (any(is_letter[first : last + 1]) or is_initial):
            kinds.append("word")
            text = {"0": "O", "1": "I"}.get(it.text, it.text)
            glyphs[k] = glyphs[k]._replace(text=text, chance=max(it.chance, it.figure_chance))
        elif it.figure_chance >= it.chance / 2:
            kinds.append("figures")
            glyphs[k] = glyphs[k]._replace(text=it.figure, chance=it.figure_chance)
        else:
            kinds.append("sign")
    runs: list[tuple[Kind, list[Glyph]]] = []
    for k, (kind, glyph) in enumerate(zip(kinds, glyphs, strict=True)):
        if (
            runs
            and runs[-1][0] == kind
            and (kind == "figures" or (kind == "word" and not _parts_words(characters, glyphs, k)))
        ):
            runs[-1][1].append(glyph)
        else:
            runs.append((kind, [glyph]))
    return runs


def _may_be_in_word(character: Character) -> bool:
    """Japanese kana are letters, but here they are arrows that were misread."""
    is_kana = "\u3040" <= character.text <= "\u30ff"
    return (character.text.isalpha() and not is_kana) or character.text in _WITHIN_WORDS + "01"


def _parts_words(characters: list[Character], glyphs: list[Glyph], k: int) -> bool:
    """The recogniser is shy of spaces in small print, so the gap and the pitch are weighed with its chance of one."""
    gaps = np.array([two.left - one.right for one, two in pairwise(glyphs)])
    pitches = np.diff([it.x_px for it in characters])
    pitch = max(float(np.median(pitches)), 1)
    signs = (
        1,
        (gaps[k - 1] - np.median(gaps)) / pitch,
        math.log(characters[k].space_chance + 1e-6),
        pitches[k - 1] / pitch,
    )
    return bool(np.dot(_SPACE_WEIGHTS, signs) + _AFTER_INITIAL * (k == 1) > 0)
