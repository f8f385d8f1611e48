"""Where the picture may change to another camera between two key frames, judged from the sizes of the packets alone."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cuelift.arrays import Ints
from cuelift.video.index import Group

# A cut or a dissolve that is coded without a key frame shows in the largest packet of each such window: it rises
# well above the other windows' and is no small share of a key frame, or it costs about as much as one.
_WINDOW_S = 0.2
_TIMES_USUAL, _TIMES_LEAST, _SOME_OF_KEY, _MOST_OF_KEY = 2.6, 8.0, 0.2, 0.8
# AV1 and VP9 spend nearly a key frame on an anchor picture at least this often. A briefer view may be overlooked.
_ANCHOR_PERIOD_S = 1.2
_SAME_VIEW = 1.5  # the anchors of one view differ in size by less than this factor


class Cuts(NamedTuple):
    last_s: float | None  # None if none shows
    may_hide_one: bool = False  # straight from the view at this key frame to the view at the next


def cuts_in(group: Group, following: Group | None) -> Cuts:
    key, sizes = group.sizes_bytes[0], group.sizes_bytes[1:]
    if not len(sizes):
        return Cuts(None)
    peaks = _peaks(group, _WINDOW_S)
    stands_out = sizes > min(_TIMES_USUAL * np.median(peaks), _TIMES_LEAST * peaks.min())
    large_s = group.times_s[1:][sizes > key * np.where(stands_out, _SOME_OF_KEY, _MOST_OF_KEY)]
    if not len(large_s):
        return Cuts(None)
    if np.diff([group.start_s, *large_s, group.end_s]).max() > _ANCHOR_PERIOD_S or following is None:
        return Cuts(float(large_s[-1]))
    # Large packets come all the time, so they are anchors. A third view shows as one that codes more detail than
    # either key frame holds, or as a stretch that is calmer than both ends.
    anchors = _peaks(group, _ANCHOR_PERIOD_S)
    detailed_s = group.times_s[1:][sizes > _SAME_VIEW * max(key, following.sizes_bytes[0], np.median(anchors))]
    calm_s = group.times_s[-len(anchors) :][_SAME_VIEW * anchors < min(anchors[0], anchors[-1])]
    if len(odd_s := np.concatenate([detailed_s, calm_s])):
        # An anchor is coded ahead of the frames that lead up to it, so the cut may come that much later.
        return Cuts(float(odd_s.max()) + _ANCHOR_PERIOD_S)
    return Cuts(None, may_hide_one=True)


def _peaks(group: Group, window_s: float) -> Ints:
    """The largest packet after the key frame, in each window."""
    frames = max(round(window_s * group.frames / (group.end_s - group.start_s)), 1)
    return np.asarray(sliding_window_view(group.sizes_bytes[1:], min(frames, group.frames - 1)).max(axis=1))
