"""Leaving out frames that the reader can do without, in such a way that no other frame changes."""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import Protocol, TypeAlias, cast

import av

from cuelift.video.av1 import CodedFrame, coded_frames
from cuelift.video.index import Group
from cuelift.video.picture import Frame

_DROPPED_BY_DECODER = ("h264", "hevc", "mpeg2video")  # VP9 codes every frame from the one before
_LONGEST_LEAP_S = 0.7  # a view that is briefer than this may be overlooked
_MOST_PACKETS = 2000  # of a group whose bytes are held at once

Packet: TypeAlias = "av.Packet[av.VideoStream]"


class Demand(Protocol):
    """What whoever takes the frames needs of those that come next."""

    def can_spare(self, gap_s: float, /) -> bool:
        """Whether they need come no closer together than this."""

    @property
    def is_waiting(self) -> bool:
        """Whether nothing is going on, so that it is worth looking ahead."""

    def sees_nothing_new_in(self, later: Frame, /) -> bool:
        """Whether the frames before this one can go."""


class Thrift:
    """Chooses what the decoder is given of one group. `spared` are the places, in display order, that were left out."""

    def __init__(self, group: Group, demand: Demand | None) -> None:
        self.spared: set[int] = set()
        self._places: list[int] = group.places.tolist()
        self._in_top_layer: list[bool] = group.in_top_layer.tolist()
        # The last frame before a key frame is never spared, since it may be the last before a cut.
        self._last_place, self._step_s = group.frames - 1, (group.end_s - group.start_s) / group.frames
        self._demand = demand if group.ordered else None

    def feed(
        self,
        decoder: av.VideoCodecContext,
        packets: Iterator[tuple[int, Packet]],
        preview: Callable[[int, Packet], Frame | None],
    ) -> Iterator[tuple[int, Packet]]:
        """What to decode, with ordinals. `preview` decodes a packet out of turn."""
        codec = decoder.codec.canonical_name
        if (
            codec == "av1"
            and self._demand
            and len(self._places) <= _MOST_PACKETS
            and min(self._places, default=-1) >= 0
        ):
            yield from self._by_references(self._demand, packets, preview)
            return
        for ordinal, packet in packets:
            if codec in _DROPPED_BY_DECODER:
                decoder.skip_frame = "NONREF" if self._may_drop(ordinal) else "DEFAULT"
            yield ordinal, packet

    def _may_drop(self, ordinal: int) -> bool:
        place, demand = self._places[ordinal], self._demand
        # The packet after it may be its second field. Other packets that are not shown belong to a neighbouring group.
        if not demand or place == self._last_place or min(self._places[ordinal : ordinal + 2]) < 0:
            return False
        # FFmpeg drops every HEVC picture that its own layer does not need, but a higher layer may (H.265, 7.4.2.2).
        if not (self._in_top_layer[ordinal] and demand.can_spare(2 * self._step_s)):
            return False
        self.spared.add(place)
        return True

    def _by_references(
        self, demand: Demand, packets: Iterator[tuple[int, Packet]], preview: Callable[[int, Packet], Frame | None]
    ) -> Iterator[tuple[int, Packet]]:
        """AV1 codes the end of a run of frames first, then its middle, and so on. So a run can be judged by its end.

        Previewing each end in turn is a binary search for the frame at which something happens.
        """
        if not (key := next(packets, None)):
            return
        yield key  # often it is all that is wanted
        later = list(packets)
        frames = coded_frames(bytes(packet) for _, packet in chain([key], later))
        if frames is None:
            yield from later
            return
        spans, dropped = self._spans(frames), set[int]()
        kept = {self._places[it.ordinal]: it for it in frames if it.kept is not None}

        def can_go(number: int) -> bool:
            before, after = spans[number][0] - 1, spans[number][1] + 1
            while before in self.spared:
                before -= 1
            while after in self.spared:
                after += 1
            if after > self._last_place or (gap_s := (after - before) * self._step_s) > _LONGEST_LEAP_S:
                return False
            if demand.can_spare(gap_s):
                return True
            end = kept.get(after)
            if not (end and end.kept is not None and end.kept < number and demand.is_waiting):
                return False
            seen = preview(end.ordinal, _packet(end))
            return seen is not None and demand.sees_nothing_new_in(seen)

        for number, frame in enumerate(frames):
            if frame.ordinal == 0:
                continue
            if not dropped.isdisjoint(frame.needs) or (frame.kept is None and can_go(number)):
                dropped.add(number)
                if frame.is_shown:
                    self.spared.add(self._places[frame.ordinal])
            else:
                yield frame.ordinal, _packet(frame)

    def _spans(self, frames: list[CodedFrame]) -> list[tuple[int, int]]:
        """For each coded frame, the first and the last place that cannot be shown without it."""
        spans = [(self._places[it.ordinal],) * 2 for it in frames]
        for number in reversed(range(len(frames))):
            first, last = spans[number]
            for needed in frames[number].needs:
                spans[needed] = min(spans[needed][0], first), max(spans[needed][1], last)
        return spans


def _packet(frame: CodedFrame) -> Packet:
    return cast("Packet", av.Packet(frame.data))
