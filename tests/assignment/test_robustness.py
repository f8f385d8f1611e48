"""Kinds of input that have hung, crashed or misled users of other solvers."""

import math
import os
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment as scipy_assignment

import cuelift
from support import assignment as reference

INF = math.inf
HUGE = [1e6, 1e18, 1e300, sys.float_info.max]
# Each gives every row's column in a full matching.
FULL_MATCHINGS = {
    "solve": lambda cost: cuelift.solve(cost, reject_cost=INF).slot,
    "linear_sum_assignment": lambda cost: cuelift.linear_sum_assignment(cost)[1],
    "lapjv": lambda cost: cuelift.lapjv(cost, extend_cost=True)[1],
    "linear_assignment": lambda cost: cuelift.linear_assignment(cost, INF)[0][:, 1],
}
every_call = pytest.mark.parametrize("columns_of", FULL_MATCHINGS.values(), ids=FULL_MATCHINGS)


def rounded(exact):
    try:
        return float(exact)
    except OverflowError:
        return INF if exact > 0 else -INF


@every_call
@pytest.mark.parametrize("side", [3, 100])
def test_a_row_of_infinities_is_named(columns_of, side):
    cost = np.random.default_rng(0).random((side, side))
    cost[1] = INF
    with pytest.raises(ValueError, match=r"infeasible.*(row 1$|cost\[1\])"):
        columns_of(cost)


@every_call
def test_two_rows_that_can_only_take_one_column_are_infeasible(columns_of):
    with pytest.raises(ValueError, match="infeasible"):
        columns_of([[1, INF, INF], [2, INF, INF], [3, 4, 5]])


def test_rows_with_nowhere_to_go_are_rejected_if_they_may_be():
    cost = [[INF, INF], [2, INF], [1, INF]]
    assert cuelift.solve(cost, reject_cost=9).slot.tolist() == [-1, -1, 0]
    assert cuelift.lapjv(cost, cost_limit=9)[1].tolist() == [-1, -1, 0]


@every_call
@pytest.mark.parametrize("side", [1, 5, 100])
def test_all_nan_is_refused(columns_of, side):
    with pytest.raises(ValueError, match=r"cost\[0, 0\] is NaN"):
        columns_of(np.full((side, side), np.nan))


@pytest.mark.parametrize("bad", [np.nan, -INF])
@pytest.mark.parametrize("shape", [(3, 7), (3, 13), (3, 64), (3, 65), (3, 100), (70, 9)])
def test_a_bad_cell_is_found_anywhere_though_no_row_needs_a_search(shape, bad):
    for cell in np.ndindex(shape):
        cost = 1 - np.eye(*shape)
        cost[cell] = bad
        with pytest.raises(ValueError, match=rf"cost\[{cell[0]}, {cell[1]}\] is"):
            cuelift.linear_sum_assignment(cost)


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("rows", [7, 8, 9, 31, 32, 33, 41, 63, 64, 65, 97])
def test_shapes_on_both_sides_of_each_block_size(rows, maximize):
    rng = np.random.default_rng(rows)
    for columns in range(1, 100):
        for cost in rng.integers(0, 10, (rows, columns)), rng.integers(0, 10**5, (rows, columns)):
            found, expected = cuelift.linear_sum_assignment(cost, maximize), scipy_assignment(cost, maximize)
            assert len(set(found[1])) == min(rows, columns)
            assert cost[found].sum() == cost[expected].sum()


@every_call
def test_infinities_in_a_rectangle_do_not_trap_a_greedy_choice(columns_of):
    assert columns_of([[1, 2, INF, INF], [1, INF, 50, INF], [INF, 2, 3, INF]]).tolist() == [1, 0, 2]


@every_call
@pytest.mark.parametrize("shape", [(3, 7), (60, 90)])
def test_all_negative_rectangles(columns_of, shape):
    cost = -1 - np.random.default_rng(0).random(shape)
    assert np.array_equal(columns_of(cost), scipy_assignment(cost)[1])


