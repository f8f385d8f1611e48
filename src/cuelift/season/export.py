"""A store as CSV for spreadsheets."""

from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from cuelift.season.atomic import replacing
from cuelift.season.schema import SCHEMAS
from cuelift.season.store import Store, read_table

_BYTE_ORDER_MARK = b"\xef\xbb\xbf"  # without it Excel misreads names that are not Latin
# A formula may start a cell, or follow a separator at which some locales split a line whatever its quotes.
_FORMULA_START = r"(^|[;\t\r\n])([\s\x22]*[=+\-@\x{ff1d}\x{ff0b}\x{ff0d}\x{ff20}])"
# A name that was read from the picture may be anything. These would become numbers, dates, flags or errors.
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_FIGURES = r"[\d\s.,:/%()$£€e+\-]*"
_LOOKS_LIKE_A_VALUE = rf"(?i)^({_FIGURES}\d{_FIGURES}({_MONTH}|[ap]m)?|{_MONTH}{_FIGURES}\d|true|false|#.*)$"
_NOUGHT_WITHOUT_POTS = ("points_potted", "in_off")


def write_csv(store: Store, folder: Path) -> list[Path]:
    """One file for each table, written a video at a time. Every row says which file it came from."""
    videos = store.videos.select(["video_id", "source"]).to_pylist()
    files = []
    for name, schema in SCHEMAS.items():
        files.append(folder / f"{name}.csv")
        with replacing(files[-1]) as stream:
            stream.write(_BYTE_ORDER_MARK)
            with pyarrow.csv.CSVWriter(stream, _for_spreadsheet(schema.empty_table(), "").schema) as writer:
                for video in videos:
                    rows = read_table(store.folder, name, video["video_id"])
                    writer.write_table(_for_spreadsheet(rows, video["source"]))
    return files


def _for_spreadsheet(table: pa.Table, source: str) -> pa.Table:
    if "source" not in table.column_names:
        table = table.add_column(1, "source", pa.repeat(pa.scalar(source, pa.string()), len(table)))
    columns = dict(zip(table.column_names, table.columns, strict=True))
    if "pots_known" in columns:
        unsure = pc.invert(pc.fill_null(columns["pots_known"], True))
        for name in _NOUGHT_WITHOUT_POTS:  # a sum or a filter would take these for a miss
            unfounded = pc.and_(unsure, pc.invert(pc.cast(columns[name], pa.bool_())))
            columns[name] = pc.if_else(unfounded, None, columns[name])
    return pa.table({name: _as_cells(name, column) for name, column in columns.items()})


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
