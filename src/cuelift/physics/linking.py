"""What each break in a track was: the strike, another ball, a cushion, a jaw, or nothing that can be told."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.values import Table
from cuelift.physics.chain import Chain
from cuelift.physics.joints import CUSHION_PLACE_MM, JAW, SEAM, STRIKE
from cuelift.physics.legs import SPIN_X, SPIN_Y, VX, VY, T, X, Y, carried, speed_of, trace
from cuelift.physics.pieces import Piece
from cuelift.physics.points import AT_X, AT_Y

_WALLS = np.array([[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]])
_MOST_CONTACTS = 4  # in one break
_DEAREST = 16.0  # a contact that costs more is not believed; costs are squared standard deviations
_LONGEST_SLACK_S = 0.3
_PASSES_ON_DIAMETERS = 1.5
_UNNOTICED_MM_S, _GENTLEST_MM_S = 450.0, 12.0
_PAIRED_SDS = 5.0
_JAW_DIAMETERS, _POCKET_DIAMETERS = 1.6, 2.6


@dataclass(eq=False)
class _Break:
    ball: int
    old: Piece
    new: Piece
    from_s: float
    to_s: float
    likely_s: float
    change_mm_s: float
    is_done: bool = False


def _velocity(leg: Floats) -> complex:
    return complex(leg[VX], leg[VY])


def _place(leg: Floats) -> complex:
    return complex(leg[X], leg[Y])


class Linker:
    def __init__(
        self,
        table: Table,
        friction: Floats,
        pieces: Sequence[list[Piece]],
        white: int | None,
        step_s: float,
        *,
        struck: bool,
    ) -> None:
        self._step_s, self._pieces = step_s, [list(it) for it in pieces]
        self._table, self._friction = table, friction
        began_s = min(it[0].first_s for it in pieces)
        for ball, own in enumerate(self._pieces):
            if ball == white:
                while len(own) > 2 and own[1].furthest_mm(own[0].leg) < table.ball_radius_mm:
                    own[:2] = [Piece(np.vstack([own[0].points, own[1].points]), own[0].leg)]
            if (
                len(own) > 1
                and self._was_rolling(*own[:2])
                and (not struck if ball == white else own[0].first_s <= began_s)
            ):
                own[:2] = [
                    Piece(np.vstack([own[0].points, own[1].points]), carried(own[1].leg, friction, own[0].first_s))
                ]
        self.chain = Chain(table, friction, [own[0].leg for own in self._pieces])
        self._breaks = sorted(
            (self._break(ball, *own[k : k + 2]) for ball, own in enumerate(self._pieces) for k in range(len(own) - 1)),
            key=lambda it: it.likely_s,
        )
        self._foretold: set[int] = set()  # balls whose leg comes from a contact, and not yet from their points
        ends = [carried(own[-1].leg, friction, own[-1].last_s) for own in self._pieces]
        self._gone_s = np.array([it[T] + 2 * step_s if speed_of(it) > 100 else math.inf for it in ends])
        self._last_s = np.array([it[T] for it in ends])
        if white is not None and not speed_of(self.chain.leg(white)):
            self._strike(white)
        self._link()

    def _was_rolling(self, rest: Piece, moving: Piece) -> bool:
        if len(rest.points) > 2:
            return False
        back = carried(moving.leg, self._friction, rest.first_s)
        ahead_mm = ((_place(rest.leg) - _place(back)) * _velocity(back).conjugate()).real / (speed_of(back) + 1)
        return bool(ahead_mm < 3 * rest.noise_mm + 0.03 * speed_of(back) * (moving.first_s - rest.first_s))

    def _break(self, ball: int, old: Piece, new: Piece) -> _Break:
        middle_s = (old.last_s + new.first_s) / 2
        apart = carried(new.leg, self._friction, middle_s) - carried(old.leg, self._friction, middle_s)
        change = speed_of(apart) + 1
        slack_s = min(1.2 * self._step_s + 4 * new.noise_mm / change, _LONGEST_SLACK_S)
        from_s, to_s = old.last_s - slack_s, new.first_s + slack_s
        likely_s = middle_s - (_place(apart) * _velocity(apart).conjugate()).real / change**2
        likely_s = min(max(likely_s, from_s, old.first_s + 1e-4), to_s, new.last_s) if new.is_sure else middle_s
        return _Break(ball, old, new, from_s, to_s, likely_s, change)

    def _next_break(self, ball: int) -> _Break | None:
        return next((it for it in self._breaks if it.ball == ball and not it.is_done), None)

    def _strike(self, white: int) -> None:
        if (own := self._next_break(white)) is None:
            return
        rest, new = own.old.leg, own.new
        first = complex(new.points[0, AT_X], new.points[0, AT_Y])
        leg = carried(new.leg, self._friction, own.likely_s)
        # A ball that lay close may have been hit before the cue ball was seen to move.
        for other in self._breaks:
            if (other.likely_s > new.first_s + self._step_s / 2 and new.is_sure) or other.from_s > new.first_s:
                continue
            if other.ball == white or not other.new.is_sure or other is not self._next_break(other.ball):
                continue
            going = _velocity(other.new.leg)
            ghost = _place(other.old.leg) - self._table.ball_diameter_mm * going / (abs(going) + 1e-9)
            way = ghost - _place(rest)
            cut = (way * going.conjugate()).real / (abs(way * going) + 1e-9)
            if cut < 0.1 or other.likely_s < own.from_s:
                continue
            speed = abs(going) / 0.95 / cut
            if new.is_sure and abs(first - ghost) > 1.2 * speed * (new.first_s - other.likely_s + self._step_s) + 30:
                continue
            if abs(way) / speed > other.likely_s - own.from_s + self._step_s:
                continue
            velocity = speed * way / abs(way)
            leg = rest.copy()
            leg[VX], leg[VY], leg[T] = velocity.real, velocity.imag, other.likely_s - abs(way) / speed
            self.chain.add_free(STRIKE, white, leg, new.noise_mm)
            self._add_hit(white, other.ball, other.likely_s, going / abs(going), new.noise_mm)
            if new.last_s < other.likely_s:
                own.is_done = True
            return
        if not new.is_sure:
            start_s = own.old.last_s + (new.first_s - own.old.last_s) / 2 if len(new.points) == 1 else None
            way = complex(new.points[-1, AT_X], new.points[-1, AT_Y]) - _place(rest)
            if start_s is None:
                start_s = max(new.last_s - abs(way) / (speed_of(new.leg) + 1), own.from_s)
            leg = rest.copy()
            velocity = way / max(new.last_s - start_s, 1e-3)
            leg[VX], leg[VY], leg[T] = velocity.real, velocity.imag, start_s
        if len(new.points) < 6:
            leg[SPIN_X : SPIN_Y + 1] = 0.2 * leg[VX : VY + 1]
        self.chain.add_free(STRIKE, white, leg, new.noise_mm)
        own.is_done = True

    def _link(self) -> None:
        for it in self._breaks:
            while not it.is_done:
                # A ball may have been set going by one whose own break comes a little later.
                near = (
                    o for o in self._breaks if not o.is_done and o.from_s < it.to_s and o is self._next_break(o.ball)
                )
                if not (any(self._explain(other) for other in near) or self._pair(it)):
                    self._give_up(it)
        for ball in range(len(self._pieces)):
            self._add_gentle_cushion(ball)

    def _pair(self, it: _Break) -> bool:
        """Two tracks that break together, a diameter apart, met, however poorly their earlier legs foretold it."""
        for other in self._breaks:
            if other.ball == it.ball or other is not self._next_break(other.ball):
                continue
            t = max(it, other, key=lambda own: own.change_mm_s).likely_s
            if not all(
                own.new.is_sure and max(own.from_s, self.chain.leg(own.ball)[T]) < t < own.to_s for own in (it, other)
            ):
                continue
            fast, slow = sorted((it, other), key=lambda own: -speed_of(self.chain.at(own.ball, t)))
            toward = _place(carried(slow.new.leg, self._friction, t) - carried(fast.new.leg, self._friction, t))
            if abs(abs(toward) - self._table.ball_diameter_mm) < _PAIRED_SDS * it.new.noise_mm:
                self._add_hit(fast.ball, slow.ball, t, toward / abs(toward), it.new.noise_mm)
                self._take_up(it)
                self._take_up(other)
                return True
        return False

    def _add_gentle_cushion(self, ball: int) -> None:
        """A slow or glancing rebound makes no break, but a ball that would have run into the cushion had one."""
        leg, last = self.chain.leg(ball), self._pieces[ball][-1]
        if not speed_of(leg) or leg[T] >= last.last_s or not last.is_sure:
            return
        t = np.linspace(leg[T], last.last_s, 200)
        path = trace(leg[None], self._friction, t)[:, 0]
        for axis, reach_mm in enumerate(self._table.reach_mm):
            side = math.copysign(1, path[VX + axis, len(t) // 2] or path[VX + axis, 0])
            at = int(np.argmax(side * path[X + axis] > reach_mm - last.noise_mm))
            is_closing = side * path[VX + axis, at] > _GENTLEST_MM_S
            if at and is_closing and self._from_pocket_diameters(path[X, at], path[Y, at]) > _POCKET_DIAMETERS:
                self.chain.add_cushion(ball, float(t[at]), side * (axis == 0), side * (axis == 1), last.noise_mm)
                return

    def _explain(self, it: _Break) -> bool:
        for _ in range(_MOST_CONTACTS):
            if not self._add_contact(it):
                break
        if it.ball not in self._foretold:
            return False
        self._take_up(it)
        return True

    def _take_up(self, it: _Break) -> None:
        """Replace the leg that a contact foretold by what the points show."""
        leg, new = self.chain.leg(it.ball), it.new
        if new.is_sure:
            seen = carried(new.leg, self._friction, leg[T])
            last = SPIN_Y if len(new.points) >= 6 else VY
            leg[: last + 1] = seen[: last + 1]
        elif (elapsed_s := new.last_s - leg[T]) > self._step_s / 2:
            leg[VX : VY + 1] = (new.points[-1, AT_X : AT_Y + 1] - leg[X : Y + 1]) / elapsed_s
        self._foretold.remove(it.ball)
        it.is_done = True

    def _give_up(self, it: _Break) -> None:
        t = max(min(max(it.likely_s, it.old.last_s + 1e-3), it.new.first_s - 1e-3), self.chain.leg(it.ball)[T] + 1e-4)
        leg = carried(it.new.leg, self._friction, t)
        kind = JAW if self._from_pocket_diameters(leg[X], leg[Y]) < _POCKET_DIAMETERS else SEAM
        self.chain.add_free(kind, it.ball, leg, it.new.noise_mm)
        it.is_done = True

    def _from_pocket_diameters(self, x: float, y: float) -> float:
        return min(math.dist((x, y), mouth) for mouth in self._table.mouths_mm) / self._table.ball_diameter_mm

    def _add_hit(self, ball: int, other: int, t: float, normal: complex, noise_mm: float) -> None:
        self.chain.add_hit(ball, other, t, normal.real, normal.imag, noise_mm)
        self._foretold |= {ball, other}

    def _add_contact(self, it: _Break) -> bool:
        chain, ball, new, table = self.chain, it.ball, it.new, self._table
        if ball in self._foretold and chain.leg(ball)[T] < it.from_s - 2 * self._step_s:
            self._foretold.remove(ball)
        is_further = ball in self._foretold
        from_s = max(it.from_s, chain.leg(ball)[T] + 1e-4)
        if from_s >= it.to_s:
            return False
        if is_further and new.is_sure:
            off = abs(_velocity(chain.at(ball, new.first_s)) - _velocity(new.leg))
            if off < 0.2 * speed_of(new.leg) + 30:
                return False
        legs = np.array([*(chain.legs[k] for k in chain.latest), new.leg])
        fastest = float(np.hypot(legs[:, VX], legs[:, VY]).max())
        count = int(min(max((it.to_s - from_s) * fastest / 6, 24), 200))
        t = from_s + (it.to_s - from_s) / (count - 1) * np.arange(count)
        paths = trace(legs, self._friction, t)
        place, velocity = paths[X] + 1j * paths[Y], paths[VX] + 1j * paths[VY]
        toward = place[:-1] - place[ball]
        distance = np.abs(toward) + 1e-9
        near = [k for k in np.flatnonzero(distance.min(axis=1) < 2 * table.ball_diameter_mm).tolist() if k != ball]
        walls = (_WALLS[:, 0] + 1j * _WALLS[:, 1])[:, None]
        normal = np.vstack([np.broadcast_to(walls, (4, count)), toward[near] / distance[near]])
        gap = np.vstack(
            [
                np.repeat(table.reach_mm, 2)[:, None] - (place[ball] * walls.conj()).real,
                distance[near] - table.ball_diameter_mm,
            ]
        )
        closing = (
            np.vstack([np.broadcast_to(velocity[ball], (4, count)), velocity[ball] - velocity[near]]) * normal.conj()
        ).real
        noise = max(new.noise_mm, it.old.noise_mm)
        # Carried on unseen, a leg drifts.
        drift = 0.03 * np.abs(place[ball] - place[ball, 0]) + (
            0 if it.old.is_sure or (len(it.old.points) == 1 and not speed_of(it.old.leg)) else 5
        )
        sd = np.array([CUSHION_PLACE_MM + noise] * 4 + [2 + 1.5 * noise] * len(near))[:, None] + drift
        cost = (gap / sd) ** 2 + np.where(closing > 0, 0, 6 + (closing / (0.05 * fastest + 10)) ** 2)
        cost += 6 * np.maximum.accumulate(((gap < -3 * sd) & (closing > 0)).any(axis=0))
        if new.is_sure:
            change = velocity[-1] - velocity[ball]
            cost += np.minimum((np.abs(place[-1] - place[ball]) / (2 * noise + drift + 2)) ** 2, 5)
            cost += np.minimum(8 * (1 + (change * normal.conj()).real / (np.abs(change) + 1e-9)), 8)
        else:
            cost += 3 + 3 * (t < it.old.last_s) + 3 * (t > new.first_s)
        for row, other in enumerate(near, 4):
            theirs = self._next_break(other)
            cost[row, (t <= chain.leg(other)[T]) | (t > self._gone_s[other])] = np.inf
            unmoved = 3 if self._last_s[other] < from_s else 6
            if it.change_mm_s < 0.15 * np.abs(velocity[ball, 0]) + 40:
                unmoved = 14
            if not velocity[ball, 0] and it.change_mm_s < _UNNOTICED_MM_S and velocity[other].all():
                unmoved = 2  # something set it going, and so gently that the other's track need not show it
            if self._stays_alone(other):
                unmoved = 2 * round(_DEAREST)
            cost[row] += unmoved if theirs is None else unmoved * ((t < theirs.from_s) | (t > theirs.to_s))
        row, at = divmod(int(cost.argmin()), count)
        if cost[row, at] > _DEAREST:
            return False
        when, n = float(t[at]), complex(normal[row, at])
        if row < 4:
            if self._from_pocket_diameters(place[ball, at].real, place[ball, at].imag) < _JAW_DIAMETERS:
                return False
            if is_further and not self._is_nearer(it, chain.rebounded(ball, when, n.real, n.imag), gap[row, at]):
                return False
            chain.add_cushion(ball, when, n.real, n.imag, noise)
            self._foretold.add(ball)
            return True
        other = near[row - 4]
        if is_further and not self._is_nearer(it, chain.collided(ball, other, when, n.real, n.imag)[0], gap[row, at]):
            return False
        # The way in which a resting ball sets off shows the line of centres best.
        for which, sign in ((other, 1), (ball, -1)):
            theirs = self._next_break(which)
            if theirs and theirs.new.is_sure and not velocity[which, at] and theirs.from_s <= when <= theirs.to_s:
                going = sign * _velocity(theirs.new.leg) / (speed_of(theirs.new.leg) + 1e-9)
                n = going if (going * n.conjugate()).real > 0.9 else n
        if abs(velocity[other, at]) > abs(velocity[ball, at]):
            ball, other, n = other, ball, -n
        self._add_hit(ball, other, when, n, noise)
        return True

    def _stays_alone(self, ball: int) -> bool:
        """Whether it never moved, and has no neighbour to which it could have passed a blow on."""
        own, *later = self._pieces[ball]
        apart_mm = (abs(_place(it[0].leg) - _place(own.leg)) for it in self._pieces if it[0] is not own)
        return (
            not later and len(own.points) == 1 and min(apart_mm) > _PASSES_ON_DIAMETERS * self._table.ball_diameter_mm
        )

    def _is_nearer(self, it: _Break, leg: Floats, gap_mm: float) -> bool:
        """Whether a further contact brings the ball nearer to how it was next seen."""
        new = it.new
        if not new.is_sure:
            return bool(leg[T] < new.first_s and gap_mm < new.noise_mm)
        with_it, without = carried(leg, self._friction, new.first_s), self.chain.at(it.ball, new.first_s)
        return speed_of(with_it - new.leg) < 0.8 * speed_of(without - new.leg)
