"""Which ball the cue ball hit first."""

from collections.abc import Sequence
from typing import NamedTuple

from cuelift.game.colours import WHITE
from cuelift.game.values import Pair
from cuelift.shots.journeys import Journey, Rest
from cuelift.shots.plays import Play
from cuelift.tracking.inference import Inference
from cuelift.tracking.story import Kind

_TIMING_SD_S = 0.08  # of a hit that was seen
_DATED_S = 0.3
_HARDLY_MOVED = 4.5  # the cost of a hit's leaving the ball where it was, as far as the pictures tell
_FOUND_ROLLING = 4.0  # that of a hit on a ball that was first seen on its way
_BEFORE_THE_VIDEO = 4.0  # and that of a hit before the table was first shown, on a ball that has stopped or dropped
_NO_HIT = 2.0  # of the cue ball's meeting nothing, beyond what the rules make of that
_LATER, _ODD_ANGLE = 2.0, 1.5  # of a ball's being first though another set off earlier, or though it went backwards


class Hit(NamedTuple):
    cost: float
    colour: str | None  # None for no ball, or for one that the pictures say nothing of
    t: float
    mm: Pair | None  # where the ball lay


def first_hits(play: Play, untouched: Sequence[Rest], inference: Inference) -> list[Hit]:
    """The likeliest hit on each colour, likeliest first. The others must have set off no earlier."""
    cue, objects = play.cue, play.objects
    latest_s = min((_latest_start_s(it) for it in objects), default=play.end_s(inference.footage))
    is_late = cue is None or cue.origin is None
    hits = [
        Hit(_BEFORE_THE_VIDEO if is_late else _NO_HIT + 2 * _HARDLY_MOVED * bool(objects), None, play.start_s, None)
    ]
    until_s, moved = latest_s + 3 * _TIMING_SD_S, []
    for journey, rest in ((it, it.origin) for it in objects if it.origin):
        # If it was seen rolling afterwards, its speed dates the hit roughly.
        is_dated = any(it.moves for it in journey.tracklets[:1])
        from_s = max(rest.tracklets[-1].tail.t, journey.start_s - _DATED_S if is_dated else 0) - 2 * _TIMING_SD_S
        cause, t = inference.cue_cost(rest.tracklets[-1], max(from_s, play.start_s), max(until_s, from_s))
        t = max(from_s + _TIMING_SD_S, min(journey.start_s, t))
        cause += (max(t - latest_s, 0) / _TIMING_SD_S) ** 2 / 2 + _ODD_ANGLE * _is_sent_back(cue, journey, t)
        moved.append(Hit(cause, journey.colour, t, rest.ball.mm))
    # Of the balls that the cue ball may well have met, it is likelier to have met the earlier one first.
    earliest_s = min((it.t for it in moved if it.cost < min(moved).cost + _LATER), default=0.0)
    hits += [it._replace(cost=it.cost + _LATER * min(max(it.t - earliest_s, 0) / 0.3, 1)) for it in moved]
    for rest in (it for it in untouched if it.slot != WHITE):  # it is among them if it was never seen to move
        cause, t = inference.cue_cost(rest.tracklets[-1], play.start_s, latest_s)
        hits.append(Hit(_HARDLY_MOVED + cause, rest.ball.colour, t, rest.ball.mm))
    for journey in (it for it in objects if it.origin is None):
        is_plain = journey.start_s <= play.start_s + 2 * _TIMING_SD_S  # it was rolling when the cue ball first showed
        hits.append(
            Hit(
                _BEFORE_THE_VIDEO - 1.5 if is_late and is_plain else _FOUND_ROLLING,
                journey.colour,
                journey.start_s,
                None,
            )
        )
    best = {hit.colour: hit for hit in sorted(hits, key=lambda it: -it.cost)}
    return sorted(best.values(), key=lambda it: it.cost)


def _is_sent_back(cue: Journey | None, journey: Journey, t: float) -> bool:
    """Whether the ball went toward where the cue ball was last seen, which a direct hit cannot make it do."""
    came_from = [fix for fix in cue.fixes if fix.t < t - _TIMING_SD_S] if cue else []
    start, *later = (complex(*fix.mm) for fix in journey.fixes)
    if not (came_from and later and journey.steps[0].later):
        return False
    return ((later[min(3, len(later) - 1)] - start) * (start - complex(*came_from[-1].mm)).conjugate()).real < 0


def _latest_start_s(journey: Journey) -> float:
    """If it set off out of sight, it may have done so at any time until it was seen again."""
    first = journey.steps[0]
    if first.kind is Kind.HIT and first.later and not first.later.moves:
        return first.later.head.t
    return journey.start_s + (0.0 if first.later else 0.3)
