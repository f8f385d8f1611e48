from typing import Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .matrices import Matrix, Sparse

_Indices: TypeAlias = NDArray[np.intp]
_Partners: TypeAlias = NDArray[np.int32]

@overload
def linear_sum_assignment(cost_matrix: Matrix, maximize: bool = False) -> tuple[_Indices, _Indices]: ...
@overload
def linear_sum_assignment(*, cost: Matrix, maximize: bool = False) -> tuple[_Indices, _Indices]: ...
@overload
def lapjv(
    cost: Matrix, extend_cost: bool = False, cost_limit: float = ..., return_cost: Literal[True] = True
) -> tuple[float, _Partners, _Partners]: ...
@overload
def lapjv(
    cost: Matrix, extend_cost: bool = False, cost_limit: float = ..., *, return_cost: Literal[False]
) -> tuple[_Partners, _Partners]: ...
@overload
def lapjv(
    cost: Matrix, extend_cost: bool = False, cost_limit: float = ..., return_cost: bool = True
) -> tuple[float, _Partners, _Partners] | tuple[_Partners, _Partners]: ...
def linear_assignment(cost: Matrix, thresh: float) -> tuple[_Indices, _Indices, _Indices]: ...
def min_weight_full_bipartite_matching(biadjacency: Sparse, maximize: bool = False) -> tuple[_Indices, _Indices]: ...
def match_boxes(a: ArrayLike, b: ArrayLike, min_iou: float) -> tuple[_Indices, _Indices, _Indices]: ...
def match_points(a: ArrayLike, b: ArrayLike, max_distance: float) -> tuple[_Indices, _Indices, _Indices]: ...
