"""The detector's parts on drawn pictures, in which every position is known exactly."""

import cv2
import numpy as np
import pytest

from cuelift.detection import columns as col
from cuelift.detection.candidates import find_candidates
from cuelift.detection.cover import CoverMeter
from cuelift.detection.matched_filter import LEAST_BALL_RESPONSE, find_peaks
from cuelift.detection.streaks import with_streaks
from cuelift.detection.surface import Surface
from cuelift.detection.zones import zones_of
from cuelift.synthetic.venue import Lens

SIZE = (1280, 720)
HIGH = Lens((0, -5500, 3000), (0, -200, 0), 2.3).camera(SIZE)
LOW = Lens((300, -2900, 420), (0, -600, 0), 2.4).camera(SIZE)
CLOTH, RED, BLACK, IVORY, SKIN = (10, 150, 10), (15, 15, 170), (12, 14, 12), (140, 225, 205), (165, 180, 235)
EVERYWHERE = np.array([[0, 0, *SIZE]])


def cloth():
    return np.full((SIZE[1], SIZE[0], 3), CLOTH, np.uint8)


def disc(bgr, mm, colour, camera=HIGH, radii=1.0):
    centre, radius = np.rint(16 * camera.ball_px(mm)).astype(int).tolist(), round(16 * radii * camera.radius_px(mm))
    return cv2.circle(bgr, centre, radius, colour, cv2.FILLED, cv2.LINE_AA, 4)


def surface(bgr, camera=HIGH):
    return Surface(bgr, camera, zones_of(camera, bgr.shape[:2]))


def places_mm(candidates):
    return candidates[:, col.X_MM : col.Y_MM + 1]


def test_a_shadow_is_cloth_and_a_ball_is_not():
    maps = surface(disc(disc(cloth(), (0, 0), RED), (400, 0), (6, 90, 6), radii=3))
    (ball_x, ball_y), (shadow_x, shadow_y) = HIGH.ball_px([(0, 0), (400, 0)]).astype(int)
    assert (maps.departure[ball_y, ball_x], maps.departure[shadow_y, shadow_x]) == (255, 0)


def test_the_filter_answers_to_a_ball_s_size_at_either_end_of_the_table():
    maps = surface(disc(disc(disc(cloth(), (0, 1500), RED), (0, -1500), RED), (500, 0), RED, radii=0.2))
    peaks = find_peaks(maps.departure, maps.projection, EVERYWHERE, 1.0, LEAST_BALL_RESPONSE)
    assert peaks[:, :2] == pytest.approx(HIGH.ball_px([(0, 1500), (0, -1500)]), abs=2)


@pytest.mark.parametrize("mm", [(3.3, 7.1), (-700.4, 1400.2), (612.9, -1555.5)])
def test_a_centre_is_found_to_a_fraction_of_a_pixel(mm):
    (found,) = find_candidates(surface(disc(cloth(), mm, RED)))
    assert found[: col.RADIUS] == pytest.approx(HIGH.ball_px(mm), abs=0.6)
    assert found[col.INTERIOR : col.INTERIOR + 3] == pytest.approx(RED, abs=3)
    assert found[col.ROUNDNESS] > 0.8


def test_a_box_above_the_horizon_is_harmless():
    sky = np.full((SIZE[1], SIZE[0]), 255, np.uint8)
    assert not len(find_peaks(sky, surface(cloth(), LOW).projection, np.array([[0, 0, 64, 16]]), 1.0, 0.2))


def test_touching_balls_are_two():
    found = find_candidates(surface(disc(disc(cloth(), (0, -900), RED), (53, -900), BLACK)))
    assert sorted(places_mm(found)[:, 0]) == pytest.approx([0, 53], abs=5)


@pytest.mark.parametrize("y_mm", range(-1500, 1501, 300))
def test_a_ball_of_the_cloth_s_hue_is_parted_from_its_shadow(y_mm):
    bgr, mm = np.full_like(cloth(), (160, 215, 2)), (y_mm / 3 + 7, y_mm)
    (x, y), radius = HIGH.ball_px(mm), float(HIGH.radius_px(mm))
    cv2.ellipse(bgr, ((x, y + 0.6 * radius), (2 * radius, 1.6 * radius), 0), (70, 100, 0), cv2.FILLED, cv2.LINE_AA)
    (found,) = find_candidates(surface(disc(bgr, mm, (150, 170, 2))))
    assert found[: col.RADIUS] == pytest.approx((x, y), abs=2)


def test_lettering_is_cover_and_no_ball():
    bgr, corner = cloth(), (HIGH.ball_px((-500, -900)) + np.array([0, 6])).astype(int).tolist()
    for colour, thickness in (((0, 0, 0), 4), ((255, 255, 255), 1)):
        cv2.putText(bgr, "oeaso oeaso", corner, cv2.FONT_HERSHEY_SIMPLEX, 0.9, colour, thickness, cv2.LINE_AA)
    found = find_candidates(maps := surface(bgr))
    assert not (found[:, col.ROUNDNESS] - found[:, col.CLUTTER] > 0.6).any()
    cover = CoverMeter(maps).measure(found)
    assert (cover.hides(-400, -900), cover.hides(-400, 0)) == (True, False)


def test_a_smeared_black_is_placed_at_the_middle_of_its_streak():
    moments = [disc(cloth(), (x_mm, -1000), BLACK) for x_mm in np.linspace(-45, 45, 16)]
    maps = surface(np.mean(moments, axis=0).astype(np.uint8))
    (found,) = with_streaks(maps, EVERYWHERE, find_candidates(maps), col.NO_CANDIDATES)
    assert places_mm(found[None])[0] == pytest.approx((0, -1000), abs=15)


def test_from_the_floor_the_cue_ball_is_found_against_the_hand():
    bgr = disc(disc(cloth(), (0, 500), SKIN, LOW, radii=3), (0, 0), IVORY, LOW)
    found = find_candidates(surface(bgr, LOW))
    best = found[(found[:, col.ROUNDNESS] - found[:, col.CLUTTER]).argmax()]
    assert best[: col.RADIUS] == pytest.approx(LOW.ball_px((0, 0)), abs=2)
