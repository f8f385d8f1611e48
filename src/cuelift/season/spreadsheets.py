"""Reading a CSV file as people and spreadsheets save it: in any usual encoding and separator, perhaps under a title."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from cuelift.errors import InputError
from cuelift.video.files import Source, first_bytes

_SEPARATORS = ",;\t|"
_END = "(end)"  # a last row of our own, which an open quote swallows
_MOST_BYTES = 100_000_000
_WORKBOOKS = (b"PK\3\4", b"\xd0\xcf\x11\xe0")
_GUARD = re.compile(r"^'(?=\s*[=+\-@\d])")  # what `cuelift export` puts before a cell that would be taken for a formula
_DATE_FORMS = ("%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")
_EXCEL_EPOCH = date(1899, 12, 30)


class Line(NamedTuple):
    number: int  # in the file, from 1
    cells: dict[str, str]  # by the heading in lower case


def read_sheet(file: Source, keys: Collection[str]) -> list[Line]:
    """The rows under the first one that has any of these headings. Empty rows and columns are left out."""
    text = _text(file)
    found = []
    for separator in _SEPARATORS:
        rows = _rows(file, text, separator)
        place = next((at for at, (_, cells) in enumerate(rows) if any(_heading(it) in keys for it in cells)), None)
        if place is not None:
            found.append(rows[place:])
    if not found:
        raise InputError(file, f"no row has the heading {' or '.join(map(repr, keys))}")
    (_, titles), *rows = max(found, key=lambda rows: len(rows[0][1]))
    if not rows or rows.pop()[1] != [_END]:
        raise InputError(file, "a cell's opening quote is never closed")
    headings = [_heading(title) for title in titles]
    if twice := [name for name in headings if name and headings.count(name) > 1]:
        raise InputError(file, f"two columns are called {twice[0]!r}")
    lines = []
    for number, cells in rows:
        if [*map(_heading, cells)] == headings:  # two lists were pasted together
            continue
        if stray := [cell for at, cell in enumerate(cells) if cell and not "".join(headings[at : at + 1])]:
            advice = "name its column, or put quotes round a cell that holds the separator"
            raise InputError(file, f"line {number}: {stray[0]!r} is under no heading; {advice}")
        padded = zip(headings, [*cells, *[""] * len(headings)], strict=False)
        lines.append(Line(number, {name: _GUARD.sub("", cell) for name, cell in padded if name}))
    return lines


def _text(file: Source) -> str:
    if first_bytes(file).startswith(_WORKBOOKS):
        raise InputError(file, "is a workbook or an archive; save the sheet as CSV")
    if Path(file).stat().st_size > _MOST_BYTES:
        raise InputError(file, "is too large to be a list of videos or shots")
    content = Path(file).read_bytes()
    encodings = ["utf-8-sig", "cp1252"]
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in content[:2]:
        encodings = ["utf-16-le" if content[0] else "utf-16-be"]
    for encoding in encodings:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return unicodedata.normalize("NFC", text.replace("\ufeff", "").rstrip("\x1a"))
    raise InputError(file, "is not text in a known encoding; save it as CSV in UTF-8")


def _rows(file: Source, text: str, separator: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(f"{text}\n{_END}", newline=""), delimiter=separator, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [" ".join(cell.split()) for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(file, f"line {reader.line_num}: {error}") from None
    return [(number, cells) for number, cells in rows if any(cells)]


def _heading(title: str) -> str:
    return title.lower()


def tidied(heading: str, values: Sequence[str]) -> list[str]:
    """A column with one spelling for values that differ only in capitals, and with its dates as year-month-day."""
    given = [value for value in values if value]
    spellings = _dates(heading, given) or {value.casefold(): value for value in reversed(given)}
    return [spellings.get(value.casefold(), value) for value in values]


def _dates(heading: str, values: Sequence[str]) -> dict[str, str] | None:
    """None unless all the values are dates, and can be read in only one way."""
    # Excel saves a date whose format was lost as a count of days.
    if "date" in heading and all(re.fullmatch("[2-6][0-9]{4}", value) for value in values):
        return {value: (_EXCEL_EPOCH + timedelta(int(value))).isoformat() for value in values}
    readings = []
    for form in _DATE_FORMS:
        with suppress(ValueError):
            dates = {it.casefold(): datetime.strptime(_date_words(it), form).date().isoformat() for it in values}
            readings += [dates] if dates not in readings else []
    return readings[0] if len(readings) == 1 else None


def _date_words(value: str) -> str:
    return " ".join(re.split(r"[\s,./-]+", re.sub("[ T]0?0:00(:00)?$", "", value)))
