"""The director's side: which camera is on air, and the finished video."""

import os
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from typing import Literal

import cv2
import numpy as np

from cuelift.arrays import Pixels
from cuelift.records.match import ScoreBar
from cuelift.synthetic.mounts import Mount
from cuelift.synthetic.renderer import Moment
from cuelift.synthetic.venue import Lens, Size, Venue
from cuelift.synthetic.viewfinder import Viewfinder
from cuelift.video.writer import write_video

Transition = Literal["cut", "dissolve", "wipe"]

_TRANSITION_S = 0.5
_WIPE_BAND = 0.3  # the graphic that hides a wipe's edge, in picture widths


@dataclass(frozen=True)
class Cut:
    mount: Mount | None  # None is the venue's own camera
    transition: Transition


@dataclass(frozen=True)
class Take:
    """What one frame of the video shows."""

    moment: Moment
    mount: Mount
    lens: Lens
    bar: ScoreBar | None
    transition: Transition
    progress: float  # of the transition; 1 once it is over


def direct(
    moments: Sequence[Moment], cuts: dict[int, Cut], bars: Sequence[tuple[float, ScoreBar]], fps: float
) -> Iterator[Take]:
    """`bars` holds each state of the score bar, and the time from which it is shown."""
    cut, since = Cut(None, "cut"), 0
    for frame, moment in enumerate(moments):
        if frame in cuts:
            cut, since = cuts[frame], frame
        progress = 1 if cut.transition == "cut" else min((frame - since + 1) / (_TRANSITION_S * fps), 1)
        mount = cut.mount or moment.venue.lens
        lens, bar = mount.at(frame / fps), bars[bisect_right(bars, frame / fps, key=itemgetter(0)) - 1][1]
        # The bar is taken off the floor cameras, and by some broadcasters off replays.
        has_bar = lens.whole_table and not (moment.is_replay and moment.venue.seed % 2)
        yield Take(moment, mount, lens, bar if has_bar else None, cut.transition, progress)


def _mix(outgoing: Pixels, incoming: Pixels, take: Take) -> Pixels:
    if take.transition == "dissolve":
        return np.asarray(cv2.addWeighted(outgoing, 1 - take.progress, incoming, take.progress, 0), np.uint8)
    width = incoming.shape[1]
    front = round(take.progress * (1 + _WIPE_BAND) * width)
    mixed = incoming.copy()
    mixed[:, front:] = outgoing[:, front:]
    mixed[:, max(front - round(_WIPE_BAND * width), 0) : front] = (120, 40, 25)
    return mixed


def _pictures(takes: Sequence[Take], size: Size, fps: float) -> Iterator[tuple[float, Pixels]]:
    @lru_cache(maxsize=4)
    def viewfinder(venue: Venue, mount: Mount) -> Viewfinder:
        return Viewfinder(venue, list(dict.fromkeys(take.lens for take in takes if take.mount == mount)), size)

    picture = outgoing = np.zeros((size[1], size[0], 3), np.uint8)
    for frame, take in enumerate(takes):
        if frame == 0 or take != takes[frame - 1]:
            picture = viewfinder(take.moment.venue, take.mount).picture(take.moment, take.lens, take.bar)
            if take.progress < 1:
                picture = _mix(outgoing, picture, take)
            else:
                outgoing = picture
        yield frame / fps, picture


def broadcast(path: str | os.PathLike[str], takes: Sequence[Take], size: Size, fps: float) -> None:
    write_video(path, _pictures(takes, size, fps), fps)