@every_call
@pytest.mark.parametrize("huge", HUGE)
@pytest.mark.parametrize(("side", "allowed"), [(6, 0.3), (6, 0.8), (80, 0.03), (80, 0.3)])
def test_huge_costs_keep_small_differences_whether_or_not_they_must_be_paid(columns_of, huge, side, allowed):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        steps, forbidden = rng.integers(0, 1000, (side, side)), rng.random((side, side)) > allowed
        in_integers = np.where(forbidden, 10**6, steps)
        chosen = columns_of(np.where(forbidden, huge, 1 + steps * 2.0**-40))
        assert in_integers[range(side), chosen].sum() == in_integers[scipy_assignment(in_integers)].sum()


@every_call
@pytest.mark.parametrize("huge", HUGE)
@pytest.mark.parametrize("side", [20, 120])
def test_a_stand_in_that_is_paid_keeps_the_last_bit_of_the_other_costs(columns_of, huge, side):
    rng = np.random.default_rng(0)
    coarse, fine = rng.integers(0, 2, (side, side)), rng.integers(0, 16, (side, side))
    forbidden = rng.random((side, side)) > 3 / side
    forbidden[0] = True
    in_integers = np.where(forbidden, 10**9, coarse * 10**4 + fine)
    chosen = columns_of(np.where(forbidden, huge, coarse + fine * 2.0**-52))
    assert in_integers[range(side), chosen].sum() == in_integers[scipy_assignment(in_integers)].sum()


@every_call
@pytest.mark.parametrize("dearer", [3e6, INF])
def test_a_stand_in_need_not_be_the_greatest_cost(columns_of, dearer):
    assert columns_of([[1e6, 1, 1e6], [1, dearer, 1e6], [2, dearer, dearer]]).tolist() == [1, 2, 0]


@pytest.mark.parametrize(("limit", "matched"), [(5e5, 1), (1e6, 1), (2e6, 3)])
def test_a_stand_in_is_paid_only_under_the_limit(limit, matched):
    cost = np.full((5, 3), 1e6)
    cost[3:, 1] = 2, 1
    columns = cuelift.lapjv(cost, cost_limit=limit)[1]
    assert (columns[4], np.count_nonzero(columns >= 0)) == (1, matched)


@pytest.mark.parametrize("huge", HUGE)
@pytest.mark.parametrize("where", ["cost", "reject_cost", "miss_cost", "gain", "everywhere"])
def test_huge_terms_do_not_swamp_totals_or_margins(huge, where):
    def assert_close(found, exact):
        assert found == pytest.approx(rounded(exact), rel=1e-14, abs=1e-12)

    for seed in range(8):
        rng = np.random.default_rng(seed)
        values = {"cost": 1 + rng.random((3, 3)), "reject_cost": 1 + rng.random(3), "miss_cost": rng.random(3)}
        for name, value in values.items():
            value[rng.random(value.shape) < (0.6 if where in (name, "everywhere") else 0)] = huge
        cost = values.pop("cost")
        cost[rng.random(cost.shape) < (0.3 if where == "gain" else 0)] = -huge
        terms = {**values, "capacity": rng.integers(0, 3, 3)}
        totals = reference.every_total(cost, **terms)
        best = min(totals.values())
        solution = cuelift.solve(cost, **terms)
        assert totals[tuple(solution.slot)] - best < Fraction(1, 10**12)
        assert_close(solution.total, best)
        others, other_terms = reference.without_slot(0, cost, terms)
        for row in range(3):
            rest, rest_terms = reference.without_candidate(row, cost, terms)
            assert_close(cuelift.leave_one_out(cost, **terms)[row], reference.brute_force(rest, **rest_terms))
            rest, rest_terms = reference.without_candidate(row, others, other_terms)
            change = reference.brute_force(rest, **rest_terms) - reference.brute_force(others, **other_terms)
            assert_close(cuelift.incremental_costs(cost, 0, **terms)[row], Fraction(cost[row, 0]) + change)
            for slot in range(-1, 3):
                forced = min(total for choice, total in totals.items() if choice[row] == slot)
                assert_close(
                    cuelift.forcing_costs(cost, **terms)[row, slot], forced if forced == INF else forced - best
                )


@pytest.mark.parametrize("huge", HUGE)
def test_a_huge_reject_cost_that_nobody_pays_is_the_same_as_an_infinite_one(huge):
    cost = 1 + np.random.default_rng(0).random((12, 7)) * 1e-9
    for compute in (cuelift.leave_one_out, lambda *given, **terms: cuelift.incremental_costs(*given, 3, **terms)):
        assert np.array_equal(*(compute(cost, capacity=2, reject_cost=reject) for reject in (huge, INF)))


