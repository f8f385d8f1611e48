"""Batches, the forms that the terms may take, and the errors for the forms that they may not."""

import doctest
import math
import pickle
import re
import sys
from dataclasses import asdict
from functools import partial

import numpy as np
import pytest

import cuelift
from cuelift.assignment import dropins, linking, slots

COST = np.arange(6.0).reshape(3, 2)
ROW_RESULTS = {
    "slot": (lambda cost, **terms: cuelift.solve(cost, **terms).slot, -1),
    "candidate_price": (lambda cost, **terms: cuelift.solve(cost, **terms).candidate_price, 0),
    "leave_one_out": (cuelift.leave_one_out, np.nan),
    "incremental_costs": (partial(cuelift.incremental_costs, w=1), np.inf),
    "forcing_costs": (cuelift.forcing_costs, np.inf),
}


def with_cell(cost, index, value):
    cost = np.array(cost)
    cost[index] = value
    return cost


@pytest.mark.parametrize(("compute", "padding"), ROW_RESULTS.values(), ids=ROW_RESULTS)
def test_a_ragged_batch_is_its_problems_one_by_one_whatever_the_threads(compute, padding):
    rng = np.random.default_rng(0)
    batch, rows, slot_count = 200, 80, 7
    cost, reject = rng.integers(0, 50, (batch, rows, slot_count)) / 7, rng.uniform(1, 5, (batch, rows))
    capacity, miss = rng.integers(0, 9, (batch, slot_count)), rng.random((batch, slot_count))
    counts = np.append([0, rows], rng.integers(0, rows + 1, batch - 2))
    cost[np.arange(rows) >= counts[:, None]] = reject[np.arange(rows) >= counts[:, None]] = np.nan
    terms = {"reject_cost": reject, "capacity": capacity, "miss_cost": miss, "counts": counts}
    together = compute(cost, **terms)
    for b, count in enumerate(counts):
        alone = compute(cost[b, :count], reject_cost=reject[b, :count], capacity=capacity[b], miss_cost=miss[b])
        np.testing.assert_array_equal(together[b, :count], alone)
        np.testing.assert_array_equal(together[b, count:], padding)
    for threads in (2, 3, 64):
        np.testing.assert_array_equal(compute(cost, **terms, threads=threads), together)


def test_a_batch_shares_terms_and_has_a_total_for_each_problem():
    cost = np.random.default_rng(0).random((4, 4, 4))
    terms = {"reject_cost": [0.1, 0.2, 0.3, 0.4], "capacity": [0, 1, 2, 1], "miss_cost": [0, 0.1, 0, 0.2]}
    together, alone = cuelift.solve(cost, **terms), [cuelift.solve(each, **terms) for each in cost]
    assert together.total.tolist() == [each.total for each in alone]
    assert together.slot_price.tolist() == [each.slot_price.tolist() for each in alone]
    assert type(alone[0].total) is float


def test_a_solution_has_all_its_fields_and_survives_pickling():
    solution = cuelift.solve(COST, reject_cost=9)
    np.testing.assert_equal(asdict(pickle.loads(pickle.dumps(solution))), asdict(solution))


def test_an_empty_batch():
    solution = cuelift.solve(np.zeros((0, 5, 3)), reject_cost=1, counts=[], threads=4)
    assert (solution.slot.shape, solution.total.shape, solution.slot_price.shape) == ((0, 5), (0,), (0, 3))


@pytest.mark.parametrize("threads", [1, 4])
def test_the_first_bad_problem_of_a_batch_is_the_one_named(threads):
    cost = with_cell(np.ones((900, 40, 7)), np.s_[300:, 5, 2], np.nan)
    with pytest.raises(ValueError, match=re.escape("cost[300, 5, 2] is NaN")):
        cuelift.solve(cost, reject_cost=1, threads=threads)


@pytest.mark.parametrize(
    "capacity",
    [(2, 1), [2.0, 1.0], [np.int8(2), True], np.array([2, 1]), np.array([2, 1], "u1"), np.array([1, 2])[::-1]],
    ids=repr,
)
@pytest.mark.parametrize("reject_cost", [9, np.float32(9), np.array(9.0), [9, 9, 9], np.full(3, 9.0)], ids=repr)
def test_terms_may_take_any_numeric_form(capacity, reject_cost):
    assert cuelift.solve(COST, capacity=capacity, reject_cost=reject_cost).total == 7


def test_a_call_keeps_nothing_of_the_one_before():
    cost = COST.copy()
    references = sys.getrefcount(cost)
    earlier = cuelift.forcing_costs([cost], reject_cost=[1, 2, 3], capacity=[0, 2], miss_cost=5, counts=[1])
    kept = earlier.copy()
    assert cuelift.solve(cost, reject_cost=9).total == 12
    np.testing.assert_array_equal(earlier, kept)
    assert sys.getrefcount(cost) == references


