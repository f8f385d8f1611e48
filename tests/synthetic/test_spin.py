import cmath
from random import Random

import numpy as np
import pytest

from cuelift.synthetic.impacts import SPIN_GAIN, Moving, collide, rebound
from cuelift.synthetic.layouts import CUE_BALL, REDS
from cuelift.synthetic.physics import SLIDING_MM_S2, Stroke, simulate
from cuelift.synthetic.scenes import stage_scene


def energy(*balls):
    return sum(abs(ball.velocity) ** 2 + (abs(ball.roll) ** 2 + ball.side**2) / SPIN_GAIN for ball in balls)


def test_a_ball_rolling_square_on_keeps_the_measured_share_of_its_speed():
    ball = Moving(-1000j, -1000j)
    rebound(ball, 1j)
    assert ball.velocity == pytest.approx(818j, abs=8)


@pytest.mark.parametrize("side", [-0.7, 0.7])
def test_right_hand_side_comes_off_a_cushion_to_the_right(side):
    motion = simulate({CUE_BALL: 1200j}, Stroke(900j, 1, side))
    assert motion.contacts[0].at.real == 0
    assert np.sign(side) * motion.after[CUE_BALL].real > 50


def test_right_hand_side_throws_the_object_ball_to_the_left():
    motion = simulate({CUE_BALL: -300j, REDS[0]: 0j}, Stroke(700j, 0, 0.5))
    assert 0.5 < np.degrees(cmath.phase(motion.after[REDS[0]] / 1j)) < np.degrees(0.05)


def test_no_contact_makes_energy():
    random = Random(0)

    def moving():
        velocity = cmath.rect(random.uniform(10, 4000), random.uniform(-1.55, 1.55))
        return Moving(velocity, velocity * cmath.rect(1.2, random.uniform(0, 7)), abs(velocity) * random.uniform(-1, 1))

    for _ in range(100):
        alone, ball, other = moving(), moving(), Moving()
        before = energy(alone), energy(ball, other)
        rebound(alone, -1)
        collide(ball, other, 1)
        assert alone.velocity.real < 0
        assert energy(alone) < before[0]
        assert energy(ball, other) < before[1]


def test_a_sliding_ball_is_on_its_parabola():
    centres = simulate({CUE_BALL: -1500j}, Stroke(2000j, 0, 0.0)).centres_mm(np.array([0.2]))
    assert centres[0, CUE_BALL, 1] == pytest.approx(-1500 + 2000 * 0.2 - SLIDING_MM_S2 * 0.2**2 / 2, abs=0.02)


def test_the_truth_has_the_stroke_and_every_contact():
    truth = stage_scene("side-spin", fps=10).truth()
    assert [np.sign(shot.stroke.side_spin) for shot in truth.shots] == [1, -1]
    for shot, played in zip(truth.shots, truth.strokes, strict=True):
        first_step = shot.tracks[0].mm[1] - shot.tracks[0].mm[0]
        assert shot.stroke.direction_deg == pytest.approx(np.degrees(np.arctan2(*first_step[::-1])))
        assert len(shot.events) == 1 + sum(contact.kind != "jaw" for contact in played.motion.contacts)
