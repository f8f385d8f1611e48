"""The solver inside Numba: these three may be called from any `@njit` function, with `nogil=True` and `cache=True`.

They run the same C++ as their namesakes in `cuelift`, on one matrix a call. From plain Python they give the same
results, so a function still works with its decorator taken off.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite.binding import add_symbol
from numba import types
from numba.core.errors import TypingError
from numba.extending import overload, register_jitable
from numpy.typing import NDArray

from cuelift.assignment.dropins import linear_sum_assignment as _linear_sum_assignment
from cuelift.assignment.slots import ENTRY_POINTS, last_refusal
from cuelift.assignment.slots import leave_one_out as _leave_one_out
from cuelift.assignment.slots import solve as _solve

__all__ = ["leave_one_out", "linear_sum_assignment", "solve"]


class Solution(NamedTuple):
    """The fields of `cuelift.Solution`, as a tuple that Numba can hold."""

    slot: NDArray[np.int32]
    total: float
    candidate_price: NDArray[np.float64]
    slot_price: NDArray[np.float64]


def linear_sum_assignment(cost_matrix: Any, maximize: bool = False) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Match the shorter side in full at the least total cost. Returns (rows, columns), with the rows ascending."""
    return _linear_sum_assignment(cost_matrix, maximize)


def solve(cost: Any, reject_cost: Any, capacity: Any = 1, miss_cost: Any = 0.0) -> Solution:
    """Give each candidate a slot or reject it, as `cuelift.solve` does. Each term is a number or has one axis."""
    found = _solve(cost, reject_cost=reject_cost, capacity=capacity, miss_cost=miss_cost)
    return Solution(found.slot, found.total, found.candidate_price, found.slot_price)


def leave_one_out(cost: Any, reject_cost: Any, capacity: Any = 1, miss_cost: Any = 0.0) -> NDArray[np.float64]:
    """For each candidate, the optimal total without it. Takes the arguments of `solve`."""
    return _leave_one_out(cost, reject_cost=reject_cost, capacity=capacity, miss_cost=miss_cost)


# Calls go by name, because Numba cannot cache code that holds an address. assignment/entries.hpp has the other side.
for _name, _address in ENTRY_POINTS.items():
    add_symbol(_name, _address)
_INT, _POINTER = types.int64, types.voidptr
_native_match = types.ExternalFunction("cuelift_match", _INT(_POINTER, _INT, _INT, _INT, _POINTER))
_native_solve = types.ExternalFunction(
    "cuelift_solve", _INT(_POINTER, _INT, _INT, *(_POINTER, _INT) * 3, *(_POINTER,) * 5)
)
_REFUSED, _OUT_OF_MEMORY = 1, 2
_SHARED = -1  # the size of a term that is one value for all
_UNWANTED = np.uintp(0)  # the address of a result that is not to be computed
_LARGEST_WHOLE = 9.2e18  # just under 2^63
_REAL = (types.Boolean, types.Integer, types.Float)


class SolverError(ValueError):
    """Fetches the solver's own words as it is raised, since building a string in Numba takes seconds to compile."""

    def __init__(self, message: str | None = None) -> None:
        super().__init__(message or last_refusal())


@register_jitable
def _check(outcome: int, *_borrowed: Any) -> None:
    """Takes the arrays that the call read, or Numba would free them once their addresses had been taken."""
    if outcome == _REFUSED:
        raise SolverError
    if outcome == _OUT_OF_MEMORY:
        raise MemoryError("the solver ran out of memory")


def _require_matrix(cost: Any) -> None:
    if not (isinstance(cost, types.Array) and cost.ndim == 2 and isinstance(cost.dtype, _REAL)):
        raise TypingError(f"cost must be a 2-D array of real numbers, not {cost}")


def _item_types(term: Any) -> Any:
    if isinstance(term, types.BaseTuple):
        return term.types
    if isinstance(term, types.List) or (isinstance(term, types.Array) and term.ndim == 1):
        return [term.dtype]
    return [term]


def _require_terms(**terms: Any) -> None:
    for name, term in terms.items():
        left_out = isinstance(term, int | float | types.Omitted)
        if not (left_out or all(isinstance(item, _REAL) for item in _item_types(term))):
            raise TypingError(f"{name} must be a real number, or a 1-D array, tuple or list of them, not {term}")


def _ready(values: Any, dtype: Any) -> Any:
    """A C-ordered array of this type, which is `values` itself if it is one, and its size as a term."""


