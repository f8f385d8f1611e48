"""A chunk of a video file to its measurements, decoding no more than it must."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from cuelift.match.bar.watcher import BarWatcher
from cuelift.pipeline.chunks import Chunk
from cuelift.pipeline.measure.measurements import Declined, Handover, Measurement, PartialFrame
from cuelift.pipeline.measure.measurer import Measurer
from cuelift.pipeline.measure.packing import MeasuredChunk, pack
from cuelift.pipeline.measure.skipping import KeyFrame, Segment, can_skip, while_table_may_show
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.settings import Settings
from cuelift.records.trace import Trace
from cuelift.video.picture import Frame
from cuelift.video.reader import Video

# The decoder and the measurer each run faster for not evicting the other's code and data after every frame.
_BATCH_FRAMES = 4
_RUN_S = 0.15  # of frames that are held while the balls rest
_LONGEST_RUN_S = 1.0  # a longer gap is damage, and not frames that the reader left out


def measure_chunk(path: str | os.PathLike[str], chunk: Chunk, settings: Settings) -> bytes:
    """The chunk's measurements, packed."""
    measurements: list[Measurement] = []
    declined: list[Declined] = []
    bar, trace = BarWatcher() if settings.score_bar else None, Trace()
    with Video(path) as video:
        following: KeyFrame | None = KeyFrame.of(video, chunk.segments[0][0], settings)
        next_groups = [*(segment[0] for segment in chunk.segments[1:]), chunk.following]
        for segment, next_group in zip(chunk.segments, next_groups, strict=True):
            assert following is not None  # only the video's last segment has no key frame after it
            first = following
            following = KeyFrame.of(video, next_group, settings, first) if next_group else None
            if bar and first.frame:
                bar.see(first.frame, key=True)
            later = (KeyFrame.of(video, group, settings, first) for group in segment[1:])
            if following and can_skip(segment, first, later, following, chunk.longest_group, settings):
                measurements += _skipped(segment, first)
                why = "both show the same layout" if first.measured else "neither shows a table"
                skipped = f"skipped until {segment[-1].end_s:.1f} s"
                trace.note(
                    segment[0].start_s, "decoding", skipped, f"of the key frames at its ends {why}, and no cut shows"
                )
            else:
                frames: Iterator[Frame] = chain(first.rest, video.frames(segment[1:], first.measurer))
                if not settings.every_frame:
                    frames = while_table_may_show(frames, segment, first, following, chunk.longest_group, trace)
                measurements += _with_spared(
                    _decoded(frames, first, following, bar), segment, first.measurer.rested_until
                )
                del frames  # which frees its decoder for the next key frame
            declined += first.measurer.search.declined
        lost_s = [(start_s, min(stop_s, chunk.end_s)) for start_s, stop_s in video.lost if start_s < chunk.end_s]
    return pack(MeasuredChunk(measurements, lost_s, bar.take() if bar else b"", declined, trace.decisions))


def _decoded(
    frames: Iterator[Frame], first: KeyFrame, following: KeyFrame | None, bar: BarWatcher | None
) -> Iterator[Measurement]:
    if first.measured:
        yield first.measured
    for frame in _wanted(frames, first.measurer):
        if bar:
            bar.see(frame)
        yield from first.measurer.see(frame)
    yield from first.measurer.hand_over(following.frame) if following and following.frame else first.measurer.flush()


def _wanted(frames: Iterator[Frame], measurer: Measurer) -> Iterator[Frame]:
    """While the balls rest, a run of frames is judged by its last. Only if a ball has moved are the others measured."""
    for frame in frames:
        run = [frame]
        if measurer.is_resting:
            while run[-1].time_s - measurer.table_seen_s < _RUN_S and (later := next(frames, None)):
                run.append(later)
            if run[-1].time_s - measurer.table_seen_s < _LONGEST_RUN_S and measurer.sees_nothing_new_in(run[-1]):
                measurer.rest_until(run[-1])
                del run[:-1]
        elif not measurer.is_waiting:
            run += islice(frames, _BATCH_FRAMES - 1)
        yield from run


def _with_spared(
    measurements: Iterable[Measurement], segment: Segment, rested_until: set[int]
) -> Iterator[Measurement]:
    """With a stand-in for each frame that was left out between two of one view."""
    times_s, first_frame = np.concatenate([group.times_s for group in segment]).tolist(), segment[0].first_frame
    last: Measurement | None = None
    for it in measurements:
        if last and not isinstance(last, Handover) and not isinstance(it, Handover) and _continues(last, it):
            rested = it.frame in rested_until
            for frame in range(last.frame + 1, it.frame):
                time_s = times_s[frame - first_frame]
                spared = replace(last, frame=frame, time_s=time_s, repeated=it.repeated, passed_over=not rested)
                yield replace(spared, follows=True, unchanged=rested) if isinstance(spared, Observation) else spared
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
