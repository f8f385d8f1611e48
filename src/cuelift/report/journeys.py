"""Each ball's way through a shot, from `before` by its track to `after` or a pocket."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import NamedTuple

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


class Ends(NamedTuple):
    """Where a ball came from and where it went. Either is None if its track already reaches there."""

    colour: str
    start: Pair | None
    end: Pair | None
    potted: bool


class Stitched(NamedTuple):
    resting: list[tuple[str, Pair]]
    tracked: list[Ends]  # one for each track
    untracked: list[Ends]  # balls that moved off camera


class _Stop:
    """Where a journey may begin or end. A pot off camera has no place."""

    __slots__ = ("colour", "is_pot", "mm", "reach_mm")

    def __init__(self, colour: str, mm: Pair | None, reach_mm: float, is_pot: bool = False) -> None:
        self.colour, self.mm, self.reach_mm, self.is_pot = colour, mm, reach_mm, is_pot


def _claim(seekers: list[_Stop], stops: list[_Stop], claims: dict[_Stop, _Stop], *, anywhere: bool = False) -> None:
    """Give each seeker that has none the nearest stop of its colour, which then leaves `stops`."""
    alike: dict[str, list[_Stop]] = {}
    for stop in stops if seekers else ():
        alike.setdefault(stop.colour, []).append(stop)
    offers = [
        (apart_mm / stop.reach_mm, seeker, stop)
        for seeker in seekers
        if seeker not in claims
        for stop in alike.get(seeker.colour, ())
        if ((apart_mm := math.dist(seeker.mm, stop.mm) if seeker.mm and stop.mm else 1e9) < stop.reach_mm or anywhere)
    ]
    for _, seeker, stop in sorted(offers, key=itemgetter(0)):
        if seeker not in claims and stop in stops:
            claims[seeker] = stop
            stops.remove(stop)


def _beyond(tip: _Stop, stop: _Stop | None) -> Pair | None:
    return stop.mm if stop and stop.mm and tip.mm and math.dist(tip.mm, stop.mm) >= stop.reach_mm else None


def stitch(
    before: Iterable[tuple[str, Pair]],
    after: Iterable[tuple[str, Pair]],
    tracks: Sequence[tuple[str, Pair, Pair]],
    pots: Iterable[tuple[str, str | None]],
    table: Table,
) -> Stitched:
    """Match the balls before a shot, the first and last points of its tracks, and the balls after it or its pots.

    Reds are alike, so where the camera missed some of the way, the nearest spare one is taken.
    """
    radius_mm, jaws_mm = table.ball_radius_mm, _IN_THE_JAWS_DIAMETERS * table.ball_diameter_mm
    firsts = [_Stop(colour, mm, radius_mm) for colour, mm, _ in tracks]
    lasts = [_Stop(colour, mm, radius_mm) for colour, _, mm in tracks]
    starts = [_Stop(colour, mm, radius_mm) for colour, mm in before]
    ends = [_Stop(colour, mm, radius_mm) for colour, mm in after]
    drops = [_Stop(colour, table.pockets_mm.get(pocket or ""), jaws_mm, is_pot=True) for colour, pocket in pots]
    claims: dict[_Stop, _Stop] = {}
    for seekers, stops in ((firsts, starts), (lasts, ends), (lasts, drops), (starts, ends)):
        _claim(seekers, stops, claims)
    resting = [start for start in starts if start in claims]
    starts, ends = [start for start in starts if start not in claims], ends + drops
    for seekers, stops in ((firsts, starts), (lasts, ends), (starts, ends)):
        _claim(seekers, stops, claims, anywhere=True)
    hidden_once = [stop for stop in (*starts, *ends) if stop not in claims and not stop.is_pot]
    return Stitched(
        [(stop.colour, stop.mm) for stop in (*resting, *hidden_once) if stop.mm],
        [
            Ends(first.colour, _beyond(first, claims.get(first)), _beyond(last, end), bool(end and end.is_pot))
            for first, last, end in zip(firsts, lasts, map(claims.get, lasts), strict=True)
        ],
        [
            Ends(start.colour, start.mm, end.mm or start.mm, end.is_pot)
            for start in starts
            if (end := claims.get(start))
        ],
    )


def journeys(shot: Shot, table: Table) -> tuple[list[Ball], list[Journey]]:
    """The balls that stay where they are, and the journeys of the others."""
    tracks = [track for track in shot.tracks if len(track.t)]
    resting, tracked, untracked = stitch(
        [(ball.colour, ball.mm) for ball in shot.before],
        [(ball.colour, ball.mm) for ball in shot.after],
        [(track.colour, tuple(track.mm[0]), tuple(track.mm[-1])) for track in tracks],
        [(pot.colour, pot.pocket) for pot in shot.pots],
        table,
    )
    moving = [_tracked(shot, track, ends) for track, ends in zip(tracks, tracked, strict=True)]
    times_s, unseen = np.array([shot.start_s, shot.end_s]), np.array([Link.UNSEEN])
    moving += [Journey(it.colour, times_s, np.array([it.start, it.end], float), unseen, it.potted) for it in untracked]
    return [Ball(*ball) for ball in resting], moving


def _tracked(shot: Shot, track: Track, ends: Ends) -> Journey:
    times_s, points, steps = [track.t], [track.mm], [links(track)]
    if ends.start:
        times_s.insert(0, np.array([min(shot.start_s, track.t[0])]))
        points.insert(0, np.array([ends.start]))
        steps.insert(0, np.array([Link.UNSEEN]))
    if ends.end:
        times_s.append(np.array([max(shot.end_s, track.t[-1])]))
        points.append(np.array([ends.end]))
        steps.append(np.array([Link.UNSEEN]))
    return Journey(track.colour, np.concatenate(times_s), np.vstack(points), np.concatenate(steps), ends.potted)
