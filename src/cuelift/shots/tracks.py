"""A ball's path to its track: a point for every frame that showed the table, from its first movement to its last."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.game.values import Pair
from cuelift.records.shots import Track
from cuelift.shots.paths import Path
from cuelift.tracking.fixes import velocity_at

_MOUTH_TO_FALL_MM, _LONGEST_FALL_S = 60.0, 0.3
_BRIDGE_SD_SHARE = 0.1  # of the way to the nearest measured point


class Frames(Protocol):
    """The frames that showed the table, and their cameras."""

    def between(self, start_s: float, end_s: float) -> tuple[Ints, Floats]:
        """Numbers and times, from the last frame that is not after `start_s`."""

    def to_px(self, frames: Ints, mm: Floats) -> Floats: ...

    def sd_mm(self, frames: Ints, mm: Floats) -> Floats: ...


def track_of(path: Path, log: Frames, fitted_mm: Callable[[Floats], Floats], mouth_mm: Pair | None = None) -> Track:
    """Frames without a fix are bridged by the fitted path, drawn over to meet the fixes on either side.

    A ball that was potted runs on unseen from its last fix until it is over the pocket with this mouth.
    """
    fixes, start_s = path.fixes, path.start_s
    velocity = np.array(velocity_at(fixes, end=True))
    falls_s = _falls_s(np.subtract(mouth_mm, fixes[-1].mm), velocity) if mouth_mm else 0.0
    frames, t = log.between(start_s, max(path.end_s + falls_s, start_s))
    first_s, last_s, measured_s = np.array([(fix.t, fix.last_t, fix.detection.t) for fix in fixes]).T
    places_mm = np.array([fix.mm for fix in fixes])
    latest = np.maximum(np.searchsorted(first_s, t, side="right") - 1, 0)
    mm, observed = places_mm[latest], t == measured_s[latest]
    unseen = (t > last_s[latest]) & (latest < len(fixes) - 1)
    bridged_mm = np.zeros(len(t))
    if unseen.any():
        k = latest[unseen]
        shares = (t[unseen] - last_s[k]) / (first_s[k + 1] - last_s[k])
        start_mm, end_mm = places_mm[k], places_mm[k + 1]
        start_off_mm, end_off_mm = start_mm - fitted_mm(last_s[k]), end_mm - fitted_mm(first_s[k + 1])
        mm[unseen] = fitted_mm(t[unseen]) + start_off_mm + shares[:, None] * (end_off_mm - start_off_mm)
        bridged_mm[unseen] = np.minimum(np.hypot(*(mm[unseen] - start_mm).T), np.hypot(*(mm[unseen] - end_mm).T))
    if falls_s:
        run_mm = np.maximum(t - last_s[-1], 0)[:, None] * velocity
        mm, bridged_mm = mm + run_mm, bridged_mm + np.hypot(*run_mm.T)
    sd_mm = np.hypot(log.sd_mm(frames, mm), _BRIDGE_SD_SHARE * bridged_mm[:, None])
    return Track(path.colour, frames, t, log.to_px(frames, mm), mm, observed, sd_mm)


def _falls_s(to_mouth_mm: Floats, velocity_mm_s: Floats) -> float:
    speed = float(np.hypot(*velocity_mm_s)) + 1e-9
    way_mm = float(to_mouth_mm @ velocity_mm_s) / speed + _MOUTH_TO_FALL_MM
    return min(max(way_mm / speed, 0.0), _LONGEST_FALL_S)


def distance_mm(track: Track, stride_mm: float) -> float:
    """The length of the path, in strides long enough that jitter adds nothing."""
    total, start = 0.0, track.mm[0]
    for point, sd_mm in zip(track.mm, np.zeros_like(track.mm) if track.sd_mm is None else track.sd_mm, strict=True):
        if (stride := float(np.hypot(*(point - start)))) > max(stride_mm, 3 * sd_mm.max()):
            total, start = total + stride, point
    return round(total + float(np.hypot(*(track.mm[-1] - start))), 1)
