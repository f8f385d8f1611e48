"""Pictures to an H.264 file that ordinary players open."""

import os
from collections.abc import Iterable
from fractions import Fraction
from itertools import chain
from pathlib import Path

import av
import numpy as np
from av.video.reformatter import ColorRange, Colorspace, VideoReformatter

from cuelift.arrays import Pixels
from cuelift.errors import InputError

_TICK_S = Fraction(1, 90_000)
_KEY_FRAME_INTERVAL_S = 2  # as broadcasters code it
_BT709 = 1  # FFmpeg's number for its matrix, primaries and transfer alike


def write_video(path: str | os.PathLike[str], frames: Iterable[tuple[float, Pixels]], fps: float) -> int:
    """Write (seconds, BGR picture) pairs of one size as MP4, and count them. `fps` is the nominal rate.

    The file appears only when it is complete. An odd width or height gains a pixel, as 4:2:0 requires.
    """
    target = Path(path)
    partial = target.with_name(f".{os.getpid()}-{id(frames):x}.partial")
    try:
        partial.touch()  # an unwritable folder is reported before any picture is made
        count = _encode(partial, frames, fps)
        if count == 0:
            raise InputError(path, "there are no pictures to write")
        partial.replace(target)
    except OSError as error:
        raise InputError(path, f"cannot be written: {error.strerror}") from error
    finally:
        if partial.exists():
            partial.unlink()
    return count


def _encode(path: Path, frames: Iterable[tuple[float, Pixels]], fps: float) -> int:
    remaining = iter(frames)
    first = next(remaining, None)
    if first is None:
        return 0
    height, width = first[1].shape[:2]
    padding = ((0, height % 2), (0, width % 2), (0, 0))
    options = {"preset": "superfast", "crf": "19", "g": str(max(1, round(_KEY_FRAME_INTERVAL_S * fps)))}
    # The prefix stops FFmpeg from reading a folder's name as a protocol.
    with av.open(f"file:{path}", "w", format="mp4", options={"movflags": "+faststart"}) as container:
        stream = container.add_stream("libx264", rate=Fraction(fps).limit_denominator(1001), options=options)
        stream.width, stream.height, stream.pix_fmt = width + width % 2, height + height % 2, "yuv420p"
        codec = stream.codec_context
        codec.time_base = _TICK_S
        codec.thread_count = 1  # the same pictures give the same file on every machine
        codec.colorspace = codec.color_primaries = codec.color_trc = _BT709
        converter, count, tick = VideoReformatter(), 0, -1
        for time_s, bgr in chain([first], remaining):
            even = np.pad(bgr, padding, mode="edge") if height % 2 or width % 2 else np.ascontiguousarray(bgr)
            frame = converter.reformat(
                av.VideoFrame.from_numpy_buffer(even, format="bgr24"),
                format="yuv420p",
                dst_colorspace=Colorspace.ITU709,
                dst_color_range=ColorRange.MPEG,
            )
            frame.pts = tick = max(tick + 1, round((time_s - first[0]) / _TICK_S))
            frame.time_base = _TICK_S
            container.mux(stream.encode(frame))
            count += 1
        container.mux(stream.encode(None))
    return count
