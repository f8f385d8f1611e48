"""Stretches of any videos, with their sound, as MP4 that browsers and ordinary players open."""

import io
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
import cv2
import numpy as np
from av.container import OutputContainer

from cuelift.arrays import Pixels
from cuelift.errors import InputError
from cuelift.video.colour import BT601_CODE
from cuelift.video.container import Demuxer
from cuelift.video.files import Source
from cuelift.video.index import Group, VideoIndex
from cuelift.video.picture import BT601, Frame, Picture, yuv_to_bgr
from cuelift.video.reader import Video
from cuelift.video.sound import RATE_HZ, Samples, read_sound
from cuelift.video.writer import planes_of, whole_file

_FASTEST_FPS = 60
_FADE_S = 0.01  # of the sound at a cut, which would otherwise click
# AAC puts this many before its first. They take the place of ours, or a stream would show every picture 21 ms late.
_PRIMING_SAMPLES = 1024
_STREAM_OPTIONS = {"preset": "ultrafast", "tune": "zerolatency", "crf": "21"}
_REEL_OPTIONS = {"preset": "veryfast", "crf": "20"}
_FRAGMENTS = {"movflags": "frag_keyframe+empty_moov+default_base_moof", "flush_packets": "1"}
_FRAGMENT_S = 0.5
_TO_BGR = yuv_to_bgr(BT601, full_range=False)
_NATIVE_TYPES = {".mp4": "video/mp4", ".m4v": "video/mp4", ".mov": "video/mp4", ".webm": "video/webm"}
_NATIVE_CODECS = {"h264", "vp8", "vp9", "av1", "aac", "mp3", "opus", "vorbis", "flac"}
_PROGRESSIVE_FIELD_ORDERS = (0, 1)


@dataclass(frozen=True)
class Clip:
    path: Source
    index: VideoIndex
    start_s: float
    end_s: float
    draw: Callable[[Pixels, int, float], None] | None = None  # on a picture of the video's size, by frame and time

    @property
    def groups(self) -> list[Group]:
        return [group for group in self.index.groups if group.end_s > self.start_s and group.start_s <= self.end_s]


def frame_rate(index: VideoIndex) -> Fraction:
    """The video's usual rate, which gaps do not lower."""
    steps_s = np.diff(np.concatenate([group.times_s for group in index.groups]))
    usual_s = steps_s[steps_s < 1.5 * np.median(steps_s)].mean() if len(steps_s) else index.duration_s
    return Fraction(min(1 / usual_s, _FASTEST_FPS)).limit_denominator(1001)


def fitted(size_px: tuple[int, int], most_px: tuple[int, int]) -> tuple[int, int]:
    """The largest even size of the same shape within `most_px`, and no larger than it was."""
    scale = min(1, most_px[0] / size_px[0], most_px[1] / size_px[1])
    return max(2, 2 * round(size_px[0] * scale / 2)), max(2, 2 * round(size_px[1] * scale / 2))


def native_type(path: Path) -> str | None:
    """The file's media type, if a browser can play it as it is and would give its frames the times that we do."""
    with closing(Demuxer(path)) as demuxer:
        streams = demuxer.container.streams
        codecs = {it.codec_context and it.codec_context.codec.canonical_name for it in (*streams.video, *streams.audio)}
        is_plain = (
            demuxer.kind in ("mov", "matroska")
            and len(streams.video) == 1
            and codecs <= _NATIVE_CODECS
            and demuxer.decoder.pix_fmt in ("yuv420p", "yuvj420p")
            and getattr(demuxer.decoder, "field_order", 0) in _PROGRESSIVE_FIELD_ORDERS
            and not demuxer.stream.start_time
        )
    return _NATIVE_TYPES.get(path.suffix.lower()) if is_plain else None


