"""The balls of one colour as a min-cost flow (Zhang, Li and Nevatia, 2008), solved by `link`.

Each tracklet that may be of the colour is a node, and has a second node for the pocket that it may drop into.
"""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from cuelift.arrays import Floats
from cuelift.assignment.linking import Linking, link
from cuelift.tracking.endings import Ending
from cuelift.tracking.model import Model
from cuelift.tracking.story import History, Kind, Step
from cuelift.tracking.tracklets import Tracklet
from cuelift.tracking.transitions import Transitions

_DEAREST_EDGE = 22.0
_KINDS = (Kind.STAYS, Kind.ROLLS, Kind.HIT, Kind.HANDLED, Kind.RETURNS, Kind.DROPS)


class Prices(NamedTuple):
    """For one colour. The first two have a value for each tracklet, and the next three for each transition."""

    tracklet: Floats  # infinity if it cannot be of this colour
    birth: Floats
    hit: Floats
    hit_s: Floats
    put_back: Floats
    ending: Ending
    model: Model


class Layer:
    """`best` is the flow if no other colour wanted the same tracklets."""

    def __init__(self, slot: int, capacity: int, tracklets: Sequence[Tracklet], moves: Transitions, prices: Prices):
        self.slot, self._tracklets, self._prices = slot, tracklets, prices
        self._members = members = np.flatnonzero(np.isfinite(prices.tracklet))
        count, own = len(members), np.arange(len(members))
        self._node = node = np.full(len(tracklets), -1)
        node[members] = own
        pairs = np.flatnonzero((node[moves.earlier] >= 0) & (node[moves.later] >= 0))
        earlier, later = node[moves.earlier[pairs]], node[moves.later[pairs]]
        stays, rolls = (np.where(it, moves.unaided, np.inf) for it in (moves.stays, ~moves.stays))
        costs = [it[pairs] for it in (stays, rolls, prices.hit, moves.handled, prices.put_back)]
        cost = np.concatenate([*costs, prices.ending.drop[members].min(axis=1)])
        kept = np.flatnonzero(cost < _DEAREST_EDGE)
        sources, targets = (
            np.concatenate([*[earlier] * 4, earlier + count, own]),
            np.append(np.tile(later, 5), own + count),
        )
        self._edges, self._costs = np.column_stack([sources, targets])[kept], cost[kept]
        self._kinds = np.repeat(np.arange(len(_KINDS)), [*[len(pairs)] * 5, count])[kept]
        self._pairs = np.append(np.tile(pairs, 5), own)[kept]
        nothing = np.zeros(count)
        # One last node, through which one ball can leave a pocket's node for nothing. Further pots are rarer.
        first_pot = np.column_stack([own + count, np.full(count, 2 * count)])
        stay = np.minimum(prices.ending.stay[members], prices.model.handled)
        self._link = partial(
            link,
            edges=np.vstack([self._edges, first_pot]),
            edge_cost=np.append(self._costs, nothing),
            birth_cost=np.concatenate([prices.birth[members], nothing + np.inf, [np.inf]]),
            death_cost=np.concatenate([stay, nothing + prices.model.further_pot, [0]]),
            max_tracks=capacity,
        )
        self.best = self.priced(np.zeros(len(tracklets)))

    def priced(self, extra: Floats) -> Linking:
        """The best flow if each tracklet cost this much more."""
        return self._link(np.append((self._prices.tracklet + extra)[self._members], np.zeros(len(self._members) + 1)))

    def through(self, tracklet: int, taken: set[int]) -> Linking:
        """The best flow that leaves the taken tracklets alone, and is all but forced to use this one."""
        extra = np.zeros(len(self._node))
        extra[sorted(taken)], extra[tracklet] = np.inf, -_DEAREST_EDGE
        return self.without(self.best, set(self._members.tolist()) - self.used(self.priced(extra)))

    def used(self, flow: Linking) -> set[int]:
        """The indices of the tracklets that the flow takes."""
        return set(self._members[flow.track[: len(self._members)] >= 0].tolist())

    def without(self, flow: Linking, tracklets: Iterable[int]) -> Linking:
        nodes = [node for node in self._node[sorted(tracklets)].tolist() if node >= 0]
        return flow.without(detections=nodes) if nodes else flow

    def histories(self, flow: Linking) -> list[History]:
        chosen = np.flatnonzero(flow.chosen[: len(self._edges)])
        leaving = dict(zip(self._edges[chosen, 0].tolist(), chosen.tolist(), strict=True))
        histories = []
        for node in sorted(set(np.flatnonzero(flow.track[:-1] >= 0).tolist()) - set(self._edges[chosen, 1].tolist())):
            birth = float(self._prices.birth[self._members[node]])
            steps = [Step(Kind.FOUND, None, self._tracklet(node), birth, ban=("births", node))]
            while node in leaving:
                steps.append(self._step(leaving[node]))
                node = int(self._edges[leaving[node], 1])
            histories.append(History(self.slot, [*steps, *self._last_step(node)]))
        return histories

    def _tracklet(self, node: int) -> Tracklet | None:
        return self._tracklets[self._members[node]] if node < len(self._members) else None

    def _step(self, edge: int) -> Step:
        (source, target), kind, ending = self._edges[edge].tolist(), _KINDS[self._kinds[edge]], self._prices.ending
        hit_s, pockets = self._prices.hit_s[self._pairs[edge]] if kind is Kind.HIT else math.nan, ()
        if kind is Kind.DROPS:
            drops = ending.drop[self._members[source]]
            hit_s, pockets = ending.drop_start_s[self._members[source], drops.argmin()], drops.tolist()
        ends = self._tracklet(source), self._tracklet(target)
        return Step(kind, *ends, float(self._costs[edge]), _time(hit_s), pockets, ("edges", edge))

    def _last_step(self, node: int) -> list[Step]:
        if (tracklet := self._tracklet(node)) is None:
            return []
        ending, index, lifted = self._prices.ending, self._members[node], self._prices.model.handled
        if ending.stay[index] > lifted:
            return [Step(Kind.HANDLED, tracklet, None, lifted, ban=("deaths", node))]
        cost, hit_s = float(ending.stay[index]), _time(ending.stay_start_s[index])
        return [Step(Kind.REMAINS, tracklet, None, cost, hit_s, ban=("deaths", node))]


def _time(t: float) -> float | None:
    return None if math.isnan(t) else float(t)
