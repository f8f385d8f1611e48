import math
from itertools import pairwise

import pytest

from cuelift.game.colours import RED
from cuelift.tracking.detections import Sight
from cuelift.tracking.fixes import Fix, departure_s, velocity_at
from cuelift.tracking.movement import Movement
from cuelift.tracking.pockets import pocket_ahead
from cuelift.tracking.tracklet import Absence, Evidence
from support.detections import TABLE, detection


def fixes(*places, step_s=0.04, **how):
    return [Fix(detection("red", mm, k * step_s, **how), k * step_s, k * step_s) for k, mm in enumerate(places)]


def moved(steps):
    movement = Movement(steps[0])
    for last, fix in pairwise(steps):
        movement.advance(last, fix)
    return movement


def test_a_velocity_is_taken_over_either_end():
    path = fixes(*((40 * k, 0) for k in range(6)), *((200, 20 * k) for k in range(1, 7)))
    assert velocity_at(path, end=False) == pytest.approx((1000, 0))
    assert velocity_at(path, end=True) == pytest.approx((0, 500))


@pytest.mark.parametrize(
    ("doubt", "cost", "is_faint"), [(30, 50, True), (30, 40, False), (18, 85, True), (18, 50, False), (4, 85, False)]
)
def test_a_plain_outline_excuses_only_so_much_of_a_wrong_colour(doubt, cost, is_faint):
    (fix,) = fixes((0, 0), doubt=doubt)
    fix.detection.costs[RED] = cost
    assert fix.is_faint(RED, most_cost=48) == is_faint


def test_a_velocity_never_spans_two_cameras():
    path = fixes((0, 0), (40, 0), (80, 0))
    path.append(Fix(detection("red", (120, 70), calibration=1), 0.12, 0.12))
    assert velocity_at(path, end=True) == pytest.approx((1000, 0))


def test_a_departure_is_traced_back_between_frames():
    path = fixes((0, 0), (0, 0), (30, 0), (70, 0), (110, 0))
    assert departure_s(path, path[0]) == pytest.approx(0.05)
    assert departure_s(path[:2], path[0]) == math.inf


def test_movement_goes_from_rest_to_rolling_to_rest():
    steps = fixes((0, 0), (5, 0), (40, 0), (80, 0), *[(90, 0)] * 13)
    assert moved(steps[:2]).journey is None
    assert moved(steps[:4]).rolling.velocity_mm_s == pytest.approx((1000, 0))
    ended = moved(steps)
    assert (ended.rolling, ended.journey.origin.mm, ended.journey.arrival.mm) == (None, (0, 0), (90, 0))


def test_a_hand_over_a_ball_does_not_set_it_rolling():
    assert moved([*fixes((0, 0)), *fixes((30, 0), doubt=30)]).journey is None


def test_evidence_trusts_a_clear_look_above_many_doubtful_ones():
    clear = detection("white", (0, 0))
    evidence = Evidence(clear)
    for _ in range(5):
        evidence.add(clear, detection("pink", (0, 0), doubt=40))
    assert evidence.costs.argmin() == 0


def test_an_absence_counts_bare_cloth_from_when_the_view_cleared():
    absence = Absence()
    for t, sight in enumerate([Sight.VISIBLE, Sight.COVERED, Sight.VISIBLE, Sight.VISIBLE]):
        absence.note(sight, t)
    assert absence == Absence(vacant_since_s=2, was_hidden=True)


@pytest.mark.parametrize(
    ("start", "step", "pocket"),
    [
        ((0, 0), (40, 0), "middle-right"),
        ((0, 0), (8, 0), None),  # too slow
        ((0, 200), (40, 0), None),
        ((860, 500), (0, -40), "black-right"),  # past the middle pocket
    ],
)
def test_the_pocket_ahead(start, step, pocket):
    ahead = pocket_ahead(TABLE, fixes(*((start[0] + k * step[0], start[1] + k * step[1]) for k in range(5))))
    assert (ahead and ahead.name) == pocket
