"""Shots on floor, moving and hand-held cameras, simulated with exact truth."""

import numpy as np
import pytest

import cuelift
from cuelift.synthetic.scoring import compare
from support import simulated

slow = pytest.mark.slow


def only_shot(scene, **options):
    truth = simulated.clip(scene)
    analysis = cuelift.analyse(truth.path, workers=1, score_bar=False, **options)
    result = compare(analysis, truth)
    assert (result.missed, result.invented) == ((), ())
    return analysis, result.matched[0], result


@pytest.mark.parametrize(
    "scene", ["floor-strike", "pan", *(pytest.param(it, marks=slow) for it in ("floor-pot", "hand-held", "wide-angle"))]
)
def test_a_shot_is_one_across_its_cameras(scene):
    analysis, pair, result = only_shot(scene)
    true, found = pair.true, pair.found
    assert (found.pots, found.first_hit) == (true.pots, true.first_hit)
    assert sorted(it.colour for it in found.tracks) == sorted(it.colour for it in true.tracks)
    assert abs(found.start_frame - true.start_frame) <= 2
    assert abs(found.cue_speed_mm_s - true.cue_speed_mm_s) < 4 * found.stroke.sd.speed_mm_s < 0.66 * true.cue_speed_mm_s
    assert any(view.moving for view in analysis.views) == (scene in ("pan", "hand-held", "wide-angle"))
    assert result.path_within_2sd >= 0.75  # one camera's error is in all of a clip's points


def test_a_pot_that_lies_outside_the_picture_is_left_in_doubt():
    _, pair, _ = only_shot("unseen-pot")
    assert pair.true.pots
    assert pair.found.pots in ((), pair.true.pots)
    assert (pair.found.pots_known, pair.found.seen) == (False, "part")
    assert pair.found.confidence < 0.9
    assert any("a red may have" in warning for warning in pair.found.warnings)


def test_the_floor_camera_can_be_left_out():
    analysis, pair, _ = only_shot("floor-strike", cameras="whole")
    assert {view.whole_table for view in analysis.views} == {True}
    assert (pair.found.stroke, pair.found.seen) == (None, "part")


def test_a_moving_view_gives_every_frame_s_camera():
    analysis, _, _ = only_shot("pan")
    view, truth = next(view for view in analysis.views if view.moving), simulated.clip("pan")
    for frame in range(view.start_frame, view.end_frame, 10):
        mm, true = truth.balls_mm[frame, 0], truth.cameras[frame]
        x, y, depth = view.camera_at(frame) @ [*mm, true.table.ball_radius_mm, 1]
        assert np.hypot(*(true.ball_px(mm) - (x / depth, y / depth))) < true.radius_px(mm) / 2
