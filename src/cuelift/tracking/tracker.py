"""Every ball through unbroken sight of the table, from whichever camera, under the inventory."""

import math
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats
from cuelift.assignment.slots import solve
from cuelift.game.colours import RED, WHITE
from cuelift.game.values import Game
from cuelift.identity.costs import Constants
from cuelift.identity.decision import Decider
from cuelift.tracking.association import COAST_S, associate
from cuelift.tracking.detections import RADIUS_SD, SURE_DOUBT, Detection, Detections, Sight, Visibility
from cuelift.tracking.fixes import Fix
from cuelift.tracking.jumps import is_jump
from cuelift.tracking.missing import link_cost, sight_of
from cuelift.tracking.pockets import likely_pocket
from cuelift.tracking.tracklet import Tracklet

_REVIEW_S = 0.1  # between reviews of names, links and missing balls
# A ball out of sight keeps its name against any claim dearer than these shares of the cost of rejection.
_HIDDEN_SHARE, _VACANT_SHARE = 0.65, 0.85
_GONE_S = 0.8  # a ball is off the table once its place has shown bare cloth for this long; a rattle is over sooner
_MOST_TRACKLETS = 64
_STREAK_SD = 3 * RADIUS_SD


@dataclass(frozen=True)
class Naming:
    """How tracklets get their names: the same decision as in a single picture, on their averaged costs."""

    constants: Constants
    decide: Decider


@dataclass(frozen=True)
class Departure:
    ball: Tracklet
    pocket: str | None  # that it was at or bound for


