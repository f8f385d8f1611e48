"""The ball finder and its parts on drawn pictures, in which every position is known exactly.

These pictures are drawn here, with OpenCV, and share no code with the tiles that the network was trained on.
"""

import cv2
import numpy as np
import pytest

from cuelift.detection import columns as col
from cuelift.detection.candidates import find_candidates
from cuelift.detection.cover import CoverMeter
from cuelift.detection.matched_filter import LEAST_RESPONSE, respond
from cuelift.detection.sizes import radii_by_camera
from cuelift.detection.surface import SURELY_NOT_CLOTH, Surface
from cuelift.detection.zones import jaws_px, placed, zones_of
from cuelift.synthetic.venue import Lens

SIZE = (1280, 720)
HIGH = Lens((0, -5500, 3000), (0, -200, 0), 2.3).camera(SIZE)
LOW = Lens((300, -2900, 420), (0, -600, 0), 2.4).camera(SIZE)
CLOTH, RED, BLACK, IVORY, SKIN = (10, 150, 10), (15, 15, 170), (12, 14, 12), (160, 235, 225), (150, 170, 225)
EVERYWHERE = np.array([[0, 0, *SIZE]])


def cloth(colour=CLOTH):
    return np.full((SIZE[1], SIZE[0], 3), colour, np.uint8)


def disc(bgr, px, radius_px, colour, squash=1.0):
    centre, radius = np.rint(16 * np.asarray(px)).astype(int).tolist(), round(16 * radius_px - 8)
    return cv2.ellipse(bgr, centre, (radius, round(squash * radius)), 0, 0, 360, colour, cv2.FILLED, cv2.LINE_AA, 4)


def with_balls(bgr, *balls, camera=HIGH):
    """Each is a place and a colour, and gets a shadow, a lit top and a glint."""
    sine, shade = camera.position_mm[2] / np.linalg.norm(camera.position_mm), (0.45 * bgr[0, 0]).tolist()
    for mm, _ in balls:
        disc(bgr, camera.project([*mm, 0]), camera.radius_px(mm), shade, sine)
    for mm, colour in sorted(balls, key=lambda ball: -ball[0][1]):
        px, radius = camera.ball_px(mm), float(camera.radius_px(mm))
        for share in np.linspace(0, 0.5, 5):
            disc(bgr, px - (0, share * radius), (1 - share) * radius, np.multiply(colour, 0.75 + 0.6 * share).tolist())
        disc(bgr, px - (0, 0.5 * radius), 0.25 * radius, (255, 255, 255))
    return bgr


def surface(bgr, camera=HIGH):
    return Surface(bgr, zones_of(camera, bgr.shape), radii_by_camera(camera, bgr.shape))


def balls_in(bgr, camera=HIGH, least_chance=0.5):
    found = placed(find_candidates(surface(bgr, camera), expected_px=jaws_px(camera)), camera)
    return found[found[:, col.CHANCE] > least_chance]


def test_a_shadow_is_not_cover_and_a_ball_is():
    maps = surface(disc(with_balls(cloth(), ((0, 0), RED)), HIGH.ball_px((400, 0)), 20, (6, 90, 6)))
    (ball_x, ball_y), (shadow_x, shadow_y) = HIGH.ball_px([(0, 0), (400, 0)]).astype(int)
    assert maps.departure[ball_y + 2, ball_x] >= SURELY_NOT_CLOTH > maps.departure[shadow_y, shadow_x]


def test_the_filter_answers_to_a_ball_at_either_end_and_not_to_a_speck_or_a_line():
    places = HIGH.ball_px([(0, 1500), (0, -1500)])
    bgr = disc(with_balls(cloth(), ((0, 1500), RED), ((0, -1500), RED)), HIGH.ball_px((500, 0)), 1.5, RED)
    maps = surface(cv2.line(bgr, (0, 330), (1279, 330), SKIN, 4))
    peaks = respond(maps.departure, maps.radii_px, np.array([[480, 0, 800, 720]]), 1.0, LEAST_RESPONSE)
    apart = np.linalg.norm(peaks[:, None, :2] - places, axis=2)
    assert (apart.min(axis=0) < 3).all()
    assert (apart.min(axis=1) < 16).all()


def test_the_sky_is_harmless():
    sky = np.random.default_rng(0).integers(0, 256, SIZE[::-1], np.uint8)
    assert not len(respond(sky, surface(cloth(), LOW).radii_px, np.array([[0, 0, 64, 16]]), 1.0, LEAST_RESPONSE))


@pytest.mark.parametrize("mm", [(3.3, 7.1), (-700.4, 1400.2), (612.9, -1555.5)])
@pytest.mark.parametrize("colour", [CLOTH, (170, 110, 30), (160, 170, 135)], ids=["green", "blue", "pale"])
def test_a_centre_is_found_to_a_fraction_of_a_pixel_on_any_cloth(mm, colour):
    (found,) = balls_in(with_balls(cloth(colour), (mm, RED)))
    assert found[col.PX] == pytest.approx(HIGH.ball_px(mm), abs=0.8)
    assert found[col.RADIUS] == pytest.approx(HIGH.radius_px(mm), rel=0.12)
    assert found[col.INTERIOR : col.INTERIOR + 3] == pytest.approx(RED, abs=25)


