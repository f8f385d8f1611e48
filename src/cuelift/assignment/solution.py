"""What `solve` returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, slots=True, eq=False)
class Solution:
    """An optimal assignment and the dual prices that prove it. For a batch, every field gains a leading axis.

    With `u = candidate_price` and `v = slot_price`: `u[i] + v[j] <= cost[i, j]`, `u <= reject_cost` and
    `v <= miss_cost`, so no assignment costs less than `u.sum() + (capacity * v).sum()`, which equals `total`.
    """

    slot: NDArray[np.int32]
    """Each candidate's slot, or -1 if it is rejected."""
    total: Any
    """Assignment, reject and miss costs together: a float, or an array for a batch."""
    candidate_price: NDArray[np.float64]
    """What the total falls by without each candidate."""
    slot_price: NDArray[np.float64]
    """What the total changes by with one more place in each slot."""
