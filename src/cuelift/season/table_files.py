"""A store on disk: a folder for each table, with one Parquet file in it for each video.

A video is in the store once its file in `videos/` exists; that file is put in place last.
"""

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from cuelift.errors import InputError
from cuelift.season.questions.attempts import SOURCES, find_attempts
from cuelift.season.schema import FORMAT_1_TABLES, FORMAT_VERSION, SCHEMAS, conformed
from cuelift.video.files import Source

MARKER = "cuelift.json"
_ID_DIGITS = 12
ID_PATTERN = "v" + "[0-9a-f]" * _ID_DIGITS
RECIPE_KEY = b"cuelift.recipe"


@dataclass(frozen=True)
class Recipe:
    """What a video's results were made from. It is kept in the footer of the video's file in `videos/`."""

    path: str
    content: str  # a digest; those of a recording's parts are joined by "+"
    modified_ns: int
    settings: str

    @staticmethod
    def of(footer: Mapping[bytes, bytes] | None) -> "Recipe | None":
        try:
            return Recipe(**json.loads((footer or {})[RECIPE_KEY]))
        except (KeyError, TypeError, ValueError):
            return None

    @property
    def part_contents(self) -> list[str]:
        return self.content.split("+")


def id_of(path: Path) -> str:
    """It starts with a letter, so that no spreadsheet takes it for a number."""
    return "v" + hashlib.sha256(os.fsencode(path)).hexdigest()[:_ID_DIGITS]


def table_file(folder: Path, table: str, video_id: str) -> Path:
    return folder / table / f"{video_id}.parquet"


def stored_ids(folder: Path) -> list[str]:
    return sorted(file.stem for file in (folder / "videos").glob(f"{ID_PATTERN}.parquet"))


def outdated_schema(folder: Path, video_id: str) -> pa.Schema | None:
    """The schema and footer of the video's file in `videos/`, if that is still of an older format."""
    try:
        with table_file(folder, "videos", video_id).open("rb") as stream:
            schema = pq.read_schema(stream)
    except (OSError, pa.ArrowException):
        return None
    return None if set(SCHEMAS["videos"].names) <= set(schema.names) else schema


def read_table(folder: Path, table: str, video_id: str, columns: Sequence[str] | None = None) -> pa.Table:
    """One video's rows of one table as they were measured, with today's columns whatever its format."""
    file = table_file(folder, table, video_id)
    try:
        return conformed(table, _opened(file).read(columns, use_threads=False), columns)
    except (OSError, KeyError, pa.ArrowException):
        old = outdated_schema(folder, video_id)
        if old is not None and table == "attempts":
            rows = find_attempts({name: read_table(folder, name, video_id) for name in SOURCES})
        elif old is not None and table not in FORMAT_1_TABLES and "cameras" not in old.names:
            rows = SCHEMAS[table].empty_table()
        else:
            raise _damaged(file) from None
        return rows if columns is None else rows.select(columns)


def read_video(folder: Path, video_id: str) -> tuple[pa.Table, Recipe | None]:
    """Its row of `videos`, and what the results were made from. A video that failed has no recipe."""
    file = table_file(folder, "videos", video_id)
    try:
        rows = _opened(file).read(use_threads=False)
        return conformed("videos", rows), Recipe.of(rows.schema.metadata)
    except (OSError, KeyError, pa.ArrowException):
        raise _damaged(file) from None


def _opened(file: Path) -> pq.ParquetFile:
    """From its bytes, since Arrow would take some paths for URLs, and others not at all."""
    return pq.ParquetFile(pa.BufferReader(file.read_bytes()))


def _damaged(file: Path) -> InputError:
    return InputError(file, "this part of the store is missing or damaged; analyse its video again")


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
