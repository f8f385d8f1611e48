"""Linking detections over time, by min-cost flow."""

include "native.pxi"

cimport cython
from libcpp cimport bool as cpp_bool
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector


cdef extern from "cuelift/linking.hpp" namespace "cuelift" nogil:
    cdef cppclass LinkProblem:
        const double* cost
        size_t detections
        const int64_t* edges
        const double* edge_cost
        size_t edge_count
        Term[double] birth_cost, death_cost
        size_t max_tracks

    cdef cppclass Exclusions:
        vector[int64_t] edges, detections, births, deaths

    cdef cppclass Answer "cuelift::Linking":
        double total()
        void write(Index* track, cpp_bool* chosen)
        unique_ptr[Answer] without(const Exclusions&, StopRequest) except +
        double total_without(const Exclusions&, StopRequest) except +

    unique_ptr[Answer] solve_links "cuelift::link"(const LinkProblem&, StopRequest) except +


cdef cnp.ndarray as_indices(given, str name):
    array = as_numbers(given, name)
    if array.dtype.kind == "b" and array.size:
        raise ValueError(f"{name} must hold indices, not bool")
    if array.dtype.kind == "f":
        for place in np.argwhere(~((array == np.floor(array)) & (np.abs(array) <= np.float64(LONGEST_SIDE))))[:1]:
            raise ValueError(f"{name}{place.tolist() or ''} is {array[tuple(place)]}, but must be an index")
    return cnp.PyArray_FROM_OTF(array, cnp.NPY_INT64, cnp.NPY_ARRAY_IN_ARRAY | cnp.NPY_ARRAY_FORCECAST)


cdef cnp.ndarray read_end_cost(given, str name, Py_ssize_t detections, Term[double]* term):
    """Returns the array that the term points into."""
    cdef cnp.ndarray array = as_costs(as_numbers(given, name))
    if array.ndim == 0:
        term[0] = Term[double]((<double*>array.data)[0])
    elif array.ndim == 1 and array.shape[0] == detections:
        term[0] = Term[double](<double*>array.data, detections, 0)
    else:
        raise ValueError(f"{name} has shape {(<object>array).shape}, but must be a scalar or ({detections},)")
    return array


cdef int read_exclusion(given, str name, vector[int64_t]& indices) except -1:
    if type(given) is tuple and not given:
        return 0
    cdef cnp.ndarray array = as_indices(list(given) if isinstance(given, (set, frozenset)) else given, name)
    if array.ndim > 1:
        raise ValueError(f"{name} has shape {(<object>array).shape}, but must be an index or a list of indices")
    indices.assign(<int64_t*>array.data, <int64_t*>array.data + cnp.PyArray_SIZE(array))
    return 0


@cython.final
cdef class Linking:
    """The tracks that `link` chose. It keeps the solver's state, to answer "what if not?" without starting again.

    track: (n,), each detection's track, or -1. Tracks are numbered in the order of their first detections' indices.
    total: what the tracks cost together.
    chosen: (m,), whether a track takes each edge.

    A pickled copy keeps these three and not the solver's state.
    """

    cdef readonly cnp.ndarray track, chosen
    cdef readonly double total
    cdef unique_ptr[Answer] answer
    cdef Py_ssize_t detection_count, edge_count

    def __init__(self):
        raise TypeError("a Linking is made by link()")

    def __repr__(self):
        return f"Linking(track={self.track!r}, total={self.total!r})"

    def __reduce__(self):
        return _restore, (self.track, self.total, self.chosen)

    def without(self, *, edges=(), detections=(), births=(), deaths=()):
        """The best `Linking` with all of these forbidden as well. This one does not change.

        edges: row numbers in the `edges` that `link` was given.
        detections: those that no track may take.
        births, deaths: detections at which no track may start, or end.
        """
        cdef Exclusions exclusions = self.read_exclusions(edges, detections, births, deaths)
        cdef Linking other = new_linking(self.detection_count, self.edge_count)
        with nogil:
            other.answer = self.answer.get().without(exclusions, signal_raised)
        return other.written()

    def total_without(self, *, edges=(), detections=(), births=(), deaths=()):
        """The total of `without`. How far it exceeds `total` says how much the answer depends on those things.

        >>> linked = link([-9, -9, -9], [[0, 1], [0, 2]], [1, 3], birth_cost=6, death_cost=6)
        >>> linked.total, linked.total_without(edges=[0]), linked.total_without(detections=[0])
        (-5.0, -3.0, 0.0)
        """
        cdef Exclusions exclusions = self.read_exclusions(edges, detections, births, deaths)
        cdef double total
        with nogil:
            total = self.answer.get().total_without(exclusions, signal_raised)
        return total

    cdef Exclusions read_exclusions(self, edges, detections, births, deaths) except *:
        if not self.answer:
            raise ValueError("this Linking is a copy without the solver's state: call link() again")
        cdef Exclusions exclusions
        read_exclusion(edges, "edges", exclusions.edges)
        read_exclusion(detections, "detections", exclusions.detections)
        read_exclusion(births, "births", exclusions.births)
        read_exclusion(deaths, "deaths", exclusions.deaths)
        return exclusions

    cdef Linking written(self):
        self.total = self.answer.get().total()
        self.track = new_vector(self.detection_count, INT32)
        self.chosen = new_vector(self.edge_count, np.dtype(np.bool_))
        self.answer.get().write(<Index*>self.track.data, <cpp_bool*>self.chosen.data)
        return self


