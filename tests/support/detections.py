"""Detections written out as functions of time, with no pictures or cameras behind them."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np

from cuelift.game.colours import COLOURS
from cuelift.game.snooker import SNOOKER
from cuelift.pipeline.settings import Settings
from cuelift.tracking.chains import Chains
from cuelift.tracking.detections import RADIUS_SD, Detection, Detections, Sight
from cuelift.tracking.footage import Footage, Slot
from cuelift.tracking.inference import Tracker
from cuelift.tracking.model import MODEL

FPS, TABLE = 25, SNOOKER.table
TRACKER = Tracker(SNOOKER, MODEL, Settings().decision)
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

    @cached_property
    def grid(self):
        y, x = (np.indices((68, 34)) - np.reshape((33.5, 16.5), (2, 1, 1))) * TABLE.ball_diameter_mm
        is_covered = np.hypot(x - self.person[0], y - self.person[1]) < 250 if self.person else False
        return 255 * ((y <= self.up_to_y_mm) & ~np.asarray(is_covered)).astype(np.uint8)

    def at(self, mm, within_radii=1):
        if mm[1] > self.up_to_y_mm:
            return Sight.OUTSIDE
        return Sight.COVERED if self.person and math.dist(mm, self.person) < 250 else Sight.VISIBLE


_ALL = Shown()


def detection(colour, mm, t=0.0, *, doubt=0.0, calibration=0, depth=1.0):
    """`depth` is how many times less sure y is than x."""
    unlikeness = np.where(np.array(COLOURS) == colour, 5.0, 60.0)
    per_mm = RADIUS_SD / TABLE.ball_radius_mm
    noise, sd_mm = (per_mm, 0, 0, per_mm / depth), (3.0, 3.0 * depth)
    place = float(mm[0]), float(mm[1])
    costs, blurred = unlikeness + doubt, np.tile(unlikeness, (3, 1))
    return Detection(next(_serials), t, place, calibration, noise, sd_mm, doubt, costs, blurred)


def frame(t, balls, shown=None, **how):
    shown = shown or _ALL
    on_table = [(colour, mm) for colour, mm in balls if abs(mm[0]) < 900 and abs(mm[1]) < 1790]
    found = [detection(colour, mm, t, **how) for colour, mm in on_table if shown.at(mm) is Sight.VISIBLE]
    return Detections(t, how.get("calibration", 0), found, shown)


def footage(frame_at, seconds):
    """`frame_at(t)` gives None while the table is not shown."""
    chains, tracklets, slots = Chains(), [], []
    for t in (np.arange(round(seconds * FPS)) / FPS).tolist():
        if (shown := frame_at(t)) is None or not chains.take(shown):
            tracklets, chains = tracklets + chains.tracklets(), Chains()
            if shown:
                chains.take(shown)
        if shown:
            slots.append(Slot(t, t + 1 / FPS, shown.visibility))
    return Footage(tracklets + chains.tracklets(), slots)


def infer(frame_at, seconds, tracker=TRACKER):
    return tracker.infer(footage(frame_at, seconds))
