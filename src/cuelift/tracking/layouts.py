"""Comparing the table before a cut with the table after it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.assignment.slots import solve
from cuelift.identity.rack import in_triangle
from cuelift.snooker.records import Ball
from cuelift.snooker.table import BALL_DIAMETER_MM, SPOTS_MM
from cuelift.vision.cover import Cover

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

    def moved(self, colour: str) -> bool:
        return all(any(ball.colour == colour for ball in balls) for balls in (self.left, self.arrived))

    @property
    def is_slight(self) -> bool:
        """The cue ball is where it was, and so is all else but for a ball miscounted in a cluster."""
        return not self.moved("white") and len(self.left) + len(self.arrived) <= len(self.stayed) // 8


def _from_spot_mm(ball: Ball) -> float:
    return math.dist(ball.mm, SPOTS_MM.get(ball.colour, (math.inf, math.inf)))


def compare(earlier: Sequence[Ball], later: Sequence[Ball], cover: Cover | None = None) -> Change:
    """`cover` is what hides the table in the later layout."""
    places = [np.array([ball.mm for ball in balls]).reshape(-1, 2) for balls in (earlier, later)]
    apart_mm = np.linalg.norm(places[0][:, None] - places[1], axis=2)
    alike = np.array([[old.colour == new.colour for new in later] for old in earlier]).reshape(apart_mm.shape)
    partners = solve(np.where(alike, apart_mm, np.inf), reject_cost=SAME_PLACE_MM).slot.tolist()
    arrived = tuple(ball for index, ball in enumerate(later) if index not in partners)
    unmatched = [ball for ball, partner in zip(earlier, partners, strict=True) if partner < 0]
    elsewhere = {ball.colour for ball in arrived} - {"red"}
    hidden = tuple(ball for ball in unmatched if cover and ball.colour not in elsewhere and cover.hides(*ball.mm))
    stayed = tuple(later[partner] for partner in partners if partner >= 0)
    return Change(stayed, hidden, tuple(ball for ball in unmatched if ball not in hidden), arrived)


def count_reds(balls: Sequence[Ball]) -> int:
    return sum(ball.colour == "red" for ball in balls)


def is_racked(balls: Sequence[Ball]) -> bool:
    reds = np.array([ball.mm for ball in balls if ball.colour == "red"]).reshape(-1, 2)
    return len(reds) >= _RACKED_REDS and bool(in_triangle(reds).all())
