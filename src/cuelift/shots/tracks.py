"""A ball's path to its track: a point for every frame that showed the table, from its first movement to its last."""

import itertools
from typing import Protocol

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.game.values import Table
from cuelift.records.shots import Track
from cuelift.shots.paths import Path
from cuelift.tracking.fixes import velocity_at

_BRIDGE_SD_SHARE = 0.1  # of the way to the nearest measured point


class Frames(Protocol):
    """The frames that showed the table, and their cameras."""

    def between(self, start_s: float, end_s: float) -> tuple[Ints, Floats]:
        """Numbers and times, from the last frame that is not after `start_s`."""

    def to_px(self, frames: Ints, mm: Floats) -> Floats: ...

    def sd_mm(self, frames: Ints, mm: Floats) -> Floats: ...


def track_of(table: Table, path: Path, log: Frames) -> Track:
    """Frames without a fix are bridged in straight lines, by way of a cushion if the ball was heading into one."""
    fixes, start_s = path.fixes, path.start_s
    frames, t = log.between(start_s, max(path.end_s, start_s))
    latest = np.maximum(np.searchsorted([fix.t for fix in fixes], t, side="right") - 1, 0)
    mm = np.array([fix.mm for fix in fixes])[latest]
    observed = t == np.array([fix.detection.t for fix in fixes])[latest]
    unseen = (t > np.array([fix.last_t for fix in fixes])[latest]) & (latest < len(fixes) - 1)
    bridged_mm = np.zeros(len(t))
    for k in np.unique(latest[unseen]).tolist():
        gap, start, end = unseen & (latest == k), np.array(fixes[k].mm), np.array(fixes[k + 1].mm)
        from_s = fixes[k].last_t if k else start_s
        span_s, length_mm = max(fixes[k + 1].t - from_s, 1e-6), float(np.linalg.norm(end - start))
        shares = np.clip((t[gap] - from_s) / span_s, 0, 1)
        expected_step = np.array(velocity_at(fixes[: k + 1], end=True)) * span_s
        if path.at_rest and k == len(fixes) - 2:  # hidden as it slowed to rest
            slowing = float(np.linalg.norm(expected_step)) / max(2 * length_mm, 1)
            shares = 1 - (1 - np.minimum(shares * max(slowing, 1), 1)) ** 2
        mm[gap] = _bridge(np.array(table.reach_mm), start, end, expected_step, shares)
        bridged_mm[gap] = np.minimum(shares, 1 - shares) * length_mm
    sd_mm = np.hypot(log.sd_mm(frames, mm), _BRIDGE_SD_SHARE * bridged_mm[:, None])
    return Track(path.colour, frames, t, log.to_px(frames, mm), mm, observed, sd_mm)


def _bridge(reach_mm: Floats, start: Floats, end: Floats, expected_step: Floats, shares: Floats) -> Floats:
    expected = start + expected_step
    crossed = np.abs(expected) > reach_mm
    walls = np.sign(expected) * reach_mm
    choices = [np.array(bounces) & crossed for bounces in itertools.product((False, True), repeat=2)]
    bounced = min(choices, key=lambda off: float(np.linalg.norm(np.where(off, 2 * walls - end, end) - expected)))
    unfolded = start + shares[:, None] * (np.where(bounced, 2 * walls - end, end) - start)
    return np.where(bounced & (np.abs(unfolded) > reach_mm), 2 * walls - unfolded, unfolded)


def distance_mm(track: Track, stride_mm: float) -> float:
    """The length of the path, in strides long enough that jitter adds nothing."""
    total, start = 0.0, track.mm[0]
    for point, sd_mm in zip(track.mm, np.zeros_like(track.mm) if track.sd_mm is None else track.sd_mm, strict=True):
        if (stride := float(np.hypot(*(point - start)))) > max(stride_mm, 3 * sd_mm.max()):
            total, start = total + stride, point
    return round(total + float(np.hypot(*(track.mm[-1] - start))), 1)
