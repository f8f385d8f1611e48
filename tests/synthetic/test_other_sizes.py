from random import Random

import numpy as np
import pytest

from cuelift.game.rack import is_rack
from cuelift.game.snooker import game_on
from cuelift.synthetic import layouts, player
from cuelift.synthetic.layouts import CUE_BALL, REDS
from cuelift.synthetic.match import Match
from cuelift.synthetic.mounts import floor_lens
from cuelift.synthetic.physics import Stroke, simulate
from cuelift.synthetic.scenes import stage_scene
from cuelift.synthetic.stills import make_still
from cuelift.synthetic.venue import make_venue

SMALL = game_on("1881x943").table
TABLES = [SMALL, *(game_on(*given).table for given in [("10ft", 70), ("1200x800", 35), ("2500x1000", 48)])]


@pytest.mark.parametrize("rig", ["main", "roof"])
@pytest.mark.parametrize("table", TABLES)
def test_cameras_frame_the_table(table, rig):
    size = (1280, 720)
    for seed in range(10):
        shares = make_venue(seed, rig, table=table).lens.camera(size).ball_px(table.mouths_mm) / size
        assert ((shares > 0) & (shares < 1)).all()
        assert np.ptp(shares, axis=0).max() > 0.6


@pytest.mark.parametrize("table", TABLES)
def test_every_pocket_takes_the_ball(table):
    for pocket, (x_mm, y_mm) in table.pockets_mm.items():
        way = complex(np.sign(x_mm), np.sign(y_mm))
        motion = simulate({CUE_BALL: complex(x_mm, y_mm) - 250 * way}, Stroke(600 * way, 1), table=table)
        assert [contact.other for contact in motion.contacts] == [pocket]


@pytest.mark.parametrize("scene", ["showcase", "respot", "in-off", "racking", "spot-taken"])
def test_scenes_are_played_within_the_cushions_of_a_small_table(scene):
    truth = stage_scene(scene, fps=5, venue=make_venue(table=SMALL)).truth()
    assert truth.as_analysis().table == SMALL
    assert any(shot.pots for shot in truth.shots)
    resting_mm = [ball.mm for shot in truth.shots for ball in shot.before + shot.after]
    assert (np.abs(resting_mm) < (SMALL.half_width_mm, SMALL.half_length_mm)).all()


def test_a_rack_is_set_where_there_is_room_for_it():
    racked = layouts.rack(table=SMALL)
    assert is_rack(SMALL, [(racked[red].real, racked[red].imag) for red in REDS])
    with pytest.raises(ValueError, match="no room to rack 15 reds"):
        layouts.rack(table=game_on("1500x750").table)


def test_what_was_made_for_another_table_is_refused():
    venue = make_venue(table=SMALL)
    with pytest.raises(ValueError, match="another table"):
        make_still(size=(160, 90), venue=venue, lens=floor_lens())
    with pytest.raises(ValueError, match="another table"):
        Match(venue=venue).play(player.break_off(layouts.rack(), Random(0)))
    with pytest.raises(ValueError, match="same size of table"):
        Match(venue=venue).jump(make_venue(), layouts.rack())
