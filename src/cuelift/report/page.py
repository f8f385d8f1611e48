"""report.html, and the files beside it from which it loads tracks on demand."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2

from cuelift.report.listing import list_video
from cuelift.report.outline import outline, pot_model
from cuelift.report.playback import SHOTS_A_FILE, Details, play_video
from cuelift.season.atomic import replacing
from cuelift.season.store import open_season
from cuelift.season.stored_video import StoredVideo
from cuelift.video.files import Source

PAGE = "report.html"
TRACKS_FOLDER = "report-tracks"

_NAME_DIGITS = 16
_BROWSER_SUFFIXES = (".m4v", ".mov", ".mp4", ".ogv", ".webm")


def write_report(store: Source) -> Path:
    """Write the page into a store, and give its path.

    Only one video's tracks are in memory at a time. An older report stays whole until the new one replaces it.
    """
    season = open_season(store)
    folder, content, attempts = season.folder, outline(season), []
    for video, entry in zip(season.videos, content["videos"], strict=True):
        attempts.append(video.table("attempts"))
        shots = play_video(video)
        batches = (shots[first : first + SHOTS_A_FILE] for first in range(0, len(shots), SHOTS_A_FILE))
        entry |= list_video(video, attempts[-1])
        entry |= {"link": _link(folder, video), "files": [_write_tracks(folder, batch) for batch in batches]}
    page = render_page("page.html", folder, {**content, "potModel": pot_model(attempts), "tracksFolder": TRACKS_FOLDER})
    with replacing(folder / PAGE) as stream:
        stream.write(page)
    current = {name for entry in content["videos"] for name in entry["files"]}
    for file in (folder / TRACKS_FOLDER).glob("[0-9a-f]" * _NAME_DIGITS + ".js"):
        if file.stem not in current:
            file.unlink()
    return folder / PAGE


def render_page(template: str, folder: Path, season: dict[str, Any], *packages: str) -> bytes:
    """`packages` have further assets, which may extend the report's."""
    loader = jinja2.ChoiceLoader([jinja2.PackageLoader(name, "assets") for name in ("cuelift.report", *packages)])
    templates = jinja2.Environment(loader=loader, autoescape=True)
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    page = templates.get_template(template).render(title=folder.resolve().name, season=season)
    return page.encode(errors="backslashreplace")


def _write_tracks(folder: Path, shots: list[Details]) -> str:
    """A page on disk may load scripts but not data. Naming each by its content defeats stale caches."""
    content = json.dumps(shots, separators=(",", ":"), check_circular=False)
    name = hashlib.sha256(content.encode()).hexdigest()[:_NAME_DIGITS]
    with replacing(folder / TRACKS_FOLDER / f"{name}.js") as stream:
        stream.write(f'receiveTracks("{name}",{content});\n'.encode())
    return name


def _link(folder: Path, video: StoredVideo) -> str | None:
    """A relative address of the video, if a browser would play it."""
    path = Path(video.footage.path)
    if video.row["parts"] or path.suffix.lower() not in _BROWSER_SUFFIXES:
        return None
    try:
        relative = Path(os.path.relpath(path, folder.resolve()))
    except ValueError:  # it is on another drive
        return None
    return "./" + quote(os.fsencode(relative.as_posix())) if os.path.isfile(path) else None  # noqa: PTH113
