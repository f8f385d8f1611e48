"""The tracker on sightings written by hand, where one thing at a time goes wrong."""

import numpy as np
import pytest

from cuelift.identity.prototypes import BUILT_IN, as_array
from cuelift.snooker.inventory import COLOURS
from cuelift.snooker.records import Pot
from cuelift.tracking.narrator import Narrator
from cuelift.tracking.settings import Settings
from cuelift.tracking.sightings import Setup, Sighting
from cuelift.vision import pool
from cuelift.vision.camera import Camera
from cuelift.vision.cover import _CELLS_MM, Cover

FPS = 25
CAMERA = Camera.of(np.array([[0, 2000, -640, 4.48e6], [2000, 0, -360, 2.52e6], [0, 0, -1, 7000]]))
SETUP = Setup(CAMERA, np.array([8.0, 147.0, 8.0]), 1.0)
LOOKS = {**dict(zip(COLOURS, as_array(BUILT_IN).reshape(-1, 6), strict=True)), "skin": (70, 180, 235, 70, 170, 205)}
BYSTANDERS = [("pink", (0, -892)), ("red", (-500, 600)), ("red", (-600, -300)), ("red", (-300, 1300))]


def rolling(start, end, from_s, to_s):
    """A position as a function of time, slowing evenly to rest."""
    return lambda t: np.add(
        start, np.subtract(end, start) * (1 - (1 - np.clip((t - from_s) / (to_s - from_s), 0, 1)) ** 2)
    )


def narrate(scene, seconds):
    """`scene(t)` gives (balls, person), or None for a close-up. A ball is a colour, a place and perhaps clutter."""
    narrator, shots = Narrator(Settings()), []
    for frame in range(round(seconds * FPS)):
        if (shown := scene(frame / FPS)) is None:
            continue
        balls, person = shown
        rows = []
        for colour, mm, *clutter in [*balls, *BYSTANDERS]:
            on_table = abs(mm[0]) < 900 and abs(mm[1]) < 1790
            if on_table and (person is None or np.hypot(*np.subtract(mm, person)) > 250):
                row = np.zeros(pool.COLUMNS, np.float32)
                row[: pool.CLUTTER + 1] = *CAMERA.ball_px(mm), CAMERA.radius_px(mm), *mm, 1, 1, 1, sum(clutter)
                row[pool.INTERIOR : pool.EXTENT + 3] = LOOKS[colour]
                rows.append(row)
        cover = Cover(np.packbits(np.hypot(*(_CELLS_MM - (person or (9e9, 0))).T) < 250))
        shots += narrator.take(Sighting(frame, frame / FPS, SETUP, np.array(rows), cover))
    return shots + narrator.lose_table()


WHITE = rolling((200, 0), (449, 0), 1, 2)


@pytest.mark.parametrize(("red_stops_at", "pots"), [(800, ()), (1100, (Pot("red", "middle-right"),))])
def test_a_ball_hidden_near_a_pocket_is_potted_only_if_it_is_gone_when_the_view_clears(red_stops_at, pots):
    red = rolling((500, 0), (red_stops_at, 0), 1.9, 3.5)
    (shot,) = narrate(lambda t: ([("white", WHITE(t)), ("red", red(t))], (900, 0) if t < 6 else None), 9)
    assert (shot.pots, shot.at_rest, shot.first_hit) == (pots, True, "red")


def test_a_ball_still_hidden_at_the_end_is_not_potted():
    red = rolling((500, 0), (800, 0), 1.9, 3.5)
    (shot,) = narrate(lambda t: ([("white", WHITE(t)), ("red", red(t))], (900, 0)), 5)
    assert (shot.pots, shot.at_rest, len(shot.after)) == ((), False, len(shot.before))


def test_a_ball_knocked_in_between_two_frames_is_potted():
    white = rolling((200, 0), (790, 0), 1, 2)
    (shot,) = narrate(lambda t: ([("white", white(t))] + [("red", (840, 0))] * (t < 1.9), None), 4)
    assert shot.pots == (Pot("red", "middle-right"),)


def test_a_colour_that_vanishes_as_it_is_hit_is_potted_in_no_known_pocket():
    (shot,) = narrate(lambda t: ([("white", WHITE(t))] + [("brown", (500, 0))] * (t < 1.9), None), 4)
    assert shot.pots == (Pot("brown", None),)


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
    assert np.abs(track.mm - [white(t) for t in track.t]).max() < 40


def test_a_strike_behind_the_player_is_dated_by_the_ball_s_speed():
    white = rolling((0, 0), (0, 1400), 4, 7)
    (shot,) = narrate(lambda t: ([("white", white(t))], (0, 0) if 1 < t < 6 else None), 9)
    assert shot.start_s == pytest.approx(4, abs=0.15)


def test_a_ball_that_is_carried_makes_no_shot():
    white = rolling((200, 0), (-200, 300), 1, 3)
    assert narrate(lambda t: ([("white", white(t), 0.5 * (0.8 < t < 3.2))], None), 5) == []


@pytest.mark.parametrize(("second_end", "shots"), [((700, 500), 1), ((700, 580), 2)], ids=["replay", "played again"])
def test_the_same_layout_is_a_replay_only_if_the_path_is_the_same_too(second_end, shots):
    first, second = rolling((0, 0), (700, 500), 1, 3), rolling((0, 0), second_end, 9, 13)
    found = narrate(lambda t: None if 5 < t < 8 else ([("white", first(t) if t < 8 else second(t))], None), 15)
    assert len(found) == shots


@pytest.mark.parametrize(("back_s", "seen"), [(7.5, ["part", "part"]), (12, ["part", "none"])])
def test_a_dying_shot_cannot_account_for_what_another_stroke_did_during_the_cut(back_s, seen):
    first, second = rolling((0, 0), (300, 300), 1, 4), rolling((300, 300), (-200, -700), 7, 10)
    found = narrate(lambda t: None if 3.3 < t < back_s else ([("white", first(t) if t < 5 else second(t))], None), 14)
    assert [shot.seen for shot in found] == seen
