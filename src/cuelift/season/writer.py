"""Writing a store so that a run can stop at any moment and carry on."""

import hashlib
import json
import os
import shutil
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

import filelock
import pyarrow as pa
import pyarrow.parquet as pq

from cuelift.errors import InputError
from cuelift.records.shots import Analysis
from cuelift.season.atomic import replacing
from cuelift.season.columns import with_columns
from cuelift.season.corrections.entries import NO_SHOT_FITS, not_applied, read_corrections
from cuelift.season.footage import Footage
from cuelift.season.inputs import Input
from cuelift.season.packing import to_tables
from cuelift.season.schema import SCHEMAS
from cuelift.season.stored_video import StoredVideo
from cuelift.season.table_files import (
    ID_PATTERN,
    MARKER,
    RECIPE_KEY,
    Recipe,
    check_format,
    id_of,
    read_table,
    stored_ids,
    table_file,
)
from cuelift.season.upgrade import upgrade, write_marker, write_table
from cuelift.season.user_files import CORRECTIONS, DESCRIPTIONS
from cuelift.sources import source_digest
from cuelift.video.files import Source

if TYPE_CHECKING:
    from cuelift.pipeline.settings import Settings

_WORK = ".cuelift-work"
_LOCK = ".cuelift-lock"
_CHECKSUM_BYTES = 4


class Checkpoints:
    """The finished chunks of one unfinished video."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def get(self, name: str) -> bytes | None:
        with suppress(OSError):
            kept = (self._folder / name).read_bytes()
            if kept[:_CHECKSUM_BYTES] == _checksum(kept[_CHECKSUM_BYTES:]):
                return kept[_CHECKSUM_BYTES:]
        return None

    def put(self, name: str, observation: bytes) -> None:
        with replacing(self._folder / name) as stream:
            stream.write(_checksum(observation) + observation)


class StoreWriter:
    """The one writer of a store; get it from `open_store`."""

    def __init__(self, folder: Path, settings: "Settings", *, again: bool = False) -> None:
        self.folder = folder
        self._settings, self._again = settings, again
        self._version = version("cuelift")
        self._recipes: dict[Input, Recipe] = {}
        self._finished = {key: recipe for key in stored_ids(folder) if (recipe := self._stored_recipe(key))}

    def rejoined(self, inputs: Sequence[Input | InputError]) -> list[Input | InputError]:
        """Files that the store holds as one recording stay one, if all of them are given."""
        recordings = [recipe for recipe in self._finished.values() if len(recipe.part_contents) > 1]
        inputs, by_content = list(inputs), {}
        for video in inputs if recordings else ():
            with suppress(InputError):  # it is reported when its turn comes
                if isinstance(video, Input):
                    by_content[self._recipe(video).content] = video
        for recipe in recordings:
            if all(content in by_content for content in recipe.part_contents):
                parts = [by_content[content] for content in recipe.part_contents]
                inputs = [Input.joined(parts) if it == parts[0] else it for it in inputs if it not in parts[1:]]
        return inputs

    def holds(self, video: Input) -> bool:
        """Whether the video's results are here and up to date. Those of a video that was only moved follow it."""
        recipe = self._recipe(video)
        if self._again:
            return False
        if self._finished.get(id_of(video.path)) == recipe:
            return True
        for key in self._former_ids(video):
            if replace(self._finished[key], path=recipe.path) == recipe:
                self._put(video, self._renamed(key, video))
                return True
        return False

    def analysis(self, video: Input) -> Analysis:
        """With its corrections, and a warning for each that no longer fits."""
        stored = StoredVideo(self.folder, id_of(video.path), read_corrections(self.folder))
        analysis, misfits = stored.analysis(), [not_applied(it, NO_SHOT_FITS) for it in stored.misfits]
        return replace(analysis, source=video.source, warnings=(*analysis.warnings, *misfits))

    def checkpoints(self, video: Input) -> Checkpoints:
        """Work left by an earlier run with the same file, settings and code. Any other is cleared away."""
        work = self.folder / _WORK / id_of(video.path)
        maker = ascii((self._recipe(video), self._version, source_digest()))
        own = work / hashlib.sha256(maker.encode()).hexdigest()[:16]
        for other in work.glob("*"):
            if other != own:
                shutil.rmtree(other, ignore_errors=True)
        return Checkpoints(own)

    def add(self, video: Input, analysis: Analysis) -> None:
        self._put(video, to_tables(self._whole_row(video), analysis))

    def _renamed(self, key: str, video: Input) -> dict[str, pa.Table]:
        """The stored tables under the video's new names, still saying how and by which release they were made."""
        row, tables = self._whole_row(video), {name: read_table(self.folder, name, key) for name in SCHEMAS}
        tables["videos"] = with_columns(tables["videos"], **{name: [row[name]] for name in ("source", "path", "parts")})
        return {name: with_columns(own, video_id=pa.repeat(row["video_id"], len(own))) for name, own in tables.items()}

    def _put(self, video: Input, tables: dict[str, pa.Table]) -> None:
        key, former = id_of(video.path), self._former_ids(video)
        moves = {Footage.of(self._finished[old]): Footage.of(self._recipe(video)) for old in former}
        for user_file in (CORRECTIONS, DESCRIPTIONS):
            user_file.follow(self.folder, moves)
        former += [id_of(part.path) for part in video.parts[1:]]  # alone, they would count their shots again
        recipe = json.dumps(asdict(self._recipe(video)))
        self._commit(key, {**tables, "videos": tables["videos"].replace_schema_metadata({RECIPE_KEY: recipe})}, former)
        self._finished[key] = self._recipe(video)
        shutil.rmtree(self.folder / _WORK / key, ignore_errors=True)

    def add_failure(self, error: InputError) -> None:
        """List a file that failed, unless that would take the place of results or there is no such file."""
        path = Path(os.path.realpath(error.source))
        if os.path.isfile(path) and id_of(path) not in self._finished:  # noqa: PTH113 - Path raises for some names
            self._commit(id_of(path), to_tables({**self._row(error.source, path), "error": error.cause}, None), [])

    def _whole_row(self, video: Input) -> dict[str, object]:
        parts = [_as_unicode(str(part.path)) for part in video.parts] or None
        return {**self._row(video.source, video.path), **asdict(video.span), "parts": parts}

    def _row(self, source: str, path: Path) -> dict[str, object]:
        return {
            "video_id": id_of(path),
            "source": _as_unicode(source),
            "path": _as_unicode(str(path)),
            "method": self._settings.method,
            "every_frame": self._settings.every_frame,
            "cameras": self._settings.cameras,
            "score_bar": self._settings.score_bar,
            "cuelift_version": self._version,
        }

    def _commit(self, key: str, tables: dict[str, pa.Table], superseded: list[str]) -> None:
        """All writing comes first, so that a full disk leaves the old results; only renames follow."""
        drafts = self.folder / _WORK / key / "tables"
        for name, table in tables.items():
            write_table(drafts / name, table)
            (self.folder / name).mkdir(exist_ok=True)
        for old in [key, *superseded]:
            self._finished.pop(old, None)
            for name in SCHEMAS:  # `videos` is the first to go and the last to come
                table_file(self.folder, name, old).unlink(missing_ok=True)
        for name in reversed(SCHEMAS):
            (drafts / name).replace(table_file(self.folder, name, key))
        with suppress(OSError):
            drafts.rmdir()
            drafts.parent.rmdir()

    def _recipe(self, video: Input) -> Recipe:
        if video not in self._recipes:
            content, settings = video.content_digest(), self._settings.fingerprint()
            settings += "" if video.span.is_whole else f" from {video.span.start_s} to {video.span.end_s}"
            self._recipes[video] = Recipe(str(video.path), content, video.modified_ns, settings)
        return self._recipes[video]

    def _former_ids(self, video: Input) -> list[str]:
        """Entries for the same content at paths where there is no longer a file."""
        content = self._recipe(video).content
        return [key for key, old in self._finished.items() if old.content == content and not os.path.lexists(old.path)]

    def _stored_recipe(self, key: str) -> Recipe | None:
        """None for a video that failed, or any of whose files is missing or cut short."""
        footers = {}
        try:
            for name in SCHEMAS:
                with table_file(self.folder, name, key).open("rb") as stream:
                    footers[name] = pq.read_metadata(stream).metadata
            return Recipe.of(footers["videos"])
        except (OSError, ValueError):
            return None


