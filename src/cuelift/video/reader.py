"""Frames of an indexed video, from any key frame on."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, groupby
from types import TracebackType
from typing import Self

import av
import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.video.container import Demuxer
from cuelift.video.converter import Converter
from cuelift.video.files import Source
from cuelift.video.index import NOT_DECODED, Group, VideoIndex, probe
from cuelift.video.losses import SMEAR_S, Stretch
from cuelift.video.picture import Frame
from cuelift.video.sparing import Demand, Packet, Thrift

__all__ = ["Group", "Video", "VideoIndex", "probe", "read_frames"]

_Decoded = tuple[int, av.VideoFrame | None]  # a packet's ordinal, and its picture; None if the decoder refused it


class Video:
    """An open video. Each group is decoded from a clean decoder, so its frames never depend on what was read before."""

    def __init__(self, path: Source) -> None:
        self.lost: list[Stretch] = []  # what could not be decoded so far, beyond what the index already warns of
        self._path = path
        self._opened = [Demuxer(path)]
        self._idle = {path: list(self._opened)}  # by file
        self._converter: Converter | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        for demuxer in self._opened:
            demuxer.close()

    def packets(self, group: Group) -> tuple[Floats, Ints]:
        """The time and the coded size in bytes of each of the group's frames, in display order."""
        return group.times_s, group.sizes_bytes

    def key_frame(self, group: Group) -> Frame | None:
        """The group's first frame at the cost of that frame alone, or None if it is damaged."""
        needed = int(np.argmax(group.places == 0)) + 1 if len(group.places) else 0
        needed += needed < len(group.places) and group.places[needed] < 0  # it may be the frame's second field
        frames = list(self._decode(group, needed, Thrift(group, None)))
        if frames and frames[0].index == group.first_frame:
            return frames[0]
        self._lose(group, 0, 1)
        return None

    def frames(self, groups: Iterable[Group], demand: Demand | None = None) -> Iterator[Frame]:
        """Every sound frame of the groups in display order. The others are left out.

        So are frames for which there is no `demand`, where the codec allows it.
        """
        for group in groups:
            expected, thrift = 0, Thrift(group, demand)
            for frame in self._decode(group, len(group.places), thrift):
                if not thrift.spared.issuperset(range(expected, frame.index - group.first_frame)):
                    self._lose(group, expected, frame.index - group.first_frame)
                expected = frame.index - group.first_frame + 1
                yield frame
            self._lose(group, expected, group.frames)

    def _lose(self, group: Group, first: int, end: int) -> None:
        if first >= end or not ((first <= group.places) & (group.places < end)).any():
            return
        start_s, end_s = group.stretch(first, end)
        for other in [other for other in self.lost if other[0] <= end_s and start_s <= other[1]]:
            self.lost.remove(other)
            start_s, end_s = min(start_s, other[0]), max(end_s, other[1])
        self.lost.append((start_s, end_s))
        self.lost.sort()

    def _decode(self, group: Group, packets: int, thrift: Thrift) -> Iterator[Frame]:
        # A caller may look at a key frame while it is part way through another group; that takes a second demuxer.
        file = group.part or self._path
        if not (idle := self._idle.setdefault(file, [])):
            self._opened.append(Demuxer(file))
            idle.append(self._opened[-1])
        demuxer = idle.pop()
        self._converter = converter = self._converter or Converter(group.geometry)

        def frame_at(place: int, decoded: av.VideoFrame) -> Frame:
            picture = converter.picture(decoded, demuxer.decoder)
            return Frame(group.first_frame + place, float(group.times_s[place]), picture)

        def preview(ordinal: int, packet: Packet) -> Frame | None:
            shown = (picture for at, picture in _decoded(demuxer, ordinal, packet) if at == ordinal and picture)
            return next((frame_at(int(group.places[ordinal]), picture) for picture in shown), None)

        try:
            last_place = -1
            for ordinal, decoded in _sound(group, _pictures(demuxer, group, packets, thrift, preview)):
                place = int(group.places[ordinal])
                if place >= 0 and not group.ordered:
                    place = last_place + 1
                if last_place < place < group.frames:
                    last_place = place
                    yield frame_at(place, decoded)
        finally:
            idle.append(demuxer)


def _sound(group: Group, pictures: Iterable[_Decoded]) -> Iterator[tuple[int, av.VideoFrame]]:
    """The pictures that no damage has touched."""
    smear_packets = SMEAR_S * group.frames / (group.end_s - group.start_s)
    damaged_at = -np.inf
    for ordinal, picture in pictures:
        if picture is None or picture.is_corrupt:
            damaged_at = ordinal if ordinal > damaged_at + smear_packets else min(damaged_at, ordinal)
            continue
        if picture.key_frame and ordinal > damaged_at and group.ordered:
            damaged_at = -np.inf
        if not damaged_at <= ordinal <= damaged_at + smear_packets:
            yield ordinal, picture


def _pictures(
    demuxer: Demuxer, group: Group, packets: int, thrift: Thrift, preview: Callable[[int, Packet], Frame | None]
) -> Iterator[_Decoded]:
    """The decoder's output for the group's first packets, in display order."""
    demuxer.decoder.flush_buffers()
    numbered = zip(range(packets), demuxer.packets(group.key), strict=False)
    wanted = ((ordinal, packet) for ordinal, packet in numbered if group.places[ordinal] != NOT_DECODED)
    for ordinal, packet in chain(thrift.feed(demuxer.decoder, wanted, preview), [(packets, None)]):
        yield from (it for it in _decoded(demuxer, ordinal, packet) if it[1] is None or 0 <= it[0] < packets)


def _decoded(demuxer: Demuxer, ordinal: int, packet: "Packet | None") -> list[_Decoded]:
    if packet is not None:
        packet.pts = packet.dts = ordinal  # the decoder hands this on to the picture, whatever the file's clock does
    try:
        return [(picture.pts, picture) for picture in demuxer.decoder.decode(packet) if picture.pts is not None]
    except av.FFmpegError:
        return [(ordinal, None)]


def read_frames(path: Source, indices: Iterable[int], index: VideoIndex | None = None) -> Iterator[Frame]:
    """The frames with these indices, once each and in display order; any that the video lacks are left out."""
    index = index or probe(path)
    firsts = [group.first_frame for group in index.groups]
    wanted = sorted({frame for frame in indices if 0 <= frame < index.frames})
    with Video(path) as video:
        for after, members in groupby(wanted, key=lambda frame: bisect_right(firsts, frame)):
            remaining = set(members)
            last = max(remaining)
            for frame in video.frames([index.groups[after - 1]]):
                if frame.index in remaining:
                    yield frame
                if frame.index >= last:
                    break