def test_reading_a_term_may_solve_another_problem():
    class SolvesWhenRead:
        def __array__(self, dtype=None, copy=None):
            return np.array(cuelift.solve([[9.0]], reject_cost=20, capacity=[5]).total)

    assert cuelift.solve(COST, capacity=[2, 1], reject_cost=SolvesWhenRead()).total == 7


@pytest.mark.parametrize("rows", [1, 9, 24, 25])
@pytest.mark.parametrize("reject_cost", [0.3, 7e4, 1e18])
def test_one_small_problem_gives_the_same_bits_as_in_a_batch(rows, reject_cost):
    costs = np.random.default_rng(0).integers(0, 9, (50, rows, 7)) / 9
    terms = {"reject_cost": reject_cost, "capacity": (15, 1, 0, 1, 2, 1, 1), "miss_cost": np.arange(7) / 30}
    together = asdict(cuelift.solve(costs, **terms))
    for b, cost in enumerate(costs):
        np.testing.assert_equal(asdict(cuelift.solve(cost, **terms)), {key: of[b] for key, of in together.items()})


def test_costs_may_be_integers_too_large_for_64_bits():
    assert cuelift.solve([[10**30, 2], [1, 10**30]], reject_cost=10**40).total == 3


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"cost": with_cell(COST, (2, 1), np.nan)}, "cost[2, 1] is NaN"),
        ({"cost": with_cell(COST, (0, 1), -np.inf)}, "cost[0, 1] is -inf"),
        ({"cost": [1, 2]}, "cost has shape (2,)"),
        ({"cost": [[1, 2], [3]]}, "cost is not an array of numbers"),
        ({"cost": [["a"]]}, "cost must hold real numbers"),
        ({"cost": COST * 1j}, "cost must hold real numbers"),
        ({"reject_cost": math.nan}, "reject_cost is NaN"),
        ({"reject_cost": [1, -math.inf, 1]}, "reject_cost[1] is -inf"),
        ({"reject_cost": [1, 2]}, "reject_cost has shape (2,)"),
        ({"reject_cost": None}, "reject_cost must hold real numbers"),
        ({"reject_cost": math.inf}, "no slot is left for cost[2]"),
        ({"capacity": [1, -1]}, "capacity[1] is negative"),
        ({"capacity": [1.5, 1]}, "capacity[0] is 1.5"),
        ({"capacity": math.nan}, "capacity is nan"),
        ({"capacity": math.inf}, "capacity is inf"),
        ({"capacity": [1, 1, 1]}, "capacity has shape (3,)"),
        ({"miss_cost": [0, math.inf]}, "miss_cost[1] is +inf"),
        ({"miss_cost": [[0, 0]]}, "miss_cost has shape (1, 2)"),
        ({"counts": [1]}, "counts needs cost of shape (batch, n, k)"),
        ({"threads": 0}, "threads is 0"),
        ({"cost": [COST, COST], "counts": [3, 4]}, "counts[1] is 4"),
        ({"cost": [COST, COST], "counts": [-1, 3]}, "counts[0] is -1"),
        ({"cost": [COST, COST], "counts": [1, 0.5]}, "counts[1] is 0.5"),
        ({"cost": [COST, COST], "counts": [3]}, "counts has shape (1,)"),
        ({"cost": [COST, COST], "miss_cost": [[0, 0], [math.nan, 0]]}, "miss_cost[1, 0] is NaN"),
        ({"cost": [COST, COST], "counts": [2, 3], "reject_cost": math.inf}, "no slot is left for cost[1, 2]"),
    ],
)
def test_errors_name_the_argument_and_the_cell(given, message):
    for compute in (cuelift.solve, cuelift.leave_one_out, cuelift.forcing_costs):
        with pytest.raises(ValueError, match=re.escape(message)):
            compute(**{"cost": COST, "reject_cost": 1, **given})


def test_the_slot_of_incremental_costs_is_checked():
    with pytest.raises(ValueError, match="w is 2, but cost has 2 slots"):
        cuelift.incremental_costs(COST, 2, reject_cost=1)
    with pytest.raises(TypeError, match="w must be an integer"):
        cuelift.incremental_costs(COST, 0.0, reject_cost=1)
    with pytest.raises(ValueError, match=re.escape("cost[1, 0] is NaN")):
        cuelift.incremental_costs(with_cell(COST, (1, 0), np.nan), 0, reject_cost=1)


def test_the_reject_cost_is_required():
    with pytest.raises(TypeError, match="reject_cost"):
        cuelift.solve(COST)


@pytest.mark.parametrize("module", [slots, dropins, linking])
def test_the_docstrings_examples_are_true(module):
    failed, attempted = doctest.testmod(module)
    assert attempted > 0
    assert failed == 0
