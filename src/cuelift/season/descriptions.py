"""What the user says of each video, such as its event and date. It is kept in descriptions.json."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pyarrow as pa

from cuelift.errors import InputError
from cuelift.season.footage import Footage
from cuelift.season.schema import Row
from cuelift.season.user_files import DESCRIPTIONS


def read_descriptions(folder: Path, videos: Sequence[Footage]) -> list[dict[str, str]]:
    entries = [(_footage(folder, entry), entry["columns"]) for entry in DESCRIPTIONS.read(folder)]
    return [
        {name: value for own, columns in entries if own.means(video, folder) for name, value in columns.items()}
        for video in videos
    ]


def write_descriptions(folder: Path, described: Mapping[Footage, Mapping[str, str]]) -> None:
    """Other videos and other columns keep what they had. An empty value clears one."""
    with DESCRIPTIONS.editing(folder) as entries:
        for video, columns in described.items():
            former = [entry for entry in entries if _footage(folder, entry).means(video, folder)]
            merged = {name: value for entry in former for name, value in entry["columns"].items()} | dict(columns)
            entries[:] = [entry for entry in entries if entry not in former]
            if kept := {name: value for name, value in merged.items() if value}:
                entries.append({"video": video.path, "columns": kept, "content": video.content})


def described(videos: pa.Table, descriptions: Sequence[Mapping[str, str]]) -> pa.Table:
    """The table `videos` with a column of text for each of the user's."""
    for name in dict.fromkeys(name for own in descriptions for name in own):
        column = name
        while column in videos.column_names:
            column = f"described_{column}"
        videos = videos.append_column(column, pa.array([own.get(name) for own in descriptions], pa.string()))
    return videos


def _footage(folder: Path, entry: Row) -> Footage:
    path, columns = entry.get("video"), entry.get("columns")
    if not (
        isinstance(path, str) and isinstance(columns, dict) and all(isinstance(it, str) for it in columns.values())
    ):
        raise InputError(DESCRIPTIONS.path(folder), "each description needs a video, and columns of text")
    return Footage(path, entry.get("content"))
