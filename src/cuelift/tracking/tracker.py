"""Every ball through one unbroken stretch of one camera, under the inventory."""

import math

import numpy as np

from cuelift.arrays import Floats
from cuelift.assignment.slots import solve
from cuelift.detection import columns as col
from cuelift.detection.candidates import SAME_BALL_MM
from cuelift.detection.cover import Cover
from cuelift.game.colours import COLOURS, RED, WHITE
from cuelift.game.table import BALL_DIAMETER_MM, SPOTS_MM
from cuelift.identity.costs import Constants, features_of
from cuelift.identity.lab import colour_costs
from cuelift.identity.palette import Palette
from cuelift.tracking.association import COAST_S, FASTEST_MM_S, KNOCK_MM, associate
from cuelift.tracking.cue_rules import CueRule
from cuelift.tracking.pockets import AT_POCKET_MM, likely_pocket, way_ahead
from cuelift.tracking.trail import SURE_DOUBT, Fix, Trail

_SLOTS = len(COLOURS)
_CONSTANTS = Constants()
_TERMS = _CONSTANTS.terms()
_BIRTH_COST = _CONSTANTS.reject + 2 * _CONSTANTS.miss  # a little over what the assignment would accept
_REVIEW_S = 0.1  # between reviews of names, links and missing balls
# A ball out of sight keeps its name against any claim dearer than these: the first if something covers its place.
_HIDDEN_COST, _VACANT_COST = 26.0, 34.0
_INCUMBENCY = 5.0  # by which a name must be bettered, and a thing that turns up later is suspect
_LINK_COST = 45.0
# A ball is off the table once its place has shown bare cloth for this long; a rattle is over sooner.
GONE_S = 0.8
_MOST_TRAILS = 64
_STREAK_RADII = 3.0
_ECLIPSE_RADII = 1.2
_BLURS = np.array([0.0, 0.25, 0.45]).reshape(-1, 1, 1, 1)  # the share of cloth in a ball's colour as it speeds up


