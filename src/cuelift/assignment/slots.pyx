"""Assignment of candidates to slots with capacities, a reject cost and miss costs.

The public functions are compiled, not wrapped, because a Python frame would cost a tenth of a whole solve.
"""

include "native.pxi"

from cpython.object cimport PyObject_GenericSetAttr
from libc.math cimport fabs
from libcpp.vector cimport vector

from .solution import Solution

include "matrices.pxi"
include "arguments.pxi"
include "entries.pxi"


def solve(cost, *, reject_cost, capacity=1, miss_cost=0.0, counts=None, threads=1):
    """Give each candidate a slot or reject it, at the least total of assignment, reject and miss costs.

    cost: (n, k), (batch, n, k), or a sparse (n, k) matrix. +inf forbids a pair, as does a missing cell.
    reject_cost: paid for each candidate in no slot. A scalar, (n,) or (batch, n). +inf forbids the rejection.
    capacity: how many candidates each slot holds. A scalar, (k,) or (batch, k).
    miss_cost: paid for each unfilled place. A scalar, (k,) or (batch, k).
    counts: (batch,), how many rows of each problem are real. The others are not read, and get slot -1.
    threads: how many threads share a batch. The results do not depend on it.

    Returns a `Solution`. NaN, -inf, a wrong shape or an infeasible problem raises ValueError.

    >>> solve([[1, 9], [2, 3], [50, 60]], reject_cost=40).slot.tolist()
    [0, 1, -1]
    """
    cdef Call call = read_call(cost, reject_cost, capacity, miss_cost, counts, threads)
    cdef cnp.ndarray slot = call.new_result(INT32, call.rows)
    cdef cnp.ndarray candidate_price = call.new_result(FLOAT64, call.rows)
    cdef cnp.ndarray slot_price = call.new_result(FLOAT64, call.slots)
    cdef cnp.ndarray totals = new_vector(call.batch.size, FLOAT64) if call.batch.has_batch_axis else None
    cdef double total = 0
    call.outputs.slot = <Index*>cnp.PyArray_DATA(slot)
    call.outputs.total = <double*>cnp.PyArray_DATA(totals) if call.batch.has_batch_axis else &total
    call.outputs.candidate_price = <double*>cnp.PyArray_DATA(candidate_price)
    call.outputs.slot_price = <double*>cnp.PyArray_DATA(slot_price)
    call.run()
    # A frozen dataclass's __init__ would take as long as the solve.
    solution = object.__new__(Solution)
    PyObject_GenericSetAttr(solution, "slot", slot)
    PyObject_GenericSetAttr(solution, "total", total if totals is None else totals)
    PyObject_GenericSetAttr(solution, "candidate_price", candidate_price)
    PyObject_GenericSetAttr(solution, "slot_price", slot_price)
    return solution


def leave_one_out(cost, *, reject_cost, capacity=1, miss_cost=0.0, counts=None, threads=1):
    """For each candidate, the optimal total of the problem without it, all from one solve.

    Takes the arguments of `solve`. Returns (n,) or (batch, n), with NaN in the rows beyond `counts`.

    >>> leave_one_out([[1, 9], [2, 3], [50, 60]], reject_cost=40).tolist()
    [42.0, 41.0, 4.0]
    """
    cdef Call call = read_call(cost, reject_cost, capacity, miss_cost, counts, threads)
    cdef cnp.ndarray totals = call.new_result(FLOAT64, call.rows)
    call.outputs.leave_one_out = <double*>cnp.PyArray_DATA(totals)
    call.run()
    return totals


def incremental_costs(cost, w, *, reject_cost, capacity=1, miss_cost=0.0, counts=None, threads=1):
    """For each candidate i, `cost[i, w] + L(without i and slot w) - L(without slot w)`. The least is best for `w`.

    Takes the arguments of `solve`; the capacity and miss cost of `w` play no part. Returns (n,) or (batch, n), with
    +inf in the rows beyond `counts`, so that `argmin` passes them over.

    >>> incremental_costs([[1, 9], [2, 3], [50, 60]], 0, reject_cost=40).tolist()
    [-39.0, -32.0, 10.0]
    """
    cdef Call call = read_call(cost, reject_cost, capacity, miss_cost, counts, threads)
    index = whole_number(w, "w")
    if not -call.slots <= index < call.slots:
        raise ValueError(f"w is {index}, but cost has {call.slots} slots")
    cdef cnp.ndarray increments = call.new_result(FLOAT64, call.rows)
    call.outputs.incremental_slot = index % call.slots
    call.outputs.incremental_costs = <double*>cnp.PyArray_DATA(increments)
    call.run()
    return increments


def forcing_costs(cost, *, reject_cost, capacity=1, miss_cost=0.0, counts=None, threads=1):
    """For each candidate and slot, what the optimal total rises by if that pair is forced.

    Takes the arguments of `solve`. Returns (n, k + 1) or (batch, n, k + 1): the last column, index -1, forces
    rejection. The chosen pair has 0, so a row's second least value is the margin of that candidate's identity. A pair
    that cannot be forced has +inf, as have the rows beyond `counts`. The result is dense even if `cost` is sparse.

    >>> forcing_costs([[1, 9], [2, 3]], reject_cost=40).tolist()
    [[0.0, 7.0, 38.0], [7.0, 0.0, 37.0]]
    """
    cdef Call call = read_call(cost, reject_cost, capacity, miss_cost, counts, threads)
    if call.rows * call.slots > MOST_CELLS:
        raise ValueError(f"cost has shape {call.shape()}, but the result is dense and may have at most 2^31 cells")
    cdef cnp.ndarray extra = call.new_result(FLOAT64, call.rows, call.slots + 1)
    call.outputs.forcing_costs = <double*>cnp.PyArray_DATA(extra)
    call.run()
    return extra
