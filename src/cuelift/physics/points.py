"""Tracks as the fit takes them: checked, and with a standard deviation for every point."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.game.colours import COLOURS
from cuelift.game.values import Table

AT_S, AT_X, AT_Y, SD_X, SD_Y, CORRELATION = range(6)  # a point's columns; the last is of its errors in x and y

_USUAL_SD_MM, _LEAST_SD_MM = 2.0, 0.5
_PRIOR_POINTS = 6  # what is expected of the noise counts as much as this many points
_MEDIAN_SDS = 0.6745
_BRISK_MM_S = 400.0  # a slower ball is not measured afresh in every frame, and so seems to lurch
_JITTERS_S = np.append(0, np.geomspace(0.003, 0.04, 12))
_JITTER_COST = 10.0  # twice the negative log of the chance that a video has any
_LURCH_FREEDOM = 3.0  # Student's; a contact makes a lurch too
_OFF_TABLE_DIAMETERS = 10.0  # further beyond a cushion than this is no error of measurement
_LEAST_STEP_S, _LONGEST_S = 1e-5, 600.0


def checked(tracks: Iterable[Sequence[Any]], table: Table) -> tuple[list[str], list[Floats]]:
    """Each ball's colour and points. Where no standard deviation is given, it is NaN."""
    if isinstance(tracks, str | bytes) or not isinstance(tracks, Iterable):
        raise ValueError(f"tracks must be a list of (colour, t, mm), not {type(tracks).__name__}")
    colours: list[str] = []
    balls = []
    for number, track in enumerate(tracks):
        if not isinstance(track, tuple | list) or len(track) not in (3, 4):
            raise ValueError(f"tracks[{number}] must be (colour, t, mm) or (colour, t, mm, sd_mm)")
        if not isinstance(colour := track[0], str) or colour not in COLOURS:
            raise ValueError(f"tracks[{number}]: the colour must be one of {', '.join(COLOURS)}, not {colour!r}")
        if colour != "red" and colour in colours:
            raise ValueError(f"tracks[{number}] is a second {colour} ball; give each ball one track")
        try:
            balls.append(_points(table, *track[1:]))
        except (TypeError, ValueError) as fault:
            raise ValueError(f"tracks[{number}] ({colour}): {fault}") from None
        colours.append(str(colour))
    if "white" not in colours:
        raise ValueError("tracks has no white ball")
    return colours, balls


def _points(table: Table, times: Any, places: Any, sds: Any = None) -> Floats:
    t, mm = np.array(times, np.float64, ndmin=1), np.array(places, np.float64, ndmin=2)
    if t.ndim != 1 or not len(t) or mm.shape != (len(t), 2):
        raise ValueError(f"t must have shape (n,) and mm (n, 2), with n at least 1, not {t.shape} and {mm.shape}")
    points = np.zeros((len(t), CORRELATION + 1))
    points[:, AT_S], points[:, AT_X : AT_Y + 1] = t, mm
    _refuse(~np.isfinite(points).all(axis=1), "row {} is not finite; leave out the times at which the ball is unseen")
    _refuse(t[1:] - t[:-1] < _LEAST_STEP_S, "t must increase, but does not after row {}")
    _refuse(t - t[0] > _LONGEST_S, "row {} is too late for one shot; t must be in seconds")
    beyond_mm = np.abs(mm) - table.reach_mm
    off_table = (beyond_mm > _OFF_TABLE_DIAMETERS * table.ball_diameter_mm).any(axis=1)
    if 2 * off_table.sum() > len(t):
        _refuse(off_table, "row {} is far off the table; mm must be millimetres from the blue spot, y toward baulk")
    sd = np.array(np.nan if sds is None else sds, np.float64)
    if sd.shape not in ((), t.shape, mm.shape):
        raise ValueError(f"sd_mm must be a number, or have shape {t.shape} or {mm.shape}, not {sd.shape}")
    points[:, SD_X : SD_Y + 1] = sd = sd[:, None] if sd.ndim == 1 else sd
    if sds is not None:
        _refuse(
            ~(np.isfinite(sd) & (sd > 0)).reshape(*sd.shape[:1] or (1,), -1).all(axis=1),
            "sd_mm must be positive and finite, but is not in row {}",
        )
    return points[~off_table]


