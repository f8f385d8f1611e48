"""What happened on the table: the results that users get, and their JSON."""

from bisect import bisect_left
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

import numpy as np

from cuelift.arrays import Flags, Floats, Ints
from cuelift.game.snooker import SNOOKER
from cuelift.game.values import Pair as Pair
from cuelift.game.values import Table
from cuelift.records.diagram import table_svg
from cuelift.records.match import Break, Foul, FrameOfPlay, ScoreBar
from cuelift.records.stroke import Stroke
from cuelift.records.trace import Decision


def rounded(pair: Pair | None, digits: int) -> list[float] | None:
    return None if pair is None else [round(float(value), digits) for value in pair]


@dataclass(frozen=True)
class Ball:
    """A ball's centre on the table, and in the picture if it comes from a single picture."""

    colour: str
    mm: Pair
    px: Pair | None = None
    sd_mm: Pair | None = None  # the standard deviations of x and y

    def to_dict(self) -> dict[str, Any]:
        seen = {} if self.px is None else {"px": rounded(self.px, 2)}
        return {"colour": self.colour, **seen, "mm": rounded(self.mm, 1), "sd_mm": rounded(self.sd_mm, 1)}


@dataclass(frozen=True, eq=False)
class Track:
    """One ball's path, with a row for every frame of a registered view from its first movement to its last."""

    colour: str
    frame: Ints
    t: Floats
    px: Floats
    mm: Floats
    observed: Flags  # false where a point is bridged across an occlusion or a skipped frame
    sd_mm: Floats | None = None  # (n, 2) standard deviations of x and y

    def to_dict(self) -> dict[str, Any]:
        columns = (self.frame, np.round(self.t, 4), np.round(self.px, 2), np.round(self.mm, 1), self.observed)
        sd_mm = [None] * len(self.t) if self.sd_mm is None else np.round(self.sd_mm, 1).tolist()
        rows = zip(*(column.tolist() for column in columns), sd_mm, strict=True)
        names = ("frame", "t", "px", "mm", "observed", "sd_mm")
        return {"colour": self.colour, "points": [dict(zip(names, row, strict=True)) for row in rows]}


@dataclass(frozen=True)
class Pot:
    """A ball that left the table; white is an in-off. The pocket is None if the ball was not seen to make for one."""

    colour: str
    pocket: str | None


@dataclass(frozen=True)
class Event:
    """Something that the ball of `colour` was seen to do.

    `target` is the colour that the cue ball hit first, the cushion (baulk, black, left, right) or the pocket.
    """

    kind: Literal["strike", "hit", "cushion", "pot", "in-off"]
    frame: int
    t: float
    colour: str
    target: str | None
    mm: Pair

    def to_dict(self) -> dict[str, Any]:
        return {**asdict(self), "t": round(self.t, 4), "mm": rounded(self.mm, 1)}


@dataclass(frozen=True, eq=False)
class Shot:
    """One stroke, from the strike to the moment of rest. What is not known is None."""

    start_frame: int
    end_frame: int
    start_s: float
    end_s: float
    seen: Literal["whole", "part", "none"]
    at_rest: bool
    before: tuple[Ball, ...]
    after: tuple[Ball, ...]
    tracks: tuple[Track, ...] = ()
    pots: tuple[Pot, ...] = ()
    events: tuple[Event, ...] = ()
    first_hit: str | None = None
    cue_speed_mm_s: float | None = None
    cue_distance_mm: float | None = None
    frame_of_play: int = 0  # counts from 0 in each video
    break_index: int | None = None  # counts from 0 in each video; None for a shot that scores nothing
    points_potted: int = 0
    pots_known: bool = True  # false if a ball may have been potted unseen
    stroke: Stroke | None = None
    player: str | None = None
    score_bar: ScoreBar | None = None  # as the shot is played
    ball_on: tuple[str, ...] | None = None
    foul: Foul | None = None
    warnings: tuple[str, ...] = ()  # what does not add up, for a person to look at
    confidence: float | None = None  # the chance that it is one shot with just these pots, first hit and foul
    _table: Table = field(default=SNOOKER.table, repr=False)

    @property
    def in_off(self) -> bool:
        return any(pot.colour == "white" for pot in self.pots)

    def _repr_svg_(self) -> str:
        return table_svg(self._table, self.after, self.tracks)

    def to_dict(self) -> dict[str, Any]:
        return {
            "start_frame": self.start_frame,
            "end_frame": self.end_frame,
            "start_s": round(self.start_s, 4),
            "end_s": round(self.end_s, 4),
            "seen": self.seen,
            "at_rest": self.at_rest,
            "before": [ball.to_dict() for ball in self.before],
            "after": [ball.to_dict() for ball in self.after],
            "tracks": [track.to_dict() for track in self.tracks],
            "pots": [asdict(pot) for pot in self.pots],
            "events": [event.to_dict() for event in self.events],
            "in_off": self.in_off,
            "first_hit": self.first_hit,
            "cue_speed_mm_s": self.cue_speed_mm_s,
            "cue_distance_mm": self.cue_distance_mm,
            "frame_of_play": self.frame_of_play,
            "break_index": self.break_index,
            "points_potted": self.points_potted,
            "pots_known": self.pots_known,
            "stroke": self.stroke and self.stroke.to_dict(),
            "player": self.player,
            "score_bar": self.score_bar and self.score_bar.to_dict(),
            "ball_on": None if self.ball_on is None else list(self.ball_on),
            "foul": self.foul and asdict(self.foul),
            "warnings": list(self.warnings),
            "confidence": self.confidence,
        }


