"""The tracker within one view, on written-out observations."""

from dataclasses import replace

import numpy as np
import pytest

from cuelift.detection.columns import NO_CANDIDATES
from cuelift.pipeline.assemble.colouring import Colouring
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.settings import Settings
from cuelift.records.shots import Pot
from support.observations import CAMERA, SETUP, narrate, rolling

WHITE = rolling((200, 0), (449, 0), 1, 2)


@pytest.mark.parametrize(("red_stops_at", "pots"), [(800, ()), (1100, (Pot("red", "middle-right"),))])
def test_a_ball_hidden_near_a_pocket_is_potted_only_if_it_is_gone_when_the_view_clears(red_stops_at, pots):
    red = rolling((500, 0), (red_stops_at, 0), 1.9, 3.5)
    (shot,) = narrate(lambda t: ([("white", WHITE(t)), ("red", red(t))], (900, 0) if t < 6 else None), 9)
    assert (shot.pots, shot.at_rest, shot.first_hit) == (pots, True, "red")


def test_a_cue_ball_that_is_a_doubtful_streak_until_it_hits_keeps_its_strike():
    def scene(t):
        flown_mm = 4000 * np.clip(t - 1, 0, 0.36)
        white = rolling((200, 440), (0, 700), 1.36, 3)(t) if t > 1.36 else (200, flown_mm - 1000)
        return [("white", white, 0.35 * (1 < t <= 1.36)), ("red", rolling((220, 490), (600, 1400), 1.36, 3)(t))], None

    (shot,) = narrate(scene, 5)
    assert (shot.seen, shot.first_hit) == ("whole", "red")
    assert shot.confidence > 0.9
    assert shot.tracks[0].observed[1:9].all()


def test_a_cue_ball_that_is_first_glimpsed_after_its_hit_makes_one_shot_with_it():
    white, red = rolling((449, 0), (500, -500), 1.9, 5), rolling((500, 0), (1100, 0), 1.9, 3.5)

    def scene(t):
        is_shown = 2.38 < t < 2.42 or t > 2.62
        return [("red", red(t)), *[("white", white(t))] * is_shown], None if is_shown else (230, 0)

    (shot,) = narrate(scene, 7)
    assert shot.pots == (Pot("red", "middle-right"),)


def test_a_colour_that_the_referee_carries_to_its_spot_is_no_shot():
    blue, carried = rolling((500, 0), (1300, 0), 1.9, 3.5), rolling((700, 200), (0, 0), 4.2, 5.2)
    (shot,) = narrate(lambda t: ([("white", WHITE(t)), ("blue", blue(t) if t < 4.2 else carried(t))], None), 8)
    assert shot.pots == (Pot("blue", "middle-right"),)


def test_a_ball_still_hidden_at_the_end_is_not_potted():
    red = rolling((500, 0), (800, 160), 1.9, 3.5)
    (shot,) = narrate(lambda t: ([("white", WHITE(t)), ("red", red(t))], (900, 0)), 5)
    assert (shot.pots, shot.at_rest, len(shot.after)) == ((), False, len(shot.before))


def test_a_ball_that_makes_for_a_hidden_pocket_leaves_the_pots_in_doubt():
    red = rolling((500, 0), (800, 0), 1.9, 3.5)
    (shot,) = narrate(lambda t: ([("white", WHITE(t)), ("red", red(t))], (900, 0)), 5)
    assert (shot.pots_known, shot.warnings) == (False, ("in doubt: a red may have stayed out",))
    assert shot.confidence < 0.9


def test_a_ball_knocked_in_between_two_frames_is_potted():
    white = rolling((200, 0), (790, 0), 1, 2)
    (shot,) = narrate(lambda t: ([("white", white(t))] + [("red", (840, 0))] * (t < 1.9), None), 4)
    assert shot.pots == (Pot("red", "middle-right"),)


def test_a_colour_that_vanishes_as_it_is_hit_is_potted_in_the_pocket_that_it_could_reach_unseen():
    (shot,) = narrate(lambda t: ([("white", WHITE(t))] + [("brown", (500, 0))] * (t < 1.9), None), 4)
    assert shot.pots == (Pot("brown", "middle-right"),)


def test_a_knuckle_that_goes_with_the_hand_is_not_potted():
    (shot,) = narrate(lambda t: ([("white", WHITE(t))] + [("skin", (120, 0), 0.15)] * (t < 1.1), None), 4)
    assert shot.pots == ()


def test_a_dark_sleeve_far_away_does_not_bring_a_potted_black_back():
    black = rolling((500, 0), (1300, 0), 1.9, 3.5)
    sleeve = [("black", (300, 900), 0.3)]
    (shot,) = narrate(lambda t: ([("white", WHITE(t)), ("black", black(t))] + sleeve * (2.5 < t < 3), None), 5)
    assert shot.pots == (Pot("black", "middle-right"),)


def test_a_slow_cue_ball_that_goes_behind_the_player_does_not_leap_to_the_cue_tip():
    white = rolling((0, 0), (0, 400), 1, 5)

    def scene(t):
        passing = 3 < t < 3.3
        return [("white", white(t))] + [("white", (280, 300), 0.4)] * passing, (0, 300) if passing else None

    (shot,) = narrate(scene, 7)
    assert shot.seen == "whole"
    assert np.abs(shot.tracks[0].mm[:, 0]).max() < 5


def test_a_hidden_stretch_is_bridged_by_way_of_the_cushion():
    unfolded = rolling((0, -1000), (1500, 200), 1, 4)

    def white(t):
        x, y = unfolded(t)
        return min(x, 2 * 862.75 - x), y

    (shot,) = narrate(lambda t: ([("white", white(t))], (860, -310)), 6)
    (track,) = shot.tracks
    assert (~track.observed).sum() > 10
    assert np.abs(track.mm - [white(t) for t in track.t]).max() < 45  # this cushion loses nothing; a chord is 200 out


@pytest.mark.parametrize("struck_s", [4, 45])
def test_a_strike_behind_the_player_is_dated_by_the_ball_s_speed(struck_s):
    white = rolling((0, 0), (0, 1400), struck_s, struck_s + 3)
    (shot,) = narrate(lambda t: ([("white", white(t))], (0, 0) if 1 < t < struck_s + 2 else None), struck_s + 5)
    assert shot.start_s == pytest.approx(struck_s, abs=0.15)
    assert shot.cue_distance_mm == pytest.approx(1400, abs=20)


def test_a_ball_that_is_carried_makes_no_shot():
    white = rolling((200, 0), (-200, 300), 1, 3)
    assert narrate(lambda t: ([("white", white(t), 0.5 * (0.8 < t < 3.2))], None), 5) == []


def test_a_roll_up_inside_the_d_is_a_shot_unless_the_ball_is_in_hand():
    safety, roll_up = rolling((500, -500), (100, 1250), 1, 4), rolling((100, 1250), (20, 1100), 7, 8.5)
    assert len(narrate(lambda t: ([("white", safety(t) if t < 6 else roll_up(t))], None), 11)) == 2
    assert narrate(lambda t: ([("white", roll_up(t))], None), 11) == []


def test_a_camera_above_keeps_its_ends_when_nothing_shows_which_is_baulk():
    colouring, signs = Colouring(Settings()), []
    for camera in (CAMERA, CAMERA.from_other_end()):
        setup = replace(SETUP, camera=camera, baulk_evidence=0.0)
        signs.append(colouring.signs(Observation(0, 0.0, setup, NO_CANDIDATES, None, False)))
    assert signs == [(1, 1), (-1, -1)]
