"""What the plausible accounts of a shot agree on."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from cuelift.match.evidence import UNSEEN_FOUL, colours_potted, unwitnessed_pots
from cuelift.match.rules import ANY_COLOUR, SEQUENCE
from cuelift.match.states import Turn
from cuelift.records.match import Foul
from cuelift.records.shots import Pot, Shot

_Value = TypeVar("_Value", bound=Hashable)


class Verdict(NamedTuple):
    shot: Shot
    after_gap: bool


def agreed(values: Iterable[_Value]) -> _Value | None:
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None


def verdict_on(
    shot: Shot, turns: Sequence[Turn], players: tuple[str, str] | None, *, first: bool, checked: bool
) -> Verdict:
    """`turns` has the best first. `checked` is whether the bar showed the points after the shot."""
    seen = colours_potted(shot)
    best = next((turn for turn in turns if turn.outcome.pots == seen), turns[0])
    striker, foul, warnings = agreed(turn.striker for turn in turns), _foul(turns), []
    after_gap = not first and all(turn.after_gap for turn in turns)
    if after_gap:
        warnings.append("the score or the table does not follow from the shot before: shots may be left out")
    if foul is None and best.outcome.ruling.foul:
        warnings.append("it may have been a foul")

    pots, added = shot.pots, Counter(best.outcome.pots) - Counter(seen)
    dropped = Counter(seen) - Counter(best.outcome.pots)
    witness = "the score bar" if checked else "the play that follows"
    if (added and shot.pots_known) or dropped - unwitnessed_pots(shot):
        warnings.append(f"{witness} disagrees with the pots that were seen")
    elif added or dropped:
        pots = (*_without(pots, dropped), *(Pot(colour, None) for colour in added.elements()))
        warnings.append(f"its pots are settled by {witness}")
    elif not any(turn.outcome.as_seen for turn in turns) and shot.seen == "whole":
        warnings.append(f"{witness} shows a foul that was not seen" if foul else f"{witness} shows no foul")

    scored = not best.outcome.ruling.foul
    judged = replace(
        shot,
        pots=pots,
        pots_known=shot.pots_known or (checked and not foul and agreed(it.outcome.pots for it in turns) is not None),
        player=None if players is None or striker is None else players[striker],
        ball_on=_ball_on(turns),
        foul=foul,
        points_potted=best.outcome.ruling.points if scored else 0,
        warnings=(*shot.warnings, *warnings),
    )
    return Verdict(judged, after_gap)


def _without(pots: Sequence[Pot], dropped: Counter[str]) -> list[Pot]:
    """A ball that was seen to make for a pocket is the last of its colour to go."""
    kept = list(pots)
    for colour in dropped.elements():
        kept.remove(max((pot for pot in reversed(kept) if pot.colour == colour), key=lambda pot: pot.pocket is None))
    return kept


def _ball_on(turns: Sequence[Turn]) -> tuple[str, ...] | None:
    on, free_ball = agreed(turn.on for turn in turns), agreed(turn.outcome.free_ball for turn in turns)
    if on is None:
        return None
    return SEQUENCE if on == ANY_COLOUR else (on, free_ball) if free_ball else (on,)


def _foul(turns: Sequence[Turn]) -> Foul | None:
    rulings = [turn.outcome.ruling for turn in turns]
    if not all(ruling.foul for ruling in rulings):
        return None
    kind = agreed(it.foul for it in rulings)
    return Foul(kind or UNSEEN_FOUL, agreed(it.points for it in rulings))
