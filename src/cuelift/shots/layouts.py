"""Comparing the table before a gap with the table after it."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.assignment.slots import solve
from cuelift.game.colours import COLOURS
from cuelift.game.rack import is_rack
from cuelift.game.values import Inventory, Table
from cuelift.records.shots import Ball
from cuelift.tracking.detections import Sight, Visibility, apart_sd

SAME_PLACE_SD = 4.0  # two cameras, or two calibrations of one, agree on a resting ball to within this
_ONE_MISCOUNT_IN = 8  # balls


@dataclass(frozen=True)
class Change:
    """`hidden` and `left` are of the earlier layout, and the others of the later."""

    stayed: tuple[Ball, ...]
    hidden: tuple[Ball, ...]  # not seen again, but their places do not show
    left: tuple[Ball, ...]
    arrived: tuple[Ball, ...]

    @property
    def gained(self) -> Counter[str]:
        return colours_of(self.arrived) - colours_of(self.left)

    @property
    def renamed(self) -> int:
        """How many lie where they lay, but under another colour, as a ball that is half behind a cushion may."""
        return sum(any(_places_apart_sd(old, new) < SAME_PLACE_SD for new in self.arrived) for old in self.left)

    def moved(self, colour: str) -> bool:
        return all(colours_of(balls)[colour] for balls in (self.left, self.arrived))

    @property
    def is_slight(self) -> bool:
        """The cue ball is where it was, and so is all else but for a ball miscounted in a cluster."""
        return not self.moved("white") and len(self.left) + len(self.arrived) <= len(self.stayed) // _ONE_MISCOUNT_IN


def compare(earlier: Sequence[Ball], later: Sequence[Ball], visibility: Visibility | None = None) -> Change:
    """`visibility` is the later layout's."""
    apart = np.array([[_apart_sd(old, new) for new in later] for old in earlier]).reshape(len(earlier), len(later))
    partners = solve(apart, reject_cost=SAME_PLACE_SD).slot.tolist()
    new = [ball for index, ball in enumerate(later) if index not in partners]
    unmatched = [ball for ball, partner in zip(earlier, partners, strict=True) if partner < 0]
    elsewhere = {ball.colour for ball in new} - {"red"}
    hidden = tuple(
        ball
        for ball in unmatched
        if ball.colour not in elsewhere
        if visibility and visibility.at(ball.mm) is not Sight.VISIBLE
    )
    return Change(
        stayed=tuple(later[partner] for partner in partners if partner >= 0),
        hidden=hidden,
        left=tuple(ball for ball in unmatched if ball not in hidden),
        arrived=tuple(new),
    )


def _apart_sd(one: Ball, other: Ball) -> float:
    return _places_apart_sd(one, other) if one.colour == other.colour else math.inf


def _places_apart_sd(one: Ball, other: Ball) -> float:
    return apart_sd(one.mm, one.sd_mm or (0, 0), other.mm, other.sd_mm or (0, 0))


def colours_of(balls: Iterable[Ball]) -> Counter[str]:
    return Counter(ball.colour for ball in balls)


def in_order(balls: Iterable[Ball]) -> tuple[Ball, ...]:
    return tuple(sorted(balls, key=lambda ball: (COLOURS.index(ball.colour), ball.mm)))


def within_inventory(inventory: Inventory, balls: Sequence[Ball], beside: Sequence[Ball] = ()) -> tuple[Ball, ...]:
    """As many of the balls, in order, as the inventory has room for beside the others."""
    room = Counter(dict(zip(COLOURS, inventory.capacity, strict=True))) - colours_of(beside)
    kept = []
    for ball in balls:
        if room[ball.colour]:
            room[ball.colour] -= 1
            kept.append(ball)
    return tuple(kept)


def is_racked(table: Table, balls: Sequence[Ball]) -> bool:
    return is_rack(table, (ball.mm for ball in balls if ball.colour == "red"))
