"""A script for a match: each call adds some seconds of play, and `film` turns them into a video."""

import math
import os
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from random import Random

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.values import Table
from cuelift.synthetic import layouts, player
from cuelift.synthetic.broadcast import Cut, Take, Transition, broadcast, direct
from cuelift.synthetic.figures import GLOVE, SKIN, SUIT, Figure, Stance, beside, ease, reaching
from cuelift.synthetic.layouts import COLOUR_BALLS, CUE_BALL, REDS, Positions
from cuelift.synthetic.mounts import Mount
from cuelift.synthetic.physics import DROP_S, Motion
from cuelift.synthetic.referee import Referee, balls_on
from cuelift.synthetic.renderer import Moment
from cuelift.synthetic.truth import Played, Truth, true_video
from cuelift.synthetic.venue import Size, Venue, make_venue

_SHUTTER_S = 1 / 100
_WALK_S, _BEND_S, _FEATHER_S, _STAY_DOWN_S = 0.5, 0.4, 1.3, 0.5
_APPROACH_S = _WALK_S + _BEND_S + _FEATHER_S
_SETTLE_S = 0.6  # the least pause after the balls stop
# Seconds from the strike, and the tip's distance from the ball: two feathers, the backswing and the follow-through.
_CUEING_S = (-1.3, -1.1, -0.9, -0.72, -0.55, -0.16, -0.09, 0.0, 0.1)
_CUEING_MM = (14, 75, 12, 70, 12, 130, 125, 0, -45)
_BAR_LAG_S = (0.7, 2.4)  # after a pot, or after the balls stop; it is up to date by the next strike
_CARRIED_MM = 230.0  # the height at which a ball is carried

_Waypoint = tuple[float, complex, float]  # seconds to get there, place and height


