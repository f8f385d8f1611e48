"""A CSV file as spreadsheets save it: any usual encoding and separator, a title above the header, blank rows."""

import codecs
import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from cuelift.errors import InputError
from cuelift.video.files import Source, first_bytes

_LARGEST_BYTES = 64 << 20
_SEPARATORS = ",;\t| "
_MOST_TITLE_ROWS = 50
_SIGNATURES = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
# What Excel and Numbers save in when it is not Unicode, the commonest first.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "mac_roman", "cp850", "gb18030", "cp932", "cp950"),
    *("cp949", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874", "latin_1"),
)
_MOSTLY_UTF8 = 4  # characters beyond ASCII for each bad one; a code page gives few sound ones by chance
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_UNIT = re.compile(r"[\s_]*[(\[]?(px|pixels?)[)\]]?$")


@dataclass(frozen=True)
class Row:
    number: int  # as a spreadsheet shows it
    cells: Mapping[str, str]  # by column, trimmed; empty where the row or the header has none


def decodings(path: Source) -> Iterator[tuple[str | None, str]]:
    """The file's text. If that takes a guess at a code page, each code page that fits and the text that it gives."""
    if first_bytes(path).startswith(_WORKBOOKS):
        raise InputError(path, "is a workbook, not CSV; save it as CSV")
    with Path(path).open("rb") as file:
        raw = file.read(_LARGEST_BYTES + 1)
    if len(raw) > _LARGEST_BYTES:
        raise InputError(path, f"is larger than {_LARGEST_BYTES >> 20} MB, too large for a file of marks")
    certain = next((encoding for marks, encoding in _SIGNATURES if raw.startswith(marks)), None)
    if certain is None and raw.count(0) > len(raw) / 4:
        certain = "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    try:
        yield None, raw.decode(certain or "utf-8")
    except UnicodeDecodeError as error:
        if certain:
            raise InputError(path, f"is not sound {error.encoding} text at byte {error.start}") from None
        lossy = raw.decode("utf-8", "replace")
        if sum(not char.isascii() for char in lossy) > _MOSTLY_UTF8 * lossy.count("\ufffd"):
            line = len(raw[: error.start + 1].splitlines())
            raise InputError(path, f"row {line}: a byte is not UTF-8, as the rest is; type the row again") from None
        for code_page in _CODE_PAGES:
            try:
                yield code_page, raw.decode(code_page)
            except UnicodeDecodeError:
                continue


def read_rows(path: Source, text: str, required: Collection[str], optional: Collection[str]) -> list[Row]:
    """The rows under the first one that names every required column. Other columns are ignored."""
    text = text.translate(_INVISIBLE).rstrip("\0")
    nearest: list[str] = []
    for separator in _SEPARATORS:
        records = _records(path, text, separator)
        for number, cells in records:
            header = [_column(cell) for cell in cells]
            if set(required) <= set(header):
                return list(_rows_under(path, number, header, records, (*required, *optional)))
            nearest = max(nearest, [name for name in required if name in header], key=len)
            if number > _MOST_TITLE_ROWS:
                break
    lacking = ", ".join(name for name in required if name not in nearest)
    raise InputError(
        path, f"no header row names the columns {', '.join(required)}" + f"; it lacks {lacking}" * bool(nearest)
    )


def _column(cell: str) -> str:
    return _UNIT.sub("", cell.casefold().lstrip("# "))


def _records(path: Source, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    number = 0
    try:
        for number, cells in enumerate(
            csv.reader(io.StringIO(text, None), delimiter=separator, skipinitialspace=True), 1
        ):
            yield number, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise InputError(path, f"row {number + 1}: not CSV ({error})") from None


def _rows_under(
    path: Source, header_row: int, header: list[str], records: Iterator[tuple[int, list[str]]], columns: Collection[str]
) -> Iterator[Row]:
    for name in columns:
        if header.count(name) > 1:
            raise InputError(path, f"row {header_row}: two columns are called {name}")
    width = max(place for place, name in enumerate(header) if name) + 1
    for number, cells in records:
        is_comment = bool(cells) and cells[0].startswith("#") and not any(cells[1:])
        if not any(cells) or is_comment or [_column(cell) for cell in cells] == header:
            continue
        if any(cells[width:]):
            raise InputError(
                path,
                f"row {number}: it has more cells than the header; put quotes around a cell that holds the separator, "
                "such as a number with a decimal comma",
            )
        by_name = dict(zip(header, cells, strict=False))
        if any("\n" in by_name.get(name, "") for name in columns):
            raise InputError(path, f"row {number}: a cell runs over several lines; is a quotation mark left open?")
        yield Row(number, {name: by_name.get(name, "") for name in columns})
