"""Comparing the table before a gap with the table after it."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.assignment.slots import solve
from cuelift.game.colours import COLOURS
from cuelift.game.spotting import respot_mm
from cuelift.game.values import Inventory, Pair, Table
from cuelift.records.shots import Ball
from cuelift.tracking.detections import Sight, Visibility, apart_sd

SAME_PLACE_SD = 4.0  # two cameras, or two calibrations of one, agree on a resting ball to within this
_LEAST_RACKED_REDS = 6  # the smallest rack
_OFF_SPOT_DIAMETERS = 2.0
_ONE_MISCOUNT_IN = 8  # balls


@dataclass(frozen=True)
class Change:
    """`hidden` and `left` are of the earlier layout, and the others of the later."""

    stayed: tuple[Ball, ...]
    hidden: tuple[Ball, ...]  # not seen again, but their places do not show
    left: tuple[Ball, ...]
    arrived: tuple[Ball, ...]
    revealed: tuple[Ball, ...] = ()  # where the earlier layout had never seen the table, so they may have been there

    @property
    def lost(self) -> Counter[str]:
        """How many of each colour are no longer on the table."""
        return colours_of(self.left) - colours_of((*self.arrived, *self.revealed))

    @property
    def gained(self) -> Counter[str]:
        return colours_of(self.arrived) - colours_of(self.left)

    def respotted(self, table: Table) -> Counter[str]:
        """The colours that were well away from where a referee has now put them."""
        later = (*self.stayed, *self.hidden, *self.arrived, *self.revealed)
        was = {ball.colour: ball.mm for ball in self.left}
        return colours_of(
            ball
            for ball in self.arrived
            if ball.colour in was
            and math.dist(ball.mm, was[ball.colour]) > _OFF_SPOT_DIAMETERS * table.ball_diameter_mm
            if is_spotted(table, ball, later)
        )

    def without(self, potted: Counter[str], earlier: Sequence[Ball]) -> tuple[Ball, ...]:
        """The earlier layout less that many of the reds that left; a colour comes back to its spot."""
        gone = [ball for ball in self.left if ball.colour == "red"][: potted["red"]]
        return tuple(ball for ball in earlier if ball not in gone)

    def moved(self, colour: str) -> bool:
        return all(colours_of(balls)[colour] for balls in (self.left, (*self.arrived, *self.revealed)))

    @property
    def is_slight(self) -> bool:
        """The cue ball is where it was, and so is all else but for a ball miscounted in a cluster."""
        return not self.moved("white") and len(self.left) + len(self.arrived) <= len(self.stayed) // _ONE_MISCOUNT_IN


def compare(
    earlier: Sequence[Ball],
    later: Sequence[Ball],
    visibility: Visibility | None = None,
    rolling: Collection[Pair] = (),
    known: Visibility | None = None,
) -> Change:
    """`visibility` is the later layout's, and `known` the earlier's if that is of part of the table.

    `rolling` are the places of earlier balls that moved on.
    """
    apart = np.array([[_apart_sd(old, new) for new in later] for old in earlier]).reshape(len(earlier), len(later))
    partners = solve(apart, reject_cost=SAME_PLACE_SD).slot.tolist()
    new = [ball for index, ball in enumerate(later) if index not in partners]
    revealed = tuple(ball for ball in new if known and known.at(ball.mm) is not Sight.VISIBLE)
    unmatched = [ball for ball, partner in zip(earlier, partners, strict=True) if partner < 0]
    elsewhere = {ball.colour for ball in new} - {"red"}
    hidden = tuple(
        ball
        for ball in unmatched
        if ball.colour not in elsewhere and ball.mm not in rolling
        if visibility and visibility.at(ball.mm) is not Sight.VISIBLE
    )
    return Change(
        stayed=tuple(later[partner] for partner in partners if partner >= 0),
        hidden=hidden,
        left=tuple(ball for ball in unmatched if ball not in hidden),
        arrived=tuple(ball for ball in new if ball not in revealed),
        revealed=revealed,
    )


def _apart_sd(one: Ball, other: Ball) -> float:
    if one.colour != other.colour:
        return math.inf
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


def unseen(inventory: Inventory, hidden: Sequence[Ball], seen: Sequence[Ball]) -> tuple[Ball, ...]:
    """The hidden balls that have not shown themselves, and for which the inventory still has room."""
    return within_inventory(inventory, compare(hidden, seen).left, seen)


def with_hidden(inventory: Inventory, seen: Sequence[Ball], hidden: Sequence[Ball]) -> tuple[Ball, ...]:
    return in_order((*seen, *unseen(inventory, hidden, seen)))


def is_racked(table: Table, balls: Sequence[Ball]) -> bool:
    reds = [ball.mm for ball in balls if ball.colour == "red"]
    return len(reds) >= _LEAST_RACKED_REDS and all(map(table.is_in_the_triangle, reds))


def is_spotted(table: Table, ball: Ball, layout: Sequence[Ball]) -> bool:
    """Whether a colour lies where the referee would put it back."""
    if ball.colour not in table.spots_mm:
        return False
    place = respot_mm(table, ball.colour, [other.mm for other in layout if other is not ball])
    return table.is_on_spot(ball.colour, ball.mm) or math.dist(ball.mm, place) < table.on_spot_mm
