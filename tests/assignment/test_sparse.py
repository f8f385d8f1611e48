"""Sparse input to every call, against the same matrix with +inf in its missing cells."""

import math
import re
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching as scipy_matching

import cuelift
from support import assignment as reference
from support.assignment import SEEDED, peak_growth_mb

INF = math.inf
CALLS = {
    "solve": lambda cost: cuelift.solve(cost, reject_cost=9).slot,
    "leave_one_out": lambda cost: cuelift.leave_one_out(cost, reject_cost=9),
    "incremental_costs": lambda cost: cuelift.incremental_costs(cost, 1, reject_cost=9),
    "forcing_costs": lambda cost: cuelift.forcing_costs(cost, reject_cost=9),
    "linear_sum_assignment": lambda cost: cuelift.linear_sum_assignment(cost)[1],
    "lapjv": lambda cost: cuelift.lapjv(cost, cost_limit=9)[1],
    "linear_assignment": lambda cost: cuelift.linear_assignment(cost, 9)[0],
}
every_call = pytest.mark.parametrize(
    "call", [*CALLS.values(), cuelift.min_weight_full_bipartite_matching], ids=[*CALLS, "full_matching"]
)
SMALL = np.array([[0, INF, 4], [1, 7, INF]])


def stored(cost, form="csr"):
    """Zeros are stored too."""
    allowed = np.nonzero(np.asarray(cost) < INF)
    return sparse.coo_array((np.asarray(cost)[allowed], allowed), np.shape(cost)).asformat(form)


def by_hand(**parts):
    """SMALL as an object that has only what the solver asks for."""
    matrix = SimpleNamespace(
        **{"shape": (2, 3), "indptr": [0, 2, 4], "indices": [0, 2, 0, 1], "data": [0, 4, 1, 7]} | parts
    )
    return SimpleNamespace(tocsr=lambda: matrix)


@st.composite
def small_problems(draw):
    costs = st.integers(-8, 24).map(lambda it: it / 8) | st.sampled_from([0.0, 1e18, -1e18, INF, INF])
    rows, slots = draw(st.integers(1, 4)), draw(st.integers(1, 3))

    def several(values, count):
        return np.array(draw(st.lists(values, min_size=count, max_size=count)))

    return several(costs, rows * slots).reshape(rows, slots), {
        "reject_cost": several(costs, rows),
        "capacity": several(st.integers(0, 2), slots),
        "miss_cost": several(st.integers(-2, 2), slots),
    }


@SEEDED
@given(small_problems(), st.sampled_from(["csr", "csc", "coo"]))
def test_solve_is_exactly_brute_force(problem, form):
    cost, terms = problem
    best = reference.brute_force(cost, **terms)
    if best == INF:
        with pytest.raises(ValueError, match="infeasible"):
            cuelift.solve(stored(cost, form), **terms)
    else:
        assert reference.exact_total(cost, cuelift.solve(stored(cost, form), **terms).slot.tolist(), **terms) == best


@SEEDED
@given(small_problems(), st.sampled_from(["csr", "csc"]), st.sampled_from([-0.5, 0.0, 1.5, 1e18]))
def test_lapjv_is_exactly_brute_force(problem, form, limit):
    cost, _ = problem
    _, x, _ = cuelift.lapjv(stored(cost, form), cost_limit=limit)
    assert reference.exact_total(cost, x.tolist(), reject_cost=limit) == reference.brute_force(cost, reject_cost=limit)


@pytest.mark.parametrize("size", [(12, 8, 3), (90, 70, 2), (300, 6, 80)], ids=str)
def test_totals_prices_and_margins_are_those_of_the_dense_matrix(size):
    for seed in range(40):
        cost, terms = reference.random_problem(seed, *size)
        if reference.scipy_total(cost, **terms) == INF:
            continue
        reference.assert_certified(cuelift.solve(stored(cost), **terms), cost, **terms)
        for margins in cuelift.leave_one_out, cuelift.forcing_costs:
            np.testing.assert_allclose(margins(stored(cost), **terms), margins(cost, **terms), atol=1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_a_large_priced_matching_agrees_with_ortools(seed):
    flow = pytest.importorskip("ortools.graph.python.min_cost_flow").SimpleMinCostFlow()
    rng, n, limit = np.random.default_rng(seed), 2000, 700
    graph = sparse.coo_array((rng.integers(0, 1000, 4 * n), rng.integers(0, n, (2, 4 * n))), (n, n)).tocsr().tocoo()
    tails, heads = np.r_[graph.row, : 2 * n], np.r_[n + graph.col, np.full(2 * n, 2 * n)]
    flow.add_arcs_with_capacity_and_unit_cost(tails, heads, np.ones_like(tails), np.r_[graph.data - limit, [0] * 2 * n])
    flow.set_nodes_supplies(np.r_[:n, 2 * n], [1] * n + [-n])
    assert flow.solve() == flow.OPTIMAL
    total, x, _ = cuelift.lapjv(graph, cost_limit=limit)
    assert total - limit * np.count_nonzero(x >= 0) == flow.optimal_cost()


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (1, 1), (40, 40), (30, 70), (70, 30), (500, 500)], ids=str)
def test_a_full_matching_is_scipys(shape, maximize):
    rng = np.random.default_rng(shape)
    cost = np.where((rng.random(shape) < 0.05) | np.eye(*shape, dtype=bool), rng.uniform(-1, 2, shape), INF)
    for form in "csr", "csc", "coo":
        found = cuelift.min_weight_full_bipartite_matching(stored(cost, form), maximize=maximize)
        np.testing.assert_array_equal(found, scipy_matching(stored(cost), maximize=maximize))


