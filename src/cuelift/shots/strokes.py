"""The physics of the shots in a video: each one's stroke and contacts, and what they teach about the table."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.physics.fitting import Fitted, fit
from cuelift.physics.friction import Friction, learned
from cuelift.physics.playback import NORMAL
from cuelift.physics.results import contacts_of, friction_shown, stroke_of, warnings_of
from cuelift.records.shots import Event, Track
from cuelift.records.stroke import Stroke
from cuelift.shots.fit_points import points_of, resting_points
from cuelift.shots.joined import JoinedShot
from cuelift.shots.paths import Path
from cuelift.shots.tracks import Frames, track_of

_SHOTS_REMEMBERED = 20
_BLUR_S = 0.003  # a circle fitted to a streak slips along it by about this much of its travel


@dataclass(frozen=True, eq=False)
class Played:
    tracks: Mapping[Path, Track]  # the cue ball's first
    stroke: Stroke | None = None
    events: tuple[Event, ...] = ()
    warnings: tuple[str, ...] = ()


class StrokeFitter:
    """Takes a video's shots in order. Another frame of play may be on another table, so each is learned anew."""

    def __init__(self) -> None:
        self._frame_of_play = 0
        self._shown: list[Friction] = []  # by each of its latest shots alone
        self._playback = NORMAL  # of the last shot

    @property
    def friction(self) -> Friction:
        return learned(self._shown)

    def take(self, shot: JoinedShot, log: Frames) -> Played:
        if shot.frame_of_play != self._frame_of_play:
            self._frame_of_play, self._shown = shot.frame_of_play, []
        paths = sorted(shot.paths, key=lambda path: (path.colour != "white", path.start_s))
        if not paths:
            return Played({})
        table, resting = shot.game.table, resting_points(shot)
        colours = [*(path.colour for path in paths), *(colour for colour, _ in resting)]
        balls = [*(points_of(shot, path, log) for path in paths), *(points for _, points in resting)]
        fitted = fit(
            table, colours, balls, self.friction, struck=shot.strike_seen, blur_s=_BLUR_S, before=self._playback
        )
        self._playback = fitted.playback
        self._shown = [*self._shown, friction_shown(fitted)][-_SHOTS_REMEMBERED:]
        stroke, contacts = stroke_of(fitted, shot.strike_hidden_s), contacts_of(fitted)
        if stroke and stroke.t and shot.start_s < stroke.t < paths[0].end_s:  # the cue made the ball seem to stir
            shot.start_s = stroke.t
        mouths_mm = {path: table.pockets_mm[pot.pocket] for pot, path in shot.pots if path and pot.pocket}
        tracks = {
            path: track_of(
                path.since(min(shot.start_s, path.end_s)), log, partial(fitted.mm, ball), mouths_mm.get(path)
            )
            for ball, path in enumerate(paths)
        }
        if stroke:
            stroke = replace(stroke, rms_mm=_rms_mm(fitted, list(tracks.values())))
        frames, t = log.between(shot.start_s, max(shot.end_s, shot.start_s))
        events = tuple(Event(it.kind, _frame_at(frames, t, it.t), it.t, it.colour, it.target, it.mm) for it in contacts)
        return Played(tracks, stroke, events, tuple(warnings_of(fitted, stroke)))


def _frame_at(frames: Ints, t: Floats, at_s: float) -> int:
    return round(float(np.interp(at_s, t, frames)))


def _rms_mm(fitted: Fitted, tracks: Sequence[Track]) -> float:
    misses_mm = np.concatenate([(fitted.mm(ball, it.t) - it.mm)[it.observed] for ball, it in enumerate(tracks)])
    return round(math.sqrt((misses_mm**2).sum() / max(len(misses_mm), 1)), 2)
