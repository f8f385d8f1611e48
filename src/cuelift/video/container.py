"""Opening a local video file, and reading its packets from any key frame."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import av
from av.bitstream import BitStreamFilterContext
from av.container import InputContainer
from av.stream import Disposition
from av.video.stream import VideoStream

from cuelift.errors import InputError
from cuelift.video.files import STILL_SUFFIXES, Source, first_bytes

MAX_SIZE_PX = (8192, 4352)  # 8K, as coded
MAX_PIXELS = MAX_SIZE_PX[0] * MAX_SIZE_PX[1]

# Streams without an index, whose clocks may jump: they are entered by byte and not by time.
_UNINDEXED = ("mpegts", "mpeg", "mpegvideo", "h264", "hevc", "m4v")
_INDEXED = ("mov", "matroska", "avi", "flv", "asf", "ogg", "mxf", "ivf", "yuv4mpegpipe", "nut", "wtv", "dv")
_OPTIONS = {
    # No format here refers to other files or to the network, as playlists do.
    "format_whitelist": ",".join(_UNINDEXED + _INDEXED),
    "protocol_whitelist": "file",
    "fflags": "+genpts",
    "correct_ts_overflow": "0",  # it would turn a clock that is set back into a gap of a day
}
_TRANSPORT_STREAM_OPTIONS = {"merge_pmt_versions": "1"}  # a programme's picture stays one stream when its PID changes
# Before version 19, PyAV refuses a file whose tags are not UTF-8 unless it is told otherwise.
_ANY_TAGS: dict[str, Any] = {"metadata_errors": "replace"} if int(av.__version__.partition(".")[0]) < 19 else {}
_DECODER_OPTIONS = {
    "max_pixels": str(MAX_PIXELS),
    "export_side_data": "film_grain",  # AV1's synthetic grain is then described and not painted on
}
# Leaving block edges unsmoothed in H.264's B frames saves a sixth of its cost, and changes the picture by 0.01 levels
# on average. In frames that long runs are predicted from, as other codecs' B frames are, errors would grow.
_UNSMOOTHED = {"h264": "bidir"}
_ART_CODECS = ("mjpeg", "png", "bmp", "gif", "webp")  # beside another video stream, these are unmarked cover art
_STILL_BRANDS = (b"heic", b"heix", b"mif1", b"avif")
_IS_A_STILL = "is an image, not a video; use `identify`"
_EMPTY_MPEG4_PICTURE = b"\0\0\1\xb6\x50\x4f"
_RUN_UP_BYTES = 32_768  # lets the parser find its footing before the wanted packet
_MAX_READ_ERRORS = 1000  # in a row; a demuxer that cannot get past damage repeats its error for ever


@dataclass(frozen=True)
class Straggler:
    """The last packet before a change of PID. FFmpeg cannot tell that it is whole, and hands it over late or never."""

    position: int
    data: bytes
    pts: int | None
    dts: int | None

    def packet(self) -> "av.Packet[VideoStream]":
        packet = cast("av.Packet[VideoStream]", av.Packet(self.data))
        packet.pts, packet.dts = self.pts, self.dts
        return packet


@dataclass(frozen=True)
class Landmark:
    """How to find one packet again."""

    ordinal: int  # in decoding order
    position: int
    size_bytes: int
    timestamp: int
    stragglers: tuple[Straggler, ...]  # of the whole file


class Demuxer:
    """The packets of a file's main video stream, in decoding order."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.stragglers: set[Straggler] = set()  # that are known so far
        self._open()

    def _open(self) -> None:
        self.container = _open_container(self.source)
        try:
            self.stream = _main_stream(self.source, self.container)
        except InputError:
            self.container.close()
            raise
        self.decoder = self.stream.codec_context
        self.decoder.thread_count = 1
        self.decoder.options = {**_DECODER_OPTIONS, "skip_loop_filter": _UNSMOOTHED.get(self.codec, "noref")}
        self._ordinal = 0
        self._packets = self._read()

    @property
    def kind(self) -> str:
        """The container format, such as "mov" or "mpegts"."""
        return self.container.format.name.split(",")[0]

    @property
    def codec(self) -> str:
        return self.decoder.codec.canonical_name

    @property
    def is_unindexed(self) -> bool:
        return self.kind in _UNINDEXED

    def close(self) -> None:
        # The reader refers back to this object. Left open, that cycle would keep the decoder's pictures alive.
        self._packets.close()
        self.container.close()

    def _read(self) -> "Generator[av.Packet[VideoStream]]":
        packets = self._in_file_order(self._stored()) if self.kind == "mpegts" else self._stored()
        return _unpacked(packets, self.stream) if self.codec == "mpeg4" else packets

    def _in_file_order(self, packets: "Iterator[av.Packet[VideoStream]]") -> "Generator[av.Packet[VideoStream]]":
        reached = None
        for packet in packets:
            position = packet.pos
            if position is not None and reached is not None:
                if position < reached:
                    self.stragglers.add(Straggler(position, bytes(packet), packet.pts, packet.dts))
                    continue
                due = {late.position: late for late in self.stragglers if reached < late.position < position}
                yield from (due[place].packet() for place in sorted(due))
            reached = reached if position is None else position
            yield packet

    def rewind(self) -> None:
        self.close()
        self._open()

    def _stored(self) -> "Generator[av.Packet[VideoStream]]":
        errors = 0
        while errors < _MAX_READ_ERRORS:
            try:
                for packet in self.container.demux(self.stream):
                    if packet.size:
                        errors = 0
                        yield packet
                return
            except OSError as error:
                if not isinstance(error, av.FFmpegError) or not Path(self.source).exists():
                    raise InputError(self.source, f"cannot be read: {error.strerror}") from None
                errors += 1
            except av.FFmpegError:
                errors += 1
            except IndexError:  # PyAV's flush, when damage has made the demuxer invent a stream
                return

    def packets(self, start: Landmark | None = None) -> "Iterator[av.Packet[VideoStream]]":
        """Packets from `start`, or else from where reading stopped."""
        self.stragglers.update(start.stragglers if start else ())
        if start is not None and start.ordinal != self._ordinal:
            if (found := self._seek(start)) is not None:
                self._ordinal = start.ordinal + 1
                yield found
            else:
                self.rewind()
        for packet in self._packets:
            self._ordinal += 1
            if start is None or self._ordinal > start.ordinal:
                yield packet

    def _seek(self, start: Landmark) -> "av.Packet[VideoStream] | None":
        """The packet itself, if the container can be entered at or before it."""
        if start.position < 0:
            return None
        if self.is_unindexed:
            by_byte, targets = True, [max(0, start.position - _RUN_UP_BYTES), 0]
        else:  # some containers index the time of decoding, which is a little earlier
            second = round(1 / (self.stream.time_base or 1))
            by_byte, targets = False, [start.timestamp - back_s * second for back_s in (0, 1, 20)]
        for target in targets:
            with suppress(av.FFmpegError, OverflowError):  # a damaged stamp may be at the very end of its range
                self.container.seek(target, stream=self.stream, unsupported_byte_offset=by_byte)
                self._packets = self._read()
                for packet in self._packets:
                    if packet.pos == start.position and packet.size == start.size_bytes:
                        return packet
                    if (packet.pos or 0) > start.position:
                        break
        return None


