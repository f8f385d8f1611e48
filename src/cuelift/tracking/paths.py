"""A ball's fixes to its track: a point for every frame from its first movement to its last."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.game.table import BALL_RADIUS_MM, HALF_LENGTH_MM, HALF_WIDTH_MM
from cuelift.records.shots import Track
from cuelift.tracking.trail import LEFT_REST_RADII, STILL_RADII, STILL_S, SURE_DOUBT, Fix, departure_s

LIMITS_MM = np.array([HALF_WIDTH_MM, HALF_LENGTH_MM]) - BALL_RADIUS_MM
_SURELY_GONE_RADII = 1.5


def moving_part(fixes: Sequence[Fix], start: Fix, at_rest: bool) -> list[Fix]:
    """The fixes from the last one at `start` to the first one at the place of rest; none if it never left."""
    away = next((k for k, fix in enumerate(fixes) if fix.radii_from(start) > LEFT_REST_RADII), None)
    if away is None:
        return []
    # A hand that passed over it earlier may have seemed to move it; the last clear look at `start` settles that.
    for k in range(away, len(fixes)):
        if fixes[k].doubt < SURE_DOUBT and fixes[k].radii_from(start) > _SURELY_GONE_RADII:
            break
        if fixes[k].radii_from(start) < LEFT_REST_RADII / 2 and k + 1 < len(fixes):
            away = k + 1
    first = max(away - 1, 0)
    left_s = departure_s(fixes[first:], start)
    # A slow start is traced back for as long as the ball was steadily on its way.
    while first and fixes[first].t > left_s and fixes[first].radii_from(start) > STILL_RADII / 2:
        if fixes[first].last_t - fixes[first].t > STILL_S / 3:
            break
        first -= 1
    last = len(fixes) - 1
    while at_rest and last > away and fixes[last - 1].radii_from(fixes[-1]) < STILL_RADII / 2:
        last -= 1
    return list(fixes[first : last + 1])


def track_of(colour: str, fixes: Sequence[Fix], at_rest: bool, times_s: Mapping[int, float], camera: Camera) -> Track:
    """`times_s` has the time of every frame that the fixes span."""
    seen = {frame: fix for fix in fixes[1:-1] for frame in range(fix.frame, fix.last_frame + 1)}
    seen[fixes[0].last_frame] = fixes[0]
    seen.update(
        dict.fromkeys(range(fixes[-1].frame, (fixes[-1].frame if at_rest else fixes[-1].last_frame) + 1), fixes[-1])
    )
    frames = np.array([frame for frame in range(min(seen), max(seen) + 1) if frame in times_s])
    t = np.array([times_s[frame] for frame in frames.tolist()])
    observed = np.isin(frames, list(seen))
    mm = np.zeros((len(frames), 2))
    known = np.flatnonzero(observed)
    mm[known] = [seen[frame].mm for frame in frames[known].tolist()]
    keep = np.ones(len(frames), np.bool_)
    for gap in np.flatnonzero(np.diff(known) > 1).tolist():
        earlier, start, end, later = (known[min(max(gap + step, 0), len(known) - 1)] for step in (-3, 0, 1, 3))
        between, span_s, length_mm = slice(start + 1, end), t[end] - t[start], np.linalg.norm(mm[end] - mm[start])
        shares = (t[between] - t[start]) / span_s
        velocity = (mm[start] - mm[earlier]) / max(t[start] - t[earlier], 1e-3)
        if start == 0 and later > end:  # hidden as it set off, which its speed afterwards dates
            speed = np.linalg.norm(mm[later] - mm[end]) / (t[later] - t[end])
            shares = np.clip(1 - (1 - shares) * max(speed * span_s / max(length_mm, 1), 1), 0, 1)
            keep[: np.count_nonzero(shares == 0)] = False
        elif end == len(frames) - 1 and at_rest:  # hidden as it slowed to rest
            slowing = np.linalg.norm(velocity) * span_s / max(2 * length_mm, 1)
            shares = 1 - (1 - np.minimum(shares * max(slowing, 1), 1)) ** 2
        mm[between] = _bridge(mm[start], mm[end], velocity * span_s, shares)
    return Track(colour, frames[keep], t[keep], camera.ball_px(mm[keep]), mm[keep], observed[keep])


def _bridge(start: Floats, end: Floats, expected_step: Floats, shares: Floats) -> Floats:
    """Points on the way from `start` to `end`: straight, or by the cushions if the ball was heading into them."""
    expected = start + expected_step
    crossed = np.abs(expected) > LIMITS_MM
    walls = np.sign(expected) * LIMITS_MM
    choices = [np.array(bounces) & crossed for bounces in itertools.product((False, True), repeat=2)]
    bounced = min(choices, key=lambda off: float(np.linalg.norm(np.where(off, 2 * walls - end, end) - expected)))
    unfolded = start + shares[:, None] * (np.where(bounced, 2 * walls - end, end) - start)
    return np.where(bounced & (np.abs(unfolded) > LIMITS_MM), 2 * walls - unfolded, unfolded)


def completed(track: Track, views: Sequence[tuple[Mapping[int, float], Camera]]) -> Track:
    """The track with a bridged point for each frame of these views that it spans but lacks, as it may beside a cut."""
    own = set(track.frame.tolist())
    first, last = min(own), max(own)
    columns = [(track.frame, track.t, track.px, track.mm, track.observed)]
    for times_s, camera in views:
        if lacking := [frame for frame in times_s if first < frame < last and frame not in own]:
            t = np.array([times_s[frame] for frame in lacking])
            mm = np.column_stack([np.interp(t, track.t, axis) for axis in track.mm.T])
            columns.append((np.array(lacking), t, camera.ball_px(mm), mm, np.zeros(len(t), np.bool_)))
    merged = [np.concatenate(column) for column in zip(*columns, strict=True)]
    return Track(track.colour, *(column[np.argsort(merged[0])] for column in merged))
