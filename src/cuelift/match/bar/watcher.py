"""What the pixel work keeps of a video for the score bar, and its form as bytes."""

import math
import struct
from collections.abc import Iterator

import cv2
import numpy as np

from cuelift.match.bar.strips import Strip, find_strips
from cuelift.video.picture import Frame

_PERIOD_S = 2.0  # shots are further apart than this, and a bar stays on show for longer
_TOP, _BOTTOM = 0.2, 0.3  # shares of the picture's height; a broadcaster keeps graphics off the rest
_QUALITY = 92
_LOOK, _STRIP = struct.Struct("<dB"), struct.Struct("<4I")


class BarWatcher:
    """Keeps the lines of text of a frame now and then. What it keeps depends on no frame before the last key frame."""

    def __init__(self) -> None:
        self._packed = bytearray()
        self._looked_s = -math.inf

    def see(self, frame: Frame, *, key: bool = False) -> None:
        """Take a decoded frame. Frames come in order, but may come twice or be left out."""
        if frame.time_s <= self._looked_s or not (key or frame.time_s >= self._looked_s + _PERIOD_S):
            return
        self._looked_s, picture = frame.time_s, frame.picture
        strips = find_strips(picture.y[: picture.height, : picture.width], ((1 - _BOTTOM, 1.0), (0.0, _TOP)))
        self._packed += _LOOK.pack(frame.time_s, len(strips))
        for strip in strips:
            coded = cv2.imencode(".jpg", strip.luma, [cv2.IMWRITE_JPEG_QUALITY, _QUALITY])[1].tobytes()
            self._packed += _STRIP.pack(strip.row, strip.top, strip.bottom, len(coded)) + coded

    def take(self) -> bytes:
        """The looks since the last call, for `unpack_looks`."""
        packed, self._packed = self._packed, bytearray()
        return bytes(packed)


def unpack_looks(packed: bytes) -> Iterator[tuple[float, list[Strip]]]:
    at = 0
    while at < len(packed):
        time_s, count = _LOOK.unpack_from(packed, at)
        at += _LOOK.size
        strips = []
        for _ in range(count):
            row, top, bottom, size = _STRIP.unpack_from(packed, at)
            luma = cv2.imdecode(np.frombuffer(packed, np.uint8, size, at + _STRIP.size), cv2.IMREAD_GRAYSCALE)
            strips.append(Strip(np.asarray(luma, np.uint8), row, top, bottom))
            at += _STRIP.size + size
        yield time_s, strips
