"""Where a ball was and when, and the velocities that follow from that."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from cuelift.game.values import Pair
from cuelift.tracking.detections import RADIUS_SD, SURE_DOUBT, Detection

MOVED_SD = 0.6 * RADIUS_SD  # more than a cue or a finger across a ball shifts its centre
STILL_SD, STILL_S = 0.2 * RADIUS_SD, 0.4  # slower than this is at rest; cloth stops such a ball within a millimetre
HEADING_S = 0.15  # long enough to measure a direction over
SLOWING = 2.0  # a rolling ball takes at most this many times as long over one such step as over the last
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
    def clarity(self) -> float:
        """Its weight in an average: 1 for a plain ball, and less for one with a hand or a cue against it."""
        return 1 / (1 + (self.detection.doubt / SURE_DOUBT) ** 2)

    def sd_from(self, other: "Fix") -> float:
        return self.detection.sd_from(other.detection)

    def mm_from(self, other: "Fix") -> float:
        return math.dist(self.detection.mm, other.detection.mm)


def velocity_at(fixes: Sequence[Fix], *, end: bool) -> Pair:
    """In mm/s, over the last or the first HEADING_S that one calibration saw."""
    edge = other = fixes[-1 if end else 0]
    for fix in fixes[-2::-1] if end else fixes[1:]:
        if fix.detection.calibration != edge.detection.calibration:
            if other is not edge:
                break
            edge = fix
        other = fix
        if max(edge.t - fix.last_t, fix.t - edge.last_t) >= HEADING_S:
            break
    earlier, later = (other, edge) if end else (edge, other)
    # A slow ball is measured again only when it has moved enough to tell, so its time runs from the first.
    elapsed_s = max(later.t - (earlier.t if later.sd_from(earlier) < STILL_SD else earlier.last_t), 1e-3)
    return (later.mm[0] - earlier.mm[0]) / elapsed_s, (later.mm[1] - earlier.mm[1]) / elapsed_s
