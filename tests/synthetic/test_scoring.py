import math
from dataclasses import replace

import pytest

from cuelift.records.shots import Ball, Pot
from cuelift.synthetic.scoring import compare
from support import simulated


@pytest.fixture
def truth():
    return simulated.clip("pot")


def compared(truth, *shots):
    return compare(replace(truth.as_analysis(), shots=shots), truth)


def test_the_truth_is_a_perfect_analysis(truth):
    result = compared(truth, *truth.shots)
    assert (len(result.matched), result.missed, result.invented, result.pots_right) == (1, (), (), 1)
    assert result.resting_median_mm == result.path_median_mm == 0


def test_errors_are_measured_whatever_the_order_of_the_balls(truth):
    (shot,) = truth.shots
    moved = [Ball(ball.colour, (ball.mm[0] + 3, ball.mm[1] - 4)) for ball in reversed(shot.after[1:])]
    tracks = tuple(replace(track, mm=track.mm + 1) for track in shot.tracks)
    result = compared(truth, replace(shot, after=tuple(moved), tracks=tracks))
    assert result.resting_median_mm == pytest.approx(5)
    assert result.path_median_mm == pytest.approx(math.sqrt(2))
    assert result.matched[0].miscounted_balls == 1


def test_missed_and_invented_shots_are_counted(truth):
    (shot,) = truth.shots
    assert len(compared(truth, shot, shot).invented) == 1
    late = compared(truth, replace(shot, start_s=100, end_s=101))
    assert (len(late.missed), len(late.invented)) == (1, 1)
    assert math.isnan(late.resting_median_mm)


def test_a_pocket_may_be_unknown_only_if_the_camera_was_away(truth):
    (shot,) = truth.shots
    vague = replace(shot, pots=(Pot("red", None),))
    cut_away = replace(truth, shots=(replace(shot, seen="part"),))
    assert compared(truth, vague).pots_right == 0
    assert compared(cut_away, vague).pots_right == 1
    assert compared(cut_away, replace(shot, pots=())).pots_right == 0
    assert compared(cut_away, replace(shot, pots=(Pot("pink", None),))).pots_right == 0
