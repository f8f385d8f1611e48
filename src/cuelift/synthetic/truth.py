"""What really happened in a simulated video, in the same records that the analysis gives."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby, pairwise
from pathlib import Path
from typing import Literal

import numpy as np

from cuelift.arrays import Flags, Floats
from cuelift.calibration.camera import Camera
from cuelift.game.snooker import SNOOKER
from cuelift.game.values import Table
from cuelift.records.match import Break, FrameOfPlay, ScoreBar
from cuelift.records.shots import Analysis, Event, Pot, Shot, Track, View
from cuelift.records.stroke import Stroke, StrokeSd
from cuelift.synthetic.broadcast import Take
from cuelift.synthetic.layouts import COLOUR_OF, CUE_BALL, to_balls
from cuelift.synthetic.mounts import Mount
from cuelift.synthetic.physics import Contact, Motion
from cuelift.synthetic.referee import Ruling
from cuelift.synthetic.venue import Lens, Size


@dataclass(frozen=True)
class Played:
    """A stroke's place in the video and in the match."""

    motion: Motion
    start_s: float
    ruling: Ruling

    @property
    def end_s(self) -> float:
        return self.start_s + self.motion.duration_s


@dataclass(frozen=True, eq=False)
class Truth:
    """A simulated video and all that it shows. A shot's frames are the last before it and the first after it."""

    path: Path
    size_px: tuple[int, int]
    fps: float
    cameras: tuple[Camera | None, ...]  # for each frame; None in tight close-ups, portraits, dissolves and wipes
    balls_mm: Floats  # (frames, 22, 2) in the order of `colours`; NaN while a ball is off the cloth
    shots: tuple[Shot, ...]
    replay_frames: frozenset[int]
    mounts: tuple[Mount, ...]  # on air in each frame
    bars: tuple[ScoreBar | None, ...]  # as each frame shows it
    strokes: tuple[Played, ...]  # one for each shot; its motion has the contacts with jaws too
    colours: tuple[str, ...] = COLOUR_OF
    table: Table = SNOOKER.table

    def lens(self, frame: int) -> Lens:
        """That of any frame, with its distortion."""
        return self.mounts[frame].at(frame / self.fps)

    @property
    def views(self) -> tuple[View, ...]:
        views = []
        shown = [(frame, camera) for frame, camera in enumerate(self.cameras) if camera]
        for (_, mount), run in groupby(enumerate(shown), lambda it: (it[1][0] - it[0], self.mounts[it[1][0]])):
            keyed = tuple((frame, camera.matrix) for _, (frame, camera) in run)
            (first, matrix), last = keyed[0], keyed[-1][0]
            moves = () if isinstance(mount, Lens) else keyed
            views.append(View(first, last, first / self.fps, last / self.fps, matrix, mount.at(0).whole_table, moves))
        return tuple(views)

    def for_cameras(self, cameras: Literal["all", "whole"]) -> "Truth":
        """What can be seen by an analysis with this `cameras=`."""
        kept = tuple(
            camera if cameras == "all" or self.lens(frame).whole_table else None
            for frame, camera in enumerate(self.cameras)
        )
        return _with_shots(replace(self, cameras=kept))

    def as_analysis(self) -> Analysis:
        """What a perfect analysis would give."""
        frames = len(self.cameras)
        size, match = self.size_px, (self.frames_of_play, self.breaks)
        return Analysis(
            str(self.path), frames, frames / self.fps, size, self.views, self.shots, (), *match, table=self.table
        )

    def bar_readings(self, every_s: float = 1.0) -> list[tuple[float, ScoreBar]]:
        """What a perfect reader would find, whenever it looked and the bar was up."""
        frames = range(0, len(self.bars), max(round(every_s * self.fps), 1))
        return [(frame / self.fps, bar) for frame in frames if (bar := self.bars[frame])]

    def _runs(self, key: Callable[[Ruling], int | None]) -> Iterator[tuple[int, int, list[Ruling]]]:
        """The first shot, the last shot and the rulings of each run that shares a number."""
        for number, run in groupby(enumerate(self.strokes), lambda it: key(it[1].ruling)):
            shots = list(run)
            if number is not None:
                yield shots[0][0], shots[-1][0], [played.ruling for _, played in shots]

    @property
    def breaks(self) -> tuple[Break, ...]:
        return tuple(
            Break(run[0].frame_of_play, run[0].name(run[0].striker), first, last, sum(it.points for it in run))
            for first, last, run in self._runs(lambda ruling: ruling.break_index)
        )

    @property
    def frames_of_play(self) -> tuple[FrameOfPlay, ...]:
        return tuple(
            FrameOfPlay(
                first, last, end.bar.players, end.points_after, end.name(end.winner), sum(end.bar.frames or ()) + 1
            )
            for first, last, (*_, end) in self._runs(lambda ruling: ruling.frame_of_play)
        )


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
        if contact.kind == "ball":
            events.append(event("hit", contact, COLOUR_OF[int(contact.other)]))
        elif contact.kind == "cushion":
            events.append(event("cushion", contact, str(contact.other)))
        elif contact.kind == "pocket":
            events.append(event("in-off" if contact.ball == CUE_BALL else "pot", contact, str(contact.other)))
    return tuple(events)


