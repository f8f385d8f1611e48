from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from cuelift.game.snooker import SNOOKER
from cuelift.identity.layout import Candidate, Layout
from cuelift.records.diagram import links
from cuelift.records.shots import Ball
from cuelift.report.caption import caption, draw_caption
from cuelift.report.drawing import draw_layout
from cuelift.report.overlay import Overlay
from cuelift.report.sight import Sight
from cuelift.synthetic.venue import make_venue
from support import shots


def blank(size=shots.SIZE_PX):
    return np.zeros((size[1], size[0], 3), np.uint8)


def ink_near(bgr, px, reach=1):
    x, y = np.round(px).astype(int)
    return bgr[y - reach : y + reach + 1, x - reach : x + reach + 1].reshape(-1, 3).max(axis=0).astype(int)


def candidate(mm, colour):
    return Candidate(tuple(shots.CAMERA.ball_px(mm)), mm, 10.0, colour, "red", 0.0, 0.0, 0.0, 0.0, 0.0)


def test_the_table_the_balls_and_the_rejects_are_marked_on_a_copy():
    blue, rejected = candidate((400, -400), "blue"), candidate((-400, -400), None)
    picture = blank()
    drawn = draw_layout(picture, Layout(shots.CAMERA.matrix, candidates=(blue, rejected)))
    assert not picture.any()
    assert ink_near(drawn, shots.CAMERA.project((889, 500, 40))).min() > 60
    assert not ink_near(drawn, blue.px).any()
    assert ink_near(drawn, np.add(blue.px, (0, 13))).argmax() == 0
    assert ink_near(drawn, rejected.px).argmax() == 2


@pytest.mark.parametrize("size", [(640, 360), (30, 20)])
def test_a_picture_without_a_table_gets_the_reason(size):
    assert draw_layout(blank(size), Layout(reason="no cloth")).any()


def test_a_trail_grows_with_time_and_is_left_off_other_cameras():
    analysis = shots.analysis([shots.red_pot()])
    passed, ahead = shots.CAMERA.ball_px([(-500, 0), (-100, 0)])
    on_air, cut_away, later = blank(), blank(), blank()
    Overlay(analysis).draw(on_air, 10, 0.4)
    Overlay(replace(analysis, views=())).draw(cut_away, 10, 0.4)
    Overlay(analysis).draw(later, 500, 20.0)
    assert ink_near(on_air, passed).min() > 100
    assert not ink_near(on_air, ahead).any()
    assert not ink_near(cut_away, passed).any()
    assert cut_away[:180, 540:].any()  # the small table stays
    assert not later.any()


def test_the_small_table_lets_a_pocket_beneath_it_show():
    def show_through(rig):
        analysis = shots.analysis([shots.red_pot()])
        view = replace(analysis.views[0], camera=make_venue(rig=rig).lens.camera(shots.SIZE_PX).matrix)
        dark, bright = blank(), blank() + 200
        for picture in (dark, bright):
            Overlay(replace(analysis, views=(view,))).draw(picture, 10, 0.4)
        return int(bright[30, 590, 0]) - int(dark[30, 590, 0])

    assert show_through("main") == 0
    assert show_through("roof") > 50


def test_shots_and_layouts_show_in_a_notebook_as_diagrams():
    shot = ElementTree.fromstring(shots.red_pot()._repr_svg_())
    assert len({line.get("stroke-dasharray") for line in shot.findall("{*}polyline")}) == 2
    layout = Layout(shots.CAMERA.matrix, balls=(Ball("pink", (100.0, -892.0)),))
    (pink,) = ElementTree.fromstring(layout._repr_svg_()).findall("{*}circle")
    assert (pink.get("cx"), pink.get("cy"), pink.get("r")) == ("-892.0", "100.0", "26.25")
    assert Layout(reason="no cloth")._repr_svg_() is None


@pytest.mark.parametrize(
    ("rate", "unobserved", "dashed"),
    [(30, [5, 11], 0), (60, [3, 4, 6], 0), (25, [5], 2), (30, [5, 6], 3), (30, [0], 1)],
)
def test_a_repeated_frame_is_not_dashed_but_a_hidden_one_is(rate, unobserved, dashed):
    track = shots.track("white", (0, 0), (0, 1500), range(20), unobserved)
    assert np.count_nonzero(links(replace(track, t=track.frame / rate))) == dashed


@pytest.mark.parametrize(("unobserved", "dashed"), [([4, 5, 7, 8], 0), ([4, 5, 6, 7, 8, 9], 7)])
def test_a_slow_ball_is_not_dashed_between_measurements_but_is_while_hidden(unobserved, dashed):
    assert np.count_nonzero(links(shots.track("white", (0, 0), (200, 0), range(20), unobserved))) == dashed


def test_a_trail_keeps_to_the_cloth_as_the_camera_pans():
    match, start, panned = shots.match(), blank(), blank()
    early = replace(match, views=(replace(match.views[1], cameras=()),))
    Overlay(early).draw(start, 775, 31.0)
    Overlay(match).draw(panned, 775, 31.0)
    origin = shots.CAMERA.ball_px((-590, 0))
    assert ink_near(start, origin).min() > 100
    assert not ink_near(panned, origin).any()
    assert ink_near(panned, np.add(origin, (20, 0))).min() > 100


def test_what_is_behind_a_floor_camera_is_not_drawn():
    """It stands over the blue spot and looks toward baulk."""
    matrix = np.array([[500, 0, 320], [0, 500, 180], [0, 0, 1]]) @ [[1, 0, 0, 0], [0, 0, -1, 200], [0, 1, 0, 0]]
    sight = Sight(matrix, SNOOKER.table, blank())
    assert sight.px((0, -1000), 0) is None
    (part,) = sight.lines(np.array([(0.0, -1000.0), (0.0, 1000.0)]), 0)
    assert part == pytest.approx(np.array([(320, 396), (320, 280)]))
    drawn = draw_layout(blank(), Layout(matrix))
    assert drawn[230:].any()
    assert not drawn[:210].any()  # above the far cushion


def test_the_caption_tells_each_fact_when_it_happens():
    struck, _, foul, _, doubtful, _ = shots.match(players=("A\x00B", "C")).shots
    assert caption(struck, -0.5) == ["AB at 00:00"]
    assert caption(struck, 1.0) == ["AB at 00:00", "0.60 m/s, screw, right"]
    assert caption(struck, 1.9)[-1] == "red potted: right middle"
    assert caption(foul, 22.0)[1:] == ["in-off", "foul: in-off, 4 away"]
    assert caption(doubtful, 42.0)[1:] == ["partly off camera", "pots not known", "to check"]


def test_the_tip_s_mark_is_low_and_to_the_right_for_screw_with_right_side():
    bgr = blank()
    draw_caption(bgr, shots.match().shots[0], 1.0, 0, 40)
    blue, _, red = bgr[:132, :132].astype(int).transpose(2, 0, 1)
    assert np.argwhere(blue - red > 100).mean(axis=0) / 66 - 1 == pytest.approx([0.32, 0.2], abs=0.02)
