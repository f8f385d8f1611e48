"""The tracker alone, on detections in millimetres."""

from dataclasses import replace

import numpy as np
import pytest

from cuelift.game.colours import BLACK, COLOURS, RED, WHITE
from cuelift.game.snooker import SNOOKER
from cuelift.tracking.tracker import Naming, Tracker
from support.detections import FPS, NAMING, Shown, detection, frame, track
from support.observations import rolling

STILL = [("pink", (0, -892)), ("red", (-500, -600)), ("red", (-600, -300))]


def the(tracker, slot):
    (ball,) = (ball for ball in tracker.balls if ball.slot == slot)
    return ball


def test_the_inventory_leaves_a_second_white_unnamed():
    glove = detection("white", (500, 500), doubt=10)
    tracker = track(lambda t: replace(it := frame(t, [("white", (0, 0))]), found=[*it.found, glove]), 1)
    assert [(it.slot, it.last.mm) for it in tracker.tracklets] == [(WHITE, (0, 0)), (None, (500, 500))]


def test_names_come_from_the_decision_that_it_is_given():
    asked = []

    def decide(costs, constants, inventory):
        asked.append(costs.shape)
        return NAMING.decide(costs[:, ::-1].copy(), constants, inventory)

    tracker = Tracker(SNOOKER, Naming(NAMING.constants, decide))
    for number in range(4):
        tracker.step(frame(number / FPS, [("white", (0, 0))]))
    assert asked == [(1, len(COLOURS))]
    assert tracker.balls[0].slot == BLACK


def test_two_reds_that_pass_close_by_keep_their_own_paths():
    right, left = rolling((-600, 0), (600, 0), 0.3, 2), rolling((600, 60), (-600, 60), 0.3, 2)
    tracker = track(lambda t: frame(t, [("red", right(t)), ("red", left(t))]), 3)
    assert [{fix.mm[1] for fix in ball.fixes} for ball in tracker.balls] == [{0}, {60}]
    assert [ball.journey.arrival.mm for ball in tracker.balls] == [(600, 0), (-600, 60)]


def test_noise_in_depth_moves_no_ball_where_the_detections_say_that_depth_is_unsure():
    def journeys(depth):
        noise = iter(np.random.default_rng(0).normal(0, 15, 100))
        return track(lambda t: frame(t, [("white", (0, next(noise)))], depth=depth), 2).balls[0].journey

    assert journeys(depth=8) is None
    assert journeys(depth=1) is not None


@pytest.mark.parametrize(("shown", "stays"), [(Shown((0, 900)), True), (Shown(up_to_y_mm=0), True), (Shown(), False)])
def test_a_ball_that_does_not_show_has_left_only_if_its_place_does(shown, stays):
    tracker = track(lambda t: frame(t, [*STILL, ("black", (0, 900))]) if t < 1 else frame(t, STILL, shown), 3)
    assert (BLACK in [ball.slot for ball in tracker.balls]) == stays
    assert [(it.ball.slot, it.pocket) for it in tracker.departures] == ([] if stays else [(BLACK, None)])


def test_a_ball_that_rolls_off_the_table_departs_by_its_pocket():
    red = rolling((500, 0), (1300, 0), 0.5, 2)
    (departure,) = track(lambda t: frame(t, [*STILL, ("red", red(t))]), 3).departures
    assert (departure.ball.slot, departure.pocket) == (RED, "middle-right")


def test_a_change_of_camera_is_no_event():
    white = rolling((0, -1200), (300, -200), 0.5, 3)

    def frame_at(t):
        if t < 1.5:
            return frame(t, [*STILL, ("white", white(t))])
        biased = [(colour, np.add(mm, (4, 60))) for colour, mm in [*STILL, ("white", white(t))]]
        return frame(t, biased, Shown(up_to_y_mm=500), calibration=1, depth=8)

    tracker = track(frame_at, 4)
    assert len(tracker.tracklets) == 4
    assert [ball.slot for ball in tracker.balls if ball.journey] == [WHITE]
    assert len(the(tracker, WHITE).fixes) == 4 * FPS


@pytest.mark.parametrize("calibration", [0, 1])
def test_another_table_is_refused_and_changes_nothing(calibration):
    tracker = track(lambda t: frame(t, STILL), 1)
    assert not tracker.step(frame(1, [(colour, np.negative(mm)) for colour, mm in STILL], calibration=calibration))
    assert [ball.last.mm for ball in tracker.tracklets] == [mm for _, mm in STILL]


SPREAD = [("red", (x, y)) for x in (-600, -200, 200, 600) for y in (-1300, -700, -100)]


@pytest.mark.parametrize(
    ("earlier", "later", "follows"),
    [
        (SPREAD, SPREAD[3:], True),  # a low camera hides some behind others
        ([("white", (0, 300)), *SPREAD], SPREAD[1:], True),
        ([("white", (0, 300)), *SPREAD], SPREAD[3:], False),
        (SPREAD[:4], SPREAD, False),
    ],
)
def test_an_edit_to_another_camera_shows_in_the_balls_that_came_and_went(earlier, later, follows):
    tracker = track(lambda t: frame(t, earlier), 1)
    assert tracker.step(frame(1, later, Shown(up_to_y_mm=500), calibration=1, depth=8)) == follows


def test_a_ball_that_rolls_out_of_the_picture_and_back_is_the_same_ball():
    def white(t):
        return 0, 1758 - abs(1758 - rolling((0, -500), (0, 4000), 0.5, 5)(t)[1])

    tracker = track(lambda t: frame(t, [*STILL, ("white", white(t))], Shown(up_to_y_mm=500)), 6)
    assert (the(tracker, WHITE).start.mm, the(tracker, WHITE).position.mm) == ((0, -500), (0, -484))
    assert 1.3 < tracker.left_picture_s < 3
    assert not tracker.departures


def test_a_carried_detection_lengthens_its_fix_and_adds_none():
    first = frame(0, STILL)
    tracker = track(lambda t: replace(first, t=t), 1)
    assert [[(fix.t, fix.last_t) for fix in ball.fixes] for ball in tracker.balls] == [[(0, 0.96)]] * 3


def test_a_streak_begins_no_tracklet():
    assert not track(lambda t: frame(t, STILL, streak=True), 1).tracklets
