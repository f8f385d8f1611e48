"""The state of a frame between strokes, and the ways in which a stroke or the score bar moves it on."""

from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

from cuelift.match import costs
from cuelift.match.evidence import Evidence, Join, Outcome
from cuelift.match.rules import ANY_COLOUR, LEAST_PENALTY, MOST_PENALTY, NOTHING, SEQUENCE, on_after_foul

Points = tuple[int, int]
_BAR_LAG_STROKES = 2  # scoring strokes by which the bar may be behind


class State(NamedTuple):
    striker: int | None = None  # None with `on`, after shots that the video leaves out
    on: str | None = None
    fouled_on: str | None = None  # what was on, if the last stroke was a foul
    points: Points | None = None  # None until the bar has shown them
    unshown: tuple[tuple[Points, bool], ...] = ()  # awards that the bar has yet to show, and if each was seen
    after_gap: bool = False
    last_striker: int | None = None


class Turn(NamedTuple):
    """One account of a shot."""

    striker: int
    on: str
    after_gap: bool
    outcome: Outcome


class Change(NamedTuple):
    """One account of a reading of the bar."""

    changed: bool = False
    explained: bool = False


def _less(points: Points, awards: tuple[tuple[Points, bool], ...], sign: int = 1) -> Points:
    left, right = (points[side] - sign * sum(award[side] for award, _ in awards) for side in (0, 1))
    return left, right


def shown(
    state: State, points: Points, *, late_cost: float, misread_cost: float, gap_cost: float
) -> list[tuple[State, float, Change]]:
    """The bar shows these points."""
    moves = []
    for count in range(len(state.unshown) + 1):
        caught_up, still = state.unshown[:count], state.unshown[count:]
        total = _less(points, still, sign=-1)
        if state.points in (None, total):
            change = Change(state.points is not None and count > 0, all(seen for _, seen in caught_up))
            moves.append((state._replace(points=total, unshown=still), late_cost * len(still), change))
    if state.points is not None and _less(state.points, state.unshown) != points:
        falls = any(new < old for new, old in zip(points, state.points, strict=True))
        cost = (0.0 if state.on is None else gap_cost) + costs.POINTS_FALL * falls
        moves += [(state, misread_cost, Change()), (State(points=points), cost, Change(changed=True))]
        moves += _foul_without_stroke(state, points)
    return sorted(moves, key=itemgetter(1))


def _foul_without_stroke(state: State, points: Points) -> list[tuple[State, float, Change]]:
    """The player at the table fouled before striking, if that is what the points show."""
    striker, on = state.striker, state.on
    if striker is None or on is None or on == NOTHING or state.points is None:
        return []
    penalty = points[1 - striker] - state.points[1 - striker]
    if points[striker] != state.points[striker] or not LEAST_PENALTY <= penalty <= MOST_PENALTY:
        return []
    return [(State(1 - striker, on_after_foul(on), on, points), costs.FOUL_WITHOUT_STROKE, Change(changed=True))]


def marked(state: State, at_table: int, *, rolling: bool) -> list[tuple[State, float, None]]:
    """After a strike, the bar marks this player. It moves the mark some time after the balls stop, if the turn ends."""
    possible = (state.last_striker,) if rolling else (state.last_striker, state.striker)
    return [(state, costs.MARKER_WRONG * (at_table not in possible), None)]


def approached(
    state: State, evidence: Evidence, join: Join, at_table: int | None, *, bar_read: bool
) -> list[tuple[State, float, None]]:
    """A player comes to the table. `bar_read` is whether the points at the strike are known."""
    moves = []
    for striker, on, after_foul, after_gap, cost in _starts(state, join, bar_read):
        points = None if after_gap and not bar_read else state.points
        new = State(striker, on, on if after_foul else None, points, state.unshown if points else (), after_gap)
        cost += evidence.cost_of_being_on(on) + costs.MARKER_WRONG * (at_table not in (None, striker))
        moves.append((new, cost, None))
    return sorted(moves, key=itemgetter(1))


def played(state: State, evidence: Evidence) -> Iterator[tuple[State, float, Turn]]:
    striker, on = state.striker, state.on
    assert striker is not None and on is not None
    for outcome, cost in evidence.outcomes(on, after_foul=state.fouled_on is not None):
        foul, scored, next_on = outcome.ruling
        to = striker if scored and not foul else 1 - striker
        points, unshown = state.points, state.unshown
        if scored:
            award = (((0, scored) if to else (scored, 0), outcome.as_seen),)
            points, unshown = points and _less(points, award, sign=-1), (*unshown, *award)[-_BAR_LAG_STROKES:]
        yield (
            State(to, next_on, on if foul else None, points, unshown, last_striker=striker),
            cost,
            Turn(striker, on, state.after_gap, outcome),
        )


def _starts(state: State, join: Join, bar_read: bool) -> Iterator[tuple[int, str, bool, bool, float]]:
    """Who strikes, what is on, if a free ball is possible, if shots were left out, and the cost."""
    for striker in (0, 1):
        for on in ("red", ANY_COLOUR, *SEQUENCE):
            cost = 0.0 if state.on is None else join.gap_cost
            if on == ANY_COLOUR:
                unscored = bar_read and state.on not in (None, ANY_COLOUR)
                cost += costs.GAP_WITHOUT_POINTS_ON_COLOUR if unscored else costs.ON_COLOUR
            yield striker, on, False, True, cost
    if state.striker is None or state.on is None:
        return
    if join.replaced and state.fouled_on:
        yield 1 - state.striker, state.fouled_on, False, False, 0.0
    cost = join.gap_cost if join.replaced else join.no_gap_cost
    if state.on == NOTHING:
        if state.points is None or state.points[0] == state.points[1]:
            yield from ((striker, SEQUENCE[-1], False, False, cost) for striker in (0, 1))
        return
    for on in ("red", SEQUENCE[0]) if state.on == "red" else (state.on,):
        yield state.striker, on, state.fouled_on is not None, False, cost
        if state.fouled_on:
            yield 1 - state.striker, on, False, False, cost + costs.PLAY_AGAIN
