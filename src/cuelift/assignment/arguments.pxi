# Turns the arguments of `solve` and its kin into a C++ batch. Shapes and types are checked here, values in C++.

cdef double LARGEST_WHOLE = 9.2e18  # just under 2^63; no pool can tell a larger capacity from this one


cdef struct Layout:
    bint shared  # one value for all
    size_t batch_stride


cdef extern from "plain_terms.hpp" namespace "plain_terms":
    bint read_plain "plain_terms::read"[T](object given, size_t length, vector[T]& values, Term[T]& term) except +


cdef int make_whole(const vector[double]& values, vector[int64_t]& whole, str name, Layout layout) except -1:
    cdef size_t i
    whole.resize(values.size())
    for i in range(values.size()):
        if fabs(values[i]) <= LARGEST_WHOLE and <int64_t>values[i] == values[i]:
            whole[i] = <int64_t>values[i]
        elif LARGEST_WHOLE < fabs(values[i]) < INFINITY:
            whole[i] = <int64_t>(LARGEST_WHOLE if values[i] > 0 else -LARGEST_WHOLE)
        else:
            if layout.batch_stride:
                name += f"[{i // layout.batch_stride}, {i % layout.batch_stride}]"
            elif not layout.shared:
                name += f"[{i}]"
            raise ValueError(f"{name} is {values[i]}, but must be a whole number")
    return 0


@cython.final
@cython.no_gc
@cython.internal
cdef class Call:
    """One call's batch, and the memory that it points into."""

    cdef Batch batch
    cdef Outputs outputs
    cdef Py_ssize_t rows, slots
    cdef size_t threads
    cdef object cost  # an array, or a Compressed
    cdef vector[double] reject_cost, miss_cost
    cdef vector[int64_t] capacity, counts

    cdef tuple shape(self):
        if self.batch.has_batch_axis:
            return self.batch.size, self.rows, self.slots
        return self.rows, self.slots

    cdef inline int read_dense(self, given) except -1:
        cdef cnp.ndarray cost = as_reals(given, "cost")
        check_size(cost)
        cdef int rank = cost.ndim
        if rank != 2 and rank != 3:
            raise ValueError(f"cost has shape {(<object>cost).shape}, but must be (n, k) or (batch, n, k)")
        self.cost = cost
        self.batch.has_batch_axis = rank == 3
        self.batch.size = cost.shape[0] if rank == 3 else 1
        self.rows, self.slots = cost.shape[rank - 2], cost.shape[rank - 1]
        if cnp.PyArray_TYPE(cost) == cnp.NPY_FLOAT32:
            self.batch.first.float_cost = <float*>cost.data
        else:
            self.batch.first.cost = <double*>cost.data
        return 0

    cdef int read_sparse(self, given) except -1:
        cdef Compressed cost = read_compressed(given, "cost")
        self.cost = cost
        self.batch.has_batch_axis, self.batch.size = False, 1
        self.rows, self.slots = cost.rows, cost.columns
        self.batch.first.sparse_cost, self.batch.first.column_major = &cost.matrix, cost.column_major
        return 0

    cdef Layout read_term(self, given, str name, Py_ssize_t length, vector[double]& values) except *:
        cdef cnp.ndarray array = as_numbers(given, name)
        shapes = [(length,), (self.batch.size, length)] if self.batch.has_batch_axis else [(length,)]
        if array.ndim and (<object>array).shape not in shapes:
            raise ValueError(
                f"{name} has shape {(<object>array).shape}, but for cost of shape {self.shape()} "
                f"it must be a scalar or {' or '.join(map(str, shapes))}"
            )
        copy_numbers(array, values)
        return Layout(array.ndim == 0, length if array.ndim == 2 else 0)

    cdef int read_costs(self, given, str name, size_t length, vector[double]& values, Term[double]* term) except -1:
        cdef Layout layout = self.read_term(given, name, length, values)
        term[0] = Term[double](values[0]) if layout.shared else Term[double](values.data(), length, layout.batch_stride)
        return 0

    cdef int read_capacity(self, given) except -1:
        cdef vector[double] values
        cdef Layout layout = self.read_term(given, "capacity", self.slots, values)
        make_whole(values, self.capacity, "capacity", layout)
        if layout.shared:
            self.batch.first.capacity = Term[int64_t](self.capacity[0])
        else:
            self.batch.first.capacity = Term[int64_t](self.capacity.data(), self.slots, layout.batch_stride)
        return 0

    cdef int read_counts(self, counts) except -1:
        if not self.batch.has_batch_axis:
            raise ValueError(f"counts needs cost of shape (batch, n, k), not {self.shape()}")
        array = as_numbers(counts, "counts")
        if (<object>array).shape != (self.batch.size,):
            raise ValueError(f"counts has shape {(<object>array).shape}, but must have shape ({self.batch.size},)")
        cdef vector[double] values
        copy_numbers(array, values)
        make_whole(values, self.counts, "counts", Layout(False, 0))
        self.batch.counts = self.counts.data()
        return 0

    cdef inline cnp.ndarray new_result(self, cnp.dtype dtype, Py_ssize_t length, Py_ssize_t width=0):
        cdef cnp.npy_intp[3] shape = [self.batch.size, length, width]
        cdef int first = 0 if self.batch.has_batch_axis else 1
        return new_array((3 if width else 2) - first, &shape[first], dtype)

    cdef inline int run(self) except -1:
        """Solves, and leaves a brief call's memory to the next one."""
        global spare_call
        if is_brief(self.batch.size, self.rows, self.slots):
            solve_batch(self.batch, self.outputs, self.threads, signal_raised)
            self.cost = None
            spare_call = self
        else:
            with nogil:
                solve_batch(self.batch, self.outputs, self.threads, signal_raised)
        return 0


cdef Call spare_call = None


cdef inline Call new_call():
    """Takes the spare away, since reading an argument may run code that calls again."""
    global spare_call
    if spare_call is None:
        return Call.__new__(Call)
    call, spare_call = spare_call, None
    call.batch.counts = NULL
    call.batch.first.cost = NULL
    call.batch.first.float_cost = NULL
    call.batch.first.sparse_cost = NULL
    call.batch.first.column_major = False
    call.outputs = Outputs()
    return call


cdef int copy_numbers(cnp.ndarray array, vector[double]& values) except -1:
    cdef cnp.ndarray ready = np.require(array, np.float64, "CA")
    values.assign(<double*>ready.data, <double*>ready.data + cnp.PyArray_SIZE(ready))
    return 0


cdef Call read_call(cost, reject_cost, capacity, miss_cost, counts, threads):
    cdef Call call = new_call()
    if is_sparse(cost):
        call.read_sparse(cost)
    else:
        call.read_dense(cost)
    cdef Problem* problem = &call.batch.first
    problem.candidates, problem.slots = call.rows, call.slots

    if not read_plain[int64_t](capacity, call.slots, call.capacity, problem.capacity):
        call.read_capacity(capacity)
    if not read_plain[double](miss_cost, call.slots, call.miss_cost, problem.miss_cost):
        call.read_costs(miss_cost, "miss_cost", call.slots, call.miss_cost, &problem.miss_cost)
    if not read_plain[double](reject_cost, call.rows, call.reject_cost, problem.reject_cost):
        call.read_costs(reject_cost, "reject_cost", call.rows, call.reject_cost, &problem.reject_cost)

    if counts is not None:
        call.read_counts(counts)
    cdef Py_ssize_t thread_count = threads if type(threads) is int else whole_number(threads, "threads")
    if thread_count < 1:
        raise ValueError(f"threads is {threads}, but must be at least 1")
    call.threads = thread_count
    return call
