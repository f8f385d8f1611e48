"""The kinds of dense matrix that trackers and their metrics make, each of which takes its own path."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment as scipy_assignment

import cuelift
from support.assignment import peak_growth_mb

every_storage = pytest.mark.parametrize(("dtype", "order"), [("f8", "C"), ("f4", "C"), ("f8", "F"), ("f4", "F")])


def assert_as_good_as_scipys(cost, maximize=False):
    rows, columns = cuelift.linear_sum_assignment(cost, maximize)
    assert len(set(rows)) == len(set(columns)) == min(cost.shape)
    expected = cost[scipy_assignment(cost, maximize)].sum(dtype=float)
    assert cost[rows, columns].sum(dtype=float) == pytest.approx(expected, rel=1e-13)


def idf1_matrix(rng, truths, tracks, dear):
    shared = rng.integers(0, 50, (truths, tracks)) * (rng.random((truths, tracks)) < 3 / tracks)
    missed, false = shared.sum(axis=1) + rng.integers(0, 9, truths), shared.sum(axis=0) + rng.integers(0, 9, tracks)
    padding = [np.where(np.eye(len(it)), it, dear) for it in (missed, false)]
    return np.block([[missed[:, None] + false - 2 * shared, padding[0]], [padding[1], np.zeros((tracks, truths))]])


@every_storage
@pytest.mark.parametrize("shape", [(1, 1), (3, 1), (11, 6), (17, 33), (65, 64), (200, 130), (130, 200)], ids=str)
def test_overlaps_of_which_most_are_zero(shape, dtype, order):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        overlap = np.array(rng.random(shape) * (rng.random(shape) < 3 / max(shape)), dtype, order=order)
        assert_as_good_as_scipys(overlap, maximize=True)
        assert_as_good_as_scipys(1 - overlap)
        cost = 1 - overlap
        gain = np.minimum(cost.astype(float) - 0.8, 0)
        matches = cuelift.linear_assignment(cost, 0.8)[0]
        assert gain[tuple(matches.T)].sum() == pytest.approx(gain[scipy_assignment(gain)].sum())


@pytest.mark.parametrize("shape", [(20, 20), (20, 24), (24, 20)], ids=str)
def test_a_few_costs_above_the_commonest_are_avoided(shape):
    for seed in range(50):
        assert_as_good_as_scipys(np.random.default_rng(seed).choice([0, 1, 5], shape, p=[0.03, 0.77, 0.2]))


def test_a_float32_cost_is_compared_with_the_limit_as_it_is_stored():
    assert float(np.float32(0.7)) < 0.7
    assert float(np.float32(0.8)) > 0.8
    for limit, matched in (0.7, 1), (0.8, 0), (0.5, 0):
        assert len(cuelift.linear_assignment(np.float32([[limit]]), limit)[0]) == matched


@every_storage
@pytest.mark.parametrize("dear", [1e10, np.inf, 5000, 60])
@pytest.mark.parametrize(("truths", "tracks"), [(1, 9), (9, 1), (4, 4), (30, 70), (70, 30)])
def test_the_matrix_behind_idf1(truths, tracks, dear, dtype, order):
    cost = np.array(idf1_matrix(np.random.default_rng(truths), truths, tracks, dear), dtype, order=order)
    assert_as_good_as_scipys(cost)
    assert_as_good_as_scipys(-cost, maximize=True)


def test_one_cell_anywhere_may_break_the_form_of_idf1():
    original = idf1_matrix(np.random.default_rng(0), 5, 7, 1e10)
    for cell in np.ndindex(original.shape):
        cost = original.copy()
        cost[cell] = -500
        assert_as_good_as_scipys(cost)
        cost[cell] = np.nan
        with pytest.raises(ValueError, match=rf"cost\[{cell[0]}, {cell[1]}\] is NaN"):
            cuelift.linear_sum_assignment(cost)


def test_dear_padding_does_not_round_tiny_costs_away():
    tiny, padding = np.random.default_rng(0).random((8, 8)) * 1e-14, np.where(np.eye(8), 1e4, 1e10)
    columns = cuelift.linear_sum_assignment(np.block([[tiny, padding], [padding, np.zeros((8, 8))]]))[1]
    assert np.array_equal(columns[:8], scipy_assignment(tiny)[1])


@pytest.mark.parametrize("shape", [(40, 7), (3, 40, 7), (200, 150), (2, 200, 150)], ids=str)
def test_float32_gives_the_bits_that_its_doubles_give(shape):
    cost = np.random.default_rng(0).random(shape, np.float32)
    for margins in cuelift.leave_one_out, cuelift.forcing_costs:
        assert np.array_equal(*(margins(it, reject_cost=0.3, capacity=2) for it in (cost, cost.astype(float))))


def test_float32_is_not_copied():
    setup = "cost = np.random.default_rng(0).random((3000, 3000), np.float32)"  # 36 MB
    calls = """
cuelift.lapjv(cost, cost_limit=0.002), cuelift.linear_assignment(cost, 0.5), cuelift.solve(cost, reject_cost=1)
cuelift.linear_sum_assignment(cost, maximize=True), cuelift.linear_sum_assignment(cost.T)
"""
    assert peak_growth_mb(setup, calls) < 10
