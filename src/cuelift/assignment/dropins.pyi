from typing import Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Indices: TypeAlias = NDArray[np.intp]
_Partners: TypeAlias = NDArray[np.int32]

@overload
def linear_sum_assignment(cost_matrix: ArrayLike, maximize: bool = False) -> tuple[_Indices, _Indices]: ...
@overload
def linear_sum_assignment(*, cost: ArrayLike, maximize: bool = False) -> tuple[_Indices, _Indices]: ...
@overload
def lapjv(
    cost: ArrayLike, extend_cost: bool = False, cost_limit: float = ..., return_cost: Literal[True] = True
) -> tuple[float, _Partners, _Partners]: ...
@overload
def lapjv(
    cost: ArrayLike, extend_cost: bool = False, cost_limit: float = ..., *, return_cost: Literal[False]
) -> tuple[_Partners, _Partners]: ...
@overload
def lapjv(
    cost: ArrayLike, extend_cost: bool = False, cost_limit: float = ..., return_cost: bool = True
) -> tuple[float, _Partners, _Partners] | tuple[_Partners, _Partners]: ...
def linear_assignment(cost: ArrayLike, thresh: float) -> tuple[_Indices, _Indices, _Indices]: ...