@pytest.mark.parametrize("side", [10, 60, 200])
def test_bids_against_an_unpaid_limit_leave_tiny_costs_alone(side):
    for seed in range(30):
        rng = np.random.default_rng(seed)
        allowed = (rng.random((side, side)) < 2 / side) | rng.permutation(np.eye(side, dtype=bool))
        cost = np.where(allowed, rng.random((side, side)) * 1e-14, INF)
        assert np.array_equal(cuelift.lapjv(cost, cost_limit=1e4)[1], scipy_assignment(cost)[1])


def test_a_stand_in_that_nobody_pays_leaves_tiny_costs_alone():
    rng = np.random.default_rng(0)
    cost = np.where((rng.random((60, 60)) < 0.95) & ~np.eye(60, dtype=bool), 1e4, rng.random((60, 60)) * 1e-14)
    assert np.array_equal(cuelift.linear_sum_assignment(cost)[1], scipy_assignment(cost)[1])


@pytest.mark.parametrize("huge", HUGE)
def test_a_huge_limit_matches_as_many_as_it_can_and_then_the_cheapest(huge):
    cost = 1 + np.random.default_rng(0).random((50, 20)) * 1e-9
    assert np.array_equal(cuelift.lapjv(cost, cost_limit=huge)[2], scipy_assignment(cost.T)[1])


@every_call
@pytest.mark.parametrize("levels", [1, 2, 5])
def test_massive_ties(columns_of, levels):
    cost = np.random.default_rng(0).integers(0, levels, (300, 300)) + np.arange(300) // 100
    columns = columns_of(cost)
    assert sorted(columns) == list(range(300))
    assert cost[range(300), columns].sum() == cost[scipy_assignment(cost)].sum()


def read_only(cost):
    cost = cost.copy()
    cost.flags.writeable = False
    return cost


LAYOUTS = {
    "float16": lambda cost: cost.astype(np.float16),
    "float32": lambda cost: cost.astype(np.float32),
    "int64": lambda cost: cost.astype(np.int64),
    "uint8": lambda cost: cost.astype(np.uint8),
    "bool": lambda cost: cost > 100,
    "list": np.ndarray.tolist,
    "fortran": np.asfortranarray,
    "strided": lambda cost: np.repeat(cost, 2, axis=1)[:, ::2],
    "reversed": lambda cost: cost[::-1, ::-1],
    "broadcast": lambda cost: np.broadcast_to(cost[0], cost.shape),
    "big-endian": lambda cost: cost.astype(">f8"),
    "unaligned": lambda cost: np.frombuffer(b"x" + cost.tobytes(), offset=1).reshape(cost.shape),
    "read-only": read_only,
}


@every_call
@pytest.mark.parametrize("convert", LAYOUTS.values(), ids=LAYOUTS)
def test_any_dtype_and_layout_is_read_and_left_alone(columns_of, convert):
    given = convert(np.random.default_rng(0).integers(0, 200, (9, 12)).astype(float))
    plain = np.array(given, dtype=float, order="C")
    assert np.array_equal(columns_of(given), columns_of(plain))
    assert np.array_equal(given, plain)


@pytest.mark.parametrize(("shape", "total"), [((0, 3), 30), ((4, 0), 8), ((0, 0), 0)])
def test_zero_rows_or_columns(shape, total):
    cost, terms = np.zeros(shape), {"reject_cost": 2, "capacity": 2, "miss_cost": 5}
    solution = cuelift.solve(cost, **terms)
    assert (solution.slot.tolist(), solution.total) == ([-1] * shape[0], total)
    assert cuelift.leave_one_out(cost, **terms).tolist() == [total - 2] * shape[0]
    assert cuelift.forcing_costs(cost, **terms).shape == (shape[0], shape[1] + 1)


@pytest.mark.parametrize("rows", [5, 500])
@pytest.mark.parametrize("capacity", [10**9, 2**63 - 1, 10**30])
def test_a_vast_capacity_needs_no_memory(rows, capacity):
    cost = np.random.default_rng(0).random((rows, 3))
    assert np.array_equal(cuelift.solve(cost, capacity=capacity, reject_cost=2).slot, cost.argmin(axis=1))


