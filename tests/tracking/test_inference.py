"""The tracker alone, on detections in millimetres."""

from dataclasses import replace

import numpy as np
import pytest

from cuelift.game.colours import BLACK, COLOURS, PINK, RED, WHITE
from cuelift.identity.decision import Decision
from cuelift.tracking.story import Kind
from support.detections import FPS, TRACKER, Shown, detection, footage, frame, infer
from support.observations import rolling

STILL = [("pink", (0, -892)), ("red", (-500, -600)), ("red", (-600, -300))]
STUN = rolling((200, 0), (449, 0), 1, 1.9)


def the(story, slot):
    (history,) = (it for it in story.histories if it.slot == slot)
    return history


def kinds(history):
    return [step.kind for step in history.steps]


def drops(story):
    return [COLOURS[slot] for slot, step in story.steps() if step.kind is Kind.DROPS]


def test_the_inventory_leaves_a_second_white_out():
    glove = detection("white", (500, 500), doubt=10)
    story = infer(lambda t: replace(it := frame(t, [("white", (0, 0))]), found=[*it.found, glove]), 1).story
    assert [(it.slot, it.tracklets[0].head.place_mm) for it in story.histories] == [(WHITE, 0j)]


def test_there_is_no_cue_ball_unless_the_decision_admits_one():
    refusing = replace(TRACKER, decide=lambda costs: Decision(np.full(len(costs), -1), np.zeros(len(costs))))
    story = infer(lambda t: frame(t, [("white", (0, 0)), *STILL]), 1, refusing).story
    assert sorted(it.slot for it in story.histories) == [RED, RED, PINK]


def test_two_reds_that_pass_close_by_keep_their_own_paths():
    story = infer(lambda t: frame(t, [("red", (400 * t - 600, 0)), ("red", (600 - 400 * t, 60))]), 3).story
    assert sorted({fix.mm[1] for it in ball.tracklets for fix in it.fixes}.pop() for ball in story.histories) == [0, 60]
    assert [len({fix.mm[1] for it in ball.tracklets for fix in it.fixes}) for ball in story.histories] == [1, 1]


def test_noise_in_depth_moves_no_ball_where_the_detections_say_that_depth_is_unsure():
    def moves(depth):
        noise = iter(np.random.default_rng(0).normal(0, 15, 100))
        return any(
            it.moves for it in footage(lambda t: frame(t, [("white", (0, next(noise)))], depth=depth), 2).tracklets
        )

    assert (moves(depth=8), moves(depth=1)) == (False, True)


@pytest.mark.parametrize(
    ("shown", "last"), [(Shown((0, 900)), Kind.REMAINS), (Shown(up_to_y_mm=0), Kind.REMAINS), (Shown(), Kind.HANDLED)]
)
def test_a_ball_that_does_not_show_has_left_only_if_its_place_does(shown, last):
    balls = [*STILL, ("white", (300, -300))]
    story = infer(lambda t: frame(t, [*balls, ("black", (0, 900))]) if t < 3 else frame(t, balls, shown), 8).story
    assert kinds(the(story, BLACK)) == [Kind.FOUND, last]


def potting(t):
    return [*STILL, ("white", STUN(t)), ("black", rolling((500, 0), (1300, 0), 1.9, 3.5)(t))]


def test_a_ball_that_rolls_off_the_table_drops_and_its_staying_out_is_a_dear_rival():
    inference = infer(lambda t: frame(t, potting(t)), 5)
    assert kinds(the(inference.story, BLACK)) == [Kind.FOUND, Kind.HIT, Kind.DROPS]
    assert np.argmin(the(inference.story, BLACK).steps[-1].pockets) == list(TRACKER.game.table.pockets_mm).index(
        "middle-right"
    )
    assert all(it.cost > inference.story.cost + 4 for it in inference.rivals(lambda story: tuple(drops(story))))


@pytest.mark.parametrize("hidden_s", [0.3, 1.2])
def test_a_ball_that_comes_back_out_of_the_jaws_was_not_potted(hidden_s):
    inward, outward = rolling((500, 0), (1300, 0), 1.9, 3.5), rolling((880, 0), (700, 250), 2.35 + hidden_s, 5)

    def frame_at(t):
        black = [("black", inward(t))] if t < 2.35 else [("black", outward(t))] * (t > 2.35 + hidden_s)
        return frame(t, [*STILL, ("white", STUN(t)), *black])

    story = infer(frame_at, 6).story
    assert drops(story) == []
    assert the(story, BLACK).tracklets[-1].tail.place_mm == pytest.approx(700 + 250j, abs=3)


def test_a_ball_that_changes_its_look_on_the_way_is_potted_once_under_its_own_name():
    def frame_at(t):
        shown = frame(t, [("white", STUN(t)), ("pink", rolling((500, 0), (1300, 0), 1.9, 3.5)(t)), *STILL[1:]])
        for it in shown.found:
            if it.mm[0] > 620:
                it.unlikeness[:, [RED, PINK]] = 6, 12
        return shown

    assert drops(infer(frame_at, 5).story) == ["pink"]


def test_a_change_of_camera_is_no_event():
    white = rolling((0, -1200), (300, -200), 0.5, 3)

    def frame_at(t):
        if t < 1.5:
            return frame(t, [*STILL, ("white", white(t))])
        biased = [(colour, np.add(mm, (4, 60))) for colour, mm in [*STILL, ("white", white(t))]]
        return frame(t, biased, Shown(up_to_y_mm=500), calibration=1, depth=8)

    story = infer(frame_at, 4).story
    assert len(story.histories) == 4
    assert [slot for slot, step in story.steps() if step.kind is Kind.HIT] == [WHITE]
    assert sum(len(it.fixes) for it in the(story, WHITE).tracklets) == 4 * FPS


def test_a_ball_that_rolls_out_of_the_picture_and_back_is_the_same_ball():
    def white(t):
        return 0, 1758 - abs(1758 - rolling((0, -500), (0, 4000), 0.5, 5)(t)[1])

    history = the(infer(lambda t: frame(t, [*STILL, ("white", white(t))], Shown(up_to_y_mm=500)), 6).story, WHITE)
    first, *_, last = history.tracklets
    assert (first.head.place_mm, last.tail.place_mm) == pytest.approx((-500j, -484j), abs=2)
    assert kinds(history).count(Kind.HIT) == 1


def test_a_carried_detection_lengthens_its_fix_and_adds_none():
    first = frame(0, STILL)
    tracklets = footage(lambda t: replace(first, t=t), 1).tracklets
    assert [[(fix.t, fix.last_t) for fix in it.fixes] for it in tracklets] == [[(0, 0.96)]] * 3


def test_footage_with_nothing_in_it_has_an_empty_story():
    inference = infer(lambda t: frame(t, []), 1)
    assert (inference.story.histories, list(inference.rivals(drops))) == ([], [])