class Tracker:
    """`tracklets` holds the balls on the table, hidden or not, and things that may yet prove to be balls.

    `departures` collects the balls that have left the table, and `left_picture_s` is the last time at which a rolling
    ball was outside the picture.
    """

    def __init__(self, game: Game, naming: Naming) -> None:
        self.table, self._inventory, self._naming = game.table, game.inventory, naming
        self.tracklets: list[Tracklet] = []
        self.departures: list[Departure] = []
        self.left_picture_s = -math.inf
        self._seen: list[Tracklet] = []
        self._t = self._reviewed_s = -math.inf
        self._began_s = math.inf
        self._shown: Visibility | None = None  # by the last frame

    @property
    def balls(self) -> list[Tracklet]:
        return [tracklet for tracklet in self.tracklets if tracklet.slot is not None]

    def step(self, frame: Detections) -> bool:
        """Follow the balls into this frame. False, with nothing changed, if it cannot follow from the last."""
        if frame.unchanged and self.tracklets:
            for tracklet in self._seen:
                tracklet.stay(frame.t)
        elif not self._follow(frame):
            return False
        self._t, self._began_s, self._shown = frame.t, min(self._began_s, frame.t), frame.visibility
        if frame.t - self._reviewed_s >= _REVIEW_S:
            self.review(frame.visibility)
        return True

    def _follow(self, frame: Detections) -> bool:
        holders = {tracklet.last.detection.serial: tracklet for tracklet in self._seen}
        staying = [holders[it.serial] for it in frame.found if it.serial in holders]
        fresh = [it for it in frame.found if it.serial not in holders]
        taken = set(staying)
        free = [tracklet for tracklet in self.tracklets if tracklet not in taken]
        balls = [tracklet for tracklet in self.tracklets if tracklet.may_be_ball]
        chosen = associate(self.table, fresh, free, balls, (self._t, frame.t), self._naming.constants.unmatched)
        matches = {tracklet: it for it, tracklet in zip(fresh, chosen, strict=True) if tracklet}
        unmatched = [it for it, tracklet in zip(fresh, chosen, strict=True) if not tracklet]
        expected = [ball for ball in free if ball.slot is not None and ball.last.last_t == self._t]
        hitters = [ball for ball in balls if ball.can_knock]
        if self._shown and is_jump(frame, expected, matches, unmatched, hitters, self._shown):
            return False
        blurred = [it for tracklet, it in matches.items() if it.sd_from(tracklet.last.detection) > RADIUS_SD]
        born = [Tracklet(Fix(it, frame.t, frame.t)) for it in unmatched if self._may_be_ball(it, blurred)]
        del born[max(_MOST_TRACKLETS - len(self.tracklets), 0) :]
        for tracklet in staying:
            tracklet.stay(frame.t)
        for tracklet, detection in matches.items():
            tracklet.extend(Fix(detection, frame.t, frame.t))
        self.tracklets += born
        self._seen = [*staying, *matches, *born]
        return True

    def _may_be_ball(self, detection: Detection, blurred: list[Detection]) -> bool:
        constants = self._naming.constants
        if detection.is_streak or detection.costs.min() >= constants.reject + 2 * constants.miss:
            return False
        # The other end of a fast ball's streak is no new ball.
        return detection.doubt <= SURE_DOUBT or all(detection.sd_from(other) >= _STREAK_SD for other in blurred)

    def review(self, visibility: Visibility, patience_s: float = COAST_S) -> None:
        """Link balls that were found again, retire those that left, and name the rest under the inventory."""
        self._reviewed_s = t = self._t
        most_cost = self._naming.constants.reject + self._naming.constants.miss
        for ball in self.balls:
            if ball.is_rolling and ball.shed_faint_fixes(most_cost, t - patience_s):
                self._seen = [it for it in self._seen if it is not ball]
        missing = [tracklet for tracklet in self.tracklets if tracklet.last.last_t < t]
        for tracklet in missing:
            sight = sight_of(self.table, tracklet, visibility, self._seen)
            tracklet.absence.note(sight, t)
            if sight is Sight.OUTSIDE and tracklet.is_rolling and tracklet.slot is not None:
                self.left_picture_s = t if t - tracklet.last.last_t > COAST_S else self.left_picture_s
        self._link([tracklet for tracklet in missing if tracklet.slot is not None])
        for tracklet in missing:
            if tracklet in self.tracklets:
                self._retire_if_gone(tracklet)
        self._name()

    def _link(self, missing: list[Tracklet]) -> None:
        since_s = min((ball.last.last_t for ball in missing), default=math.inf)
        found = [it for it in self.tracklets if it.first.t > since_s and it.is_mature and it.evidence.is_proven]
        if not found:
            return
        costs = np.array([[link_cost(self.table, old, new) for old in missing] for new in found])
        for new, index in zip(
            found, solve(costs, reject_cost=self._naming.constants.relink).slot.tolist(), strict=True
        ):
            if index >= 0 and missing[index] in self.tracklets:
                self._merge(missing[index], new)

    def _merge(self, ball: Tracklet, later: Tracklet) -> None:
        ball.absorb(later)
        self.tracklets.remove(later)
        self._seen = [ball if it is later else it for it in self._seen if it is not ball]

    def _retire_if_gone(self, tracklet: Tracklet) -> None:
        vacant_since_s = tracklet.absence.vacant_since_s
        if tracklet.slot is None or not tracklet.evidence.is_proven:
            if self._t - tracklet.last.last_t > COAST_S:
                self.tracklets.remove(tracklet)
        elif vacant_since_s is not None and self._t - vacant_since_s >= _GONE_S:
            self.retire(tracklet)

    def retire(self, ball: Tracklet) -> None:
        self.tracklets.remove(ball)
        self.departures.append(Departure(ball, likely_pocket(self.table, ball)))

    def _name(self) -> None:
        mature = [tracklet for tracklet in self.tracklets if tracklet.is_mature]
        if not mature:
            return
        decision = self._naming.decide(self._naming_costs(mature), self._naming.constants, self._inventory)
        slots = dict(zip(mature, decision.slots.tolist(), strict=True))
        for old in [ball for ball in mature if slots[ball] < 0 and ball.slot not in (None, RED)]:
            # A ball that set off from under a cue or a hand may have left its tracklet behind on them.
            new = next((it for it, slot in slots.items() if slot == old.slot and it.slot is None), None)
            if new and (strayed_s := old.strayed_s(new.fixes[0])) is not None:
                old.forget_from(strayed_s)
                self._merge(old, new)
                slots[old] = slots.pop(new)
        for tracklet, slot in slots.items():
            if slot < 0 and tracklet.slot is not None and tracklet.last.last_t < self._t:
                self.retire(tracklet)
            else:
                tracklet.slot = slot if slot >= 0 else None

    def _naming_costs(self, tracklets: list[Tracklet]) -> Floats:
        costs = np.array([tracklet.evidence.costs for tracklet in tracklets])
        # In video the white slot can afford to wait for something that looks like a ball.
        costs[costs[:, WHITE] > self._naming.constants.reject + self._naming.constants.miss, WHITE] = np.inf
        incumbency = self._naming.constants.incumbency
        for row, tracklet in enumerate(tracklets):
            if tracklet.slot is not None and tracklet.last.last_t < self._t:
                share = _HIDDEN_SHARE if tracklet.absence.vacant_since_s is None else _VACANT_SHARE
                costs[row] = np.inf
                costs[row, tracklet.slot] = share * self._naming.constants.reject
            elif tracklet.slot is not None:
                costs[row, tracklet.slot] -= incumbency
            elif tracklet.first.t > self._began_s:
                costs[row] += incumbency
        return costs
