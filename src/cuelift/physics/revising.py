"""Second thoughts about the breaks that nothing explained.

Linking judges each break alone, from rough legs. Here a seam is tried as no break at all, and as a hit by each ball
that passed by, and the whole shot is fitted again. A change stands if it makes the shot cheaper.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats
from cuelift.physics.chain import Chain
from cuelift.physics.descent import Estimate, Problem, descend
from cuelift.physics.friction import Friction
from cuelift.physics.joints import AFTER, BEFORE, CUSHION, HIT, JAW, KIND, NOISE_MM, SEAM, STRIKE
from cuelift.physics.legs import SPIN_X, SPIN_Y, VX, VY, T, X, Y, carried, path_of, speed_of
from cuelift.physics.points import AT_S, AT_X, AT_Y

# Twice the negative log of how likely each kind of joint is. A ball at rest hardly ever sets off by itself.
_PRICES = {STRIKE: 0.0, HIT: 6.0, CUSHION: 4.0, JAW: 12.0, SEAM: 20.0}
_UNCAUSED_PRICE = 50.0
_MOST_TRIALS = 6  # they go to the earliest seams, which bear on the stroke
_PASSING_S, _PASSING_DIAMETERS = 0.2, 2.0  # a ball that came this near in time and place may have made a break
_SAME_BREAK_S = 0.35  # the hitter's own seams within this are taken to be the same hit, dated badly
_LEAST_LEG_S = 0.005


@dataclass(frozen=True, eq=False)
class Solution:
    balls: Sequence[Floats]
    chain: Chain
    problem: Problem
    estimate: Estimate

    @property
    def cost(self) -> float:
        legs = self.chain.legs
        return self.estimate.cost + sum(
            _UNCAUSED_PRICE if kind in (SEAM, JAW) and not speed_of(legs[before]) else _PRICES[kind]
            for kind, before, *_ in self.chain.joints
        )

    def legs_of(self, ball: int) -> Floats:
        return np.asarray(self.estimate.legs[np.equal(self.chain.ball_of, ball)])


@dataclass(frozen=True)
class _Hit:
    ball: int
    t: float
    mm: complex  # of that ball's centre
    normal: complex
    seam: int  # of the ball that is hit


def solved(chain: Chain, balls: Sequence[Floats], friction: Friction) -> Solution:
    problem = chain.problem(balls, friction)
    return Solution(balls, chain, problem, descend(problem, chain.friction, steps=30, enough=0.05))


def revised(best: Solution) -> Solution:
    tried: set[tuple[int, float]] = set()
    trials = 0
    while trials < _MOST_TRIALS and (seams := [it for it in _seams(best) if _name(best, it) not in tried]):
        tried.add(_name(best, seams[0]))
        for chain in _alternatives(best, seams[0]):
            trial, trials = solved(chain, best.balls, best.problem.friction), trials + 1
            if trial.cost < best.cost:
                best = trial
                break
    return best


def _time_s(solution: Solution, joint: int) -> float:
    return float(solution.estimate.legs[solution.chain.joints[joint][AFTER], T])


def _name(solution: Solution, seam: int) -> tuple[int, float]:
    """What tells a seam from others, when the shot has been fitted again."""
    return solution.chain.ball_of[solution.chain.joints[seam][AFTER]], round(_time_s(solution, seam), 1)


def _seams(solution: Solution) -> list[int]:
    """Those that set a ball going come first, as mending one often removes its hitter's too."""
    chain = solution.chain
    rested = [not speed_of(chain.legs[joint[BEFORE]]) for joint in chain.joints]
    seams = [k for k, joint in enumerate(chain.joints) if joint[KIND] == SEAM or (joint[KIND] == JAW and rested[k])]
    return sorted(seams, key=lambda k: _time_s(solution, k) - _SAME_BREAK_S * rested[k])


