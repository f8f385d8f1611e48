"""What a video's packets say about themselves without being decoded."""

import re
from array import array
from collections.abc import Callable
from itertools import islice

import numpy as np

from cuelift.arrays import Ints
from cuelift.errors import InputError
from cuelift.video.container import Demuxer

MAX_FRAMES = 6_000_000  # over a day at 60 frames a second

_AVI_CHUNK_HEADER_BYTES = 8
_LENGTH_SIZE_AT = {"h264": 4, "hevc": 21}  # the byte of the codec's header that says how units are delimited
_NEVER_START_BLANK = ("av1", "vp9", "mpeg4", "mjpeg", "prores")
# Start codes of the pictures across which no frame is reordered.
_CLOSED_KEY = {"h264": re.compile(b"\0\0\1[\x25\x45\x65]"), "hevc": re.compile(b"\0\0\1[\x26\x28]")}
_PACKET = np.dtype(
    [(name, np.float64) for name in ("pts", "dts", "duration", "position", "size", "key", "closed", "hidden", "broken")]
)


def read_packets(demuxer: Demuxer) -> np.ndarray:
    """A record for each packet in decoding order; a timestamp that is missing is NaN."""
    is_broken = _framing_check(demuxer)
    closed_key = _CLOSED_KEY.get(demuxer.decoder.name)
    avi_index = (
        [(entry.pos, entry.timestamp) for entry in demuxer.stream.index_entries] if demuxer.kind == "avi" else []
    )
    rows = array("d")
    for packet in islice(demuxer.packets(), MAX_FRAMES + 1):
        broken = is_broken(memoryview(packet))
        pts, dts, position, key = packet.pts, packet.dts, packet.pos, packet.is_keyframe and not broken
        closed = key and (closed_key is None or _is_closed(bytes(packet), closed_key))
        stamps = (np.nan if pts is None else pts, np.nan if dts is None else dts, packet.duration or 0)
        flags = (key, closed, packet.is_discard, broken)
        rows.extend((*stamps, -1 if position is None else position, packet.size, *flags))
    packets = np.frombuffer(rows, _PACKET)
    if len(packets) > MAX_FRAMES:
        raise InputError(demuxer.source, f"the video is longer than the limit of {MAX_FRAMES:,} frames")
    if avi_index:
        _count_as_indexed(packets, np.array(avi_index))
    return packets


def _count_as_indexed(packets: np.ndarray, avi_index: Ints) -> None:
    """AVI has no timestamps: its demuxer counts packets, and so falls behind the index after any damage."""
    positions, stamps = avi_index.T
    entries = np.searchsorted(positions, packets["position"], side="right") - 1
    indexed = packets["position"] - positions[entries] == _AVI_CHUNK_HEADER_BYTES
    behind = np.fmax.accumulate(np.fmax(0, np.where(indexed, stamps[entries] - packets["dts"], 0)))
    packets["pts"] += behind
    packets["dts"] += behind


def _is_closed(data: bytes, closed_key: re.Pattern[bytes]) -> bool:
    """Containers that strip start codes have timestamps, and so never need to know."""
    return not data.startswith((b"\0\0\1", b"\0\0\0\1")) or closed_key.search(data) is not None


def _framing_check(demuxer: Demuxer) -> Callable[[memoryview], bool]:
    """A test for packets whose first bytes cannot be the start of a picture. MP4 itself does not notice them."""
    codec, header = demuxer.decoder.codec.canonical_name, demuxer.decoder.extradata or b""
    at = _LENGTH_SIZE_AT.get(codec, len(header))
    if at < len(header) and header[0] == 1 and header[at] & 3 == 3:  # each unit starts with its length in four bytes
        return lambda data: not 0 < int.from_bytes(data[:4]) <= len(data) and bytes(data[:3]) != b"\0\0\1"
    if codec in _NEVER_START_BLANK:
        return lambda data: data[:8] == bytes(8)
    return lambda data: False
