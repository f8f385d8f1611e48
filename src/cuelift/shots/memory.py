"""What is known of the live table while cameras show part of it, a replay, or nothing."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from cuelift.game.values import Inventory, Pair
from cuelift.records.shots import Ball
from cuelift.shots.findings import TableState
from cuelift.shots.layouts import Change, compare, unseen, with_hidden
from cuelift.tracking.detections import Sight, Visibility


class TableMemory:
    def __init__(self, inventory: Inventory) -> None:
        self._inventory = inventory
        self.last: TableState | None = None  # when it last went out of sight
        self.hidden: tuple[Ball, ...] = ()  # known from then, and not seen since
        self.knows_all = False  # those and the balls in sight are all that there are

    def change_to(self, balls: Sequence[Ball], visibility: Visibility, rolling: Collection[Pair] = ()) -> Change:
        assert self.last is not None
        known = None if self.last.is_complete else self.last.visibility
        return compare(self.last.balls, balls, visibility, rolling, known)

    def forget_hidden(self) -> None:
        self.hidden, self.knows_all = (), False

    def carry_over(self, change: Change) -> None:
        self.hidden, self.knows_all = change.hidden, self.last is not None and self.last.is_complete

    def completed(self, seen: Sequence[Ball]) -> tuple[Ball, ...]:
        """These balls, with the hidden ones that are not among them."""
        self.hidden = unseen(self._inventory, self.hidden, seen)
        return with_hidden(self._inventory, seen, self.hidden)

    def look_again(self, visibility: Visibility) -> None:
        """A hidden ball whose place now shows is no longer there."""
        self.hidden = tuple(ball for ball in self.hidden if visibility.at(ball.mm) is not Sight.VISIBLE)

    def close(self, table: TableState) -> None:
        self.look_again(table.visibility)
        self.last = replace(table, balls=self.completed(table.balls), is_complete=table.is_complete or self.knows_all)
