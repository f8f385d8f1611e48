import cv2
import numpy as np
import pytest

from cuelift.calibration.screen import may_show_table
from cuelift.video.picture import Picture
from support.tables import lit, other_camera, table, warped


def passes(bgr):
    return may_show_table(Picture.from_bgr(bgr))


@pytest.mark.parametrize("rig", ["main", "roof"])
@pytest.mark.parametrize("gains", [(1, 1, 1), (0.3, 0.3, 0.3), (0.65, 0.92, 1.12), (1.2, 0.95, 0.72)])
def test_a_whole_table_passes(rig, gains):
    assert passes(lit(table(0, rig)[0], gains))


@pytest.mark.parametrize("channels", [[1, 0, 2], [0, 2, 1], [1, 1, 0]], ids=["blue", "red", "cyan"])
def test_a_cloth_of_any_colour_passes(channels):
    assert passes(np.ascontiguousarray(table()[0][..., channels]))


def test_a_small_inset_table_passes():
    assert passes(warped(*table(), [[0.4, 0, 700], [0, 0.4, 20]])[0])


def test_a_green_banner_from_side_to_side_does_not_hide_the_table():
    bgr = table()[0].copy()
    bgr[650:] = (20, 160, 20)
    assert passes(bgr)


def test_a_blurred_fill_does_not_hide_the_table():
    upright = cv2.resize(cv2.blur(table()[0][:, 440:840], (40, 40)), (720, 1280))
    upright[438:843] = cv2.resize(table()[0], (720, 405))
    assert passes(upright)


def test_close_ups_and_pictures_without_cloth_do_not_pass():
    assert not passes(other_camera("close-up"))
    assert not passes(table()[0][200:500, 400:900])
    assert not passes(np.zeros((1, 1, 3), np.uint8))
