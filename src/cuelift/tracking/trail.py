"""One ball through time: where it was seen, what it looks like, and whether it is moving."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats
from cuelift.records.shots import Pair

# Distances are in ball radii in the picture, since that is where the noise is.
LEFT_REST_RADII = 0.6  # more than a cue or a finger across a ball shifts its centre
STILL_RADII, STILL_S = 0.2, 0.45  # slower than this is at rest; cloth stops such a ball within a millimetre
# A detection whose shape and isolation cost less than this is plainly a ball, with no hand on it.
CLEAR_DOUBT = 22.0
SURE_DOUBT = CLEAR_DOUBT / 2  # and under this it is no streak, knuckle or cue tip
# Evidence is averaged over about this many clear looks, so that it follows a ball into other light.
MEMORY_LOOKS = 30.0
MATURE_S = 0.1
_STRAY_S, _STRAY_MM = 1.0, 400.0
_PACING_S = 0.06  # long enough to measure a speed over
_HEADING_S = 0.15  # and a direction
_LEAST_REST_S = 0.05  # a ball seen still for less than this was not seen at rest


@dataclass(slots=True, eq=False)
class Fix:
    """A run of frames in which a ball was seen in one place."""

    frame: int
    t: float
    last_frame: int
    last_t: float
    x: float
    y: float
    radius: float
    mm: Pair
    doubt: float

    def radii_from(self, other: "Fix") -> float:
        return math.hypot(self.x - other.x, self.y - other.y) / self.radius

    def mm_from(self, other: "Fix") -> float:
        return math.dist(self.mm, other.mm)


class Trail:
    """A thing that has been followed from frame to frame. It is a ball once the assignment gives it a `slot`."""

    def __init__(self, fix: Fix, evidence: Floats) -> None:
        self.fixes = [fix]
        self.born_s = fix.t
        self.slot: int | None = None
        self.evidence = evidence.copy()  # the cost of each identity, then the colours of its interior and extent
        self.looks = _worth(fix)
        self.is_proven = fix.doubt < SURE_DOUBT  # it has been seen so clearly that it is missed when it is not
        self.velocity_px = (0.0, 0.0)
        self.pace_px = 0.0  # its recent top speed, which outlasts a repeated frame
        self.rest = fix  # where it last lay still
        self.moving = False
        self.origin: Fix | None = None  # where it set off from, until the motion that moved it is closed
        self.left_s = math.inf  # and when
        self.went_behind = False  # something stood in the way when it was last missed
        self.pocket: str | None = None
        self.was_played = False  # a stroke left it where it is, so it is not in hand
        self.first = fix
        self.vacant_since_s: float | None = None  # from when bare cloth has shown where it was last seen
        self._calm = fix

    @property
    def last(self) -> Fix:
        return self.fixes[-1]

    @property
    def is_mature(self) -> bool:
        return self.last.last_t - self.born_s >= MATURE_S

    @property
    def position(self) -> Fix:
        return self.last if self.moving else self.rest

    def stay(self, frame: int, t: float) -> None:
        """It is seen exactly as it was in the frame before."""
        last = self.fixes[-1]
        last.last_frame, last.last_t = frame, t
        if self.moving:
            self._settle(t)
        elif self.looks < MEMORY_LOOKS:
            self.looks += _worth(last)

    def extend(self, fix: Fix, evidence: Floats) -> None:
        last = self.last
        self.fixes.append(fix)
        self.vacant_since_s, self.went_behind = None, False
        self.is_proven |= fix.doubt < SURE_DOUBT
        worth = _worth(fix) / (1 + fix.radii_from(last) ** 2)  # blur mixes a fast ball with the cloth
        self.looks = min(self.looks + worth, MEMORY_LOOKS)
        self.evidence += (evidence - self.evidence) * (worth / self.looks)
        if not self.moving:
            away = fix.radii_from(self.rest)
            if away < LEFT_REST_RADII:
                if fix.doubt < self.rest.doubt - 2:
                    self.rest = fix
                return
            if self.rest.doubt > CLEAR_DOUBT and fix.doubt < self.rest.doubt and away < 2 * LEFT_REST_RADII:
                self.rest = fix  # a better look at a ball that was partly hidden
                return
            if fix.doubt > CLEAR_DOUBT and away < 3 * LEFT_REST_RADII:
                return
            self.moving, self._calm = True, fix
            if self.origin is None:
                self.origin, self.left_s = self.rest, last.last_t
        # A slow ball's detection is renewed only when it has moved enough to tell, so time runs from the first look.
        elapsed_s = fix.t - (last.t if fix.radii_from(last) < STILL_RADII else last.last_t)
        self.velocity_px = ((fix.x - last.x) / elapsed_s, (fix.y - last.y) / elapsed_s)
        self.pace_px = max(math.hypot(*self.velocity_px), 0.7 * self.pace_px)
        if fix.radii_from(self._calm) > STILL_RADII:
            self._calm = fix
        self._settle(fix.t)

    def _settle(self, t: float) -> None:
        if t - self._calm.t >= STILL_S:
            self.stop()

    def stop(self) -> None:
        self.moving, self.rest, self.velocity_px, self.pace_px = False, self.last, (0.0, 0.0), 0.0

    def close(self) -> None:
        """Start afresh from where it is now."""
        if self.moving:
            self.stop()
        self.origin, self.left_s = None, math.inf
        del self.fixes[:-1]

    def rewind(self) -> list[Fix]:
        """Take back the fixes since it last lay still."""
        later: list[Fix] = []
        while len(self.fixes) > 1 and self.last.radii_from(self.rest) > STILL_RADII:
            later.insert(0, self.fixes.pop())
        self.stop()
        return later

    def strayed_s(self, found: Fix) -> float | None:
        """When it was last plainly itself before `found`, if it could have got from there to `found`."""
        clear = next((own for own in reversed(self.fixes) if own.t < found.t and own.doubt < CLEAR_DOUBT), None)
        if clear is None or found.t - clear.last_t > _STRAY_S or found.mm_from(clear) > _STRAY_MM:
            return None
        return min(found.t, next((own.t for own in self.fixes if own.t > clear.t), math.inf))

    def cut_at(self, t: float) -> None:
        """Forget all that was seen from this time on."""
        self.fixes = [fix for fix in self.fixes if fix.t < t]
        last = self.last
        if last.last_t >= t:
            frame_s = (last.last_t - last.t) / (last.last_frame - last.frame)
            last.last_frame = last.frame + max(round((t - last.t) / frame_s) - 1, 0)
            last.last_t = last.t + (last.last_frame - last.frame) * frame_s
        if self.left_s >= self.last.t:
            self.stop()
            self.origin, self.left_s = None, math.inf

    def absorb(self, later: "Trail") -> None:
        """Take over a trail that turned out to be this ball, found again."""
        for fix in later.fixes:
            self.extend(fix, later.evidence)
        self._settle(self.last.last_t)

    def was_rolling_when_found(self) -> bool:
        """Whether its movement, traced back, began no later than its first frame."""
        first = self.fixes[0]
        return first.t == self.born_s and departure_s(self.fixes, first) <= first.t + _LEAST_REST_S

    def forget_before(self, t: float) -> None:
        stale = 0
        while stale + 1 < len(self.fixes) and self.fixes[stale + 1].t < t:
            stale += 1
        del self.fixes[:stale]

    def velocity_mm_s(self) -> Floats:
        """Its velocity on the table when it was last seen."""
        last = earlier = self.last
        for fix in reversed(self.fixes[:-1]):
            earlier = fix
            if last.t - earlier.last_t >= _HEADING_S:
                break
        return np.subtract(last.mm, earlier.mm) / max(last.last_t - earlier.last_t, 1e-3)


def departure_s(fixes: Sequence[Fix], start: Fix) -> float:
    """When the ball left `start`, going by its speed once it was clear of it; infinity if it never was."""
    away = [fix for fix in fixes if fix.radii_from(start) > LEFT_REST_RADII]
    if not away:
        return math.inf
    later = next((fix for fix in away if fix.t - away[0].t >= _PACING_S), away[-1])
    pace_s = (later.t - away[0].t) / max(later.radii_from(away[0]), STILL_RADII)  # for each radius
    return away[0].t - pace_s * away[0].radii_from(start)


def _worth(fix: Fix) -> float:
    return 1 / (1 + (2 * fix.doubt / CLEAR_DOUBT) ** 2)
