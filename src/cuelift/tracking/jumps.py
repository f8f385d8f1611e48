"""Whether a frame cannot follow from the last, since balls changed places as no stroke could make them."""

import math
from collections.abc import Mapping, Sequence

from cuelift.game.colours import WHITE
from cuelift.game.values import FASTEST_MM_S
from cuelift.tracking.association import KNOCK_MM
from cuelift.tracking.detections import RADIUS_SD, SURE_DOUBT, Detection, Detections, Sight, Visibility
from cuelift.tracking.tracklet import Tracklet

_MOVED_SD = 2 * RADIUS_SD
# Another camera misses and invents a few balls of its own, so a share of those in view may fail to agree.
_LEAST_AGREEMENT = 0.6
_WITNESSES = 3  # but so many, with the cue ball gone too, are what a later stroke leaves


def is_jump(
    frame: Detections,
    expected: Sequence[Tracklet],
    matches: Mapping[Tracklet, Detection],
    unmatched: Sequence[Detection],
    hitters: Sequence[Tracklet],
    shown: Visibility,
) -> bool:
    """`expected` are the last frame's balls that were not carried forward into this one; `shown` is that frame's."""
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
        new = sum(shown.is_whole and shown.at(it.mm) is Sight.VISIBLE for it in arrived)
        return _cameras_disagree(expected, matches, vanished, new)
    uncaused = [ball for ball in vanished if all(ball.last.mm_from(cause) > KNOCK_MM for cause in causes)]
    if not frame.visibility.is_whole:  # low cameras lose balls behind one another
        return len(uncaused) >= 3 and len(arrived) >= 2
    return len(uncaused) >= 2 and len(uncaused) + len(arrived) >= 3


def _cameras_disagree(
    expected: Sequence[Tracklet],
    matches: Mapping[Tracklet, Detection],
    vanished: Sequence[Tracklet],
    new: int,
) -> bool:
    """`new` balls lie where the last camera showed bare cloth."""
    found = [ball for ball in expected if ball in matches]
    displaced = {it for it in found if not it.is_rolling and matches[it].sd_from(it.last.detection) > RADIUS_SD}
    astray = displaced.union(ball for ball in vanished if not ball.is_rolling)
    against, agreeing = len(astray) + new, len(found) - len(displaced)
    lost_white = any(ball.slot == WHITE and ball not in matches for ball in vanished)
    if lost_white and new + sum(ball.slot != WHITE for ball in astray) >= _WITNESSES:
        return True
    return against >= 2 and agreeing < _LEAST_AGREEMENT * (agreeing + against)
