"""Single pictures of part of the table."""

import math

import numpy as np
import pytest

import cuelift
from cuelift.calibration.ball_size import has_pool_balls
from cuelift.calibration.spheres import find_spheres
from cuelift.synthetic.mounts import floor_lens, phone_lens
from cuelift.synthetic.stills import make_still
from cuelift.synthetic.venue import close_up


def paired(still):
    """Each reported ball that lies on a true one of its colour, with that one."""
    found = cuelift.identify(still.bgr).balls
    return [
        (ball, true)
        for true in still.balls
        for ball in found
        if ball.colour == true.colour and math.dist(ball.px, true.px) < still.camera.radius_px(true.mm) / 2
    ]


def test_floor_cameras_are_measured_with_honest_standard_deviations():
    stills = [make_still(seed, lens=floor_lens(seed)) for seed in range(16)]
    measured = [(still, pairs) for still in stills if (pairs := paired(still))]
    pairs = [pair for _, its in measured for pair in its]
    scaled = np.array([np.subtract(ball.mm, true.mm) / ball.sd_mm for ball, true in pairs])
    print(f"{len(measured)} of {len(stills)} pictures, {np.mean(np.abs(scaled) <= 2):.3f} of {scaled.size} within 2 sd")
    assert len(measured) >= 13
    assert len(pairs) >= 0.85 * sum(len(still.balls_in_picture) for still, _ in measured)
    assert np.mean(np.abs(scaled) <= 2) >= 0.9
    assert np.mean(np.abs(scaled) <= 0.25) < 0.6  # nor are they needlessly wide


@pytest.mark.parametrize(("reds", "distortion"), [(6, 0.0), (10, -0.08)])
def test_a_phone_s_picture_of_a_small_rack_is_measured(reds, distortion):
    still = make_still(1, balls="rack", reds=reds, lens=phone_lens(1, distortion))
    pairs = paired(still)
    assert len(pairs) >= len(still.balls_in_picture) - 1
    assert np.median([math.dist(ball.mm, true.mm) for ball, true in pairs]) < 20


def test_a_close_up_of_cloth_is_declined():
    layout = cuelift.identify(make_still(0, lens=close_up(300 - 900j)).bgr[340:600, 300:1000].copy())
    assert (layout.camera, layout.balls) == (None, ())
    assert layout.reason


def test_balls_that_are_too_large_for_the_table_are_pool_balls():
    still = make_still(2, (1920, 1080), reds=3)
    spheres = find_spheres(still.bgr)
    assert not has_pool_balls(still.camera, spheres)
    spheres.radius_px[:] *= 1.3
    assert has_pool_balls(still.camera, spheres)
