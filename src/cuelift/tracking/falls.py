"""A ball that is falling into a pocket has left the plane of the table, so its place on that plane is false.

It sinks in the picture. From a low camera, at a far pocket, that looks like a quick roll back out of the jaws.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from cuelift.game.values import Table
from cuelift.tracking.detections import RADIUS_SD
from cuelift.tracking.endings import JAWS_DIAMETERS
from cuelift.tracking.fixes import Fix
from cuelift.tracking.tracklets import Tracklet

_FALL_S = 0.35  # from the last sight of a ball on the bed until it is out of sight
_GONE_S = 0.08  # for which it must be missed; a ball that is seen until a cut may as well have come out
# In ball radii in the picture: the least that it sinks, and the furthest that it goes while it still shows.
_LEAST_SINKING, _FURTHEST = 0.2, 2.5


def without_falls(table: Table, tracklets: Sequence[Tracklet], end_s: float) -> list[Tracklet]:
    """Each tracklet up to the brink of a pocket, if all that follows is brief and lower in the picture."""
    brinks = [brink for it in tracklets if it.moves and (brink := _brink(table, it))]
    kept = []
    for tracklet in tracklets:
        last = tracklet.fixes[-1]
        from_s = min((it.t for it in brinks if last.last_t < end_s - _GONE_S and _sinks(table, it, last)), default=None)
        if from_s is None:
            kept.append(tracklet)
        elif before := [fix for fix in tracklet.fixes if fix.t <= from_s]:
            kept.append(replace(tracklet, fixes=before, moves=len(before) > 1) if tracklet.moves else tracklet)
    return kept


def _brink(table: Table, tracklet: Tracklet) -> Fix | None:
    """Of its last fixes in the jaws, the highest in the picture."""
    end_s = tracklet.fixes[-1].last_t
    latest = takewhile(lambda fix: end_s - fix.last_t < _FALL_S, reversed(tracklet.fixes))
    reach_mm = JAWS_DIAMETERS * table.ball_diameter_mm + max(tracklet.tail.detection.sd_mm)
    in_jaws = [fix for fix in latest if _from_mouth_mm(table, fix) < reach_mm]
    return min(in_jaws, key=lambda fix: _in_picture_radii(in_jaws[0], fix).imag, default=None)


def _sinks(table: Table, brink: Fix, later: Fix) -> bool:
    if not brink.last_t < later.t <= later.last_t < brink.last_t + _FALL_S:
        return False
    step_radii = _in_picture_radii(brink, later)
    seems_to_return = _from_mouth_mm(table, later) > _from_mouth_mm(table, brink)
    return seems_to_return and step_radii.imag > _LEAST_SINKING and abs(step_radii) < _FURTHEST


def _from_mouth_mm(table: Table, fix: Fix) -> float:
    return min(math.dist(fix.mm, mouth) for mouth in table.mouths_mm)


def _in_picture_radii(one: Fix, other: Fix) -> complex:
    """The step between them, across and down."""
    x, y, (xx, xy, yx, yy) = other.mm[0] - one.mm[0], other.mm[1] - one.mm[1], one.detection.noise
    return complex(xx * x + xy * y, yx * x + yy * y) / RADIUS_SD
