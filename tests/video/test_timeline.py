import numpy as np
import pytest

from cuelift.video.timeline import second_fields, steady_clock, strictly_increasing


@pytest.mark.parametrize("bad_s", [np.nan, 900.0, -900.0])
def test_one_bad_timestamp_moves_no_other_frame(bad_s):
    stamps_s = 50 + np.arange(10) * 0.04
    stamps_s[4] = bad_s
    assert steady_clock(stamps_s, np.zeros(10, bool), 0.04) == pytest.approx(np.arange(10) * 0.04)


def test_repeated_timestamps_are_moved_apart():
    times_s = strictly_increasing(np.array([0, 0.04, 0.04, 0.04, 0.08]), 0.04)
    assert (np.diff(times_s) > 0).all()
    assert times_s == pytest.approx([0, 0.04, 0.04, 0.04, 0.08], abs=0.001)


def test_fields_coded_alone_pair_up_between_whole_frames():
    durations_s = np.array([2, 1, 1, 1, 1, 2, 1, 2, 1, 1]) * 0.02
    assert np.flatnonzero(second_fields(durations_s, 0.04)).tolist() == [2, 4, 9]
