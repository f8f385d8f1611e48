from typing import SupportsIndex, TypedDict, type_check_only

import numpy as np
from numpy.typing import ArrayLike, NDArray
from typing_extensions import NotRequired, Unpack

from .matrices import Matrix
from .solution import Solution

@type_check_only
class _Terms(TypedDict):
    reject_cost: ArrayLike
    capacity: NotRequired[ArrayLike]
    miss_cost: NotRequired[ArrayLike]
    counts: NotRequired[ArrayLike | None]
    threads: NotRequired[int]

ENTRY_POINTS: dict[str, int]

def last_refusal() -> str: ...
def solve(cost: Matrix, **terms: Unpack[_Terms]) -> Solution: ...
def leave_one_out(cost: Matrix, **terms: Unpack[_Terms]) -> NDArray[np.float64]: ...
def incremental_costs(cost: Matrix, w: SupportsIndex, **terms: Unpack[_Terms]) -> NDArray[np.float64]: ...
def forcing_costs(cost: Matrix, **terms: Unpack[_Terms]) -> NDArray[np.float64]: ...
