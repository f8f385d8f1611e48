import math

import numpy as np
import pytest

from cuelift.evaluation.statistics import mcnemar_p, median, paired_errors, paired_shares, share


@pytest.mark.parametrize(
    ("wins", "losses", "p"), [(36, 5, 7.8e-7), (69, 11, 2.1e-11), (0, 5, 0.0625), (4, 4, 1), (0, 0, 1)]
)
def test_mcnemar_is_exact_and_two_sided(wins, losses, p):
    tail = sum(math.comb(wins + losses, k) for k in range(min(wins, losses) + 1)) / 2 ** (wins + losses)
    assert mcnemar_p(wins, losses) == pytest.approx(min(2 * tail, 1), rel=1e-9, abs=0)
    assert mcnemar_p(wins, losses) == pytest.approx(p, rel=0.025, abs=0)  # the paper rounds 2.05e-11 up


def test_a_share_has_wilsons_interval():
    assert share([True] * 81 + [False] * 182)["ci"] == pytest.approx([0.2553, 0.3662], abs=1e-4)  # Newcombe's example
    assert share([]) == {"count": 0, "of": 0, "share": None, "ci": None}


def test_the_medians_interval_is_between_the_tabulated_ranks():
    assert median(np.arange(100, 0, -1)) == {"median": 50.5, "ci": [40, 61]}
    assert median([1, 2, 3, 4, 5, 6])["ci"] == [1, 6]
    assert median([1, 2, 3, 4, 5])["ci"] is None
    assert median([])["median"] is None


def test_the_interval_of_a_paired_difference_covers_it_as_often_as_it_says():
    cases = np.random.default_rng(0).choice(3, (600, 120), p=[0.2, 0.08, 0.72])
    intervals = [paired_shares(case != 1, case != 0)["ci"] for case in cases]
    assert 0.92 < np.mean([low <= 0.12 <= high for low, high in intervals]) < 0.98


def test_errors_are_paired_only_where_both_answer():
    paired = paired_errors(np.array([1, 5, np.nan, 9, 3]), np.array([11, 5.5, 2, np.nan, 0]), tie_mm=1)
    assert (paired["pairs"], paired["assignment_nearer"], paired["baseline_nearer"]) == (3, 1, 1)
    assert paired["gain_mm"]["median"] == 0.5
