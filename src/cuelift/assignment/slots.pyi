from typing import NotRequired, SupportsIndex, TypedDict, Unpack, type_check_only

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cuelift.assignment.solution import Solution

@type_check_only
class _Terms(TypedDict):
    reject_cost: ArrayLike
    capacity: NotRequired[ArrayLike]
    miss_cost: NotRequired[ArrayLike]
    counts: NotRequired[ArrayLike | None]
    threads: NotRequired[int]

ENTRY_POINTS: dict[str, int]

def last_refusal() -> str: ...
def solve(cost: ArrayLike, **terms: Unpack[_Terms]) -> Solution: ...
def leave_one_out(cost: ArrayLike, **terms: Unpack[_Terms]) -> NDArray[np.float64]: ...
def incremental_costs(cost: ArrayLike, w: SupportsIndex, **terms: Unpack[_Terms]) -> NDArray[np.float64]: ...
def forcing_costs(cost: ArrayLike, **terms: Unpack[_Terms]) -> NDArray[np.float64]: ...
