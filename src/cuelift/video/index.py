"""A video's frames and key frames, from reading its packets without decoding them."""

from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise

import av
import numpy as np

from cuelift.arrays import Flags, Floats, Ints
from cuelift.errors import InputError
from cuelift.video import losses, timeline
from cuelift.video.colour import UNREAD_MATRICES
from cuelift.video.container import Demuxer, Landmark
from cuelift.video.files import Source
from cuelift.video.geometry import Geometry
from cuelift.video.headers import Role
from cuelift.video.packets import read_packets
from cuelift.video.repeats import originals_of
from cuelift.video.schedule import Schedule, schedule_of

NOT_SHOWN, NOT_DECODED = -1, -2  # in place of a packet's place in its group

_INTRA_GROUP_S = 1.0  # where every frame is a key frame, groups are this long
_FIRST_PICTURE_PACKETS = 64  # a decoder that has shown nothing by then never will
_KEYS_TO_TRY = 3  # so that one damaged key frame does not condemn the others


@dataclass(frozen=True, eq=False)
class Group:
    """A run of frames that decodes on its own, starting at a key frame."""

    first_frame: int
    start_s: float
    end_s: float  # where the next group starts
    times_s: Floats = field(repr=False)  # of each frame, in display order
    sizes_bytes: Ints = field(repr=False)
    key: Landmark = field(repr=False)
    # For each packet to decode from the key on, its frame's place in this group, NOT_SHOWN or NOT_DECODED.
    places: Ints = field(repr=False)
    in_top_layer: Flags = field(repr=False)  # for the same packets: whether none of them is in a higher temporal layer
    ordered: bool = field(repr=False)  # false if the file does not say which packet is shown when
    geometry: Geometry = field(repr=False)
    part: Source | None = field(default=None, repr=False)  # its file, if the recording lies in several

    @property
    def frames(self) -> int:
        return len(self.times_s)

    def stretch(self, first: int, end: int) -> losses.Stretch:
        """The time from the frame at one place in the group up to that at another."""
        return float(self.times_s[first]), float(self.times_s[end]) if end < self.frames else self.end_s


@dataclass(frozen=True, eq=False)
class VideoIndex:
    size_px: tuple[int, int]  # width and height as a player displays it
    frames: int
    duration_s: float
    groups: tuple[Group, ...] = field(repr=False)
    warnings: tuple[str, ...] = ()


def probe(path: Source) -> VideoIndex:
    """Index a video at the speed of reading it. Raises InputError if no frame of it can be shown."""
    with closing(Demuxer(path)) as demuxer:
        packets = read_packets(demuxer)
        if demuxer.stragglers:  # they can now be put in their places
            demuxer.rewind()
            packets = read_packets(demuxer)
        originals = originals_of(packets)
        repeated = originals != np.arange(len(packets))
        packets["key"][repeated] = 0
        schedule = schedule_of(demuxer, packets, repeated)
        times_s, step_s = schedule.times_s, schedule.step_s
        starts = _group_starts(packets, np.flatnonzero(packets["key"]), step_s)
        keys, first_picture = _decodable(demuxer, packets, starts)
        geometry = Geometry.of(first_picture, demuxer.stream.sample_aspect_ratio)
        groups = _groups(demuxer, packets, schedule, keys, repeated, geometry)
        resumes_anywhere = demuxer.is_unindexed or (demuxer.kind == "avi" and not packets["key"].all())
        groups = tuple(_up_to_damage(group, packets, times_s if resumes_anywhere else None, step_s) for group in groups)
        if not groups:
            raise InputError(path, "no frame of the video can be decoded")
        shown_s = np.concatenate([group.times_s for group in groups])
        joined_late = keys[0] == starts[0] > 0 and not (packets["role"][: keys[0]] == Role.BROKEN).any()
        warnings = losses.missing(demuxer, shown_s, step_s, joined_late=joined_late)
        warnings += losses.passed_over(demuxer, packets, times_s)
    warnings += losses.describe(_given_up(groups))
    warnings += losses.written_twice(times_s[originals[repeated]], step_s)
    if first_picture.colorspace in UNREAD_MATRICES:
        warnings += (f"the colours are coded as {UNREAD_MATRICES[first_picture.colorspace]}, and will be misread",)
    frames = groups[-1].first_frame + groups[-1].frames
    return VideoIndex(geometry.size_px, frames, groups[-1].end_s, groups, warnings)


def _group_starts(packets: np.ndarray, keys: Ints, step_s: float) -> list[int]:
    starts: list[int] = []
    for key in keys.tolist():
        too_soon = starts and packets["key"][key - 1] and (key - starts[-1]) * step_s < _INTRA_GROUP_S
        if not starts or (packets["position"][key] >= 0 and not too_soon):
            starts.append(key)
    return starts or [0]


