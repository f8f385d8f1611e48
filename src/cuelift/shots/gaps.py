"""What can have happened while no camera showed the table."""

import numpy as np

from cuelift.game.values import Table
from cuelift.shots.findings import TableState
from cuelift.shots.layouts import Change, colours_of, is_racked

_QUICKEST_SHOT_S = 1.5  # no shot fits in a shorter gap
_PACK_MM = 600.0  # reds that span less than this can all be moved by one stroke
_MOST_MOVED = 3  # balls of one kind, by a shot that splits no pack


def same_frame(table: Table, earlier: TableState, later: TableState, change: Change, *, was_rolling: bool) -> bool:
    """Whether the later table is that of the same frame of play, at most a shot or two on."""
    if change.is_slight:
        return True
    if is_racked(table, later.balls) and not is_racked(table, earlier.balls) and change.gained["red"]:
        return False
    if change.gained["red"] >= _MOST_MOVED or change.lost.total() > _MOST_MOVED:
        return False
    reds, reds_stayed = colours_of(earlier.balls)["red"], colours_of((*change.stayed, *change.hidden))["red"]
    if reds_stayed >= max(_MOST_MOVED, reds / 2):
        return True
    # Few reds are left, or a pack was split. Colours on their spots prove little, so the venue must agree too.
    colours_moved = sum(ball.colour not in ("red", "white") for ball in change.left)
    moved_reds = np.array([ball.mm for ball in change.left if ball.colour == "red"])
    many = len(moved_reds) > _MOST_MOVED
    was_packed = many and np.ptp(moved_reds, axis=0).min() < _PACK_MM and (was_rolling or reds >= 2 * _MOST_MOVED)
    few_moved = colours_moved < _MOST_MOVED + was_packed and (was_packed or not many)
    return bool(few_moved) and earlier.venue.may_be(later.venue)


def is_edit(gap_s: float, change: Change, rolling: int) -> bool:
    """Whether more changed than the gap left time for, with this many balls known to be rolling."""
    return gap_s < _QUICKEST_SHOT_S and not change.is_slight and len(change.left) > _MOST_MOVED * rolling


def was_played(table: Table, gap_s: float, change: Change) -> bool:
    """Whether a shot explains the change better than the referee or a player with the ball in hand does."""
    if gap_s < _QUICKEST_SHOT_S:
        return False
    whites = [ball.mm for ball in (*change.left, *change.arrived, *change.revealed) if ball.colour == "white"]
    others_moved, in_hand = any(ball.colour != "white" for ball in change.left), all(map(table.is_in_the_d, whites))
    if colours_of(change.left)["white"]:
        return others_moved or (len(whites) == 2 and not in_hand)
    return others_moved and not in_hand and bool(colours_of(change.arrived)["white"])  # played out of the D
