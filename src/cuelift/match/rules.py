"""The rules of snooker for one stroke of which everything is known."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from cuelift.game.colours import COLOURS, YELLOW
from cuelift.game.values import Inventory, Pair, Table
from cuelift.records.shots import Ball

SEQUENCE = COLOURS[YELLOW:]  # the colours, in the order in which they are cleared
# What is on is one of these, or the name of a ball.
ANY_COLOUR, NOTHING = "a colour", "nothing"
LEAST_PENALTY, MOST_PENALTY = 4, 7


class Play(NamedTuple):
    first_hit: str | None  # None: the cue ball hit nothing
    pots: tuple[str, ...] = ()
    nominated: str | None = None  # the colour that was chosen after a red, or else a free ball


class Ruling(NamedTuple):
    foul: str | None
    points: int  # to the striker, or after a foul to the opponent
    next_on: str  # "red" stands for yellow if no red is left


def rule(inventory: Inventory, on: str, play: Play) -> Ruling:
    value = inventory.points
    target = (play.nominated or SEQUENCE[-1]) if on == ANY_COLOUR else on
    allowed = {target, play.nominated or target}
    wrong = [colour for colour in play.pots if colour not in allowed]
    if play.first_hit is not None and play.first_hit != (play.nominated or target):
        wrong.append(play.first_hit)
    if wrong or play.first_hit is None:
        penalty = max(LEAST_PENALTY, value[target], *(value[colour] for colour in wrong))
        return Ruling(_kind_of_foul(play, target), penalty, on_after_foul(on))
    if on == "red":
        return Ruling(None, len(play.pots) * value["red"], ANY_COLOUR if play.pots else "red")
    points = value[target] if play.pots else 0
    if on == ANY_COLOUR:
        return Ruling(None, points, "red")
    return Ruling(None, points, (*SEQUENCE, NOTHING)[SEQUENCE.index(on) + (on in play.pots)])


def _kind_of_foul(play: Play, target: str) -> str:
    if "white" in play.pots:
        return "in-off"
    if play.first_hit is None:
        return "no-hit"
    return "wrong-ball-potted" if play.first_hit == (play.nominated or target) else "wrong-ball-hit"


def on_after_foul(on: str) -> str:
    return {ANY_COLOUR: "red", SEQUENCE[-1]: NOTHING}.get(on, on)


def is_snookered(table: Table, balls: Sequence[Ball], on: str) -> bool:
    """Whether balls that are not on keep the cue ball from one edge or the other of every ball that is."""
    cue = next((ball.mm for ball in balls if ball.colour == "white"), None)
    targets = [ball.mm for ball in balls if ball.colour == on]
    others = [ball.mm for ball in balls if ball.colour not in (on, "white")]
    if cue is None or not targets:
        return False
    return all(any(_obstructs(table, cue, target, other) for other in others) for target in targets)


def _obstructs(table: Table, cue: Pair, target: Pair, other: Pair) -> bool:
    diameter_mm = table.ball_diameter_mm
    start, aim, obstacle = (complex(*mm) for mm in (cue, target, other))
    if abs(aim - start) <= diameter_mm:
        return False
    graze = math.asin(diameter_mm / abs(aim - start))
    for side in (-1, 1):
        path = (aim - start) * math.cos(graze) * complex(math.cos(graze), side * math.sin(graze))
        along = ((obstacle - start) / path).real
        if along > 0 and abs(start + min(along, 1) * path - obstacle) < diameter_mm:
            return True
    return False
