"""What broadcasts do, simulated with exact truth."""

import math

import numpy as np
import pytest

import cuelift
from cuelift.game.snooker import SNOOKER
from cuelift.synthetic.scenes import SCENES
from cuelift.synthetic.scoring import compare
from support import simulated

QUICK = ("pot", "break-off", "demo", "cut-away", "late-join")


def cushions(shot):
    """The truth leaves out the jaws."""
    met = [event for event in shot.events if (event.kind, event.colour) == ("cushion", "white")]
    return [it.target for it in met if min(math.dist(it.mm, mouth) for mouth in SNOOKER.table.mouths_mm) > 130]


def score(shot):
    return shot.frame_of_play, shot.break_index, shot.points_potted, shot.in_off


def checked(truth):
    """The pairs of true and found shots, once their number, pots, scores and layouts have been found right."""
    result = compare(cuelift.analyse(truth.path, workers=1), truth)
    assert not result.missed
    assert not result.invented
    assert result.pots_right == len(truth.shots)
    assert [score(pair.found) for pair in result.matched] == [score(pair.true) for pair in result.matched]
    assert result.resting_median_mm <= 5
    print(f"{len(truth.shots)} shots: {result.resting_median_mm:.1f} mm at rest, {result.path_median_mm:.1f} moving")
    return result.matched


@pytest.mark.parametrize(
    ("scene", "options"),
    [
        pytest.param(scene, {}, marks=[] if scene in QUICK else [pytest.mark.slow])
        for scene in SCENES
        if scene != "full-frame"
    ]
    + [("pot", {"rig": "roof"}), ("pot", {"from_baulk": True})],
)
def test_a_scene_gives_its_shots_and_nothing_else(scene, options):
    for pair in checked(simulated.clip(scene, **options)):
        true, found = pair.true, pair.found
        assert (found.seen, found.at_rest) == (true.seen, True)
        assert (len(found.before), pair.miscounted_balls) == (len(true.before), 0)
        if true.seen == "whole":
            assert abs(found.start_frame - true.start_frame) <= 2
            assert found.end_s == pytest.approx(true.end_s, abs=0.7)
            assert (found.first_hit, cushions(found)) == (true.first_hit, cushions(true))
            assert found.cue_distance_mm == pytest.approx(true.cue_distance_mm, rel=0.05, abs=30)
            assert found.cue_speed_mm_s == pytest.approx(true.cue_speed_mm_s, rel=0.1)
            assert all((np.diff(track.frame) == 1).all() for track in found.tracks)
        else:
            assert found.cue_distance_mm is None


@pytest.mark.slow
def test_a_full_frame_from_break_off_to_black():
    pairs = checked(simulated.clip("full-frame"))
    whole = [pair for pair in pairs if pair.true.seen == "whole"]
    assert pairs[-1].found.pots[0].colour == "black"
    assert np.mean([pair.found.seen == pair.true.seen for pair in pairs]) >= 0.9
    assert np.mean([pair.found.first_hit == pair.true.first_hit for pair in whole]) >= 0.95
    assert np.mean([pair.miscounted_balls == 0 for pair in pairs]) >= 0.95


def test_a_video_s_rack_gives_its_prototypes():
    truth = simulated.clip("break-off")
    prototypes = cuelift.find_prototypes(truth.path)
    assert len(cuelift.analyse(truth.path, prototypes=prototypes).shots[0].after) == len(truth.shots[0].after)
