"""Telling a replay by its pace. Live play is never in slow motion, unless the whole video has been slowed.

That serves where another camera shows too little, or is placed too roughly, for the paths to be recognised.
"""

import math
from collections.abc import Sequence

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.values import Table
from cuelift.physics.fitting import Fitted, fit
from cuelift.physics.friction import USUAL
from cuelift.physics.playback import NORMAL, Playback
from cuelift.tracking.detections import CLEAR_DOUBT
from cuelift.tracking.footage import Footage
from cuelift.tracking.tracklets import Tracklet

_FEWEST_FIXES, _MOST_TRACKLETS = 8, 4
_LEAST_ROLL_DIAMETERS = 3.0
_LONGEST_HOLD_S = 0.5  # of one picture; a ball that lies for longer is at rest
_SLOWER = 0.7  # a replay that is slowed at all runs at less than this share of live play's rate
_LATEST_S = 90.0  # after the live play, at which its replay may begin
_GOES_ON_S = 15.0  # for which a replay is taken to go on, until the whole table or play at its usual pace is shown
_SAME_PLACE_DIAMETERS, _SAME_TABLE_SHARE = 1.5, 0.5  # of a replay's resting balls lie this near to live ones


class SlowMotion:
    """Takes passages in order, each as often as it has grown."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._live: Footage | None = None  # the last passage, before the present one, in which balls rolled
        self._present: Footage | None = None  # if they roll in it, and it is no replay
        self._replay, self._replayed_s = NORMAL, -math.inf

    def is_replay(self, passage: Footage) -> bool:
        if self._present and self._present.start_s < passage.start_s:
            self._live = self._present
        rolling = self._rolling(passage)
        is_replay = not passage.shows_all and self._is_slowed(passage, rolling)
        if passage.shows_all or (rolling and not is_replay):
            self._replayed_s = -math.inf
        self._present = passage if rolling and not is_replay else None
        return is_replay

    def pass_over(self, passage: Footage) -> None:
        """This replay has ended, but may go on from another camera."""
        self._replayed_s, self._present = passage.end_s, None

    def _is_slowed(self, passage: Footage, rolling: Sequence[Tracklet]) -> bool:
        live, goes_on = self._live, passage.start_s - self._replayed_s < _GOES_ON_S
        if not rolling or live is None or passage.start_s - live.end_s > _LATEST_S:
            return goes_on
        shown = self._fit(rolling, self._replay if goes_on else NORMAL)
        if not (goes_on or shown.playback.rate < _SLOWER or shown.cadence):
            return False
        usual = self._fit(self._rolling(live), NORMAL)
        is_held = usual.step_s < _SLOWER * shown.step_s and shown.cadence is not None
        is_slow = shown.playback.is_known and shown.playback.rate < _SLOWER * usual.playback.rate
        is_slow = is_slow and (goes_on or self._is_same_table(passage, live))
        if is_held or is_slow:
            self._replay = shown.playback
        return is_held or is_slow or (goes_on and not shown.playback.is_known)

    def _rolling(self, footage: Footage) -> list[Tracklet]:
        """The longest tracklets that are plainly of rolling balls."""
        least_mm = _LEAST_ROLL_DIAMETERS * self._table.ball_diameter_mm
        long = (it for it in footage.tracklets if it.moves and len(it.fixes) >= _FEWEST_FIXES)
        far = (it for it in long if it.fixes[0].mm_from(it.fixes[-1]) > least_mm)
        plain = [it for it in far if it.appearance.doubt < CLEAR_DOUBT]
        return sorted(plain, key=lambda it: -len(it.fixes))[:_MOST_TRACKLETS]

    def _is_same_table(self, passage: Footage, live: Footage) -> bool:
        places = np.array([end.place_mm for it in live.tracklets for end in (it.head, it.tail)])
        near_mm = _SAME_PLACE_DIAMETERS * self._table.ball_diameter_mm
        found = [np.abs(places - it.head.place_mm).min() < near_mm for it in passage.tracklets if it.rests]
        return sum(found) >= _SAME_TABLE_SHARE * len(found)

    def _fit(self, rolling: Sequence[Tracklet], before: Playback) -> Fitted:
        times_s = np.unique([t for it in rolling for fix in it.fixes for t in (fix.t, fix.last_t)])
        step_s = float(np.quantile(np.diff(times_s), 0.05, method="lower"))
        balls = [_points(it, step_s) for it in rolling]
        return fit(self._table, ["red"] * len(balls), balls, USUAL, before=before, rough=True)


def _points(tracklet: Tracklet, step_s: float) -> Floats:
    """One for each frame, with the repeats, which show that the picture was held."""
    points = np.array(
        [
            (t, *fix.mm, *fix.detection.sd_mm, 0.0)
            for fix in tracklet.fixes
            for t in np.arange(max(fix.t, fix.last_t - _LONGEST_HOLD_S), fix.last_t + step_s / 2, step_s).tolist()
        ]
    )
    return np.asarray(points[np.diff(np.maximum.accumulate(points[:, 0]), prepend=-np.inf) > step_s / 4])