def test_every_place_of_a_vast_capacity_is_missed():
    solution = cuelift.solve([[0.25], [0.5]], capacity=10**9, miss_cost=3, reject_cost=2)
    assert solution.total == 0.75 + 3 * (10**9 - 2)


@every_call
@pytest.mark.parametrize("shape", [(50_000, 50_000), (2**40, 0)])
def test_too_many_cells_are_refused_before_allocating(columns_of, shape):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"at most 2\^31 cells"):
            columns_of(np.broadcast_to(np.float32(1), shape))
        assert tracemalloc.get_traced_memory()[1] < 10**6
    finally:
        tracemalloc.stop()


def test_many_threads_may_call_at_once():
    def answers(seed):
        cost = np.random.default_rng(seed).random((20 + seed % 90, 3 + seed % 50))
        return cuelift.leave_one_out(cost, reject_cost=0.5).tolist(), cuelift.lapjv(cost, True)[1].tolist()

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(answers, range(400))) == [answers(seed) for seed in range(400)]


def run_python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=True).stdout


def test_results_do_not_depend_on_the_instruction_set():
    code = """
import hashlib, numpy as np, cuelift
rng, digest = np.random.default_rng(0), hashlib.sha256()
for shape in [(40, 7), (13, 8), (12, 12), (50, 61), (90, 20), (120, 120), (70, 300)] * 4:
    for cost in rng.random(shape), rng.integers(0, 9, shape) / 9:
        found = cuelift.solve(cost, capacity=2, reject_cost=0.4, miss_cost=0.1)
        matchings = cuelift.lapjv(cost, True) + cuelift.lapjv(cost, True, 0.2)
        for part in found.slot, found.total, found.slot_price, *matchings:
            digest.update(np.asarray(part).tobytes())
print(digest.hexdigest())
"""
    assert len({run_python(code, CUELIFT_SIMD=name) for name in ("", "avx2", "portable")}) == 1


def test_the_solver_loads_nothing_but_numpy():
    code = """
import sys, numpy
before = {name.split(".")[0] for name in sys.modules}
import cuelift
cuelift.solve([[1]], reject_cost=2), cuelift.lapjv([[1]])
loaded = {name.split(".")[0] for name in sys.modules} - before - sys.stdlib_module_names
print(*(name for name in loaded if "cython" not in name))
"""
    assert run_python(code).split() == ["cuelift"]


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
@pytest.mark.parametrize(
    ("function", "cost", "terms"),
    [
        ("leave_one_out", "np.tile(slow[:600, :600], (60, 1, 1))", "reject_cost=np.inf"),
        ("solve", "np.tile(slow[:600, :600], (60, 1, 1))", "reject_cost=np.inf, threads=3"),
        ("linear_sum_assignment", "slow", ""),
        ("min_weight_full_bipartite_matching", "csr_array(slow[:1500, :1500] + 1)", ""),
        ("leave_one_out", "csr_array(slow[:1500, :1500] + 1)", "reject_cost=np.inf"),
        ("match_points", "np.random.default_rng(0).random((60_000, 32))", "cost, 1.0"),
        ("link", "np.zeros(4000)", "np.argwhere(np.ones((2000, 2000))) + [0, 2000], slow[:2000, :2000].ravel() - 1e7"),
    ],
)
def test_ctrl_c_stops_long_work_and_leaves_the_solver_usable(function, cost, terms):
    # The traceback passes through the compiled module only if the solver itself looked for the signal.
    code = f"""
import os, signal, threading, numpy as np, cuelift
from scipy.sparse import csr_array
slow = np.outer(np.arange(3000.0), np.arange(3000.0))
function, cost = cuelift.{function}, {cost}
arguments, keywords = (lambda *given, **named: (given, named))(cost, {terms})
def interrupt(number, frame):
    print(cuelift.solve([[1.0]], reject_cost=2).total)
    raise KeyboardInterrupt
signal.signal(signal.SIGINT, interrupt)
threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    function(*arguments, **keywords)
except KeyboardInterrupt as error:
    print(error.__traceback__.tb_next.tb_frame.f_code.co_filename.endswith(".pyx"))
print(cuelift.lapjv(slow[:2, :2])[0])
"""
    assert run_python(code).split() == ["1.0", "True", "0.0"]
