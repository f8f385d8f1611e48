"""Pictures to an H.264 file that ordinary players open."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from itertools import chain
from pathlib import Path

import av
import cv2
import numpy as np

from cuelift.arrays import Pixels
from cuelift.errors import InputError

_TICK_S = Fraction(1, 90_000)
_KEY_FRAME_INTERVAL_S = 2  # as broadcasters code it
# A fixed quantiser needs no look-ahead, which would double the time.
_X264_OPTIONS = {
    "preset": "ultrafast",
    "qp": "20",
    "x264-params": "deblock=0,0:bframes=2:cabac=1:subme=2:partitions=p8x8,b8x8",
}
_BT601 = 6  # FFmpeg's number for the matrix that OpenCV converts with
_BGR_TO_YUV = np.array([[0.098, 0.504, 0.257, 16], [0.439, -0.291, -0.148, 128], [-0.071, -0.368, 0.439, 128]])


def write_video(path: str | os.PathLike[str], frames: Iterable[tuple[float, Pixels]], fps: float) -> int:
    """Write (seconds, BGR picture) pairs of one size as MP4, and count them. `fps` is the nominal rate.

    The file appears only when it is complete. An odd width or height gains a pixel, as 4:2:0 requires.
    """
    with whole_file(path) as partial:
        count = _encode(partial, frames, fps)
        if count == 0:
            raise InputError(path, "there are no pictures to write")
    return count


@contextmanager
def whole_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Where to write a file that takes this name only when it is complete."""
    target = Path(path)
    partial = target.with_name(f".{target.name}.partial")
    try:
        partial.touch()  # an unwritable folder is reported before any picture is made
        yield partial
        partial.replace(target)
    except OSError as error:
        raise InputError(path, f"cannot be written: {error.strerror}") from error
    finally:
        with suppress(OSError):
            partial.unlink()


def planes_of(bgr: Pixels) -> Pixels:
    height, width = bgr.shape[:2]
    if height % 2 or width % 2:
        return planes_of(np.pad(bgr, ((0, height % 2), (0, width % 2), (0, 0)), mode="edge"))
    planes = np.asarray(cv2.cvtColor(bgr, cv2.COLOR_BGR2YUV_I420), np.uint8)
    # OpenCV takes the colour of one pixel in four, which shifts it; the mean of the four does not.
    halved = cv2.transform(cv2.resize(bgr, (width // 2, height // 2), interpolation=cv2.INTER_AREA), _BGR_TO_YUV)
    planes[height:] = np.concatenate(cv2.split(halved)[1:]).reshape(-1, width)
    return planes


def _encode(path: Path, frames: Iterable[tuple[float, Pixels]], fps: float) -> int:
    remaining = iter(frames)
    first = next(remaining, None)
    if first is None:
        return 0
    height, width = first[1].shape[:2]
    options = {**_X264_OPTIONS, "g": str(max(1, round(_KEY_FRAME_INTERVAL_S * fps)))}
    # The prefix stops FFmpeg from reading a folder's name as a protocol.
    with av.open(f"file:{path}", "w", format="mp4", options={"movflags": "+faststart"}) as container:
        stream = container.add_stream("libx264", rate=Fraction(fps).limit_denominator(1001), options=options)
        codec = stream.codec_context
        codec.width, codec.height, codec.pix_fmt = width + width % 2, height + height % 2, "yuv420p"
        codec.time_base = _TICK_S
        codec.thread_count = 1  # the same pictures give the same file on every machine
        codec.colorspace = _BT601
        count, tick = 0, -1
        for time_s, bgr in chain([first], remaining):
            frame = av.VideoFrame.from_numpy_buffer(planes_of(bgr), format="yuv420p")
            frame.pts = tick = max(tick + 1, round((time_s - first[0]) / _TICK_S))
            frame.time_base = _TICK_S
            container.mux(stream.encode(frame))
            count += 1
        container.mux(stream.encode(None))
    return count
