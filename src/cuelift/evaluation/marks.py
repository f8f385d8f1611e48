"""Marks: where someone says that the cue ball is, in a picture or a frame of a video."""

import os
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Final

from cuelift.errors import InputError
from cuelift.evaluation.numerals import decimal_mark, readings
from cuelift.evaluation.sheet import Row, decodings, read_rows
from cuelift.records.shots import Pair
from cuelift.video.files import STILL_SUFFIXES, Source

_FORMS: Final = ("NFC", "NFD", "NFKC")  # the last also undoes no-break spaces
_LIMITS = {"frame": 1e8, "x": 2e4, "y": 2e4}  # beyond any video and any picture


@dataclass(frozen=True)
class Mark:
    row: int
    source: str  # as written
    path: Path
    frame: int
    px: Pair
    venue: str | None


@dataclass(frozen=True)
class Marks:
    file: str
    marks: tuple[Mark, ...]
    warnings: tuple[str, ...]


def is_still(path: Path) -> bool:
    return path.suffix.lower() in STILL_SUFFIXES


def read_marks(file: Source) -> Marks:
    """Read a CSV of source, frame, x, y and perhaps venue. A source is sought beside the file, then from here."""
    code_page, rows = _best_decoding(file)
    if not rows:
        raise InputError(file, "there are no marks under the header")
    numbers = [
        {name: readings(row.cells[name], whole=name == "frame", limit=limit) for name, limit in _LIMITS.items()}
        for row in rows
    ]
    decimal = decimal_mark(cell for row in numbers for cell in row.values())
    marks = [_mark(file, row, cells, decimal) for row, cells in zip(rows, numbers, strict=True)]
    warnings = [f"it is not Unicode, and was read as {code_page}"] if code_page else []
    distinct = _distinct(file, _with_venues(file, marks))
    if len(distinct) < len(marks):
        warnings.append(f"rows that repeat an earlier one count once: {len(marks) - len(distinct)}")
    return Marks(os.fspath(file), distinct, tuple(warnings))


def _best_decoding(file: Source) -> tuple[str | None, list[Row]]:
    """Of the code pages that fit, the first under which the most sources exist."""
    best: tuple[int, str | None, list[Row]] = -1, None, []
    for code_page, text in decodings(file):
        rows = read_rows(file, text, ("source", "x", "y"), ("frame", "venue"))
        sources = {row.cells["source"] for row in rows}
        found = sum(os.path.isfile(_locate(file, source)) for source in sources)  # noqa: PTH113 - Path raises for some
        if found == len(sources):
            return code_page, rows
        if found > best[0]:
            best = found, code_page, rows
    return best[1:]


def _locate(file: Source, source: str) -> Path:
    """Windows writes backslashes, and macOS keeps accents apart from their letters."""
    spellings = (source, source.replace("\\", "/"))
    names = [*spellings, *(unicodedata.normalize(form, name) for form in _FORMS for name in spellings)]
    places = [folder / name for folder in (Path(file).parent, Path()) for name in names]
    return next((place.resolve() for place in places if os.path.isfile(place)), places[0])  # noqa: PTH113


def _mark(file: Source, row: Row, numbers: dict[str, dict[str, float]], decimal: str | None) -> Mark:
    def number(name: str) -> float:
        cell, values = row.cells[name], numbers[name]
        if not values:
            kind = "a whole number from 0" if name == "frame" else "a position in pixels"
            raise InputError(
                file,
                f"row {row.number}: {name} must be {kind}, not {cell!r}"
                if cell
                else f"row {row.number}: {name} is empty",
            )
        if len(set(values.values())) == 1:
            return next(iter(values.values()))
        if decimal is None:
            either = " or ".join(f"{value:g}" for value in sorted(values.values()))
            remedy = "write it without a thousands mark, or with other than three decimals"
            raise InputError(file, f"row {row.number}: {name} {cell!r} may be {either}; {remedy}")
        return values[decimal]

    source = row.cells["source"]
    if not source or "\0" in source:
        raise InputError(file, f"row {row.number}: source must name a file")
    path = _locate(file, source)
    frame = 0 if is_still(path) and not row.cells["frame"] else int(number("frame"))
    if is_still(path) and frame:
        raise InputError(file, f"row {row.number}: {source} is a picture, so its frame must be 0 or empty, not {frame}")
    return Mark(row.number, source, path, frame, (number("x"), number("y")), row.cells["venue"] or None)


def venue_key(name: str) -> str:
    """Spellings that differ only in case or spacing are one venue."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _with_venues(file: Source, marks: Sequence[Mark]) -> list[Mark]:
    """Every venue in its first spelling, and an empty one filled in from the other rows of its source."""
    spellings: dict[str, str] = {}
    of_source: dict[Path, set[str]] = {mark.path: set() for mark in marks}
    for mark in marks:
        if mark.venue:
            of_source[mark.path].add(spellings.setdefault(venue_key(mark.venue), mark.venue))
    if not spellings:
        return list(marks)
    for mark in marks:
        if not mark.venue and len(of_source[mark.path]) != 1:
            raise InputError(file, f"row {mark.row}: venue is empty; give every source a venue, or none")
    return [
        replace(mark, venue=spellings[venue_key(mark.venue)] if mark.venue else min(of_source[mark.path]))
        for mark in marks
    ]


def _distinct(file: Source, marks: Sequence[Mark]) -> tuple[Mark, ...]:
    firsts: dict[tuple[Path, int], Mark] = {}
    for mark in marks:
        first = firsts.setdefault((mark.path, mark.frame), mark)
        if (first.px, first.venue) != (mark.px, mark.venue):
            raise InputError(file, f"row {mark.row}: it marks the same frame as row {first.row}, but differently")
    return tuple(firsts.values())
