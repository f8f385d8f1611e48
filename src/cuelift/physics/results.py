"""A fit in users' terms: the stroke and the contacts."""

import math
from collections.abc import Iterator

import numpy as np

from cuelift.physics.fitting import Fitted
from cuelift.physics.friction import CONSTANTS, SLIDING, Friction
from cuelift.physics.joints import CUSHION, HIT, JAW, SIDE_SD, STRIKE, TOP_SPIN_SD
from cuelift.physics.legs import COLUMNS, SIDE, SLIP_LOST, SPIN_X, SPIN_Y, VX, VY, T, X, Y, carried, speed_of
from cuelift.records.stroke import Contact, Stroke, StrokeSd

# A value is given if it is known better than this. For spin, that is better than from knowing strokes in general.
_WIDEST_S, _WIDEST_SPEED_SHARE, _WIDEST_DEG = 0.15, 0.25, 10.0
_WIDEST_TOP_SPIN, _WIDEST_SIDE = 0.7 * TOP_SPIN_SD, 0.85 * SIDE_SD
_STRAY_SDS = 6.0
_CUSHIONS = (("left", "right"), ("black", "baulk"))


def stroke_of(fitted: Fitted, hidden_s: float = 0.0) -> Stroke | None:
    """`hidden_s` is how long the cue ball may have been on its way before its first point."""
    struck = next((new for kind, _, new, _, _ in fitted.problem.joints.tolist() if kind == STRIKE), None)
    if struck is None:
        return None
    leg, covariance = fitted.estimate.legs[struck], fitted.estimate.covariance(struck)
    speed = speed_of(leg) + 1e-9
    ux, uy = leg[VX] / speed, leg[VY] / speed
    top, side = (leg[SPIN_X] * ux + leg[SPIN_Y] * uy) / speed, leg[SIDE] / speed
    slopes = np.zeros((5, COLUMNS))
    slopes[0, T] = 1
    slopes[1, [VX, VY]] = ux, uy
    slopes[2, [VX, VY]] = math.degrees(-uy / speed), math.degrees(ux / speed)
    slopes[3, [VX, VY, SPIN_X, SPIN_Y]] = np.array([-top * ux, -top * uy, ux, uy]) / speed
    slopes[4, [VX, VY, SIDE]] = np.array([-side * ux, -side * uy, 1]) / speed
    slid = fitted.estimate.friction[SLIDING] * hidden_s / 2
    unseen = [hidden_s / 2, slid, 0, slid / SLIP_LOST / speed, 0]
    sds = np.hypot(np.sqrt(np.abs((slopes @ covariance * slopes).sum(axis=1))), unseen).tolist()
    values = leg[T] + fitted.origin_s, speed, math.degrees(math.atan2(uy, ux)), top, side
    widest = _WIDEST_S, _WIDEST_SPEED_SHARE * speed, _WIDEST_DEG, _WIDEST_TOP_SPIN, _WIDEST_SIDE
    digits = 4, 1, 3, 3, 3
    shown = [sd < most for sd, most in zip(sds, widest, strict=True)]
    t, speed_mm_s, direction_deg, top_spin, side_spin = (
        round(float(value), places) if is_shown else None
        for value, places, is_shown in zip(values, digits, shown, strict=True)
    )
    sd = StrokeSd(*(float(f"{sd:.3g}") if is_shown else None for sd, is_shown in zip(sds, shown, strict=True)))
    return Stroke(t, speed_mm_s, direction_deg, top_spin, side_spin, sd, _rms_mm(fitted))


def _rms_mm(fitted: Fitted) -> float:
    """Of all the points of the balls that moved, strays included."""
    moved = np.bincount(fitted.ball_of)[fitted.problem.leg_of] > 1
    return round(math.sqrt((fitted.estimate.misses_mm[moved] ** 2).sum(axis=1).mean()), 2)


def friction_shown(fitted: Fitted) -> Friction:
    """By this shot alone, with what was expected taken out again."""
    expected, variance = fitted.problem.friction, np.diag(fitted.estimate.covariance(-1))[:CONSTANTS]
    precision = np.maximum(1 / variance - expected.sd**-2, 1e-3 / variance)
    surprise = fitted.estimate.friction[:CONSTANTS] - expected.mean
    return Friction(expected.mean + surprise / (variance * precision), precision**-0.5)


def contacts_of(fitted: Fitted) -> tuple[Contact, ...]:
    return tuple(sorted(_contacts(fitted), key=lambda contact: (contact.kind != "strike", contact.t)))


def _contacts(fitted: Fitted) -> Iterator[Contact]:
    legs, colours = fitted.estimate.legs, [fitted.colours[ball] for ball in fitted.ball_of]
    for kind, before, new, _, other in fitted.problem.joints.tolist():
        if kind == HIT and colours[other] == "white":  # the cue ball is the subject of all its contacts
            new, other = other, new
        t, mm = float(legs[new, T]) + fitted.origin_s, (float(legs[new, X]), float(legs[new, Y]))
        if kind == STRIKE:
            yield Contact("strike", t, colours[new], None, mm)
        elif kind == HIT:
            yield Contact("hit", t, colours[new], colours[other], mm)
        elif kind == CUSHION or (kind == JAW and _turned(fitted, before, new)):
            axis = int(np.argmax(np.abs(mm) - fitted.table.reach_mm))
            yield Contact("cushion", t, colours[new], _CUSHIONS[axis][mm[axis] > 0], mm)


def _turned(fitted: Fitted, before: int, new: int) -> bool:
    legs = fitted.estimate.legs
    old = carried(legs[before], fitted.estimate.friction, legs[new, T])
    return speed_of(legs[new] - old) > 0.3 * speed_of(old) > 0
