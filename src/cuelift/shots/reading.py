"""A stroke in a story, to the shot that it makes."""

import math
from collections.abc import Sequence

import numpy as np

from cuelift.game.colours import RED
from cuelift.game.values import Game, Table
from cuelift.records.shots import Ball
from cuelift.shots.first_hit import first_hits
from cuelift.shots.joined import JoinedShot
from cuelift.shots.journeys import Journey, Rest, spells_of
from cuelift.shots.layouts import in_order, within_inventory
from cuelift.shots.paths import Path
from cuelift.shots.plays import Play
from cuelift.tracking.detections import Sight
from cuelift.tracking.footage import Footage
from cuelift.tracking.forecast import roll
from cuelift.tracking.inference import Inference
from cuelift.tracking.model import Model
from cuelift.tracking.story import Kind, Step

_LONGEST_HIDDEN_STRIKE_S = 0.3  # in which a ball loses too little speed to hide how it was struck
_FALL_S = 0.6  # after its last sight, by when a potted ball has dropped
_BRIEF_S = 0.15  # for which a ball may be out of the picture, and its shot still be seen whole
_NEWCOMER_COST = 11.0  # a ball that was found at more than this cost was not there all along


def read_shot(game: Game, model: Model, play: Play, inference: Inference) -> JoinedShot:
    footage, cue = inference.footage, play.cue
    before, after, untouched, paths = [], [], [], {}
    for history in inference.story.histories:
        spells = spells_of(history)
        own = [it for step in history.steps for it in play.journeys if it.steps[0] is step]
        if own:
            fixes = list(dict.fromkeys(fix for journey in own for fix in journey.fixes))
            before.append(own[0].origin.ball if own[0].origin else _ball(own[0], 0))
            after += [] if own[-1].drop else [own[-1].arrival.ball if own[-1].arrival else _ball(own[-1], -1)]
            if any(it.tracklets for it in own) or (cue and cue.tracklets and _is_watched(own[0], footage)):
                paths[own[-1]] = Path(own[0].colour, fixes, bool(own[-1].arrival))
        elif rest := _rest_during(spells, history.steps[0].cost, play.start_s, play.end_s(footage)):
            untouched.append(rest)
    untouched.sort(key=lambda rest: -sum(it.looks for it in rest.tracklets))
    hits, still = (
        first_hits(play, untouched, inference),
        within_inventory(game.inventory, [it.ball for it in untouched], before),
    )
    hidden_s = _strike_hidden_s(game.table, cue, footage) if cue else math.inf
    strike_seen, at_rest = hidden_s <= _LONGEST_HIDDEN_STRIKE_S, all(it.has_ended for it in play.last_journeys)
    ordered = sorted(paths.values(), key=lambda path: (path.colour != "white", path.start_s))
    start_s, end_s = _span_s(play, ordered, footage, strike_seen=strike_seen)
    steps = (step for journey in play.journeys for step in journey.steps)
    left_picture = any(_left_picture(game.table, model, step, footage) for step in steps)
    return JoinedShot(
        game,
        start_s,
        end_s,
        before=in_order((*before, *still)),
        after=in_order((*after, *still)),
        untouched=tuple(still),
        paths=ordered,
        pots=[(pot, paths.get(it) if _is_watched(it, footage, -1) else None) for pot, it in play.potted],
        hits=hits,
        strike_seen=strike_seen,
        strike_hidden_s=hidden_s,
        at_rest=at_rest,
        is_whole=strike_seen and at_rest and not (footage.blind_s(start_s, end_s) or left_picture),
        visibility=footage.visibility_at(end_s),
    )


def _ball(journey: Journey, index: int) -> Ball:
    fix = journey.fixes[index]
    return Ball(journey.colour, fix.mm, sd_mm=fix.detection.sd_mm)


