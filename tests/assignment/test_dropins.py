"""The drop-ins beside the originals: results, types and errors."""

import math
import re

import lap
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment as scipy_assignment

import cuelift

SHAPES = [(0, 0), (0, 3), (3, 0), (1, 1), (1, 9), (9, 1), (7, 7), (20, 33), (33, 20), (150, 150), (70, 210), (210, 70)]


def assert_same(ours, theirs):
    assert type(ours) is type(theirs)
    for mine, original in zip(ours, theirs, strict=True):
        assert type(mine) is type(original)
        assert np.asarray(mine).dtype == np.asarray(original).dtype
        np.testing.assert_allclose(mine, original, rtol=1e-12, strict=True)


def matrices_with_one_optimum(shape):
    rng = np.random.default_rng(shape)
    uniform = rng.random(shape)
    yield uniform
    yield uniform + 10 * rng.random(shape[1]) - 5
    yield uniform + 10 * rng.random((shape[0], 1))
    yield np.linalg.norm(rng.random((shape[0], 1, 2)) - rng.random((shape[1], 2)), axis=2)
    yield np.outer(rng.random(shape[0]), rng.random(shape[1]))
    yield uniform * 1e12
    yield uniform * 1e-12
    yield np.where((rng.random(shape) < 0.7) & ~np.eye(*shape, dtype=bool), np.inf, uniform)


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_linear_sum_assignment_is_scipys(shape):
    for cost in matrices_with_one_optimum(shape):
        assert_same(cuelift.linear_sum_assignment(cost), scipy_assignment(cost))
        assert_same(cuelift.linear_sum_assignment(-cost, True), scipy_assignment(-cost, True))


@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("value", [0, 0.1, -7, 1e300])
def test_a_constant_matrix_gives_the_identity(shape, maximize, value):
    rows, columns = cuelift.linear_sum_assignment(np.full(shape, value), maximize=maximize)
    assert rows.tolist() == columns.tolist() == list(range(min(shape)))


@pytest.mark.parametrize(
    ("cost", "maximize"),
    [
        ([1, 2], False),
        ([], False),
        (None, False),
        (np.ones((2, 2, 2)), False),
        ([[1, 2], [3]], False),
        ([["a"]], False),
        (np.ones((2, 2), complex), False),
        (np.ones((2, 2), object), False),
        ([[1, math.nan]], False),
        ([[1, -math.inf]], False),
        ([[1, math.inf]], True),
        ([[math.inf, math.inf], [1, 2]], False),
        ([[-math.inf], [-math.inf]], True),
    ],
    ids=repr,
)
def test_errors_are_scipys_and_may_say_more(cost, maximize):
    with pytest.raises((TypeError, ValueError)) as original:
        scipy_assignment(cost, maximize)
    with pytest.raises(original.type, match="^" + re.escape(str(original.value))):
        cuelift.linear_sum_assignment(cost, maximize)


def test_errors_name_the_callers_cell_though_a_tall_matrix_is_turned():
    with pytest.raises(ValueError, match=re.escape("cost[2, 0] is +inf")):
        cuelift.linear_sum_assignment([[1, 2], [3, 4], [math.inf, 5]], maximize=True)
    with pytest.raises(ValueError, match="no row is left for column 1"):
        cuelift.linear_sum_assignment([[1, math.inf]] * 3)


def test_the_matrix_goes_by_either_name():
    assert_same(cuelift.linear_sum_assignment(cost_matrix=[[2, 1]]), cuelift.linear_sum_assignment(cost=[[2, 1]]))
    with pytest.raises(TypeError, match="both"):
        cuelift.linear_sum_assignment([[1]], cost=[[1]])


@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("limit", [math.inf, 5.0, 0.3, 0.02, -0.05, -1.0])
def test_lapjv_is_laps(shape, limit):
    cost = np.random.default_rng(shape).random(shape) - 0.1
    assert_same(cuelift.lapjv(cost, True, limit), lap.lapjv(cost, True, limit))
    options = {"extend_cost": limit == math.inf and shape[0] != shape[1], "cost_limit": limit, "return_cost": False}
    assert_same(cuelift.lapjv(cost, **options), lap.lapjv(cost, **options))


def test_the_limit_is_a_price_and_not_a_gate():
    # Both crossed pairs are under the limit, but together they save less than the one good pair.
    assert cuelift.lapjv([[0.1, 0.7], [0.7, 5]], cost_limit=0.8)[1].tolist() == [0, -1]


@pytest.mark.parametrize(
    ("cost", "limit", "message"),
    [
        (np.ones((2, 3)), math.inf, "Square cost array expected"),
        (np.ones(3), math.inf, "2-dimensional array expected"),
        (np.ones((2, 2)), math.nan, "cost_limit must be finite or positive infinity"),
        (np.ones((2, 2)), -math.inf, "cost_limit must be finite or positive infinity"),
    ],
)
def test_lapjv_refuses_what_lap_does(cost, limit, message):
    for lapjv in (lap.lapjv, cuelift.lapjv):
        with pytest.raises(ValueError, match=message):
            lapjv(cost, cost_limit=limit)


@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("thresh", [0.8, 0.0])
def test_linear_assignment_splits_laps_answer(shape, thresh):
    cost = np.minimum(np.random.default_rng(shape).random(shape) * 30, 1)
    _, x, y = lap.lapjv(cost, extend_cost=True, cost_limit=thresh)
    matched = np.flatnonzero(x >= 0)
    expected = np.column_stack([matched, x[matched]]), np.flatnonzero(x < 0), np.flatnonzero(y < 0)
    assert_same(cuelift.linear_assignment(cost, thresh=thresh), expected)


def test_linear_assignment_names_a_bad_threshold():
    with pytest.raises(ValueError, match="thresh is nan"):
        cuelift.linear_assignment([[1]], math.nan)
