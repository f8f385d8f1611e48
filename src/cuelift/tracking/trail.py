"""One ball through time: where it was seen, what it looks like, and whether it is moving."""

import math
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats
from cuelift.snooker.records import Pair

# Distances are in ball radii in the picture, since that is where the noise is.
LEFT_REST_RADII = 0.6  # more than a cue or a finger across a ball shifts its centre
STILL_RADII, STILL_S = 0.2, 0.45  # slower than this is at rest; cloth stops such a ball within a millimetre
# A detection whose shape and isolation cost less than this is plainly a ball, with no hand on it.
CLEAR_DOUBT = 22.0
# Evidence is averaged over about this many clear looks, so that it follows a ball into other light.
MEMORY_LOOKS = 30.0
MATURE_S = 0.1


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
        self.velocity_px = (0.0, 0.0)
        self.rest = fix  # where it last lay still
        self.moving = False
        self.origin: Fix | None = None  # where it set off from, until the motion that moved it is closed
        self.left_s = math.inf  # and when
        self.went_behind = False  # something stood in the way when it was last missed
        self.pocket: str | None = None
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

    def extend(self, fix: Fix, evidence: Floats) -> None:
        last = self.last
        self.fixes.append(fix)
        self.vacant_since_s, self.went_behind = None, False
        worth = _worth(fix)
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
        if fix.radii_from(self._calm) > STILL_RADII:
            self._calm = fix
        self._settle(fix.t)

    def _settle(self, t: float) -> None:
        if t - self._calm.t >= STILL_S:
            self.stop()

    def stop(self) -> None:
        self.moving, self.rest, self.velocity_px = False, self.last, (0.0, 0.0)

    def absorb(self, later: "Trail") -> None:
        """Take over a trail that turned out to be this ball, found again."""
        self.pocket = None
        for fix in later.fixes:
            self.extend(fix, later.evidence)
        self._settle(self.last.last_t)

    def was_rolling_when_found(self, within_s: float) -> bool:
        """Whether it never lay still: it crept off within this time, or was already at speed in its second frame."""
        first, *later = self.fixes
        away = next((fix for fix in later if fix.radii_from(first) > STILL_RADII), None)
        if away is None or away.t - first.t > within_s:
            return False
        return away.frame == first.frame + 1 or away.radii_from(first) < 2 * STILL_RADII

    def forget_before(self, t: float) -> None:
        stale = 0
        while stale + 1 < len(self.fixes) and self.fixes[stale + 1].t < t:
            stale += 1
        del self.fixes[:stale]

    def velocity_mm_s(self, over_s: float = 0.15) -> Floats:
        """Its velocity on the table when it was last seen."""
        last = earlier = self.last
        for earlier in reversed(self.fixes[:-1]):
            if last.t - earlier.last_t >= over_s:
                break
        return np.subtract(last.mm, earlier.mm) / max(last.last_t - earlier.last_t, 1e-3)


def _worth(fix: Fix) -> float:
    return 1 / (1 + (2 * fix.doubt / CLEAR_DOUBT) ** 2)