def _refuse(faulty: Any, message: str) -> None:
    if faulty.any():
        raise ValueError(message.format(int(faulty.argmax())))


def weighed(balls: Sequence[Floats], blur_s: float = 0.0) -> list[Floats]:
    """With the tracks' own scatter where no standard deviations were given, or where it is more than they say.

    `blur_s` is the time by which the exposure leaves a moving ball's place in doubt.
    """
    points = np.concatenate(balls)
    ball = np.repeat(np.arange(len(balls)), [len(it) for it in balls])
    sd = points[:, SD_X : SD_Y + 1]
    is_given = ~np.isnan(sd[:, :1])
    sd[~is_given[:, 0]] = _USUAL_SD_MM
    # Each point against the line between its neighbours.
    t, mm, inner = points[:, AT_S, None], points[:, AT_X : AT_Y + 1], np.flatnonzero(ball[2:] == ball[:-2]) + 1
    share = (t[inner] - t[inner - 1]) / (t[inner + 1] - t[inner - 1])
    off_mm = mm[inner] - (1 - share) * mm[inner - 1] - share * mm[inner + 1]
    off = np.abs(off_mm) / (sd[inner] * np.sqrt(1 + share**2 + (1 - share) ** 2))
    off = off[off_mm.any(axis=1)]  # a position that was only carried forward says nothing
    scale = np.sort(np.vstack([off / _MEDIAN_SDS, np.ones((_PRIOR_POINTS, 2))]), axis=0)[
        (len(off) + _PRIOR_POINTS) // 2
    ]
    sd[:] = np.maximum(sd * np.where(is_given, np.maximum(scale, 1), scale), _LEAST_SD_MM)
    velocities = (mm[inner + 1] - mm[inner - 1]) / (t[inner + 1] - t[inner - 1])
    _allow_for_jitter(points, inner, max(_jitter_s(off_mm, sd[inner], velocities), blur_s) * velocities)
    return np.split(points, np.flatnonzero(np.diff(ball)) + 1)


def _jitter_s(off_mm: Floats, sd_mm: Floats, velocities: Floats) -> float:
    """The likeliest error of the times, from how balls lurch along their paths.

    They do if video was converted twice and keeps no cycle, or if each frame is a blend of two.
    """
    speeds = np.hypot(*velocities.T)
    brisk = np.minimum.reduce([np.roll(speeds, k) for k in (-1, 0, 1)]) > _BRISK_MM_S  # not just beside a stray
    ways = velocities[brisk] / speeds[brisk, None]
    variances = ((sd_mm[brisk] * ways) ** 2).sum(axis=1) + (_JITTERS_S[:, None] * speeds[brisk]) ** 2
    misfits = (off_mm[brisk] * ways).sum(axis=1) ** 2 / variances
    costs = (np.log(variances) + (_LURCH_FREEDOM + 1) * np.log1p(misfits / _LURCH_FREEDOM)).sum(axis=1)
    return float(_JITTERS_S[np.argmin(costs + _JITTER_COST * (_JITTERS_S > 0))])


def _allow_for_jitter(points: Floats, inner: Ints, lurches_mm: Floats) -> None:
    (lurch_x, lurch_y), (sd_x, sd_y, correlation) = lurches_mm.T, points[inner, SD_X:].T
    wider_x, wider_y = np.hypot(sd_x, lurch_x), np.hypot(sd_y, lurch_y)
    correlation = (correlation * sd_x * sd_y + lurch_x * lurch_y) / (wider_x * wider_y)
    points[inner, SD_X:] = np.column_stack([wider_x, wider_y, correlation])
