"""From the files and folders that the user names to the videos to analyse."""

import hashlib
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from cuelift.errors import InputError
from cuelift.season.spans import Span
from cuelift.video.files import VIDEO_SUFFIXES, Source, first_bytes

# Enough to tell videos apart; reading a whole season to see that nothing changed would take hours.
_SAMPLES = 16
_SAMPLE_BYTES = 16_384


@dataclass(frozen=True)
class Input:
    """A video file as it was when the run began."""

    source: str  # as given
    path: Path  # absolute, with links followed
    size_bytes: int
    modified_ns: int
    parts: "tuple[Input, ...]" = ()  # of a recording in several files, which goes by the name of its first
    span: Span = Span()  # noqa: RUF009 - it is frozen

    @staticmethod
    def of(source: Source) -> "Input":
        first_bytes(source)
        path = Path(source).resolve()
        status = path.stat()
        return Input(os.fspath(source), path, status.st_size, status.st_mtime_ns)

    @staticmethod
    def joined(parts: "Sequence[Input]") -> "Input":
        if len(parts) == 1:
            return parts[0]
        size_bytes, modified_ns = sum(part.size_bytes for part in parts), max(part.modified_ns for part in parts)
        return replace(parts[0], size_bytes=size_bytes, modified_ns=modified_ns, parts=tuple(parts))

    @property
    def paths(self) -> list[Path]:
        return [part.path for part in self.parts or (self,)]

    def content_digest(self) -> str:
        """A digest of the size and of samples from all over the file."""
        if self.parts:
            return "+".join(part.content_digest() for part in self.parts)
        digest = hashlib.sha256(str(self.size_bytes).encode())
        try:
            with self.path.open("rb") as file:
                for sample in range(_SAMPLES + 1):
                    file.seek(max(0, self.size_bytes - _SAMPLE_BYTES) * sample // _SAMPLES)
                    digest.update(file.read(_SAMPLE_BYTES))
        except OSError as error:
            raise InputError(self.source, f"cannot be read: {error.strerror}") from None
        return digest.hexdigest()


def find_videos(sources: Iterable[Source], store: Source | None = None) -> list[Input | InputError]:
    """Each named file, and the videos in and under each named folder, or the reason why there is none.

    A file that is named is tried whatever its extension. Folders give each video once, and none from inside `store`.
    """
    given = [os.fspath(source) for source in sources]
    seen = {os.path.realpath(source) for source in given if not is_folder(source)}
    ignored = {os.path.realpath(store)} if store is not None else set()
    found: list[Input | InputError] = []
    for source in given:
        if not is_folder(source):
            found.append(_input(source))
            continue
        members = list(_walk(source, set(ignored)))
        if not members:
            found.append(InputError(source, "the folder holds no videos"))
        for member in members:
            if isinstance(member, InputError):
                found.append(member)
            elif os.path.realpath(member) not in seen:
                seen.add(os.path.realpath(member))
                found.append(_input(member))
    return found


def find_recording(sources: Iterable[Source], store: Source | None = None) -> Input | InputError:
    """The files as one recording, in the order given. In a folder, part 10 comes after part 9."""
    parts: list[Input] = []
    for source in sources:
        for part in sorted(find_videos([source], store), key=lambda found: _natural_order(found.source)):
            if isinstance(part, InputError):
                return part
            if any(part.path == other.path for other in parts):
                return InputError(part.source, "is given twice as a part of one recording")
            parts.append(part)
    if not parts:
        raise ValueError("there are no videos to join")
    return Input.joined(parts)


def _natural_order(name: str) -> list[str | int]:
    return [int(text) if place % 2 else text for place, text in enumerate(re.split(r"([0-9]+)", name))]


def _input(source: str) -> Input | InputError:
    try:
        return Input.of(source)
    except InputError as error:
        return error


def _walk(folder: str, visited: set[str]) -> Iterator[str | InputError]:
    visited.add(os.path.realpath(folder))
    try:
        with os.scandir(folder) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
    except OSError as error:
        yield InputError(folder, f"cannot be read: {error.strerror}")
        return
    for entry in entries:
        if entry.name.startswith("."):  # macOS leaves a "._match.mp4" beside each video on a shared disk
            continue
        if is_folder(entry):
            if os.path.realpath(entry) not in visited:
                yield from _walk(entry.path, visited)
        elif Path(entry.name).suffix.lower() in VIDEO_SUFFIXES:
            yield entry.path


def is_folder(source: Source) -> bool:
    return os.path.isdir(source)  # noqa: PTH112 - Path raises for some names, and takes "" for the current folder