class Tracker:
    """`trails` holds the balls on the table, hidden or not, and things that may yet prove to be balls.

    `departed` collects the balls that have left it, for the caller to empty.
    """

    def __init__(self, palette: Palette, cue_rule: CueRule | None = None) -> None:
        self._cue_rule = cue_rule
        self.trails: list[Trail] = []
        self.departed: list[Trail] = []
        self.palette = palette
        self._rows: Floats | None = None
        self._seen: list[Trail] = []
        self._frame, self._t = -1, -math.inf
        self._began_s = math.inf
        self._reviewed_s = -math.inf

    @property
    def balls(self) -> list[Trail]:
        return [trail for trail in self.trails if trail.slot is not None]

    def step(self, frame: int, t: float, rows: Floats, cover: Cover) -> bool:
        """Follow the balls into this frame. False, with nothing changed, if it cannot follow from the last."""
        if rows is self._rows:
            for trail in self._seen:
                trail.stay(frame, t)
        elif not self._follow(frame, t, rows, cover):
            return False
        self._rows, self._frame, self._t, self._began_s = rows, frame, t, min(self._began_s, t)
        if t - self._reviewed_s >= _REVIEW_S:
            self.review(t, cover)
        return True

    def _follow(self, frame: int, t: float, rows: Floats, cover: Cover) -> bool:
        # Rows that the scan carried over unchanged need no association.
        unchanged = {(trail.last.x, trail.last.y): trail for trail in self._seen}
        holders = [unchanged.pop((x, y), None) for x, y in rows[:, : col.RADIUS].tolist()]
        staying = [trail for trail in holders if trail]
        fresh = rows[[index for index, trail in enumerate(holders) if not trail]]
        free = [trail for trail in self.trails if trail not in staying]
        fixes, evidence, matches = self._match(frame, t, fresh, free)
        if self._is_jump(fixes, evidence, matches, free, cover):
            return False
        for trail in staying:
            trail.stay(frame, t)
        self._seen = staying
        blurred = [fix for fix, match in zip(fixes, matches, strict=True) if match and fix.radii_from(match.last) > 1]
        for fix, looks, match in zip(fixes, evidence, matches, strict=True):
            if match:
                match.extend(fix, looks)
                self._seen.append(match)
            elif looks[:_SLOTS].min() < _BIRTH_COST and len(self.trails) < _MOST_TRAILS:
                if fix.doubt > SURE_DOUBT and any(fix.radii_from(other) < _STREAK_RADII for other in blurred):
                    continue  # the other end of a fast ball's streak
                self.trails.append(Trail(fix, looks))
                self._seen.append(self.trails[-1])
        return True

    def _match(
        self, frame: int, t: float, rows: Floats, trails: list[Trail]
    ) -> tuple[list[Fix], Floats, list[Trail | None]]:
        if not len(rows):
            return [], rows, []
        light = self.palette.light
        looks = np.array([trail.evidence[_SLOTS:] for trail in trails]).reshape(-1, 2, 3) / light
        sharp = np.concatenate([self.palette.prototypes, looks])
        shades = (sharp + _BLURS * (self.palette.cloth - sharp)).reshape(-1, 2, 3)
        distances = colour_costs(rows, shades, light[None]).reshape(len(rows), len(_BLURS), -1)
        features = features_of(rows, distances[:, 0, :_SLOTS])
        doubts = _CONSTANTS.shape * features.shape.min(axis=1) + _CONSTANTS.isolation * features.isolation[:, WHITE]
        evidence = np.concatenate([features.costs(_CONSTANTS), rows[:, col.INTERIOR : col.EXTENT + 3]], axis=1)
        chosen = associate(rows, doubts, distances[:, :, _SLOTS:].copy(), trails, self._hitters(), self._t, t)
        fixes = [
            Fix(frame, t, frame, t, x, y, radius, (x_mm, y_mm), doubt)
            for (x, y, radius, x_mm, y_mm), doubt in zip(rows[:, : col.Y_MM + 1].tolist(), doubts.tolist(), strict=True)
        ]
        return fixes, evidence, [trails[index] if index >= 0 else None for index in chosen.tolist()]

    def _hitters(self) -> list[Trail]:
        return [trail for trail in self.trails if trail.moving or trail.slot == WHITE]

    def _is_jump(
        self,
        fixes: list[Fix],
        evidence: Floats,
        matches: list[Trail | None],
        free: list[Trail],
        cover: Cover,
    ) -> bool:
        """Whether balls changed places as no stroke could make them: an edit that kept the same camera."""
        followed = dict(zip(matches, fixes, strict=True))
        vanished = [
            trail
            for trail in free
            if trail.slot is not None
            and trail.last.last_frame == self._frame
            and (trail not in followed or followed[trail].radii_from(trail.last) > 2)
            and not cover.hides(*trail.last.mm)
        ]
        if not vanished:
            return False
        arrived = [k for k, match in enumerate(matches) if not match and fixes[k].doubt < SURE_DOUBT]
        for trail in vanished:
            if trail.slot == WHITE and trail not in followed:
                reach_mm = FASTEST_MM_S * (fixes[0].t - trail.last.last_t) if fixes else 0
                if any(
                    evidence[k, :_SLOTS].argmin() == WHITE and fixes[k].mm_from(trail.last) > reach_mm for k in arrived
                ):
                    return True
        causes = [trail.last for trail in self._hitters() if trail.slot is not None]
        uncaused = [trail for trail in vanished if all(trail.last.mm_from(cause) > KNOCK_MM for cause in causes)]
        return len(uncaused) >= 2 and len(uncaused) + len(arrived) >= 3

    def review(self, t: float, cover: Cover) -> None:
        """Link balls that were found again, retire those that left, and name the rest under the inventory."""
        self._reviewed_s = t
        missing = [trail for trail in self.trails if trail.last.last_frame < self._frame]
        for trail in missing:
            if _may_be_hidden(trail, cover, self._seen):
                trail.vacant_since_s, trail.went_behind = None, True
            elif trail.vacant_since_s is None:
                trail.vacant_since_s = t
        self._link([trail for trail in missing if trail.slot is not None])
        for trail in missing:
            if trail in self.trails:
                self._retire_if_gone(trail, t)
        self._name()

    def _link(self, missing: list[Trail]) -> None:
        since_s = min((trail.last.last_t for trail in missing), default=math.inf)
        found = [trail for trail in self.trails if trail.born_s > since_s and trail.is_mature and trail.is_proven]
        if not found:
            return
        costs = np.array([[_link_cost(old, new) for old in missing] for new in found])
        for new, index in zip(found, solve(costs, reject_cost=_LINK_COST).slot.tolist(), strict=True):
            if index >= 0 and missing[index] in self.trails:
                self._merge(missing[index], new)

    def _merge(self, ball: Trail, later: Trail) -> None:
        ball.absorb(later)
        self.trails.remove(later)
        self._seen = [ball if trail is later else trail for trail in self._seen if trail is not ball]

    def _retire_if_gone(self, trail: Trail, t: float) -> None:
        if trail.slot is None or not trail.is_proven:
            if t - trail.last.last_t > COAST_S:
                self.trails.remove(trail)
        elif trail.vacant_since_s is not None and t - trail.vacant_since_s >= GONE_S:
            self.retire(trail)

    def retire(self, trail: Trail) -> None:
        trail.pocket = likely_pocket(trail)
        self.trails.remove(trail)
        self.departed.append(trail)

    def _name(self) -> None:
        named = [trail for trail in self.trails if trail.is_mature]
        if not named:
            return
        costs = np.array([trail.evidence[:_SLOTS] for trail in named])
        for trail, row in zip(named, costs, strict=True):
            if trail.slot is not None and trail.last.last_frame < self._frame:
                row[:] = np.inf
                row[trail.slot] = _HIDDEN_COST if trail.vacant_since_s is None else _VACANT_COST
            elif trail.slot is not None:
                row[trail.slot] -= _INCUMBENCY
            elif trail.born_s > self._began_s:
                row += _INCUMBENCY
        if self._cue_rule:
            self._cue_rule(named, costs)
        slots = dict(zip(named, solve(costs, **_TERMS).slot.tolist(), strict=True))
        for old in [trail for trail in named if slots[trail] < 0 and trail.slot not in (None, RED)]:
            # A ball that set off from under a cue or a hand may have left its trail behind on them.
            new = next((trail for trail, slot in slots.items() if slot == old.slot and trail.slot is None), None)
            if new and (strayed_s := old.strayed_s(new.fixes[0])) is not None:
                old.cut_at(strayed_s)
                self._merge(old, new)
                slots[old] = slots.pop(new)
        for trail, slot in slots.items():
            if slot < 0 and trail.slot is not None and trail.last.last_frame < self._frame:
                self.retire(trail)
            else:
                trail.slot = slot if slot >= 0 else None


