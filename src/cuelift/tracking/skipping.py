"""Which stretches of a video need not be decoded, judged from their key frames and the sizes of their packets."""

from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from cuelift.identity.costs import Constants
from cuelift.identity.scene import palette_of
from cuelift.snooker.inventory import WHITE
from cuelift.tracking.passage import offset_radii
from cuelift.tracking.sightings import Sighting
from cuelift.video.index import Group
from cuelift.vision import pool

# Watching starts afresh at the first key frame in each period, which costs a registration and a full scan.
SEGMENT_PERIOD_S = 2.0
# No cue ball is played and then put back on the same place by the referee within this time.
LONGEST_WAIT_S = 12.0
_UNMOVED_RADII = 0.2
# A cut that is coded without a key frame costs about as much as one, and far more than the frames around it.
_CUT_SHARE_OF_KEY, _CUT_TIMES_USUAL = 0.25, 2.5
# A dissolve spreads that cost, so it shows as a change in the rate of bytes from one such window to another.
_WINDOW_S, _CHANGE_OF_RATE = 0.5, 4.0

Segment = Sequence[Group]


def segments_of(groups: Iterable[Group]) -> list[Segment]:
    return [tuple(members) for _, members in groupby(groups, key=lambda group: group.start_s // SEGMENT_PERIOD_S)]


def may_hide_cut(segment: Segment) -> bool:
    """Whether the picture may change to another camera somewhere after the segment's first frame."""
    if len(segment) > 1:
        return False
    sizes = segment[0].sizes_bytes
    if len(sizes) < 3:
        return False
    rest = sizes[1:]
    largest = np.sort(rest)[::-1]
    if largest[0] > _CUT_SHARE_OF_KEY * sizes[0] and largest[0] > _CUT_TIMES_USUAL * largest[len(rest) // 10]:
        return True
    return False


def nothing_moved(earlier: Sighting, later: Sighting) -> bool:
    """Whether one camera shows the cue ball, and every other ball that is in sight both times, in the same place."""
    if later.time_s - earlier.time_s > LONGEST_WAIT_S or offset_radii(earlier.setup.camera, later.setup.camera) > 0.5:
        return False
    palette, constants = palette_of(earlier.rows, earlier.setup.cloth_bgr, None), Constants()
    for one, other in ((earlier, later), (later, earlier)):
        costs = palette.features(one.rows).costs(constants)
        is_ball = costs.min(axis=1) < constants.reject
        apart = np.linalg.norm(one.rows[:, None, : pool.RADIUS] - other.rows[:, : pool.RADIUS], axis=2)
        unmoved = (apart < _UNMOVED_RADII * one.rows[:, None, pool.RADIUS]).any(axis=1)
        if not (is_ball & unmoved & (costs.argmin(axis=1) == WHITE)).any():
            return False
        if not all(other.cover.hides(*row[pool.X_MM : pool.Y_MM + 1]) for row in one.rows[is_ball & ~unmoved]):
            return False
    return True
