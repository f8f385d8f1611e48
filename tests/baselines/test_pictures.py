import math

import numpy as np
import pytest

import cuelift
from cuelift.baselines.appearance import ADMISSION_THRESHOLD, admit, decide_alone
from cuelift.game.colours import WHITE, YELLOW
from cuelift.game.snooker import SNOOKER
from cuelift.identity.costs import Constants
from cuelift.identity.decision import decide
from cuelift.pipeline import picture as identification
from cuelift.synthetic.stills import make_still
from cuelift.synthetic.venue import make_venue


def test_the_appearance_test_is_the_assignment_with_one_slot():
    for white in np.random.default_rng(0).uniform(20, 90, (40, 5)):
        slots = cuelift.solve(white[:, None], reject_cost=35.0).slot.tolist()
        assert admit(white, 35.0) == (slots.index(0) if 0 in slots else None)


def test_a_washed_out_yellow_fools_the_appearance_test_alone():
    costs = np.full((2, 8), 99.0)
    costs[:, WHITE], costs[0, YELLOW] = (14, 18), 12
    assert (
        decide_alone(costs, Constants(), SNOOKER.inventory).cue,
        decide(costs, Constants(), SNOOKER.inventory).cue,
    ) == (0, 1)


def test_neither_names_a_cue_ball_where_nothing_is_like_one():
    costs = np.full((3, 8), max(ADMISSION_THRESHOLD, Constants().reject + Constants().cue_miss) + 1)
    assert decide_alone(costs, Constants(), SNOOKER.inventory).cue is None
    assert decide(costs, Constants(), SNOOKER.inventory).cue is None
    assert decide_alone(costs[:0], Constants(), SNOOKER.inventory).cue is None


@pytest.mark.slow
@pytest.mark.parametrize(("rig", "size", "extra"), [("main", (1280, 720), "hand"), ("roof", (960, 540), None)])
@pytest.mark.parametrize("method", ["appearance", "classical"])
def test_the_baselines_are_no_straw_men(method, rig, size, extra):
    still = make_still(1, size, make_venue(1, rig), extra=extra)
    layout = cuelift.identify(still.bgr, method=method)
    assert math.dist(layout.cue_ball.px, still.balls[0].px) < 3
    found = [
        any(it.colour == ball.colour and math.dist(it.mm, ball.mm) < 60 for it in layout.balls) for ball in still.balls
    ]
    assert np.mean(found) >= 0.75


def test_the_classical_method_uses_none_of_ours(monkeypatch):
    monkeypatch.delattr(identification, "read_scene")
    layout = cuelift.identify(make_still(1, (640, 360)).bgr, method="classical")
    assert layout.cue_ball.margin is None
    assert not layout.candidates


@pytest.mark.parametrize("shape", [(1, 1), (1, 4000), (3000, 2), (9, 9), (360, 640)])
@pytest.mark.parametrize("colour", [(0, 0, 0), (10, 150, 10)])
def test_the_classical_method_finds_no_balls_in_a_blank_picture(shape, colour):
    layout = cuelift.identify(np.full((*shape, 3), colour, np.uint8), method="classical")
    assert (layout.cue_ball, layout.balls) == (None, ())


@pytest.mark.parametrize("options", [{"method": "guess"}, {"method": "classical", "candidates": [(1, 2)]}])
def test_a_method_that_cannot_be_followed_is_refused(options):
    with pytest.raises(ValueError, match="method"):
        cuelift.identify(np.zeros((9, 9, 3), np.uint8), **options)
