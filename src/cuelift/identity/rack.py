"""Recognising the rack, where the rules say which ball is which before any colour is judged."""

import numpy as np

from cuelift.arrays import Floats
from cuelift.detection import columns as col
from cuelift.game.colours import COLOURS, RED, WHITE
from cuelift.game.values import Table
from cuelift.identity.costs import spots_of
from cuelift.identity.prototypes import Prototypes, from_array

# The smallest rack has six reds, and from a low camera one may hide behind the others.
_LEAST_REDS = 5
_MOST_CLUTTER, _LEAST_ROUNDNESS = 0.25, 0.6


def rack_prototypes(candidates: Floats, table: Table) -> Prototypes | None:
    """The match's prototypes if this is a rack: reds in the triangle, colours on their spots, one ball in the D."""
    places = candidates[:, col.X_MM : col.Y_MM + 1].tolist()
    reds = np.array([table.is_in_the_triangle(mm) for mm in places], np.bool_)
    if reds.sum() < _LEAST_REDS:
        return None
    is_clear = (candidates[:, col.CLUTTER] < _MOST_CLUTTER) & (candidates[:, col.ROUNDNESS] > _LEAST_ROUNDNESS)
    clear, spots_mm = candidates[~reds & is_clear], spots_of(table)[RED + 1 :]
    if len(clear) != len(spots_mm) + 1:
        return None
    off_spot_mm = np.linalg.norm(clear[:, None, col.X_MM : col.Y_MM + 1] - spots_mm, axis=2)
    spotted = off_spot_mm.argmin(axis=0)
    white = np.delete(clear, spotted, axis=0)[0]
    if off_spot_mm.min(axis=0).max() > table.on_spot_mm or not table.is_in_the_d((white[col.X_MM], white[col.Y_MM])):
        return None
    samples = np.empty((len(COLOURS), col.COLUMNS))
    samples[WHITE], samples[RED], samples[RED + 1 :] = white, np.median(candidates[reds], axis=0), clear[spotted]
    return from_array(samples[:, col.INTERIOR : col.EXTENT + 3].reshape(-1, 2, 3))
