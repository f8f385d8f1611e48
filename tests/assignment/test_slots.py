"""The solver against brute force and SciPy, on seeded problems of the sizes that reach each of its searches."""

import math

import numpy as np
import pytest

import cuelift
from support import assignment as reference

SIZES = {
    "small kernel": (64, 8, 20),
    "dense search": (90, 30, 4),
    "sparse search": (150, 200, 2),
    "crowded slots": (300, 5, 90),
}
CLOSE = {"abs": 1e-9}


def feasible_problems(count, *size):
    problems = (reference.random_problem(seed, *size) for seed in range(count))
    feasible = [(cost, terms) for cost, terms in problems if reference.scipy_total(cost, **terms) < math.inf]
    assert len(feasible) > count / 3
    return feasible


def some_rows(cost):
    return range(0, len(cost), len(cost) // 4 + 1)


def test_tiny_problems_match_brute_force():
    for cost, terms in feasible_problems(200, 4, 3):
        totals = reference.every_total(cost, **terms)
        best = min(totals.values())
        solution = cuelift.solve(cost, **terms)
        assert totals[tuple(solution.slot)] - best == pytest.approx(0, **CLOSE)
        assert solution.total == pytest.approx(float(best), **CLOSE)
        left_out, forcing = cuelift.leave_one_out(cost, **terms), cuelift.forcing_costs(cost, **terms)
        for row in range(len(cost)):
            rest, rest_terms = reference.without_candidate(row, cost, terms)
            assert left_out[row] == pytest.approx(float(reference.brute_force(rest, **rest_terms)), **CLOSE)
            for slot in range(-1, cost.shape[1]):
                forced = min(total for choice, total in totals.items() if choice[row] == slot)
                assert forcing[row, slot] == pytest.approx(float(forced - best), **CLOSE)


@pytest.mark.parametrize("size", SIZES.values(), ids=SIZES)
def test_totals_and_infeasibility_match_scipy(size):
    for seed in range(150):
        cost, terms = reference.random_problem(seed, *size)
        expected = reference.scipy_total(cost, **terms)
        if expected == math.inf:
            with pytest.raises(ValueError, match="infeasible"):
                cuelift.solve(cost, **terms)
            continue
        solution = cuelift.solve(cost, **terms)
        assert solution.total == pytest.approx(expected, **CLOSE)
        reference.assert_certified(solution, cost, **terms)


@pytest.mark.parametrize("size", SIZES.values(), ids=SIZES)
def test_leave_one_out_matches_solving_again(size):
    for cost, terms in feasible_problems(60, *size):
        left_out = cuelift.leave_one_out(cost, **terms)
        for row in some_rows(cost):
            rest, rest_terms = reference.without_candidate(row, cost, terms)
            assert left_out[row] == pytest.approx(reference.scipy_total(rest, **rest_terms), **CLOSE)


@pytest.mark.parametrize("size", SIZES.values(), ids=SIZES)
def test_incremental_costs_follow_their_definition(size):
    for cost, terms in feasible_problems(60, *size):
        if not cost.shape[1]:
            continue
        w = len(cost) % cost.shape[1]
        others, other_terms = reference.without_slot(w, cost, terms)
        base = reference.scipy_total(others, **other_terms)
        if base == math.inf:
            with pytest.raises(ValueError, match=f"infeasible without slot {w}"):
                cuelift.incremental_costs(cost, w, **terms)
            continue
        increments = cuelift.incremental_costs(cost, w, **terms)
        for row in some_rows(cost):
            rest, rest_terms = reference.without_candidate(row, others, other_terms)
            expected = cost[row, w] + reference.scipy_total(rest, **rest_terms) - base
            assert increments[row] == pytest.approx(expected, **CLOSE)


@pytest.mark.parametrize("size", SIZES.values(), ids=SIZES)
def test_forcing_costs_match_solving_with_the_pair_forced(size):
    rng = np.random.default_rng(0)
    for cost, terms in feasible_problems(40, *size):
        solution, forcing = cuelift.solve(cost, **terms), cuelift.forcing_costs(cost, **terms)
        assert np.all(forcing[np.arange(len(cost)), solution.slot] == 0)
        assert np.all(forcing >= 0)
        for row in some_rows(cost):
            slot = rng.integers(-1, cost.shape[1])
            options = np.column_stack([cost, terms["reject_cost"]])
            options[row, np.arange(options.shape[1]) != slot % options.shape[1]] = np.inf
            forced = reference.scipy_total(options[:, :-1], **{**terms, "reject_cost": options[:, -1]})
            assert forcing[row, slot] == pytest.approx(forced - solution.total, **CLOSE)


def test_one_slot_is_the_appearance_test():
    white_cost = np.append(np.random.default_rng(0).uniform(0, 80, 30), 40.0)
    increments = cuelift.incremental_costs(white_cost[:, None], 0, reject_cost=40.0, miss_cost=7.0)
    assert np.array_equal(increments, white_cost - 40)
    assert np.array_equal(increments <= 0, white_cost <= 40)


def test_the_inventory_overrules_a_whiter_candidate_that_is_needed_elsewhere():
    cost = [[10, 2], [14, 60]]  # white and yellow; the first candidate is the only one that can be yellow
    assert cuelift.incremental_costs(cost, 0, reject_cost=40, miss_cost=10).argmin() == 1


def test_a_negative_slot_index_counts_from_the_end():
    cost = np.random.default_rng(0).random((5, 3))
    assert np.array_equal(*(cuelift.incremental_costs(cost, w, reject_cost=1) for w in (-1, np.int8(2))))


def test_slot_prices_are_what_one_more_place_is_worth():
    for cost, terms in feasible_problems(60, 12, 10):
        solution = cuelift.solve(cost, **terms)
        for slot, more in enumerate(np.eye(cost.shape[1], dtype=int)):
            roomier = reference.scipy_total(cost, **{**terms, "capacity": terms["capacity"] + more})
            assert solution.slot_price[slot] == pytest.approx(roomier - solution.total, **CLOSE)
