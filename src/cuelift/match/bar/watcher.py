"""What the pixel work keeps of a video for the score bar, and its form as bytes."""

import math
import struct
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from cuelift.arrays import Pixels
from cuelift.match.bar.bands import Band, find_bands, reduced
from cuelift.video.picture import Frame

_PERIOD_S = 1.98  # shots are further apart than this, and a bar stays on show for longer
_GLANCE_S = 0.99  # in between, a look is kept only if text has come to a new place
_SAME_PLACE = 0.03  # of the picture's height
_ZONES = (0.65, 1.0), (0.0, 0.22)  # shares of the picture's height; a broadcaster keeps graphics off the rest
_QUALITY = 92
_LOOK, _BAND = struct.Struct("<dIIB"), struct.Struct("<3I")


class Look(NamedTuple):
    time_s: float
    shape: tuple[int, int]
    bands: list[Band]
    jpegs: list[bytes]

    def picture(self) -> Pixels:
        """Its luma, which is black outside the bands."""
        luma = np.zeros(self.shape, np.uint8)
        for band, jpeg in zip(self.bands, self.jpegs, strict=True):
            luma[band.top : band.bottom] = np.asarray(cv2.imdecode(np.frombuffer(jpeg, np.uint8), cv2.IMREAD_GRAYSCALE))
        return luma


class BarWatcher:
    """Keeps the bands of text of a frame now and then. What it keeps depends on no frame before the last key frame."""

    def __init__(self) -> None:
        self._packed = bytearray()
        self._looked_s = self._kept_s = self._top = -math.inf

    def see(self, frame: Frame, *, key: bool = False) -> None:
        """Take a decoded frame. Frames come in order, but may come twice or be left out."""
        if frame.time_s <= self._looked_s or not (key or frame.time_s >= self._looked_s + _GLANCE_S):
            return
        self._looked_s, picture = frame.time_s, frame.picture
        luma = reduced(picture.y[: picture.height, : picture.width])
        bands = find_bands(luma, _ZONES)
        top = bands[0].top if bands else -math.inf
        is_new = bool(bands) and abs(top - self._top) > _SAME_PLACE * len(luma)
        self._top = top
        if not (key or is_new or frame.time_s >= self._kept_s + _PERIOD_S):
            return
        self._kept_s = frame.time_s
        self._packed += _LOOK.pack(frame.time_s, *luma.shape, len(bands))
        for band in bands:
            jpeg = cv2.imencode(".jpg", luma[band.top : band.bottom], [cv2.IMWRITE_JPEG_QUALITY, _QUALITY])[1].tobytes()
            self._packed += _BAND.pack(*band, len(jpeg)) + jpeg

    def take(self) -> bytes:
        """The looks since the last call, for `unpack_looks`."""
        packed, self._packed = self._packed, bytearray()
        return bytes(packed)


def unpack_looks(packed: bytes) -> Iterator[Look]:
    at = 0
    while at < len(packed):
        time_s, height, width, count = _LOOK.unpack_from(packed, at)
        at += _LOOK.size
        look = Look(time_s, (height, width), [], [])
        for _ in range(count):
            top, bottom, size = _BAND.unpack_from(packed, at)
            at += _BAND.size + size
            look.bands.append(Band(top, bottom))
            look.jpegs.append(packed[at - size : at])
        yield look
