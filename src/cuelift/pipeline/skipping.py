"""Which stretches of a video need not be decoded, judged from their key frames and the sizes of their packets."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cuelift.calibration.cloth import may_show_table
from cuelift.detection import columns as col
from cuelift.game.colours import WHITE
from cuelift.identity.costs import Constants
from cuelift.identity.palette import palette_of
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.observer import Observer
from cuelift.shots.passage import offset_radii
from cuelift.video.index import Group
from cuelift.video.picture import Frame
from cuelift.video.reader import Video

# Watching starts afresh at the first key frame in each period, which costs a registration and a full scan.
SEGMENT_PERIOD_S = 2.0
# No cue ball is played and then put back on the same place by the referee within this time.
LONGEST_WAIT_S = 12.0
_UNMOVED_RADII = 0.2
# A cut or a dissolve that is coded without a key frame shows in the largest packet of each such window: it rises
# well above the other windows' and is no small share of a key frame, or it costs about as much as one.
_WINDOW_S = 0.2
_TIMES_USUAL, _TIMES_LEAST, _SOME_OF_KEY, _MOST_OF_KEY = 2.6, 8.0, 0.2, 0.8

Segment = Sequence[Group]


def segments_of(groups: Iterable[Group]) -> list[Segment]:
    return [tuple(members) for _, members in groupby(groups, key=lambda group: group.start_s // SEGMENT_PERIOD_S)]


@dataclass(frozen=True)
class Glance:
    """A new observer that has seen a group's key frame, what it saw, and the group's other frames."""

    observer: Observer
    observation: Observation | None
    rules_out_table: bool  # false if the frame is damaged, or might be the table with too much of it hidden
    rest: Iterator[Frame]


def glance_at(video: Video, group: Group) -> Glance:
    observer, frames = Observer(), video.frames([group])
    frame = next(frames, None)
    if frame is None or frame.index != group.first_frame:
        return Glance(observer, None, False, chain([frame] if frame else [], frames))
    return Glance(observer, next(iter(observer.see(frame)), None), not may_show_table(frame.picture), frames)


def can_skip(video: Video, segment: Segment, first: Glance, following: Glance, longest_group: int) -> bool:
    """Whether the segment shows no table, or only a table on which nothing happens."""
    if any(may_hide_cut(group) for group in segment):
        return False
    later = (glance_at(video, group) for group in segment[1:])
    if start := first.observation:
        return all(end.observation and nothing_moved(start, end.observation) for end in chain([following], later))
    # A key frame that comes early was put at a cut; one that comes on time may fall inside a view.
    cut_next = segment[-1].frames < longest_group - 1
    if not following.rules_out_table and not (first.rules_out_table and cut_next):
        return False
    return not any(glance.observation for glance in later)


def may_hide_cut(group: Group) -> bool:
    """Whether the picture may change to another camera somewhere after the group's key frame."""
    key, sizes = group.sizes_bytes[0], group.sizes_bytes[1:]
    if not len(sizes):
        return False
    frames = max(round(_WINDOW_S * group.frames / (group.end_s - group.start_s)), 1)
    peaks = sliding_window_view(sizes, min(frames, len(sizes))).max(axis=1)
    stands_out = peaks.max() > min(_TIMES_USUAL * np.median(peaks), _TIMES_LEAST * peaks.min())
    return bool(peaks.max() > key * (_SOME_OF_KEY if stands_out else _MOST_OF_KEY))


def nothing_moved(earlier: Observation, later: Observation) -> bool:
    """Whether one camera shows the cue ball and the same other balls in the same places.

    A ball that is hidden in only one of them gets no benefit of the doubt: it may have been rolling to a pocket.
    """
    if later.time_s - earlier.time_s > LONGEST_WAIT_S or offset_radii(earlier.setup.camera, later.setup.camera) > 0.5:
        return False
    palette, constants = palette_of(earlier.rows, earlier.setup.cloth_bgr, None), Constants()
    for one, other in ((earlier, later), (later, earlier)):
        costs = palette.features(one.rows).costs(constants)
        is_ball = costs.min(axis=1) < constants.reject
        balls = one.rows[is_ball, None]
        apart = np.linalg.norm(balls[..., : col.RADIUS] - other.rows[:, : col.RADIUS], axis=2)
        if (
            WHITE not in costs[is_ball].argmin(axis=1)
            or not (apart < _UNMOVED_RADII * balls[..., col.RADIUS]).any(axis=1).all()
        ):
            return False
    return True
