"""The latest frames that showed the table, with their times and cameras."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from itertools import groupby

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.pipeline.assemble.viewpoint import Viewpoint
from cuelift.pipeline.assemble.views import DROPOUT_S


class FrameLog:
    """Keeps at least `kept_s` seconds of sight of the table, however long the gaps in it."""

    def __init__(self, kept_s: float) -> None:
        self._kept_s = kept_s
        self._frames: list[int] = []
        self._times_s: list[float] = []
        self._viewpoints: list[Viewpoint] = []
        self._newer_s, self._older_frames = 0.0, 0

    def add(self, frame: int, t: float, viewpoint: Viewpoint) -> None:
        self._newer_s += min(t - self._times_s[-1], DROPOUT_S) if self._times_s else 0
        if self._newer_s > self._kept_s:
            del self._frames[: self._older_frames], self._times_s[: self._older_frames]
            del self._viewpoints[: self._older_frames]
            self._newer_s, self._older_frames = 0.0, len(self._frames)
        self._frames.append(frame)
        self._times_s.append(t)
        self._viewpoints.append(viewpoint)

    def between(self, start_s: float, end_s: float) -> tuple[Ints, Floats]:
        first = max(bisect_right(self._times_s, start_s) - 1, 0)
        span = slice(first, max(bisect_right(self._times_s, end_s), first + 1))
        return np.array(self._frames[span]), np.array(self._times_s[span])

    def to_px(self, frames: Ints, mm: Floats) -> Floats:
        return self._by_viewpoint(Viewpoint.ball_px, frames, mm)

    def sd_mm(self, frames: Ints, mm: Floats) -> Floats:
        return self._by_viewpoint(Viewpoint.sd_mm, frames, mm)

    def _by_viewpoint(self, measure: Callable[[Viewpoint, Floats], Floats], frames: Ints, mm: Floats) -> Floats:
        last = len(self._frames) - 1
        viewpoints = (self._viewpoints[min(bisect_left(self._frames, frame), last)] for frame in frames.tolist())
        measured, start = np.empty((len(frames), 2)), 0
        for viewpoint, run in groupby(viewpoints):
            stop = start + len(list(run))
            measured[start:stop], start = measure(viewpoint, mm[start:stop]), stop
        return measured
