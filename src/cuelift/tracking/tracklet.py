"""One thing that is followed from frame to frame."""

import math
from dataclasses import dataclass

from cuelift.game.colours import WHITE
from cuelift.tracking.detections import CLEAR_DOUBT, RADIUS_SD, SURE_DOUBT, Detection, Sight
from cuelift.tracking.fixes import STILL_SD, Fix, dithers, sets_off, velocity_at
from cuelift.tracking.movement import Journey, Movement

# Evidence is averaged over about this many clear looks, so that it follows a ball into other light.
_MEMORY_LOOKS = 30.0
_LOOKS_KEPT_FOR_A_BETTER_CAMERA = 3.0
_MATURE_S = 0.1
_STRAY_S, _STRAY_MM = 1.0, 400.0
_INSTANT_S = 1e-4


class Evidence:
    """The running average of a thing's identity costs, which trusts clear and slow looks most."""

    def __init__(self, first: Detection) -> None:
        self.costs = first.costs.copy()
        self._looks = _worth(first)
        self.is_proven = first.doubt < SURE_DOUBT  # it has been seen so clearly that it is missed when it is not

    def confirm(self, same: Detection) -> None:
        if self._looks < _MEMORY_LOOKS:
            self._looks += _worth(same)

    def add(self, last: Detection, detection: Detection) -> None:
        if detection.calibration != last.calibration and max(detection.sd_mm) < max(last.sd_mm):
            self._looks = min(self._looks, _LOOKS_KEPT_FOR_A_BETTER_CAMERA)
        self.is_proven |= detection.doubt < SURE_DOUBT
        worth = _worth(detection) / (1 + (detection.sd_from(last) / RADIUS_SD) ** 2)  # blur mixes it with the cloth
        self._looks = min(self._looks + worth, _MEMORY_LOOKS)
        self.costs += (detection.costs - self.costs) * (worth / self._looks)


def _worth(detection: Detection) -> float:
    return 1 / (1 + (2 * detection.doubt / CLEAR_DOUBT) ** 2)


@dataclass(slots=True)
class Absence:
    """What has been learnt of a ball since it was last seen."""

    vacant_since_s: float | None = None  # from when bare cloth has shown where it should be
    was_hidden: bool = False

    def note(self, sight: Sight, t: float) -> None:
        if sight is not Sight.VISIBLE:
            self.vacant_since_s, self.was_hidden = None, True
        elif self.vacant_since_s is None:
            self.vacant_since_s = t


class Tracklet:
    """It is a ball once the assignment gives it a `slot`."""

    def __init__(self, fix: Fix) -> None:
        self.first = fix
        self.fixes = [fix]
        self.slot: int | None = None
        self.evidence = Evidence(fix.detection)
        self.movement = Movement(fix)
        self.absence = Absence()

    @property
    def last(self) -> Fix:
        return self.fixes[-1]

    @property
    def is_mature(self) -> bool:
        return self.last.last_t - self.first.t >= _MATURE_S

    @property
    def may_be_ball(self) -> bool:
        return self.slot is not None or self.evidence.is_proven

    @property
    def can_knock(self) -> bool:
        return self.slot == WHITE or self.movement.rolling is not None

    @property
    def is_rolling(self) -> bool:
        return self.movement.rolling is not None

    @property
    def journey(self) -> Journey | None:
        return self.movement.journey

    @property
    def left_s(self) -> float:
        return self.movement.journey.left_s if self.movement.journey else math.inf

    @property
    def start(self) -> Fix:
        """Where it lay before its journey, or still lies."""
        return self.movement.journey.origin if self.movement.journey else self.movement.rest

    @property
    def position(self) -> Fix:
        return self.last if self.movement.rolling else self.movement.rest

    def stay(self, t: float) -> None:
        """It is seen exactly as it was in the frame before."""
        last = self.fixes[-1]
        last.last_t = t
        if self.movement.rolling:
            self.movement.settle(last)
        else:
            self.evidence.confirm(last.detection)

    def extend(self, fix: Fix) -> None:
        last = self.last
        self.fixes.append(fix)
        self.absence = Absence()
        self.evidence.add(last.detection, fix.detection)
        self.movement.advance(last, fix)

    def absorb(self, later: "Tracklet") -> None:
        """Take over a tracklet that turned out to be this ball, found again. It may have begun on a cue or a hand."""
        clear = next((k for k, fix in enumerate(later.fixes) if fix.doubt < CLEAR_DOUBT), 0)
        for fix in later.fixes[clear:]:
            self.extend(fix)

    def end_journey(self) -> None:
        """Start afresh from where it is now."""
        self.movement = Movement(self.position)
        del self.fixes[:-1]

    def rewind(self) -> list[Fix]:
        """Take back the fixes since it last lay still."""
        later: list[Fix] = []
        while len(self.fixes) > 1 and self.last.sd_from(self.movement.rest) > STILL_SD:
            later.insert(0, self.fixes.pop())
        self.movement.stop(self.last)
        return later

    def strayed_s(self, found: Fix) -> float | None:
        """When it was last plainly itself before `found`, if it could have got from there to `found`."""
        clear = next((own for own in reversed(self.fixes) if own.t < found.t and own.doubt < CLEAR_DOUBT), None)
        if clear is None or found.t - clear.last_t > _STRAY_S or found.mm_from(clear) > _STRAY_MM:
            return None
        return min(found.t, next((own.t for own in self.fixes if own.t > clear.t), math.inf))

    def forget_from(self, t: float) -> None:
        self.fixes = [fix for fix in self.fixes if fix.t < t]
        self.last.last_t = min(self.last.last_t, t - _INSTANT_S)
        if self.left_s >= self.last.t:
            self.movement = Movement(self.last)

    def shed_faint_fixes(self, most_cost: float, by_s: float) -> bool:
        """If it was last plainly itself before this time, what it has followed since was a net, a hand or lettering."""
        assert self.slot is not None
        kept = len(self.fixes)
        while kept > 1 and self.fixes[kept - 1].is_faint(self.slot, most_cost):
            kept -= 1
        if kept == len(self.fixes) or self.fixes[kept - 1].last_t > by_s:
            return False
        self.forget_from(self.fixes[kept].t)
        if rolling := self.movement.rolling:
            rolling.velocity_mm_s, rolling.calm = velocity_at(self.fixes, end=True), self.last
        return True

    def forget_before(self, t: float) -> None:
        stale = 0
        while stale + 1 < len(self.fixes) and self.fixes[stale + 1].t < t:
            stale += 1
        del self.fixes[:stale]

    def was_rolling_when_found(self) -> bool:
        first = self.fixes[0]
        return (
            first.t == self.first.t
            and not first.detection.is_crowded
            and not (sets_off(self.fixes) or dithers(self.fixes))
        )