class _Encoder:
    """Clips end to end, at one size and one steady rate, so that the sound keeps step however many there are."""

    def __init__(
        self, container: OutputContainer, size_px: tuple[int, int], fps: Fraction, options: dict[str, str]
    ) -> None:
        self.frames = 0
        self._container, self._size_px, self._fps, self._samples = container, size_px, fps, 0
        self._picture = container.add_stream("libx264", rate=fps, options=dict(options))
        codec = self._picture.codec_context
        codec.width, codec.height, codec.pix_fmt, codec.colorspace = *size_px, "yuv420p", BT601_CODE
        self._sound = container.add_stream("aac", rate=RATE_HZ, options={"aac_coder": "fast"})

    def add(self, clip: Clip) -> Iterator[None]:
        """It pauses after each frame."""
        count = max(1, round((clip.end_s - clip.start_s) * self._fps))
        sound = read_sound(clip.path, clip.groups, clip.start_s, count / self._fps + 1 / RATE_HZ)
        ramp = np.linspace(0, 1, min(round(_FADE_S * RATE_HZ), sound.shape[1]), dtype=np.float32)
        sound[:, : len(ramp)] *= ramp
        sound[:, sound.shape[1] - len(ramp) :] *= ramp[::-1]
        first_sample, shown, planes = self._samples, None, None
        for frame in _steady_frames(clip, self._fps, count):
            if planes is None or frame is not shown:
                shown, planes = frame, self._planes(frame, clip)
            picture = av.VideoFrame.from_numpy_buffer(planes, format="yuv420p")
            picture.pts, picture.time_base = self.frames, 1 / self._fps
            self._container.mux(self._picture.encode(picture))
            self.frames += 1
            due = round(self.frames / self._fps * RATE_HZ)
            self._add_sound(sound[:, self._samples - first_sample : due - first_sample])
            yield

    def close(self) -> None:
        self._container.mux(self._picture.encode(None))
        self._container.mux(self._sound.encode(None))

    def _add_sound(self, samples: Samples) -> None:
        first = max(self._samples, _PRIMING_SAMPLES)
        kept = np.ascontiguousarray(np.nan_to_num(samples[:, first - self._samples :]))
        self._samples += samples.shape[1]
        if kept.size:
            frame = av.AudioFrame.from_ndarray(kept, "fltp", "stereo")
            frame.sample_rate, frame.pts, frame.time_base = RATE_HZ, first, Fraction(1, RATE_HZ)
            self._container.mux(self._sound.encode(frame))

    def _planes(self, frame: Frame, clip: Clip) -> Pixels:
        picture, (width, height) = frame.picture, self._size_px
        if clip.draw is None and self._fills(picture.width, picture.height):
            return _scaled_planes(picture, width, height)
        bgr = picture.bgr()
        if clip.draw:
            bgr = _resized(bgr, clip.index.size_px)
            clip.draw(bgr, frame.index, frame.time_s)
        if self._fills(picture.width, picture.height):
            return planes_of(_resized(bgr, self._size_px))
        scale = min(width / bgr.shape[1], height / bgr.shape[0])
        bgr = _resized(bgr, (max(1, round(bgr.shape[1] * scale)), max(1, round(bgr.shape[0] * scale))))
        spare = height - bgr.shape[0], width - bgr.shape[1]
        return planes_of(np.pad(bgr, (*((gap // 2, gap - gap // 2) for gap in spare), (0, 0))))

    def _fills(self, width: int, height: int) -> bool:
        return abs(width * self._size_px[1] / height - self._size_px[0]) < 4


def _resized(pixels: Pixels, size_px: tuple[int, int]) -> Pixels:
    if pixels.shape[1::-1] == size_px:
        return pixels
    method = cv2.INTER_AREA if pixels.shape[1] >= 2 * size_px[0] else cv2.INTER_LINEAR
    return np.asarray(cv2.resize(pixels, size_px, interpolation=method), np.uint8)


def _scaled_planes(picture: Picture, width: int, height: int) -> Pixels:
    """In BT.601, in half the time that the way through BGR takes."""
    half = np.s_[: (picture.height + 1) // 2, : (picture.width + 1) // 2]
    y = _resized(picture.y[: picture.height, : picture.width], (width, height))
    u, v = (_resized(plane[half], (width // 2, height // 2)) for plane in (picture.u, picture.v))
    if not np.array_equal(picture.to_bgr, _TO_BGR):
        mix = np.linalg.solve(_TO_BGR[:, :3], picture.to_bgr - _TO_BGR * [0, 0, 0, 1])  # from its coding to ours
        tint = cv2.resize(cv2.addWeighted(u, mix[0, 1], v, mix[0, 2], mix[0, 3], dtype=cv2.CV_16S), (width, height))
        y = np.asarray(cv2.addWeighted(y, mix[0, 0], tint, 1, 0, dtype=cv2.CV_8U), np.uint8)
        u, v = (np.asarray(cv2.addWeighted(u, row[1], v, row[2], row[3]), np.uint8) for row in mix[1:])
    return np.concatenate([plane.ravel() for plane in (y, u, v)]).reshape(-1, width)


def _steady_frames(clip: Clip, fps: Fraction, count: int) -> Iterator[Frame]:
    """The frame that is nearest to each tick. One stands in for its lost neighbours."""
    with Video(clip.path) as video:
        frames = video.frames(clip.groups)
        shown = next(frames, None)
        if shown is None:
            raise InputError(clip.path, f"nothing can be decoded from {clip.start_s:.1f} to {clip.end_s:.1f} s")
        coming = next(frames, None)
        for tick in range(count):
            while coming and coming.time_s < clip.start_s + (tick + 0.5) / fps:
                shown, coming = coming, next(frames, None)
            yield shown


def write_reel(target: Path, clips: Iterable[Clip], size_px: tuple[int, int], fps: Fraction) -> float:
    """Gives its length in seconds. The file appears only when it is complete."""
    with (
        whole_file(target) as partial,
        av.open(f"file:{partial}", "w", format="mp4", options={"movflags": "+faststart"}) as container,
    ):
        encoder = _Encoder(container, size_px, fps, _REEL_OPTIONS)
        for clip in clips:
            for _ in encoder.add(clip):
                pass
        encoder.close()
    return float(encoder.frames / fps)


class _Pipe(io.RawIOBase):
    """A file that cannot seek, whose bytes are taken as they come."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._pieces.append(bytes(data))
        return len(self._pieces[-1])

    def take(self) -> bytes:
        pieces, self._pieces = self._pieces, []
        return b"".join(pieces)


def stream_clip(clip: Clip, size_px: tuple[int, int], fps: Fraction) -> Generator[bytes]:
    """Fragmented MP4, which a page can play while the rest is still being made."""
    pipe, options = _Pipe(), {**_STREAM_OPTIONS, "g": str(max(1, round(_FRAGMENT_S * fps)))}
    with av.open(pipe, "w", format="mp4", options=dict(_FRAGMENTS)) as container:
        encoder = _Encoder(container, size_px, fps, options)
        for _ in encoder.add(clip):
            if data := pipe.take():
                yield data
        encoder.close()
    yield pipe.take()