def test_a_full_matching_refuses_what_scipys_does():
    for matching in scipy_matching, cuelift.min_weight_full_bipartite_matching:
        with pytest.raises(ValueError, match="no full matching exists"):
            matching(stored([[1, INF], [2, INF]]))
        with pytest.raises(TypeError, match="sparse"):
            matching(np.ones((2, 2)))


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize(
    "cost",
    [
        *(stored(SMALL, form) for form in ("csr", "csc", "coo", "lil", "dok")),
        *(stored(SMALL).astype(dtype) for dtype in (np.float32, np.int8, np.longdouble)),
        sparse.csr_matrix(stored(SMALL)),
        by_hand(),
        by_hand(indices=np.uint8([2, 0, 1, 0]), data=[4, 0, 7, 1]),
        by_hand(indptr=[0, 3, 6], indices=[2, 0, 2, 0, 1, 2], data=[9, 0, -5, 1, 7, INF]),
    ],
    ids=lambda cost: type(cost).__name__,
)
def test_any_form_gives_the_dense_answer_and_a_stored_zero_costs_nothing(name, cost):
    assert np.array_equal(CALLS[name](cost), CALLS[name](SMALL))


@every_call
@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"indices": [0, 2, 0, 3]}, ".indices[3] is 3, but there are 3 columns"),
        ({"indices": [0, -1, 0, 1]}, ".indices[1] is -1"),
        ({"indices": [0, 2**32 + 1, 0, 1]}, ".indices[1] is 4294967297"),
        ({"indices": [0.0, 2.0, 0.0, 1.0]}, ".indices must be a vector of integers"),
        ({"indptr": [1, 2, 4]}, ".indptr[0] is 1, but must be 0"),
        ({"indptr": [0, 5, 4]}, ".indptr[2] is 4, which is less"),
        ({"indptr": [0, 2, 5]}, ".indptr[2] is 5, but there are 4 stored cells"),
        ({"indptr": [0, 4]}, ".indptr has length 2"),
        ({"data": [0, 4, 1]}, ".data has shape (3,)"),
        ({"data": [0, 4, 1, math.nan]}, "[1, 1] is NaN"),
        ({"data": [0, -INF, 1, 7]}, "[0, 2] is -inf"),
        ({"data": [0, 4, 1, 7j]}, "must hold real numbers"),
        ({"shape": (2, -3)}, "has shape (2, -3)"),
        ({"shape": (2, 2**40)}, "at most 2^30"),
        ({"shape": (2,)}, "has shape (2,)"),
    ],
)
def test_a_malformed_matrix_is_named(call, parts, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        call(by_hand(**parts))


@every_call
@pytest.mark.parametrize(("form", "part"), [("csc", "indices"), ("coo", "row"), ("coo", "col"), ("bsr", "indices")])
def test_an_index_that_would_crash_scipys_conversion_is_named(call, form, part):
    cost = stored(SMALL, form)
    getattr(cost, part)[1] = 10**8
    with pytest.raises(ValueError, match=rf"\.{part}\[1\] is 100000000|is malformed"):
        call(cost)


def test_the_callers_matrix_is_left_alone():
    cost = sparse.csr_array(([9.0, 0, -5, 1], [2, 0, 2, 0], [0, 3, 4]), (2, 3))
    cuelift.lapjv(cost, True)
    assert (cost.indices.tolist(), cost.data.tolist()) == ([2, 0, 2, 0], [9, 0, -5, 1])


def test_memory_follows_the_stored_cells():
    setup = """
from scipy import sparse
n = 100_000
cost = sparse.diags_array(np.random.default_rng(0).random((2, n)) + [[0], [0.9]], offsets=[0, 1], shape=(n, n)).tocsr()
"""
    calls = """
cuelift.leave_one_out(cost, reject_cost=2), cuelift.incremental_costs(cost, 0, reject_cost=1e18, capacity=50)
cuelift.lapjv(cost, cost_limit=2), cuelift.linear_sum_assignment(cost.T, maximize=True)
"""
    assert peak_growth_mb(setup, calls) < 100


def test_forcing_costs_refuse_a_result_that_no_memory_holds():
    with pytest.raises(ValueError, match="the result is dense"):
        cuelift.forcing_costs(sparse.eye_array(100_000), reject_cost=1)
