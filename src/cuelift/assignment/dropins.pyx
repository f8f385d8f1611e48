"""One-to-one matching: under the names, arguments and results of SciPy, lap and ByteTrack, and of boxes and points."""

include "native.pxi"
include "matrices.pxi"


cdef extern from "partners.hpp" nogil:
    cdef cppclass Partners:
        Index* of_row
        Index* of_column
        size_t rows, columns
        void make_room(size_t rows, size_t columns) except +
        size_t matched()
        void write_pairs(cnp.npy_intp* rows, cnp.npy_intp* columns, size_t step)
        void write_unmatched(cnp.npy_intp* rows, cnp.npy_intp* columns)


cdef extern from *:
    """
    static inline void prefetch_start([[maybe_unused]] const void* data) {
    #if defined(__GNUC__)
        for (std::uintptr_t offset = 0; offset < 256; offset += 64) {
            __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(data) + offset));
        }
    #endif
    }
    """
    void prefetch_start(const void* data)


cdef inline bint lies_by_columns(cnp.ndarray array) noexcept:
    cdef int dtype = cnp.PyArray_TYPE(array)
    return (dtype == cnp.NPY_FLOAT64 or dtype == cnp.NPY_FLOAT32) and cnp.PyArray_ISFARRAY_RO(array) and (
        cnp.PyArray_ISNOTSWAPPED(array)
    )


cdef object read_sparse(given, str name, Matching* matching):
    cdef Compressed cost = read_compressed(given, name)
    matching.sparse_cost, matching.column_major = &cost.matrix, cost.column_major
    matching.rows, matching.columns = cost.rows, cost.columns
    return cost


cdef inline object read_matrix(given, bint like_scipy, Matching* matching):
    """Returns what `matching` points into."""
    cdef cnp.ndarray cost
    if cnp.PyArray_Check(given) and (holds_reals(<cnp.ndarray>given) or lies_by_columns(<cnp.ndarray>given)):
        cost = <cnp.ndarray>given
        check_size(cost)
    elif is_sparse(given):
        return read_sparse(given, "cost", matching)
    else:
        cost = as_costs(given, like_scipy)
    if cost.ndim != 2 and like_scipy:
        raise ValueError(f"expected a matrix (2-D array), got a {cost.ndim} array")
    if cost.ndim != 2:
        raise ValueError(f"2-dimensional array expected, but cost has shape {(<object>cost).shape}")
    if cnp.PyArray_TYPE(cost) == cnp.NPY_FLOAT32:
        matching.float_cost = <float*>cost.data
    else:
        matching.cost = <double*>cost.data
    prefetch_start(cost.data)  # a small matrix then arrives while NumPy allocates the results
    matching.rows, matching.columns = cost.shape[0], cost.shape[1]
    matching.column_major = not cnp.PyArray_IS_C_CONTIGUOUS(cost)
    return cost


cdef inline double run(const Matching& matching, Index* column_of_row, Index* row_of_column) except? -1:
    if is_brief(1, matching.rows, matching.columns):
        return match(matching, column_of_row, row_of_column, signal_raised)
    with nogil:
        return match(matching, column_of_row, row_of_column, signal_raised)


cdef inline int run_into(const Matching& matching, Partners& partners) except -1:
    partners.make_room(matching.rows, matching.columns)
    run(matching, partners.of_row, partners.of_column)
    return 0


cdef tuple split(Partners& partners):
    """(matches, unmatched rows, unmatched columns)"""
    cdef cnp.npy_intp[2] shape = [partners.matched(), 2]
    cdef cnp.ndarray matches = new_array(2, shape, INTP)
    cdef cnp.ndarray rows = new_vector(partners.rows - shape[0], INTP)
    cdef cnp.ndarray columns = new_vector(partners.columns - shape[0], INTP)
    partners.write_pairs(<cnp.npy_intp*>matches.data, <cnp.npy_intp*>matches.data + 1, 2)
    partners.write_unmatched(<cnp.npy_intp*>rows.data, <cnp.npy_intp*>columns.data)
    return matches, rows, columns


cdef tuple full_matching(const Matching& matching):
    """(rows, columns)"""
    cdef Partners partners
    run_into(matching, partners)
    cdef cnp.ndarray rows = new_vector(min(matching.rows, matching.columns), INTP)
    cdef cnp.ndarray columns = new_vector(rows.shape[0], INTP)
    partners.write_pairs(<cnp.npy_intp*>rows.data, <cnp.npy_intp*>columns.data, 1)
    return rows, columns


def linear_sum_assignment(cost_matrix=None, bint maximize=False, *, cost=None):
    """Match the shorter side in full at the least total cost, as `scipy.optimize.linear_sum_assignment` does.

    Returns (rows, columns), with the rows ascending. +inf forbids a pair, or -inf with `maximize`. The matrix may be
    named `cost_matrix`, as in SciPy, or `cost`, as elsewhere in CueLift.

    >>> [side.tolist() for side in linear_sum_assignment([[4, 1, 3], [2, 0, 5]])]
    [[0, 1], [1, 0]]
    """
    if cost is not None and cost_matrix is not None:
        raise TypeError("linear_sum_assignment() got both cost_matrix and cost")
    cdef Matching matching
    matching.maximize = maximize
    borrowed = read_matrix(cost_matrix if cost is None else cost, True, &matching)
    return full_matching(matching)


