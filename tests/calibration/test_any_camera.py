"""Single pictures of part of the table."""

import math
from dataclasses import replace

import numpy as np
import pytest

import cuelift
from cuelift.calibration.calibrate import Survey
from cuelift.calibration.evidence import find_evidence
from cuelift.calibration.known_layout import fit_layout
from cuelift.calibration.matching import Balls
from cuelift.calibration.spheres import wrong_table
from cuelift.calibration.verdict import judge
from cuelift.detection.sizes import find_spheres
from cuelift.game.colours import COLOURS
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


def test_a_layout_never_gives_a_camera_that_fits_worse_than_the_table_s_own():
    for seed in range(3):
        still = make_still(seed, lens=floor_lens(seed))
        clues = Survey(still.bgr, still.camera.table, find_spheres).clues
        mm, own = np.array([it.mm for it in still.balls]), judge(clues).fit
        colours = np.array([COLOURS.index(it.colour) for it in still.balls])
        right, wrong = (fit_layout(clues, Balls(it, colours)) for it in (mm, np.add(mm, (150, 300))))
        assert right.score > own.score
        assert wrong is None or wrong.score > own.score - 15  # which counts the spots too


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
    px, radii_px = np.array([ball.px for ball in still.balls_in_picture]), still.camera.radius_px([0, -1000])
    # A red that is almost wholly behind another is one shape with it.
    hidden = np.triu(np.linalg.norm(px[:, None] - px, axis=2) < 0.6 * radii_px, 1).any(axis=1)
    assert len(pairs) >= len(px) - hidden.sum()
    assert np.median([math.dist(ball.mm, true.mm) for ball, true in pairs]) < 20


def test_a_close_up_of_cloth_is_declined():
    layout = cuelift.identify(make_still(0, lens=close_up(300 - 900j)).bgr[340:600, 300:1000].copy())
    assert (layout.camera, layout.balls) == (None, ())
    assert layout.reason


@pytest.mark.parametrize(("size", "words"), [(1.0, None), (1.3, "looks like pool"), (0.75, "a larger table")])
def test_the_size_of_the_balls_tells_another_table(size, words):
    still = make_still(2, (1920, 1080), reds=3)
    spheres = find_spheres(still.bgr, next(find_evidence(still.bgr)))
    reason = wrong_table(still.camera, replace(spheres, radius_px=size * spheres.radius_px))
    assert len(spheres.px) >= len(still.balls) - 1
    assert reason is None if words is None else words in reason and "--table" in reason
