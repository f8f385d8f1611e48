"""A fit in users' terms: the stroke and the contacts."""

import math
from collections.abc import Iterator

import numpy as np

from cuelift.physics.fitting import Fitted
from cuelift.physics.friction import CONSTANTS, SLIDING, Friction
from cuelift.physics.joints import CUSHION, HIT, JAW, KIND, MOST_SPIN, SIDE_SD, STRIKE, TOP_SPIN_SD
from cuelift.physics.legs import SLIP_LOST, T, X, Y, carried, speed_of
from cuelift.physics.posterior import DIRECTION, SIDEWAYS, SPEED, TIME, TOP, stroke_values
from cuelift.records.stroke import Contact, Stroke, StrokeSd

# A value is given if it is known better than this. For spin, that is better than from knowing strokes in general.
_WIDEST_SPEED_SHARE, _WIDEST_DEG = 0.25, 10.0
_WIDEST_TOP_SPIN, _WIDEST_SIDE = 0.7 * TOP_SPIN_SD, 0.85 * SIDE_SD
_DIGITS = 4, 1, 3, 3, 3
_FAR_RADII = 1.0  # a fit that misses the opening's points by more is of some other shot
_LEAP_RADII = 4.0  # from where the cue ball lay to where the fitted stroke begins
_MOST_SEAMS = 2  # with more, any path can be fitted
_FAR_RMS_RADII = 2.0
_CUSHIONS = (("left", "right"), ("black", "baulk"))


def stroke_of(fitted: Fitted, hidden_s: float = 0.0) -> Stroke | None:
    """`hidden_s` is how long the cue ball may have been on its way before its first point."""
    posterior, struck, playback = fitted.posterior, fitted.problem.struck, fitted.playback
    if posterior is None or struck is None:
        return None
    values, sds = posterior.mean.copy(), posterior.sd.copy()
    whole, variances = stroke_values(fitted.estimate.legs[struck], fitted.estimate.covariance(struck))
    values[SIDEWAYS], sds[SIDEWAYS] = whole[SIDEWAYS], math.sqrt(variances[SIDEWAYS])
    values[TOP:] = values[TOP:].clip(-MOST_SPIN, MOST_SPIN)
    values[DIRECTION] = (values[DIRECTION] + 180) % 360 - 180
    speed, hidden_s = values[SPEED], hidden_s * playback.rate
    slid = fitted.estimate.friction[SLIDING] * hidden_s / 2
    sds = np.hypot(sds, [hidden_s / 2, math.hypot(slid, playback.sd_share * speed), 0, slid / SLIP_LOST / speed, 0])

    shown = sds < (math.inf, _WIDEST_SPEED_SHARE * speed, _WIDEST_DEG, _WIDEST_TOP_SPIN, _WIDEST_SIDE)
    shown[SPEED:] &= not _is_far(fitted)
    shown[[SPEED, TOP, SIDEWAYS]] &= playback.is_known
    values[TIME], sds[TIME] = fitted.in_file_s(values[TIME]), sds[TIME] / playback.rate
    t, speed_mm_s, direction_deg, top_spin, side_spin = (
        round(float(value), places) if is_shown else None
        for value, places, is_shown in zip(values, _DIGITS, shown, strict=True)
    )
    sd = StrokeSd(*(float(f"{sd:.3g}") if is_shown else None for sd, is_shown in zip(sds, shown, strict=True)))
    rate = round(playback.rate, 4) if playback.is_known else None
    return Stroke(t, speed_mm_s, direction_deg, top_spin, side_spin, sd, _rms_mm(fitted), rate)


def warnings_of(fitted: Fitted, stroke: Stroke | None) -> Iterator[str]:
    if not fitted.playback.is_known:
        yield "the video may be slowed or sped up here, by a rate that cannot be told, so no speed is given"
    if stroke is None:
        return
    if _is_far(fitted):
        yield "no motion of the balls fits their paths just after the strike, so the stroke is not given"
    elif stroke.rms_mm > _FAR_RMS_RADII * fitted.table.ball_radius_mm:
        yield f"the fitted paths are {stroke.rms_mm:.0f} mm from the points seen, so later contacts may be wrong"
    elif stroke.speed_mm_s is None and fitted.playback.is_known:
        yield "too little of the cue ball's path was seen to give its speed"


def _is_far(fitted: Fitted) -> bool:
    posterior, radius_mm = fitted.posterior, fitted.table.ball_radius_mm
    if posterior is None:
        return False
    # Where the first points are missing, a later leg can pass for the stroke, though it begins far from the ball.
    _, lying, struck, *_ = next(it for it in fitted.problem.joints.tolist() if it[KIND] == STRIKE)
    leap_mm = math.dist(*fitted.estimate.legs[[lying, struck], X : Y + 1])
    is_off = posterior.miss_mm > _FAR_RADII * radius_mm or leap_mm > _LEAP_RADII * radius_mm
    return is_off or posterior.seams > _MOST_SEAMS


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
        t, mm = fitted.in_file_s(legs[new, T]), (float(legs[new, X]), float(legs[new, Y]))
        if kind == STRIKE and fitted.posterior:
            yield Contact("strike", fitted.in_file_s(fitted.posterior.mean[TIME]), colours[new], None, mm)
        elif kind == HIT:
            yield Contact("hit", t, colours[new], colours[other], mm)
        elif kind == CUSHION or (kind == JAW and _turned(fitted, before, new)):
            axis = int(np.argmax(np.abs(mm) - fitted.table.reach_mm))
            yield Contact("cushion", t, colours[new], _CUSHIONS[axis][mm[axis] > 0], mm)


def _turned(fitted: Fitted, before: int, new: int) -> bool:
    legs = fitted.estimate.legs
    old = carried(legs[before], fitted.estimate.friction, legs[new, T])
    return speed_of(legs[new] - old) > 0.3 * speed_of(old) > 0
