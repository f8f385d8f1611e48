"""Some footage, and what the tracker makes of it."""

import math
from collections.abc import Hashable
from dataclasses import replace
from functools import cached_property

from cuelift.game.colours import WHITE
from cuelift.game.values import Pair
from cuelift.records.shots import Ball
from cuelift.shots.doubts import weigh
from cuelift.shots.joined import JoinedShot
from cuelift.shots.journeys import Rest, spells_of
from cuelift.shots.plays import Play, plays_of
from cuelift.shots.reading import read_shot
from cuelift.tracking.footage import Footage
from cuelift.tracking.graph import FETCHING_S
from cuelift.tracking.inference import Tracker
from cuelift.tracking.story import Kind, Story
from cuelift.tracking.tracklets import Tracklet

_SMOOTH_STEP, _NEWCOMER = 7.0, 10.0  # if no ball needs a dearer step or birth about a cut, play simply went on
_FEWEST_WITNESSES = 3
_GONE_S = 0.8  # a rattle is over sooner
_MISSING_S = 0.3
_FORGOTTEN_COST = 5.0  # a ball whose absence costs more is not carried into the next inference
_REMEMBERED_FIXES = 24
_CROSSING_S, _ANYWHERE = 0.7, 6.0  # a ball that is unseen for so long may be anywhere, which alone costs about this
_PLAIN_LOOKS = 3.0


class Telling:
    """`played_to` is where the last stroke left the cue ball, unless someone has moved it since."""

    def __init__(self, tracker: Tracker, footage: Footage, played_to: Pair | None) -> None:
        self.footage, self._inference = footage, tracker.infer(footage)
        self.story, self._tracker, self._played_to = self._inference.story, tracker, played_to
        self.plays, self.no_strokes = plays_of(tracker.game.table, self.story, footage, played_to)

    @cached_property
    def shots(self) -> list[JoinedShot]:
        return [read_shot(self._tracker.game, self._tracker.model, play, self._inference) for play in self.plays]

    @property
    def first_layout(self) -> list[Ball]:
        firsts = (spells_of(history)[0] for history in self.story.histories)
        return [it.ball for it in firsts if isinstance(it, Rest)]

    def weighed(self) -> list[JoinedShot]:
        """The shots, with their rivals."""
        rivals = self._inference.rivals(self._gist) if self.plays else ()
        others = [(story.cost - self.story.cost, self._plays(story)) for story in rivals]
        for play, shot in zip(self.plays, self.shots, strict=True):
            weigh(shot, play, others, self.footage, self._tracker.model)
        return self.shots

    def is_smooth_at(self, t: float) -> bool:
        """Whether the cue ball and others cross this time as if there were no cut, and no ball is strained."""
        steps = list(self.story.steps())
        across = [(slot, it) for slot, it in steps if it.earlier and it.earlier.tail.t < t <= it.end_s]
        return (
            sum(it.later is not None for _, it in across) >= _FEWEST_WITNESSES
            and any(slot == WHITE and it.later and it.hit_s is None for slot, it in across)
            and all(it.cost < _SMOOTH_STEP for _, it in across)
            and all(it.cost < _NEWCOMER for _, it in steps if it.kind in (Kind.FOUND, Kind.RETURNS))
        )

    def cue_leap(self, t: float, later: "Telling") -> float | None:
        """The cost of the cue ball's crossing this time to where `later` has it; None until it shows there.

        Every shot moves the cue ball, so it tells of an edit even when all the other balls lie as they did.
        """
        steps = (it for slot, it in self.story.steps() if slot == WHITE)
        step = next((it for it in steps if it.earlier and it.earlier.tail.t < t <= it.end_s), None)
        if step is None or step.earlier is None or self.footage.blind_s(step.earlier.tail.t, t) > 2 * FETCHING_S:
            return 0.0
        shown = [it.later for slot, it in later.story.steps() if slot == WHITE and it.later]
        if step.earlier.moves and shown and shown[0].moves:
            return 0.0  # an editor cuts in before the strike, so a camera that was placed wrongly is likelier
        if step.later:
            return step.cost - _ANYWHERE * (step.end_s - step.earlier.tail.t > _CROSSING_S)
        if sum(it.looks for it in shown) < _PLAIN_LOOKS:
            return None
        return step.cost if step.kind is Kind.DROPS else math.inf

    @property
    def is_settled(self) -> bool:
        """Whether waiting would tell no more of the balls that moved, or may have."""
        end_s, last = self.footage.end_s, self.footage.slots[-1].visibility
        journeys = (journey for play in self.plays for journey in play.last_journeys)
        if not all(it.has_ended and not (it.drop and end_s - it.end_s < _GONE_S) for it in journeys):
            return False
        ends = (step.earlier for _, step in self.story.steps() if not step.later)
        is_one_missing = any(it and it.tail.t < end_s - _MISSING_S for it in ends)
        return last.is_whole and not (last.is_obscured and is_one_missing and (self.plays or self.footage.gaps_s))

    def memory(self) -> Footage:
        """The balls that are left on the table, as the start of the next footage."""
        balls = [
            Tracklet(step.earlier.fixes[-_REMEMBERED_FIXES:], step.earlier.moves, slot)
            for slot, step in self.story.steps()
            if step.kind is Kind.REMAINS and step.earlier and step.cost < _FORGOTTEN_COST
        ]
        last = self.footage.slots[-1]
        return Footage(balls, [replace(last, start_s=last.end_s)], self.footage.knows_table or self.footage.shows_all)

    def _plays(self, story: Story) -> list[Play]:
        return plays_of(self._tracker.game.table, story, self.footage, self._played_to)[0]

    def _gist(self, story: Story) -> Hashable:
        return tuple(tuple(sorted((pot.colour, pot.pocket or "") for pot, _ in it.potted)) for it in self._plays(story))
