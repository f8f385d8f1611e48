"""The sound that goes with a stretch of a video, on the clock of its frames."""

from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from itertools import groupby

import av
import numpy as np
from av.audio.stream import AudioStream
from numpy.typing import NDArray

from cuelift.video.container import Demuxer
from cuelift.video.files import Source
from cuelift.video.index import Group

RATE_HZ = 48_000
Samples = NDArray[np.float32]  # left and right, (2, n)

_RUN_UP_S = 1.0  # sound may be stored this far ahead of its picture, or behind it
_RUN_UP_BYTES = 2_000_000
_SLIP_S = 0.04  # timestamps are rounded; pieces that are nearer than this are played end to end, so that none clicks
_MPEG_TURN_S = 2**33 / 90_000


def read_sound(path: Source, groups: Sequence[Group], start_s: float, length_s: float) -> Samples:
    """`groups` are those of the stretch. What is missing or damaged is silence."""
    samples = np.zeros((2, round(length_s * RATE_HZ)), np.float32)
    for part, members in groupby(groups, key=lambda group: group.part):
        own = list(members)
        with closing(Demuxer(part or path)) as demuxer, suppress(av.FFmpegError, IndexError, OverflowError):
            end = None
            for time_s, piece in _pieces(demuxer, own[0], min(start_s + length_s, own[-1].end_s)):
                first = round((time_s - start_s) * RATE_HZ)
                first = end if end is not None and abs(first - end) < _SLIP_S * RATE_HZ else first
                end = first + piece.shape[1]
                low, high = max(first, 0), min(end, samples.shape[1])
                if low < high:
                    samples[:, low:high] = piece[:, low - first : high - first]
    return samples


def _pieces(demuxer: Demuxer, group: Group, end_s: float) -> Iterator[tuple[float, Samples]]:
    container, picture = demuxer.container, demuxer.stream
    sound = container.streams.best("audio")
    if not isinstance(sound, AudioStream) or sound.codec_context is None:
        return
    tick_s = float(picture.time_base or 1)
    # The group's key frame has a time on both clocks, unless an edit list hides it at the start of the file.
    if len(group.places) and group.places[0] >= 0:
        ahead_s = group.key.timestamp * tick_s - float(group.times_s[group.places[0]])
    else:
        ahead_s = (picture.start_time or 0) * tick_s - group.start_s
    if demuxer.is_unindexed:
        container.seek(max(group.key.position - _RUN_UP_BYTES, 0), stream=picture, unsupported_byte_offset=True)
    elif group.key.ordinal:
        container.seek(max(group.key.timestamp - round(_RUN_UP_S / tick_s), picture.start_time or 0), stream=picture)
    resampler, form = av.AudioResampler("fltp", "stereo", RATE_HZ), None
    for packet in container.demux(sound):
        if packet.pts is None:
            continue
        time_s = packet.pts * float(sound.time_base or 1) - ahead_s
        if demuxer.is_unindexed:
            time_s -= round((time_s - end_s) / _MPEG_TURN_S) * _MPEG_TURN_S
        if time_s > end_s and (packet.pos is None or packet.pos > group.key.position):
            return
        with suppress(av.InvalidDataError):
            for frame in sound.codec_context.decode(packet):
                if form != (form := (frame.format.name, frame.layout.name, frame.sample_rate)):
                    resampler = av.AudioResampler("fltp", "stereo", RATE_HZ)  # broadcasts change between stereo and 5.1
                frame.pts = None
                for converted in resampler.resample(frame):
                    yield time_s, np.asarray(converted.to_ndarray(), np.float32)
                    time_s += converted.samples / RATE_HZ
