"""The fit of a whole shot, from points to legs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.values import Table
from cuelift.physics.cadence import Cadence, cadence_of
from cuelift.physics.descent import Estimate, Problem, descend
from cuelift.physics.friction import ROLLING, Friction
from cuelift.physics.legs import path_of
from cuelift.physics.linking import Linker
from cuelift.physics.pieces import pieces_of
from cuelift.physics.playback import NORMAL, Playback, is_suspect, playback_of
from cuelift.physics.points import AT_S, weighed
from cuelift.physics.posterior import Posterior, posterior_of
from cuelift.physics.revising import Solution, revised, solved
from cuelift.physics.uneven import lags_of, uneven_cadence

_USUAL_STEP_S = 0.04
_DRIFT = 2.0  # a camera errs alike in many frames, so a deceleration is this much less sure than it seems
_MODEL_SHARE = 0.05  # no deceleration is measured better than this, however many points show it


@dataclass(frozen=True, eq=False)
class Fitted:
    """Inside it, times are those on the table at which the pictures were taken, and count from `origin_s`."""

    table: Table
    colours: Sequence[str]
    ball_of: Sequence[int]  # for each leg; ball k begins with leg k
    problem: Problem
    estimate: Estimate
    posterior: Posterior | None  # of the stroke
    origin_s: float
    cadence: Cadence | None
    playback: Playback
    step_s: float  # from one picture to the next, by the file's clock

    def mm(self, ball: int, stamped_s: Floats) -> Floats:
        """Where the ball is in the frames of these times."""
        t = ((self.cadence.taken(stamped_s) if self.cadence else stamped_s) - self.origin_s) * self.playback.rate
        return path_of(self.estimate.legs[np.equal(self.ball_of, ball)], self.estimate.friction, t)

    def in_file_s(self, t: float) -> float:
        return float(t / self.playback.rate + self.origin_s)


def fit(
    table: Table,
    colours: Sequence[str],
    balls: Sequence[Floats],
    friction: Friction,
    *,
    struck: bool | None = None,
    blur_s: float = 0.0,
    before: Playback = NORMAL,
    rough: bool = False,
) -> Fitted:
    """`struck` is whether the cue ball begins at rest, if that is known from more than its points.

    `before` is the playback of the shot before. A `rough` fit stops once it has the playback, and has no stroke.
    """
    steps_s = np.sort(np.concatenate([points[1:, AT_S] - points[:-1, AT_S] for points in balls]))
    step_s = float(steps_s[len(steps_s) // 20]) if len(steps_s) else _USUAL_STEP_S
    if cadence := cadence_of(balls, step_s):
        balls, step_s = [cadence.retimed(points) for points in balls], cadence.step_s
    origin_s = float(max(balls, key=len)[0, AT_S])
    white = colours.index("white") if struck is not False and "white" in colours else None

    def solve(balls: Sequence[Floats], rate: float) -> Solution:
        timed = [points.copy() for points in balls]
        for points in timed:
            points[:, AT_S] = (points[:, AT_S] - origin_s) * rate
        timed = weighed(timed, blur_s)
        pieces, first_friction = pieces_of(timed, friction)
        chain = Linker(table, first_friction, pieces, white, step_s * rate, struck=bool(struck)).chain
        return solved(chain, timed, friction)

    solution = solve(balls, before.rate)
    lags_s, weights = lags_of(solution)
    if uneven := uneven_cadence(balls, step_s, lags_s / before.rate, weights * before.rate**2):
        balls, cadence = [uneven.retimed(points) for points in balls], cadence.then(uneven) if cadence else uneven
        solution = solve(balls, before.rate)

    playback = NORMAL
    if is_suspect(solution.estimate.friction[: ROLLING + 1], 1 / step_s, before):
        solution, playback = _at_true_rate(solution, partial(solve, balls), 1 / step_s, before)
    solution = solution if rough else revised(solution)
    problem, estimate = solution.problem, solution.estimate
    if posterior := None if rough else posterior_of(problem, estimate):
        again = descend(problem, estimate.friction, posterior.legs, steps=10, enough=0.4)
        estimate = min(estimate, again, key=lambda it: it.cost)
    return Fitted(
        table, colours, solution.chain.ball_of, problem, estimate, posterior, origin_s, cadence, playback, step_s
    )


def _at_true_rate(
    first: Solution, solve: Callable[[float], Solution], pictures_a_second: float, before: Playback
) -> tuple[Solution, Playback]:
    """Fit again at the rate that each fit points to, until one points to its own."""
    solutions, rate = {before.rate: first}, before.rate
    while True:
        slowing, sd = _slowing_shown(solutions[rate])
        playback = playback_of(slowing * rate**2, sd * rate**2, pictures_a_second, before)
        if playback.rate == rate and (playback.is_known or playback.rival in solutions):
            return solutions[rate], playback
        if playback.rate != rate and playback.rate in solutions:
            return solutions[playback.rate], replace(playback, is_known=False)
        rate = playback.rival if playback.rate == rate else playback.rate
        solutions[rate] = solve(rate)


def _slowing_shown(solution: Solution) -> tuple[Floats, Floats]:
    """The sliding and rolling decelerations when next to nothing is expected of them, and their standard deviations."""
    expected, estimate, both = solution.problem.friction, solution.estimate, slice(ROLLING + 1)
    sd = expected.sd.copy()
    sd[both] = 4 * expected.mean[both]
    problem = replace(solution.problem, friction=Friction(expected.mean, sd))
    free = descend(problem, estimate.friction, estimate.legs, steps=15, enough=0.2)
    slowing = free.friction[both]
    misfit = max(free.cost / len(problem.points), 1)
    return slowing, np.hypot(
        _DRIFT * misfit * np.sqrt(np.abs(free.covariance(-1).diagonal()[both])), _MODEL_SHARE * slowing
    )
