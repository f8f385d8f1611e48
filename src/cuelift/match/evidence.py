"""What a shot may have been, given what the pictures showed of it."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, product
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.colours import COLOURS, RED
from cuelift.game.values import Game, Table
from cuelift.match import costs
from cuelift.match.rules import ANY_COLOUR, LEAST_PENALTY, SEQUENCE, Play, Ruling, is_snookered, on_after_foul, rule
from cuelift.records.shots import Ball, Shot
from cuelift.shots.joined import Rival

UNSEEN_FOUL = "unseen"
_OBJECT_BALLS = COLOURS[RED:]
_SAME_PLACE_RADII = 2.0  # two cameras, or a referee who replaces a ball, agree to within this
_TOUCH_RADII = 3.0  # between centres: two radii, and one for the error of both places
_TOUCHING_SD_RADII = 0.1  # of the gap between two balls, beside what their own errors add
_MISCOUNTED_REDS = 1


class Outcome(NamedTuple):
    ruling: Ruling
    pots: tuple[str, ...]
    free_ball: str | None
    as_seen: bool  # it adds nothing to the pictures, and contradicts nothing in them
    hit: str | None = None  # the first hit, if it is that of some story of the pictures


def count_reds(balls: Sequence[Ball]) -> int:
    return sum(ball.colour == "red" for ball in balls)


def colours_potted(shot: Shot) -> tuple[str, ...]:
    return tuple(sorted(pot.colour for pot in shot.pots))


def unwitnessed_pots(shot: Shot) -> Counter[str]:
    """The balls that were only found to be gone."""
    if shot.seen == "whole":
        return Counter()
    witnessed = Counter(event.colour for event in shot.events if event.kind in ("pot", "in-off"))
    return Counter(colours_potted(shot)) - witnessed


def _displaced(table: Table, earlier: Sequence[Ball], later: Sequence[Ball]) -> list[str]:
    """The colours of the earlier balls that have no like in their place."""
    near_mm = _SAME_PLACE_RADII * table.ball_radius_mm
    return [
        old.colour
        for old in earlier
        if not any(new.colour == old.colour and math.dist(new.mm, old.mm) < near_mm for new in later)
    ]


def _cue_ball_stayed(table: Table, earlier: Sequence[Ball], later: Sequence[Ball]) -> bool | None:
    if not all(any(ball.colour == "white" for ball in balls) for balls in (earlier, later)):
        return None
    return "white" not in _displaced(table, earlier, later)


class Join(NamedTuple):
    """How a shot follows the one before it."""

    gap_cost: float = costs.GAP_IF_UNKNOWN
    no_gap_cost: float = 0.0
    replaced: bool = False  # the balls are back where they were before the last shot


def join_of(table: Table, last: Shot, shot: Shot) -> Join:
    stayed = _cue_ball_stayed(table, last.after, shot.before)
    if (
        not stayed
        and _cue_ball_stayed(table, last.before, shot.before)
        and len(_displaced(table, last.before, shot.before)) <= _MISCOUNTED_REDS
    ):
        return Join(replaced=True)
    if stayed:
        return Join(costs.GAP_IF_SAME_TABLE)
    if count_reds(last.after) - count_reds(shot.before) > _MISCOUNTED_REDS:
        return Join(costs.GAP_IF_OTHER_TABLE, costs.NO_GAP_IF_REDS_GONE)
    in_hand = last.in_off or any(ball.colour == "white" and table.is_in_the_d(ball.mm) for ball in shot.before)
    return Join() if stayed is None or in_hand or not last.at_rest else Join(costs.GAP_IF_OTHER_TABLE)


class Evidence:
    def __init__(self, game: Game, shot: Shot, rivals: Sequence[Rival] = (), *, racked: bool) -> None:
        self._game, self._shot, self._rivals, self._racked = game, shot, rivals, racked
        self._told_hits = {shot.first_hit, *(it.hit.colour for it in rivals)}
        self._present = {ball.colour for ball in (*shot.before, *shot.after)} | set(colours_potted(shot))
        self._hits = self._hit_costs()
        self._touching = list(_touching(game.table, shot))
        for rival in (it for it in rivals if it.hit.colour != shot.first_hit):
            # If the first hit may have been missed, it may have been on anything.
            for hit in [rival.hit.colour] if rival.hit.colour else _OBJECT_BALLS:
                self._hits[hit] = min(self._hits[hit], rival.cost + costs.HIT_UNNAMED * (rival.hit.colour is None))
        self._outcomes: dict[tuple[str, bool], list[tuple[Outcome, float]]] = {}

    def cost_of_being_on(self, on: str) -> float:
        """By which balls are on the table."""
        if on == ANY_COLOUR:
            return costs.BEAM * self._racked
        lower = self._present.intersection(_OBJECT_BALLS[: _OBJECT_BALLS.index(on)])
        return costs.BALL_MISCOUNTED * (len(lower) + (on not in self._present))

    def outcomes(self, on: str, *, after_foul: bool) -> list[tuple[Outcome, float]]:
        """With their costs, cheapest first."""
        if (on, after_foul) not in self._outcomes:
            found: dict[Outcome, float] = {}
            for outcome, cost in self._all_outcomes(on, after_foul):
                if cost < found.get(outcome, math.inf):
                    found[outcome] = cost
            self._outcomes[on, after_foul] = sorted(found.items(), key=itemgetter(1))
        return self._outcomes[on, after_foul]

    def _all_outcomes(self, on: str, after_foul: bool) -> Iterator[tuple[Outcome, float]]:
        inventory, seen = self._game.inventory, colours_potted(self._shot)
        free_cost = math.inf
        if after_foul and on not in (ANY_COLOUR, SEQUENCE[-1]):
            free_cost = 0.0 if is_snookered(self._game.table, self._shot.before, on) else costs.FREE_BALL_UNSNOOKERED
        # To play away from a touching ball that is on counts as hitting it.
        touched = [it for it in self._touching if it[0] in (SEQUENCE if on == ANY_COLOUR else (on,))]
        for (hit, hit_cost), (pots, pots_cost) in product([*self._hits.items(), *touched], self._pot_costs(on)):
            if hit_cost + pots_cost > costs.BEAM:
                continue
            as_seen = pots == seen and hit_cost < costs.HIT_MISTAKEN
            told = self._shot.first_hit if (hit, hit_cost) in touched else hit if hit in self._told_hits else None
            for nominated, choice_cost in self._nominations(on, hit, free_cost):
                cost = hit_cost + pots_cost + choice_cost
                ruling = rule(inventory, on, Play(hit, pots, nominated))
                free_ball = None if on == ANY_COLOUR else nominated
                yield Outcome(ruling, pots, free_ball, as_seen, told), cost + (costs.FOUL if ruling.foul else 0.0)
                if as_seen and not ruling.foul:
                    least = max(
                        LEAST_PENALTY, inventory.points[hit or on] if on == ANY_COLOUR else inventory.points[on]
                    )
                    for points in range(least, inventory.points[SEQUENCE[-1]] + 1):
                        unseen = Ruling(UNSEEN_FOUL, points, on_after_foul(on))
                        yield Outcome(unseen, pots, free_ball, False, told), cost + costs.FOUL + costs.FOUL_UNSEEN

    def _nominations(self, on: str, hit: str | None, free_cost: float) -> list[tuple[str | None, float]]:
        if on == ANY_COLOUR:
            return [(it, costs.OTHER_NOMINATION if hit in SEQUENCE and it != hit else 0.0) for it in SEQUENCE]
        return [(None, 0.0), *([(hit, free_cost)] if hit in SEQUENCE and hit != on and free_cost < math.inf else [])]

    def _pot_costs(self, on: str) -> list[tuple[tuple[str, ...], float]]:
        shot, seen = self._shot, colours_potted(self._shot)
        doubtful = unwitnessed_pots(shot)
        found = [(tuple(sorted(pot.colour for pot in it.pots)), it.cost) for it in self._rivals]
        found = [(pots, cost) for pots, cost in found if pots != seen]
        for counts in product(*(range(count + 1) for count in doubtful.values())):
            dropped = Counter(dict(zip(doubtful, counts, strict=True)))
            further_reds = max(doubtful["red"] - dropped["red"] - 1, 0)
            cost = costs.POT_OF_ANOTHER_SHOT * bool(dropped.total()) + costs.FURTHER_RED * further_reds
            found.append((tuple(sorted((Counter(seen) - dropped).elements())), cost + dropped.total() / 10))
        for colour in sorted(set(seen) - set(doubtful)):
            found.append((tuple(sorted((Counter(seen) - Counter([colour])).elements())), costs.POT_IMAGINED))
        missed = costs.POT_MISSED if shot.pots_known else costs.POT_OFF_CAMERA
        for colour in SEQUENCE if on == ANY_COLOUR else (on,):
            if colour == "red" or colour not in seen:
                found.append((tuple(sorted((*seen, colour))), missed + costs.FURTHER_RED * (colour in seen)))
        return found

    def _hit_costs(self) -> dict[str | None, float]:
        shot, table = self._shot, self._game.table
        choices = (*_OBJECT_BALLS, None)
        if shot.first_hit:
            return {hit: 0.0 if hit == shot.first_hit else costs.HIT_MISTAKEN for hit in choices}
        moved = {*_displaced(table, shot.before, shot.after), *(track.colour for track in shot.tracks)}
        moved |= {pot.colour for pot in shot.pots}
        moved.discard("white")
        path = next((track.mm for track in shot.tracks if track.colour == "white"), None)
        if shot.seen == "whole" and path is not None:
            reach_mm = _TOUCH_RADII * table.ball_radius_mm
            near = {ball.colour for ball in shot.before if _distance_mm(path, ball) < reach_mm}
            unmoved = {hit: costs.HIT_TOO_SOFT if hit in near else costs.HIT_UNNOTICED for hit in _OBJECT_BALLS}
        else:
            all_seen = shot.at_rest and shot.pots_known
            unmoved = dict.fromkeys(_OBJECT_BALLS, costs.HIT_TOO_SOFT if all_seen else 0.0)
        return {None: costs.HIT_MISTAKEN if moved else 0.0} | {
            hit: 0.0 if hit in moved else cost for hit, cost in unmoved.items()
        }


def _touching(table: Table, shot: Shot) -> Iterator[tuple[str, float]]:
    """The balls that the cue ball may have been touching, with the cost of that."""
    for cue, ball in product((it for it in shot.before if it.colour == "white"), shot.before):
        apart = np.subtract(ball.mm, cue.mm)
        if ball is not cue and (distance_mm := math.hypot(*apart)):
            sds_mm = (np.multiply(it.sd_mm or 0, apart / distance_mm) for it in (cue, ball))
            sd_mm = math.hypot(_TOUCHING_SD_RADII * table.ball_radius_mm, *chain(*sds_mm))
            yield ball.colour, costs.TOUCHING_BALL + (max(distance_mm - table.ball_diameter_mm, 0) / sd_mm) ** 2 / 2


def _distance_mm(path: Floats, ball: Ball) -> float:
    starts, steps = path - ball.mm, np.diff(path, axis=0, append=path[-1:])
    along = np.clip(-(starts * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-9), 0, 1)
    return float(np.linalg.norm(starts + along[:, None] * steps, axis=1).min())