def _may_be_hidden(trail: Trail, cover: Cover, seen: list[Trail]) -> bool:
    if not trail.moving:
        # Another ball can hide it, unless that one has taken its place on the table.
        return cover.hides(*trail.last.mm) or any(
            other.last.radii_from(trail.last) < _ECLIPSE_RADII and other.last.mm_from(trail.last) > SAME_BALL_MM
            for other in seen
        )
    return any(cover.hides(x_mm, y_mm, 2) for x_mm, y_mm in way_ahead(trail))


def _rolls_freely(trail: Trail) -> bool:
    return trail.moving and all(fix.doubt < SURE_DOUBT for fix in trail.fixes[-3:])


def _link_cost(old: Trail, new: Trail) -> float:
    """The cost of taking `new` for the missing ball `old`."""
    assert old.slot is not None
    first, unseen_s = new.fixes[0], new.born_s - old.last.last_t
    distance_mm = first.mm_from(old.last)
    if unseen_s <= 0 or distance_mm > FASTEST_MM_S * unseen_s + BALL_DIAMETER_MM:
        return math.inf
    rolling = new.origin is not None
    if first.radii_from(old.last) > 2 and not rolling:
        spot = SPOTS_MM.get(COLOURS[old.slot])
        respotted = spot is not None and math.dist(first.mm, spot) < BALL_DIAMETER_MM / 2
        if not old.moving or respotted:
            return math.inf  # it was put there, or it is another red that had been hidden
    if likely_pocket(old) and distance_mm > 4 * AT_POCKET_MM and not (old.went_behind and _rolls_freely(new)):
        return math.inf  # it dropped, and this is another red or the referee bringing it back
    if old.slot == RED and not old.moving and old.vacant_since_s is None and distance_mm > KNOCK_MM:
        return math.inf
    wrong_colour = new.evidence[old.slot] - new.evidence[:_SLOTS].min()
    return float(0.7 * new.evidence[old.slot] + wrong_colour + 3 * math.log1p(distance_mm / BALL_DIAMETER_MM))
