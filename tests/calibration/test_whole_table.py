import cv2
import numpy as np
import pytest

from support.tables import coded, errors_mm, lit, other_camera, outline_px, register, table, warped, with_bar, with_body

LOOKS = {"dim": (0.55, 0.55, 0.55), "bright": (1.35, 1.35, 1.35), "warm": (0.65, 0.92, 1.12), "cool": (1.2, 0.95, 0.72)}


def assert_registers(bgr, true, within_mm):
    found = register(bgr)
    assert found.reason is None
    assert errors_mm(found.camera, true).max() < within_mm
    return found


def assert_declines(bgr, because=""):
    found = register(bgr)
    assert found.camera is None
    assert found.reason
    assert because in found.reason


@pytest.mark.parametrize("rig", ["main", "roof"])
@pytest.mark.parametrize(("seed", "from_baulk"), [(0, False), (1, False), (2, True)])
def test_finds_the_true_camera_and_the_baulk_end(rig, seed, from_baulk):
    bgr, true = table(seed, rig, from_baulk)
    found = assert_registers(bgr, true, 6)
    assert np.median(errors_mm(found.camera, true)) < 3
    assert found.baulk_evidence > 0.5
    assert found.camera.radius_px([500, -1200]) == pytest.approx(true.radius_px([500, -1200]), rel=0.01)
    assert found.camera.position_mm[2] > 2000
    assert np.linalg.det(found.camera.matrix[:, :3]) > 0


def test_the_same_picture_gives_the_same_camera():
    assert np.array_equal(register(table()[0]).camera.matrix, register(table()[0].copy()).camera.matrix)


@pytest.mark.parametrize("factor", [0.5, 3])
def test_from_360p_to_4k(factor):
    bgr, true = table()
    resized = cv2.resize(bgr, None, fx=factor, fy=factor, interpolation=cv2.INTER_LINEAR)
    assert_registers(coded(resized, 60), true.scaled(factor), 10)


@pytest.mark.parametrize("look", LOOKS)
def test_under_other_light(look):
    bgr, true = table(1)
    assert_registers(coded(lit(bgr, LOOKS[look]), 90), true, 7)


@pytest.mark.parametrize(("hue_shift", "saturation"), [(22, 1), (-15, 1), (0, 0.4)])
def test_other_shades_of_cloth(hue_shift, saturation):
    bgr, true = table()
    hsv = cv2.cvtColor(bgr, cv2.COLOR_BGR2HSV) * [1, saturation, 1]
    hsv[..., 0] = (hsv[..., 0] + hue_shift) % 180
    assert_registers(cv2.cvtColor(hsv.astype(np.uint8), cv2.COLOR_HSV2BGR), true, 7)


@pytest.mark.parametrize("rig", ["main", "roof"])
@pytest.mark.parametrize(
    ("affine", "size"),
    [
        pytest.param([[1, 0, 0], [0, 1, 200]], (1280, 1120), id="letterboxed"),
        pytest.param([[1, 0, 400], [0, 1, 0]], (1680, 900), id="off centre"),
        pytest.param([[0, 1, 0], [-1, 0, 1279]], (720, 1280), id="quarter turn"),
        pytest.param([[-1, 0, 1279], [0, -1, 719]], None, id="half turn"),
        pytest.param(cv2.getRotationMatrix2D((640, 360), 7, 0.8), None, id="rolled"),
    ],
)
def test_moved_about_in_the_picture(rig, affine, size):
    assert_registers(*warped(*table(0, rig), affine, size), 7)


def test_a_bending_lens():
    bgr, true = table()
    px = np.stack(np.meshgrid(np.arange(1280), np.arange(720)), axis=-1).astype(np.float32)

    def source(px):
        away = px - np.float32([640, 360])
        return px - away * 0.02 * (away**2).sum(axis=-1, keepdims=True) / 500**2

    camera = register(cv2.remap(bgr, source(px), None, cv2.INTER_CUBIC)).camera
    spots_mm = np.array([[0, -1460.5], [0, -892.25], [0, 0], [292, 1047.5]])
    assert np.abs(true.ball_mm(source(camera.ball_px(spots_mm))) - spots_mm).max() < 6


