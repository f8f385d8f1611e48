"""A track cut at its breaks, with a leg fitted to each piece alone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from cuelift.arrays import Floats
from cuelift.physics import breaks
from cuelift.physics.descent import FIXED, Problem, descend
from cuelift.physics.friction import ROLLING, SLIDING, Friction
from cuelift.physics.legs import COLUMNS, SLIP_LOST, SPIN_X, SPIN_Y, VX, VY, T, X, Y
from cuelift.physics.points import AT_S, AT_X, AT_Y, SD_X, SD_Y

RESTING_PRIOR_SD = np.array([1e3, 1e3, *[FIXED] * 7])
_MOVING_PRIOR_SD = np.array([1e3, 1e3, 3e3, 3e3, 2e3, 2e3, *[FIXED] * 3])
_FEWEST_SURE = 3  # points that show a velocity


@dataclass(frozen=True, eq=False)
class Piece:
    points: Floats  # without strays
    leg: Floats  # from the first of them

    @property
    def first_s(self) -> float:
        return float(self.points[0, AT_S])

    @property
    def last_s(self) -> float:
        return float(self.points[-1, AT_S])

    @property
    def is_sure(self) -> bool:
        return len(self.points) >= _FEWEST_SURE

    @property
    def noise_mm(self) -> float:
        return math.hypot(self.points[0, SD_X], self.points[0, SD_Y]) / math.sqrt(2)

    def furthest_mm(self, leg: Floats) -> float:
        """Of its points, from where a leg begins."""
        return float(np.hypot(self.points[:, AT_X] - leg[X], self.points[:, AT_Y] - leg[Y]).max())


def pieces_of(balls: Sequence[Floats], friction: Friction) -> tuple[list[list[Piece]], Floats]:
    """Each ball's pieces, of which the first is at rest, and the friction that suits them."""
    cut = [_cut(points, friction.mean) for points in balls]
    moving = [piece for pieces in cut for piece in pieces[1:]]
    if not moving:
        return cut, friction.mean
    problem = Problem(
        np.array([piece.leg for piece in moving]),
        np.tile(_MOVING_PRIOR_SD, (len(moving), 1)),
        np.full(len(moving), -1),
        np.concatenate([piece.points for piece in moving]),
        np.repeat(np.arange(len(moving)), [len(piece.points) for piece in moving]),
        np.zeros((0, 5), np.int64),
        np.zeros((0, 5)),
        friction,
    )
    alone = descend(problem, friction.mean, steps=6, enough=5.0)
    legs = iter(alone.legs)
    return [[rest, *(replace(piece, leg=next(legs)) for piece in later)] for rest, *later in cut], alone.friction


def _cut(points: Floats, friction: Floats) -> list[Piece]:
    rest = np.zeros(COLUMNS)
    rest[X], rest[Y], rest[T] = points[0, AT_X], points[0, AT_Y], points[0, AT_S]
    if len(points) == 1:
        return [Piece(points, rest)]
    hypothesis = breaks.best_hypothesis(points, float(friction[ROLLING]))
    kept = hypothesis[:, breaks.STRAY] == 0
    points, hypothesis = points[kept], hypothesis[kept]
    starts = [*np.flatnonzero(hypothesis[:, breaks.BROKE]).tolist(), len(points)]
    rest[X], rest[Y] = hypothesis[starts[0] - 1, [breaks.AXIS_X + breaks.P, breaks.AXIS_Y + breaks.P]]
    later = (Piece(points[a:b], _first_guess(points[a:b], hypothesis[a:b], friction)) for a, b in pairwise(starts))
    return [Piece(points[: starts[0]], rest), *later]


def _first_guess(points: Floats, hypothesis: Floats, friction: Floats) -> Floats:
    """From the filter as it was at the end of the slide, or a few points into the roll."""
    sliding = int(np.count_nonzero(hypothesis[:, breaks.MODE] == breaks.SLIDES))
    at = min(max(sliding, 2 * _FEWEST_SURE), len(points)) - 1
    row, (t, x, y) = hypothesis[at].tolist(), points[0, : AT_Y + 1].tolist()
    velocity, slowing = (complex(row[breaks.AXIS_X + k], row[breaks.AXIS_Y + k]) for k in (breaks.V, breaks.A))
    slide_s = float(points[max(sliding - 1, 0), AT_S]) - t
    if sliding <= at:
        row = hypothesis[max(sliding - 1, 0)].tolist()
        slowing = complex(row[breaks.AXIS_X + breaks.A], row[breaks.AXIS_Y + breaks.A])
    slowing *= min(1, friction[SLIDING] / (abs(slowing) + 1))
    velocity -= slowing * slide_s
    spin = velocity + slowing * slide_s / SLIP_LOST * (1.5 if sliding == len(points) else 1)
    leg = np.zeros(COLUMNS)
    leg[[X, Y, VX, VY, SPIN_X, SPIN_Y, T]] = x, y, velocity.real, velocity.imag, spin.real, spin.imag, t
    return leg
