from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from cuelift.identity.layout import Candidate, Layout
from cuelift.records.shots import Ball
from cuelift.report.drawing import draw_layout
from cuelift.report.overlay import Overlay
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
