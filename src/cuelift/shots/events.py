"""What the tracks of a shot show: the strike, the first ball hit, cushions, pots, speed and distance."""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from cuelift.game.table import BALL_DIAMETER_MM, BALL_RADIUS_MM
from cuelift.records.shots import Event, Pot, Track
from cuelift.tracking.paths import LIMITS_MM
from cuelift.tracking.pockets import pocket_at

_CUSHIONS = (("left", "right"), ("black", "baulk"))
_ERROR_MM = 0.9 * BALL_RADIUS_MM  # of a position, with the table's own tolerance
_SPEED_OVER_S = 0.2
# A ball struck near its centre slides, slowing at this rate, until it rolls with this share of its speed.
_SLIDING_MM_S2, _ROLLING_SHARE = 1900.0, 5 / 7
_CONTACT_S = 0.25  # a softly hit ball takes this long to show that it moves


def _event(
    kind: Literal["strike", "hit", "cushion", "pot", "in-off"], track: Track, at: int, target: str | None
) -> Event:
    x_mm, y_mm = track.mm[at].tolist()
    return Event(kind, int(track.frame[at]), float(track.t[at]), track.colour, target, (x_mm, y_mm))


def events_of(tracks: Sequence[Track], pots: Sequence[tuple[Pot, Track]], strike_seen: bool) -> tuple[Event, ...]:
    events = [event for track in tracks for event in _cushions(track)]
    events += [
        _event("in-off" if pot.colour == "white" else "pot", track, -1, pot.pocket) for pot, track in pots if pot.pocket
    ]
    if strike_seen:
        events = [_event("strike", tracks[0], 0, None), *_first_hit(tracks[0], tracks[1:]), *events]
    return tuple(sorted(events, key=lambda event: event.frame))


def _first_hit(cue: Track, others: Sequence[Track]) -> Iterator[Event]:
    """The first ball that the cue ball came within touch of as it set off."""
    contacts = []
    for track in others:
        near = np.flatnonzero(np.abs(cue.t[:-1] - track.t[0]) <= _CONTACT_S)
        near = near[np.diff(cue.frame)[near] == 1]
        # Contact falls between two frames, somewhere within the step that the cue ball had been making.
        steps_mm = np.linalg.norm(np.diff(cue.mm, axis=0, prepend=cue.mm[:1]), axis=1)
        gaps_mm = np.linalg.norm(cue.mm[near] - track.mm[0], axis=1) - BALL_DIAMETER_MM
        touching = near[gaps_mm < np.maximum(steps_mm[near], steps_mm[near + 1]) + _ERROR_MM]
        if len(touching):
            at = int(touching[np.argmin(np.abs(cue.t[touching] - track.t[0]))])
            contacts.append((at, float(np.linalg.norm(cue.mm[at] - track.mm[0])), track.colour))
    if contacts:
        at, _, colour = min(contacts)
        yield _event("hit", cue, at + 1, colour)


def _cushions(track: Track) -> Iterator[Event]:
    """A contact is the turning point of an approach and a retreat, as near the cushion as a frame can catch it."""
    for axis, names in enumerate(_CUSHIONS):
        for side, name in zip((-1, 1), names, strict=True):
            gaps_mm = LIMITS_MM[axis] - side * track.mm[:, axis]
            if gaps_mm.min() > 4 * BALL_DIAMETER_MM:
                continue
            for at in _dips(gaps_mm.tolist(), BALL_RADIUS_MM / 2):
                around = slice(at - 1, at + 2)
                unbroken = (np.diff(track.frame[around]) == 1).all()
                within_mm = _ERROR_MM + 0.6 * np.abs(np.diff(gaps_mm[around])).max()
                if unbroken and gaps_mm[at] < within_mm and not pocket_at(track.mm[at]):
                    yield _event("cushion", track, at, name)


def _dips(values: list[float], depth: float) -> Iterator[int]:
    """The places of the minima that lie at least `depth` below what comes before and after."""
    peak, lowest = values[0], None
    for at, value in enumerate(values):
        if lowest is None:
            peak = max(peak, value)
            lowest = at if value < peak - depth else None
        elif value < values[lowest]:
            lowest = at
        elif value > values[lowest] + depth:
            yield lowest
            peak, lowest = value, None


def starting_speed_mm_s(cue: Track, events: Sequence[Event]) -> float | None:
    """From the first whole frames of free travel, taken back to the strike.

    None if the cue ball met something before there were two.
    """
    contact = min(
        (event.frame for event in events if event.colour == "white" and event.kind != "strike"), default=np.inf
    )
    departed = np.linalg.norm(cue.mm - cue.mm[0], axis=1) > BALL_RADIUS_MM / 4
    free = np.flatnonzero(cue.observed & departed & (cue.frame < contact))
    free = free[cue.t[free] <= cue.t[free[:1]].sum() + 1.01 * _SPEED_OVER_S]
    if len(free) < 2 or cue.t[free[0]] - cue.t[0] > _CONTACT_S:
        return None
    # A line through several frames, since footage whose frame rate was converted repeats some of them.
    t, travelled_mm = cue.t[free], np.linalg.norm(cue.mm[free] - cue.mm[0], axis=1)
    pace = float(np.polyfit(t, travelled_mm, 1)[0])
    if pace <= 0:
        return None
    since_strike_s = t - t[0] + travelled_mm[0] / pace
    starts = pace * np.linspace(1, 1 / _ROLLING_SHARE, 12)[:, None]
    sliding_s = np.minimum(since_strike_s, starts * (1 - _ROLLING_SHARE) / _SLIDING_MM_S2)
    paths_mm = starts * since_strike_s - _SLIDING_MM_S2 * sliding_s * (since_strike_s - sliding_s / 2)
    return round(float(np.interp(pace, np.polyfit(t, paths_mm.T, 1)[0], starts[:, 0])), 1)


def distance_mm(track: Track) -> float:
    """The length of the path, in strides long enough that jitter adds nothing."""
    total, (start, *points) = 0.0, track.mm.tolist()
    for point in points:
        stride = float(np.hypot(point[0] - start[0], point[1] - start[1]))
        if stride > BALL_RADIUS_MM or point is points[-1]:
            total, start = total + stride, point
    return round(total, 1)
