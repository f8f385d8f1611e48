"""Finished shots and readings of the score bar to a match."""

import math
from dataclasses import replace
from itertools import takewhile

from cuelift.game.values import Game
from cuelift.match.evidence import count_reds
from cuelift.match.frame import FrameScorer
from cuelift.match.readings import Readings, Spell, same_frame
from cuelift.match.verdicts import Verdict
from cuelift.records.match import Break, FrameOfPlay, ScoreBar
from cuelift.records.shots import Ball, Shot

_MISCOUNTED_REDS = 4  # as many as a cluster or a player may have hidden
_RACKED_SHARE = 0.8  # of the reds are seen in a rack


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

    def take(self, shot: Shot) -> list[Shot]:
        """The shots that are now judged."""
        frame, judged = self._frame, []
        spells, at_strike = self._readings.take_for(shot, frame.last if frame else None)
        if frame is None or self._starts_frame(frame, shot, at_strike):
            judged = self._end_frame(spells, at_strike)
            frame = self._frame = FrameScorer(self._game, racked=self._is_racked(shot.before))
            spells = [at_strike] if at_strike else []
        frame.take(shot, spells, at_strike)
        if len(frame.waiting) > 2 * self._hindsight_shots:
            judged += map(self._numbered, frame.settle(len(frame.waiting) - self._hindsight_shots))
        return judged

    def close(self) -> list[Shot]:
        """End the video, and return the shots that still waited."""
        return self._end_frame(self._readings.take_until(math.inf), None)

    def _is_racked(self, balls: tuple[Ball, ...]) -> bool:
        in_rack = [self._game.table.is_in_the_triangle(ball.mm) for ball in balls if ball.colour == "red"]
        return len(in_rack) >= _RACKED_SHARE * self._game.inventory.reds and all(in_rack)

    def _starts_frame(self, frame: FrameScorer, shot: Shot, at_strike: Spell | None) -> bool:
        last = frame.last
        assert last is not None
        by_bar = same_frame(frame.bar, at_strike.bar) if frame.bar and at_strike else None
        if not by_bar and count_reds(shot.before) > count_reds(last.after) + _MISCOUNTED_REDS:
            return True
        if self._is_racked(shot.before) and not (self._is_racked(last.after) or self._is_racked(last.before)):
            return True
        return shot.frame_of_play > last.frame_of_play if by_bar is None else not by_bar

    def _end_frame(self, spells: list[Spell], next_strike: Spell | None) -> list[Shot]:
        frame, self._frame = self._frame, None
        if frame is None:
            return []
        judged = [self._numbered(verdict) for verdict in frame.close(_of_frame(frame.bar, spells, next_strike))]
        self._end_break()
        points, winner = frame.result([spell.bar for spell in spells])
        self.frames_of_play.append(FrameOfPlay(self._first_shot, self._shots - 1, frame.players, points, winner))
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
        if spell.bar.points:
            kept.append(spell)
            bar = spell.bar
    return kept
