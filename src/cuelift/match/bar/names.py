"""Words to players' names, without the seedings, countries and flags beside them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from cuelift.match.bar.boxes import Box
from cuelift.match.bar.tokens import Token

_SURE = 0.6  # the recogniser's chance for a name's least sure letter
_SURE_STRAY = 0.85  # and for a letter that stands alone at its end, which may be a flag or an arrow
_WORD_GAP = 1.15  # heights of the text
_LABEL = re.compile(r"(?i)(best|of|first|to|frames?|points?|pts|score|break|ahead|behind|remaining|vs?|局|分|比分)+\.?")
_COUNTRY = re.compile(
    "AUS|AUT|BEL|BRA|BRN|CAN|CHN|CYP|EGY|ENG|EST|FIN|FRA|GBR|GER|HKG|HUN|IND|IRE|IRI|IRL|IRN|ISL|ISR|JPN|KSA|LAT|MAS|"
    "MLT|MYS|NED|NIR|NOR|NZL|PAK|POL|POR|QAT|ROI|RSA|SCO|SGP|SUI|THA|TPE|UAE|UKR|USA|WAL"
)
_NAME = re.compile(r"[^\W\d_](?:[^\W\d_]|[ .,'·/&-])*[^\W\d_]\.?")
_CHINESE = "[\u4e00-\u9fff]"


@dataclass(frozen=True)
class Name:
    text: str | None  # None if it cannot be read surely
    box: Box


def is_label(token: Token) -> bool:
    return token.kind == "word" and bool(_LABEL.fullmatch(token.text))


def names_in(tokens: Sequence[Token]) -> list[Name]:
    phrases: list[list[Token]] = []
    for word in sorted((it for it in tokens if it.kind == "word"), key=lambda it: it.box.left):
        phrase = next((it for it in phrases if _goes_on(it[-1].box, word.box)), None)
        if phrase:
            phrase.append(word)
        else:
            phrases.append([word])
    return [name for phrase in phrases if (name := _name(phrase))]


def _goes_on(box: Box, later: Box) -> bool:
    height = max(box.height, later.height)
    return abs(box.y - later.y) < height / 3 and later.left - box.right < _WORD_GAP * height


def _name(words: list[Token]) -> Name | None:
    is_latin = not any(re.search(_CHINESE * 2, it.text) for it in words)
    for end in (0, -1):
        while words and (_is_stray(words[end], is_latin, is_first=end == 0) or _COUNTRY.fullmatch(words[end].text)):
            words.pop(end)
    text = re.sub(" ?(['·-]) ?", r"\1", " ".join(word.text for word in words)).strip("'·-/&,").lstrip(". ")
    if re.search(_CHINESE, text):
        text = re.sub(f"(?<={_CHINESE})[.](?={_CHINESE})", "·", text.replace(" ", ""))
        text = _COUNTRY.sub("", text)
    if sum(map(str.isalpha, text)) < 2 or all(map(is_label, words)):
        return None
    whole = words[0].box.joined(*(it.box for it in words))
    is_sure = min(word.chance for word in words) >= _SURE and _NAME.fullmatch(text) and not text.islower()
    tallest = max(words, key=lambda it: len(it.glyphs)).box
    return Name(text if is_sure else None, whole._replace(top=tallest.top, bottom=tallest.bottom))


def _is_stray(word: Token, is_latin: bool, *, is_first: bool) -> bool:
    if len(word.glyphs) > 1:
        return not any(map(str.isalpha, word.text))
    if is_latin:
        return not (word.text.isascii() and word.text.isupper()) or word.chance < (_SURE if is_first else _SURE_STRAY)
    return word.chance < _SURE
