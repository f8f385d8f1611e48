"""Lenses, lamps and cloths, put on simulated pictures after they are drawn."""

import cv2
import numpy as np
import pytest

import cuelift
from cuelift.calibration.cloth import Cloth, cloths_in
from cuelift.calibration.lens import Lens
from cuelift.synthetic.stills import make_still
from cuelift.synthetic.venue import make_venue


def through_fisheye(bgr, corner_radians):
    """An equidistant lens, which is not the model that is fitted."""
    middle = (np.array(bgr.shape[1::-1]) - 1) / 2
    away = np.dstack(np.indices(bgr.shape[:2])[::-1]) - middle
    angle = corner_radians * np.linalg.norm(away, axis=2, keepdims=True) / np.hypot(*middle) + 1e-9
    return cv2.remap(bgr, (middle + away * np.tan(angle) / angle).astype(np.float32), None, cv2.INTER_LINEAR)


def assert_measured(bgr, balls, median_mm):
    layout = cuelift.identify(bgr)
    assert layout.reason is None
    errors_mm = [
        min((np.hypot(*np.subtract(it.mm, true.mm)) for it in layout.balls if it.colour == true.colour), default=999)
        for true in balls
    ]
    assert max(errors_mm) < 4 * median_mm
    assert np.median(errors_mm) < median_mm


@pytest.mark.parametrize("bend", [-0.05, 0.0, 0.45])
def test_bending_undoes_straightening(bend):
    lens, px = Lens.of(bend, (1280, 720)), np.array([[0.0, 0], [640, 100], [1279, 400]])
    assert lens.bent(lens.straightened(px)) == pytest.approx(px)


@pytest.mark.parametrize("rig", ["main", "roof"])
@pytest.mark.parametrize("corner_radians", [0.3, 0.7, 1.1], ids=["slight", "wide", "action camera"])
def test_a_curved_lens(rig, corner_radians):
    still = make_still(4, venue=make_venue(4, rig), bar=None)
    assert_measured(through_fisheye(still.bgr, corner_radians), still.balls, 8)


@pytest.mark.parametrize("corner_radians", [0.05, 0.6])
def test_from_above_with_a_long_cushion_out_of_the_picture(corner_radians):
    still = make_still(4, venue=make_venue(4, "roof"), bar=None)
    rows = int(still.camera.ball_px([[-600, 0], [600, 0]])[:, 1].max())
    cropped = through_fisheye(still.bgr, corner_radians)[:rows]
    assert_measured(np.ascontiguousarray(cropped), [it for it in still.balls if it.px[1] < rows - 30], 15)


@pytest.mark.parametrize("cloth_bgr", [(190, 110, 30), (165, 172, 135), (50, 40, 150)], ids=["blue", "pale", "red"])
def test_a_cloth_of_another_colour(cloth_bgr):
    still = make_still(6, venue=make_venue(6, "roof"), bar=None)
    green = next(cloths_in(still.bgr[::8, ::8].copy()))
    weight = cv2.blur(
        (green.matches(still.bgr) & (still.bgr[..., 0] < 0.4 * still.bgr[..., 1])).astype(np.float32), (2, 2)
    )
    dyed = still.bgr[..., 1:2] / green.bgr[1] * cloth_bgr
    grey_room = np.where(weight[..., None] > 0, still.bgr, still.bgr.mean(axis=2, keepdims=True) / 2)
    for ball in still.balls:
        x, y = np.rint(ball.px).astype(int)
        grey_room[y - 8 : y + 9, x - 8 : x + 9] = still.bgr[y - 8 : y + 9, x - 8 : x + 9]
    bgr = (grey_room + weight[..., None] * (dyed - grey_room)).clip(0, 255).astype(np.uint8)
    assert_measured(bgr, [it for it in still.balls if it.colour in ("white", "yellow", "black")], 6)


def test_one_lamp_with_dark_corners():
    still = make_still(7, venue=make_venue(7, "roof"), bar=None)
    y, x = np.indices(still.bgr.shape[:2])
    light = 0.25 + np.exp(-((x - 640) ** 2 + (y - 360) ** 2) / 330**2)[..., None]
    assert_measured((still.bgr * light + 45 * light**3).clip(0, 255).astype(np.uint8), still.balls, 6)


def test_a_cloth_holds_its_own_shade_and_glare_and_no_other_hue():
    colours = np.array(
        [[(10, 150, 10), (3, 45, 3), (90, 210, 90), (20, 200, 230), (150, 150, 150), (0, 10, 0)]], np.uint8
    )
    assert Cloth(np.array([10.0, 150, 10])).matches(colours).tolist() == [[True] * 3 + [False] * 3]


@pytest.mark.parametrize(("roughness", "cloths"), [(0.01, 1), (0.15, 0)], ids=["cloth", "face"])
def test_a_patch_of_another_colour_is_cloth_only_if_it_is_smooth(roughness, cloths):
    thumbnail = np.full((56, 100, 3), 10, np.uint8)
    thumbnail[12:50, 20:80] = np.exp(np.random.default_rng(0).normal(0, roughness, (38, 60, 1))) * (60, 75, 120)
    assert len(list(cloths_in(thumbnail))) == cloths
