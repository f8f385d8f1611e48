"""The store as the server sees it: always as it now is on disk, with what is costly kept until its video changes."""

import hashlib
import json
import threading
from collections.abc import Sequence
from functools import lru_cache
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from cuelift.errors import InputError
from cuelift.report.listing import list_video
from cuelift.report.outline import outline, pot_model
from cuelift.report.playback import SHOTS_A_FILE, Details, play_video
from cuelift.season.schema import SCHEMAS
from cuelift.season.store import Season
from cuelift.season.stored_video import StoredVideo
from cuelift.season.table_files import table_file
from cuelift.season.user_files import CORRECTIONS, DESCRIPTIONS
from cuelift.video.files import Source

_VIDEOS_PLAYED = 8  # whose tracks are kept


class OutOfDateError(Exception):
    """The page speaks of a shot by a number that may since have changed."""


class _Listed(NamedTuple):
    stamp: str
    listing: str  # as JSON
    attempts: pa.Table


class Library:
    def __init__(self, folder: Source) -> None:
        self.folder = Path(folder)
        self._lock = threading.Lock()
        self._read_at, self._season = self._state_on_disk(), Season(folder)
        self._listed: dict[str, _Listed] = {}
        self._played = lru_cache(_VIDEOS_PLAYED)(play_video)

    @property
    def season(self) -> Season:
        with self._lock:
            if (state := self._state_on_disk()) != self._read_at:
                self._season, self._read_at = Season(self.folder), state
            return self._season

    def video(self, video_id: str, stamp: str | None = None) -> StoredVideo:
        """By its id alone, so that no request can name a file."""
        video = next((video for video in self.season.videos if video.id == video_id), None)
        if video is None:
            raise InputError(self.folder, "has no such video")
        if stamp is not None and stamp != self._stamp(video):
            raise OutOfDateError
        return video

    def outline(self) -> dict[str, Any]:
        season = self.season
        content = outline(season)
        for video, entry in zip(season.videos, content["videos"], strict=True):
            entry["stamp"] = self._stamp(video)
        return content

    def listings(self, video_ids: Sequence[str]) -> str:
        """A JSON list. A video whose files are damaged has an `error` there, and stops no other."""
        return f"[{','.join(self._list(self.video(video_id)).listing for video_id in video_ids)}]"

    def pot_model(self) -> dict[str, Any]:
        return pot_model([self._list(video).attempts for video in self.season.videos])

    def details(self, video: StoredVideo, batch: int) -> list[Details]:
        return self._played(video)[batch * SHOTS_A_FILE : (batch + 1) * SHOTS_A_FILE]

    def _list(self, video: StoredVideo) -> _Listed:
        stamp, listed = self._stamp(video), self._listed.get(video.id)
        if listed is None or listed.stamp != stamp:
            try:
                attempts = video.table("attempts")
                listing = {**list_video(video, attempts), "shots": video.shots}
            except InputError as error:
                attempts, listing = SCHEMAS["attempts"].empty_table(), {"error": error.cause, "shots": 0}
            text = json.dumps({**listing, "stamp": stamp}, separators=(",", ":"))
            listed = self._listed[video.id] = _Listed(stamp, text, attempts)
        return listed

    def _stamp(self, video: StoredVideo) -> str:
        """It changes whenever the video's tables may have."""
        corrections = sorted((*video.corrections, *video.renames), key=attrgetter("number"))
        changes = [{**vars(correction), "number": None} for correction in corrections]
        state = ascii((_identity(table_file(self.folder, "videos", video.id)), changes))
        return hashlib.sha256(state.encode()).hexdigest()[:16]

    def _state_on_disk(self) -> list[object]:
        return [
            *map(_identity, (self.folder / "videos", CORRECTIONS.path(self.folder), DESCRIPTIONS.path(self.folder)))
        ]


def _identity(path: Path) -> tuple[int, ...] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns
