"""The solver inside users' Numba functions: the same answers, and errors that say what is wrong."""

import os
import pickle
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple

import numpy as np
import pytest
from numba import njit, typeof
from numba.core.errors import TypingError

import cuelift
from cuelift.numba import leave_one_out, linear_sum_assignment, solve
from support import assignment as slow


@njit(nogil=True)
def match(cost, maximize):
    return linear_sum_assignment(cost, maximize)


@njit(nogil=True)
def both(cost, reject_cost, capacity, miss_cost):
    found = solve(cost, reject_cost=reject_cost, capacity=capacity, miss_cost=miss_cost)
    return found, leave_one_out(cost, reject_cost=reject_cost, capacity=capacity, miss_cost=miss_cost)


def assert_identical(ours, expected):
    for mine, theirs in zip(ours, expected, strict=True):
        np.testing.assert_array_equal(mine, theirs, strict=True)


def assert_as_outside(function, cost, **terms):
    found, left_out = function(cost, **terms)
    assert_identical(found, astuple(cuelift.solve(cost, **terms)))
    assert_identical([left_out], [cuelift.leave_one_out(cost, **terms)])


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (1, 1), (12, 12), (20, 70), (70, 20)], ids=str)
@pytest.mark.parametrize("maximize", [False, True])
def test_matchings_are_those_outside(shape, maximize):
    cost = np.random.default_rng(0).random(shape)
    for function in (match, match.py_func):
        assert_identical(function(cost, maximize), cuelift.linear_sum_assignment(cost, maximize))


def test_solutions_and_refusals_are_those_outside_on_many_threads():
    def is_feasible(seed):
        cost, terms = slow.random_problem(seed, 80, 12, 20)
        try:
            cuelift.solve(cost, **terms)
        except ValueError as error:
            with pytest.raises(ValueError, match=f"^{re.escape(str(error))}$"):
                both(cost, **terms)
            return False
        assert_as_outside(both, cost, **terms)
        assert_as_outside(both.py_func, cost, **terms)
        return True

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(is_feasible, range(200))) == {True, False}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cost": np.array([[1, np.nan]])}, r"cost\[0, 1\] is NaN"),
        ({"reject_cost": np.ones(2)}, "reject_cost must have one value a candidate"),
        ({"capacity": np.ones(1, np.int64)}, "capacity must have one value a slot"),
        ({"capacity": np.array([1, -1], np.int64)}, r"capacity\[1\] is negative"),
        ({"miss_cost": np.array([0, np.inf])}, r"miss_cost\[1\] is \+inf"),
    ],
)
def test_bad_values_are_named(change, message):
    good = {"cost": np.ones((1, 2)), "reject_cost": np.ones(1), "capacity": np.ones(2, int), "miss_cost": np.ones(2)}
    with pytest.raises(ValueError, match=message):
        both(**good | change)


def test_an_error_keeps_its_words_after_another_and_across_processes():
    with pytest.raises(ValueError, match="infeasible") as first:
        match(np.full((2, 2), np.inf), False)
    with pytest.raises(ValueError, match=r"cost\[0, 0\] is \+inf"):
        match(np.full((2, 2), np.inf), True)
    assert "no column is left for row 0" in str(pickle.loads(pickle.dumps(first.value)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.ones((2, 2, 2)), 1.0, 1, 0.0), "cost must be a 2-D array of real numbers"),
        ((np.ones((2, 2), complex), 1.0, 1, 0.0), "cost must be a 2-D array of real numbers"),
        ((np.ones((2, 2)), np.ones((2, 2)), 1, 0.0), "reject_cost must be a real number, or a 1-D array"),
        ((np.ones((2, 2)), 1.0, None, 0.0), "capacity must be a real number"),
    ],
)
def test_bad_types_are_named_when_compiling(arguments, message):
    with pytest.raises(TypingError, match=message):
        both.compile(tuple(map(typeof, arguments)))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("convert", "terms"),
    [
        (np.asfortranarray, {"reject_cost": 40, "capacity": (15, 1, 1), "miss_cost": (0, 8.5, 8.5)}),
        (lambda cost: cost.astype(np.float32), {"reject_cost": np.arange(18)[::2], "capacity": 2.0, "miss_cost": 1}),
        (lambda cost: cost.astype(int)[::-1], {"reject_cost": 9.5, "capacity": np.uint8([3, 0, 1]), "miss_cost": 0}),
    ],
)
def test_other_types_and_layouts_are_converted(convert, terms):
    cost = convert(np.random.default_rng(0).uniform(0, 60, (9, 3)))
    assert_as_outside(both, cost, **terms)
    assert_identical(match(cost, False), cuelift.linear_sum_assignment(cost))


@pytest.mark.slow
def test_lists_defaults_and_errors_caught_inside():
    @njit
    def total(cost, places):
        try:
            return solve(cost, reject_cost=[5, 6], capacity=places).total + leave_one_out(cost, 5.0)[0]
        except Exception:
            return -1.0

    assert [total(np.array([[1.0], [2.0]]), places) for places in (2.0, 1.5, np.nan, -1.0)] == [5, -1, -1, -1]


@pytest.mark.slow
def test_a_users_function_is_cached_on_disk(tmp_path):
    (tmp_path / "user.py").write_text("""
import numpy as np
from numba import njit
from cuelift.numba import leave_one_out, linear_sum_assignment, solve

@njit(nogil=True, cache=True)
def work(cost):
    return linear_sum_assignment(cost)[1][0], solve(cost, reject_cost=9).total, leave_one_out(cost, reject_cost=9)[0]

print(*work(np.array([[4.0, 1], [2, 7]])), len(work.stats.cache_hits))
try:
    work(np.array([[np.nan]]))
except ValueError as error:
    print(str(error).endswith("cost[0, 0] is NaN"))
""")
    command, environment = [sys.executable, "-W", "error", "user.py"], os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    runs = [subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split() for _ in range(2)]
    assert runs == [["1", "3.0", "2.0", hits, "True"] for hits in "01"]
