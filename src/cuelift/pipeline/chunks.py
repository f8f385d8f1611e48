"""A video file to its analysis, in two stages: chunks are observed apart, then assembled in order."""

import math
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice

import numpy as np

from cuelift.match.bar.feed import BarFeed
from cuelift.match.bar.watcher import BarWatcher
from cuelift.pipeline.analyser import Analyser
from cuelift.pipeline.measurements import Handover, Measurement, PartialFrame
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.packing import MeasuredChunk, pack, unpack
from cuelift.pipeline.placer import Placer
from cuelift.pipeline.settings import Settings
from cuelift.pipeline.skipping import KeyFrame, Segment, can_skip, segments_of, while_table_may_show
from cuelift.records.shots import Analysis, Shot
from cuelift.video.index import Group, VideoIndex
from cuelift.video.losses import Stretch, describe
from cuelift.video.picture import Frame
from cuelift.video.reader import Video

# The decoder and the observer each run faster for not evicting the other's code and data after every frame.
_BATCH_FRAMES = 4
_TAPER = 0.2  # the share of what is left of a video that a chunk may take


@dataclass(frozen=True)
class Chunk:
    start_s: float
    end_s: float
    first_frame: int
    last_frame: int
    segments: tuple[Segment, ...] = field(repr=False, compare=False)
    following: Group | None = field(repr=False, compare=False)
    longest_group: int = field(repr=False, compare=False)  # in the whole video, in frames


def plan(index: VideoIndex, chunk_s: float, last_s: float | None = None) -> list[Chunk]:
    """Chunks of about this length, which fall to `last_s` at the end. The analysis is the same whatever the lengths."""
    runs: list[Sequence[Segment]] = []
    end_s = -math.inf
    for segment in segments_of(index.groups):
        if (start_s := segment[0].start_s) >= end_s:
            tapered_s = max(_TAPER * (index.duration_s - start_s), last_s or chunk_s)
            runs, end_s = [*runs, ()], start_s + min(chunk_s, tapered_s)
        runs[-1] = (*runs[-1], segment)
    longest = max(group.frames for group in index.groups)
    chunks = []
    for run, following in zip(runs, [*(run[0][0] for run in runs[1:]), None], strict=True):
        first, last = run[0][0], run[-1][-1]
        frames = first.first_frame, last.first_frame + last.frames - 1
        chunks.append(Chunk(first.start_s, last.end_s, *frames, tuple(run), following, longest))
    return chunks


def observe(path: str | os.PathLike[str], chunk: Chunk, settings: Settings) -> bytes:
    """The chunk's measurements, packed."""
    measurements: list[Measurement] = []
    bar = BarWatcher() if settings.score_bar else None
    with Video(path) as video:
        following: KeyFrame | None = KeyFrame.of(video, chunk.segments[0][0], settings)
        next_groups = [*(segment[0] for segment in chunk.segments[1:]), chunk.following]
        for segment, next_group in zip(chunk.segments, next_groups, strict=True):
            assert following is not None  # only the video's last segment has no key frame after it
            first = following
            following = KeyFrame.of(video, next_group, settings) if next_group else None
            if bar and first.frame:
                bar.see(first.frame, key=True)
            later = (KeyFrame.of(video, group, settings) for group in segment[1:])
            if following and can_skip(segment, first, later, following, chunk.longest_group, settings):
                measurements += _skipped(segment, first)
            else:
                frames: Iterator[Frame] = chain(first.rest, video.frames(segment[1:], first.measurer.can_spare))
                if not settings.every_frame:
                    frames = while_table_may_show(frames, segment, first, following, chunk.longest_group)
                measurements += _with_spared(_decoded(frames, first, following, bar), segment)
                del frames  # which frees its decoder for the next key frame
        lost_s = [(start_s, min(stop_s, chunk.end_s)) for start_s, stop_s in video.lost if start_s < chunk.end_s]
    return pack(MeasuredChunk(measurements, lost_s, bar.take() if bar else b""))


def _decoded(
    frames: Iterator[Frame], first: KeyFrame, following: KeyFrame | None, bar: BarWatcher | None
) -> Iterator[Measurement]:
    if first.measured:
        yield first.measured
    while batch := list(islice(frames, _BATCH_FRAMES)):
        for frame in batch:
            if bar:
                bar.see(frame)
            yield from first.measurer.see(frame)
    yield from first.measurer.hand_over(following.frame) if following and following.frame else first.measurer.flush()


def _with_spared(measurements: Iterable[Measurement], segment: Segment) -> Iterator[Measurement]:
    """With a stand-in for each frame that was not decoded between two of one view."""
    times_s, first_frame = np.concatenate([group.times_s for group in segment]).tolist(), segment[0].first_frame
    last: Measurement | None = None
    for it in measurements:
        if last and not isinstance(last, Handover) and not isinstance(it, Handover) and _continues(last, it):
            for frame in range(last.frame + 1, it.frame):
                spared = replace(
                    last, frame=frame, time_s=times_s[frame - first_frame], repeated=it.repeated, passed_over=True
                )
                yield replace(spared, follows=True) if isinstance(spared, Observation) else spared
        yield (last := it)


def _continues(last: Observation | PartialFrame, later: Measurement) -> bool:
    if isinstance(later, PartialFrame):
        is_followed = later.frame != later.reference.frame or later.reference.from_last is not None
        return isinstance(last, PartialFrame) and is_followed
    return isinstance(later, Observation) and isinstance(last, Observation) and later.follows


def _skipped(segment: Segment, first: KeyFrame) -> Iterator[Measurement]:
    if not (measured := first.measured):
        return
    yield measured
    if isinstance(measured, Observation):
        measured = replace(measured, follows=True, unchanged=True)
    for group in segment:
        for frame, time_s in enumerate(group.times_s.tolist(), group.first_frame):
            if frame > measured.frame:
                yield replace(measured, frame=frame, time_s=time_s)
    if isinstance(measured, PartialFrame):
        yield Handover(segment[-1].first_frame + segment[-1].frames, measured.motion, repeated=False)


class Assembler:
    """Takes a video's observed chunks in order. It can be pickled between any two."""

    def __init__(self, settings: Settings) -> None:
        self._placer, self._bars, self._analyser = Placer(settings), BarFeed(), Analyser(settings)
        self._lost_s: list[Stretch] = []

    def take(self, packed: bytes) -> list[Shot]:
        chunk = unpack(packed)
        self._lost_s += chunk.lost_s
        self._bars.take(chunk.bar_strips)
        return [shot for measurement in chunk.measurements for shot in self._analyse(self._placer.take(measurement))]

    def close(self) -> list[Shot]:
        shots = self._analyse(self._placer.flush())
        self._read_bars(math.inf)
        return shots + self._analyser.close()

    def analysis(self, source: str, index: VideoIndex, shots: Sequence[Shot]) -> Analysis:
        warnings = (*index.warnings, *describe(self._lost_s), *self._bars.warnings)
        return self._analyser.analysis(source, index, shots, warnings)

    def _analyse(self, observations: list[Observation]) -> list[Shot]:
        shots = []
        for observation in observations:
            self._read_bars(observation.time_s)
            shots += self._analyser.take(observation)
        return shots

    def _read_bars(self, until_s: float) -> None:
        for time_s, bar in self._bars.until(until_s):
            self._analyser.see_bar(time_s, bar)