def test_without_paint_the_far_end_is_baulk():
    bgr, true = table(2, "main", True)
    bed = cv2.fillConvexPoly(np.zeros(bgr.shape[:2], np.uint8), outline_px(true, -150).astype(np.int32), 1)
    found = assert_registers(np.where(bed[..., None], cv2.medianBlur(bgr, 15), bgr), true.from_other_end(), 6)
    assert found.baulk_evidence < 0.2


@pytest.mark.parametrize(
    ("start_mm", "end_mm"),
    [
        pytest.param((-950, -500), (-950, 500), id="over a middle pocket"),
        pytest.param((1100, 2000), (500, 1200), id="over a corner"),
        pytest.param((-1500, -900), (1500, -500), id="cutting the cloth in two"),
    ],
)
def test_with_a_player(start_mm, end_mm):
    bgr, true = table()
    assert_registers(with_body(bgr, true, start_mm, end_mm), true, 7)


@pytest.mark.parametrize(
    ("beyond_nose_mm", "width_share", "colour", "within_mm"),
    [
        pytest.param(0, 0.6, (210, 210, 210), 7, id="over most of the cushion"),
        pytest.param(70, 1.0, (60, 240, 245), 7, id="yellow and just beyond the cushion"),
        pytest.param(90, 1.0, (20, 160, 20), 7, id="green and just beyond the cushion"),
        pytest.param(-60, 1.1, (210, 210, 210), 20, id="over the whole end"),
        pytest.param(20, 0.6, (20, 160, 20), 20, id="green and touching the cloth"),
    ],
)
def test_with_a_score_bar(beyond_nose_mm, width_share, colour, within_mm):
    bgr, true = table()
    assert_registers(with_bar(bgr, true, beyond_nose_mm, width_share, colour), true, within_mm)


def test_on_a_green_carpet():
    bgr, true = table()
    frame = cv2.fillConvexPoly(np.zeros(bgr.shape[:2], np.uint8), outline_px(true, 230).astype(np.int32), 1)
    assert_registers(np.where(frame[..., None], bgr, np.uint8([30, 120, 25])), true, 6)


@pytest.mark.parametrize("kind", ["close-up", "portrait"])
def test_declines_floor_cameras(kind):
    assert_declines(other_camera(kind))


@pytest.mark.parametrize("rig", ["main", "roof"])
@pytest.mark.parametrize("lost_mm", [120, 300, 700, 1500])
@pytest.mark.parametrize("ends", [(1, 0), (0, 1), (1, 1)])
def test_declines_a_table_without_its_ends(rig, lost_mm, ends):
    bgr, true = table(0, rig)
    axis = 1 if rig == "main" else 0
    first, last = np.sort(true.ball_px([[0, 1784 - lost_mm], [0, lost_mm - 1784]])[:, axis]).astype(int)
    kept = slice(first if ends[0] else None, last if ends[1] else None)
    assert_declines(bgr[kept] if rig == "main" else bgr[:, kept])


def test_declines_a_letterboxed_zoom_that_keeps_the_middle_pockets_in_the_middle():
    bgr, true = table()
    top, bottom = true.ball_px([[0, 1400], [0, -1400]])[:, 1].astype(int)
    assert_declines(cv2.copyMakeBorder(bgr[top:bottom], 80, 80, 0, 0, cv2.BORDER_CONSTANT))


def test_declines_a_green_shape_without_pockets():
    shape = cv2.fillConvexPoly(np.zeros((720, 1280, 3), np.uint8), outline_px(table()[1]).astype(np.int32), (0, 160, 0))
    assert_declines(shape, "pockets")


def test_declines_a_table_of_the_wrong_proportions():
    assert_declines(cv2.resize(table(0, "roof")[0], (960, 720)))


@pytest.mark.filterwarnings("error")
def test_declines_blank_tiny_and_random_pictures():
    random = np.random.default_rng(0)
    assert_declines(np.zeros((720, 1280, 3), np.uint8), "no large area of cloth")
    assert_declines(random.integers(0, 256, (360, 640, 3), np.uint8))
    for shape in [(1, 1), (3, 4000), (64, 64), (64, 8000), (720, 1280)]:
        assert_declines(np.full((*shape, 3), (0, 160, 0), np.uint8))
    for _ in range(60):
        corners = random.integers(0, (640, 360), (1, random.integers(3, 7), 2)).astype(np.int32)
        assert_declines(cv2.fillPoly(np.full((360, 640, 3), 40, np.uint8), corners, (20, 150, 20)))
