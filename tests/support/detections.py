"""Detections written out as functions of time, with no pictures or cameras behind them."""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np

from cuelift.game.colours import COLOURS
from cuelift.game.snooker import SNOOKER
from cuelift.identity.costs import Constants
from cuelift.identity.decision import decide
from cuelift.tracking.detections import RADIUS_SD, Detection, Detections, Sight
from cuelift.tracking.tracker import Naming, Tracker

FPS, TABLE = 25, SNOOKER.table
NAMING = Naming(Constants(), decide)
_serials = count()


@dataclass(frozen=True)
class Shown:
    """A table with someone over a disc of it, of which only y below `up_to_y_mm` is in the picture."""

    person: tuple | None = None
    up_to_y_mm: float = math.inf

    @property
    def is_whole(self):
        return self.up_to_y_mm == math.inf

    @property
    def is_obscured(self):
        return self.person is not None

    def at(self, mm, within_radii=1):
        if mm[1] > self.up_to_y_mm:
            return Sight.OUTSIDE
        return Sight.COVERED if self.person and math.dist(mm, self.person) < 250 else Sight.VISIBLE


def detection(colour, mm, t=0.0, *, doubt=0.0, calibration=0, depth=1.0, streak=False):
    """`depth` is how many times less sure y is than x."""
    unlikeness = np.where(np.array(COLOURS) == colour, 5.0, 60.0)
    per_mm = RADIUS_SD / TABLE.ball_radius_mm
    noise, sd_mm = (per_mm, 0, 0, per_mm / depth), (3.0, 3.0 * depth)
    place = float(mm[0]), float(mm[1])
    costs, blurred = unlikeness + doubt, np.tile(unlikeness, (3, 1))
    return Detection(next(_serials), t, place, calibration, noise, sd_mm, doubt, costs, blurred, streak)


def frame(t, balls, shown=None, **how):
    shown = shown or Shown()
    on_table = [(colour, mm) for colour, mm in balls if abs(mm[0]) < 900 and abs(mm[1]) < 1790]
    found = [detection(colour, mm, t, **how) for colour, mm in on_table if shown.at(mm) is Sight.VISIBLE]
    return Detections(t, how.get("calibration", 0), found, shown)


def track(frame_at, seconds):
    tracker = Tracker(SNOOKER, NAMING)
    for number in range(round(seconds * FPS)):
        assert tracker.step(frame_at(number / FPS))
    return tracker
