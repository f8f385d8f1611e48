"""A shot's rivals: the other stories that the footage allows, and what it leaves out altogether."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from cuelift.records.shots import Pot
from cuelift.records.trace import Decision
from cuelift.shots.joined import JoinedShot, Rival
from cuelift.shots.plays import POCKETS, Play
from cuelift.tracking.footage import Footage
from cuelift.tracking.forecast import roll
from cuelift.tracking.graph import FETCHING_S
from cuelift.tracking.inference import RIVAL_REACH
from cuelift.tracking.model import Model

_UNSHOWN_POT = 1.0  # of a pot before the balls were first seen
_SPOTTED_UNSEEN = 2.5  # of a colour's being potted from its spot, and put back, while no camera looked
_STILL_TO_DROP = 1.5  # of a pot by a ball that is forecast to run right into the jaws after the video ends
_NO_CUE_BALL = 0.5  # of some other story, if this one has no part for the cue ball
_USUAL_STEP = 13.0  # a dearer step means that the story does not add up
_POTS_IN_DOUBT = 2.2  # a rival with other pots that costs less than this leaves them unknown
_OTHER_POCKET = "the pocket may have been another"
_RIVALS_TRACED = 3
_AHEAD_S = np.linspace(0.05, 8, 160)

Reading = tuple[float, Sequence[Play]]  # another story's strokes, and how much more it costs


def weigh(shot: JoinedShot, play: Play, others: Sequence[Reading], footage: Footage, model: Model) -> None:
    """Give the shot its rivals and the reasons for it, and say whether its pots are known."""
    pots, (own, *hits) = tuple(pot for pot, _ in shot.pots), shot.hits
    unshown = list(_unshown_pots(shot, play, footage, model))
    rivals = [Rival(cost, pots, own, doubt) for cost, doubt in (*unshown, *_faults(play))]
    rivals += _other_stories(shot, play, others, footage)
    rivals += [Rival(hit.cost - own.cost, pots, hit, hit_doubt(hit.colour)) for hit in hits]
    cheapest = {it.doubt: it for it in sorted(rivals, key=lambda it: -it.cost) if it.cost < RIVAL_REACH}
    shot.rivals = tuple(sorted(cheapest.values(), key=lambda it: it.cost))
    other_pots = [it.cost for it in shot.rivals if _colours(it.pots) != _colours(pots)]
    shot.pots_known = min([*other_pots, *(cost for cost, _ in unshown)], default=math.inf) > _POTS_IN_DOUBT
    shot.decisions = tuple(_decisions(shot, play))


def hit_doubt(colour: str | None) -> str:
    return f"the first hit may have been on {_a(colour)}" if colour else "the first hit may have been missed"


def pots_doubt(given: Counter[str], other: Counter[str]) -> str:
    doubts = [f"{_a(it)} may have been potted" for it in other - given]
    return " and ".join([*doubts, *(f"{_a(it)} may have stayed out" for it in given - other)]) or _OTHER_POCKET


def _decisions(shot: JoinedShot, play: Play) -> Iterator[Decision]:
    how = "the cue ball leaves its place" if play.cue and play.cue.origin else "balls are found rolling"
    moved = ", ".join(f"{count} {colour}" for colour, count in Counter(it.colour for it in play.journeys).items())
    rivals = "".join(f"; at {it.cost:.1f} nats more, {it.doubt}" for it in shot.rivals[:_RIVALS_TRACED])
    yield Decision(shot.start_s, "shot", "a stroke", f"{how}; it moves {moved}{rivals}")
    for pot, journey in play.potted:
        drop = journey.steps[-1]
        how = "is hit, and then gone" if drop.hit_s is not None else "is last seen on its way there"
        why = f"it {how}, which costs {drop.cost:.1f} nats"
        yield Decision(journey.end_s, "pot", f"{pot.colour} in {pot.pocket or 'an unknown pocket'}", why)
    for journey in (it for it in play.journeys if not (it.drop or it.arrival)):
        why = f"it {journey.steps[-1].kind.value}, and its staying out costs {journey.steps[-1].cost:.1f} nats"
        yield Decision(journey.end_s, "pot", f"{journey.colour} not potted", why)


def _colours(pots: Sequence[Pot]) -> Counter[str]:
    return Counter(pot.colour for pot in pots)


def _other_stories(shot: JoinedShot, play: Play, others: Sequence[Reading], footage: Footage) -> Iterator[Rival]:
    pots, start_s, end_s = tuple(pot for pot, _ in shot.pots), play.start_s, play.end_s(footage)
    for cost, plays in others:
        same = [it for it in plays if it.start_s <= end_s and start_s <= it.end_s(footage)]
        if len(same) != 1:
            yield Rival(cost, pots, shot.hits[0], "it may be more than one shot" if same else "it may be no shot")
        elif Counter(its := tuple(pot for pot, _ in same[0].potted)) != Counter(pots):
            yield Rival(cost, its, shot.hits[0], pots_doubt(_colours(pots), _colours(its)))
    for index, (pot, journey) in enumerate(play.potted):
        (best, _), (second, pocket), *_ = sorted(zip(journey.steps[-1].pockets, POCKETS, strict=True))
        if pot.pocket:
            yield Rival(
                second - best, (*pots[:index], Pot(pot.colour, pocket), *pots[index + 1 :]), shot.hits[0], _OTHER_POCKET
            )


def _a(colour: str) -> str:
    return "a red" if colour == "red" else f"the {colour}"


def _unshown_pots(shot: JoinedShot, play: Play, footage: Footage, model: Model) -> Iterator[tuple[float, str]]:
    """Those that would leave no mark on the footage, so that the flow cannot weigh them."""
    table, cue = shot.game.table, play.cue
    knew_all = footage.knows_table or any(it.visibility.is_whole and it.start_s < play.start_s for it in footage.slots)
    if not (knew_all or shot.strike_seen or play.journeys[0].origin or (cue and cue.origin)):
        yield _UNSHOWN_POT + 2 * bool(shot.pots), "a ball may have been potted before the table was shown"
    if footage.blind_s(shot.start_s, shot.end_s) > 2 * FETCHING_S and not shot.pots:
        yield _SPOTTED_UNSEEN - 1.5 * (not play.objects), "a colour may have been potted and re-spotted off camera"
    for journey in (it for it in play.journeys if it.tracklets and not (it.arrival or it.drop)):
        tail = journey.tracklets[-1].tail
        ahead_mm, _ = roll(table, model, np.array(tail.place_mm), np.array(tail.velocity_mm_s), _AHEAD_S)
        wide_mm = np.abs(ahead_mm[:, None] - np.array(table.mouths_mm) @ [1, 1j]).min(axis=1)
        spread_mm = table.ball_diameter_mm + model.pace_error * abs(tail.velocity_mm_s) * _AHEAD_S / 2
        cost = _STILL_TO_DROP + ((wide_mm / spread_mm) ** 2 / 2 + np.log(spread_mm / table.ball_diameter_mm)).min()
        yield float(cost), f"the {journey.colour} was still rolling, and may have dropped"


def _faults(play: Play) -> Iterator[tuple[float, str]]:
    if play.cue is None:
        yield _NO_CUE_BALL, "the cue ball was not seen to move"
    for journey in play.journeys:
        if (
            worst := max(step.cost for step in journey.steps[journey.origin is None :] or journey.steps)
        ) > _USUAL_STEP / 2:
            yield _USUAL_STEP + 2 - worst, f"the {journey.colour} moves in a way that is hard to explain"
