"""How unsure a ball's place is, as the outline that holds the ball if it is within two standard deviations."""

import math

import numpy as np

from cuelift.arrays import Flags, Floats
from cuelift.game.values import Pair, Table

SDS = 2.0
_LEAST_SHOWN_RADII = 0.5  # any less would only blur the ball's edge


def reach_mm(sd_mm: Pair | None, table: Table) -> Pair | None:
    """The outline's half-widths in x and y, or None if the doubt is too small to draw."""
    if sd_mm is None or not all(map(math.isfinite, sd_mm)):
        return None
    if SDS * max(sd_mm) < _LEAST_SHOWN_RADII * table.ball_radius_mm:
        return None
    return table.ball_radius_mm + SDS * sd_mm[0], table.ball_radius_mm + SDS * sd_mm[1]


def outline_mm(mm: Pair, reach: Pair) -> Floats:
    turn = np.linspace(0, math.tau, 33)
    return np.asarray(np.column_stack([np.cos(turn), np.sin(turn)]) * reach + mm)


def is_doubtful(sd_mm: Floats, table: Table) -> Flags:
    """For each of (n, 2) standard deviations, whether it is large enough to draw."""
    return np.asarray(SDS * np.maximum(sd_mm[:, 0], sd_mm[:, 1]) >= _LEAST_SHOWN_RADII * table.ball_radius_mm)