def _rest_during(spells: Sequence[Rest | Journey], birth_cost: float, start_s: float, end_s: float) -> Rest | None:
    """Where a ball that the stroke did not move lay meanwhile. One that was found later may have been hidden."""
    earlier = [it for it in spells if it.start_s <= start_s]
    if not earlier:
        is_new = birth_cost > _NEWCOMER_COST and spells[0].start_s > end_s
        earlier = [] if is_new else list(spells[:1])
    last = earlier[-1] if earlier else None
    if isinstance(last, Journey):
        return last.arrival or (
            None
            if last.drop or last.steps[-1].kind is Kind.HANDLED
            else Rest(last.slot, last.tracklets)
            if last.tracklets
            else last.origin
        )
    if last and last.slot == RED and len(spells) == 2 and last.tracklets[0].slot is None:
        lost = spells[1]
        if isinstance(lost, Journey) and lost.is_by_hand and not lost.arrival:
            return None  # a red that is new, and then gone, was a knuckle or a miscount
    return last


def _is_watched(journey: Journey, footage: Footage, index: int = 0) -> bool:
    """Whether the table was in sight as the ball took its first or last step."""
    step = journey.steps[index]
    from_s = step.hit_s if step.hit_s is not None else step.earlier.tail.t if step.earlier else journey.start_s
    gaps_s = [*footage.gaps_s, (footage.end_s, math.inf)]
    return not any(start_s - 0.02 < from_s < end_s for start_s, end_s in gaps_s)


def _span_s(play: Play, paths: Sequence[Path], footage: Footage, *, strike_seen: bool) -> tuple[float, float]:
    """What was not seen lasts from when the balls were last seen until they are seen again."""
    end_s = max((*(it.end_s for it in paths), *(it.end_s for it in play.journeys if not it.tracklets)))
    if not paths:
        gaps_s = [gap for gap in footage.gaps_s if gap[0] - 0.2 < play.start_s < gap[1]]
        return (gaps_s[0][0], max(end_s, gaps_s[0][1])) if gaps_s else (play.start_s, end_s)
    if strike_seen:
        return paths[0].start_s, end_s
    return min(next((it.head.t for it in journey.tracklets), end_s) for journey in play.journeys), end_s


def _strike_hidden_s(table: Table, cue: Journey, footage: Footage) -> float:
    """Zero if the cue ball was seen to leave. If it came from behind the player, the time to cross what they hid."""
    if not cue.tracklets:
        return math.inf
    head = cue.tracklets[0].head
    if any(start_s < head.t and cue.start_s < end_s + 0.02 for start_s, end_s in footage.gaps_s):
        return math.inf
    if cue.origin:
        return 0.0 if head.t - cue.start_s < 3 * _LONGEST_HIDDEN_STRIKE_S else math.inf
    visibility, step_s = footage.visibility_at(head.t), table.ball_diameter_mm / max(abs(head.velocity_mm_s), 1.0)
    hidden_s, was_covered = step_s, False
    while hidden_s <= min(_LONGEST_HIDDEN_STRIKE_S, head.t - footage.start_s):
        mm = head.place_mm - head.velocity_mm_s * hidden_s
        on_table = abs(mm.real) < table.half_width_mm and abs(mm.imag) < table.half_length_mm
        sight = visibility.at((mm.real, mm.imag)) if on_table else Sight.VISIBLE
        if sight is Sight.OUTSIDE:
            break
        if sight is Sight.VISIBLE and (was_covered or not on_table):
            return hidden_s
        hidden_s, was_covered = hidden_s + step_s, was_covered or sight is Sight.COVERED
    return math.inf


def _left_picture(table: Table, model: Model, step: Step, footage: Footage) -> bool:
    """Whether the ball's way, as forecast from either end of the step, lay outside the picture for a while."""
    start_s = step.hit_s or (step.earlier.tail.t if step.earlier else math.inf)
    end_s = step.later.head.t if step.later else min(start_s + _FALL_S, footage.end_s)
    if step.kind is Kind.STAYS or end_s - start_s < _BRIEF_S:
        return False
    times_s = np.linspace(start_s, end_s, 6)[1:-1]
    for end in filter(None, (step.earlier.tail if step.earlier else None, step.later.head if step.later else None)):
        places, _ = roll(table, model, np.array(end.place_mm), np.array(end.velocity_mm_s), times_s - end.t)
        sights = (footage.visibility_at(t).at((it.real, it.imag)) for t, it in zip(times_s, places, strict=True))
        if Sight.OUTSIDE in sights:
            return True
    return False