def _landmark(demuxer: Demuxer, packets: np.ndarray, ordinal: int) -> Landmark:
    packet = packets[ordinal]
    timestamp = next((stamp for stamp in (packet["pts"], packet["dts"]) if np.isfinite(stamp)), 0)
    return Landmark(ordinal, int(packet["position"]), int(packet["size"]), int(timestamp), tuple(demuxer.stragglers))


def _first_picture(demuxer: Demuxer, start: Landmark, packets: int) -> av.VideoFrame | None:
    try:
        for packet in islice(demuxer.packets(start), packets):
            if pictures := demuxer.decoder.decode(packet):
                return pictures[0]
        return next(iter(demuxer.decoder.decode(None)), None)
    except av.FFmpegError:
        return None
    finally:
        with suppress(av.FFmpegError):
            demuxer.decoder.flush_buffers()


def _decodable(demuxer: Demuxer, packets: np.ndarray, keys: list[int]) -> tuple[list[int], av.VideoFrame]:
    """The key frames at which decoding can really start, and the first picture."""
    for key in keys:
        hidden = int(packets["discarded"][key:].argmin())
        if picture := _first_picture(demuxer, _landmark(demuxer, packets, key), hidden + _FIRST_PICTURE_PACKETS):
            break
    else:
        raise InputError(demuxer.source, "no frame of the video can be decoded")
    # Live encoders may refresh the picture a strip at a time, and mark frames as keys that are no whole picture.
    later = [other for other in keys if other > key and not packets["discarded"][other]]
    trials = later[:: max(1, len(later) // _KEYS_TO_TRY)]
    if len(trials) > 1 and not any(_first_picture(demuxer, _landmark(demuxer, packets, other), 2) for other in trials):
        return [key], picture
    return keys, picture


def _up_to_damage(group: Group, packets: np.ndarray, times_s: Floats | None, step_s: float) -> Group:
    """The group without the packets from the first that is broken, or that follows a hole in `times_s`.

    Decoders build on the wrong picture after a hole without a word, and a stretch that is skipped is never decoded.
    """
    own = slice(group.key.ordinal, group.key.ordinal + len(group.places))
    broken = packets["role"][own] == Role.BROKEN
    sound = min(np.flatnonzero(broken), default=len(group.places))
    if times_s is not None:
        sound = min(sound, losses.before_hole(times_s[own], step_s))
    # Where the next key frame is far off, the decoder had better recover by itself.
    worth_decoding = (~broken[sound:]).sum() * step_s > losses.SMEAR_S
    return group if worth_decoding or sound == len(group.places) else replace(group, places=group.places[:sound])


def _given_up(groups: tuple[Group, ...]) -> list[losses.Stretch]:
    damaged = [group for group in groups if (group.places >= 0).sum() < group.frames]
    return [
        group.stretch(place, place + 1)
        for group in damaged
        for place in np.setdiff1d(range(group.frames), group.places)
    ]


def _groups(
    demuxer: Demuxer, packets: np.ndarray, schedule: Schedule, keys: list[int], repeated: Flags, geometry: Geometry
) -> tuple[Group, ...]:
    """Split the frames at the keys. Frames coded after a key but shown before it belong to the group before."""
    times_s, step_s = schedule.times_s, schedule.step_s
    # An edit list may hide a key frame; its group then starts at the first frame that is shown from there on.
    onward_s = np.fmin.accumulate(times_s[::-1])[::-1]
    starts_s = np.where(np.isnan(times_s), onward_s, times_s)[keys]
    ordinals = np.flatnonzero(times_s >= starts_s[0])
    ordinals = ordinals[ordinals >= keys[0]]
    ordinals = ordinals[np.argsort(times_s[ordinals], kind="stable")]
    if not len(ordinals):
        return ()
    firsts = np.maximum.accumulate(np.searchsorted(times_s[ordinals], starts_s))
    shown_s = timeline.strictly_increasing(times_s[ordinals], step_s)
    edges_s = np.append(shown_s, shown_s[-1] + step_s)
    groups = []
    for key, (first, end) in zip(keys, pairwise([*firsts.tolist(), len(ordinals)]), strict=True):
        if first == end:
            continue
        own = ordinals[first:end] - key
        last = key + max(0, int(own.max()))
        trailing = last + 1 < len(packets) and np.isnan(times_s[last + 1])  # may be the last frame's second field
        places = np.full(last - key + 1 + trailing, NOT_SHOWN, np.int32)
        places[repeated[key : key + len(places)]] = NOT_DECODED
        places[own[own >= 0]] = np.flatnonzero(own >= 0)
        layers = packets["layer"][key : key + len(places)]
        sizes = packets["size"][ordinals[first:end]].astype(np.int32)
        span_s = float(edges_s[first]), float(edges_s[end])
        groups.append(
            Group(
                first,
                *span_s,
                shown_s[first:end],
                sizes,
                _landmark(demuxer, packets, key),
                places,
                layers == layers.max(),
                schedule.ordered,
                geometry,
            )
        )
    return tuple(groups)
