"""Types for the other stubs. There is no such module at run time."""

from typing import Any, Protocol, TypeAlias

from numpy.typing import ArrayLike

class Sparse(Protocol):
    def tocsr(self) -> Any: ...

Matrix: TypeAlias = ArrayLike | Sparse