def _true_stroke(played: Played) -> Stroke:
    stroke = played.motion.stroke
    speed_mm_s, direction = cmath.polar(stroke.velocity_mm_s)
    exact = StrokeSd(0.0, 0.0, 0.0, 0.0, 0.0)
    return Stroke(played.start_s, speed_mm_s, math.degrees(direction), stroke.spin, stroke.side or 0.0, exact, 0.0)


def is_in_picture(lens: Lens, camera: Camera, size: Size, mm: Floats) -> Flags:
    """Whether the centres of balls at (..., 2) table positions are within the picture's edges."""
    px = lens.distorted(camera.ball_px(mm), size)
    return np.asarray(((px >= 0) & (px <= np.array(size) - 1)).all(axis=-1) & (camera.radius_px(mm) > 0))


def true_video(
    path: Path, takes: Sequence[Take], strokes: Sequence[Played], size: Size, fps: float, table: Table = SNOOKER.table
) -> Truth:
    camera_of = {lens: lens.camera(size) for lens in {take.lens for take in takes} if lens.measurable}
    cameras = tuple(camera_of.get(take.lens) if take.progress == 1 else None for take in takes)
    centres = np.array([take.moment.sweeps_mm[:, 1] for take in takes])
    balls_mm = np.where(np.isclose(centres[..., 2:], table.ball_radius_mm, rtol=0, atol=1e-6), centres[..., :2], np.nan)
    replays = frozenset(frame for frame, take in enumerate(takes) if take.moment.is_replay)
    mounts, bars = tuple(take.mount for take in takes), tuple(take.bar for take in takes)
    return _with_shots(
        Truth(path, size, fps, cameras, balls_mm, (), replays, mounts, bars, tuple(strokes), table=table)
    )


def _with_shots(truth: Truth) -> Truth:
    starts = [math.floor(played.start_s * truth.fps) for played in truth.strokes]
    following = [*starts[1:], len(truth.cameras) - 1]
    return replace(truth, shots=tuple(map(partial(_true_shot, truth), truth.strokes, following)))


def _track(truth: Truth, ball: int, frames: range) -> tuple[Track | None, bool]:
    """A ball's track, not `observed` where it is out of the picture, and whether it was always in the picture."""
    on_cloth = [frame for frame in frames if math.isfinite(truth.balls_mm[frame, ball, 0])]
    shown = [frame for frame in on_cloth if truth.cameras[frame]]
    if not shown:
        return None, not on_cloth
    px, inside = [], []
    for camera, run in groupby(shown, truth.cameras.__getitem__):
        part = list(run)
        if camera:
            lens, mm = truth.lens(part[0]), truth.balls_mm[part, ball]
            px.append(lens.distorted(camera.ball_px(mm), truth.size_px))
            inside.append(is_in_picture(lens, camera, truth.size_px, mm) | lens.whole_table)
    frame, observed = np.array(shown), np.concatenate(inside)
    track = Track(COLOUR_OF[ball], frame, frame / truth.fps, np.concatenate(px), truth.balls_mm[frame, ball], observed)
    return track if observed.any() else None, observed.sum() == len(on_cloth)


def _true_shot(truth: Truth, played: Played, next_strike_frame: int) -> Shot:
    motion, ruling, cameras, fps = played.motion, played.ruling, truth.cameras, truth.fps

    def frames_of(start_s: float, end_s: float) -> range:
        last = min(math.ceil((played.start_s + end_s) * fps), len(cameras) - 1)
        return range(math.floor((played.start_s + start_s) * fps), last + 1)

    followed = [_track(truth, ball, frames_of(path[0][0], path[-1][0])) for ball, path in sorted(motion.paths.items())]
    tracks = [track for track, _ in followed if track]
    frames = frames_of(0, motion.duration_s)
    is_whole = all(always for _, always in followed) and all(cameras[frame] for frame in frames)
    table_shown_after = any(
        cameras[frame] and truth.lens(frame).whole_table and frame not in truth.replay_frames
        for frame in range(frames[-1], next_strike_frame + 1)
    )
    return Shot(
        start_frame=frames[0],
        end_frame=frames[-1],
        start_s=played.start_s,
        end_s=played.end_s,
        seen="whole" if is_whole else "part" if tracks else "none",
        at_rest=True,
        before=to_balls(motion.before),
        after=to_balls(motion.after),
        tracks=tuple(tracks),
        pots=tuple(Pot(COLOUR_OF[pot.ball], str(pot.other)) for pot in motion.pots),
        events=_events(played, fps),
        first_hit=COLOUR_OF[int(motion.first_hit.other)] if motion.first_hit else None,
        cue_speed_mm_s=abs(motion.stroke.velocity_mm_s),
        cue_distance_mm=sum(abs(stop - start) for (_, start), (_, stop) in pairwise(motion.paths[CUE_BALL])),
        frame_of_play=ruling.frame_of_play,
        break_index=ruling.break_index,
        points_potted=ruling.points,
        pots_known=is_whole or table_shown_after,
        stroke=_true_stroke(played),
        player=ruling.name(ruling.striker),
        score_bar=ruling.bar,
        ball_on=ruling.ball_on,
        foul=ruling.foul,
        _table=truth.table,
    )
