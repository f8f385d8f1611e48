"""A video file to its analysis, in two stages: chunks are observed apart, then assembled in order."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, groupby, islice

from cuelift.pipeline.analyser import Analyser
from cuelift.pipeline.observations import Observation, pack, unpack
from cuelift.pipeline.settings import Settings
from cuelift.pipeline.skipping import Glance, Segment, can_skip, glance_at, segments_of
from cuelift.records.shots import Analysis, Shot
from cuelift.video.index import Group, VideoIndex
from cuelift.video.losses import Stretch, describe
from cuelift.video.reader import Video

# The decoder and the observer each run faster for not evicting the other's code and data after every frame.
_BATCH_FRAMES = 8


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
    """The chunk's observations, packed."""
    observations: list[Observation] = []
    with Video(path) as video:
        glance: Glance | None = glance_at(video, chunk.segments[0][0])
        next_keys = [*(segment[0] for segment in chunk.segments[1:]), chunk.following]
        for segment, next_key in zip(chunk.segments, next_keys, strict=True):
            assert glance is not None  # only the video's last segment has no key frame after it
            first, glance = glance, None if next_key is None else glance_at(video, next_key)
            if settings.every_frame or not glance or not can_skip(video, segment, first, glance, chunk.longest_group):
                observations += _watch(video, segment, first)
            elif first.observation:
                observations += _unchanged(segment, first.observation)
        end_s = chunk.end_s
        return pack(observations, [(start_s, min(stop_s, end_s)) for start_s, stop_s in video.lost if start_s < end_s])


def _watch(video: Video, segment: Segment, first: Glance) -> Iterator[Observation]:
    if first.observation:
        yield first.observation
    frames = chain(first.rest, video.frames(segment[1:]))
    while batch := list(islice(frames, _BATCH_FRAMES)):
        for frame in batch:
            yield from first.observer.see(frame)
    yield from first.observer.flush()


def _unchanged(segment: Segment, first: Observation) -> Iterator[Observation]:
    for group in segment:
        for offset, time_s in enumerate(group.times_s.tolist()):
            frame = group.first_frame + offset
            later = frame > first.frame
            yield replace(first, frame=frame, time_s=time_s, follows=later, unchanged=later, skipped=later)


class Assembler:
    """Takes a video's observed chunks in order. It can be pickled between any two."""

    def __init__(self, settings: Settings) -> None:
        self._table, self._analyser = settings.game.table, Analyser(settings)
        self._lost_s: list[Stretch] = []

    def take(self, packed: bytes) -> list[Shot]:
        observations, lost_s = unpack(packed, self._table)
        self._lost_s += lost_s
        return [shot for observation in observations for shot in self._analyser.take(observation)]

    def close(self) -> list[Shot]:
        return self._analyser.close()

    def analysis(self, source: str, index: VideoIndex, shots: Sequence[Shot]) -> Analysis:
        return self._analyser.analysis(source, index, shots, (*index.warnings, *describe(self._lost_s)))
