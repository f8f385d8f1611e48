"""The two lists that users give: what each video is, and which shots to show."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np

from cuelift.errors import InputError
from cuelift.season import columns
from cuelift.season.spreadsheets import Line, read_sheet, tidied
from cuelift.season.store import Season
from cuelift.season.stored_video import StoredVideo
from cuelift.video.files import Source

_VIDEO_HEADINGS = ("video_id", "video", "source", "path")
_SAME_START_S = 1.0


class Described(NamedTuple):
    videos: dict[StoredVideo, dict[str, str]]
    unknown: list[Line]  # whose videos are not in the store


class _Names:
    """Finds a video by any ending of its path, with either slash, and then without regard to capitals or extension."""

    def __init__(self, videos: Sequence[StoredVideo]) -> None:
        self._exact: dict[str, set[StoredVideo]] = defaultdict(set)
        self._loose: dict[str, set[StoredVideo]] = defaultdict(set)
        for video in videos:
            self._exact[video.id].add(video)
            for path in (video.row["path"], video.row["source"], *(video.row["parts"] or ())):
                for ending in _endings(path):
                    self._exact[ending].add(video)
                    for form in (ending, ending.removesuffix(PurePosixPath(ending).suffix)):
                        self._loose[form.casefold()].add(video)

    def find(self, file: Source, line: Line, name: str) -> StoredVideo | None:
        """A path from another computer is known by as much of its ending as fits."""
        for ending in _endings(name):
            if found := self._exact.get(ending) or self._loose.get(ending.casefold()):
                if len(found) > 1:
                    raise InputError(file, f"line {line.number}: {len(found)} videos fit {name!r}; give its folder too")
                return next(iter(found))
        return None


def _endings(path: str) -> list[str]:
    """The longest first."""
    parts = [" ".join(part.split()) for part in re.split(r"[\\/]+", unicodedata.normalize("NFC", path))]
    return ["/".join(parts[first:]) for first in range(len(parts))]


def read_video_list(season: Season, file: Source) -> Described:
    lines = read_sheet(file, ["video"])
    if not lines or len(lines[0].cells) < 2:
        raise InputError(file, "it needs a row for each video, and a column beside `video`, such as `event`")
    values = {name: tidied(name, [line.cells[name] for line in lines]) for name in lines[0].cells if name != "video"}
    names, described = _Names(season.videos), Described({}, [])
    for place, line in enumerate(lines):
        own = {name: column[place] for name, column in values.items()}
        if (video := names.find(file, line, line.cells["video"])) is None:
            described.unknown.append(line)
        elif described.videos.setdefault(video, own) != own:
            raise InputError(file, f"line {line.number}: an earlier line says otherwise of {line.cells['video']!r}")
    if not described.videos:
        raise InputError(file, f"none of its videos, such as {lines[0].cells['video']!r}, is in the store")
    return described


def read_shot_list(season: Season, file: Source) -> list[tuple[StoredVideo, int]]:
    """In the file's order, each once. `start_s` is preferred to `shot`, since a removal changes the numbers."""
    names, starts_s, shots = _Names(season.videos), {}, []
    for line in read_sheet(file, _VIDEO_HEADINGS):
        given = [line.cells[heading] for heading in _VIDEO_HEADINGS if line.cells.get(heading)] or [""]
        video = next(filter(None, (names.find(file, line, name) for name in given)), None)
        if video is None:
            raise InputError(file, f"line {line.number}: the video {given[-1]!r} is not in the store")
        if video not in starts_s:
            starts_s[video] = columns.numbers(video.table("shots", ["start_s"]), "start_s")
        start, number = line.cells.get("start_s", ""), line.cells.get("shot", "")
        if not (start or number):
            raise InputError(file, f"line {line.number}: it needs a `shot` or a `start_s`")
        apart_s = np.abs(starts_s[video] - _number(start))
        if (apart_s <= _SAME_START_S).any():
            shots.append((video, int(apart_s.argmin())))
        elif not start and _number(number) in range(video.shots):
            shots.append((video, int(_number(number))))
        else:
            which = f"starts at {start} s" if start else f"has the number {number}"
            raise InputError(file, f"line {line.number}: no shot of {video.footage.name} {which}")
    return list(dict.fromkeys(shots))


def _number(text: str) -> float:
    """With a decimal point or a decimal comma. NaN if it is no number."""
    return float(text.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d*)?([eE][+-]?\d\d?)?", text) else np.nan
