"""Reading a store: a folder for each table, with one Parquet file in it for each video.

A video is in the store once its file in `videos/` exists; that file is put in place last.
"""

import hashlib
import json
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from cuelift.errors import InputError
from cuelift.records.shots import Analysis
from cuelift.season.schema import FORMAT_1_TABLES, FORMAT_VERSION, SCHEMAS, Row, conformed
from cuelift.season.unpacking import to_analysis
from cuelift.video.files import Source

MARKER = "cuelift.json"
_ID_DIGITS = 12
_MOST_READERS = 4
ID_PATTERN = "v" + "[0-9a-f]" * _ID_DIGITS


def id_of(path: Path) -> str:
    """It starts with a letter, so that no spreadsheet takes it for a number."""
    return "v" + hashlib.sha256(os.fsencode(path)).hexdigest()[:_ID_DIGITS]


def table_file(folder: Path, table: str, video_id: str) -> Path:
    return folder / table / f"{video_id}.parquet"


def stored_ids(folder: Path) -> list[str]:
    return sorted(file.stem for file in (folder / "videos").glob(f"{ID_PATTERN}.parquet"))


def format_1_schema(folder: Path, video_id: str) -> pa.Schema | None:
    """The schema and footer of the video's file in `videos/`, if that is still of format 1."""
    try:
        with table_file(folder, "videos", video_id).open("rb") as stream:
            schema = pq.read_schema(stream)
    except (OSError, pa.ArrowException):
        return None
    return None if "cameras" in schema.names else schema


def read_table(folder: Path, table: str, video_id: str) -> pa.Table:
    """One video's rows of one table, with today's columns whatever its format."""
    file = table_file(folder, table, video_id)
    try:
        content = pa.BufferReader(file.read_bytes())  # Arrow would take some paths for URLs, and others not at all
        return conformed(table, pq.ParquetFile(content).read(use_threads=False))
    except (OSError, KeyError, pa.ArrowException):
        if table not in FORMAT_1_TABLES and format_1_schema(folder, video_id) is not None:
            return SCHEMAS[table].empty_table()
        raise InputError(file, "this part of the store is missing or damaged; analyse its video again") from None


def read_analysis(folder: Path, video_id: str) -> Analysis:
    return to_analysis({table: read_table(folder, table, video_id) for table in SCHEMAS})


def check_format(folder: Source) -> int:
    """The store's format. Raises InputError unless the folder is a store that this release can read."""
    if not Path(folder).is_dir():
        raise InputError(folder, "is a file, not a store" if Path(folder).exists() else "no such folder")
    try:
        version = int(json.loads((Path(folder) / MARKER).read_bytes())["format_version"])
    except FileNotFoundError:
        raise InputError(folder, f"not a CueLift store: it has no {MARKER}") from None
    except (ValueError, KeyError, TypeError):
        raise InputError(folder, f"its {MARKER} is damaged") from None
    if version > FORMAT_VERSION:
        cause = f"the store has format {version}, newer than this release's {FORMAT_VERSION}; upgrade CueLift"
        raise InputError(folder, cause)
    return version


class Store:
    """The results of `analyse`, as Arrow tables that are read on first use.

    Rows are in order of their videos' paths, and then of time. docs/store.md describes the tables.
    """

    def __init__(self, folder: Source) -> None:
        check_format(folder)
        self.folder = Path(folder)
        parts = self._parts("videos", stored_ids(self.folder))
        self.videos: pa.Table = _joined("videos", sorted(parts, key=lambda part: part["path"].to_pylist()))
        self._rows: list[Row] = self.videos.to_pylist()

    def __repr__(self) -> str:
        shots = sum(row["shots"] or 0 for row in self._rows)
        return f"<Store {str(self.folder)!r}: {len(self._rows)} videos, {shots} shots>"

    @cached_property
    def views(self) -> pa.Table:
        return self._whole("views")

    @cached_property
    def shots(self) -> pa.Table:
        return self._whole("shots")

    @cached_property
    def pots(self) -> pa.Table:
        return self._whole("pots")

    @cached_property
    def balls(self) -> pa.Table:
        return self._whole("balls")

    @cached_property
    def points(self) -> pa.Table:
        return self._whole("points")

    @cached_property
    def events(self) -> pa.Table:
        return self._whole("events")

    @cached_property
    def cameras(self) -> pa.Table:
        return self._whole("cameras")

    @cached_property
    def frames_of_play(self) -> pa.Table:
        return self._whole("frames_of_play")

    @cached_property
    def breaks(self) -> pa.Table:
        return self._whole("breaks")

    def analysis(self, video: Source) -> Analysis:
        """One video's results, by its `video_id`, path or source. A video that failed raises its InputError."""
        names = (("video_id", str(video)), ("video_id", id_of(Path(video).resolve())), ("source", str(video)))
        for column, name in names:
            matches = [row for row in self._rows if row[column] == name]
            if len(matches) > 1:
                raise InputError(video, "several videos of the store were given by this name; use the path")
            if matches and matches[0]["error"] is not None:
                raise InputError(matches[0]["source"], matches[0]["error"])
            if matches:
                return read_analysis(self.folder, matches[0]["video_id"])
        raise InputError(video, f"is not in the store {self.folder}")

    def analyses(self) -> Iterator[Analysis]:
        """The results of every video that did not fail, read one at a time."""
        return (read_analysis(self.folder, row["video_id"]) for row in self._rows if row["error"] is None)

    def _whole(self, table: str) -> pa.Table:
        return _joined(table, self._parts(table, [row["video_id"] for row in self._rows]))

    def _parts(self, table: str, video_ids: list[str]) -> list[pa.Table]:
        with ThreadPoolExecutor(min(pa.cpu_count(), _MOST_READERS)) as readers:
            return list(readers.map(partial(read_table, self.folder, table), video_ids))


def _joined(table: str, parts: list[pa.Table]) -> pa.Table:
    """The empty table is made only if need be, since Arrow imports pandas to make one."""
    return pa.concat_tables(parts) if parts else SCHEMAS[table].empty_table()


def load(folder: Source) -> Store:
    """Open the store that `analyse` wrote to this folder."""
    return Store(folder)
