"""The size and the way up in which a video's frames are shown."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from av import VideoFrame

# A ball is about 20 pixels wide at 1080p; more detail costs memory and time, and measures no better.
_WORKING_PIXELS = 1920 * 1080
_SHRINK_ABOVE_PIXELS = 2048 * 1152
_PLAUSIBLE_ASPECTS = (1 / 4, 4)  # of one pixel; anything else is a broken header
_SAME_SHAPE = 0.03  # standard sizes differ by this much in shape through their overscan alone


@dataclass(frozen=True)
class Geometry:
    """How all of a video's frames are shown. The first frame decides; frames of another size are fitted to it."""

    coded_px: tuple[int, int]
    square_px: tuple[int, int]  # with square pixels, before turning
    working_px: tuple[int, int]  # the same, shrunk to about 1080p if it is larger
    transposed: bool
    steps: tuple[int, int]  # -1 where rows or columns are reversed after transposing

    @staticmethod
    def of(frame: VideoFrame, pixel_aspect: Fraction | None) -> "Geometry":
        square_px = _square_px(frame, pixel_aspect)
        width, height = square_px
        if width * height > _SHRINK_ABOVE_PIXELS:
            shrink = math.sqrt(_WORKING_PIXELS / (width * height))
            width, height = _even(width * shrink), _even(height * shrink)
        matrix = frame.side_data.get("DISPLAYMATRIX")
        a, b, _, c, d = (1, 0, 0, 0, 1) if matrix is None else np.frombuffer(bytes(matrix), np.int32)[:5].tolist()
        transposed = abs(b) > abs(a)
        down, across = (b, c) if transposed else (d, a)
        steps = (-1 if down < 0 else 1, -1 if across < 0 else 1)
        return Geometry((frame.width, frame.height), square_px, (width, height), transposed, steps)

    @property
    def size_px(self) -> tuple[int, int]:
        """Width and height as a player displays them."""
        return self.square_px[::-1] if self.transposed else self.square_px

    def fitted_px(self, frame: VideoFrame, pixel_aspect: Fraction | None) -> tuple[int, int]:
        """The largest size of the frame's own shape that fits the working size."""
        width, height = self.working_px
        if (frame.width, frame.height) == self.coded_px:
            return width, height
        own_width, own_height = _square_px(frame, pixel_aspect)
        wider = (own_width / own_height) / (width / height)
        if abs(wider - 1) < _SAME_SHAPE:
            return width, height
        return (width, _even(height / wider)) if wider > 1 else (_even(width * wider), height)


def _even(length: float) -> int:
    return max(2, 2 * round(length / 2))


def _square_px(frame: VideoFrame, pixel_aspect: Fraction | None) -> tuple[int, int]:
    aspect = float(pixel_aspect or 1)
    plausible = _PLAUSIBLE_ASPECTS[0] <= aspect <= _PLAUSIBLE_ASPECTS[1]
    return round(frame.width * aspect) if plausible else frame.width, frame.height
