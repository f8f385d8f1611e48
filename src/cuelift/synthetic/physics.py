"""Balls that slide, roll, collide, rebound and drop.

Friction acts between short steps. Within a step every ball goes straight and contacts are timed exactly, so the
recorded corners describe each path without error. Swerve is left out, and a jump changes only a ball's height.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.snooker import SNOOKER
from cuelift.game.values import Table
from cuelift.synthetic.cushions import Circle, Cushion, cushions, falls
from cuelift.synthetic.impacts import SPIN_GAIN, Moving, collide, collide_smoothly, rebound, rebound_smoothly
from cuelift.synthetic.layouts import CUE_BALL, Positions, centres_mm

SLIDING_MM_S2 = 1960.0  # a friction coefficient of 0.2
ROLLING_MM_S2 = 130.0
DROP_S = 0.24  # from the edge of the slate until the ball is out of sight

_GRAVITY_MM_S2 = 9810.0
_STEP_S = 0.02
_SLIDING_STEP_S = 0.005  # where the path must be true enough to fit a stroke to
_SIDE_MM_S2 = 260.0  # the cloth slows side spin by about 10 radians a second each second
_CLOSING_MM_S = 0.5  # slower contacts are ignored, so that a cluster cannot chatter for ever


@dataclass(frozen=True)
class Stroke:
    velocity_mm_s: complex
    spin: float = 0.0  # 1 is natural roll, 0 stun and -1 screw
    side: float | None = None  # positive is right-hand; None also leaves out all friction between balls and at cushions


@dataclass(frozen=True)
class Contact:
    kind: Literal["ball", "cushion", "jaw", "pocket"]
    time_s: float
    ball: int
    other: int | str  # a ball's number, or the name of a cushion or pocket
    at: complex


@dataclass(frozen=True)
class Jump:
    ball: int
    start_s: float
    height_mm: float

    def heights_mm(self, times_s: Floats) -> Floats:
        rising_s = math.sqrt(2 * self.height_mm / _GRAVITY_MM_S2)
        return np.asarray(self.height_mm * np.maximum(1 - ((times_s - self.start_s) / rising_s - 1) ** 2, 0))


@dataclass(frozen=True)
class Motion:
    """All that follows from one stroke, timed from the strike."""

    stroke: Stroke
    before: Positions
    after: Positions
    paths: dict[int, list[tuple[float, complex]]]  # the corners of each moving ball's path
    contacts: list[Contact]
    duration_s: float
    jumps: tuple[Jump, ...] = ()
    table: Table = SNOOKER.table

    @property
    def pots(self) -> list[Contact]:
        return [contact for contact in self.contacts if contact.kind == "pocket"]

    @property
    def first_hit(self) -> Contact | None:
        return next((contact for contact in self.contacts if contact.kind == "ball"), None)

    def centres_mm(self, times_s: Floats) -> Floats:
        """(times, 22, 3) centres. A potted ball sinks, and is then NaN."""
        centres = np.repeat(centres_mm(self.before, self.table)[None], len(times_s), axis=0)
        for ball, path in self.paths.items():
            at = np.interp(times_s, [time_s for time_s, _ in path], [place for _, place in path])
            centres[:, ball, 0], centres[:, ball, 1] = at.real, at.imag
        for jump in self.jumps:
            centres[:, jump.ball, 2] += jump.heights_mm(times_s)
        for pot in self.pots:
            fallen = np.maximum(times_s - pot.time_s, 0) / DROP_S
            drift = (falls(self.table)[str(pot.other)].centre - pot.at) * np.minimum(3 * fallen, 1)
            centres[:, pot.ball] += np.column_stack(
                [drift.real, drift.imag, -3 * self.table.ball_diameter_mm * fallen**2]
            )
            centres[fallen >= 1, pot.ball] = np.nan
        return centres


@dataclass(slots=True, eq=False)
class _Body(Moving):
    ball: int = CUE_BALL
    at: complex = 0j
    path: list[tuple[float, complex]] = field(default_factory=list)

    def rub(self, seconds: float) -> None:
        slip = self.velocity - self.roll
        sliding_s = min(seconds, abs(slip) / (3.5 * SLIDING_MM_S2))
        if slip:
            change = slip / abs(slip) * SLIDING_MM_S2 * sliding_s
            self.velocity -= change
            self.roll += SPIN_GAIN * change
        if sliding_s < seconds:
            speed, loss = abs(self.velocity), ROLLING_MM_S2 * (seconds - sliding_s)
            self.velocity = self.roll = self.velocity * (1 - loss / speed) if speed > loss else 0j
        if self.side:
            left = max(abs(self.side) - _SIDE_MM_S2 * seconds, 0) if self.velocity else 0
            self.side = math.copysign(left, self.side)


_Meeting = tuple[float, Literal["ball", "cushion", "jaw", "pocket"], int | str, complex]


def _time_to_reach(offset: complex, velocity: complex, distance_mm: float) -> float:
    """When a point that moves from the origin first comes within a distance of `offset`."""
    closing = (offset * velocity.conjugate()).real
    discriminant = closing**2 - abs(velocity) ** 2 * (abs(offset) ** 2 - distance_mm**2)
    if closing <= _CLOSING_MM_S * distance_mm or discriminant < 0:
        return math.inf
    return max(0.0, (closing - math.sqrt(discriminant)) / abs(velocity) ** 2)


@cache
def _faces(table: Table) -> list[tuple[Cushion, complex, float, list[Circle]]]:
    return [(cushion, cushion.inward, abs(cushion.stop - cushion.start), cushion.jaws) for cushion in cushions(table)]


def _meetings(body: _Body, bodies: dict[int, _Body], table: Table) -> Iterator[_Meeting]:
    """What a ball may meet in the next step: how soon, its kind, its name, and a cushion's normal."""
    at, velocity = body.at, body.velocity
    travel_mm = abs(velocity) * _STEP_S
    near_mm = table.ball_diameter_mm + 2 * travel_mm  # the faster of a pair finds the contact
    for other in bodies.values():
        if abs(other.at - at) < near_mm and other is not body:
            yield (
                _time_to_reach(other.at - at, velocity - other.velocity, table.ball_diameter_mm),
                "ball",
                other.ball,
                0j,
            )
    if abs(at.real) + travel_mm < table.reach_mm[0] and abs(at.imag) + travel_mm < table.reach_mm[1]:
        return
    for cushion, inward, length_mm, jaws in _faces(table):
        local, heading = (at - cushion.start) / inward, velocity / inward
        if local.real > table.ball_radius_mm + travel_mm:
            continue
        if heading.real < -_CLOSING_MM_S:
            time_s = max(0.0, (table.ball_radius_mm - local.real) / heading.real)
            if 0 <= -(local + heading * time_s).imag <= length_mm:
                yield time_s, "cushion", cushion.name, inward
        for jaw in jaws:
            time_s = _time_to_reach(jaw.centre - at, velocity, jaw.radius_mm + table.ball_radius_mm)
            if time_s < _STEP_S:
                normal = at + velocity * time_s - jaw.centre
                yield time_s, "jaw", cushion.name, normal / abs(normal)
    for name, fall in falls(table).items():
        inside = abs(fall.centre - at) < fall.radius_mm
        yield 0.0 if inside else _time_to_reach(fall.centre - at, velocity, fall.radius_mm), "pocket", name, 0j


