"""Which detection continues which tracklet from one frame to the next."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuelift.arrays import Floats
from cuelift.assignment.slots import solve
from cuelift.game.colours import WHITE
from cuelift.game.values import FASTEST_MM_S, Pair, Table
from cuelift.jit import kernel
from cuelift.tracking.detections import CLEAR_DOUBT, RADIUS_SD, Detection
from cuelift.tracking.pockets import KNOCKED_IN, pocket_at
from cuelift.tracking.tracklet import Tracklet

# One ball sets another moving only from within this distance, even between two frames.
KNOCK_MM = 450.0
# An unseen ball is sought along its path for this long. After that it must show itself anew and be linked.
COAST_S = 0.25
# Costs are in the identity's units, weighted Lab distance.
_SURPRISE_COST = 5.0  # for each factor of e by which the squared miss exceeds the usual
_USUAL_MISS_SD, _MISS_SHARE_OF_STEP = 0.45 * RADIUS_SD, 0.15
_SLACK_SD = 3 * RADIUS_SD
_UNTOUCHED_SD = 1.5 * RADIUS_SD  # for a ball at rest with none near enough to knock it
_SPEED_SLACK = 1.5
_MOST_DOUBT_IN_A_LEAP = 1.5 * CLEAR_DOUBT  # blur explains no more
_TURN_COST = 7.0  # for having met a cushion or a ball
_SWERVE_COST, _AHEAD_COSINE = 25.0, 0.7  # for turning with nothing to turn it
_UNNAMED_COST = 10.0  # so that a known ball has first claim
_DOUBT_SHARE = 0.6
_SD_A_BLUR = 0.7 * RADIUS_SD  # of movement in a frame, for each step of blur

_FOUND = np.dtype([(name, float) for name in ("x_mm", "y_mm", "xx", "xy", "yx", "yy", "doubt")])
_SOUGHT = np.dtype(
    [(name, float) for name in ("x_mm", "y_mm", "step_x_mm", "step_y_mm", "reach_mm", "paced_mm")]
    + [(name, np.int64) for name in ("colour", "is_unnamed", "was_missed", "is_clear")]
)


def associate(
    table: Table,
    found: Sequence[Detection],
    tracklets: Sequence[Tracklet],
    balls: Sequence[Tracklet],
    step_s: Pair,
    unmatched_cost: float,
) -> list[Tracklet | None]:
    """Each detection's tracklet. `balls` are all that could knock or turn one, and `step_s` the two frames' times."""
    if not (found and tracklets):
        return [None] * len(found)
    # How much of each distance counts: less between two cameras, whose errors are not shared.
    shares = np.ones((len(found), len(tracklets)))
    for j, tracklet in enumerate(tracklets):
        if tracklet.last.detection.calibration != found[0].calibration:
            shares[:, j] = [_share(detection, tracklet.last.detection) for detection in found]
    hitters = [ball for ball in balls if ball.can_knock]
    costs = _costs(
        np.array([(*it.mm, *it.noise, it.doubt) for it in found], _FOUND),
        np.array([_expectation(table, tracklet, balls, hitters, *step_s) for tracklet in tracklets], _SOUGHT),
        np.array([it.unlikeness for it in found]),
        shares,
    )
    return [tracklets[j] if j >= 0 else None for j in solve(costs, reject_cost=unmatched_cost).slot.tolist()]


def _share(detection: Detection, last: Detection) -> float:
    xx, xy, yx, yy = detection.noise
    dx, dy = detection.mm[0] - last.mm[0], detection.mm[1] - last.mm[1]
    return (detection.sd_from(last) + 1e-9) / (math.hypot(xx * dx + xy * dy, yx * dx + yy * dy) + 1e-9)


def _expectation(
    table: Table, tracklet: Tracklet, balls: Sequence[Tracklet], hitters: Sequence[Tracklet], last_t: float, t: float
) -> tuple[float, ...]:
    last, rolling = tracklet.last, tracklet.movement.rolling
    unseen_s, was_missed = t - last.last_t, last.last_t < last_t
    # However seldom frames come, a ball that was in the last one is still followed.
    coasted_s = unseen_s if not was_missed or unseen_s <= (COAST_S if rolling else COAST_S / 2) else 0.0
    along_x, along_y = rolling.velocity_mm_s if rolling else (0.0, 0.0)
    paced_mm = _SPEED_SLACK * unseen_s * (rolling.pace_mm_s if rolling else 0.0)
    if not (was_missed and rolling) and _may_speed_up(tracklet, hitters, t):
        paced_mm = math.inf
    colour = int(tracklet.evidence.costs.argmin()) if tracklet.slot is None else tracklet.slot
    step = along_x * coasted_s, along_y * coasted_s
    reach_mm = FASTEST_MM_S * coasted_s
    if was_missed and rolling and pocket_at(table, last):  # if it rattles out, it must show itself nearby
        reach_mm = min(reach_mm, KNOCKED_IN * table.ball_diameter_mm)
    is_clear = _has_a_clear_run(table, tracklet, balls, math.hypot(*step))
    return *last.mm, *step, reach_mm, paced_mm, colour, tracklet.slot is None, was_missed, is_clear


def _has_a_clear_run(table: Table, tracklet: Tracklet, balls: Sequence[Tracklet], step_mm: float) -> bool:
    """Whether it is fast, and too far from any cushion or ball to be turned."""
    if step_mm < table.ball_radius_mm or tracklet.slot is None:
        return False
    reach_mm, last = _SPEED_SLACK * step_mm + table.ball_diameter_mm, tracklet.last
    if min(table.half_width_mm - abs(last.mm[0]), table.half_length_mm - abs(last.mm[1])) < reach_mm:
        return False
    return all(other is tracklet or other.last.mm_from(last) > reach_mm for other in balls)


def _may_speed_up(tracklet: Tracklet, hitters: Sequence[Tracklet], t: float) -> bool:
    """Only a cue or another ball makes a ball faster. Of a thing just found, the speed is not known yet."""
    if tracklet.slot is None or (tracklet.slot == WHITE and (not tracklet.is_rolling or t - tracklet.left_s < COAST_S)):
        return True
    return any(other is not tracklet and other.last.mm_from(tracklet.last) < KNOCK_MM for other in hitters)


@kernel
def _costs(found: NDArray[Any], sought: NDArray[Any], unlikeness: Floats, shares: Floats) -> Floats:
    costs = np.empty((len(found), len(sought)))
    for j in range(len(sought)):
        ball = sought[j]
        step_x, step_y = ball["step_x_mm"], ball["step_y_mm"]
        step_mm = math.sqrt(step_x**2 + step_y**2)
        for i in range(len(found)):
            it = found[i]
            costs[i, j] = np.inf
            dx, dy = it["x_mm"] - ball["x_mm"], it["y_mm"] - ball["y_mm"]
            across, along = it["xx"] * dx + it["xy"] * dy, it["yx"] * dx + it["yy"] * dy
            moved_sd = shares[i, j] * math.sqrt(across**2 + along**2)
            moved_mm = math.sqrt(dx * dx + dy * dy) + 1e-9
            sd_a_mm = moved_sd / moved_mm
            if moved_sd > RADIUS_SD and (moved_mm - ball["reach_mm"]) * sd_a_mm > RADIUS_SD:
                continue
            if (moved_mm - ball["paced_mm"]) * sd_a_mm > (_SLACK_SD if ball["paced_mm"] else _UNTOUCHED_SD):
                continue
            if (moved_mm - _SPEED_SLACK * step_mm) * sd_a_mm > _SLACK_SD and it["doubt"] > _MOST_DOUBT_IN_A_LEAP:
                continue
            step_across, step_along = it["xx"] * step_x + it["xy"] * step_y, it["yx"] * step_x + it["yy"] * step_y
            usual_sd = _USUAL_MISS_SD + _MISS_SHARE_OF_STEP * math.sqrt(step_across**2 + step_along**2)
            straight = shares[i, j] * math.sqrt((across - step_across) ** 2 + (along - step_along) ** 2) / usual_sd
            turned = max(moved_mm - step_mm, 0.0) * sd_a_mm / _USUAL_MISS_SD
            surprise = min(
                _SURPRISE_COST * math.log(1 + straight**2), _TURN_COST + _SURPRISE_COST * math.log(1 + turned**2)
            )
            is_forward = dx * step_x + dy * step_y > _AHEAD_COSINE * moved_mm * step_mm
            is_repeat = moved_sd < RADIUS_SD / 2 and not ball["was_missed"]
            surprise += _SWERVE_COST * (ball["is_clear"] and not (is_forward or is_repeat))
            # Blur mixes a fast ball with the cloth and spoils its outline.
            sharpness = 1 / (1 + 0.12 * min(moved_sd / RADIUS_SD, 6.0)) + ball["was_missed"] / 2
            unlike = unlikeness[i, 0, ball["colour"]]
            for blur in range(1, min(int(moved_sd / _SD_A_BLUR) + 1, unlikeness.shape[1])):
                unlike = min(unlike, unlikeness[i, blur, ball["colour"]])
            doubt = sharpness * _DOUBT_SHARE * it["doubt"]
            costs[i, j] = surprise + unlike + doubt + ball["is_unnamed"] * _UNNAMED_COST
    return costs
