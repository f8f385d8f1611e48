import numpy as np
import pytest

from cuelift.game.snooker import SNOOKER
from cuelift.records.diagram import Link
from cuelift.records.shots import Ball, Pot
from cuelift.report import journeys as module
from support import shots


def journeys(shot):
    return module.journeys(shot, SNOOKER.table)


def reds(*places):
    return tuple(Ball("red", place) for place in places)


def test_a_seen_shot_is_its_tracks_and_the_balls_that_stay():
    resting, (white, red) = journeys(shots.red_pot())
    assert resting == [Ball("red", (300, -1000))]
    assert (white.potted, red.potted) == (False, True)
    assert white.links.tolist() == [Link.OBSERVED] * 7 + [Link.BRIDGED] * 9 + [Link.OBSERVED] * 9
    assert Link.UNSEEN not in red.links


def test_a_red_first_seen_beside_a_resting_one_came_from_the_place_now_empty():
    late = shots.track("red", (60, 0), (400, 0), range(20, 40))
    shot = shots.shot(before=reds((0, 0), (-700, 0)), after=reds((0, 0), (400, 0)), tracks=(late,))
    resting, (journey,) = journeys(shot)
    assert resting == list(reds((0, 0)))
    assert (journey.mm[0].tolist(), journey.t[0], journey.links[0]) == ([-700, 0], 0, Link.UNSEEN)


def test_a_cut_leaves_an_unseen_stretch_and_a_pot_off_camera_ends_in_its_pocket():
    cut = shots.track("red", (0, 0), (400, 800), [0, 1, 2, 20, 21])
    shot = shots.shot(before=reds((0, 0)), after=(), tracks=(cut,), pots=(Pot("red", "baulk-right"),))
    (journey,) = journeys(shot)[1]
    assert journey.links.tolist() == [Link.OBSERVED, Link.OBSERVED, Link.UNSEEN, Link.OBSERVED, Link.UNSEEN]
    assert tuple(journey.mm[-1]) == SNOOKER.table.pockets_mm["baulk-right"]


def test_an_unseen_shot_moves_what_changed_and_gives_no_pocket_that_is_not_known():
    before = (Ball("white", (0, 0)), Ball("pink", (0, -892)), Ball("blue", (500, 0)))
    after = (Ball("white", (0, 900)), Ball("blue", (502, 1)), Ball("green", (1, 2)))
    resting, (white, pink) = journeys(shots.shot(seen="none", before=before, after=after, pots=(Pot("pink", None),)))
    assert [ball.colour for ball in resting] == ["blue", "green"]
    assert white.mm.tolist() == [[0, 0], [0, 900]]
    assert pink.potted
    assert np.ptp(pink.mm, axis=0).tolist() == [0, 0]


@pytest.mark.parametrize(("time_s", "x_mm"), [(-1, -600), (0.5, -300), (9, 0)])
def test_a_journey_ends_where_the_ball_then_is(time_s, x_mm):
    points, links = journeys(shots.red_pot())[1][0].until(time_s)
    assert points[-1] == pytest.approx([x_mm, 0])
    assert len(links) == len(points) - 1