cdef Linking new_linking(Py_ssize_t detection_count, Py_ssize_t edge_count):
    cdef Linking linking = Linking.__new__(Linking)
    linking.detection_count, linking.edge_count = detection_count, edge_count
    return linking


def _restore(track, total, chosen):
    cdef Linking linking = new_linking(len(track), len(chosen))
    linking.track, linking.total, linking.chosen = track, total, chosen
    return linking


def link(cost, edges, edge_cost, birth_cost=5.0, death_cost=5.0, max_tracks=None):
    """Join detections into the disjoint tracks of least total cost, looking at all frames at once.

    cost: (n,), paid for each detection on a track. It is negative for a likely one.
    edges: (m, 2), the steps that a track may take, each from an earlier detection to a later one.
    edge_cost: (m,), paid for each step taken.
    birth_cost, death_cost: paid where a track starts, and where it ends. A scalar or (n,).
    max_tracks: the most tracks to choose. Fewer are chosen if that is cheaper.

    +inf forbids. Returns a `Linking`. NaN, -inf, a wrong shape, an index out of range or a cycle raises ValueError.

    >>> linked = link([-9, -9, -9], [[0, 1], [0, 2]], [1, 3], birth_cost=6, death_cost=6)
    >>> linked.track.tolist(), linked.total
    ([0, 0, -1], -5.0)
    """
    cdef cnp.ndarray costs = as_costs(as_numbers(cost, "cost"))
    if costs.ndim != 1:
        raise ValueError(f"cost has shape {(<object>costs).shape}, but must be (n,)")
    cdef cnp.ndarray pairs = as_indices(edges, "edges")
    if (<object>pairs).shape[1:] != (2,) and (<object>pairs).shape != (0,):
        raise ValueError(f"edges has shape {(<object>pairs).shape}, but must be (m, 2)")
    cdef cnp.ndarray edge_costs = as_costs(as_numbers(edge_cost, "edge_cost"))
    if edge_costs.ndim != 1 or edge_costs.shape[0] != pairs.shape[0]:
        raise ValueError(f"edge_cost has shape {(<object>edge_costs).shape}, but must be ({pairs.shape[0]},)")

    cdef LinkProblem problem
    problem.cost, problem.detections = <double*>costs.data, costs.shape[0]
    problem.edges, problem.edge_cost, problem.edge_count = <int64_t*>pairs.data, <double*>edge_costs.data, pairs.shape[0]
    births = read_end_cost(birth_cost, "birth_cost", costs.shape[0], &problem.birth_cost)
    deaths = read_end_cost(death_cost, "death_cost", costs.shape[0], &problem.death_cost)
    if max_tracks is not None:
        most = whole_number(max_tracks, "max_tracks")
        if most < 0:
            raise ValueError(f"max_tracks is {most}, but must be at least 0")
        problem.max_tracks = min(most, len(costs))

    cdef Linking linking = new_linking(problem.detections, problem.edge_count)
    with nogil:
        linking.answer = solve_links(problem, signal_raised)
    return linking.written()
