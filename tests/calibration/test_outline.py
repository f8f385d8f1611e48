from functools import cache

import cv2
import numpy as np
import pytest

from cuelift.video.picture import Picture
from support.tables import coded, lit, other_camera, outline_of, outline_px, table, warped, with_bar, with_body

VIEWS = [(0, "main", False, (1280, 720)), (1, "main", False, (640, 360)), (0, "roof", False, (1280, 720))]
every_view = pytest.mark.parametrize("view", VIEWS, ids=["main", "360p", "roof"])


@cache
def outline(view):
    return outline_of(table(*view)[0])


def holds(view, bgr):
    return outline(view).holds(Picture.from_bgr(bgr))


@every_view
def test_holds_through_coding_flashes_and_graphics(view):
    bgr, camera = table(*view)
    assert holds(view, bgr)
    assert holds(view, coded(bgr, 35))
    assert holds(view, lit(bgr, (1.4, 1.4, 1.4)))
    assert holds(view, cv2.addWeighted(bgr, 0.6, bgr, 0, 0.4 * 255))
    assert holds(view, with_bar(bgr, camera, 20, 0.7))
    assert holds(view, with_bar(bgr, camera, -40, 1.02))


@every_view
@pytest.mark.parametrize(("start_mm", "end_mm"), [((-1100, -300), (0, 200)), ((950, -900), (950, 900))])
def test_holds_with_a_player(view, start_mm, end_mm):
    bgr, camera = table(*view)
    assert holds(view, with_body(bgr, camera, start_mm, end_mm, len(bgr) // 7))


def test_holds_when_the_first_frame_had_the_player_and_the_bar():
    bgr, camera = table()
    first = with_bar(with_body(bgr, camera, (-1100, -300), (0, 200)), camera, 30, 1.05)
    assert outline_of(first).holds(Picture.from_bgr(bgr))


@every_view
@pytest.mark.parametrize("direction", [(1, 0), (-1, 0), (0, 1), (0, -1)])
@pytest.mark.parametrize(("ball_radii", "expected"), [(0.08, True), (0.35, False), (1, False), (5, False)])
def test_a_nudge_of_a_quarter_radius_ends_it(view, direction, ball_radii, expected):
    bgr, camera = table(*view)
    x_px, y_px = np.multiply(direction, ball_radii * camera.radius_px([0, 0]))
    assert holds(view, warped(bgr, camera, [[1, 0, x_px], [0, 1, y_px]])[0]) is expected


@every_view
@pytest.mark.parametrize("ball_radii", [-0.5, 0.5])
def test_a_zoom_ends_it(view, ball_radii):
    bgr, camera = table(*view)
    corners = outline_px(camera)
    zoom = 1 + ball_radii * camera.radius_px([0, 0]) / (np.ptp(corners, axis=0).min() / 2)
    assert not holds(view, warped(bgr, camera, cv2.getRotationMatrix2D(corners.mean(axis=0), 0, zoom))[0])


@every_view
@pytest.mark.parametrize("kind", ["close-up", "portrait"])
def test_a_cut_a_dissolve_or_a_wipe_ends_it(view, kind):
    bgr, camera = table(*view)
    other = cv2.resize(other_camera(kind), view[3])
    assert not holds(view, other)
    assert not holds(view, cv2.addWeighted(bgr, 0.75, other, 0.25, 0))
    x_px = outline_px(camera)[:, 0]
    front = int(x_px.min() + 0.3 * np.ptp(x_px))
    assert not holds(view, np.hstack([other[:, :front], bgr[:, front:]]))


def test_black_or_another_size_ends_it():
    assert not holds(VIEWS[0], np.zeros((720, 1280, 3), np.uint8))
    assert not holds(VIEWS[0], table(*VIEWS[1])[0])
