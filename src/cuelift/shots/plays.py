"""A story's journeys, gathered into the strokes that caused them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from cuelift.game.colours import WHITE
from cuelift.game.values import Pair, Table
from cuelift.records.shots import Pot
from cuelift.shots.journeys import LEAST_TRAVEL_SD, Journey, spells_of
from cuelift.tracking.footage import Footage
from cuelift.tracking.hitters import NEXT_STROKE_S
from cuelift.tracking.story import Kind, Step, Story

_SAME_MOMENT_S = 0.4  # an unseen hit is dated no better than this
_LEAST_ROLL_DIAMETERS = 1.5  # with no strike and no hit to vouch for it
_CARRIED_COST = 15.0  # a cue ball that needs so dear a step to reach the D was put there
_QUICKEST_SHOT_S = 1.5  # no shot fits in a shorter gap
_POCKET_LEAD = 1.0  # by which a pocket must be likelier than the next, to be named; more if no path was seen


@dataclass(eq=False)
class Play:
    """What one stroke did. The cue ball's journeys are missing if it never showed."""

    journeys: list[Journey] = field(default_factory=list)

    @property
    def cue(self) -> Journey | None:
        return next((it for it in self.journeys if it.slot == WHITE), None)

    @property
    def objects(self) -> list[Journey]:
        return [it for it in self.journeys if it.slot != WHITE]

    @property
    def last_journeys(self) -> list[Journey]:
        """Each ball's; it may pause on its way."""
        origins = [it.origin for it in self.journeys if it.origin]
        return [it for it in self.journeys if it.arrival not in origins]

    @property
    def start_s(self) -> float:
        return self.journeys[0].start_s

    def end_s(self, footage: Footage) -> float:
        return max(footage.end_s if it.steps[-1].kind is Kind.REMAINS else it.end_s for it in self.journeys)

    @property
    def potted(self) -> list[tuple[Pot, Journey]]:
        drops = sorted(((it, it.drop) for it in self.journeys if it.drop), key=lambda it: it[0].end_s)
        return [(Pot(journey.colour, pocket_of(drop)), journey) for journey, drop in drops]


POCKETS = tuple(f"{end}-{side}" for end in ("baulk", "middle", "black") for side in ("left", "right"))


def pocket_of(drop: Step) -> str | None:
    (best, pocket), (second, _), *_ = sorted(zip(drop.pockets, POCKETS, strict=True))
    return pocket if second - best > _POCKET_LEAD * (1 if drop.hit_s is None else 2.5) else None


def plays_of(table: Table, story: Story, footage: Footage, played_to: Pair | None) -> tuple[list[Play], list[Play]]:
    """The strokes, and the movements that were none. `played_to` is where the last stroke left the cue ball."""
    spells = (it for history in story.histories if _stirs(history.steps) for it in spells_of(history))
    journeys = [it for it in spells if isinstance(it, Journey) and not it.is_by_hand and _is_real(it)]
    plays: list[Play] = []
    for journey in sorted(journeys, key=lambda it: it.start_s - _SAME_MOMENT_S * (it.slot == WHITE)):
        if not (plays and _belongs(journey, plays[-1], footage)):
            plays.append(Play())
        plays[-1].journeys.append(journey)
    strokes: list[Play] = []
    others: list[Play] = []
    for play in plays:
        (strokes if (is_stroke := _is_stroke(table, play, footage, played_to)) else others).append(play)
        if play.cue:
            played_to = play.cue.fixes[-1].mm if is_stroke else None
    return strokes, others


def _stirs(steps: Sequence[Step]) -> bool:
    return any(it.hit_s is not None or it.kind is Kind.DROPS or (it.later and not it.later.rests) for it in steps)


def _is_real(journey: Journey) -> bool:
    """Not the end of a roll that an earlier shot gave up on, nor noise on a ball that lay still."""
    first = journey.steps[0]
    if first.kind is Kind.FOUND and first.later and first.later.slot is not None:
        return False
    return bool(journey.drop) or first.hit_s is not None or journey.travel_sd > LEAST_TRAVEL_SD


def _belongs(journey: Journey, play: Play, footage: Footage) -> bool:
    if journey.slot != WHITE:
        return journey.start_s < play.end_s(footage) + _SAME_MOMENT_S
    first = journey.steps[0]
    if play.cue is None:  # it comes into sight, or is seen to move, only after the balls that it hit
        return journey.start_s < (play.end_s(footage) if first.kind is Kind.FOUND else play.start_s) + NEXT_STROKE_S
    if journey.origin is None or footage.blind_s(journey.start_s, first.end_s) > 2 * NEXT_STROKE_S:
        return False
    stopped_s = max(it.end_s for it in play.journeys if it.slot == WHITE)
    stopped_s -= footage.blind_s(stopped_s - NEXT_STROKE_S, stopped_s)  # it is only seen at rest once the table shows
    is_kissed = any(it.start_s < journey.start_s < it.end_s and it.tracklets for it in play.objects)
    return is_kissed or journey.start_s < stopped_s + NEXT_STROKE_S


def _is_stroke(table: Table, play: Play, footage: Footage, played_to: Pair | None) -> bool:
    """Whether a cue explains it better than the referee, or a player with the ball in hand, or noise."""
    cue, rolled = play.cue, [it for it in play.journeys if it.rolls_freely]
    gap_s = footage.blind_s(play.start_s - 1, play.end_s(footage))
    if cue is None:
        is_blind = not all(it.visibility.is_whole for it in footage.slots if it.end_s >= play.start_s > it.start_s - 1)
        if not is_blind and gap_s < _QUICKEST_SHOT_S:
            if footage.knows_table:  # the cue ball is known to have lain still, so that is a ball in a hand
                return False
            rolled = [it for it in rolled if it.origin is None and it.start_s < footage.start_s + _SAME_MOMENT_S]
        return any(_went_far(table, it) for it in rolled)
    if any(it in rolled or it.drop for it in play.objects) and (rolled or gap_s):
        return True
    was_played_there = played_to and cue.origin and math.dist(played_to, cue.origin.ball.mm) < table.ball_diameter_mm
    if not was_played_there and not play.objects and all(table.is_in_the_d(it.mm) for it in cue.fixes):
        return False
    if not play.objects and table.is_in_the_d(cue.fixes[-1].mm) and max(it.cost for it in cue.steps) > _CARRIED_COST:
        return False
    if cue in rolled:
        return cue.origin is not None or _went_far(table, cue)
    return gap_s > _QUICKEST_SHOT_S and (cue.travel_sd > 2 * LEAST_TRAVEL_SD or bool(play.objects or cue.drop))


def _went_far(table: Table, journey: Journey) -> bool:
    first, *later = journey.fixes
    return any(fix.mm_from(first) > _LEAST_ROLL_DIAMETERS * table.ball_diameter_mm for fix in later)
