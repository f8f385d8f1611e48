# Reads a cost matrix, dense or sparse, where it lies if it can. Shapes and types are checked here, values in C++.

cimport cython


cdef inline bint is_sparse(given) except -1:
    return not cnp.PyArray_Check(given) and type(given) is not list and hasattr(given, "tocsr")


cdef inline bint holds_reals(cnp.ndarray array) noexcept:
    return is_ready(array, cnp.NPY_FLOAT64) or is_ready(array, cnp.NPY_FLOAT32)


cdef inline Reals reals_in(cnp.ndarray array) noexcept:
    if cnp.PyArray_TYPE(array) == cnp.NPY_FLOAT32:
        return Reals(<const float*>array.data)
    return Reals(<const double*>array.data)


cdef inline Integers integers_in(cnp.ndarray array) noexcept:
    if cnp.PyArray_ITEMSIZE(array) == 4:
        return Integers(<const int32_t*>array.data)
    return Integers(<const int64_t*>array.data)


cdef inline cnp.ndarray as_reals(given, str name):
    """A C-ordered array of float32 or float64; the same array if it is one."""
    if cnp.PyArray_Check(given) and holds_reals(<cnp.ndarray>given):
        return <cnp.ndarray>given
    return as_costs(as_numbers(given, name))


cdef cnp.ndarray as_index_vector(given, str name, str part):
    cdef cnp.ndarray array = given if cnp.PyArray_Check(given) else as_numbers(given, f"{name}.{part}")
    if array.ndim == 1 and (is_ready(array, cnp.NPY_INT32) or is_ready(array, cnp.NPY_INT64)):
        return array
    if array.ndim != 1 or array.size and array.dtype.kind not in "iu":
        raise ValueError(f"{name}.{part} must be a vector of integers, not {array.dtype} of shape {np.shape(array)}")
    return np.array(array, np.int64)


cdef int check_before_converting(given, form, str name) except -1:
    """SciPy's conversions trust the indices, and write out of bounds if they are wrong."""
    if form == "coo" and hasattr(given, "row") and len(given.shape) == 2:
        for part, size in zip(("row", "col"), given.shape):
            indices = as_index_vector(getattr(given, part), name, part)
            if len(indices) and not 0 <= indices.min() <= indices.max() < size:
                at = np.argmax((indices < 0) | (indices >= size))
                raise ValueError(f"{name}.{part}[{at}] is {indices[at]}, but {name} has shape {given.shape}")
    elif hasattr(given, "check_format"):
        try:
            given.check_format(full_check=True)
        except ValueError as error:
            raise ValueError(f"{name} is malformed: {error}") from None
    return 0


@cython.final
@cython.no_gc
@cython.internal
cdef class Compressed:
    """A sparse matrix as compressed rows or columns, and the arrays that it points into."""

    cdef SparseMatrix matrix
    cdef Py_ssize_t rows, columns
    cdef bint column_major
    cdef cnp.ndarray starts, indices, values


cdef Compressed read_compressed(given, str name):
    cdef Compressed read = Compressed.__new__(Compressed)
    form = getattr(given, "format", None)
    read.column_major = form == "csc" and hasattr(given, "indptr")
    if not read.column_major and not (form == "csr" and hasattr(given, "indptr")):
        check_before_converting(given, form, name)
        given = given.tocsr()
    try:
        shape, starts, indices, values = given.shape, given.indptr, given.indices, given.data
    except AttributeError as error:
        raise ValueError(f"{name}.tocsr() gave no CSR matrix: {error}") from None
    if len(shape) != 2 or not (0 <= shape[0] <= LONGEST_SIDE and 0 <= shape[1] <= LONGEST_SIDE):
        raise ValueError(f"{name} has shape {shape}, but a sparse matrix must have two sides of at most 2^30")
    read.rows, read.columns = shape
    read.starts = as_index_vector(starts, name, "indptr")
    read.indices = as_index_vector(indices, name, "indices")
    read.values = as_reals(values, name)
    cdef Py_ssize_t lines = read.columns if read.column_major else read.rows
    if read.starts.shape[0] != lines + 1:
        raise ValueError(f"{name}.indptr has length {len(starts)}, but for shape {shape} it must have {lines + 1}")
    if read.values.ndim != 1 or read.values.shape[0] != read.indices.shape[0]:
        raise ValueError(f"{name}.data has shape {np.shape(values)}, but {name}.indices has {np.shape(indices)}")
    read.matrix.starts = integers_in(read.starts)
    read.matrix.indices = integers_in(read.indices)
    read.matrix.values = reals_in(read.values)
    read.matrix.stored = read.values.shape[0]
    return read
