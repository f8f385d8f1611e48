"""Where one ball's track breaks, found without knowing what the ball met.

Several Kalman filters run side by side, each with its own hypothesis of when the ball rested, slid and rolled, and of
which points are strays. Costs are twice the negative log likelihood; the cheapest hypothesis at the end wins.
"""

import math

import numpy as np

from cuelift.arrays import Floats
from cuelift.jit import helper, kernel
from cuelift.physics.points import AT_S, AT_X, SD_X

RESTS, SLIDES, ROLLS = 0.0, 1.0, 2.0
# A hypothesis's columns. Then for each axis: position, velocity, acceleration, and their covariances.
COST, PARENT, MODE, BROKE, STRAY, AXIS_X = range(6)
P, V, A, _PP, _PV, _PA, _VV, _VA, _AA = range(9)
AXIS_Y = AXIS_X + _AA + 1
_WIDTH = AXIS_Y + _AA + 1

_HYPOTHESES = 10
_STRAY_COST, _BREAK_COST, _ROLL_COST, _JUMP_COST = 16.0, 8.0, 3.0, 30.0
_LOST_COST = 24.0  # of a stray that follows a stray; a hypothesis that has lost the ball is also the first to be ousted
_START_MM_S, _KNOCK_MM_S = 2500.0, 300.0  # what a break may add to a resting ball's speed, and to a moving one's
_SLIDE_MM_S2 = 1500.0  # along one axis
_DRIFT_MM2_S3 = 700.0  # how fast a rolling ball's velocity wanders from that expected
_JUMP_MM = 10.0


@helper
def _advance(new: Floats, points: Floats, i: int, rolling_mm_s2: float) -> None:
    """Carry a hypothesis to point i, and weigh that point."""
    was_stray, new[STRAY] = new[STRAY], 0.0
    dt = points[i, AT_S] - points[i - 1, AT_S]
    speed = math.sqrt(new[AXIS_X + V] ** 2 + new[AXIS_Y + V] ** 2)
    stops = new[MODE] == ROLLS and new[BROKE] == 0 and speed < rolling_mm_s2 * dt
    drift = 0.0 if new[MODE] == RESTS else _DRIFT_MM2_S3 * dt
    misfit, volume = 0.0, 1.0
    for axis in range(2):
        s = new[AXIS_X + axis * (AXIS_Y - AXIS_X) :]
        if new[MODE] != SLIDES:
            s[A] = -s[V] / dt if stops else -s[V] * rolling_mm_s2 / (speed + rolling_mm_s2 * dt)
            s[_PA] = s[_VA] = s[_AA] = 0.0
        half = dt * dt / 2
        s[P] += s[V] * dt + s[A] * half
        s[V] += s[A] * dt
        pv, pa = s[_PV] + dt * s[_VV] + half * s[_VA], s[_PA] + dt * s[_VA] + half * s[_AA]
        s[_PP] += dt * s[_PV] + half * s[_PA] + dt * pv + half * pa + drift * dt * dt / 3
        s[_PV], s[_PA] = pv + dt * pa + drift * dt / 2, pa
        s[_VV] += 2 * dt * s[_VA] + dt * dt * s[_AA] + drift
        s[_VA] += dt * s[_AA]
        if new[BROKE]:
            knock = (_START_MM_S if speed == 0 else _KNOCK_MM_S + speed) ** 2
            s[_PP] += knock * dt * dt / 3 + _JUMP_MM**2 + was_stray * (points[i, AT_X + axis] - s[P]) ** 2 / 4
            s[_PV] += knock * dt / 2
            s[_VV] += knock
            s[_AA] = _SLIDE_MM_S2**2
        variance = points[i, SD_X + axis] ** 2
        misfit += (points[i, AT_X + axis] - s[P]) ** 2 / (s[_PP] + variance)
        volume *= 1 + s[_PP] / variance
    if new[BROKE] == 0 and misfit > _STRAY_COST:
        new[STRAY] = 1.0
        new[COST] += (_LOST_COST if was_stray else _STRAY_COST) + math.log(volume) / 2
        return
    new[COST] += (misfit if misfit < _JUMP_COST else _JUMP_COST) + math.log(volume)
    for axis in range(2):
        s = new[AXIS_X + axis * (AXIS_Y - AXIS_X) :]
        total = s[_PP] + points[i, SD_X + axis] ** 2
        miss, pp, pv, pa = (points[i, AT_X + axis] - s[P]) / total, s[_PP], s[_PV], s[_PA]
        s[P], s[V], s[A] = s[P] + pp * miss, s[V] + pv * miss, s[A] + pa * miss
        s[_PP], s[_PV], s[_PA] = pp - pp * pp / total, pv - pp * pv / total, pa - pp * pa / total
        s[_VV], s[_VA], s[_AA] = s[_VV] - pv * pv / total, s[_VA] - pv * pa / total, s[_AA] - pa * pa / total


@helper
def _spareness(hypothesis: Floats) -> float:
    return -np.inf if hypothesis[BROKE] else float(hypothesis[COST] + _LOST_COST * hypothesis[STRAY])


@kernel
def _search(points: Floats, rolling_mm_s2: float, hypotheses: Floats, best: Floats) -> None:
    slots, cheapest = hypotheses.shape[1], 0
    for i in range(1, len(points)):
        old, cheapest_slide = hypotheses[i - 1], -1
        for k in range(slots):
            if old[k, MODE] == SLIDES and (cheapest_slide < 0 or old[k, COST] < old[cheapest_slide, COST]):
                cheapest_slide = k
        # Each hypothesis goes on. Then three new ones may each oust the dearest: two breaks, and the end of a slide.
        for k in range(slots + 3):
            parent = k if k < slots else cheapest if k < slots + 2 else cheapest_slide
            slot = k
            if k >= slots:
                slot = 0
                for other in range(slots):
                    if _spareness(hypotheses[i, other]) > _spareness(hypotheses[i, slot]):
                        slot = other
                if parent < 0 or old[parent, COST] > hypotheses[i, slot, COST]:
                    continue
            new = hypotheses[i, slot]
            for column in range(_WIDTH):
                new[column] = old[parent, column]
            new[PARENT], new[BROKE] = parent, 0.0
            if k >= slots:
                new[MODE] = SLIDES if k == slots else ROLLS
                new[BROKE] = 1.0 if k < slots + 2 else 0.0
                new[COST] += _BREAK_COST if k < slots + 2 else _ROLL_COST
            if new[COST] < np.inf:
                _advance(new, points, i, rolling_mm_s2)
        for k in range(slots):
            if hypotheses[i, k, COST] < hypotheses[i, cheapest, COST]:
                cheapest = k
    for i in range(len(points) - 1, -1, -1):
        for column in range(_WIDTH):
            best[i, column] = hypotheses[i, cheapest, column]
        cheapest = int(best[i, PARENT])


def best_hypothesis(points: Floats, rolling_mm_s2: float) -> Floats:
    """A row for each point. The ball is taken to rest at the first."""
    hypotheses, best = np.empty((len(points), _HYPOTHESES, _WIDTH)), np.empty((len(points), _WIDTH))
    hypotheses[0] = 0.0
    hypotheses[0, 1:, COST] = np.inf
    for axis, start in enumerate((AXIS_X, AXIS_Y)):
        hypotheses[0, 0, start + P], hypotheses[0, 0, start + _PP] = points[0, AT_X + axis], points[0, SD_X + axis] ** 2
    _search(points, rolling_mm_s2, hypotheses, best)
    return best
