"""The legs of a shot and the joints between them, as they are put together in order of time."""

import math
from collections.abc import Sequence

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.values import Table
from cuelift.physics.descent import FIXED, Problem
from cuelift.physics.friction import Friction
from cuelift.physics.impacts import leaving, off_cushion, off_each_other, resolved
from cuelift.physics.joints import CUSHION, HIT, JAW, SEAM, STRIKE, TOP_SPIN, TOP_SPIN_SD
from cuelift.physics.legs import NORMAL, VX, VY, T, carried, speed_of
from cuelift.physics.pieces import RESTING_PRIOR_SD

# So wide as to matter only where nothing else does.
_PRIOR_SD = np.array([1e3, 1e3, 5e3, 5e3, 5e3, 5e3, 0.3, 5e3, 1.0])
_SEAM_PRIOR_SD_S = 0.01  # nothing dates a break that changes nothing
_LEAST_MM_S = 150.0  # a gentler contact is modelled no more exactly than one at this speed
_HIT_NOISE_MM = 1.0


class Chain:
    def __init__(self, table: Table, friction: Floats, firsts: Sequence[Floats]) -> None:
        """Ball k begins with leg k."""
        self.table, self.friction = table, friction
        self.legs = list(firsts)
        self.ball_of = list(range(len(firsts)))
        self.latest = list(range(len(firsts)))  # each ball's leg
        self.joints: list[tuple[int, int, int, int, int]] = []
        self.sizes: list[tuple[float, float, float, float, float]] = []

    def leg(self, ball: int) -> Floats:
        return self.legs[self.latest[ball]]

    def at(self, ball: int, t: float) -> Floats:
        return carried(self.leg(ball), self.friction, t)

    def rebounded(self, ball: int, t: float, nx: float, ny: float) -> Floats:
        """How it would come off the cushion that lies that way."""
        old = self.at(ball, t)
        return leaving(old, off_cushion(resolved(old.tolist(), nx, ny), self.friction), nx, ny)

    def collided(self, ball: int, other: int, t: float, nx: float, ny: float) -> tuple[Floats, Floats]:
        one, two = self.at(ball, t), self.at(other, t)
        motions = off_each_other(resolved(one.tolist(), nx, ny), resolved(two.tolist(), nx, ny), self.friction)
        return leaving(one, motions[0], nx, ny), leaving(two, motions[1], nx, ny)

    def add_cushion(self, ball: int, t: float, nx: float, ny: float, noise_mm: float) -> None:
        reach_mm = self.table.reach_mm[0 if nx else 1]
        self.sizes.append((max(speed_of(self.at(ball, t)), _LEAST_MM_S), noise_mm, reach_mm, nx, ny))
        self.joints.append((CUSHION, *self._begin(ball, self.rebounded(ball, t, nx, ny)), -1, -1))

    def add_hit(self, ball: int, other: int, t: float, nx: float, ny: float, noise_mm: float) -> None:
        closing = self.at(ball, t) - self.at(other, t)
        new, other_new = self.collided(ball, other, t, nx, ny)
        new[NORMAL] = math.atan2(ny, nx)
        noise_mm = max(noise_mm, _HIT_NOISE_MM)
        self.sizes.append((max(speed_of(closing), _LEAST_MM_S), noise_mm, self.table.ball_diameter_mm, 1.0, 0.0))
        self.joints.append((HIT, *self._begin(ball, new), *self._begin(other, other_new)))

    def add_free(self, kind: int, ball: int, new: Floats, noise_mm: float) -> None:
        """A strike, a jaw or a seam: a joint that does not foretell the new leg."""
        speed = max(speed_of(self.at(ball, new[T])), speed_of(new), _LEAST_MM_S)
        self.sizes.append(
            (speed, noise_mm, TOP_SPIN, TOP_SPIN_SD, 0.0) if kind == STRIKE else (speed, noise_mm, 0, 1, 0)
        )
        self.joints.append((kind, *self._begin(ball, new), -1, -1))

    def add_copy(self, other: "Chain", joint: int, legs: Floats) -> None:
        """A joint of another chain, with that chain's legs as they were fitted."""
        kind, _, new, _, other_new = other.joints[joint]
        first = self._begin(other.ball_of[new], legs[new].copy())
        second = self._begin(other.ball_of[other_new], legs[other_new].copy()) if kind == HIT else (-1, -1)
        self.sizes.append(other.sizes[joint])
        self.joints.append((kind, *first, *second))

    def _begin(self, ball: int, leg: Floats) -> tuple[int, int]:
        before, self.latest[ball] = self.latest[ball], len(self.legs)
        self.legs.append(leg)
        self.ball_of.append(ball)
        return before, self.latest[ball]

    def problem(self, balls: Sequence[Floats], friction: Friction) -> Problem:
        legs, after = np.array(self.legs), np.full(len(self.legs), -1)
        prior_sd = np.tile(_PRIOR_SD, (len(legs), 1))
        prior_sd[: len(balls), T] = FIXED
        prior_sd[: len(balls)][~legs[: len(balls), VX : VY + 1].any(axis=1)] = RESTING_PRIOR_SD
        for kind, before, new, other_before, other_new in self.joints:
            after[before] = new
            if kind == HIT:
                after[other_before] = other_new
            elif kind in (SEAM, JAW):
                prior_sd[new, T] = _SEAM_PRIOR_SD_S
        leg_of = np.repeat(np.arange(len(balls)), [len(points) for points in balls])
        joints, sizes = np.array(self.joints, np.int64).reshape(-1, 5), np.array(self.sizes, np.float64).reshape(-1, 5)
        return Problem(legs, prior_sd, after, np.concatenate(balls), leg_of, joints, sizes, friction)
