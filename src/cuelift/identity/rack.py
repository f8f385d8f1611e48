"""Recognising the rack, where the rules say which ball is which before any colour is judged."""

import numpy as np

from cuelift.arrays import Flags, Floats
from cuelift.detection import columns as col
from cuelift.game import table
from cuelift.game.colours import COLOURS, RED, WHITE
from cuelift.identity.prototypes import Prototypes, from_array

ON_SPOT_MM = 1.4 * table.BALL_RADIUS_MM
# The reds hide each other from a low camera, so not all fifteen need show.
_LEAST_REDS = 9
_MOST_CLUTTER, _LEAST_ROUNDNESS = 0.25, 0.6
_SPOTS = np.array([table.SPOTS_MM[colour] for colour in COLOURS[RED + 1 :]])


def in_triangle(mm: Floats) -> Flags:
    behind_pink_mm = table.SPOTS_MM["pink"][1] - mm[:, 1]
    within_sides = np.abs(mm[:, 0]) < behind_pink_mm / np.sqrt(3) + table.BALL_RADIUS_MM / 2
    return np.asarray((behind_pink_mm > ON_SPOT_MM) & (behind_pink_mm < 5.5 * table.BALL_DIAMETER_MM) & within_sides)


def in_the_d(mm: Floats) -> Flags:
    from_brown = mm - table.SPOTS_MM["brown"]
    within_arc = np.hypot(from_brown[..., 0], from_brown[..., 1]) < table.D_RADIUS_MM + table.BALL_RADIUS_MM
    return np.asarray(within_arc & (from_brown[..., 1] > -table.BALL_RADIUS_MM))


def rack_prototypes(rows: Floats) -> Prototypes | None:
    """The match's prototypes if the pool is a rack: reds in the triangle, colours on their spots, one ball in the D."""
    mm = rows[:, col.X_MM : col.Y_MM + 1]
    reds = in_triangle(mm)
    if reds.sum() < _LEAST_REDS:
        return None
    clear = rows[~reds & (rows[:, col.CLUTTER] < _MOST_CLUTTER) & (rows[:, col.ROUNDNESS] > _LEAST_ROUNDNESS)]
    if len(clear) != len(_SPOTS) + 1:
        return None
    off_spot_mm = np.linalg.norm(clear[:, None, col.X_MM : col.Y_MM + 1] - _SPOTS, axis=2)
    spotted = off_spot_mm.argmin(axis=0)
    white = np.delete(clear, spotted, axis=0)[0]
    if off_spot_mm.min(axis=0).max() > ON_SPOT_MM or not in_the_d(white[col.X_MM : col.Y_MM + 1]):
        return None
    samples = np.empty((len(COLOURS), col.COLUMNS))
    samples[WHITE], samples[RED], samples[RED + 1 :] = white, np.median(rows[reds], axis=0), clear[spotted]
    return from_array(samples[:, col.INTERIOR : col.EXTENT + 3].reshape(-1, 2, 3))
