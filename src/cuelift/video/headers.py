"""What the first bytes of a coded picture say about it, for the codecs whose containers may not."""

import re
from collections.abc import Callable, Iterator
from enum import IntEnum
from functools import partial


class Role(IntEnum):
    IN_TURN = 0  # shown after the earlier packets' pictures, as far as its header says
    EARLY = 1  # shown before the last picture that is in turn: a B picture, or one that leads a key frame
    UNSEEN = 2  # it gives no picture
    BROKEN = 3  # it cannot be the start of a picture. MP4 itself does not notice these


_LENGTH_SIZE_AT = {"h264": 4, "hevc": 21}  # the byte of the codec's header that says how units are delimited
_NEVER_START_BLANK = ("av1", "vp9", "mpeg4", "mjpeg", "prores")
_START_CODE = re.compile(b"\0\0\1")
_MPEG4_PICTURE = re.compile(b"\0\0\1\xb6(?=.)", re.DOTALL)
_MPEG4_B = 2
_MPEG4_UNCODED_BYTES = 4  # room for a picture's type and time, and for nothing else
_H264_SLICES = (1, 2, 5)
_H264_B = (1, 6)
_HEVC_FIRST_NON_PICTURE = 32
_HEVC_LEADING = range(6, 10)

_UnitReader = Callable[[memoryview], Role | None]


def role_reader(codec: str, header: bytes) -> Callable[[memoryview], Role]:
    """A function from a packet's bytes, whatever they are, to its role. `header` is the stream's extra data."""
    if codec in _LENGTH_SIZE_AT:
        return partial(_role_in_units, _h264_unit if codec == "h264" else _hevc_unit, _length_bytes(codec, header))
    read = {"mpeg4": _mpeg4, "vp8": _vp8, "vp9": _vp9}.get(codec, lambda data: Role.IN_TURN)
    if codec in _NEVER_START_BLANK:
        return lambda data: Role.BROKEN if data[:8] == bytes(8) else read(data)
    return read


def layer_reader(codec: str, header: bytes) -> Callable[[memoryview], int]:
    """A function from a packet's bytes to its temporal layer, counting from 0. Only HEVC's layers are read."""
    return partial(_hevc_layer, _length_bytes(codec, header)) if codec == "hevc" else lambda data: 0


def _length_bytes(codec: str, header: bytes) -> int:
    """The size of the length that stands before each unit, or 0 if start codes stand there."""
    at = _LENGTH_SIZE_AT[codec]
    return (header[at] & 3) + 1 if at < len(header) and header[0] == 1 else 0


def _starts_with_length(length_bytes: int, data: memoryview) -> bool:
    return 0 < int.from_bytes(data[:length_bytes]) <= len(data)


def _units(length_bytes: int, data: memoryview) -> Iterator[memoryview]:
    """The packet from the start of each of its units on."""
    if not _starts_with_length(length_bytes, data):
        yield from (data[code.end() :] for code in _START_CODE.finditer(data) if len(data) > code.end())
        return
    at = length_bytes
    while at < len(data) and (length := int.from_bytes(data[at - length_bytes : at])):
        yield data[at:]
        at += length + length_bytes


def _role_in_units(read: _UnitReader, length_bytes: int, data: memoryview) -> Role:
    if length_bytes and not _starts_with_length(length_bytes, data) and bytes(data[:3]) != b"\0\0\1":
        return Role.BROKEN
    for unit in _units(length_bytes, data):
        if (role := read(unit)) is not None:
            return role
    return Role.IN_TURN


def _hevc_layer(length_bytes: int, data: memoryview) -> int:
    for unit in _units(length_bytes, data):
        if len(unit) > 1 and _hevc_unit(unit) is not None:
            return max(0, (unit[1] & 7) - 1)
    return 0


def _h264_unit(unit: memoryview) -> Role | None:
    if unit[0] & 31 not in _H264_SLICES:
        return None
    # Two exponential-Golomb numbers: the first macroblock, which is 0 and so a single 1, and the slice's type.
    bits = unit[1] if len(unit) > 1 else 0
    zeros = 7 - (bits & 127).bit_length()
    is_b = bits & 128 and zeros <= 3 and ((bits & 127) >> (6 - 2 * zeros)) - 1 in _H264_B
    return Role.EARLY if is_b else Role.IN_TURN


def _hevc_unit(unit: memoryview) -> Role | None:
    kind = unit[0] >> 1 & 63
    if kind >= _HEVC_FIRST_NON_PICTURE:
        return None
    return Role.EARLY if kind in _HEVC_LEADING else Role.IN_TURN


def _mpeg4(data: memoryview) -> Role:
    if not (code := _MPEG4_PICTURE.search(data)):
        return Role.UNSEEN if len(data) <= _MPEG4_UNCODED_BYTES else Role.IN_TURN  # Xvid's filler is one byte
    if data[code.end()] >> 6 == _MPEG4_B:
        return Role.EARLY
    return Role.UNSEEN if len(data) - code.end() <= _MPEG4_UNCODED_BYTES else Role.IN_TURN


def _vp8(data: memoryview) -> Role:
    if data[:3] == bytes(3):  # its first partition would be empty
        return Role.BROKEN
    return Role.IN_TURN if data[0] & 16 else Role.UNSEEN


def _vp9(data: memoryview) -> Role:
    """Encoders mostly bundle an unseen frame with the next one, and end the bundle with a marker."""
    flags = data[0] << (data[0] & 48 == 48)  # profile 3 has one more bit before them
    is_frame, repeats_a_frame, is_shown = data[0] >> 6 == 2, flags & 8, flags & 2
    return Role.UNSEEN if is_frame and not (repeats_a_frame or is_shown or data[-1] >> 5 == 6) else Role.IN_TURN
