"""Each ball's way through a shot, from `before` by its track to `after` or a pocket."""

import math
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.game.values import Table
from cuelift.records.diagram import Link, links
from cuelift.records.shots import Ball, Pair, Shot, Track

_IN_THE_JAWS_DIAMETERS = 4.0  # a fast ball is last seen up to this far from its pocket


@dataclass(frozen=True, eq=False)
class Journey:
    colour: str
    t: Floats
    mm: Floats
    links: Ints  # one fewer than points
    potted: bool  # it leaves the table after its last point

    def until(self, time_s: float) -> tuple[Floats, Ints]:
        """The points and links up to this moment, ending where the ball then is."""
        passed = int(np.searchsorted(self.t, time_s, "right"))
        if passed in (0, len(self.t)):
            return self.mm[: max(passed, 1)], self.links[:passed]
        now = [np.interp(time_s, self.t, axis) for axis in self.mm.T]
        return np.vstack([self.mm[:passed], now]), self.links[:passed]


@dataclass(eq=False)
class _Stop:
    """Where a journey may begin or end. A pot off camera has no place."""

    colour: str
    mm: Pair | None
    reach_mm: float
    is_pot: bool = False

    def remoteness(self, mm: Pair | None) -> float:
        """Below 1 if a ball at `mm` is as good as here."""
        if mm is None or self.mm is None:
            return 1e9
        return math.dist(mm, self.mm) / self.reach_mm


def _claim(seekers: list[_Stop], stops: list[_Stop], claims: dict[_Stop, _Stop], limit: float) -> None:
    """Give each seeker that has none the nearest stop of its colour, which then leaves `stops`."""
    offers = [
        (remoteness, seeker, stop)
        for seeker in seekers
        if seeker not in claims
        for stop in stops
        if stop.colour == seeker.colour and (remoteness := stop.remoteness(seeker.mm)) < limit
    ]
    for _, seeker, stop in sorted(offers, key=lambda offer: offer[0]):
        if seeker not in claims and stop in stops:
            claims[seeker] = stop
            stops.remove(stop)


def _tracked(shot: Shot, track: Track, start: _Stop | None, end: _Stop | None) -> Journey:
    times_s, points, steps = [track.t], [track.mm], [links(track)]
    if start and start.mm and start.remoteness(tuple(track.mm[0])) >= 1:
        times_s.insert(0, np.array([min(shot.start_s, track.t[0])]))
        points.insert(0, np.array([start.mm]))
        steps.insert(0, np.array([Link.UNSEEN]))
    if end and end.mm and end.remoteness(tuple(track.mm[-1])) >= 1:
        times_s.append(np.array([max(shot.end_s, track.t[-1])]))
        points.append(np.array([end.mm]))
        steps.append(np.array([Link.UNSEEN]))
    potted = end is not None and end.is_pot
    return Journey(track.colour, np.concatenate(times_s), np.vstack(points), np.concatenate(steps), potted)


def journeys(shot: Shot, table: Table) -> tuple[list[Ball], list[Journey]]:
    """The balls that stay where they are, and the journeys of the others.

    Reds are alike, so where the camera missed some of the way, the nearest spare one is taken.
    """
    tracks = [track for track in shot.tracks if len(track.t)]
    radius_mm, jaws_mm = table.ball_radius_mm, _IN_THE_JAWS_DIAMETERS * table.ball_diameter_mm
    firsts, lasts = ([_Stop(it.colour, tuple(it.mm[end].tolist()), radius_mm) for it in tracks] for end in (0, -1))
    starts = [_Stop(ball.colour, ball.mm, radius_mm) for ball in shot.before]
    ends = [_Stop(ball.colour, ball.mm, radius_mm) for ball in shot.after]
    pots = [_Stop(pot.colour, table.pockets_mm.get(pot.pocket or ""), jaws_mm, is_pot=True) for pot in shot.pots]
    claims: dict[_Stop, _Stop] = {}
    _claim(firsts, starts, claims, 1)
    _claim(lasts, ends, claims, 1)
    _claim(lasts, pots, claims, 1)
    _claim(starts, ends, claims, 1)
    resting = [start for start in starts if start in claims]
    starts, ends = [start for start in starts if start not in claims], ends + pots
    _claim(firsts, starts, claims, math.inf)
    _claim(lasts, ends, claims, math.inf)
    _claim(starts, ends, claims, math.inf)

    moving = [
        _tracked(shot, track, claims.get(first), claims.get(last))
        for track, first, last in zip(tracks, firsts, lasts, strict=True)
    ]
    for start in starts:
        if end := claims.get(start):
            times_s, points = np.array([shot.start_s, shot.end_s]), np.array([start.mm, end.mm or start.mm], float)
            moving.append(Journey(start.colour, times_s, points, np.array([Link.UNSEEN]), end.is_pot))
    hidden_once = [stop for stop in (*starts, *ends) if stop not in claims and not stop.is_pot]
    return [Ball(stop.colour, stop.mm) for stop in (*resting, *hidden_once) if stop.mm], moving
