import cmath
from itertools import combinations
from random import Random

import numpy as np
import pytest

from cuelift.game.snooker import SNOOKER
from cuelift.synthetic import layouts, player
from cuelift.synthetic.layouts import CUE_BALL, REDS
from cuelift.synthetic.physics import DROP_S, ROLLING_MM_S2, SLIDING_MM_S2, Stroke, simulate

TABLE = SNOOKER.table
RED = REDS[0]


def test_a_rolling_ball_stops_where_mechanics_says():
    motion = simulate({CUE_BALL: -1500j}, Stroke(800j, spin=1))
    assert (motion.after[CUE_BALL] + 1500j) == pytest.approx(800**2 / (2 * ROLLING_MM_S2) * 1j, rel=0.005)
    assert motion.duration_s == pytest.approx(800 / ROLLING_MM_S2, abs=0.03)


def test_a_stunned_ball_rolls_off_at_five_sevenths_of_its_speed():
    rolling_from_s = 2 / 7 * 1000 / SLIDING_MM_S2
    centres = simulate({CUE_BALL: -1500j}, Stroke(1000j)).centres_mm(rolling_from_s + np.array([0.02, 0.12]))
    assert np.diff(centres[:, CUE_BALL, 1]) / 0.1 == pytest.approx(1000 * 5 / 7, rel=0.02)


@pytest.mark.parametrize(("spin", "way"), [(1, 1), (-1, -1)])
def test_top_spin_follows_and_screw_comes_back(spin, way):
    motion = simulate({CUE_BALL: -1200j, RED: -1100j}, Stroke(800j, spin))
    assert way * (motion.after[CUE_BALL] - motion.first_hit.at).imag > 20


def test_an_object_ball_leaves_along_the_line_of_centres():
    motion = simulate({CUE_BALL: -500j, RED: TABLE.ball_radius_mm + 0j}, Stroke(600j, 1))
    assert cmath.phase(motion.after[RED] - motion.before[RED]) == pytest.approx(np.radians(60), abs=1e-6)


def test_a_cushion_returns_a_ball_one_radius_from_its_face():
    (contact,) = simulate({CUE_BALL: 500j}, Stroke(650, 1)).contacts
    assert (contact.kind, contact.other) == ("cushion", "right")
    assert contact.at.real == pytest.approx(TABLE.half_width_mm - TABLE.ball_radius_mm)


@pytest.mark.parametrize("pocket", TABLE.pockets_mm)
def test_every_pocket_takes_a_straight_ball_which_then_sinks(pocket):
    mouth = complex(*TABLE.pockets_mm[pocket])
    way = complex(np.sign(mouth.real), np.sign(mouth.imag))
    motion = simulate({CUE_BALL: mouth - 400 * way}, Stroke(700 * way, 1))
    assert [pot.other for pot in motion.pots] == [pocket]
    assert motion.after == {}
    heights = motion.centres_mm(motion.duration_s + np.array([-0.01, DROP_S / 2, DROP_S + 0.01]))[:, CUE_BALL, 2]
    assert heights[0] == TABLE.ball_radius_mm
    assert heights[1] < 0
    assert np.isnan(heights[2])


@pytest.mark.parametrize("seed", range(6))
def test_in_a_smash_no_ball_overlaps_another_or_escapes(seed):
    random, rack = Random(seed), layouts.rack()
    aim = rack[random.choice(REDS)] - rack[CUE_BALL]
    motion = simulate(rack, Stroke(aim / abs(aim) * 6000, random.uniform(-1, 1)))
    assert len(motion.after) + len(motion.pots) == 22
    assert min(abs(a - b) for a, b in combinations(motion.after.values(), 2)) > TABLE.ball_diameter_mm - 0.5
    centres = motion.centres_mm(np.arange(0, motion.duration_s, 0.01))
    assert (np.nanmax(np.abs(centres[..., :2]), axis=(0, 1)) < [990, 1890]).all()


def test_a_rattle_goes_from_jaw_to_jaw_and_stays_out():
    motion = player.rattle({CUE_BALL: -1000j, RED: 450 - 1400j}, [RED], Random(0))
    assert [contact.kind for contact in motion.contacts if contact.ball == RED][:2] == ["jaw", "jaw"]
    assert RED in motion.after


def test_a_colour_whose_spot_is_taken_goes_on_the_highest_free_one():
    blue, pink, black = sorted(layouts.spots())[-3:]
    taken = {RED: layouts.spots()[blue] + 20, black: layouts.spots()[black]}
    assert layouts.respot_place(blue, taken) == layouts.spots()[pink]
