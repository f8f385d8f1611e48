"""Bringing a store of an older format up to date, since tools that read a whole folder need its files alike.

Every file is rewritten aside before the first is replaced, and a reader takes either form of each. So the store opens
whole wherever an upgrade stops, and the next writer finishes it.
"""

import json
import shutil
from contextlib import suppress
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from cuelift.errors import InputError
from cuelift.season.atomic import durable, replacing
from cuelift.season.schema import FORMAT_VERSION, SCHEMAS
from cuelift.season.table_files import MARKER, check_format, outdated_schema, read_table, stored_ids, table_file


def write_table(file: Path, table: pa.Table) -> None:
    with durable(file) as stream:
        pq.write_table(table, stream, compression="zstd")


def write_marker(folder: Path) -> None:
    with replacing(folder / MARKER) as stream:
        stream.write(json.dumps({"format_version": FORMAT_VERSION}).encode() + b"\n")


def upgrade(folder: Path, work: Path) -> None:
    """The caller holds the store's lock. `work` is its folder of unfinished things."""
    drafts, moves = work / "upgrade", []
    try:
        for key in stored_ids(folder):
            if (old := outdated_schema(folder, key)) is not None:
                moves += _draft(folder, key, old, drafts)
        if check_format(folder) < FORMAT_VERSION:
            for unfinished in set(work.glob("*")) - {drafts}:  # checkpoints that only the older release could use
                shutil.rmtree(unfinished, ignore_errors=True)
            write_marker(folder)  # from here on that release keeps out
        for draft, file in moves:
            file.parent.mkdir(exist_ok=True)
            draft.replace(file)
    finally:
        shutil.rmtree(drafts, ignore_errors=True)


def _draft(folder: Path, key: str, old: pa.Schema, drafts: Path) -> list[tuple[Path, Path]]:
    """One video's new files and their places. That of `videos` is last, as it tells which format the video has."""
    moves = []
    for name in reversed(SCHEMAS):
        if _is_current(table_file(folder, name, key), name):
            continue
        with suppress(InputError):  # a damaged file stays as it is, until its video is analysed again
            table = read_table(folder, name, key)
            draft = table_file(drafts, name, key)
            write_table(draft, table.replace_schema_metadata(old.metadata) if name == "videos" else table)
            moves.append((draft, table_file(folder, name, key)))
    return moves


def _is_current(file: Path, table: str) -> bool:
    try:
        with file.open("rb") as stream:
            return bool(pq.read_schema(stream).names == SCHEMAS[table].names)
    except (OSError, pa.ArrowException):
        return False
