"""What the flow gives: each ball's history, as the steps from one tracklet to the next."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

from cuelift.tracking.tracklets import Tracklet


class Kind(Enum):
    FOUND = "is first seen"
    STAYS = "stays where it is"
    ROLLS = "rolls on"
    HIT = "is set moving"
    HANDLED = "is moved by hand"
    DROPS = "drops"
    RETURNS = "is put back"
    REMAINS = "is not seen again"


@dataclass(frozen=True, eq=False)
class Step:
    """A history begins with no `earlier`, and ends with no `later`. A ball in a pocket has no tracklet either."""

    kind: Kind
    earlier: Tracklet | None
    later: Tracklet | None
    cost: float
    hit_s: float | None = None  # when it was hit or struck on the way, if it was
    pockets: Sequence[float] = ()  # the cost of each, if it drops
    ban: tuple[str, int] = ("", 0)  # the keyword and the index by which `Linking.without` forbids it

    @property
    def end_s(self) -> float:
        return self.later.head.t if self.later else math.inf


@dataclass(frozen=True, eq=False)
class History:
    slot: int
    steps: Sequence[Step]

    @property
    def tracklets(self) -> list[Tracklet]:
        return [step.later for step in self.steps if step.later]


@dataclass(frozen=True, eq=False)
class Story:
    histories: Sequence[History]
    cost: float

    def steps(self) -> Iterator[tuple[int, Step]]:
        return ((history.slot, step) for history in self.histories for step in history.steps)
