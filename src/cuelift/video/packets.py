"""What a video's packets say about themselves without being decoded."""

from array import array
from itertools import islice
from zlib import crc32

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.errors import InputError
from cuelift.video.container import Demuxer
from cuelift.video.headers import Role, layer_reader, role_reader

MAX_FRAMES = 6_000_000  # over a day at 60 frames a second

_AVI_CHUNK_HEADER_BYTES = 8
_NEVER_SET_BACK = ("mov", "avi")  # these store lengths of frames, not times
_MPEG_CLOCK_TICKS, _MPEG_TICKS_PER_S = 2**33, 90_000  # it comes round every 26.5 hours
_WRAP_WITHIN_S = 60  # a jump that is further than this from a whole turn is another clock
_COLUMNS = ("pts", "dts", "duration", "position", "size", "checksum", "key", "role", "layer", "discarded")
PACKET = np.dtype([(name, np.float64) for name in _COLUMNS])


def read_packets(demuxer: Demuxer) -> np.ndarray:
    """A record for each packet in decoding order; a timestamp that is missing is NaN."""
    header = demuxer.decoder.extradata or b""
    role_of, layer_of = role_reader(demuxer.codec, header), layer_reader(demuxer.codec, header)
    entries = getattr(demuxer.stream, "index_entries", ()) if demuxer.kind == "avi" else ()  # PyAV 15 has none
    avi_index = [(entry.pos, entry.timestamp) for entry in entries]
    may_repeat = demuxer.kind not in _NEVER_SET_BACK
    # Xvid flags the empty packet after a key frame as one too.
    key_roles = (Role.IN_TURN,) if demuxer.codec == "mpeg4" else (Role.IN_TURN, Role.UNSEEN)
    values = array("d")
    for packet in islice(demuxer.packets(), MAX_FRAMES + 1):
        data, pts, dts, position = memoryview(packet), packet.pts, packet.dts, packet.pos
        stamps = (np.nan if pts is None else pts, np.nan if dts is None else dts, packet.duration or 0)
        content = (-1 if position is None else position, len(data), crc32(data) if may_repeat else np.nan)
        role = role_of(data)
        is_key = packet.is_keyframe and role in key_roles
        values.extend((*stamps, *content, is_key, role, layer_of(data), packet.is_discard))
    packets = np.frombuffer(values, PACKET)
    if len(packets) > MAX_FRAMES:
        raise InputError(demuxer.source, f"the video is longer than the limit of {MAX_FRAMES:,} frames")
    if avi_index:
        _count_as_indexed(packets, np.array(avi_index))
    if demuxer.kind in ("mpegts", "mpeg"):
        _unwrap(packets["pts"])
        _unwrap(packets["dts"])
    return packets


def _count_as_indexed(packets: np.ndarray, avi_index: Ints) -> None:
    """AVI has no timestamps: its demuxer counts packets, and so falls behind the index after any damage."""
    positions, stamps = avi_index.T
    entries = np.searchsorted(positions, packets["position"], side="right") - 1
    indexed = packets["position"] - positions[entries] == _AVI_CHUNK_HEADER_BYTES
    behind = np.fmax.accumulate(np.fmax(0, np.where(indexed, stamps[entries] - packets["dts"], 0)))
    packets["pts"] += behind
    packets["dts"] += behind


def _unwrap(stamps: Floats) -> None:
    """Let the clock count on past its last tick. Reordered frames cross that point several times."""
    known = np.flatnonzero(np.isfinite(stamps))
    jumps = np.diff(stamps[known])
    turns = np.round(jumps / _MPEG_CLOCK_TICKS)
    turns[np.abs(jumps - turns * _MPEG_CLOCK_TICKS) > _WRAP_WITHIN_S * _MPEG_TICKS_PER_S] = 0
    stamps[known[1:]] -= np.cumsum(turns) * _MPEG_CLOCK_TICKS
