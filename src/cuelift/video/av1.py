"""Which of an AV1 stream's frames each is coded from. Section numbers are those of the AV1 specification (2019)."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

_SEQUENCE_HEADER, _FRAME_HEADER, _TILE_GROUP, _FRAME, _REDUNDANT_HEADER = 1, 3, 4, 6, 7  # kinds of unit
_KEY, _INTER = 0, 1  # kinds of frame
_SLOTS, _REFERENCES = 8, 7
_PER_FRAME = 2  # in place of a sequence's choice of a tool
_HEADER_BYTES = 32  # more than any header that is read here


class CodedFrame(NamedTuple):
    """One frame's bytes, or the few that tell the decoder to show a frame which it has `kept`."""

    ordinal: int  # of its packet, which may also hold frames that are shown later
    data: bytes
    needs: frozenset[int]  # earlier entries in the same list
    is_shown: bool
    kept: int | None = None


class _UnreadError(Exception):
    """The stream is damaged, or uses a feature that is rare enough to be left unread."""


class _Bits:
    def __init__(self, data: bytes) -> None:
        self._number, self._left = int.from_bytes(data), 8 * len(data)

    def take(self, count: int = 1) -> int:
        self._left -= count
        if self._left < 0:
            raise _UnreadError
        return self._number >> self._left & (1 << count) - 1

    def refuse(self, count: int = 1) -> None:
        if self.take(count):
            raise _UnreadError


class _Sequence(NamedTuple):
    screen_tools: int
    integer_motion: int
    order_bits: int


def coded_frames(packets: Iterable[bytes]) -> list[CodedFrame] | None:
    """The frames in these packets, which begin with a key frame. None if their headers cannot be read."""
    frames: list[CodedFrame] = []
    slots, sequence = [0] * _SLOTS, None
    try:
        for ordinal, packet in enumerate(packets):
            start = 0
            for kind, payload, end in _units(packet):
                if kind == _SEQUENCE_HEADER:
                    sequence = _sequence(payload)
                elif kind in (_FRAME_HEADER, _FRAME) and sequence:
                    needs, refreshed, is_shown, kept = _frame(payload, sequence, slots)
                    slots = [len(frames) if refreshed >> slot & 1 else old for slot, old in enumerate(slots)]
                    frames.append(CodedFrame(ordinal, packet[start:end], needs, is_shown, kept))
                    start = end
                elif kind in (_TILE_GROUP, _REDUNDANT_HEADER) and start:
                    frames[-1], start = frames[-1]._replace(data=frames[-1].data + packet[start:end]), end
            if not (start and frames[-1].is_shown):
                raise _UnreadError
    except _UnreadError:
        return None
    return frames


def _units(packet: bytes) -> Iterator[tuple[int, _Bits, int]]:
    """The kind of each unit, the start of its payload, and where it ends (5.3)."""
    at = 0
    while at < len(packet):
        header, size = packet[at], 0
        at += 1 + (header >> 2 & 1)
        if header & 2:
            for place, byte in enumerate(packet[at : at + 8]):
                size, at = size | (byte & 127) << 7 * place, at + 1
                if byte < 128:
                    break
        else:
            size = len(packet) - at
        if header & 128 or not at <= at + size <= len(packet):
            raise _UnreadError
        yield header >> 3, _Bits(packet[at : at + min(size, _HEADER_BYTES)]), at + size
        at += size


def _sequence(bits: _Bits) -> _Sequence:
    """5.5.1, as far as it bears on a frame's header."""
    bits.take(3)  # the profile
    bits.refuse(2)  # a still picture
    if bits.take():  # timing
        bits.take(64)
        if bits.take():
            zeros = 0
            while not bits.take():
                zeros += 1
            bits.take(zeros)
        bits.refuse()  # a model of the decoder's buffers
    has_delay = bits.take()
    bits.refuse(5 + 12)  # layers
    if bits.take(5) > 7:  # the higher levels have a tier
        bits.take()
    if has_delay and bits.take():
        bits.take(4)
    bits.take(bits.take(4) + bits.take(4) + 2)  # the width and the height
    bits.refuse()  # frame numbers
    bits.take(7)  # coding tools
    if has_order := bits.take():
        bits.take(2)
    screen_tools = _PER_FRAME if bits.take() else bits.take()
    integer_motion = _PER_FRAME if not screen_tools or bits.take() else bits.take()
    return _Sequence(screen_tools, integer_motion, bits.take(3) + 1 if has_order else 0)


def _frame(bits: _Bits, sequence: _Sequence, slots: list[int]) -> tuple[frozenset[int], int, bool, int | None]:
    """5.9.2: the frames that it needs, a bit for each slot that it fills, whether it is shown, and what it shows."""
    if bits.take():
        kept = slots[bits.take(3)]
        return frozenset([kept]), 0, True, kept
    kind, is_shown = bits.take(2), bool(bits.take())
    if kind == _KEY and is_shown:
        return frozenset(), 2**_SLOTS - 1, True, None
    if kind != _INTER:
        raise _UnreadError
    bits.take(not is_shown)
    bits.refuse()  # resilience to errors
    bits.take()
    has_screen_tools = bits.take() if sequence.screen_tools == _PER_FRAME else sequence.screen_tools
    bits.take(bool(has_screen_tools) and sequence.integer_motion == _PER_FRAME)
    bits.take(1 + sequence.order_bits + 3)  # its size, its order and its primary reference
    refreshed = bits.take(_SLOTS)
    if sequence.order_bits and bits.take():  # the references are worked out from all the slots
        return frozenset(slots), refreshed, is_shown, None
    return frozenset(slots[bits.take(3)] for _ in range(_REFERENCES)), refreshed, is_shown, None
