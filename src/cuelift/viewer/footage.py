"""The pictures for a shot: the file itself where a browser can play it, and otherwise a clip that is made on demand."""

import threading
from collections.abc import Generator
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.compute as pc

from cuelift.errors import InputError
from cuelift.season.schema import CAMERA
from cuelift.season.stored_video import StoredVideo
from cuelift.video.clips import Clip, fitted, frame_rate, native_type, stream_clip
from cuelift.video.index import VideoIndex
from cuelift.video.parts import probe_parts

LONGEST_CLIP_S = 180.0

_LARGEST_PX = (1280, 720)  # a laptop makes this several times as fast as it is played
_INDEXES_KEPT = 16
_indexing = threading.Lock()  # indexing reads a whole file, so two requests must not both do it


def describe_footage(video: StoredVideo, start_s: float, end_s: float) -> dict[str, Any]:
    """Whether the file can be played as it is, and the cameras of this stretch as lists of times and matrices."""
    views = video.table("views").filter((pc.field("end_s") >= start_s) & (pc.field("start_s") <= end_s)).to_pylist()
    cameras = video.table("cameras")
    for view in views:
        keys = cameras.filter(pc.field("view") == view["view"]).to_pylist() or [{**view, "frame": view["start_frame"]}]
        frames, times_s = [view["start_frame"], view["end_frame"]], [view["start_s"], view["end_s"]]
        view["keys"] = [
            (float(np.interp(key["frame"], frames, times_s)), [key[name] for name in CAMERA]) for key in keys
        ]
    # A gap in the recording would lengthen the whole video's mean.
    steps = sum(view["end_frame"] - view["start_frame"] for view in views)
    length_s = sum(view["end_s"] - view["start_s"] for view in views)
    return {
        "native": native_file(video) is not None,
        "size": [video.row["width_px"], video.row["height_px"]],
        "frameLength": length_s / steps if steps else video.row["duration_s"] / video.row["frames"],
        "views": [[view["start_s"], view["end_s"], view["keys"]] for view in views],
    }


def native_file(video: StoredVideo) -> tuple[Path, str] | None:
    """Its path and media type. Whatever the store says, a file that is no video is an InputError."""
    first, *others = video.files()
    media_type = native_type(first)
    return (first, media_type) if media_type and not others else None


def clip_of(video: StoredVideo, start_s: float, end_s: float) -> Generator[bytes]:
    files = tuple(video.files())
    with _indexing:
        index = _index(files, video.footage.content)
    if not 0 <= start_s < min(end_s, index.duration_s):
        raise InputError(files[0], "has no such stretch")
    clip = Clip(files[0], index, start_s, min(end_s, index.duration_s, start_s + LONGEST_CLIP_S))
    return stream_clip(clip, fitted(index.size_px, _LARGEST_PX), frame_rate(index))


@lru_cache(_INDEXES_KEPT)
def _index(files: tuple[Path, ...], _content: str | None) -> VideoIndex:
    return probe_parts(files)
