"""A decoded frame, as the planes that the decoder made."""

from dataclasses import dataclass

from cuelift.arrays import Floats, Pixels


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


@dataclass(frozen=True, eq=False)
class Frame:
    index: int
    time_s: float
    picture: Picture