@contextmanager
def open_store(folder: Source, settings: "Settings", *, again: bool = False) -> Iterator[StoreWriter]:
    """Make or open a store, and keep other writers out. The system lifts the lock however the process ends."""
    root = Path(folder).absolute()
    if (root / MARKER).exists() or root.is_file():
        check_format(folder)
    elif taken := [name for name in SCHEMAS if (root / name).exists()]:
        raise InputError(folder, f"is not a store, and already has a {taken[0]!r} of its own; choose another folder")
    root.mkdir(parents=True, exist_ok=True)
    try:
        lock = filelock.FileLock(root / _LOCK, thread_local=False).acquire(blocking=False)
    except filelock.Timeout:
        raise InputError(folder, "another run is writing to this store") from None
    with lock:
        if not (root / MARKER).exists():
            write_marker(root)
        _sweep(root)
        upgrade(root, root / _WORK)
        read_corrections(root)  # a file that cannot be read is reported before any work, and not after it
        DESCRIPTIONS.read(root)
        yield StoreWriter(root, settings, again=again)
        with suppress(OSError):  # it stays while any video is unfinished
            (root / _WORK).rmdir()


def _sweep(folder: Path) -> None:
    """Remove what a run that was killed between two renames left behind."""
    committed = set(stored_ids(folder))
    for name in SCHEMAS:
        for file in (folder / name).glob(ID_PATTERN + ".parquet"):
            if file.stem not in committed:
                file.unlink()


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(_CHECKSUM_BYTES)


def _as_unicode(name: str) -> str:
    """File names need not be valid UTF-8, and Parquet text must be."""
    return os.fsencode(name).decode(errors="backslashreplace")
