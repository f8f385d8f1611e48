"""Shots across cuts, on written-out observations."""

import numpy as np
import pytest

from cuelift.records.shots import Pot
from support import observations
from support.observations import narrate, rolling

LONG = rolling((0, 0), (600, -1200), 1, 6)
STUN, POTTED = rolling((200, 0), (449, 0), 1, 2), rolling((500, 0), (1100, 0), 1.9, 3.5)


def cut(scene, *spans):
    return lambda t: None if any(start < t < end for start, end in spans) else scene(t)


def pot(t):
    return [("white", STUN(t)), ("red", POTTED(t))], None


@pytest.mark.parametrize(
    "spans", [[(2, 5.1)], [(2, 5.4)], [(2, 3), (3.1, 3.3)], [(1.3, 1.5), (2, 2.2), (4, 8)], [(2, 45)]]
)
def test_cuts_of_any_length_leave_one_shot(spans):
    (shot,) = narrate(cut(lambda t: ([("white", LONG(t))], None), *spans), spans[-1][1] + 7)
    assert (shot.seen, shot.pots) == ("part", ())


def test_a_stroke_just_after_a_long_cut_away_from_a_rolling_ball_is_another_shot():
    again = rolling((600, -1200), (-200, 300), 20.8, 24)
    shots = narrate(cut(lambda t: ([("white", LONG(t) if t < 20 else again(t))], None), (4, 20)), 27)
    assert [round(shot.start_s) for shot in shots] == [1, 21]


def test_a_glimpse_too_brief_to_end_a_shot_still_says_where_the_balls_were_last_seen():
    (shot,) = narrate(cut(lambda t: ([("white", LONG(t))], None), (2, 7)), 7.3)
    assert not shot.at_rest
    assert shot.after[0].mm == pytest.approx((600, -1200), abs=1)


def test_a_track_has_a_point_for_each_frame_of_a_view_even_if_the_ball_was_hidden_at_the_cut():
    (shot,) = narrate(cut(lambda t: ([("white", LONG(t))], (330, -660) if t < 3 else None), (2.6, 3.5)), 8)
    (track,) = shot.tracks
    assert np.count_nonzero(np.diff(track.frame) > 1) == 1
    assert not track.observed[track.frame == 65].item()


@pytest.mark.parametrize("colour", ["white", "red"])
def test_a_ball_that_stopped_behind_the_player_during_the_cut_is_not_potted(colour):
    red = rolling((500, 0), (600, -1200), 1.9, 5)

    def scene(t):
        balls = [("white", LONG(t))] if colour == "white" else [("white", STUN(t)), ("red", red(t))]
        return balls, (600, -1200) if 8 <= t < 10 else None

    (shot,) = narrate(cut(scene, (2.3, 8)), 13)
    assert (shot.pots, len(shot.after)) == ((), len(shot.before))


def test_a_hand_over_where_a_ball_was_rolling_does_not_hide_its_pot():
    (shot,) = narrate(cut(lambda t: (pot(t)[0], (760, 0) if 8 <= t < 9 else None), (2.1, 8)), 12)
    assert shot.pots == (Pot("red", "middle-right"),)


def test_a_ball_that_was_hidden_across_a_cut_and_then_potted_leaves_no_ghost():
    (shot,) = narrate(cut(lambda t: (pot(t - 5)[0], (600, 0) if 3 <= t < 4 else None), (1, 3)), 10)
    assert len(shot.after) == len(shot.before) - 1


def test_a_pot_stays_with_its_own_shot_when_the_next_is_joined_late():
    second = rolling((449, 0), (0, -600), 20, 24)
    first, last = narrate(cut(lambda t: pot(t) if t < 9 else ([("white", second(t))], None), (2.1, 20.5)), 26)
    assert (first.pots, last.pots, len(last.before)) == ((Pot("red", "middle-right"),), (), len(last.after))


@pytest.mark.parametrize("dropout", [False, True])
def test_a_shot_that_was_not_shown_is_known_from_the_table(dropout):
    (shot,) = narrate(cut(lambda t: pot(t - 3), (3, 10)), 13, dropout=dropout)
    assert (shot.seen, shot.pots) == ("none", (Pot("red", None),))
    assert shot.start_frame <= shot.end_frame


