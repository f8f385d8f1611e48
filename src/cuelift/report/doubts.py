"""How unsure a ball's place is, as the outline that holds the ball if it is within two standard deviations."""

import math

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.values import Pair, Table
from cuelift.records.shots import Shot

_SDS = 2.0
_LEAST_SHOWN_RADII = 0.5  # any less would only blur the ball's edge
_SPACING_DIAMETERS = 3.0  # along a path, so that outlines stay apart


def reach_mm(sd_mm: Pair | None, table: Table) -> Pair | None:
    """The outline's half-widths in x and y, or None if the doubt is too small to draw."""
    if sd_mm is None or not all(map(math.isfinite, sd_mm)):
        return None
    if _SDS * max(sd_mm) < _LEAST_SHOWN_RADII * table.ball_radius_mm:
        return None
    return table.ball_radius_mm + _SDS * sd_mm[0], table.ball_radius_mm + _SDS * sd_mm[1]


def outline_mm(mm: Pair, reach: Pair) -> Floats:
    turn = np.linspace(0, math.tau, 33)
    return np.asarray(np.column_stack([np.cos(turn), np.sin(turn)]) * reach + mm)


def doubtful_places(shot: Shot, table: Table) -> list[tuple[Pair, Pair]]:
    """The centre and reach of each outline: round the balls after the shot, and now and then along their paths."""
    places = [(ball.mm, ball.sd_mm) for ball in shot.after]
    for track in shot.tracks:
        if track.sd_mm is not None and _SDS * track.sd_mm.max(initial=0) >= _LEAST_SHOWN_RADII * table.ball_radius_mm:
            along_mm = np.cumsum(np.linalg.norm(np.diff(track.mm, axis=0, prepend=track.mm[:1]), axis=1))
            spaced = np.flatnonzero(np.diff(along_mm // (_SPACING_DIAMETERS * table.ball_diameter_mm), prepend=-1))
            places += zip(track.mm[spaced].tolist(), track.sd_mm[spaced].tolist(), strict=True)
    return [(mm, reach) for mm, sd_mm in places if (reach := reach_mm(sd_mm, table))]