def _unpacked(packets: "Iterator[av.Packet[VideoStream]]", stream: VideoStream) -> "Generator[av.Packet[VideoStream]]":
    """One picture to a packet. Xvid and DivX pack a B picture in with the one before, and leave its own empty."""
    unpacker = BitStreamFilterContext("mpeg4_unpack_bframes", stream)
    for packet in packets:
        yield from unpacker.filter(packet)
    # A file may end before that empty packet.
    yield from (
        last for last in unpacker.filter(av.Packet(_EMPTY_MPEG4_PICTURE)) if bytes(last) != _EMPTY_MPEG4_PICTURE
    )


def _open_container(source: Source) -> InputContainer:
    start = first_bytes(source)
    if start[4:8] == b"ftyp" and start[8:12] in _STILL_BRANDS:  # FFmpeg would show one of its tiles
        raise InputError(source, _IS_A_STILL)
    try:
        # The prefix keeps a name such as "concat:a" from being read as a protocol.
        url = f"file:{Path(source).absolute()}"
        container: InputContainer = av.open(url, "r", container_options=dict(_OPTIONS), **_ANY_TAGS)
        if container.format.name == "mpegts":  # PyAV warns if another format is given these options
            container.close()
            container = av.open(url, "r", container_options=_OPTIONS | _TRANSPORT_STREAM_OPTIONS, **_ANY_TAGS)
        return container
    except (av.FFmpegError, EOFError):
        raise InputError(source, _why_unreadable(source, start)) from None


def _why_unreadable(source: Source, start: bytes) -> str:
    if start.lstrip(b"\xef\xbb\xbf \r\n").startswith((b"#EXTM3U", b"ffconcat", b"[playlist]")) or b"<MPD" in start:
        return "is a playlist; give the video files themselves"
    if Path(source).suffix.lower() in STILL_SUFFIXES:
        return _IS_A_STILL
    if start[4:8] == b"ftyp":
        return "the MP4 index is missing or damaged, as in a download or recording that was cut short"
    return "not a video in a known format"


def _main_stream(source: Source, container: InputContainer) -> VideoStream:
    """The largest moving picture; cover art and thumbnails are video streams too."""
    still = Disposition.attached_pic | Disposition.timed_thumbnails | Disposition.still_image
    moving = [stream for stream in container.streams.video if not stream.disposition & still]
    if not moving:
        raise InputError(source, "the file holds no video stream")
    known = [stream for stream in moving if stream.codec_context is not None]
    if not known:
        raise InputError(source, "there is no decoder for the video's codec")
    stream = max(known, key=lambda stream: (stream.codec_context.name not in _ART_CODECS, _pixels(stream)))
    if _pixels(stream) > MAX_PIXELS:
        size = f"{stream.codec_context.width} x {stream.codec_context.height}"
        limit = "{} x {} (8K)".format(*MAX_SIZE_PX)
        raise InputError(source, f"the picture is {size}; the limit is {limit}")
    return stream


def _pixels(stream: VideoStream) -> int:
    return stream.codec_context.width * stream.codec_context.height
