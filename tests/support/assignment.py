"""Slow and obvious answers to assignment problems, and seeded problems to ask."""

import itertools
import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import settings
from scipy.optimize import linear_sum_assignment

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=200)


def spread(cost, reject_cost, capacity=1, miss_cost=0.0):
    """The terms with one value for each candidate or slot."""
    rows, slots = np.shape(cost)
    return np.broadcast_to(reject_cost, rows), np.broadcast_to(capacity, slots), np.broadcast_to(miss_cost, slots)


def exact_total(cost, slot, **terms):
    """The total of one assignment as a fraction, or inf if it breaks a rule."""
    reject, capacity, miss = spread(cost, **terms)
    paid = [reject[i] if j < 0 else cost[i][j] for i, j in enumerate(slot)]
    room = [int(places) - list(slot).count(j) for j, places in enumerate(capacity)]
    if math.inf in paid or min(room, default=0) < 0:
        return math.inf
    unfilled = sum(Fraction(float(each)) * places for each, places in zip(miss, room, strict=True))
    return sum(Fraction(float(each)) for each in paid) + unfilled


def every_total(cost, **terms):
    """The exact total of every possible assignment."""
    rows, slots = np.shape(cost)
    return {slot: exact_total(cost, slot, **terms) for slot in itertools.product(range(-1, slots), repeat=rows)}


def brute_force(cost, **terms):
    return min(every_total(cost, **terms).values())


def scipy_total(cost, **terms):
    """The optimum from SciPy, with a column for each place and for each candidate's rejection."""
    reject, capacity, miss = spread(cost, **terms)
    places = np.repeat(cost - miss, np.minimum(capacity, len(cost)), axis=1)
    matrix = np.hstack([places, np.where(np.eye(len(cost), dtype=bool), reject, np.inf)])
    try:
        return matrix[linear_sum_assignment(matrix)].sum() + (miss * capacity).sum()
    except ValueError:
        return math.inf


def without_candidate(row, cost, terms):
    reject, _, _ = spread(cost, **terms)
    return np.delete(cost, row, axis=0), {**terms, "reject_cost": np.delete(reject, row)}


def without_slot(slot, cost, terms):
    _, capacity, miss = spread(cost, **terms)
    rest = {**terms, "capacity": np.delete(capacity, slot), "miss_cost": np.delete(miss, slot)}
    return np.delete(cost, slot, axis=1), rest


def random_problem(seed, most_rows, most_slots, most_capacity=3):
    """Costs and terms with any mix of ties, negative costs, forbidden pairs and rejections, and zero capacities."""
    rng = np.random.default_rng(seed)
    rows, slots = rng.integers(0, most_rows + 1), rng.integers(0, most_slots + 1)
    tied = rng.random() < 0.4

    def draw(*shape):
        return rng.integers(-1, 4, shape).astype(float) if tied else rng.uniform(-1, 4, shape)

    cost = np.where(rng.random((rows, slots)) < rng.choice([0, 0.2, 0.8]), np.inf, draw(rows, slots))
    reject = np.where(rng.random(rows) < rng.choice([0, 0, 0.1, 1]), np.inf, draw(rows) + rng.integers(0, 3))
    miss = draw(slots) * (rng.random() < 0.6)
    return cost, {"reject_cost": reject, "capacity": rng.integers(0, most_capacity + 1, slots), "miss_cost": miss}


def assert_certified(solution, cost, tolerance=1e-9, **terms):
    """The assignment keeps the rules and costs its total, and the prices prove that none costs less."""
    reject, capacity, miss = spread(cost, **terms)
    u, v = solution.candidate_price, solution.slot_price
    assert abs(exact_total(cost, solution.slot.tolist(), **terms) - solution.total) <= tolerance
    assert np.all(u[:, None] + v <= cost + tolerance)
    assert np.all(u <= reject + tolerance)
    assert np.all(v <= miss + tolerance)
    assert abs(u.sum() + (capacity * v).sum() - solution.total) <= tolerance


def peak_growth_mb(setup, calls):
    """How far the calls raise a fresh process's peak memory, which counts what C++ allocates too."""
    if sys.platform != "linux":
        pytest.skip("reads Linux's record of peak memory")
    code = f"""
import re, numpy as np, cuelift
def peak_kb():
    return int(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1])
{setup}
cuelift.solve, cuelift.lapjv
before = peak_kb()
{calls}
print(peak_kb() - before)
"""
    return int(subprocess.check_output([sys.executable, "-c", code])) / 1000
