"""Whether a frame cannot follow from the last, since balls changed places as no stroke could make them."""

import math
from collections.abc import Mapping, Sequence

from cuelift.game.colours import WHITE
from cuelift.game.values import FASTEST_MM_S
from cuelift.tracking.association import KNOCK_MM
from cuelift.tracking.detections import RADIUS_SD, SURE_DOUBT, Detection, Detections, Sight
from cuelift.tracking.tracklet import Tracklet

_MOVED_SD = 2 * RADIUS_SD
# Another camera misses and invents a few balls of its own, so a share of those in view may fail to agree.
_LEAST_AGREEMENT = 0.6


def is_jump(
    frame: Detections,
    expected: Sequence[Tracklet],
    matches: Mapping[Tracklet, Detection],
    unmatched: Sequence[Detection],
    hitters: Sequence[Tracklet],
) -> bool:
    """`expected` are the balls of the last frame that were not carried forward into this one."""
    vanished = [
        ball
        for ball in expected
        if ball not in matches or matches[ball].sd_from(ball.last.detection) > _MOVED_SD
        if frame.visibility.at(ball.last.mm) is Sight.VISIBLE
    ]
    arrived = [detection for detection in unmatched if detection.doubt < SURE_DOUBT]
    for white in (ball for ball in vanished if ball.slot == WHITE and ball not in matches):
        reach_mm = FASTEST_MM_S * (frame.t - white.last.last_t)
        if any(it.costs.argmin() == WHITE and math.dist(it.mm, white.last.mm) > reach_mm for it in arrived):
            return True
    causes = [ball.last for ball in hitters if ball.slot is not None]
    if any(ball.last.detection.calibration != frame.calibration for ball in expected):
        gone = sum(not ball.is_rolling for ball in vanished)
        return gone >= 2 and len(matches) < _LEAST_AGREEMENT * (len(matches) + gone)
    uncaused = [ball for ball in vanished if all(ball.last.mm_from(cause) > KNOCK_MM for cause in causes)]
    if not frame.visibility.is_whole:  # low cameras lose balls behind one another
        return len(uncaused) >= 3 and len(arrived) >= 2
    return len(uncaused) >= 2 and len(uncaused) + len(arrived) >= 3
