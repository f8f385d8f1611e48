"""Finished shots and readings of the score bar to a match."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from cuelift.game.rack import is_rack
from cuelift.game.values import Game
from cuelift.match.evidence import count_reds
from cuelift.match.frame import FrameScorer
from cuelift.match.readings import Readings, Spell, is_restart, same_frame
from cuelift.match.verdicts import Verdict
from cuelift.records.match import Break, FrameOfPlay, ScoreBar
from cuelift.records.shots import Ball, Shot
from cuelift.shots.joined import Rival

_MISCOUNTED_REDS = 4  # as many as a cluster or a player may have hidden
_STALEMATE_SHARE = 0.7  # with this many of the reds left, nobody concedes
_RERACK_S = 300.0  # from the last shot to the new break-off
_RERACKED = "the balls were re-racked after this shot, so the frame starts again and its breaks so far are void"


class Scorer:
    """Takes shots in order and gives them back with player, ball on, foul, points, break and frame.

    A shot is judged with at least `hindsight_shots` later ones, or the rest of its frame. Memory is bounded but for
    `frames_of_play` and `breaks`, which a caller may clear.
    """

    def __init__(self, game: Game, hindsight_shots: int = 30) -> None:
        self.frames_of_play: list[FrameOfPlay] = []
        self.breaks: list[Break] = []
        self.score_changes = 0
        self._game, self._hindsight_shots = game, hindsight_shots
        self._readings = Readings()
        self._frame: FrameScorer | None = None
        self._break: Break | None = None  # in progress
        self._bar_on_show = False
        self._explained_changes = self._shots = self._first_shot = self._frames = self._breaks = 0

    @property
    def score_explained(self) -> float | None:
        return round(self._explained_changes / self.score_changes, 4) if self.score_changes else None

    def see(self, time_s: float, bar: ScoreBar | None) -> None:
        """Take the next reading; None if no bar is on show. Readings may run ahead of the shots, but not behind."""
        self._readings.add(time_s, bar, joins=self._bar_on_show)
        self._bar_on_show = bar is not None

    def take(self, shot: Shot, rivals: Sequence[Rival] = ()) -> list[Shot]:
        """The shots that are now judged. `rivals` are the other stories that the pictures allow of this one."""
        frame, judged = self._frame, []
        spells, at_strike = self._readings.take_for(shot, frame.last if frame else None)
        if frame is None or self._starts_frame(frame, shot, at_strike):
            is_rerack = frame is not None and self._is_rerack(frame, shot, at_strike)
            judged = self._void_frame() if is_rerack else self._end_frame(spells, at_strike)
            frame = self._frame = FrameScorer(self._game, racked=self._is_racked(shot.before))
            spells = [at_strike] if at_strike else []
        frame.take(shot, spells, at_strike, rivals)
        if len(frame.waiting) > 2 * self._hindsight_shots:
            judged += map(self._numbered, frame.settle(len(frame.waiting) - self._hindsight_shots))
        return judged

    def close(self) -> list[Shot]:
        """End the video, and return the shots that still waited."""
        return self._end_frame(self._readings.take_until(math.inf), None)

    def _is_racked(self, balls: tuple[Ball, ...]) -> bool:
        return is_rack(self._game.table, (ball.mm for ball in balls if ball.colour == "red"))

    def _starts_frame(self, frame: FrameScorer, shot: Shot, at_strike: Spell | None) -> bool:
        last = frame.last
        assert last is not None
        by_bar = same_frame(frame.bar, at_strike.bar) if frame.bar and at_strike else None
        if not by_bar and count_reds(shot.before) > count_reds(last.after) + _MISCOUNTED_REDS:
            return True
        if self._is_racked(shot.before) and not (self._is_racked(last.after) or self._is_racked(last.before)):
            return True
        return shot.frame_of_play > last.frame_of_play if by_bar is None else not by_bar

    def _is_rerack(self, frame: FrameScorer, shot: Shot, at_strike: Spell | None) -> bool:
        """The balls are set up again after a stalemate. Without a bar, only a frame that was far from over is one."""
        last = frame.last
        assert last is not None
        reds = count_reds(last.after)
        if not reds or not self._is_racked(shot.before):
            return False
        by_bar = is_restart(frame.bar, at_strike.bar) if frame.bar and at_strike else None
        is_early = frame.racked and reds >= _STALEMATE_SHARE * count_reds(shot.before)
        return is_early and shot.start_s - last.end_s < _RERACK_S if by_bar is None else by_bar

    def _void_frame(self) -> list[Shot]:
        """The shots before a re-rack belong to the frame that is then played again, but their breaks do not count."""
        frame, self._frame = self._frame, None
        assert frame is not None
        shots = [replace(it.shot, frame_of_play=self._frames, break_index=None) for it in frame.close(())]
        self._shots += len(shots)
        self._end_break()
        self.breaks[:] = [it for it in self.breaks if it.frame_of_play != self._frames]
        self.score_changes += frame.score_changes
        self._explained_changes += frame.explained_changes
        return [*shots[:-1], *(replace(it, warnings=(*it.warnings, _RERACKED)) for it in shots[-1:])]

    def _end_frame(self, spells: list[Spell], next_strike: Spell | None) -> list[Shot]:
        frame, self._frame = self._frame, None
        if frame is None:
            return []
        judged = [self._numbered(verdict) for verdict in frame.close(_of_frame(frame.bar, spells, next_strike))]
        self._end_break()
        points, winner = frame.result([spell.bar for spell in spells])
        self.frames_of_play.append(
            FrameOfPlay(self._first_shot, self._shots - 1, frame.players, points, winner, frame.match_frame)
        )
        self.score_changes += frame.score_changes
        self._explained_changes += frame.explained_changes
        self._first_shot, self._frames = self._shots, self._frames + 1
        return judged

    def _numbered(self, verdict: Verdict) -> Shot:
        shot, index = verdict.shot, self._shots
        self._shots += 1
        other_player = self._break and shot.player and self._break.player not in (None, shot.player)
        if verdict.after_gap or other_player or not shot.points_potted:
            self._end_break()
        if not shot.points_potted:
            return replace(shot, frame_of_play=self._frames, break_index=None)
        run = self._break or Break(self._frames, None, index, index, 0)
        points = run.points + shot.points_potted
        self._break = replace(run, player=run.player or shot.player, last_shot=index, points=points)
        return replace(shot, frame_of_play=self._frames, break_index=self._breaks)

    def _end_break(self) -> None:
        if self._break:
            self.breaks.append(self._break)
            self._break, self._breaks = None, self._breaks + 1


def _of_frame(bar: ScoreBar | None, spells: list[Spell], next_strike: Spell | None) -> list[Spell]:
    """Those of the spells after a frame's last shot that still show that frame."""
    kept: list[Spell] = []
    for spell in takewhile(lambda it: not next_strike or it.bar.points != next_strike.bar.points, spells):
        if bar and same_frame(bar, spell.bar) is False:
            break
        kept.append(spell)
        bar = spell.bar if spell.bar.points else bar
    return kept
