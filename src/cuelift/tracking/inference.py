"""The likeliest story of some footage, and its rivals."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.assignment.linking import Linking
from cuelift.game.values import Game
from cuelift.tracking.falls import without_falls
from cuelift.tracking.footage import Footage
from cuelift.tracking.graph import Decide, Graph, absence_costs
from cuelift.tracking.looks import worth_linking
from cuelift.tracking.model import Model
from cuelift.tracking.sharing import renamings, shared_out, total
from cuelift.tracking.story import History, Kind, Step, Story
from cuelift.tracking.tracklets import Tracklet

RIVAL_REACH = 10.0  # a story that costs this much more than the best is no rival
_RIVAL_DEPTH = 4  # steps that are forbidden one after another, in search of a story that differs
_MOST_RENAMINGS = 6
_BRIEF_S = 0.2  # a ball that is out of sight for less has no other story
_ODD_STEP = 8.0  # a ball that needs so dear a step may have the wrong name


@dataclass(frozen=True)
class Tracker:
    game: Game
    model: Model
    decide: Decide

    def infer(self, footage: Footage) -> "Inference":
        return Inference(self, footage)


class Inference:
    def __init__(self, tracker: Tracker, footage: Footage) -> None:
        self.footage = footage
        on_the_bed = without_falls(tracker.game.table, footage.tracklets, footage.end_s if footage.slots else 0.0)
        tracklets, self._costs = worth_linking(tracker.game.table, tracker.model, on_the_bed)
        self._index = {tracklet: index for index, tracklet in enumerate(tracklets)}
        self._flows: list[Linking] = []
        self._other_namings: list[list[Linking]] = []
        self._histories: dict[int, tuple[Linking, list[History]]] = {}  # by the flow's identity
        if tracklets:
            self._graph = Graph(tracker.game, tracker.model, tracker.decide, footage, tracklets, self._costs)
            self._flows = shared_out(self._graph.layers, self._costs)
            self._rename()
        self.story = self._story(self._flows)

    def cue_cost(self, tracklet: Tracklet, from_s: float, until_s: float) -> tuple[float, float]:
        """The cost of the cue ball's having hit the tracklet's ball between these times, and the likeliest time."""
        coverage = self._graph.coverage
        first, last = coverage.slot_at(np.array([min(from_s, until_s), until_s])).tolist()
        costs = self._graph.by_cue_ball[self._index[tracklet], first : last + 1]
        return float(costs.min()), float(coverage.middles_s[first + costs.argmin()])

    def rivals(self, gist: Callable[[Story], Hashable]) -> Iterator[Story]:
        """For each step or name that is open to doubt, the best story without it, if the gist of that one differs."""
        own, most = gist(self.story), total(self._flows) + RIVAL_REACH
        renamed = (self._story(flows) for flows in self._other_namings if total(flows) < most)
        yield from (story for story in renamed if gist(story) != own)
        for slot, step in self.story.steps():
            flows, steps = list(self._flows), [step]
            for _ in range(_RIVAL_DEPTH):
                if not (doubted := next((it.ban for it in steps if self._is_doubtful(it)), None)):
                    break
                known = {it.ban for it in self._steps(slot, flows[slot])}
                flows[slot] = flows[slot].without(**{doubted[0]: [doubted[1]]})
                if total(flows) > most:
                    break
                if gist(story := self._story(flows)) != own:
                    yield story
                    break
                steps = [it for it in self._steps(slot, flows[slot]) if it.ban not in known]
                steps.sort(key=lambda it: it.kind is not step.kind)

    def _is_doubtful(self, step: Step) -> bool:
        if step.kind in (Kind.STAYS, Kind.ROLLS, Kind.REMAINS) and step.earlier:
            return min(step.end_s, self.footage.end_s) - step.earlier.tail.t > _BRIEF_S
        return step.kind not in (Kind.FOUND, Kind.RETURNS)

    def _rename(self) -> None:
        """Improve the flows by giving other colours to the balls that moved or went."""
        for _ in range(_MOST_RENAMINGS):
            stirred = (it for it in self._story(self._flows).histories if any(map(_is_eventful, it.steps)))
            balls = [(it.slot, {self._index[own] for own in it.tracklets if own.slot is None}) for it in stirred]
            others = sorted(renamings(self._graph.layers, self._flows, self._costs, balls, RIVAL_REACH), key=total)
            if not others or total(others[0]) > total(self._flows) - 1e-6:
                self._other_namings = others
                return
            self._flows = others[0]

    def _story(self, flows: Sequence[Linking]) -> Story:
        histories = [history for slot, flow in enumerate(flows) for history in self._histories_of(slot, flow)]
        return Story(histories, total(flows) + float(absence_costs(self.footage).sum()))

    def _steps(self, slot: int, flow: Linking) -> list[Step]:
        return [step for history in self._histories_of(slot, flow) for step in history.steps]

    def _histories_of(self, slot: int, flow: Linking) -> list[History]:
        if id(flow) not in self._histories:
            self._histories[id(flow)] = flow, self._graph.layers[slot].histories(flow)
        return self._histories[id(flow)][1]


def _is_eventful(step: Step) -> bool:
    return step.kind not in (Kind.FOUND, Kind.STAYS, Kind.REMAINS) or step.cost > _ODD_STEP or step.hit_s is not None
