"""What the plausible accounts of a shot agree on."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from cuelift.match import costs
from cuelift.match.confidence import SURE, Doubt, confidence, warning
from cuelift.match.evidence import UNSEEN_FOUL, colours_potted, unwitnessed_pots
from cuelift.match.rules import ANY_COLOUR, SEQUENCE
from cuelift.match.states import Turn
from cuelift.records.match import Foul
from cuelift.records.shots import Pot, Shot
from cuelift.shots.doubts import hit_doubt, pots_doubt
from cuelift.shots.finishing import with_first_hit
from cuelift.shots.joined import Rival

_MAY_BE_FOUL = "it may have been a foul"
_UNKNOWN = -2.0  # the cost of whatever did happen, against a null
_Value = TypeVar("_Value", bound=Hashable)


class Verdict(NamedTuple):
    shot: Shot
    after_gap: bool


def agreed(values: Iterable[_Value]) -> _Value | None:
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None


def verdict_on(
    shot: Shot,
    rivals: Sequence[Rival],
    accounts: Sequence[tuple[float, Turn]],
    players: tuple[str, str] | None,
    *,
    first: bool,
    checked: bool,
) -> Verdict:
    """`accounts` come with their extra costs, the best first. `checked` is whether the bar showed the points after."""
    turns = [turn for cost, turn in accounts if cost < costs.MARGIN]
    shot, rivals = _retold(shot, rivals, turns)
    seen = colours_potted(shot)
    best = next((turn for turn in turns if turn.outcome.pots == seen), turns[0])
    striker, foul, warnings = agreed(turn.striker for turn in turns), _foul(turns), []
    after_gap = not first and all(turn.after_gap for turn in turns)
    if after_gap:
        warnings.append("the score or the table does not follow from the shot before: shots may be left out")
    if foul is None and best.outcome.ruling.foul:
        warnings.append(_MAY_BE_FOUL)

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
    )
    doubts = _doubts(judged, rivals, accounts)
    if (chance := confidence(doubts)) < SURE and len(warnings) == after_gap:
        warnings.append(warning(doubts))
    return Verdict(replace(judged, confidence=chance, warnings=(*shot.warnings, *warnings)), after_gap)


def _retold(shot: Shot, rivals: Sequence[Rival], turns: Sequence[Turn]) -> tuple[Shot, list[Rival]]:
    """The story of the pictures that the rules and the bar favour, and the doubts that they cannot weigh."""
    seen = colours_potted(shot)
    stories = {tuple(sorted(pot.colour for pot in it.pots)): it.pots for it in reversed(rivals)} | {seen: shot.pots}
    hits = {it.hit.colour: it.hit for it in rivals if it.hit.colour != shot.first_hit}
    unweighed = [
        it
        for it in rivals
        if it.hit.colour in (None, shot.first_hit) and Counter(pot.colour for pot in it.pots) == Counter(seen)
    ]
    best = next((turn.outcome for turn in turns if turn.outcome.pots in stories), turns[0].outcome)
    if best.pots != seen and best.pots in stories:
        pots = stories[best.pots]
        events = tuple(it for it in shot.events if it.kind not in ("pot", "in-off") or it.colour in best.pots)
        shot = replace(shot, pots=pots, events=events)
    # A first hit that was not seen stays unknown unless every plausible account names the same.
    if best.hit and best.hit in hits and (shot.first_hit or agreed(turn.outcome.hit for turn in turns)):
        shot = with_first_hit(shot, hits[best.hit])
    return shot, unweighed


def _doubts(shot: Shot, unweighed: Sequence[Rival], accounts: Sequence[tuple[float, Turn]]) -> list[Doubt]:
    pots, least = Counter(colours_potted(shot)), dict[str, float]()
    for cost, turn in reversed(accounts):
        outcome = turn.outcome
        if Counter(outcome.pots) != pots:
            least[pots_doubt(pots, Counter(outcome.pots))] = cost
        elif outcome.hit != shot.first_hit and (shot.first_hit or shot.seen == "whole"):
            least[hit_doubt(outcome.hit)] = cost
        elif bool(outcome.ruling.foul) != bool(shot.foul):
            least["it may have been no foul" if shot.foul else _MAY_BE_FOUL] = cost
        else:
            least[""] = cost
    own = least.pop("", costs.DOUBT)
    doubts = {words: cost - own for words, cost in least.items()}
    doubts |= {it.doubt: min(it.cost, doubts.get(it.doubt, math.inf)) for it in unweighed}
    if shot.first_hit is None and shot.seen != "whole":
        doubts["the first hit was not seen"] = _UNKNOWN
    doubts |= {f"the {it.colour}'s pocket was not seen": _UNKNOWN for it in shot.pots if it.pocket is None}
    return [(cost, words) for words, cost in doubts.items()]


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
