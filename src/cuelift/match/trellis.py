"""Rival accounts of a sequence of steps, each with a cost, judged in hindsight."""

import math
from collections.abc import Callable, Hashable, Iterable
from typing import Generic, TypeVar

State = TypeVar("State", bound=Hashable)
Label = TypeVar("Label")


class Trellis(Generic[State, Label]):
    """Follows at most `most` states, none of which costs `beam` more than the cheapest."""

    def __init__(self, start: State, beam: float, most: int) -> None:
        self.costs = {start: 0.0}
        self._beam, self._most = beam, most
        # Each edge has its two states, the least cost of reaching its start, its own cost and its label.
        self._steps: list[list[tuple[State, State, float, float, Label]]] = []

    def step(self, moves: Callable[[State], Iterable[tuple[State, float, Label]]]) -> None:
        """`moves` gives the states that can follow one, cheapest first, with costs and labels."""
        edges, limit = [], math.inf
        costs: dict[State, float] = {}
        for old, so_far in self.costs.items():
            for new, cost, label in moves(old):
                if so_far + cost >= limit:
                    break
                limit = min(limit, so_far + cost + self._beam)
                costs[new] = min(so_far + cost, costs.get(new, math.inf))
                edges.append((old, new, so_far, cost, label))
        self.costs = {it: costs[it] for it in sorted(costs, key=costs.__getitem__)[: self._most] if costs[it] < limit}
        self._steps.append([edge for edge in edges if edge[1] in self.costs])

    def plausible_states(self, margin: float) -> list[State]:
        least = min(self.costs.values())
        return [state for state, cost in self.costs.items() if cost < least + margin]

    def settle(self, steps: int, margin: float) -> list[list[tuple[float, Label]]]:
        """Forget the oldest steps. For each, its labels that cost under `margin` extra, with that extra cost."""
        limit = (least := min(self.costs.values())) + margin
        ahead = dict.fromkeys(self.costs, 0.0)
        plausible = []
        for edges in reversed(self._steps):
            behind: dict[State, float] = {}
            labels = []
            for old, new, so_far, cost, label in edges:
                onward = cost + ahead.get(new, math.inf)
                if so_far + onward < limit:
                    behind[old] = min(onward, behind.get(old, math.inf))
                    labels.append((so_far + onward - least, label))
            plausible.append(sorted(labels, key=lambda pair: pair[0]))
            ahead = behind
        del self._steps[:steps]
        return plausible[::-1][:steps]