def min_weight_full_bipartite_matching(biadjacency, bint maximize=False):
    """Match the shorter side of a sparse matrix in full, as the function in `scipy.sparse.csgraph` does.

    Returns (rows, columns), with the rows ascending. A missing cell is forbidden. A stored zero costs 0, where SciPy
    would drop it.

    >>> from scipy.sparse import csr_array
    >>> [side.tolist() for side in min_weight_full_bipartite_matching(csr_array([[4, 1, 0], [2, 0, 5]]))]
    [[0, 1], [1, 0]]
    """
    if not is_sparse(biadjacency):
        raise TypeError(f"biadjacency must be sparse, not {type(biadjacency).__name__}")
    cdef Matching matching
    matching.maximize = maximize
    cdef Compressed borrowed = read_sparse(biadjacency, "biadjacency", &matching)
    borrowed.matrix.name = "biadjacency"
    return full_matching(matching)


def lapjv(cost, bint extend_cost=False, double cost_limit=INFINITY, bint return_cost=True):
    """Match rows to columns, as `lap.lapjv` does.

    Returns (sum of the matched costs, x, y), or (x, y) without `return_cost`: `x[i]` is row i's column and `y[j]` is
    column j's row, or -1. A finite `cost_limit` is a price and not a gate: the matching may have any size, and
    minimises the sum of `cost - cost_limit`. A rectangle needs that or `extend_cost`.

    >>> total, x, y = lapjv([[0.1, 0.9], [0.2, 0.95]], cost_limit=0.8)
    >>> total, x.tolist(), y.tolist()
    (0.1, [0, -1], [0, -1])
    """
    cdef Matching matching
    matching.limit = cost_limit
    borrowed = read_matrix(cost, False, &matching)
    if cost_limit == INFINITY and not extend_cost and matching.rows != matching.columns:
        if matching.rows and matching.columns:
            raise ValueError(
                f"Square cost array expected, but cost has shape ({matching.rows}, {matching.columns}): "
                "pass extend_cost=True or a finite cost_limit"
            )
    cdef cnp.ndarray x = new_vector(matching.rows, INT32)
    cdef cnp.ndarray y = new_vector(matching.columns, INT32)
    cdef double total = run(matching, <Index*>x.data, <Index*>y.data)
    return (total, x, y) if return_cost else (x, y)


def linear_assignment(cost, double thresh):
    """Match tracks to detections, as ByteTrack's function of this name does: `lapjv` with `thresh` as its limit.

    Returns (matches, unmatched rows, unmatched columns), where matches is (m, 2) with the rows ascending.

    >>> [part.tolist() for part in linear_assignment([[0.1, 0.9], [0.2, 0.95]], thresh=0.8)]
    [[[0, 0]], [1], [1]]
    """
    if not thresh > -INFINITY:
        raise ValueError(f"thresh is {thresh}, but must be finite or +inf")
    cdef Matching matching
    matching.limit = thresh
    borrowed = read_matrix(cost, False, &matching)
    cdef Partners partners
    run_into(matching, partners)
    return split(partners)


cdef cnp.ndarray read_coordinates(given, str name, Py_ssize_t width, Coordinates* coordinates):
    """Returns what `coordinates` points into. A width of 0 allows any, and an empty list is no items of any width."""
    cdef cnp.ndarray array = as_reals(given, name)
    cdef bint is_empty = array.ndim == 1 and array.shape[0] == 0
    if not is_empty and not (array.ndim == 2 and array.shape[1] > 0 and width in (0, array.shape[1])):
        raise ValueError(f"{name} has shape {(<object>array).shape}, but must be (n, {width or 'd'})")
    if array.shape[0] > LONGEST_SIDE:
        raise ValueError(f"{name} has {array.shape[0]} rows, but may have at most 2^30")
    coordinates.values, coordinates.count = reals_in(array), array.shape[0]
    return array


def match_boxes(a, b, double min_iou):
    """Match boxes by overlap: `linear_assignment` of 1 - IoU with a limit of 1 - `min_iou`, without the matrix.

    `a` and `b` are (n, 4) and (m, 4), of x1, y1, x2, y2. Returns (matches, unmatched in a, unmatched in b).

    >>> [part.tolist() for part in match_boxes([[0, 0, 4, 4], [9, 9, 12, 12]], [[1, 0, 5, 4]], min_iou=0.3)]
    [[[0, 0]], [1], []]
    """
    cdef Coordinates first, second
    borrowed_a, borrowed_b = read_coordinates(a, "a", 4, &first), read_coordinates(b, "b", 4, &second)
    cdef Partners partners
    partners.make_room(first.count, second.count)
    if is_brief(1, first.count, second.count):
        match_near_boxes(first, second, min_iou, partners.of_row, partners.of_column, signal_raised)
    else:
        with nogil:
            match_near_boxes(first, second, min_iou, partners.of_row, partners.of_column, signal_raised)
    return split(partners)


def match_points(a, b, double max_distance):
    """Match points: `linear_assignment` of squared distances with a limit of `max_distance` squared, without the matrix.

    `a` and `b` are (n, d) and (m, d). Returns (matches, unmatched in a, unmatched in b).

    >>> [part.tolist() for part in match_points([[0, 0], [9, 9]], [[5, 5], [1, 0]], max_distance=2)]
    [[[0, 1]], [1], [0]]
    """
    cdef Coordinates first, second
    cdef cnp.ndarray borrowed_a = read_coordinates(a, "a", 0, &first)
    cdef Py_ssize_t dimensions = borrowed_a.shape[1] if borrowed_a.ndim == 2 else 0
    cdef cnp.ndarray borrowed_b = read_coordinates(b, "b", dimensions, &second)
    dimensions = borrowed_b.shape[1] if borrowed_b.ndim == 2 else max(dimensions, 1)
    cdef Partners partners
    partners.make_room(first.count, second.count)
    if is_brief(dimensions, first.count, second.count):
        match_near_points(first, second, dimensions, max_distance, partners.of_row, partners.of_column, signal_raised)
    else:
        with nogil:
            match_near_points(
                first, second, dimensions, max_distance, partners.of_row, partners.of_column, signal_raised
            )
    return split(partners)
