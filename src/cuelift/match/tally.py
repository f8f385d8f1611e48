"""Numbering shots into frames of play and breaks."""

from dataclasses import replace

from cuelift.game.inventory import POINTS
from cuelift.records.shots import Shot
from cuelift.shots.layouts import count_reds, is_racked

_MISCOUNTED_REDS = 4  # as many as a cluster or a player may have hidden


class Tally:
    def __init__(self) -> None:
        self._last: Shot | None = None
        self._frames_of_play = self._breaks = 0

    def end_frame(self) -> None:
        self._last = None

    def scored(self, shot: Shot) -> Shot:
        last = self._last
        if last and count_reds(shot.before) > count_reds(last.after) + _MISCOUNTED_REDS:
            last = None
        if last and is_racked(shot.before) and not is_racked(last.after):
            last = None
        points = 0 if shot.in_off else sum(POINTS[pot.colour] for pot in shot.pots)
        self._frames_of_play += last is None
        self._breaks += bool(points) and not (last and last.points_potted)
        break_index = self._breaks - 1 if points else None
        self._last = replace(
            shot, frame_of_play=self._frames_of_play - 1, break_index=break_index, points_potted=points
        )
        return self._last