class Match:
    """Seeded throughout: the same calls give the same video."""

    def __init__(
        self,
        seed: int = 0,
        size: Size = (1280, 720),
        fps: float = 25.0,
        venue: Venue | None = None,
        positions: Positions | None = None,
    ) -> None:
        self.size, self.fps = size, fps
        self.random = Random(f"match {seed}")
        self.venue = venue or make_venue(seed)
        self.positions = (
            layouts.scattered(self.random, reds=6, table=self.table) if positions is None else dict(positions)
        )
        self.strokes: list[Played] = []
        self._moments: list[Moment] = []
        self._cuts: dict[int, Cut] = {}
        self.referee = Referee(seed)
        self._bars = [(0.0, self.referee.bar)]  # from when each is shown
        self._operator = Random(f"score bar {seed}")

    @property
    def table(self) -> Table:
        return self.venue.table

    @property
    def now_s(self) -> float:
        return len(self._moments) / self.fps

    @property
    def balls_on(self) -> list[int]:
        return balls_on(self.positions, self.referee.after_red)

    def film(self, path: str | os.PathLike[str]) -> Truth:
        broadcast(path, self.takes(), self.size, self.fps)
        return self.truth(path)

    def truth(self, path: str | os.PathLike[str] = "unfilmed.mp4") -> Truth:
        """What `film` would give, without the cost of the pictures."""
        return true_video(Path(path), self.takes(), self.strokes, self.size, self.fps, self.table)

    def takes(self) -> list[Take]:
        return list(direct(self._moments, self._cuts, self._bars, self.fps))

    def start_from(self, positions: Positions, points: tuple[int, int]) -> None:
        """Open in mid-frame. The points of the player at the table come first."""
        self.positions, self.referee.points = dict(positions), list(points[::-1] if self.referee.striker else points)
        self._bars = [(0.0, self.referee.bar)]

    def cut(self, lens: Mount | None = None, at_s: float | None = None, transition: Transition = "cut") -> None:
        """Put a camera on air, by default the venue's own and from now."""
        self._cuts[round((self.now_s if at_s is None else at_s) * self.fps)] = Cut(lens, transition)

    def wait(self, seconds: float, figure: Figure | None = None) -> None:
        moment = self._moment(layouts.centres_mm(self.positions, self.table), figure)
        self._moments += [moment] * round(seconds * self.fps)

    def play(self, motion: Motion | None = None, nominated: int | None = None) -> Played:
        """Play a stroke: by default a pot of a ball that is on, or a safety if there is none."""
        motion = (
            motion
            or player.pot(self.positions, self.balls_on, self.random, table=self.table)
            or player.safety(self.positions, self.balls_on, self.random, self.table)
        )
        if motion.table != self.table:
            raise ValueError("the stroke was simulated on another table than the venue's")
        lead_s = _APPROACH_S + self.random.random() / self.fps  # strikes fall between frames
        start_s = self.now_s + lead_s
        self._moments += self._stroke(motion, lead_s, speed=1.0, is_replay=False)
        self.positions = dict(motion.after)
        ruling = self.referee.judge(motion, nominated)
        self.strokes.append(Played(motion, start_s, ruling))
        known_s = motion.pots[-1].time_s if ruling.points else motion.duration_s
        self._update_bar(start_s + known_s + self._operator.uniform(*_BAR_LAG_S))
        return self.strokes[-1]

    def replay(
        self, played: Played, speed: float = 1.0, transition: Transition = "wipe", mount: Mount | None = None
    ) -> None:
        """Show a stroke again, by default from the venue's own camera, and return to the table as it is now."""
        self.cut(mount, transition=transition)
        self._moments += self._stroke(played.motion, _FEATHER_S * speed, speed, is_replay=True)
        self.cut(transition=transition)
        self.wait(1.2)

    def respot(self) -> None:
        """The referee returns the colours that are due back, and the player takes a potted cue ball in hand."""
        due, self.referee.to_respot = self.referee.to_respot, []
        for ball in [*due, *[CUE_BALL] * self.referee.in_hand]:
            if ball in self.positions:  # for a re-spotted black
                self._take_off(ball)
        self.referee.in_hand = False
        # Those whose own spots are free go first, and then the higher values have the better spots.
        spots = layouts.spots(self.table)
        for ball in sorted(due, key=lambda ball: (not layouts.is_free(spots[ball], self.positions, self.table), -ball)):
            self._bring({ball: layouts.respot_place(ball, self.positions, self.table)})
        if CUE_BALL not in self.positions:
            behind = layouts.scaled(110j, self.table)
            free = [
                place
                for place in layouts.places_in_d(self.table)
                if layouts.is_free(place + behind, self.positions, self.table)
            ]
            place = next(place for place in free if layouts.is_free(place, self.positions, self.table))
            self._bring({CUE_BALL: place + behind})
            self._push({CUE_BALL: place}, gloved=False)

    def play_again(self, replaced: bool = False) -> None:
        """After a foul, the opponent puts the offender back in."""
        self.wait(_BAR_LAG_S[1])
        self.referee.play_again(replaced)
        self._update_bar(self.now_s)

    def replace_balls(self) -> None:
        """A miss is called: the referee puts the balls back, and the offender plays again."""
        before = self.strokes[-1].motion.before
        for ball in sorted(self.strokes[-1].motion.paths, reverse=True):
            if ball in self.positions:
                self._take_off(ball)
        for ball in sorted(self.strokes[-1].motion.paths, reverse=True):
            self._bring({ball: before[ball]})
        self.referee.to_respot, self.referee.in_hand = [], False
        self.play_again(replaced=True)

    def clean(self, ball: int = CUE_BALL) -> None:
        """The referee lifts a ball, polishes it, and puts it back."""
        place = self.positions[ball]
        chest = _chest(place, self.table)
        down, up = (place, self.table.ball_radius_mm), (place, _CARRIED_MM / 2)
        held = [(0.3, *down), (0.3, *up), (0.5, *chest), (1.2, *chest), (0.5, *up), (0.3, *down), (0.3, *down)]
        self._handle({ball: 0j}, [(0, *chest), (0.7, *down)], held, {})

    def rack(self) -> None:
        """The referee sets up the next frame: colours one by one, and the reds pushed up in their triangle."""
        racked = layouts.rack(table=self.table)
        for ball in list(self.positions):
            self._take_off(ball)
        self._bring({ball: racked[ball] - layouts.scaled(260j, self.table) for ball in REDS})
        self._push({ball: racked[ball] for ball in REDS}, gloved=True)
        for ball in (*COLOUR_BALLS, CUE_BALL):
            self._bring({ball: racked[ball]})
        self.referee.frame_of_play += bool(self.strokes)
        self.referee.begin_frame()
        self._update_bar(self.now_s)

    def jump(self, venue: Venue, positions: Positions, transition: Transition = "cut") -> None:
        """Go to another match, as a compilation does."""
        if venue.table != self.table:
            raise ValueError("all the venues of one video must have the same size of table")
        self.venue, self.positions = venue, dict(positions)
        self.referee.frame_of_play += bool(self.strokes)
        self.referee.begin_match()
        self._bars = [*(shown for shown in self._bars if shown[0] < self.now_s), (self.now_s, self.referee.bar)]
        self.cut(transition=transition)

    def _update_bar(self, at_s: float) -> None:
        self._bars.append((max(at_s, self._bars[-1][0]), self.referee.bar))

    def _moment(self, centres_mm: Floats, figure: Figure | None, is_replay: bool = False) -> Moment:
        sweeps_mm = centres_mm if centres_mm.ndim == 3 else np.repeat(centres_mm[:, None], 3, axis=1)
        return Moment(self.venue, sweeps_mm, figure, is_replay)

    def _take_off(self, ball: int) -> None:
        place = self.positions[ball]
        self._handle(
            {ball: 0j},
            [(0, *_chest(place, self.table)), (0.5, place, self.table.ball_radius_mm)],
            [(0.5, *_chest(place, self.table))],
            None,
        )

    def _stroke(self, motion: Motion, lead_s: float, speed: float, is_replay: bool) -> Iterator[Moment]:
        velocity = motion.stroke.velocity_mm_s
        stance = Stance(motion.before[CUE_BALL], velocity / abs(velocity), self.venue.sleeve, table=self.table)
        upright = stance.upright()
        touching, drawn_back = stance.down(0), stance.down(1)
        away = upright.in_the_wings()
        leave_s = _STAY_DOWN_S + _BEND_S + _WALK_S * 1.5
        last_s = max(motion.duration_s + max(_SETTLE_S * speed, DROP_S), leave_s)
        times_s = np.arange(-lead_s, last_s, speed / self.fps)
        sweeps = np.stack([motion.centres_mm(times_s + side * _SHUTTER_S * speed / 2) for side in (-1, 0, 1)], axis=2)
        for time_s, sweeps_mm in zip(times_s.tolist(), sweeps, strict=True):
            figure = None
            if time_s < leave_s:
                down = touching.moved(drawn_back, float(np.interp(time_s, _CUEING_S, _CUEING_MM)))
                since_s = (
                    time_s + _APPROACH_S
                    if time_s < 0
                    else (leave_s - time_s) * (_WALK_S + _BEND_S) / (leave_s - _STAY_DOWN_S)
                )
                figure = away.toward(upright, since_s / _WALK_S).toward(down, (since_s - _WALK_S) / _BEND_S)
            yield self._moment(sweeps_mm, figure, is_replay)

    def _bring(self, places: Positions) -> None:
        """Put balls that are off the table on to it."""
        centre = sum(places.values()) / len(places)
        held = [
            (0.6, centre, _CARRIED_MM / 2),
            (0.25, centre, self.table.ball_radius_mm),
            (0.3, centre, self.table.ball_radius_mm),
        ]
        self._handle(
            {ball: place - centre for ball, place in places.items()}, [(0, *_chest(centre, self.table))], held, places
        )

    def _push(self, places: Positions, gloved: bool) -> None:
        """Move balls along the cloth by hand."""
        start = sum(self.positions[ball] for ball in places) / len(places)
        centre = sum(places.values()) / len(places)
        empty = [(0.0, *_chest(centre, self.table)), (0.6, start, self.table.ball_radius_mm)]
        held = [(1.0, centre, self.table.ball_radius_mm), (0.3, centre, self.table.ball_radius_mm)]
        self._handle({ball: place - centre for ball, place in places.items()}, empty, held, places, gloved)

    def _handle(
        self,
        load: Positions,
        empty: list[_Waypoint],
        held: list[_Waypoint],
        left: Positions | None,
        gloved: bool = True,
    ) -> None:
        """Walk in, move the hand along `empty`, then along `held` with the load at its offsets, and walk out.

        The balls are then at the places in `left`, or off the table if that is None.
        """
        chest = empty[0]
        feet = complex(math.copysign(beside(0j, self.table).real, chest[1].real), chest[1].imag)

        def pose(place: complex, height_mm: float) -> Figure:
            return reaching(feet, place, height_mm, *((GLOVE, SUIT) if gloved else (SKIN, self.venue.sleeve)))

        def move(route: list[_Waypoint], carried: Positions) -> None:
            for (_, start, start_mm), (seconds, stop, stop_mm) in pairwise(route):
                for share in map(ease, self._shares(seconds)):
                    place, height_mm = start + (stop - start) * share, start_mm + (stop_mm - start_mm) * share
                    centres = layouts.centres_mm(self.positions, self.table)
                    for ball, offset in carried.items():
                        centres[ball] = (place + offset).real, (place + offset).imag, height_mm
                    self._moments.append(self._moment(centres, pose(place, height_mm)))

        standing = pose(*chest[1:])
        for share in self._shares(_WALK_S):
            self.wait(1 / self.fps, standing.in_the_wings().toward(standing, share))
        move(empty, {})
        move([empty[-1], *held], load)
        if left is None:
            self.positions = {ball: at for ball, at in self.positions.items() if ball not in load}
        else:
            self.positions |= left
            move([held[-1], (0.5, *chest[1:])], {})
        for share in self._shares(_WALK_S):
            self.wait(1 / self.fps, standing.toward(standing.in_the_wings(), share))

    def _shares(self, seconds: float) -> list[float]:
        count = max(round(seconds * self.fps), 1)
        return [(step + 1) / count for step in range(count)]


def _chest(place: complex, table: Table) -> tuple[complex, float]:
    """Where someone who has come to reach `place` holds a ball."""
    feet = beside(place, table)
    return feet - math.copysign(290, feet.real), _CARRIED_MM
