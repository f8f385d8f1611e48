"""Comparing the table before a cut with the table after it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.assignment.slots import solve
from cuelift.detection.cover import Cover
from cuelift.game.colours import COLOURS
from cuelift.game.inventory import CAPACITY
from cuelift.game.table import BALL_DIAMETER_MM, SPOTS_MM
from cuelift.identity.rack import in_triangle
from cuelift.records.shots import Ball, Pair

# Two cameras, or two registrations of one, agree on a resting ball to within this.
SAME_PLACE_MM = 0.8 * BALL_DIAMETER_MM
_SPOTTED_MM = BALL_DIAMETER_MM / 2
_RACKED_REDS = 12


@dataclass(frozen=True)
class Change:
    stayed: tuple[Ball, ...]
    hidden: tuple[Ball, ...]  # of the earlier layout: not seen in the later one, but something covers their places
    left: tuple[Ball, ...]  # of the earlier layout
    arrived: tuple[Ball, ...]  # of the later layout

    @property
    def lost(self) -> Counter[str]:
        """How many of each colour are no longer on the table."""
        return Counter(ball.colour for ball in self.left) - Counter(ball.colour for ball in self.arrived)

    @property
    def gained(self) -> Counter[str]:
        return Counter(ball.colour for ball in self.arrived) - Counter(ball.colour for ball in self.left)

    @property
    def respotted(self) -> Counter[str]:
        """The colours that were well away from their spots and are now on them."""
        off_spot = {ball.colour for ball in self.left if _from_spot_mm(ball) > 2 * BALL_DIAMETER_MM}
        return Counter(off_spot & {ball.colour for ball in self.arrived if _from_spot_mm(ball) < _SPOTTED_MM})

    def without(self, potted: Counter[str], earlier: Sequence[Ball]) -> tuple[Ball, ...]:
        """The earlier layout less that many of the reds that left; a colour comes back to its spot."""
        gone = [ball for ball in self.left if ball.colour == "red"][: potted["red"]]
        return tuple(ball for ball in earlier if ball not in gone)

    def moved(self, colour: str) -> bool:
        return all(any(ball.colour == colour for ball in balls) for balls in (self.left, self.arrived))

    @property
    def is_slight(self) -> bool:
        """The cue ball is where it was, and so is all else but for a ball miscounted in a cluster."""
        return not self.moved("white") and len(self.left) + len(self.arrived) <= len(self.stayed) // 8


def _from_spot_mm(ball: Ball) -> float:
    return math.dist(ball.mm, SPOTS_MM.get(ball.colour, (math.inf, math.inf)))


def compare(
    earlier: Sequence[Ball], later: Sequence[Ball], cover: Cover | None = None, rolling: Sequence[Pair] = ()
) -> Change:
    """`cover` is what hides the table in the later layout, and `rolling` the places of earlier balls that moved on."""
    places = [np.array([ball.mm for ball in balls]).reshape(-1, 2) for balls in (earlier, later)]
    apart_mm = np.linalg.norm(places[0][:, None] - places[1], axis=2)
    alike = np.array([[old.colour == new.colour for new in later] for old in earlier]).reshape(apart_mm.shape)
    partners = solve(np.where(alike, apart_mm, np.inf), reject_cost=SAME_PLACE_MM).slot.tolist()
    arrived = tuple(ball for index, ball in enumerate(later) if index not in partners)
    unmatched = [ball for ball, partner in zip(earlier, partners, strict=True) if partner < 0]
    elsewhere = {ball.colour for ball in arrived} - {"red"}
    resting = [ball for ball in unmatched if all(math.dist(ball.mm, mm) > SAME_PLACE_MM for mm in rolling)]
    hidden = tuple(ball for ball in resting if cover and ball.colour not in elsewhere and cover.hides(*ball.mm))
    stayed = tuple(later[partner] for partner in partners if partner >= 0)
    return Change(stayed, hidden, tuple(ball for ball in unmatched if ball not in hidden), arrived)


def within_inventory(balls: Sequence[Ball], beside: Sequence[Ball] = ()) -> tuple[Ball, ...]:
    """As many of the balls, in order, as the inventory has room for beside the others."""
    room = Counter(dict(zip(COLOURS, CAPACITY, strict=True))) - Counter(ball.colour for ball in beside)
    kept = []
    for ball in balls:
        if room[ball.colour]:
            room[ball.colour] -= 1
            kept.append(ball)
    return tuple(kept)


def unseen(hidden: Sequence[Ball], seen: Sequence[Ball]) -> tuple[Ball, ...]:
    """The hidden balls that have not shown themselves, and for which the inventory still has room."""
    return within_inventory(compare(hidden, seen).left, seen)


def with_hidden(seen: Sequence[Ball], hidden: Sequence[Ball]) -> tuple[Ball, ...]:
    return tuple(sorted((*seen, *unseen(hidden, seen)), key=lambda ball: (COLOURS.index(ball.colour), ball.mm)))


def count_reds(balls: Sequence[Ball]) -> int:
    return sum(ball.colour == "red" for ball in balls)


def is_racked(balls: Sequence[Ball]) -> bool:
    reds = np.array([ball.mm for ball in balls if ball.colour == "red"]).reshape(-1, 2)
    return len(reds) >= _RACKED_REDS and bool(in_triangle(reds).all())
