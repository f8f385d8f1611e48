"""Writing the same pictures in the many forms in which people have video."""

import os
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

import av
import cv2
import numpy as np
import psutil

BT709, BT601 = 1, 6
LIMITED, FULL = 1, 2
CLOCK = Fraction(1, 90_000)

_OPTIONS = {
    "libx264": {"preset": "veryfast", "crf": "18", "sc_threshold": "0"},
    "libx265": {"preset": "ultrafast", "crf": "16", "x265-params": "log-level=none:pools=none:frame-threads=1"},
    "libvpx-vp9": {"deadline": "realtime", "cpu-used": "8", "crf": "18", "b": "0"},
    "libsvtav1": {"preset": "11", "crf": "20", "svtav1-params": "lp=1"},
    "mpeg2video": {"qmin": "2", "qmax": "3", "bf": "2"},
    "mpeg4": {"qmin": "2", "qmax": "3", "bf": "2"},
    "mjpeg": {"qmin": "2", "qmax": "3"},
}


@dataclass(frozen=True)
class Form:
    """One way to store a video. `size` is as coded, before `rotation` turns it counter-clockwise for display."""

    suffix: str = ".mp4"
    codec: str = "libx264"
    pixels: str = "yuv420p"
    size: tuple[int, int] | None = None
    pixel_aspect: Fraction | None = None
    rotation: int = 0
    standard: int | None = None
    levels: int | None = None
    interlaced: bool = False
    first_stream: str | None = None  # "audio" or "cover"
    start_s: float = 0.0
    key_every: int = 12
    options: dict[str, str] = field(default_factory=dict)
    muxer: dict[str, str] = field(default_factory=dict)


def write(path, pictures, form=None, rate=25, times_s=None):
    """Encode BGR pictures at `rate`, or at their own `times_s`, and return the path."""
    form = form or Form()
    rate = Fraction(rate).limit_denominator(1001)
    with av.open(f"file:{path}", "w", options=dict(form.muxer)) as container:
        finish = _FIRST_STREAMS[form.first_stream](container) if form.first_stream else None
        stream, reformatter = None, av.video.reformatter.VideoReformatter()
        for index, bgr in enumerate(pictures):
            frame = _frame(bgr, form, reformatter)
            stream = stream or _stream(container, frame, form, rate, 1 / rate if times_s is None else CLOCK)
            time_s = form.start_s + (index / rate if times_s is None else times_s[index])
            frame.time_base = stream.codec_context.time_base
            frame.pts = round(time_s / frame.time_base)
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
        if finish:
            finish(time_s)
    return path


def join(path, parts):
    """Put transport streams end to end, as recorders and `cat` do."""
    path.write_bytes(b"".join(part.read_bytes() for part in parts))
    return path


def loop(source, path, times):
    """Repeat a video without coding it again."""
    with av.open(str(source)) as original, av.open(str(path), "w") as container:
        template = original.streams.video[0]
        stream = container.add_stream_from_template(template)
        packets = [(bytes(p), p.pts, p.dts, p.duration, p.is_keyframe) for p in original.demux(template) if p.size]
        length = sum(duration for _, _, _, duration, _ in packets)
        for turn in range(times):
            for data, pts, dts, duration, is_key in packets:
                packet = av.Packet(data)
                packet.pts, packet.dts, packet.duration = pts + turn * length, dts + turn * length, duration
                packet.stream, packet.time_base, packet.is_keyframe = stream, template.time_base, is_key
                container.mux(packet)
    return path


def rewrite(source, path, change):
    """Copy a video's packets as `change` gives them back: a list of (bytes, frame number, whether it is a key)."""
    with av.open(str(source)) as original, av.open(str(path), "w") as container:
        stream = container.add_stream_from_template(original.streams.video[0], opaque=True)
        stream.time_base = Fraction(1, 25)
        if str(path).endswith(".avi") and stream.name == "h264":
            stream.codec_context.codec_tag = "avc1"  # keeps the lengths of units in place of start codes
        packets = [(bytes(p), p.is_keyframe) for p in original.demux(video=0) if p.size]
        for data, number, is_key in change([(data, number, key) for number, (data, key) in enumerate(packets)]):
            packet = av.Packet(data)
            packet.pts = packet.dts = number
            packet.stream, packet.time_base, packet.is_keyframe = stream, Fraction(1, 25), is_key
            container.mux(packet)
    return path


