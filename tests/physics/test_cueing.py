import math

import pytest

from cuelift.records.stroke import cueing


@pytest.mark.parametrize(
    ("spins", "words"),
    [
        ((-0.8, 0.1, 0.5, 0.1), ("screw", "right")),
        ((0.9, 0.1, -0.5, 0.1), ("follow", "left")),
        ((0.1, 0.05, 0.1, 0.01), ("stun",)),
        ((0.1, 0.4, 0.5, 0.3), ()),
        ((-0.5, 0.3, None, None), ()),
        ((None, None, -0.6, 0.2), ("left",)),
    ],
)
def test_a_word_is_given_only_where_the_standard_deviation_allows(spins, words):
    assert cueing(*spins).words == words


def test_the_tip_of_a_rolling_stroke_is_two_fifths_of_a_radius_up():
    mark = cueing(1.0, 0.1, None, None)
    assert (mark.tip_right, mark.tip_up) == (None, 0.4)


def test_the_tip_stays_where_a_cue_can_strike():
    mark = cueing(-2.0, 0.1, 2.0, 0.1)
    assert math.hypot(mark.tip_right, mark.tip_up) == pytest.approx(0.6, abs=0.002)
