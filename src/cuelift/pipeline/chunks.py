"""A video file in chunks, which are measured apart and then assembled in order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

from cuelift.pipeline.measure.skipping import Segment, era_of, segments_of
from cuelift.video.index import Group, VideoIndex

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
    for _, era in groupby(index.groups, era_of):
        segments = segments_of(era)
        if (start_s := segments[0][0].start_s) >= end_s:
            tapered_s = max(_TAPER * (index.duration_s - start_s), last_s or chunk_s)
            runs, end_s = [*runs, ()], start_s + min(chunk_s, tapered_s)
        runs[-1] = (*runs[-1], *segments)
    longest = max(group.frames for group in index.groups)
    chunks = []
    for run, following in zip(runs, [*(run[0][0] for run in runs[1:]), None], strict=True):
        first, last = run[0][0], run[-1][-1]
        frames = first.first_frame, last.first_frame + last.frames - 1
        chunks.append(Chunk(first.start_s, last.end_s, *frames, tuple(run), following, longest))
    return chunks
