"""A ball's history as its rests, and the journeys between them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from cuelift.game.colours import COLOURS, WHITE
from cuelift.records.shots import Ball
from cuelift.tracking.detections import RADIUS_SD
from cuelift.tracking.fixes import STILL_S, STILL_SD, Fix
from cuelift.tracking.hitters import may_be_struck_s
from cuelift.tracking.story import History, Kind, Step
from cuelift.tracking.tracklets import Tracklet

LEAST_TRAVEL_SD = 0.9 * RADIUS_SD
_LEAST_CLARITY = 0.35  # of a rolling ball's fixes; one in a hand has little
_HELD_CLUTTER = 0.35  # a hand fills more than this share of a ball's surroundings


@dataclass(eq=False)
class Rest:
    """A ball in one place, as one or more cameras saw it."""

    slot: int
    tracklets: list[Tracklet]

    @property
    def start_s(self) -> float:
        return self.tracklets[0].head.t

    @property
    def ball(self) -> Ball:
        """By the surest look at it."""
        tail = min(reversed(self.tracklets), key=lambda it: max(it.tail.detection.sd_mm) / it.looks).tail
        return Ball(COLOURS[self.slot], (tail.place_mm.real, tail.place_mm.imag), sd_mm=tail.detection.sd_mm)


@dataclass(eq=False)
class Journey:
    """From `origin`, unless it was found on its way, to `arrival`, unless it was not seen to stop."""

    slot: int
    origin: Rest | None
    steps: list[Step] = field(default_factory=list)
    arrival: Rest | None = None

    @property
    def colour(self) -> str:
        return COLOURS[self.slot]

    @property
    def tracklets(self) -> list[Tracklet]:
        """Those in which it was under way."""
        steps = self.steps[:-1] if self.arrival else self.steps
        return [it.later for it in steps if it.later and not it.later.rests]

    @property
    def drop(self) -> Step | None:
        return self.steps[-1] if self.steps[-1].kind is Kind.DROPS else None

    @property
    def has_ended(self) -> bool:
        """It dropped, or was seen to lie for longer than a creeping ball can seem to."""
        return bool(self.drop or (self.arrival and self.arrival.tracklets[-1].tail.t - self.end_s >= STILL_S))

    @property
    def is_by_hand(self) -> bool:
        return self.steps[0].kind in (Kind.HANDLED, Kind.RETURNS)

    @property
    def start_s(self) -> float:
        first = self.steps[0]
        if first.hit_s is not None:
            return first.hit_s
        return first.earlier.tail.t if first.earlier else first.later.head.t if first.later else 0.0

    @property
    def end_s(self) -> float:
        """When it was seen to have stopped, or else was last heard of."""
        last = self.steps[-1]
        if self.arrival:
            return self.arrival.start_s
        return max(last.hit_s or 0.0, *(it.tail.t for it in (last.earlier, last.later) if it))

    @cached_property
    def fixes(self) -> list[Fix]:
        """From the last fix where the ball lay to the first where it stopped."""
        fixes = [fix for tracklet in self.tracklets for fix in tracklet.fixes]
        if self.origin:
            left_s = fixes[0].t if fixes else math.inf
            lain = [fix for it in self.origin.tracklets[-2:] for fix in it.fixes if fix.t < left_s]
            lain[-1] = (
                lain[-1]
                if lain[-1].last_t < left_s
                else replace(lain[-1], last_t=max(lain[-1].t, min(self.start_s, left_s - 1e-3)))
            )
            fixes[:0] = _until_at_rest(lain[::-1])[::-1]
        elif earlier := self.steps[0].earlier:  # it stopped, and was struck again, out of sight
            fixes[:0] = earlier.fixes[-1:]
        return fixes + (_until_at_rest(self.arrival.tracklets[0].fixes) if self.arrival else [])

    @cached_property
    def travel_sd(self) -> float:
        first, *later = self.fixes
        return max((fix.sd_from(first) for fix in later), default=0.0)

    @cached_property
    def rolls_freely(self) -> bool:
        fixes = [fix for tracklet in self.tracklets if tracklet.moves for fix in tracklet.fixes]
        clarity = sum(fix.clarity for fix in fixes if fix.detection.clutter < _HELD_CLUTTER)
        return clarity > max(_LEAST_CLARITY * len(fixes), 2) and self.travel_sd > LEAST_TRAVEL_SD


def _until_at_rest(inward: Sequence[Fix]) -> list[Fix]:
    """A resting tracklet's fixes from one end, as far as the ball was still creeping."""
    edge = inward[0]
    near = [it for it in inward if it is edge or min(abs(it.t - edge.last_t), abs(it.last_t - edge.t)) < STILL_S]
    rest = edge if edge.last_t - edge.t > STILL_S / 2 else near[-1]
    return near[: next(k for k, it in enumerate(near) if it.sd_from(rest) < STILL_SD / 2) + 1]


@lru_cache(64)  # rival stories share most of their histories
def spells_of(history: History) -> Sequence[Rest | Journey]:
    """In order. A ball is off the table after a journey that ends in a pocket or a hand."""
    spells: list[Rest | Journey] = []
    for step, following in zip(history.steps, [*history.steps[1:], None], strict=True):
        spell = spells[-1] if spells else None
        if isinstance(spell, Rest) and step.kind in (Kind.STAYS, Kind.REMAINS) and step.hit_s is None:
            spell.tracklets += [step.later] if step.later else []
        elif spell is None and step.later and _lies(step.later, following):
            spells.append(Rest(history.slot, [step.later]))
        else:
            if not isinstance(spell, Journey) or step.kind is Kind.RETURNS or _is_next_stroke(history.slot, step):
                spells.append(spell := Journey(history.slot, spell if isinstance(spell, Rest) else None))
            spell.steps.append(step)
            if step.later and _has_stopped(step.later, following):
                spell.arrival = Rest(history.slot, [step.later])
                spells.append(spell.arrival)
    return spells


def _lies(tracklet: Tracklet, leaving: Step | None) -> bool:
    """A glimpse from which the ball rolls on, with nothing to have hit it, was of a ball on its way."""
    rolls_on = leaving and leaving.kind is Kind.ROLLS and leaving.hit_s is None
    return tracklet.rests or not (tracklet.moves or rolls_on)


def _has_stopped(tracklet: Tracklet, leaving: Step | None) -> bool:
    """A glimpse too was of a ball at rest, if the ball stays there."""
    stays = leaving is not None and leaving.kind is Kind.STAYS and leaving.hit_s is None
    return tracklet.rests or (stays and not tracklet.moves)


def _is_next_stroke(slot: int, step: Step) -> bool:
    if slot != WHITE or step.hit_s is None or step.earlier is None:
        return False
    return bool(step.hit_s > may_be_struck_s(step.earlier.tail.t, abs(step.earlier.tail.velocity_mm_s)))
