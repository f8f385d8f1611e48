"""The JSON files in a store that hold the user's own work. Each is a list of entries, one to a line."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import filelock

from cuelift.errors import InputError
from cuelift.season.atomic import replacing
from cuelift.season.footage import Footage
from cuelift.season.schema import Row

_VERSION = 1
_LOCK = ".cuelift-edit-lock"  # not the analysis's, so that one can correct while it runs
_PATIENCE_S = 30


@dataclass(frozen=True)
class UserFile:
    key: str

    def path(self, folder: Path) -> Path:
        return folder / f"{self.key}.json"

    def read(self, folder: Path) -> list[Row]:
        """A file that cannot be understood is an error, so that it is neither ignored nor written over."""
        file = self.path(folder)
        try:
            content = json.loads(file.read_bytes())
        except FileNotFoundError:
            return []
        except ValueError as error:
            raise InputError(file, f"is not valid JSON ({error}); mend it, or move it away") from None
        if isinstance(content, dict) and isinstance(content.get("version"), int) and content["version"] > _VERSION:
            raise InputError(file, "was written by a later release; upgrade CueLift")
        entries = content.get(self.key) if isinstance(content, dict) else None
        if not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
            raise InputError(file, f"has no list of {self.key}; mend it, or move it away")
        return entries

    @contextmanager
    def editing(self, folder: Path) -> Iterator[list[Row]]:
        """The entries, to change in place. Other editors wait, and the file is replaced only when it is whole."""
        try:
            lock = filelock.FileLock(folder / _LOCK).acquire(timeout=_PATIENCE_S)
        except filelock.Timeout:
            raise InputError(self.path(folder), "another program is changing it") from None
        with lock:
            entries = self.read(folder)
            before = json.dumps(entries)
            yield entries
            if json.dumps(entries) != before:
                lines = ",\n".join(f"  {json.dumps(entry, ensure_ascii=False)}" for entry in entries)
                text = f'{{"version": {_VERSION}, "{self.key}": [\n{lines}\n]}}\n'
                with replacing(self.path(folder)) as stream:
                    stream.write(text.encode(errors="backslashreplace"))  # as JSON spells a name that is not Unicode

    def follow(self, folder: Path, moves: Mapping[Footage, Footage]) -> None:
        """Give the entries of videos that have moved their new paths."""
        if moves and self.path(folder).exists():
            with self.editing(folder) as entries:
                for entry in entries:
                    for old, new in moves.items():
                        if (entry.get("video"), entry.get("content")) == (old.path, old.content):
                            entry["video"] = new.path


CORRECTIONS, DESCRIPTIONS = UserFile("corrections"), UserFile("descriptions")
