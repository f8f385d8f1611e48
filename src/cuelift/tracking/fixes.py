"""Where a ball was and when, and the velocities that follow from that."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from cuelift.game.values import Pair
from cuelift.tracking.detections import CLEAR_DOUBT, RADIUS_SD, Detection

LEFT_REST_SD = 6.0  # more than a cue or a finger across a ball shifts its centre
STILL_SD, STILL_S = 2.0, 0.45  # slower than this is at rest; cloth stops such a ball within a millimetre
HEADING_S = 0.15  # long enough to measure a direction over
# A ball that ends where it began and never went this far did not move: something passed in front of it.
FLICKER_SD = 3 * RADIUS_SD
_TO_AND_FRO = 2.5  # a rebound makes 2
_PACING_S = 0.06  # and a speed
_REPEATS_S = 0.06  # for which converted video can stand still
_PLAIN_LAG_SD, _PART_STEP = 1.5, 0.65
# A ball on match cloth slows at about this rate; the figure is low, so that a doubtful ball arrives.
LEAST_SLOWING_MM_S2 = 70.0


@dataclass(slots=True, eq=False)
class Fix:
    """A ball in one place, from one frame's time to another's."""

    detection: Detection
    t: float
    last_t: float

    @property
    def mm(self) -> Pair:
        return self.detection.mm

    @property
    def doubt(self) -> float:
        return self.detection.doubt

    def is_faint(self, slot: int, most_cost: float) -> bool:
        """Whether it does little to show that ball. A streak that stays in one place is no ball at all."""
        if self.detection.is_streak:
            return self.last_t - self.t > HEADING_S
        # The plainer its outline, the less like the ball it may look: a pocket's dark mouth can be quite round.
        return bool(min(self.doubt / CLEAR_DOUBT, 1) * self.detection.costs[slot] > most_cost)

    def sd_from(self, other: "Fix") -> float:
        return self.detection.sd_from(other.detection)

    def mm_from(self, other: "Fix") -> float:
        return math.dist(self.detection.mm, other.detection.mm)


def velocity_between(earlier: Fix, later: Fix) -> Pair:
    """In mm/s. A slow ball is measured again only when it has moved enough to tell, so its time runs from the first."""
    elapsed_s = max(later.t - (earlier.t if later.sd_from(earlier) < STILL_SD else earlier.last_t), 1e-3)
    return (later.mm[0] - earlier.mm[0]) / elapsed_s, (later.mm[1] - earlier.mm[1]) / elapsed_s


def velocity_at(fixes: Sequence[Fix], *, end: bool) -> Pair:
    """Over the last or the first HEADING_S that one calibration saw."""
    edge = other = fixes[-1 if end else 0]
    for fix in fixes[-2::-1] if end else fixes[1:]:
        if fix.detection.calibration != edge.detection.calibration:
            if other is not edge:
                break
            edge = fix
        other = fix
        if max(edge.t - fix.last_t, fix.t - edge.last_t) >= HEADING_S:
            break
    return velocity_between(other, edge) if end else velocity_between(edge, other)


def departure_s(fixes: Sequence[Fix], start: Fix) -> float:
    """When the ball left `start`, going by its speed once it was clear of it; infinity if it never was."""
    away = [fix for fix in fixes if fix.sd_from(start) > LEFT_REST_SD]
    if not away:
        return math.inf
    later = next((fix for fix in away if fix.t - away[0].t >= _PACING_S), away[-1])
    return away[0].t - (later.t - away[0].t) * away[0].sd_from(start) / max(later.sd_from(away[0]), STILL_SD)


def sets_off(fixes: Sequence[Fix]) -> bool:
    """Whether the ball was at rest at first, as far as can be told: it lagged plainly behind its later pace."""
    first = fixes[0]
    away = next((k for k, fix in enumerate(fixes) if fix.sd_from(first) > LEFT_REST_SD), None)
    if away is None or any(it.last_t - first.t > HEADING_S and it.sd_from(first) < STILL_SD / 2 for it in fixes[:away]):
        return True
    later = next((fix for fix in fixes[away:] if fix.t - fixes[away].t >= _PACING_S), fixes[-1])
    pace_sd_s = later.sd_from(fixes[away]) / max(later.t - fixes[away].t, 1e-3)
    rest_s = departure_s(fixes, first) - first.t
    if rest_s > _REPEATS_S:
        return rest_s * pace_sd_s > _PLAIN_LAG_SD or rest_s > STILL_S
    # Repeated frames explain so short a rest, but not a first step that is only part of a step.
    steps = [
        (other.sd_from(one), other.t - one.last_t)
        for one, other in pairwise(fixes[: away + 3])
        if other.sd_from(one) > STILL_SD / 2
    ]
    if len(steps) < 2:
        return False
    (first_sd, first_s), (second_sd, second_s) = steps[:2]
    due_sd = second_sd * min(first_s / second_s, 1)
    return first_sd < _PART_STEP * due_sd and due_sd - first_sd > _PLAIN_LAG_SD


def dithers(fixes: Sequence[Fix]) -> bool:
    """Whether they go to and fro about one place, as those of a ball that is half hidden do."""
    furthest_sd = max(fix.sd_from(fixes[0]) for fix in fixes)
    way_mm = sum(other.mm_from(one) for one, other in pairwise(fixes) if other.sd_from(one) > STILL_SD)
    return furthest_sd < FLICKER_SD and way_mm > _TO_AND_FRO * max(fix.mm_from(fixes[0]) for fix in fixes)


def rolling_mm(speed_mm_s: float) -> float:
    """The furthest that a ball at this speed can go."""
    return speed_mm_s**2 / (2 * LEAST_SLOWING_MM_S2)
