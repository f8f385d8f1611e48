"""report.html, and the files beside it from which it loads tracks on demand."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2

from cuelift.game.colours import COLOURS
from cuelift.game.snooker import SNOOKER
from cuelift.records.diagram import DASHES, PAINT, table_svg
from cuelift.records.shots import Analysis
from cuelift.report.listing import HEIGHTS, SIDES, list_video
from cuelift.season.atomic import replacing
from cuelift.season.store import load, read_analysis
from cuelift.video.files import Source

PAGE = "report.html"
TRACKS_FOLDER = "report-tracks"

_SHOTS_A_FILE = 100  # a few hundred kilobytes, which load between two key presses
_NAME_DIGITS = 16
_BROWSER_SUFFIXES = (".m4v", ".mov", ".mp4", ".ogv", ".webm")


@dataclass(frozen=True)
class Entry:
    """A video of the season: its results, or why there are none."""

    path: Path
    analysis: Analysis | None
    error: str | None = None


def write_report(store: Source) -> Path:
    """Write the page into a store, and give its path."""
    season = load(store)

    def entries() -> Iterator[Entry]:
        for row in season.videos.to_pylist():
            analysis = None if row["error"] is not None else read_analysis(season.folder, row["video_id"])
            yield Entry(Path(row["path"]), analysis, row["error"])

    return write_page(season.folder, entries())


def write_page(folder: Path, entries: Iterable[Entry]) -> Path:
    """Only one video's tracks are in memory at a time. An older report stays whole until the new one replaces it."""
    table = SNOOKER.table
    videos, paths = [], []
    for entry in entries:
        paths.append(entry.path)
        videos.append(_video(folder, entry))
    for video, name in zip(videos, _short_names(paths), strict=True):
        video["name"] = name
    season = {
        "videos": videos,
        "colours": COLOURS,
        "pockets": [*table.pockets_mm, None],
        "heights": HEIGHTS,
        "sides": SIDES,
        "paint": PAINT,
        "dashes": list(DASHES.values()),
        "table": {"width": table.width_mm, "length": table.length_mm, "ballRadius": table.ball_radius_mm},
        "tracksFolder": TRACKS_FOLDER,
        "shotsAFile": _SHOTS_A_FILE,
    }
    templates = jinja2.Environment(loader=jinja2.PackageLoader("cuelift.report", "assets"), autoescape=True)
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    diagram = table_svg(table, ())
    page = templates.get_template("page.html").render(title=folder.resolve().name, season=season, table=diagram)
    with replacing(folder / PAGE) as stream:
        stream.write(page.encode(errors="backslashreplace"))
    current = {name for video in videos for name in video["files"]}
    for file in (folder / TRACKS_FOLDER).glob("[0-9a-f]" * _NAME_DIGITS + ".js"):
        if file.stem not in current:
            file.unlink()
    return folder / PAGE


def _video(folder: Path, entry: Entry) -> dict[str, Any]:
    if entry.analysis is None:
        return {"error": entry.error, "seconds": 0, "shots": 0, "warnings": [], "files": []}
    listing, shots = list_video(entry.analysis, SNOOKER.table)
    batches = (shots[first : first + _SHOTS_A_FILE] for first in range(0, len(shots), _SHOTS_A_FILE))
    return {**listing, "link": _link(folder, entry.path), "files": [_write_tracks(folder, batch) for batch in batches]}


def _write_tracks(folder: Path, shots: list[dict[str, Any]]) -> str:
    """A page on disk may load scripts but not data. Naming each by its content defeats stale caches."""
    content = json.dumps(shots, separators=(",", ":"))
    name = hashlib.sha256(content.encode()).hexdigest()[:_NAME_DIGITS]
    with replacing(folder / TRACKS_FOLDER / f"{name}.js") as stream:
        stream.write(f'receiveTracks("{name}",{content});\n'.encode())
    return name


def _link(folder: Path, video: Path) -> str | None:
    """A relative address of the video, if a browser would play it."""
    if video.suffix.lower() not in _BROWSER_SUFFIXES:
        return None
    try:
        relative = Path(os.path.relpath(video, folder.resolve()))
    except ValueError:  # it is on another drive
        return None
    return "./" + quote(os.fsencode(relative.as_posix())) if os.path.isfile(video) else None  # noqa: PTH113


def _short_names(paths: list[Path]) -> list[str]:
    """The paths without the folders that they all share."""
    levels = zip(*(path.parent.parts for path in paths), strict=False)
    shared = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))
    return ["/".join(path.parts[shared:]) for path in paths]
