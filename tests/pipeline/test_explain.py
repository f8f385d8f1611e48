"""`analyse --explain`."""

import pytest

import cuelift
from support import simulated


def told(analysis, stage):
    return [it for it in analysis.trace if it.stage == stage]


def test_the_trace_tells_of_each_view_shot_pot_and_replay_and_changes_nothing():
    truth = simulated.clip("replay")
    plain, explained = cuelift.analyse(truth.path), cuelift.analyse(truth.path, explain=True)
    written = explained.to_dict()
    assert {tuple(it) for it in written.pop("trace")} == {("t", "stage", "decision", "reason")}
    assert written == plain.to_dict()
    assert [it.t for it in explained.trace] == sorted(it.t for it in explained.trace)
    assert [it.t for it in told(explained, "shot") if it.decision == "a stroke"] == pytest.approx(
        [it.start_s for it in truth.shots], abs=0.2
    )
    assert [it.decision for it in told(explained, "pot")] == [
        f"{pot.colour} in {pot.pocket}" for shot in truth.shots for pot in shot.pots
    ]
    (replay,) = told(explained, "replay")
    assert round(replay.t * truth.fps) in truth.replay_frames
    assert (len(told(explained, "rules")), told(explained, "view")[0].t) == (len(truth.shots), 0)


@pytest.mark.slow
def test_a_stored_video_is_analysed_again_to_say_what_was_skipped(tmp_path):
    path = simulated.clip("long-wait").path
    assert cuelift.analyse(path, output=tmp_path).trace is None
    skipped = told(cuelift.analyse(path, output=tmp_path, explain=True), "decoding")
    assert skipped
    assert all("the same layout" in it.reason for it in skipped)


def test_a_view_that_is_declined_has_its_reason():
    declined = told(cuelift.analyse(simulated.clip("pot").path, table="1881x943", explain=True), "view")
    assert {it.decision for it in declined} == {"declined"}
    assert all(it.reason for it in declined)