def simulate(before: Positions, stroke: Stroke, until_s: float = math.inf, table: Table = SNOOKER.table) -> Motion:
    """Strike the cue ball and follow everything to rest."""
    everyone = {ball: _Body(ball=ball, at=at) for ball, at in before.items()}
    bodies = dict(everyone)
    bodies[CUE_BALL].velocity, bodies[CUE_BALL].roll = stroke.velocity_mm_s, stroke.velocity_mm_s * stroke.spin
    bodies[CUE_BALL].side = abs(stroke.velocity_mm_s) * (stroke.side or 0)
    is_smooth = stroke.side is None
    contacts: list[Contact] = []
    now_s = 0.0
    while now_s < until_s and (moving := [body for body in bodies.values() if body.velocity or body.roll]):
        is_coarse = is_smooth or all(body.velocity == body.roll for body in moving)
        step_s, soonest = _STEP_S if is_coarse else _SLIDING_STEP_S, None
        for body in moving:
            for meeting in _meetings(body, bodies, table):
                if meeting[0] < step_s:
                    step_s, soonest = meeting[0], (body, meeting)
        for body in moving:
            if not body.path or body.path[-1][0] < now_s:
                body.path.append((now_s, body.at))
            velocity = body.velocity
            body.rub(step_s)
            body.at += (velocity if is_smooth else (velocity + body.velocity) / 2) * step_s
            body.path.append((now_s + step_s, body.at))
        now_s += step_s
        if soonest:
            body, (_, kind, other, normal) = soonest
            if other == CUE_BALL:  # it is the subject of all its contacts
                contacts.append(Contact(kind, now_s, CUE_BALL, body.ball, bodies[CUE_BALL].at))
            else:
                contacts.append(Contact(kind, now_s, body.ball, other, body.at))
            if isinstance(other, int):
                line = bodies[other].at - body.at
                (collide_smoothly if is_smooth else collide)(body, bodies[other], line / abs(line))
            elif kind == "pocket":
                del bodies[body.ball]
            else:
                (rebound_smoothly if is_smooth else rebound)(body, normal)
    after = {ball: body.at for ball, body in bodies.items()}
    paths = {ball: body.path for ball, body in everyone.items() if body.path}
    return Motion(stroke, dict(before), after, paths, contacts, now_s, table=table)
