"""One-to-one matching under the names, arguments and results of SciPy, lap and ByteTrack."""

include "native.pxi"

from libcpp.vector cimport vector


cdef double match_array(
    cnp.ndarray cost, double limit, bint maximize, Index* column_of_row, Index* row_of_column
) except? -1:
    cdef Matching matching
    matching.cost = <double*>cost.data
    matching.rows = cost.shape[0]
    matching.columns = cost.shape[1]
    matching.limit = limit
    matching.maximize = maximize
    if is_brief(1, matching.rows, matching.columns):
        return match(matching, column_of_row, row_of_column, signal_raised)
    with nogil:
        return match(matching, column_of_row, row_of_column, signal_raised)


cdef cnp.ndarray as_lap_matrix(cost):
    cdef cnp.ndarray matrix = as_costs(cost)
    if matrix.ndim != 2:
        raise ValueError(f"2-dimensional array expected, but cost has shape {(<object>matrix).shape}")
    return matrix


cdef Py_ssize_t count_matched(const vector[Index]& partner) noexcept:
    cdef Py_ssize_t matched = 0
    cdef size_t i
    for i in range(partner.size()):
        matched += partner[i] >= 0
    return matched


cdef void write_pairs(const vector[Index]& column_of_row, cnp.npy_intp* rows, cnp.npy_intp* columns, int step) noexcept:
    cdef size_t row
    for row in range(column_of_row.size()):
        if column_of_row[row] >= 0:
            rows[0], columns[0] = row, column_of_row[row]
            rows += step
            columns += step


cdef cnp.ndarray unmatched(const vector[Index]& partner):
    cdef cnp.ndarray indices = new_vector(partner.size() - count_matched(partner), INTP)
    cdef cnp.npy_intp* out = <cnp.npy_intp*>indices.data
    cdef size_t i
    for i in range(partner.size()):
        if partner[i] < 0:
            out[0] = i
            out += 1
    return indices


def linear_sum_assignment(cost_matrix=None, bint maximize=False, *, cost=None):
    """Match the shorter side in full at the least total cost, as `scipy.optimize.linear_sum_assignment` does.

    Returns (rows, columns), with the rows ascending. +inf forbids a pair, or -inf with `maximize`. The matrix may be
    named `cost_matrix`, as in SciPy, or `cost`, as elsewhere in CueLift.

    >>> [side.tolist() for side in linear_sum_assignment([[4, 1, 3], [2, 0, 5]])]
    [[0, 1], [1, 0]]
    """
    if cost is not None and cost_matrix is not None:
        raise TypeError("linear_sum_assignment() got both cost_matrix and cost")
    cdef cnp.ndarray matrix = as_costs(cost_matrix if cost is None else cost, like_scipy=True)
    if matrix.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {matrix.ndim} array")
    cdef vector[Index] column_of_row, row_of_column
    column_of_row.resize(matrix.shape[0])
    row_of_column.resize(matrix.shape[1])
    match_array(matrix, INFINITY, maximize, column_of_row.data(), row_of_column.data())
    cdef cnp.ndarray rows = new_vector(min(matrix.shape[0], matrix.shape[1]), INTP)
    cdef cnp.ndarray columns = new_vector(rows.shape[0], INTP)
    write_pairs(column_of_row, <cnp.npy_intp*>rows.data, <cnp.npy_intp*>columns.data, 1)
    return rows, columns


def lapjv(cost, bint extend_cost=False, double cost_limit=INFINITY, bint return_cost=True):
    """Match rows to columns, as `lap.lapjv` does.

    Returns (sum of the matched costs, x, y), or (x, y) without `return_cost`: `x[i]` is row i's column and `y[j]` is
    column j's row, or -1. A finite `cost_limit` is a price and not a gate: the matching may have any size, and
    minimises the sum of `cost - cost_limit`. A rectangle needs that or `extend_cost`.

    >>> total, x, y = lapjv([[0.1, 0.9], [0.2, 0.95]], cost_limit=0.8)
    >>> total, x.tolist(), y.tolist()
    (0.1, [0, -1], [0, -1])
    """
    cdef cnp.ndarray matrix = as_lap_matrix(cost)
    if matrix.shape[0] != matrix.shape[1] and cnp.PyArray_SIZE(matrix) and not extend_cost and cost_limit == INFINITY:
        raise ValueError(
            f"Square cost array expected, but cost has shape {(<object>matrix).shape}: "
            "pass extend_cost=True or a finite cost_limit"
        )
    cdef cnp.ndarray x = new_vector(matrix.shape[0], INT32)
    cdef cnp.ndarray y = new_vector(matrix.shape[1], INT32)
    cdef double total = match_array(matrix, cost_limit, False, <Index*>x.data, <Index*>y.data)
    return (total, x, y) if return_cost else (x, y)


def linear_assignment(cost, double thresh):
    """Match tracks to detections, as ByteTrack's function of this name does: `lapjv` with `thresh` as its limit.

    Returns (matches, unmatched rows, unmatched columns), where matches is (m, 2) with the rows ascending.

    >>> [part.tolist() for part in linear_assignment([[0.1, 0.9], [0.2, 0.95]], thresh=0.8)]
    [[[0, 0]], [1], [1]]
    """
    if not thresh > -INFINITY:
        raise ValueError(f"thresh is {thresh}, but must be finite or +inf")
    cdef cnp.ndarray matrix = as_lap_matrix(cost)
    cdef vector[Index] column_of_row, row_of_column
    column_of_row.resize(matrix.shape[0])
    row_of_column.resize(matrix.shape[1])
    match_array(matrix, thresh, False, column_of_row.data(), row_of_column.data())
    cdef cnp.npy_intp[2] shape = [count_matched(column_of_row), 2]
    cdef cnp.ndarray matches = new_array(2, shape, INTP)
    write_pairs(column_of_row, <cnp.npy_intp*>matches.data, <cnp.npy_intp*>matches.data + 1, 2)
    return matches, unmatched(column_of_row), unmatched(row_of_column)
