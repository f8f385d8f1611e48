from dataclasses import replace

import numpy as np
import pytest

from cuelift.synthetic import layouts
from cuelift.synthetic.layouts import COLOUR_OF, CUE_BALL
from cuelift.synthetic.mounts import HandHeld, Pan, floor_lens, phone_lens
from cuelift.synthetic.renderer import Moment
from cuelift.synthetic.scenes import stage_scene
from cuelift.synthetic.scoring import compare
from cuelift.synthetic.stills import make_still
from cuelift.synthetic.venue import make_venue
from cuelift.synthetic.viewfinder import Viewfinder

SIZE = (480, 270)
FLOOR = floor_lens(0, -600j, "black-left")


def picture(mount, time_s, positions):
    venue = make_venue(0)
    viewfinder = Viewfinder(venue, list(dict.fromkeys(mount.at(time) for time in (0, 0.5, 1, time_s))), SIZE)
    return [
        viewfinder.picture(Moment(venue, np.repeat(layouts.centres_mm(balls)[:, None], 3, 1)), mount.at(time_s), None)
        for balls in ({}, positions)
    ]


@pytest.mark.parametrize(
    "mount",
    [FLOOR, Pan(FLOOR, FLOOR.nudged(-300, 200, 1.3), 0, 1), HandHeld(replace(FLOOR, distortion=-0.3), strength=2)],
    ids=["fixed", "pan", "hand-held"],
)
def test_a_ball_is_drawn_where_the_frame_s_camera_puts_it(mount):
    lens, place = mount.at(1), (-700, -500)
    empty, shown = picture(mount, 1, {COLOUR_OF.index("pink"): complex(*place)})
    rows, columns = np.nonzero(shown[..., 2].astype(int) - empty[..., 2] > 25)
    middle = [(axis.min() + axis.max()) / 2 for axis in (columns, rows)]
    assert middle == pytest.approx(lens.distorted(lens.camera(SIZE).ball_px(place), SIZE), abs=1)


def test_the_near_cushion_hides_the_foot_of_a_ball_behind_it():
    def height_in_radii(place):
        empty, shown = picture(FLOOR, 0, {CUE_BALL: complex(*place)})
        rows, _ = np.nonzero(shown[..., 2].astype(int) - empty[..., 2] > 25)
        return np.ptp(rows) / FLOOR.camera(SIZE).radius_px(place)

    assert height_in_radii((-600, -1755)) < 1.2 < 1.7 < height_in_radii((-600, -1300))


def test_barrel_distortion_pulls_the_corners_in_and_can_be_undone():
    lens = phone_lens(0, distortion=-0.1)
    bent = lens.distorted((0, 0), SIZE)
    assert (bent > 5).all()
    assert lens.straightened(bent, SIZE) == pytest.approx((0, 0), abs=1e-6)


@pytest.mark.parametrize("reds", [6, 10])
def test_a_floor_camera_shows_part_of_a_short_rack(reds):
    still = make_still(size=(160, 90), balls="rack", reds=reds, lens=replace(FLOOR, zoom=6))
    assert len(still.balls) == reds + 7
    assert 0 < len(still.balls_in_picture) < len(still.balls)


@pytest.mark.parametrize(
    ("scene", "seen", "seen_on_whole", "views"),
    [
        ("floor-strike", "whole", "part", [(False, False), (True, False)]),
        ("floor-pot", "whole", "part", [(True, False), (False, False), (True, False)]),
        ("unseen-pot", "part", "none", [(False, False)]),
        ("pan", "whole", "none", [(True, False), (False, True)]),
        ("hand-held", "whole", "none", [(False, True)]),
    ],
)
def test_what_is_seen_depends_on_the_cameras_used(scene, seen, seen_on_whole, views):
    truth = stage_scene(scene, fps=10).truth()
    assert [(view.whole_table, view.moving) for view in truth.views] == views
    assert (truth.shots[0].seen, truth.for_cameras("whole").shots[0].seen) == (seen, seen_on_whole)
    last = truth.views[-1]
    assert last.camera_at(last.end_frame) == pytest.approx(truth.cameras[-1].matrix)


def test_missing_an_unseen_pot_is_honest_only_if_it_is_admitted():
    truth = stage_scene("unseen-pot", fps=10).truth()
    (shot,) = truth.shots
    assert not shot.pots_known
    assert not shot.tracks[1].observed[-1]
    for pots_known in (True, False):
        found = replace(truth.as_analysis(), shots=(replace(shot, pots=(), pots_known=pots_known),))
        (pair,) = compare(found, truth).matched
        assert (pair.pots_right, pair.pots_honest) == (False, not pots_known)
