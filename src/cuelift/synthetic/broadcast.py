"""The director's side: which camera is on air, and the finished video."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Literal

import cv2
import numpy as np

from cuelift.arrays import Pixels
from cuelift.game.table import BALL_RADIUS_MM
from cuelift.synthetic.renderer import Moment, Renderer
from cuelift.synthetic.truth import Played, Truth, true_shot
from cuelift.synthetic.venue import Lens, Size
from cuelift.video.writer import write_video

Transition = Literal["cut", "dissolve", "wipe"]

_TRANSITION_S = 0.5
_WIPE_BAND = 0.3  # the graphic that hides a wipe's edge, in picture widths


@dataclass(frozen=True)
class Cut:
    lens: Lens | None  # None is the venue's own camera
    transition: Transition


@dataclass(frozen=True)
class _Take:
    moment: Moment
    lens: Lens
    transition: Transition
    progress: float  # of the transition; 1 once it is over


def _takes(moments: Sequence[Moment], cuts: dict[int, Cut], fps: float) -> Iterator[_Take]:
    cut, since = Cut(None, "cut"), 0
    for frame, moment in enumerate(moments):
        if frame in cuts:
            cut, since = cuts[frame], frame
        progress = 1 if cut.transition == "cut" else min((frame - since + 1) / (_TRANSITION_S * fps), 1)
        yield _Take(moment, cut.lens or moment.venue.lens, cut.transition, progress)


def _mix(outgoing: Pixels, incoming: Pixels, take: _Take) -> Pixels:
    if take.transition == "dissolve":
        return np.asarray(cv2.addWeighted(outgoing, 1 - take.progress, incoming, take.progress, 0), np.uint8)
    width = incoming.shape[1]
    front = round(take.progress * (1 + _WIPE_BAND) * width)
    mixed = incoming.copy()
    mixed[:, front:] = outgoing[:, front:]
    mixed[:, max(front - round(_WIPE_BAND * width), 0) : front] = (120, 40, 25)
    return mixed


def _pictures(takes: Sequence[_Take], size: Size, fps: float) -> Iterator[tuple[float, Pixels]]:
    renderer = lru_cache(maxsize=4)(Renderer)
    picture = outgoing = np.zeros((size[1], size[0], 3), np.uint8)
    for frame, take in enumerate(takes):
        if frame == 0 or take != takes[frame - 1]:
            picture = renderer(take.moment.venue, take.lens, size).draw(take.moment)
            if take.progress < 1:
                picture = _mix(outgoing, picture, take)
            else:
                outgoing = picture
        yield frame / fps, picture


def broadcast(
    path: str | os.PathLike[str],
    moments: Sequence[Moment],
    cuts: dict[int, Cut],
    strokes: Sequence[Played],
    size: Size,
    fps: float,
) -> Truth:
    takes = list(_takes(moments, cuts, fps))
    write_video(path, _pictures(takes, size, fps), fps)
    camera_of = {lens: lens.camera(size) for lens in {take.lens for take in takes} if lens.whole_table}
    cameras = tuple(camera_of.get(take.lens) if take.progress == 1 else None for take in takes)
    centres = np.array([moment.sweeps_mm[:, 1] for moment in moments])
    balls_mm = np.where(np.isclose(centres[..., 2:], BALL_RADIUS_MM, rtol=0, atol=1e-6), centres[..., :2], np.nan)
    shots = tuple(true_shot(played, cameras, balls_mm, fps) for played in strokes)
    replays = frozenset(frame for frame, moment in enumerate(moments) if moment.is_replay)
    return Truth(Path(path), size, fps, cameras, balls_mm, shots, replays)