def packed(packets):
    """MPEG-4 as Xvid stores it: a run of B pictures moves up one packet, and leaves an empty picture behind."""
    result, run, longest = [], 0, 0
    for data, _, is_key in packets:
        is_b = data[data.index(b"\0\0\1\xb6") + 4] >> 6 == 2
        run = run + 1 if is_b else 0
        if is_b:
            result[-1][0] = result[-1][0] + data if run == 1 else data
            result[-run][1] += run > longest  # the encoder's delay grows, and the muxer writes an empty chunk
            longest = max(longest, run)
        marked = data.replace(b"\0\0\1\xb3", b"\0\0\1\xb2DivX503b1393p\0\0\1\xb3") if is_key else data
        result.append([b"\0\0\1\xb6\x51\x4f" if is_b else marked, 1, is_key or (run == 1 and result[-1][2])])
    numbers = np.cumsum([step for _, step, _ in result]) - 1
    return [(data, int(number), is_key) for (data, _, is_key), number in zip(result, numbers, strict=True)]


def _frame(bgr, form, reformatter):
    bgr = np.ascontiguousarray(np.rot90(bgr, -form.rotation // 90))
    if form.size:
        bgr = cv2.resize(bgr, form.size, interpolation=cv2.INTER_AREA if form.size[1] < len(bgr) else cv2.INTER_LINEAR)
    levels = FULL if form.pixels.startswith("yuvj") else form.levels or LIMITED
    standard = "ITU709" if form.standard == BT709 else "ITU601"
    frame = av.VideoFrame.from_ndarray(bgr, format="bgr24")
    return reformatter.reformat(frame, format=form.pixels, dst_colorspace=standard, dst_color_range=levels, threads=1)


def _stream(container, frame, form, rate, time_base):
    options = {**_OPTIONS.get(form.codec, {}), "g": str(form.key_every), **form.options}
    if form.interlaced:
        options["flags"] = "+ildct+ilme"
    stream = container.add_stream(form.codec, rate=rate, options=options)
    coder = stream.codec_context
    coder.width, coder.height, coder.pix_fmt = frame.width, frame.height, form.pixels
    coder.time_base, coder.thread_count = time_base, 1
    if form.pixel_aspect:
        coder.sample_aspect_ratio = form.pixel_aspect
    if form.standard:
        coder.colorspace = form.standard
    if form.levels:
        coder.color_range = form.levels
    if form.rotation:
        stream.set_display_rotation(form.rotation)
    if form.codec == "libsvtav1":
        _open_at_ordinary_priority(coder)
    return stream


def _open_at_ordinary_priority(coder):
    """Run as root, SVT-AV1 makes its caller a real-time thread for good, and so every process started from it."""
    coder.open()
    if hasattr(os, "sched_getscheduler") and os.sched_getscheduler(0) == os.SCHED_FIFO:
        for thread in psutil.Process().threads():
            with suppress(ProcessLookupError):
                os.sched_setscheduler(thread.id, os.SCHED_OTHER, os.sched_param(0))


def _silence(container, stream, until_s):
    for start in range(0, int(until_s * stream.codec_context.rate), 1024):
        frame = av.AudioFrame.from_ndarray(np.zeros((1, 1024), np.float32), format="fltp", layout="mono")
        frame.sample_rate, frame.pts = stream.codec_context.rate, start
        container.mux(stream.encode(frame))
    container.mux(stream.encode())


def _audio(container):
    return partial(_silence, container, container.add_stream("aac", rate=8000, layout="mono"))


def _cover(container):
    stream = container.add_stream("mjpeg", width=1600, height=1600, pix_fmt="yuvj420p")
    stream.disposition = av.stream.Disposition.attached_pic
    art = av.VideoFrame.from_ndarray(np.full((1600, 1600, 3), 90, np.uint8), format="bgr24")
    return lambda _: container.mux(stream.encode(art) + stream.encode())


_FIRST_STREAMS = {"audio": _audio, "cover": _cover}
