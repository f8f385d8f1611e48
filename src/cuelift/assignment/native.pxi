# What the extension modules share: the C++ declarations, Ctrl-C, and reading a cost array.

cimport numpy as cnp
from cpython.number cimport PyNumber_Index
from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_INCREF
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

import threading

import numpy as np

cnp.import_array()


# `except +` turns std::invalid_argument into ValueError, and lets an exception from a signal handler through.
cdef extern from "cuelift/solver.hpp" namespace "cuelift" nogil:
    ctypedef int32_t Index

    cdef cppclass Term[T]:
        Term()
        Term(T value)
        Term(const T* values, size_t size, size_t batch_stride)

    cdef cppclass Integers:
        Integers()
        Integers(const int32_t*)
        Integers(const int64_t*)

    cdef cppclass Reals:
        Reals()
        Reals(const float*)
        Reals(const double*)

    cdef cppclass SparseMatrix:
        Integers starts, indices
        Reals values
        size_t stored
        const char* name

    cdef cppclass Problem:
        const double* cost
        const float* float_cost
        const SparseMatrix* sparse_cost
        bint column_major
        size_t candidates, slots
        Term[double] reject_cost, miss_cost
        Term[int64_t] capacity

    cdef cppclass Batch:
        Problem first
        size_t size
        const int64_t* counts
        bint has_batch_axis

    cdef cppclass Outputs:
        Outputs()
        Index* slot
        double* total
        double* candidate_price
        double* slot_price
        double* leave_one_out
        double* forcing_costs
        double* incremental_costs
        size_t incremental_slot

    cdef cppclass Matching:
        const double* cost
        const float* float_cost
        const SparseMatrix* sparse_cost
        size_t rows, columns
        double limit
        bint maximize, column_major

    cdef cppclass Coordinates:
        Reals values
        size_t count


cdef extern from * nogil:
    """
    #include "cuelift/solver.hpp"

    static unsigned long main_thread;

    // Runs Python's signal handlers. An exception from one stays set, and is raised once the solver has unwound.
    // Other threads have no handlers to run, and a daemon that took the lock during shutdown would abort the process.
    static bool signal_raised() {
        if (PyThread_get_thread_ident() != main_thread) return false;
        const PyGILState_STATE state = PyGILState_Ensure();
        const bool raised = PyErr_CheckSignals() != 0;
        PyGILState_Release(state);
        return raised;
    }
    """
    unsigned long main_thread
    ctypedef void* StopRequest "cuelift::StopRequest"
    StopRequest signal_raised
    void solve_batch "cuelift::solve_batch"(const Batch&, const Outputs&, size_t threads, StopRequest) except +
    double match "cuelift::match"(const Matching&, Index* column_of_row, Index* row_of_column, StopRequest) except +
    void match_near_boxes "cuelift::match_boxes"(
        const Coordinates& a, const Coordinates& b, double min_iou, Index*, Index*, StopRequest
    ) except +
    void match_near_points "cuelift::match_points"(
        const Coordinates& a, const Coordinates& b, size_t dimensions, double max_distance, Index*, Index*, StopRequest
    ) except +


cdef extern from "numpy/arrayobject.h":
    PyTypeObject PyArray_Type
    object PyArray_NewFromDescr(
        PyTypeObject* type, cnp.dtype dtype, int rank, cnp.npy_intp* shape, cnp.npy_intp* strides, void* data,
        int flags, PyObject* parent
    )


main_thread = threading.main_thread().ident

cdef cnp.dtype INT32 = np.dtype(np.int32), INTP = np.dtype(np.intp), FLOAT64 = np.dtype(np.float64)
cdef int64_t MOST_CELLS = 2147483648  # 2^31, which is 17 GB of float64
cdef int64_t LONGEST_SIDE = 1073741824  # 2^30
cdef int64_t BRIEF_CELLS = 1024  # solved in microseconds, which is less than another thread needs to wake


cdef inline bint is_brief(int64_t problems, int64_t rows, int64_t columns) noexcept:
    """Whether releasing the interpreter lock would only cost time."""
    return problems <= BRIEF_CELLS and problems * max(rows, 1) * max(columns, 1) <= BRIEF_CELLS


cdef inline bint is_ready(cnp.ndarray array, int dtype) noexcept:
    """Whether the solver can read this array where it lies."""
    return cnp.PyArray_TYPE(array) == dtype and cnp.PyArray_ISCARRAY_RO(array)


cdef inline int check_size(cnp.ndarray cost) except -1:
    cdef int axis
    cdef size_t cells = 1
    cdef bint too_long = False
    for axis in range(cnp.PyArray_NDIM(cost)):
        cells *= cnp.PyArray_DIM(cost, axis)
        too_long |= cnp.PyArray_DIM(cost, axis) > LONGEST_SIDE
    if too_long or cells > <size_t>MOST_CELLS:
        raise ValueError(f"cost has shape {(<object>cost).shape}, but a call takes at most 2^31 cells and 2^30 a side")
    return 0


cdef cnp.ndarray as_costs(cost, bint like_scipy=False):
    """A C-ordered float64 array of any rank; the same array if it is one. Its size is checked before any copy.

    SciPy alone refuses arrays of objects and of long doubles.
    """
    cdef cnp.ndarray array = cost if cnp.PyArray_Check(cost) else np.asarray(cost, dtype=np.float64)
    check_size(array)
    if is_ready(array, cnp.NPY_FLOAT64):
        return array
    cdef int flags = cnp.NPY_ARRAY_IN_ARRAY
    if not like_scipy and cnp.PyArray_TYPE(array) in (cnp.NPY_OBJECT, cnp.NPY_LONGDOUBLE):
        flags |= cnp.NPY_ARRAY_FORCECAST
    return cnp.PyArray_FROM_OTF(array, cnp.NPY_FLOAT64, flags)


cdef cnp.ndarray as_numbers(given, str name):
    try:
        array = np.asarray(given)
        if array.dtype == object and given is not None:  # such as integers too large for 64 bits
            check_size(array)
            array = array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} is not an array of numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}")
    return array


cdef whole_number(given, str name):
    try:
        return PyNumber_Index(given)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(given).__name__}") from None


cdef inline cnp.ndarray new_array(int rank, cnp.npy_intp* shape, cnp.dtype dtype):
    Py_INCREF(dtype)  # NumPy takes this reference
    return <cnp.ndarray>PyArray_NewFromDescr(&PyArray_Type, dtype, rank, shape, NULL, NULL, 0, NULL)


cdef inline cnp.ndarray new_vector(cnp.npy_intp size, cnp.dtype dtype):
    return new_array(1, &size, dtype)
