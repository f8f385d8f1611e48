"""The tuned solver against the plain one in examples/, on every kind of matrix that takes its own way through it."""

import math
import runpy
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import cuelift
from support import assignment as slow

PLAIN = runpy.run_path(Path(__file__).parents[2] / "examples" / "reference_solver.py")


def plain(function, cost, number=float, **terms):
    reject, capacity, miss = slow.spread(cost, **terms)
    convert = np.vectorize(lambda value: value if value == math.inf else number(value), [object])
    return PLAIN[function](convert(cost).tolist(), convert(reject).tolist(), capacity.tolist(), convert(miss).tolist())


def test_the_plain_solver_is_exactly_brute_force():
    for seed in range(100):
        cost, terms = slow.random_problem(seed, 4, 3)
        best = slow.brute_force(cost, **terms)
        if best == math.inf:
            with pytest.raises(ValueError, match="infeasible"):
                plain("solve", cost, Fraction, **terms)
            continue
        slot, total, _, _ = plain("solve", cost, Fraction, **terms)
        assert total == slow.exact_total(cost, slot, **terms) == best
        rests = (slow.without_candidate(row, cost, terms) for row in range(len(cost)))
        assert plain("leave_one_out", cost, Fraction, **terms) == [slow.brute_force(rest, **own) for rest, own in rests]


@pytest.mark.parametrize("size", [(12, 8, 15), (64, 8, 20), (50, 30, 4), (50, 70, 2), (150, 4, 60)], ids=str)
def test_totals_prices_and_leave_one_out_are_the_plain_solvers(size):
    for seed in range(60):
        cost, terms = slow.random_problem(seed, *size)
        try:
            _, total, candidate_price, slot_price = plain("solve", cost, **terms)
        except ValueError:
            with pytest.raises(ValueError, match="infeasible"):
                cuelift.solve(cost, **terms)
            continue
        found = cuelift.solve(cost, **terms)
        assert found.total == pytest.approx(total, abs=1e-9)
        np.testing.assert_allclose(found.candidate_price, candidate_price, atol=1e-9)
        np.testing.assert_allclose(found.slot_price, slot_price, atol=1e-9)
        np.testing.assert_allclose(cuelift.leave_one_out(cost, **terms), total - np.array(candidate_price), atol=1e-9)


def distances(rng, rows, columns):
    return np.linalg.norm(rng.random((rows, 1, 2)) - rng.random((columns, 2)), axis=2)


KINDS = {
    "uniform": lambda rng, *shape: rng.random(shape),
    "distances": distances,
    "squared distances": lambda rng, *shape: distances(rng, *shape) ** 2,
    "ties": lambda rng, *shape: rng.integers(0, rng.integers(1, 30), shape).astype(float),
    "products": lambda rng, rows, columns: np.outer(rng.random(rows), rng.random(columns)),
    "clipped": lambda rng, *shape: np.minimum(distances(rng, *shape) * 8, 1),
    "stand-ins": lambda rng, *shape: np.where(rng.random(shape) < 3 / shape[1], rng.random(shape), 1e6),
}


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
@pytest.mark.parametrize("longest", [8, 17, 70])
def test_matchings_cost_what_the_plain_solvers_do(kind, longest):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        columns = rng.integers(longest // 2, longest + 1)
        cost = kind(rng, columns if seed % 2 else rng.integers(1, columns), columns)
        best = pytest.approx(plain("solve", cost, reject_cost=math.inf)[1], rel=1e-14, abs=1e-12)
        assert cost[cuelift.linear_sum_assignment(cost)].sum() == best
        assert cost.T[cuelift.linear_sum_assignment(-cost.T, maximize=True)].sum() == best
        limit = np.quantile(cost, rng.choice([0.02, 0.2, 0.9]))
        matched, column_of_row, _ = cuelift.lapjv(cost, cost_limit=limit)
        best = pytest.approx(plain("solve", cost, reject_cost=limit)[1], rel=1e-14, abs=1e-12)
        assert matched + limit * np.sum(column_of_row < 0) == best
