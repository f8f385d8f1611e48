"""Which stretches of a video need not be decoded, judged from their key frames and the sizes of their packets."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby, pairwise

import numpy as np

from cuelift.calibration.screen import may_show_table
from cuelift.detection import columns as col
from cuelift.game.colours import WHITE
from cuelift.identity.costs import Constants
from cuelift.identity.palette import palette_of
from cuelift.pipeline.measure.measurements import Handover, PartialFrame
from cuelift.pipeline.measure.measurer import Measurer
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.settings import Settings
from cuelift.records.trace import Trace
from cuelift.video.cuts import cuts_in
from cuelift.video.index import Group
from cuelift.video.picture import Frame
from cuelift.video.reader import Video

# Measuring starts afresh at the first key frame in each period, which costs a full scan.
SEGMENT_PERIOD_S = 2.0
# A still camera keeps its registration within each of these periods. No chunk begins inside one.
_ERA_S = 5 * SEGMENT_PERIOD_S
# No cue ball is played and then put back on the same place by the referee within this time.
LONGEST_WAIT_S = 12.0
_NO_TABLE_S = 0.7  # for longer than someone who walks past can hide it
_UNMOVED_RADII, _SAME_CAMERA_RADII = 0.2, 0.5

Segment = Sequence[Group]


def segments_of(groups: Iterable[Group]) -> list[Segment]:
    return [tuple(members) for _, members in groupby(groups, key=lambda group: group.start_s // SEGMENT_PERIOD_S)]


def era_of(group: Group) -> float:
    return group.start_s // _ERA_S


@dataclass(frozen=True)
class KeyFrame:
    """A group's first frame, a new measurer that has seen it, what that measured, and the group's other frames."""

    group: Group
    frame: Frame | None  # None if it is damaged
    measurer: Measurer
    measured: Observation | PartialFrame | None
    rest: Iterator[Frame]

    @staticmethod
    def of(video: Video, group: Group, settings: Settings, earlier: "KeyFrame | None" = None) -> "KeyFrame":
        is_same_era = earlier and era_of(earlier.group) == era_of(group)
        measurer = Measurer(settings, earlier.measurer.search.known if earlier and is_same_era else None)
        frames = video.frames([group], measurer)
        frame = next(frames, None)
        if frame is None or frame.index != group.first_frame:
            return KeyFrame(group, None, measurer, None, chain([frame] if frame else [], frames))
        measured = next((it for it in measurer.see(frame) if not isinstance(it, Handover)), None)
        return KeyFrame(group, frame, measurer, measured, frames)

    @property
    def rules_out_table(self) -> bool:
        """False if the frame is damaged, or might be the table with too much of it hidden."""
        return self.frame is not None and self.measured is None and not may_show_table(self.frame.picture)


def can_skip(
    segment: Segment,
    first: KeyFrame,
    later: Iterable[KeyFrame],
    following: KeyFrame,
    longest_group: int,
    settings: Settings,
) -> bool:
    """Whether the segment shows no table, or only one on which nothing happens. `later` are its other key frames."""
    cuts = [cuts_in(*pair) for pair in pairwise([*segment, following.group])]
    if settings.every_frame or any(it.last_s is not None for it in cuts):
        return False
    if first.measured:
        return all(nothing_moved(first, end, settings) for end in chain([following], later))
    if not following.rules_out_table and not (first.rules_out_table and _ends_at_cut(segment, longest_group)):
        return False
    return not any(key.measured for key in later)


def while_table_may_show(
    frames: Iterator[Frame],
    segment: Segment,
    first: KeyFrame,
    following: KeyFrame | None,
    longest_group: int,
    trace: Trace,
) -> Iterator[Frame]:
    """A group's frames, until its last view has turned out to be of something else."""
    group = segment[0]
    cut_s, may_hide_cut = cuts_in(group, following.group if following else None)
    begins_at_cut = len(segment) == 1 and first.frame and (cut_s is not None or may_hide_cut or not first.measured)
    may_stop = begins_at_cut and following and (not following.measured or _ends_at_cut(segment, longest_group))
    began_s = group.start_s if cut_s is None else cut_s
    for frame in frames:
        if may_stop and frame.time_s - max(first.measurer.table_seen_s, began_s) > _NO_TABLE_S:
            why = "no table has shown since the last cut, and the next key frame suggests no return"
            trace.note(frame.time_s, "decoding", f"skipped until {segment[-1].end_s:.1f} s", why)
            return
        if first.measured and not may_hide_cut and first.measurer.table_seen_s > began_s + _NO_TABLE_S:
            may_stop = False  # the table came back after the last cut
        yield frame


def _ends_at_cut(segment: Segment, longest_group: int) -> bool:
    """A key frame that comes early was put at a cut; one that comes on time may fall inside a view."""
    return segment[-1].frames < longest_group - 1


def nothing_moved(earlier: KeyFrame, later: KeyFrame, settings: Settings) -> bool:
    """Whether one still camera shows the cue ball and the same other balls in the same places.

    A ball that is hidden in only one of them gets no benefit of the doubt: it may have been rolling to a pocket.
    """
    one, other = earlier.measured, later.measured
    if isinstance(one, Observation) and isinstance(other, Observation):
        camera, cloth_bgr = one.setup.camera, one.setup.cloth_bgr
        if camera.offset_radii(other.setup.camera, camera.table.mouths_mm) > _SAME_CAMERA_RADII:
            return False
    elif isinstance(one, PartialFrame) and isinstance(other, PartialFrame):
        cloth_bgr = one.reference.cloth_bgr
    else:
        return False
    if other.time_s - one.time_s > LONGEST_WAIT_S:
        return False
    palette, constants = palette_of(one.candidates, cloth_bgr, None, settings.game), Constants(spot=0)
    for these, those in ((one.candidates, other.candidates), (other.candidates, one.candidates)):
        costs = palette.features(these).costs(constants)
        is_ball = costs.min(axis=1) < constants.reject
        balls = these[is_ball, None]
        apart = np.linalg.norm(balls[..., : col.RADIUS] - those[:, : col.RADIUS], axis=2)
        stayed = (apart < _UNMOVED_RADII * balls[..., col.RADIUS]).any(axis=1)
        if WHITE not in costs[is_ball].argmin(axis=1) or not stayed.all():
            return False
    return True