@pytest.mark.parametrize("degrees", range(0, 180, 30))
def test_a_cue_ball_that_burns_out_into_a_streak_is_one_ball(degrees):
    light, px, radius_px = np.zeros(SIZE[::-1], np.float32), HIGH.ball_px((0, 0)), float(HIGH.radius_px((0, 0)))
    way = 1.1 * radius_px * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    for share in np.linspace(-1, 1, 15):
        light += disc(np.zeros(SIZE[::-1], np.uint8), px + share * way, radius_px, 255) / (255 * 15)
    linear = (1 - light[..., None]) * (cloth() / 255) ** 2.2 + light[..., None] * (0.45, 3, 3)
    (found,) = balls_in((255 * linear.clip(0, 1) ** (1 / 2.2)).astype(np.uint8))
    assert found[col.PX] == pytest.approx(px, abs=radius_px)


def test_every_red_of_a_rack_is_found():
    rack = [(53 * (place - row / 2), -950 - 46 * row) for row in range(5) for place in range(row + 1)]
    found = balls_in(with_balls(cloth(), *((mm, RED) for mm in rack)))
    assert len(found) == 15
    assert np.linalg.norm(found[:, None][col.MM] - rack, axis=2).min(axis=0).max() < 12


@pytest.mark.parametrize("y_mm", range(-1500, 1501, 600))
def test_a_ball_of_the_cloth_s_hue_is_parted_from_its_shadow(y_mm):
    mm = y_mm / 3 + 7, y_mm
    (found,) = balls_in(with_balls(cloth((160, 215, 2)), (mm, (150, 170, 2))))
    assert found[col.PX] == pytest.approx(HIGH.ball_px(mm), abs=2)


def test_under_a_lamp_the_dark_corners_are_cloth_and_their_balls_are_found():
    places = [(0, 0), (-780, -1600), (780, 1600)]
    y, x = np.indices(SIZE[::-1])
    light = 0.25 + np.exp(-(((x - 640) / 260) ** 2) - ((y - 300) / 200) ** 2)
    bgr = (with_balls(cloth(), *((mm, RED) for mm in places)) * light[..., None]).astype(np.uint8)
    found = balls_in(bgr)
    assert np.array(sorted(found[col.MM].tolist())) == pytest.approx(np.array(sorted(places)), abs=12)
    assert not CoverMeter(surface(bgr), HIGH).measure(found).is_obscured


def test_lettering_is_cover_and_no_ball():
    bgr, corner = cloth(), (HIGH.ball_px((-500, -900)) + np.array([0, 6])).astype(int).tolist()
    for colour, thickness in (((0, 0, 0), 4), ((255, 255, 255), 1)):
        cv2.putText(bgr, "oeaso oeaso", corner, cv2.FONT_HERSHEY_SIMPLEX, 0.9, colour, thickness, cv2.LINE_AA)
    found = balls_in(bgr)
    assert not len(found)
    cover = CoverMeter(surface(bgr), HIGH).measure(found)
    assert (cover.hides(-400, -900), cover.hides(-400, 0)) == (True, False)


@pytest.mark.parametrize("colour", [BLACK, IVORY], ids=["black", "white"])
def test_a_streak_is_one_ball_at_its_middle(colour):
    moments = [with_balls(cloth(), ((x_mm, -1000), colour)) for x_mm in np.linspace(-45, 45, 16)]
    (found,) = balls_in(np.mean(moments, axis=0).astype(np.uint8), least_chance=0.25)  # as video follows
    assert found[col.MM] == pytest.approx((0, -1000), abs=15)


def test_from_the_floor_the_cue_ball_is_found_against_the_hand():
    bgr = disc(cloth(), LOW.ball_px((0, 500)), 3 * LOW.radius_px((0, 500)), SKIN, 0.5)
    (found,) = balls_in(with_balls(bgr, ((0, 0), IVORY), camera=LOW), LOW)
    assert found[col.PX] == pytest.approx(LOW.ball_px((0, 0)), abs=2)


def test_a_ball_is_found_half_behind_the_near_cushion_and_half_out_of_the_picture():
    hidden, cut = (0, -1000), (400, -200)
    bgr = with_balls(cloth(), (hidden, RED), (cut, RED))
    row, column = round(HIGH.ball_px(hidden)[1] + 1), round(HIGH.ball_px(cut)[0] + 2)
    bgr[row : row + 14], bgr[row + 14 :] = (12, 170, 12), (20, 20, 70)
    found = balls_in(np.ascontiguousarray(bgr[:, :column]))
    assert np.array(sorted(found[col.PX].tolist())) == pytest.approx(HIGH.ball_px([hidden, cut]), abs=2)
