"""A decoded frame, as the planes that the decoder made."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from cuelift.arrays import Floats, Pixels

# The shares of red and blue in luma.
BT601 = (0.299, 0.114)
BT709 = (0.2126, 0.0722)
BT2020 = (0.2627, 0.0593)


@cache
def yuv_to_bgr(standard: tuple[float, float], *, full_range: bool) -> Floats:
    """The 3 x 4 matrix from 8-bit (y, u, v, 1) to blue, green and red in 0..255."""
    red, blue = standard
    green = 1 - red - blue
    from_u, from_v = 2 * (1 - blue), 2 * (1 - red)
    mix = np.array([[1, from_u, 0], [1, -from_u * blue / green, -from_v * red / green], [1, 0, from_v]])
    if not full_range:
        mix *= [255 / 219, 255 / 224, 255 / 224]
    black = [0 if full_range else 16, 128, 128]
    return np.column_stack([mix, -mix @ black]).astype(np.float32)


def frozen(plane: Pixels) -> Pixels:
    """The plane with the array flags that every plane has, so that each kernel is compiled once."""
    plane = np.ascontiguousarray(plane)
    plane.flags.writeable = False
    return plane


@dataclass(frozen=True, eq=False)
class Picture:
    """Upright, progressive 8-bit YUV 4:2:0 with square pixels.

    Each plane is C-contiguous and read-only; it may be wider than the picture, since decoders pad their rows.
    """

    y: Pixels
    u: Pixels
    v: Pixels
    width: int
    height: int
    to_bgr: Floats  # float32, 3 x 4: (y, u, v, 1) to blue, green and red in 0..255
    display_scale: float = 1.0  # displayed pixels per pixel of `y`

    @staticmethod
    def from_bgr(bgr: Pixels) -> "Picture":
        """Full-range planes of a (height, width, 3) picture."""
        import cv2  # not at the top: indexing a video should not wait for OpenCV

        height, width = bgr.shape[:2]
        if height % 2 or width % 2:
            bgr = np.pad(bgr, ((0, height % 2), (0, width % 2), (0, 0)), mode="edge")
        half = cv2.resize(bgr, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
        _, v, u = cv2.split(cv2.cvtColor(half, cv2.COLOR_BGR2YCrCb))
        y = cv2.cvtColor(bgr[:height], cv2.COLOR_BGR2GRAY)
        planes = [frozen(np.asarray(plane, np.uint8)) for plane in (y, u, v)]
        return Picture(planes[0], planes[1], planes[2], width, height, yuv_to_bgr(BT601, full_range=True))

    def bgr(self) -> Pixels:
        """The picture as a new (height, width, 3) array."""
        import cv2

        half = np.s_[: (self.height + 1) // 2, : (self.width + 1) // 2]
        whole = np.s_[: self.height, : self.width]
        u, v = (cv2.resize(plane[half], None, fx=2, fy=2)[whole] for plane in (self.u, self.v))
        return np.asarray(cv2.transform(cv2.merge([self.y[whole], u, v]), self.to_bgr), np.uint8)


@dataclass(frozen=True, eq=False)
class Frame:
    index: int
    time_s: float
    picture: Picture
