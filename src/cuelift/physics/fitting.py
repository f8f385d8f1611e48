"""The fit of a whole shot, from points to legs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.values import Table
from cuelift.physics.cadence import Cadence, cadence_of
from cuelift.physics.descent import Estimate, Problem, descend
from cuelift.physics.friction import Friction
from cuelift.physics.legs import T, X, Y, trace
from cuelift.physics.linking import Linker
from cuelift.physics.pieces import pieces_of
from cuelift.physics.points import AT_S, weighed

_USUAL_STEP_S = 0.04


@dataclass(frozen=True, eq=False)
class Fitted:
    """Inside it, times are those at which the pictures were taken, and count from `origin_s`."""

    table: Table
    colours: Sequence[str]
    ball_of: Sequence[int]  # for each leg; ball k begins with leg k
    problem: Problem
    estimate: Estimate
    origin_s: float
    cadence: Cadence | None

    def mm(self, ball: int, stamped_s: Floats) -> Floats:
        """Where the ball is in the frames of these times."""
        t = (self.cadence.taken(stamped_s) if self.cadence else stamped_s) - self.origin_s
        legs = self.estimate.legs[np.equal(self.ball_of, ball)]
        which = np.maximum(np.searchsorted(np.maximum.accumulate(legs[:, T]), t, side="right") - 1, 0)
        return trace(legs, self.estimate.friction, t)[X : Y + 1, which, np.arange(len(t))].T


def fit(
    table: Table,
    colours: Sequence[str],
    balls: Sequence[Floats],
    friction: Friction,
    *,
    struck: bool | None = None,
    blur_s: float = 0.0,
) -> Fitted:
    """`struck` is whether the cue ball begins at rest, if that is known from more than its points."""
    steps_s = np.sort(np.concatenate([points[1:, AT_S] - points[:-1, AT_S] for points in balls]))
    step_s = float(steps_s[len(steps_s) // 20]) if len(steps_s) else _USUAL_STEP_S
    if cadence := cadence_of(balls, step_s):
        balls, step_s = [cadence.retimed(points) for points in balls], float(np.diff(cadence.taken_s).max())
    origin_s = float(max(balls, key=len)[0, AT_S])
    balls = weighed(balls, blur_s)
    for points in balls:
        points[:, AT_S] -= origin_s
    pieces, first_friction = pieces_of(balls, friction)
    white = colours.index("white") if struck is not False and "white" in colours else None
    chain = Linker(table, first_friction, pieces, white, step_s, struck=bool(struck)).chain
    problem = chain.problem(balls, friction)
    estimate = descend(problem, first_friction, steps=30, enough=0.05)
    return Fitted(table, colours, chain.ball_of, problem, estimate, origin_s, cadence)
