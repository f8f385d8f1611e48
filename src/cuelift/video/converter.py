"""From whatever a decoder makes to upright, progressive, square-pixel 8-bit planes."""

from typing import Any

import numpy as np
from av import VideoCodecContext, VideoFrame
from av.video.reformatter import VideoReformatter

from cuelift.arrays import Pixels
from cuelift.video.colour import BT601_CODE, UNTAGGED, Coding
from cuelift.video.geometry import Geometry
from cuelift.video.picture import BT709, Picture, frozen, yuv_to_bgr

_LIMITED_RANGE, _FULL_RANGE = 1, 2
_NATIVE_FORMATS = ("yuv420p", "yuvj420p")
_DEEP_FORMAT = "yuv420p10le"
# Macs before macOS 14 get PyAV 15, whose frames lack these tags and whose scaler has no threads.
_TAGS_FRAMES = hasattr(VideoFrame, "color_trc")
_ONE_THREAD: dict[str, Any] = {"threads": 1} if _TAGS_FRAMES else {}


class Converter:
    """Makes pictures of one video's frames, without a copy where they need no change."""

    def __init__(self, geometry: Geometry) -> None:
        self._geometry = geometry
        self._reformatter = VideoReformatter()  # keeps its scaler between frames

    def picture(self, frame: VideoFrame, decoder: VideoCodecContext) -> Picture:
        geometry = self._geometry
        width, height = geometry.working_px
        fitted_px = geometry.fitted_px(frame, decoder.sample_aspect_ratio)
        interlaced = frame.interlaced_frame
        coding = _coding(frame, frame if _TAGS_FRAMES else decoder)
        if not coding.is_ordinary or frame.format.name not in _NATIVE_FORMATS:
            frame = _as_420(self._reformatter, frame, coding, (frame.width, frame.height) if interlaced else fitted_px)
        if coding.is_ordinary:
            planes, to_bgr = _planes(frame, np.uint8), yuv_to_bgr(coding.luma_shares, full_range=coding.full_range)
        else:
            from cuelift.video.recolour import ordinary_planes  # not at the top: it loads Numba

            planes = ordinary_planes(_planes(frame, np.uint16), frame.width, coding)
            to_bgr = yuv_to_bgr(BT709, full_range=True)
        if interlaced:
            planes = [_deinterlaced(plane) for plane in planes]
        if (frame.width, frame.height) != fitted_px:
            planes = _resized(_cropped(planes, frame.width, frame.height), fitted_px)
        if fitted_px != geometry.working_px:
            planes = _boxed(_cropped(planes, *fitted_px), geometry.working_px)
        if geometry.transposed or geometry.steps != (1, 1):
            down, across = geometry.steps
            planes = _cropped(planes, width, height)
            planes = [(plane.T if geometry.transposed else plane)[::down, ::across] for plane in planes]
            width, height = (height, width) if geometry.transposed else (width, height)
        y, u, v = map(frozen, planes)
        return Picture(y, u, v, width, height, to_bgr, geometry.square_px[0] / geometry.working_px[0])


def _coding(frame: VideoFrame, tags: VideoFrame | VideoCodecContext) -> Coding:
    """How the frame's colours are coded once it is in 4:2:0."""
    is_rgb = frame.format.is_rgb or frame.format.has_palette
    full_range = is_rgb or frame.color_range == _FULL_RANGE or frame.format.name.startswith("yuvj")
    return Coding(tags.color_primaries, tags.color_trc, BT601_CODE if is_rgb else frame.colorspace, full_range)


def _as_420(reformatter: VideoReformatter, frame: VideoFrame, coding: Coding, size_px: tuple[int, int]) -> VideoFrame:
    """The frame in 4:2:0, with 10 bits if its colours have yet to be converted."""
    levels = _FULL_RANGE if coding.full_range else _LIMITED_RANGE
    # The scaler is to leave the colours alone, and it refuses some tags even so.
    frame.colorspace = BT601_CODE
    if _TAGS_FRAMES:
        frame.color_primaries, frame.color_trc = UNTAGGED, UNTAGGED
    return reformatter.reformat(
        frame,
        *size_px,
        format="yuv420p" if coding.is_ordinary else _DEEP_FORMAT,
        dst_colorspace=BT601_CODE,
        src_color_range=levels,
        dst_color_range=levels,
        interpolation="AREA" if size_px[0] < frame.width else "BICUBIC",
        **_ONE_THREAD,
    )


def _planes(frame: VideoFrame, sample: type[np.integer]) -> list[np.ndarray]:
    return [np.frombuffer(plane, sample).reshape(plane.height, -1) for plane in frame.planes]  # type: ignore[call-overload]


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
