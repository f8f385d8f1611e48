"""Players' names: when two are the same, and when two spellings may be of one player."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from difflib import SequenceMatcher
from itertools import combinations
from typing import NamedTuple

from cuelift.season.corrections.entries import Rename

_LEAST_LIKENESS = 0.8  # one misread letter in five
_MISREAD = str.maketrans("015", "OIS")


class Suggestion(NamedTuple):
    old: str
    new: str


def name_key(name: str) -> str:
    """Broadcasters differ in capitals and spacing, so those do not tell players apart."""
    return " ".join(unicodedata.normalize("NFC", name).upper().split())


def renamed(name: str | None, renames: Iterable[Rename]) -> str | None:
    for rename in renames:
        if name is not None and name_key(name) == name_key(rename.old):
            name = rename.new
    return name


def suggest_renames(shots: Mapping[str, int], opponents: Collection[frozenset[str]]) -> list[Suggestion]:
    """Pairs of spellings that look like one player, the rarer as `old`. Two who have met are never one."""
    words = {name: _words(name) for name in shots}
    commonest_first = sorted(shots, key=lambda name: (-shots[name], -len(name), name))
    return [
        Suggestion(old, new)
        for new, old in combinations(commonest_first, 2)
        if frozenset((old, new)) not in opponents and _look_alike(words[old], words[new])
    ]


def _words(name: str) -> list[str]:
    plain = "".join(char for char in unicodedata.normalize("NFKD", name.upper()) if not unicodedata.combining(char))
    words = re.findall(r"\w+", re.sub("['\N{RIGHT SINGLE QUOTATION MARK}]", "", plain))
    return [word if word.isdigit() else word.translate(_MISREAD) for word in words]


def _look_alike(one: list[str], other: list[str]) -> bool:
    """Each word of the shorter must be in the longer: as it is, as an initial, or with a letter misread."""
    if "".join(one) == "".join(other):
        return bool(one)
    shorter, spare = sorted((one, list(other)), key=len)
    spare, has_whole_word = list(spare), False
    for word in sorted(shorter, key=len, reverse=True):
        whole = next((it for it in spare if _is_same_word(word, it)), None)
        match = whole or next(
            (it for it in spare if word.isalpha() and word[0] == it[0] and 1 in (len(word), len(it))), None
        )
        if match is None:
            return False
        spare.remove(match)
        has_whole_word |= whole is not None and len(word) > 1
    return has_whole_word


def _is_same_word(one: str, other: str) -> bool:
    if one == other or one.isdigit() or other.isdigit():
        return one == other
    matcher = SequenceMatcher(None, one, other)
    return matcher.quick_ratio() >= _LEAST_LIKENESS and matcher.ratio() >= _LEAST_LIKENESS
