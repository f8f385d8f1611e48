import pickle

import numpy as np
import pytest

import cuelift
from cuelift.video.reader import read_frames
from support import simulated


def test_shots_come_out_as_they_end_and_are_those_of_analyse():
    truth, stream, arrivals = simulated.clip("demo"), cuelift.ShotStream(), []
    for frame in read_frames(truth.path, range(len(truth.cameras))):
        arrivals += [(frame.time_s, shot) for shot in stream.push(frame.picture.bgr(), frame.time_s)]
    assert stream.view.camera.shape == (3, 4)
    assert stream.close() == []
    for (arrived_s, live), filed in zip(arrivals, cuelift.analyse(truth.path).shots, strict=True):
        assert (live.seen, live.pots) == (filed.seen, filed.pots)
        assert abs(live.start_frame - filed.start_frame) <= 1
        assert arrived_s - live.end_s < (2 if live.seen == "whole" else 4)


@pytest.mark.slow
def test_memory_does_not_grow_with_time():
    truth, stream, sizes = simulated.clip("pot"), cuelift.ShotStream(), []
    cueing = [frame.picture.bgr() for frame in read_frames(truth.path, range(truth.shots[0].start_frame - 2))]
    for number in range(600):
        assert stream.push(cueing[number % len(cueing)], number / 5) == []
        sizes.append(len(pickle.dumps(stream._assembler)))
    assert max(sizes[400:]) < 1.2 * max(sizes[:200])


def test_a_floor_camera_and_the_score_bar_are_followed_live():
    truth, stream, shots = simulated.clip("floor-strike"), cuelift.ShotStream(), []
    for frame in read_frames(truth.path, range(len(truth.cameras))):
        shots += stream.push(frame.picture.bgr(), frame.time_s)
    ((live,), (true,)) = shots + stream.close(), truth.shots
    assert (live.pots, live.first_hit) == (true.pots, true.first_hit)
    assert live.stroke.speed_mm_s == pytest.approx(true.stroke.speed_mm_s, rel=0.08)
    assert live.score_bar.players == true.score_bar.players


def test_times_must_rise_and_a_closed_stream_takes_no_more():
    stream, blank = cuelift.ShotStream(), np.zeros((90, 160, 3), np.uint8)
    stream.push(blank, 1.0)
    for time_s in (1.0, np.nan):
        with pytest.raises(ValueError, match="time_s must"):
            stream.push(blank, time_s)
    assert stream.close() == []
    with pytest.raises(ValueError, match="closed"):
        stream.push(blank, 2.0)