def test_a_replay_that_begins_after_the_contact_is_no_new_shot():
    assert len(narrate(cut(lambda t: pot(t if t < 6 else 1.95 + (t - 7) / 2), (5, 7)), 13)) == 1


def test_a_jump_cut_within_a_frame_of_play_is_no_shot_and_no_new_frame():
    later = rolling((-200, -500), (300, -1300), 7, 9)
    shots = narrate(lambda t: pot(t) if t < 5 else ([("white", later(t))], None), 11)
    assert [(shot.seen, shot.frame_of_play) for shot in shots] == [("whole", 0)] * 2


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


@pytest.mark.parametrize("waits_s", [0.6, 1.5])
def test_highlights_that_cut_from_a_rolling_ball_to_the_next_stroke_give_both_shots(waits_s):
    first, second = rolling((0, 0), (600, -1200), 1, 6), rolling((-500, 1000), (200, 200), 4.1 + waits_s, 8)
    shots = narrate(lambda t: None if 3.9 < t < 4.1 else ([("white", first(t) if t < 4.05 else second(t))], None), 10)
    assert [(shot.at_rest, shot.frame_of_play) for shot in shots] == [(False, 0), (True, 0)]
    assert shots[1].start_s == pytest.approx(4.1 + waits_s, abs=0.1)


def test_highlights_give_a_shot_that_only_a_floor_camera_showed_before_another_did():
    def scene(t):
        clip, since_s = divmod(t, 5)
        random = np.random.default_rng(int(clip))
        colours = "yellow", "green", "brown", "blue", "black", *["red"] * 11
        others = [(it, tuple(random.uniform((-700, -1600), (700, 700)))) for it in colours]
        white = rolling((400 * clip - 700, 1500), (400 * clip - 600, 900), 1, 3)(since_s)
        return None if since_s > 4.8 else ([("white", white), *others], None)

    shots = narrate(scene, 19.5, is_whole=lambda t: not 5 <= t < 15)
    assert [shot.start_s for shot in shots] == pytest.approx([1, 6, 11, 16], abs=0.1)


def test_a_replay_is_noticed_though_no_ball_leaps_far():
    white, red = rolling((560, 0), (700, 0), 1, 2), rolling((752, 0), (1100, 0), 1.7, 3.5)
    (shot,) = narrate(lambda t: ([("white", white(t % 4)), ("red", red(t % 4))], None), 8)
    assert shot.end_s < 4


def test_a_ball_that_still_creeps_at_a_long_cut_does_not_join_two_strokes():
    red = rolling((500, 0), (700, 100), 1.9, 7)
    first, _ = narrate(
        cut(lambda t: ([("white", STUN(t) if t < 9 else (-300, -600)), ("red", red(t))], None), (5, 20)), 24
    )
    assert first.after[0].mm == pytest.approx((449, 0), abs=5)


def test_a_strike_is_seen_in_a_video_that_opens_just_before_it():
    struck = rolling((400, 1400), (100, -1500), 0.13, 2.6)
    (shot,) = narrate(lambda t: ([("white", struck(t))], None), 4)
    assert shot.stroke.t == pytest.approx(0.13, abs=0.02)


def test_a_glimpse_of_a_ball_where_an_unseen_shot_left_it_is_no_sight_of_that_shot():
    def scene(t):
        if t < 2:
            return [("white", (0, 0)), ("red", (100, 300))], None
        return [("white", (-300, 700)), ("red", (600, 900))], (600, 900) if 15.07 < t < 16.5 else None

    (shot,) = narrate(cut(scene, (2, 14.99)), 19)
    assert (shot.seen, shot.tracks) == ("none", ())


def test_a_replay_is_known_though_one_of_its_few_balls_is_taken_for_another_colour(monkeypatch):
    monkeypatch.setattr(observations, "BYSTANDERS", [("pink", (0, -892))])

    def scene(t):
        return [("white", LONG(t % 10)), ("black" if t < 10 else "green", (-450, -1750))], None

    assert len(narrate(cut(scene, (9, 10)), 19)) == 1