def _alternatives(solution: Solution, seam: int) -> Iterator[Chain]:
    chain = solution.chain
    for hit in _hits(solution, seam):
        own = (k for k in _seams(solution) if chain.ball_of[chain.joints[k][AFTER]] == hit.ball)
        yield _rebuilt(solution, {seam, *(k for k in own if abs(_time_s(solution, k) - hit.t) < _SAME_BREAK_S)}, hit)
    if speed_of(chain.legs[chain.joints[seam][BEFORE]]):
        yield _rebuilt(solution, {seam}, None)


def _hits(solution: Solution, seam: int) -> list[_Hit]:
    """The hits that could have made this seam, the nearest first."""
    chain, legs, friction = solution.chain, solution.estimate.legs, solution.estimate.friction
    _, before, after, _, _ = chain.joints[seam]
    old = carried(legs[before], friction, legs[after, T])
    apart, change = (complex(*(legs[after] - old)[first : first + 2]) for first in (X, VX))
    if not change:
        return []
    t = float(legs[after, T] - np.clip((apart / change).real, -_PASSING_S, _PASSING_S))
    normal, diameter_mm = change / abs(change), chain.table.ball_diameter_mm
    mm = complex(*carried(legs[before], friction, t)[X : Y + 1]) - diameter_mm * normal
    times, points, found = t + np.linspace(-_PASSING_S, _PASSING_S, 41), solution.problem.points, []
    for ball in set(chain.ball_of[len(chain.latest) :]) - {chain.ball_of[after]}:
        own = solution.legs_of(ball)
        if own[1, T] < t - _LEAST_LEG_S:
            seen = points[(solution.problem.leg_of == ball) & (np.abs(points[:, AT_S] - t) < _PASSING_S)]
            places = np.vstack([path_of(own, friction, times), seen[:, AT_X : AT_Y + 1]])
            found.append((float(np.hypot(*(places - (mm.real, mm.imag)).T).min()), ball))
    return [
        _Hit(ball, t, mm, normal, seam) for off_mm, ball in sorted(found) if off_mm < _PASSING_DIAMETERS * diameter_mm
    ]


def _rebuilt(solution: Solution, dropped: set[int], hit: _Hit | None) -> Chain:
    old, legs = solution.chain, solution.estimate.legs
    firsts = [legs[k].copy() if speed_of(old.legs[k]) else old.legs[k] for k in range(len(old.latest))]
    chain = Chain(old.table, solution.estimate.friction, firsts)
    times_s = [-math.inf if it[KIND] == STRIKE else _time_s(solution, k) for k, it in enumerate(old.joints)]
    for k in sorted(set(range(len(old.joints))) - dropped, key=times_s.__getitem__):
        if hit and times_s[k] > hit.t:
            _add_hit(chain, solution, hit)
            hit = None
        chain.add_copy(old, k, legs)
    if hit:
        _add_hit(chain, solution, hit)
    return chain


def _add_hit(chain: Chain, solution: Solution, hit: _Hit) -> None:
    """The hitter's leg was bent to fit points on both sides of the hit, so it is first aimed afresh."""
    leg, after = chain.leg(hit.ball), solution.chain.joints[hit.seam][AFTER]
    if (elapsed_s := hit.t - leg[T]) > _LEAST_LEG_S:
        leg[SPIN_X : SPIN_Y + 1] = leg[VX : VY + 1] / 2
        for _ in range(2):
            correction = ((hit.mm.real, hit.mm.imag) - chain.at(hit.ball, hit.t)[X : Y + 1]) / elapsed_s
            leg[VX : SPIN_Y + 1] += (*correction, *(correction / 2))
    other = solution.chain.ball_of[after]
    chain.add_hit(hit.ball, other, hit.t, hit.normal.real, hit.normal.imag, solution.chain.sizes[hit.seam][NOISE_MM])
    seen = carried(solution.estimate.legs[after], chain.friction, hit.t)
    chain.leg(other)[VX : VY + 1] = seen[VX : VY + 1]
