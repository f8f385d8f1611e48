"""From whatever a decoder makes to upright, progressive, square-pixel 8-bit planes."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from av import VideoFrame
from av.video.reformatter import VideoReformatter

from cuelift.arrays import Floats, Pixels
from cuelift.video.picture import BT601, BT709, BT2020, Picture, frozen, yuv_to_bgr

# A ball is about 20 pixels wide at 1080p; more detail costs memory and time, and measures no better.
_WORKING_PIXELS = 1920 * 1080
_SHRINK_ABOVE_PIXELS = 2048 * 1152
_PLAUSIBLE_ASPECTS = (1 / 4, 4)  # of one pixel; anything else is a broken header
_SAME_SHAPE = 0.03  # standard sizes differ by this much in shape through their overscan alone

# By FFmpeg's colour space code. Untagged video is BT.601, as in frames that FFmpeg or OpenCV extract from it.
_STANDARDS = {1: BT709, 7: BT709, 9: BT2020, 10: BT2020}
_BT601_CODE = 5
_LIMITED_RANGE, _FULL_RANGE = 1, 2
_NATIVE_FORMATS = ("yuv420p", "yuvj420p")


@dataclass(frozen=True)
class Layout:
    """How all of a video's frames are shown. The first frame decides; frames of another size are fitted to it."""

    coded_px: tuple[int, int]
    square_px: tuple[int, int]  # with square pixels, before turning
    working_px: tuple[int, int]  # the same, shrunk to about 1080p if it is larger
    transposed: bool
    steps: tuple[int, int]  # -1 where rows or columns are reversed after transposing

    @staticmethod
    def of(frame: VideoFrame, pixel_aspect: Fraction | None) -> "Layout":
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
        return Layout((frame.width, frame.height), square_px, (width, height), transposed, steps)

    @property
    def size_px(self) -> tuple[int, int]:
        """Width and height as a player displays them."""
        return self.square_px[::-1] if self.transposed else self.square_px


class Converter:
    """Makes pictures of one video's frames, without a copy where they need no change."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._reformatter = VideoReformatter()  # keeps its scaler between frames

    def picture(self, frame: VideoFrame, pixel_aspect: Fraction | None) -> Picture:
        layout = self._layout
        width, height = layout.working_px
        fitted_px = self._fitted_px(frame, pixel_aspect)
        interlaced = frame.interlaced_frame
        if frame.format.name not in _NATIVE_FORMATS:
            frame = _as_420(self._reformatter, frame, (frame.width, frame.height) if interlaced else fitted_px)
        to_bgr = _to_bgr(frame)
        planes = _planes(frame)
        if interlaced:
            planes = [_deinterlaced(plane) for plane in planes]
        if (frame.width, frame.height) != fitted_px:
            planes = _resized(_cropped(planes, frame.width, frame.height), fitted_px)
        if fitted_px != layout.working_px:
            planes = _boxed(_cropped(planes, *fitted_px), layout.working_px)
        if layout.transposed or layout.steps != (1, 1):
            down, across = layout.steps
            planes = _cropped(planes, width, height)
            planes = [(plane.T if layout.transposed else plane)[::down, ::across] for plane in planes]
            width, height = (height, width) if layout.transposed else (width, height)
        y, u, v = map(frozen, planes)
        return Picture(y, u, v, width, height, to_bgr, layout.square_px[0] / layout.working_px[0])

    def _fitted_px(self, frame: VideoFrame, pixel_aspect: Fraction | None) -> tuple[int, int]:
        """The largest size of the frame's own shape that fits the working size."""
        width, height = self._layout.working_px
        if (frame.width, frame.height) == self._layout.coded_px:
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


def _is_full_range(frame: VideoFrame) -> bool:
    return frame.color_range == _FULL_RANGE or frame.format.name.startswith("yuvj")


def _to_bgr(frame: VideoFrame) -> Floats:
    return yuv_to_bgr(_STANDARDS.get(frame.colorspace, BT601), full_range=_is_full_range(frame))


def _as_420(reformatter: VideoReformatter, frame: VideoFrame, size_px: tuple[int, int]) -> VideoFrame:
    """The frame in 8-bit 4:2:0, tagged with the colour space and range that its values now have."""
    is_rgb = frame.format.is_rgb or frame.format.has_palette
    levels = _FULL_RANGE if is_rgb or _is_full_range(frame) else _LIMITED_RANGE
    converted = reformatter.reformat(
        frame,
        *size_px,
        format="yuv420p",
        dst_colorspace=_BT601_CODE if is_rgb else None,
        src_color_range=levels,
        dst_color_range=levels,
        interpolation="AREA" if size_px[0] < frame.width else "BICUBIC",
        threads=1,
    )
    converted.colorspace, converted.color_range = _BT601_CODE if is_rgb else frame.colorspace, levels
    return converted


def _planes(frame: VideoFrame) -> list[Pixels]:
    return [np.frombuffer(plane, np.uint8).reshape(plane.height, -1) for plane in frame.planes]  # type: ignore[call-overload]


def _plane_sizes(width: int, height: int) -> list[tuple[int, int]]:
    half = ((width + 1) // 2, (height + 1) // 2)
    return [(width, height), half, half]


def _cropped(planes: list[Pixels], width: int, height: int) -> list[Pixels]:
    return [plane[:rows, :columns] for plane, (columns, rows) in zip(planes, _plane_sizes(width, height), strict=True)]


def _resized(planes: list[Pixels], size_px: tuple[int, int]) -> list[Pixels]:
    import cv2  # not at the top: indexing a video should not wait for OpenCV

    method = cv2.INTER_AREA if size_px[1] < len(planes[0]) else cv2.INTER_CUBIC
    sized = zip(planes, _plane_sizes(*size_px), strict=True)
    return [np.asarray(cv2.resize(plane, size, interpolation=method), np.uint8) for plane, size in sized]


def _boxed(planes: list[Pixels], size_px: tuple[int, int]) -> list[Pixels]:
    """The planes in the middle of a black picture."""
    left, top = (size_px[0] - planes[0].shape[1]) // 4, (size_px[1] - planes[0].shape[0]) // 4
    boxes = []
    for plane, (columns, rows), black, scale in zip(
        planes, _plane_sizes(*size_px), (0, 128, 128), (2, 1, 1), strict=True
    ):
        box = np.full((rows, columns), black, np.uint8)
        box[top * scale :, left * scale :][: plane.shape[0], : plane.shape[1]] = plane[:rows, :columns]
        boxes.append(box)
    return boxes


def _deinterlaced(plane: Pixels) -> Pixels:
    """Hold each line of the bottom field between its neighbours: combs go, and still detail stays.

    It needs no other frame, so the result does not depend on where decoding began.
    """
    whole = plane.copy()
    above, own, below = plane[:-2:2], whole[1:-1:2], plane[2::2]
    np.minimum(np.maximum(own, np.minimum(above, below)), np.maximum(above, below), out=own)
    return whole
