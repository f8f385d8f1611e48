"""A match's own prototypes, from a rack, where the rules say which ball is which."""

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.spheres import SURE
from cuelift.detection import columns as col
from cuelift.game.colours import COLOURS, GREEN, RED, YELLOW
from cuelift.game.rack import is_in_the_triangle, is_rack
from cuelift.game.values import Table
from cuelift.identity.costs import spots_of
from cuelift.identity.lab import colour_costs
from cuelift.identity.prototypes import Prototypes, from_array

# In weighted Lab distance. If two samples are nearer, one is of the wrong ball, as when the apex red hides the pink.
_LEAST_APART = 15.0


def rack_prototypes(candidates: Floats, table: Table) -> Prototypes | None:
    """The prototypes if the reds are racked, the colours are on their spots, and one ball is in the D."""
    balls = candidates[(candidates[:, col.CHANCE] >= SURE) & (np.abs(candidates[col.MM]) < table.reach_mm).all(axis=1)]
    reds = np.array([is_in_the_triangle(table, mm) for mm in balls[col.MM].tolist()], np.bool_)
    others, spots_mm = balls[~reds], spots_of(table)[RED + 1 :]
    if len(others) != len(spots_mm) + 1 or not is_rack(table, balls[reds][col.MM].tolist()):
        return None
    off_spot_mm = np.linalg.norm(others[:, None][col.MM] - spots_mm, axis=2)
    spotted = off_spot_mm.argmin(axis=0)
    white = np.delete(others, spotted, axis=0)[0]
    if off_spot_mm.min(axis=0).max() > table.on_spot_mm or not table.is_in_the_d((white[col.X_MM], white[col.Y_MM])):
        return None
    named = np.vstack([white, np.median(balls[reds], axis=0), others[spotted]])
    samples = named[:, col.INTERIOR : col.EXTENT + 3].reshape(len(COLOURS), 2, 3).astype(np.float64)
    if colour_costs(named, samples, np.ones(3))[np.triu_indices(len(COLOURS), 1)].min() < _LEAST_APART:
        return None
    # A mirror exchanges these two spots, so their places cannot name them. The yellow has the more red in any light.
    if samples[GREEN, 0, 2] > samples[YELLOW, 0, 2]:
        samples[[YELLOW, GREEN]] = samples[[GREEN, YELLOW]]
    return from_array(samples)
