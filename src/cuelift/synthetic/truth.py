"""What really happened in a simulated video, in the same records that the analysis gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path
from typing import Literal

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.records.shots import Analysis, Event, Pot, Shot, Track, View
from cuelift.synthetic.layouts import COLOUR_OF, CUE_BALL, to_balls
from cuelift.synthetic.physics import Contact, Motion


@dataclass(frozen=True)
class Played:
    """A stroke's place in the video and in the match."""

    motion: Motion
    start_s: float
    frame_of_play: int
    break_index: int | None
    points: int

    @property
    def end_s(self) -> float:
        return self.start_s + self.motion.duration_s


@dataclass(frozen=True, eq=False)
class Truth:
    """A simulated video and all that it shows. A shot's frames are the last before it and the first after it."""

    path: Path
    size_px: tuple[int, int]
    fps: float
    cameras: tuple[Camera | None, ...]  # for each frame; None in close-ups, dissolves and wipes
    balls_mm: Floats  # (frames, 22, 2) in the order of `colours`; NaN while a ball is off the cloth
    shots: tuple[Shot, ...]
    replay_frames: frozenset[int]
    colours: tuple[str, ...] = COLOUR_OF

    @property
    def views(self) -> tuple[View, ...]:
        views = []
        for camera, run in groupby(range(len(self.cameras)), self.cameras.__getitem__):
            frames = list(run)
            if camera:
                views.append(View(frames[0], frames[-1], frames[0] / self.fps, frames[-1] / self.fps, camera.matrix))
        return tuple(views)

    def as_analysis(self) -> Analysis:
        """What a perfect analysis would give."""
        frames = len(self.cameras)
        return Analysis(str(self.path), frames, frames / self.fps, self.size_px, self.views, self.shots)


def _events(played: Played, fps: float) -> tuple[Event, ...]:
    motion = played.motion

    def event(
        kind: Literal["strike", "hit", "cushion", "pot", "in-off"], contact: Contact, target: str | None
    ) -> Event:
        time_s = played.start_s + contact.time_s
        return Event(
            kind, round(time_s * fps), time_s, COLOUR_OF[contact.ball], target, (contact.at.real, contact.at.imag)
        )

    events = [event("strike", Contact("ball", 0.0, CUE_BALL, CUE_BALL, motion.before[CUE_BALL]), None)]
    for contact in motion.contacts:
        if contact is motion.first_hit:
            events.append(event("hit", contact, COLOUR_OF[int(contact.other)]))
        elif contact.kind == "cushion":
            events.append(event("cushion", contact, str(contact.other)))
        elif contact.kind == "pocket":
            events.append(event("in-off" if contact.ball == CUE_BALL else "pot", contact, str(contact.other)))
    return tuple(events)


def true_shot(played: Played, cameras: Sequence[Camera | None], balls_mm: Floats, fps: float) -> Shot:
    motion = played.motion

    def frames_of(start_s: float, end_s: float) -> range:
        last = min(math.ceil((played.start_s + end_s) * fps), len(cameras) - 1)
        return range(math.floor((played.start_s + start_s) * fps), last + 1)

    tracks = []
    for ball, path in sorted(motion.paths.items()):
        shown = [
            (frame, camera)
            for frame in frames_of(path[0][0], path[-1][0])
            if (camera := cameras[frame]) and np.isfinite(balls_mm[frame, ball, 0])
        ]
        if shown:
            frame = np.array([frame for frame, _ in shown])
            px = np.array([camera.ball_px(balls_mm[frame, ball]) for frame, camera in shown])
            tracks.append(Track(COLOUR_OF[ball], frame, frame / fps, px, balls_mm[frame, ball], np.ones(len(px), bool)))
    frames = frames_of(0, motion.duration_s)
    on_camera = [cameras[frame] is not None for frame in frames]
    return Shot(
        start_frame=frames[0],
        end_frame=frames[-1],
        start_s=played.start_s,
        end_s=played.end_s,
        seen="whole" if all(on_camera) else "part" if any(on_camera) else "none",
        at_rest=True,
        before=to_balls(motion.before),
        after=to_balls(motion.after),
        tracks=tuple(tracks),
        pots=tuple(Pot(COLOUR_OF[pot.ball], str(pot.other)) for pot in motion.pots),
        events=_events(played, fps),
        first_hit=COLOUR_OF[int(motion.first_hit.other)] if motion.first_hit else None,
        cue_speed_mm_s=abs(motion.stroke.velocity_mm_s),
        cue_distance_mm=sum(abs(stop - start) for (_, start), (_, stop) in pairwise(motion.paths[CUE_BALL])),
        frame_of_play=played.frame_of_play,
        break_index=played.break_index,
        points_potted=played.points,
    )