@dataclass(frozen=True, eq=False)
class View:
    """An inclusive stretch of frames in which one camera shows the table, or part of it."""

    start_frame: int
    end_frame: int
    start_s: float
    end_s: float
    camera: Floats  # 3 x 4, from table millimetres to pixels, in its first frame
    whole_table: bool = True
    cameras: tuple[tuple[int, Floats], ...] = ()  # if it moves: frames and their cameras, linear in between

    @property
    def moving(self) -> bool:
        return bool(self.cameras)

    def camera_at(self, frame: int) -> Floats:
        """The camera of one of its frames."""
        later = bisect_left(self.cameras, frame, key=lambda keyed: keyed[0])
        if not 0 < later < len(self.cameras):
            return self.cameras[-1][1] if later else self.camera
        (first, start), (last, end) = self.cameras[later - 1 : later + 1]
        return np.asarray(start + (end - start) * (frame - first) / (last - first))

    def to_dict(self) -> dict[str, Any]:
        cameras = [{"frame": frame, "camera": camera.tolist()} for frame, camera in self.cameras]
        return {
            "start_frame": self.start_frame,
            "end_frame": self.end_frame,
            "start_s": round(self.start_s, 4),
            "end_s": round(self.end_s, 4),
            "camera": self.camera.tolist(),
            "whole_table": self.whole_table,
            "moving": self.moving,
            **({"cameras": cameras} if cameras else {}),
        }


@dataclass(frozen=True, eq=False)
class Analysis:
    """Everything found in one video."""

    source: str
    frames: int
    duration_s: float
    size_px: tuple[int, int]  # width and height as a player displays it
    views: tuple[View, ...]
    shots: tuple[Shot, ...]
    warnings: tuple[str, ...] = ()
    frames_of_play: tuple[FrameOfPlay, ...] = ()
    breaks: tuple[Break, ...] = ()
    score_changes: int = 0  # that the score bar showed
    score_explained: float | None = None  # the share of those that the shots account for
    table: Table = SNOOKER.table
    trace: tuple[Decision, ...] | None = None  # in order of time, if it was asked for

    def to_dict(self) -> dict[str, Any]:
        """The JSON line of `cuelift analyse --json`."""
        return {
            "source": self.source,
            "frames": self.frames,
            "duration_s": round(self.duration_s, 4),
            "size_px": list(self.size_px),
            "table": self.table.to_dict(),
            "views": [view.to_dict() for view in self.views],
            "shots": [shot.to_dict() for shot in self.shots],
            "warnings": list(self.warnings),
            "frames_of_play": [frame.to_dict() for frame in self.frames_of_play],
            "breaks": [run.to_dict() for run in self.breaks],
            "score_changes": self.score_changes,
            "score_explained": self.score_explained,
            **({} if self.trace is None else {"trace": [decision.to_dict() for decision in self.trace]}),
        }
