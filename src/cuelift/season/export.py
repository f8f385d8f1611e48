"""A store as CSV for spreadsheets."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from cuelift.season.atomic import replacing
from cuelift.season.descriptions import described
from cuelift.season.questions.chances import with_expected
from cuelift.season.schema import SCHEMAS
from cuelift.season.store import Season

_BYTE_ORDER_MARK = b"\xef\xbb\xbf"  # without it Excel misreads names that are not Latin
# A formula may start a cell, or follow a separator at which some locales split a line whatever its quotes.
_FORMULA_START = r"(^|[;\t\r\n])([\s\x22]*[=+\-@\x{ff1d}\x{ff0b}\x{ff0d}\x{ff20}])"
# A name that was read from the picture may be anything. These would become numbers, dates, flags or errors.
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_FIGURES = r"[\d\s.,:/%()$£€e+\-]*"
_LOOKS_LIKE_A_VALUE = rf"(?i)^({_FIGURES}\d{_FIGURES}({_MONTH}|[ap]m)?|{_MONTH}{_FIGURES}\d|true|false|#.*)$"
_NOUGHT_WITHOUT_POTS = ("points_potted", "in_off")


def write_csv(season: Season, folder: Path) -> list[Path]:
    """One file for each table, written a video at a time. Every row says which file it came from."""
    files = []
    for name in SCHEMAS:
        parts = _parts(season, name)
        first = next(parts)
        files.append(folder / f"{name}.csv")
        with replacing(files[-1]) as stream:
            stream.write(_BYTE_ORDER_MARK)
            with pyarrow.csv.CSVWriter(stream, first.schema) as writer:
                for part in chain([first], parts):
                    writer.write_table(part)
    return files


def _parts(season: Season, name: str) -> Iterator[pa.Table]:
    """At least one. Two tables have columns that depend on the whole store."""
    if name == "videos":
        yield _for_spreadsheet(described(season.whole(name), season.descriptions), None)
    elif name == "attempts":
        attempts = with_expected(season.whole(name))
        ids = pa.array([video.id for video in season.videos], pa.string())
        sources = pa.array([video.row["source"] for video in season.videos], pa.string())
        yield _for_spreadsheet(attempts, sources.take(pc.index_in(attempts["video_id"], ids)))
    else:
        yield _for_spreadsheet(SCHEMAS[name].empty_table(), pa.array([], pa.string()))
        for video in season.videos:
            rows = video.table(name)
            yield _for_spreadsheet(rows, pa.repeat(pa.scalar(video.row["source"], pa.string()), len(rows)))


def _for_spreadsheet(table: pa.Table, sources: pa.Array | None) -> pa.Table:
    if sources is not None:
        table = table.add_column(1, "source", sources)
    columns = dict(zip(table.column_names, table.columns, strict=True))
    if "pots_known" in columns:
        unsure = pc.invert(pc.fill_null(columns["pots_known"], True))
        for name in _NOUGHT_WITHOUT_POTS:  # a sum or a filter would take these for a miss
            unfounded = pc.and_(unsure, pc.invert(pc.cast(columns[name], pa.bool_())))
            columns[name] = pc.if_else(unfounded, None, columns[name])
    headings = pc.replace_substring_regex(table.column_names, _FORMULA_START, r"\1'\2")  # some are the user's
    return pa.table([_as_cells(name, column) for name, column in columns.items()], headings.to_pylist())


def _as_cells(name: str, column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_list(column.type):
        column = pc.binary_join(column, "\n")
    if not pa.types.is_string(column.type):
        return column
    if name == "warnings":
        column = pc.replace_substring(column, "\n", " | ")
    column = pc.replace_substring_regex(column, _FORMULA_START, r"\1'\2")
    is_name = "player" in name or name == "winner"
    return pc.replace_substring_regex(column, _LOOKS_LIKE_A_VALUE, r"'\0") if is_name else column
