from collections.abc import Set
from typing import SupportsIndex, TypeAlias, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Indices: TypeAlias = ArrayLike | Set[int]

@final
class Linking:
    @property
    def track(self) -> NDArray[np.int32]: ...
    @property
    def total(self) -> float: ...
    @property
    def chosen(self) -> NDArray[np.bool_]: ...
    def without(
        self, *, edges: _Indices = (), detections: _Indices = (), births: _Indices = (), deaths: _Indices = ()
    ) -> Linking: ...
    def total_without(
        self, *, edges: _Indices = (), detections: _Indices = (), births: _Indices = (), deaths: _Indices = ()
    ) -> float: ...

def link(
    cost: ArrayLike,
    edges: ArrayLike,
    edge_cost: ArrayLike,
    birth_cost: ArrayLike = 5.0,
    death_cost: ArrayLike = 5.0,
    max_tracks: SupportsIndex | None = None,
) -> Linking: ...
