"""Analysing a stretch of a video. A shot belongs to the stretch in which it is struck, and is measured to its end."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from cuelift.errors import InputError
from cuelift.season.progress import clock

if TYPE_CHECKING:
    from cuelift.records.match import FrameOfPlay
    from cuelift.records.shots import Analysis, Shot, View
    from cuelift.video.index import VideoIndex

# Read beyond each end: before, to see the balls at rest; after, to see the last shot stop and the score change.
_LEAD_S, _TRAIL_S = 10.0, 20.0


@dataclass(frozen=True)
class Span:
    from_s: float | None = None
    to_s: float | None = None

    def __post_init__(self) -> None:
        if not all(0 <= time_s < math.inf for time_s in (self.from_s, self.to_s) if time_s is not None):
            raise ValueError("from_s and to_s are seconds from the start of the video")
        if self.start_s >= self.end_s:
            raise ValueError("the stretch must end after it begins")

    @property
    def start_s(self) -> float:
        return float(self.from_s or 0)

    @property
    def end_s(self) -> float:
        return math.inf if self.to_s is None else float(self.to_s)

    @property
    def is_whole(self) -> bool:
        return (self.start_s, self.end_s) == (0, math.inf)

    def to_read(self, source: str, index: "VideoIndex") -> "VideoIndex":
        """The index with only the groups that need decoding."""
        if self.start_s >= index.duration_s:
            raise InputError(source, f"it ends at {clock(index.duration_s)}, before {clock(self.start_s)}")
        first_s, last_s = self.start_s - _LEAD_S, self.end_s + _TRAIL_S
        groups = [group for group in index.groups if group.end_s > first_s and group.start_s < last_s]
        return replace(index, groups=tuple(groups or index.groups[:1]), duration_s=min(index.duration_s, last_s))

    def of(self, analysis: "Analysis", index: "VideoIndex") -> "Analysis":
        """The analysis without what was read only for the sake of the span's ends."""
        if self.is_whole:
            return analysis
        first, end = (sum(shot.start_s < time_s for shot in analysis.shots) for time_s in (self.start_s, self.end_s))
        kept = analysis.shots[first:end]
        first_frame = kept[0].frame_of_play if kept else 0
        first_break = next((shot.break_index for shot in kept if shot.break_index is not None), 0)
        shots = tuple(
            replace(
                shot,
                frame_of_play=shot.frame_of_play - first_frame,
                break_index=None if shot.break_index is None else shot.break_index - first_break,
            )
            for shot in kept
        )
        breaks = tuple(
            replace(
                run,
                frame_of_play=run.frame_of_play - first_frame,
                first_shot=own[0],
                last_shot=own[-1],
                points=sum(shots[shot].points_potted for shot in own),
            )
            for run in analysis.breaks
            if (own := range(max(run.first_shot, first) - first, min(run.last_shot + 1, end) - first))
        )
        warnings = [warning for warning in analysis.warnings if not warning.startswith("shot ")]
        for number, shot in enumerate(shots):
            warnings += (f"shot {number} at {shot.start_s:.1f} s: {warning}" for warning in shot.warnings)
        if not shots:
            warnings.append(
                f"no shot is struck from {clock(self.start_s)} to {clock(min(self.end_s, index.duration_s))}"
            )
        last_s = max([self.end_s, *(shot.end_s for shot in shots)])
        return replace(
            analysis,
            views=tuple(_clipped_views(analysis.views, index, self.start_s, last_s)),
            shots=shots,
            warnings=tuple(warnings),
            frames_of_play=tuple(_clipped_frames(analysis.frames_of_play, analysis.shots, first, end)),
            breaks=breaks,
            trace=analysis.trace and tuple(it for it in analysis.trace if self.start_s <= it.t <= last_s),
        )


def _clipped_frames(
    frames: Sequence["FrameOfPlay"], shots: Sequence["Shot"], first: int, end: int
) -> Iterator["FrameOfPlay"]:
    for frame in frames:
        if own := range(max(frame.first_shot, first) - first, min(frame.last_shot + 1, end) - first):
            clipped = replace(frame, first_shot=own[0], last_shot=own[-1])
            bar = shots[end].score_bar if frame.last_shot >= end else None
            yield (
                clipped if frame.last_shot < end else replace(clipped, points=bar.points if bar else None, winner=None)
            )


def _clipped_views(views: Sequence["View"], index: "VideoIndex", from_s: float, to_s: float) -> Iterator["View"]:
    times_s = [time_s for group in index.groups for time_s in group.times_s.tolist()]
    first_frame, end_frame = sum(time_s < from_s for time_s in times_s), sum(time_s <= to_s for time_s in times_s)
    for view in views:
        first, last = max(view.start_frame, first_frame), min(view.end_frame, end_frame - 1)
        if first <= last:
            keyed = sorted({first, last, *(frame for frame, _ in view.cameras if first < frame < last)})
            cameras = tuple((frame, view.camera_at(frame)) for frame in keyed) if view.moving else ()
            yield replace(
                view,
                start_frame=first,
                end_frame=last,
                start_s=times_s[first],
                end_s=times_s[last],
                camera=view.camera_at(first),
                cameras=cameras,
            )
