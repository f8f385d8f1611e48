"""Registration, the screen and the outline on real broadcasts."""

import json
from itertools import islice

import av
import cv2
import numpy as np
import pytest

from cuelift.calibration.screen import may_show_table
from cuelift.video.picture import Picture
from support.tables import PLACES_MM, coded, errors_mm, lit, outline_of, register


def test_every_still_registers_with_baulk_at_the_far_end_unless_it_is_seen(footage):
    for file in sorted([*(footage / "stills").glob("[ab]*"), *(footage / "stills").glob("screenshot*")]):
        bgr = cv2.imread(str(file))
        found = register(bgr)
        assert found.camera is not None, file.name
        assert may_show_table(Picture.from_bgr(bgr)), file.name
        if file.stem[0] in "ab":
            assert found.camera.position_mm[1] < -5000, file.name


@pytest.mark.parametrize(
    ("gains", "factor"),
    [((0.55,) * 3, 1), ((1.35,) * 3, 1), ((0.65, 0.92, 1.12), 1), ((1.2, 0.95, 0.72), 1), ((1.0,) * 3, 0.5)],
)
def test_light_and_size_hardly_move_the_table(footage, gains, factor):
    for file in sorted((footage / "stills").glob("[ab]*"))[::6]:
        bgr = cv2.imread(str(file))
        changed = coded(cv2.resize(lit(bgr, gains), None, fx=factor, fy=factor, interpolation=cv2.INTER_AREA), 60)
        assert np.median(errors_mm(register(changed).camera, register(bgr).camera.scaled(factor))) < 5, file.name


@pytest.mark.parametrize("name", ["cuts-03", "cuts-15", "cuts-21"])
def test_views_begin_and_end_with_the_main_camera(footage, name):
    clips = json.loads((footage / "labels.json").read_text())["clips"]
    views = next(clip["main_camera"] for clip in clips if name in clip["file"])
    outline, camera, drifts_px = None, None, []
    with av.open(str(footage / "clips" / f"{name}.mp4")) as video:
        for index, frame in enumerate(video.decode(video=0)):
            bgr = frame.to_ndarray(format="bgr24")
            picture = Picture.from_bgr(bgr)
            on_main = any(first <= index <= last for first, last in views)
            if any(index == first for first, _ in views):
                camera, outline = register(bgr).camera, outline_of(bgr)
            assert (outline is not None and outline.holds(picture)) == on_main, index
            assert may_show_table(picture) or not on_main, index
            # Main cameras creep by a pixel or two in seconds, so each is compared with the one just before it.
            if index % 7 == 0 and (again := register(bgr).camera) is not None:
                assert on_main, index
                drifts_px.append(np.linalg.norm(again.ball_px(PLACES_MM) - camera.ball_px(PLACES_MM), axis=1))
                camera = again
    assert len(drifts_px) >= 0.9 * sum((last - first) // 7 for first, last in views)
    assert np.median(drifts_px) < 0.3


def test_a_player_in_front_of_most_of_a_side_never_gives_a_wrong_table(footage):
    with av.open(str(footage / "clips" / "cuts-21.mp4")) as video:
        frames = islice(video.decode(video=0), 150, None)
        first, *others = (register(frame.to_ndarray(format="bgr24")).camera for frame in frames)
    assert max(errors_mm(camera, first).max() for camera in others if camera is not None) < 10