@overload(_ready, strict=False)
def _compile_ready(values: Any, dtype: Any) -> Any:
    if isinstance(values, _REAL):
        return lambda values, dtype: (np.full(1, values, dtype), _SHARED)
    if not isinstance(values, types.Array):
        return lambda values, dtype: (np.array(values, dtype), len(values))
    if values.layout == "C" and values.dtype == dtype.instance_type:
        return lambda values, dtype: (values, len(values))

    def copied(values: Any, dtype: Any) -> Any:
        copy = np.empty(values.shape, dtype)
        for index in np.ndindex(values.shape):
            copy[index] = values[index]
        return copy, len(values)

    return copied


def _places(capacity: Any) -> Any:
    """`_ready` for capacities, which may come as floats but must be whole."""


@overload(_places, strict=False)
def _compile_places(capacity: Any) -> Any:
    if all(isinstance(item, types.Integer) and item.signed for item in _item_types(capacity)):
        return lambda capacity: _ready(capacity, np.int64)

    def checked(capacity: Any) -> Any:
        given, size = _ready(capacity, np.float64)
        whole = np.empty(len(given), np.int64)
        for slot, places in enumerate(given):
            if places % 1 != 0:
                raise ValueError("capacity must hold whole numbers")
            whole[slot] = max(min(places, _LARGEST_WHOLE), -1.0)
        return whole, size

    return checked


@register_jitable
def _run(cost: Any, reject_cost: Any, capacity: Any, miss_cost: Any, results: Any) -> None:
    matrix, rows = _ready(cost, np.float64)
    reject, rejects = _ready(reject_cost, np.float64)
    places, capacities = _places(capacity)
    miss, misses = _ready(miss_cost, np.float64)
    terms = (reject.ctypes.data, rejects, places.ctypes.data, capacities, miss.ctypes.data, misses)
    outcome = _native_solve(*((matrix.ctypes.data, rows, matrix.shape[1]) + terms + results))  # noqa: RUF005
    _check(outcome, matrix, reject, places, miss)


@overload(linear_sum_assignment, strict=False)
def _compile_linear_sum_assignment(cost_matrix: Any, maximize: Any = False) -> Any:
    _require_matrix(cost_matrix)

    def compiled(cost_matrix: Any, maximize: Any = False) -> Any:
        matrix, height = _ready(cost_matrix, np.float64)
        width = matrix.shape[1]
        partners = np.empty(height + width, np.int32)
        _check(_native_match(matrix.ctypes.data, height, width, bool(maximize), partners.ctypes.data), matrix)
        rows, columns = np.empty(min(height, width), np.intp), np.empty(min(height, width), np.intp)
        pairs = 0
        for row in range(height):
            if partners[row] >= 0:
                rows[pairs], columns[pairs] = row, partners[row]
                pairs += 1
        return rows, columns

    return compiled


@overload(solve, strict=False)
def _compile_solve(cost: Any, reject_cost: Any, capacity: Any = 1, miss_cost: Any = 0.0) -> Any:
    _require_matrix(cost)
    _require_terms(reject_cost=reject_cost, capacity=capacity, miss_cost=miss_cost)

    def compiled(cost: Any, reject_cost: Any, capacity: Any = 1, miss_cost: Any = 0.0) -> Any:
        slot, total = np.empty(len(cost), np.int32), np.empty(1)
        candidate_price, slot_price = np.empty(len(cost)), np.empty(cost.shape[1])
        results = (slot.ctypes.data, total.ctypes.data, candidate_price.ctypes.data, slot_price.ctypes.data, _UNWANTED)
        _run(cost, reject_cost, capacity, miss_cost, results)
        return Solution(slot, total[0], candidate_price, slot_price)

    return compiled


@overload(leave_one_out, strict=False)
def _compile_leave_one_out(cost: Any, reject_cost: Any, capacity: Any = 1, miss_cost: Any = 0.0) -> Any:
    _require_matrix(cost)
    _require_terms(reject_cost=reject_cost, capacity=capacity, miss_cost=miss_cost)

    def compiled(cost: Any, reject_cost: Any, capacity: Any = 1, miss_cost: Any = 0.0) -> Any:
        totals = np.empty(len(cost))
        _run(cost, reject_cost, capacity, miss_cost, (_UNWANTED, _UNWANTED, _UNWANTED, _UNWANTED, totals.ctypes.data))
        return totals

    return compiled
