"""`match_boxes` and `match_points` against SciPy on the whole matrix."""

import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from cuelift import match_boxes, match_points
from support.assignment import SEEDED, peak_growth_mb

BOX = [[0, 0, 2, 2]]
corners, sides = st.integers(-6, 6), st.integers(0, 8)
box_lists = st.lists(st.builds(lambda x, y, w, h: [x, y, x + w, y + h], corners, corners, sides, sides), max_size=8)


def one_minus_iou(a, b):
    a, b = np.reshape(a, (-1, 1, 4)).astype(float), np.reshape(b, (1, -1, 4)).astype(float)
    shared = (np.minimum(a[..., 2:], b[..., 2:]) - np.maximum(a[..., :2], b[..., :2])).clip(min=0).prod(axis=2)
    union = sum((it[..., 2:] - it[..., :2]).prod(axis=2) for it in (a, b)) - shared
    return 1 - shared / np.where(union > 0, union, 1)


def squared_distances(a, b):
    return ((np.asarray(a, float)[:, None] - b) ** 2).sum(axis=2)


def assert_optimal(found, cost, limit):
    matches, *unmatched = found
    for side, rest in enumerate(unmatched):
        assert sorted([*matches[:, side], *rest]) == list(range(cost.shape[side]))
    gain = np.minimum(cost - limit, 0)
    assert np.all(gain[tuple(matches.T)] < 0)
    assert gain[tuple(matches.T)].sum() == pytest.approx(gain[linear_sum_assignment(gain)].sum(), rel=1e-12)


@SEEDED
@given(box_lists, box_lists, st.sampled_from([0, 0.1, 0.5, 1]))
def test_a_few_boxes_that_touch_repeat_or_have_no_area(a, b, min_iou):
    assert_optimal(match_boxes(a, b, min_iou), one_minus_iou(a, b), 1 - min_iou)


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int32])
@pytest.mark.parametrize(("n", "m"), [(40, 36), (64, 65), (500, 300), (3, 700)])
@pytest.mark.parametrize("field", [5, 1000])
def test_crowds_of_boxes_of_very_different_sizes(n, m, field, dtype):
    rng = np.random.default_rng(n)
    lower = rng.random((n + m, 2)) * field
    a, b = np.split(np.hstack([lower, lower + rng.lognormal(4, 1, lower.shape)]).astype(dtype), [n])
    for min_iou in 0, 0.3:
        assert_optimal(match_boxes(a, b, min_iou), one_minus_iou(a, b), 1 - min_iou)


@pytest.mark.parametrize("dimensions", [1, 2, 3, 40])
@pytest.mark.parametrize(("n", "m"), [(9, 12), (400, 300), (2, 500)])
@pytest.mark.parametrize("near_share", [0.005, 0.1, 0.9])
def test_clustered_points_in_any_dimension(dimensions, n, m, near_share):
    rng = np.random.default_rng(dimensions)
    a, b = np.split(rng.normal(size=(n + m, dimensions)) * rng.choice([0.01, 1, 1000], (n + m, 1)), [n])
    cost = squared_distances(a, b)
    reach = 1.001 * np.quantile(cost, near_share) ** 0.5
    assert_optimal(match_points(a, b, reach), cost, reach**2)


@pytest.mark.parametrize("reach", [1e9, 1e200, math.inf])
@pytest.mark.parametrize("n", [7, 90])
def test_a_boundless_distance_matches_the_shorter_side_in_full(n, reach):
    a, b = np.split(np.random.default_rng(0).random((2 * n + 3, 2)), [n + 3])
    assert np.array_equal(match_points(a, b, reach)[0].T, linear_sum_assignment(squared_distances(a, b)))


def test_a_pair_at_just_the_limit_stays_unmatched():
    assert len(match_points([[0, 0]], [[3, 4]], 5)[0]) == len(match_boxes(BOX, [[0, 0, 2, 1]], 0.5)[0]) == 0


@pytest.mark.parametrize("nothing", [[], np.empty((0, 4))])
@pytest.mark.parametrize("match", [match_boxes, match_points])
def test_an_empty_frame(match, nothing):
    assert [part.shape for part in match(nothing, BOX, 0.5)] == [(0, 2), (0,), (1,)]
    assert [part.shape for part in match(BOX, nothing, 0.5)] == [(0, 2), (1,), (0,)]
    assert [part.shape for part in match(nothing, nothing, 0.5)] == [(0, 2), (0,), (0,)]


def test_columns_cut_from_a_wider_array_are_read():
    with_scores = np.array([[9, 9, 12, 12, 0.9], [0, 0, 2, 2, 0.8]])
    assert match_boxes(BOX, with_scores[:, :4], 0.5)[0].tolist() == [[0, 1]]


@pytest.mark.parametrize(
    ("match", "a", "b", "bound", "message"),
    [
        (match_boxes, [*BOX, [3, 0, 2, 2]], BOX, 0.5, "a[1] has x2 below x1"),
        (match_boxes, BOX, [[0, 3, 2, 2]], 0.5, "b[0] has y2 below y1"),
        (match_boxes, BOX, [[0, 0, math.nan, 2]], 0.5, "b[0, 2] is NaN"),
        (match_boxes, [[0, 0, 2, math.inf]], [], 0.5, "a[0, 3] is +inf"),
        (match_boxes, BOX, [[0, 0, 2, 2, 0.9]], 0.5, "b has shape (1, 5), but must be (n, 4)"),
        (match_boxes, BOX[0], BOX, 0.5, "a has shape (4,)"),
        (match_boxes, BOX, BOX, 30, "min_iou must be from 0 to 1"),
        (match_boxes, BOX, BOX, math.nan, "min_iou"),
        (match_points, [[0, 0]], [[0, 0, 0]], 1, "b has shape (1, 3), but must be (n, 2)"),
        (match_points, [[0, 1e200]], [[0, 0]], 1, "a[0, 1] is too large"),
        (match_points, [[]], [[]], 1, "a has shape (1, 0)"),
        (match_points, [["a"]], [[0]], 1, "a must hold real numbers"),
        (match_points, [[0]], [[0]], -1, "max_distance must be at least 0"),
        (match_points, [[0]], [[0]], math.nan, "max_distance"),
    ],
)
def test_bad_input_is_named(match, a, b, bound, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        match(a, b, bound)


def test_a_vast_crowd_in_one_place_is_refused_before_memory_runs_out():
    with pytest.raises(ValueError, match="most pairs are near"):
        match_points(np.zeros((50_000, 2)), np.zeros((50_000, 2)), 1)


def test_memory_follows_the_near_pairs():
    setup = "points = np.random.default_rng(0).random((50_000, 2)) * 300; boxes = np.hstack([points, points + 1])"
    calls = "cuelift.match_points(points, points + 0.1, 1), cuelift.match_boxes(boxes, boxes + 0.1, 0)"
    assert peak_growth_mb(setup, calls) < 50
