"""A video file to its analysis, in two stages: chunks are watched apart, then narrated in order."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby

from cuelift.snooker.records import Analysis
from cuelift.tracking import classical_pipeline
from cuelift.tracking.narrator import Narrator
from cuelift.tracking.settings import Settings
from cuelift.tracking.sightings import Sighting, pack, unpack
from cuelift.tracking.skipping import Segment, may_hide_cut, nothing_moved, segments_of
from cuelift.tracking.watcher import Watcher
from cuelift.video.index import Group, VideoIndex
from cuelift.video.losses import describe
from cuelift.video.reader import Video


@dataclass(frozen=True)
class Chunk:
    start_s: float
    end_s: float
    first_frame: int
    last_frame: int
    segments: tuple[Segment, ...] = field(repr=False, compare=False)
    following: Group | None = field(repr=False, compare=False)
    longest_group: int = field(repr=False, compare=False)  # in the whole video, in frames


def plan(index: VideoIndex, chunk_s: float) -> list[Chunk]:
    """Chunks of about this length. The analysis is the same whatever the length."""
    runs = [tuple(run) for _, run in groupby(segments_of(index.groups), key=lambda run: run[0].start_s // chunk_s)]
    longest = max(group.frames for group in index.groups)
    chunks = []
    for run, following in zip(runs, [*(run[0][0] for run in runs[1:]), None], strict=True):
        first, last = run[0][0], run[-1][-1]
        frames = first.first_frame, last.first_frame + last.frames - 1
        chunks.append(Chunk(first.start_s, last.end_s, *frames, run, following, longest))
    return chunks


def observe(path: str | os.PathLike[str], chunk: Chunk, settings: Settings) -> bytes:
    """The chunk's sightings, packed."""
    if settings.method == "classical":
        return classical_pipeline.observe(path, chunk.segments)
    sightings: list[Sighting] = []
    with Video(path) as video:
        ahead = _glance(video, chunk.segments[0][0])
        for segment, following in zip(
            chunk.segments, [*(s[0] for s in chunk.segments[1:]), chunk.following], strict=True
        ):
            watcher, first = ahead
            ahead = _glance(video, following)
            if settings.every_frame or following is None or may_hide_cut(segment):
                sightings += _watch(video, segment, watcher, first)
            elif first and ahead[1] and nothing_moved(first, ahead[1]):
                sightings += _unchanged(segment, first)
            # A key frame that comes early was put at a cut; one that comes on time may fall inside a view.
            elif first or (ahead[1] and segment[-1].frames >= chunk.longest_group - 1):
                sightings += _watch(video, segment, watcher, first)
        end_s = chunk.end_s
        return pack(sightings, [(start_s, min(stop_s, end_s)) for start_s, stop_s in video.lost if start_s < end_s])


def _glance(video: Video, group: Group | None) -> tuple[Watcher, Sighting | None]:
    """A new watcher that has seen the group's key frame, and what it saw."""
    watcher, frame = Watcher(), group and video.key_frame(group)
    return watcher, next(iter(watcher.see(frame)), None) if frame else None


def _watch(video: Video, segment: Segment, watcher: Watcher, first: Sighting | None) -> Iterator[Sighting]:
    if first:
        yield first
    for frame in video.frames(segment):
        if frame.index > segment[0].first_frame:
            yield from watcher.see(frame)
    yield from watcher.flush()


def _unchanged(segment: Segment, first: Sighting) -> Iterator[Sighting]:
    for group in segment:
        for offset, time_s in enumerate(group.times_s.tolist()):
            yield replace(first, frame=group.first_frame + offset, time_s=time_s)


def assemble(source: str, index: VideoIndex, observations: Iterable[bytes], settings: Settings) -> Analysis:
    """The analysis from every chunk's `observe`, in order."""
    if settings.method == "classical":
        return classical_pipeline.assemble(source, index, observations)
    narrator, shots, lost_s = Narrator(settings), [], []
    for packed in observations:
        sightings, lost = unpack(packed)
        lost_s += lost
        for sighting in sightings:
            shots += narrator.take(sighting)
    shots += narrator.lose_table()
    warnings = (*index.warnings, *describe(lost_s))
    return Analysis(
        source, index.frames, index.duration_s, index.size_px, tuple(narrator.views), tuple(shots), warnings
    )
