"""The director's side: which camera is on air, and the finished video."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import cv2
import numpy as np

from cuelift.arrays import Pixels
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
    transition: Transition
    progress: float  # of the transition; 1 once it is over


def direct(moments: Sequence[Moment], cuts: dict[int, Cut], fps: float) -> Iterator[Take]:
    cut, since = Cut(None, "cut"), 0
    for frame, moment in enumerate(moments):
        if frame in cuts:
            cut, since = cuts[frame], frame
        progress = 1 if cut.transition == "cut" else min((frame - since + 1) / (_TRANSITION_S * fps), 1)
        mount = cut.mount or moment.venue.lens
        yield Take(moment, mount, mount.at(frame / fps), cut.transition, progress)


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
            picture = viewfinder(take.moment.venue, take.mount).picture(take.moment, take.lens)
            if take.progress < 1:
                picture = _mix(outgoing, picture, take)
            else:
                outgoing = picture
        yield frame / fps, picture


def broadcast(path: str | os.PathLike[str], takes: Sequence[Take], size: Size, fps: float) -> None:
    write_video(path, _pictures(takes, size, fps), fps)
