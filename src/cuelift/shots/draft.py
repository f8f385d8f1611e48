"""A shot in the making, which may span several passages."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from cuelift.arrays import Floats
from cuelift.assignment.slots import solve
from cuelift.game.colours import COLOURS
from cuelift.game.table import BALL_RADIUS_MM, LENGTH_MM
from cuelift.records.shots import Ball, Pot, Shot, Track
from cuelift.shots.events import distance_mm, events_of, starting_speed_mm_s
from cuelift.shots.layouts import SAME_PLACE_MM, Change, with_hidden
from cuelift.shots.motion import Motion
from cuelift.tracking.pockets import SLOWING_MM_S2, pocket_ahead, pocket_at

_HEADING_OVER_S = 0.15
# Spin can still speed a ball up this soon after the strike. Later, a measured speed is good to the next two.
_GATHERING_S, _SPEED_ERROR, _SPEED_NOISE_MM_S = 1.0, 1.3, 60.0
_MOST_UNSEEN_REDS = 2  # potted off camera in one shot; a greater loss is a miscount


@dataclass(eq=False)
class Draft:
    start: tuple[int, float]  # frame and time
    end: tuple[int, float]
    before: tuple[Ball, ...]
    after: tuple[Ball, ...]
    strike_seen: bool = False
    at_rest: bool = True
    interrupted: bool = False
    tracks: list[Track] = field(default_factory=list)
    rolling: list[Track] = field(default_factory=list)
    seen_pots: list[tuple[Pot, Track]] = field(default_factory=list)
    pots: list[Pot] = field(default_factory=list)

    def extend(self, motion: Motion, hidden: tuple[Ball, ...]) -> None:
        """Add what a passage saw. `hidden` are balls from before the cut that it could not have seen."""
        joined = dict(zip(motion.tracks, self._join(motion.tracks), strict=True))
        self.seen_pots += [(pot, joined[track]) for pot, track in motion.pots]
        self.pots += [pot for pot, _ in motion.pots]
        self.rolling = [joined[track] for track in motion.rolling]
        self.end = max((int(track.frame[-1]), float(track.t[-1])) for track in motion.tracks)
        self.after, self.at_rest = with_hidden(motion.after, hidden), motion.at_rest

    def _join(self, later: tuple[Track, ...]) -> list[Track]:
        """Each later track, after the earlier track of the same ball if there is one."""
        potted = [track for _, track in self.seen_pots]
        earlier = [track for track in self.tracks if track not in potted]
        costs = np.full((len(later), len(earlier)), np.inf)
        for (i, new), (j, old) in ((a, b) for a in enumerate(later) for b in enumerate(earlier)):
            apart_mm = float(np.linalg.norm(new.mm[0] - old.mm[-1]))
            if new.colour == old.colour and (old in self.rolling or old.colour != "red" or apart_mm < BALL_RADIUS_MM):
                costs[i, j] = apart_mm
        joined = []
        for new, index in zip(later, solve(costs, reject_cost=2 * LENGTH_MM).slot.tolist(), strict=True):
            if index < 0:
                self.tracks.append(new)
                joined.append(new)
                continue
            old = earlier[index]
            columns = (
                np.concatenate([getattr(old, name), getattr(new, name)])
                for name in ("frame", "t", "px", "mm", "observed")
            )
            self.tracks[self.tracks.index(old)] = whole = Track(old.colour, *columns)
            joined.append(whole)
        return joined

    def could_lead_to(self, change: Change, t: float, motion: Motion | None = None) -> bool:
        """Whether the balls that were rolling at the cut could have made this change by `t`, and this motion.

        Balls only lose speed, so anything more takes another stroke.
        """
        if self.end[1] - self.start[1] < _GATHERING_S:
            return True
        speed = _SPEED_ERROR * _top_speed_mm_s(self.rolling, at_end=True) + _SPEED_NOISE_MM_S
        whites = [ball.mm for ball in (*change.left, *change.arrived) if ball.colour == "white"]
        in_hand = "white" in self.bound_for_pockets()
        if len(whites) == 2 and not in_hand and math.dist(*whites) > speed**2 / (2 * SLOWING_MM_S2) + SAME_PLACE_MM:
            return False
        left_mm_s = speed - SLOWING_MM_S2 / 2 * (t - self.end[1])
        return motion is None or _top_speed_mm_s(motion.tracks, at_end=False) <= left_mm_s

    def bound_for_pockets(self) -> Counter[str]:
        return Counter(track.colour for track in self.rolling if _heading(track))

    def infer_pots(self, lost: Counter[str], *, obscured: bool) -> None:
        """Add the pots that a cut hid, given the balls that are missing after it and whether someone is in the way."""
        lost = lost.copy()
        if lost["red"] > _MOST_UNSEEN_REDS:
            del lost["red"]
        if obscured and "white" not in self.bound_for_pockets():
            del lost["white"]  # an in-off is rare, and a player over the cue ball is not
        headings = [(track.colour, _heading(track)) for track in self.rolling]
        for colour in sorted(lost.elements(), key=COLOURS.index):
            heading = next((pair for pair in headings if pair[0] == colour and pair[1]), None)
            self.pots.append(Pot(colour, heading and heading[1]))
            if heading:
                headings.remove(heading)

    def shot(self) -> Shot:
        whole = self.strike_seen and self.at_rest and not self.interrupted
        tracks = sorted(self.tracks, key=lambda track: track.colour != "white")
        events = events_of(tracks, self.seen_pots, self.strike_seen)
        return Shot(
            self.start[0],
            self.end[0],
            self.start[1],
            self.end[1],
            seen="none" if not tracks else "whole" if whole else "part",
            at_rest=self.at_rest,
            before=self.before,
            after=self.after,
            tracks=tuple(tracks),
            pots=tuple(self.pots),
            events=events,
            first_hit=next((event.target for event in events if event.kind == "hit"), None),
            cue_speed_mm_s=starting_speed_mm_s(tracks[0], events) if self.strike_seen else None,
            cue_distance_mm=distance_mm(tracks[0]) if whole else None,
        )


def _velocity_mm_s(track: Track, at_end: bool) -> Floats:
    span = track.t >= track.t[-1] - _HEADING_OVER_S if at_end else track.t <= track.t[0] + _HEADING_OVER_S
    first, last = np.flatnonzero(span)[[0, -1]]
    first, last = (max(first - 1, 0), last) if at_end else (first, min(last + 1, len(span) - 1))
    return np.asarray((track.mm[last] - track.mm[first]) / max(track.t[last] - track.t[first], 1e-3))


def _top_speed_mm_s(tracks: Sequence[Track], at_end: bool) -> float:
    return max((float(np.hypot(*_velocity_mm_s(track, at_end))) for track in tracks), default=0.0)


def _heading(track: Track) -> str | None:
    ahead = pocket_ahead(track.mm[-1], _velocity_mm_s(track, at_end=True))
    return ahead[0] if ahead else pocket_at(track.mm[-1])
