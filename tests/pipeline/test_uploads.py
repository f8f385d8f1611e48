"""What recorders, phones and re-uploads do to the picture, done to a simulated pot."""

import math
from functools import cache

import cv2
import numpy as np
import pytest

import cuelift
from cuelift.video.reader import read_frames
from support import recode, simulated


@cache
def pot():
    truth = simulated.clip("pot")
    return truth.shots[0], [frame.picture.bgr() for frame in read_frames(truth.path, range(len(truth.cameras)))]


def analysed(folder, pictures, rate=25):
    path = recode.write(folder / "upload.mp4", list(pictures), recode.Form(key_every=50), rate)
    return cuelift.analyse(path, workers=1, score_bar=False)


def subtitled(number, bgr):
    bgr, (x, y) = bgr.copy(), pot()[0].tracks[0].px[len(pot()[0].tracks[0].px) // 4]
    for colour, thickness in (((0, 0, 0), 4), ((255, 255, 255), 1))[: 2 * (20 < number < 90)]:
        cv2.putText(bgr, "a nice angle here", (int(x) - 90, int(y) + 5), 0, 0.7, colour, thickness, cv2.LINE_AA)
    return bgr


def watermarked(number, bgr):
    return cv2.addWeighted(
        bgr, 0.5, cv2.putText(bgr.copy(), "@snooker.room", (380, 280), 0, 0.9, (255,) * 3, 2), 0.5, 0
    )


def upright(number, bgr):
    fill = cv2.resize(cv2.blur(cv2.resize(bgr[:, 330:630], (90, 160)), (9, 9)), (960, 1706))
    fill[583:1123] = bgr
    return fill


def shaken(number, bgr):
    shift = np.array([[1, 0, 5 * math.sin(number * 0.36)], [0, 1, 5 * math.sin(number * 0.52 + 1)]])
    return cv2.warpAffine(bgr, shift, bgr.shape[1::-1])


def squeezed(number, bgr):
    return cv2.resize(bgr, (720, 540), interpolation=cv2.INTER_AREA)


def smeared(number, bgr):
    return cv2.addWeighted(bgr, 0.5, pot()[1][max(number - 1, 0)], 0.5, 0)


def mirrored(number, bgr):
    return cv2.flip(bgr, 1)


@pytest.mark.parametrize("spoil", [subtitled, watermarked, upright, shaken, squeezed, smeared, mirrored])
def test_the_story_is_the_same(spoil, tmp_path):
    true, pictures = pot()
    analysis = analysed(tmp_path, (spoil(number, bgr) for number, bgr in enumerate(pictures)))
    (shot,) = analysis.shots
    assert (shot.pots, len(shot.after)) == (true.pots, len(true.after))
    assert math.dist(shot.after[0].mm, true.after[0].mm) < 15
    assert any("mirrored" in warning for warning in analysis.warnings) == (spoil is mirrored)


def test_a_frozen_picture_is_a_gap_in_one_shot(tmp_path):
    true, pictures = pot()
    first = true.start_frame + 5
    analysis = analysed(tmp_path, [*pictures[:first], *[pictures[first]] * 14, *pictures[first + 14 :]])
    (shot,) = analysis.shots
    assert (shot.seen, [it.colour for it in shot.pots]) == ("part", [it.colour for it in true.pots])
    assert any("frozen" in warning for warning in analysis.warnings)


def test_five_frames_a_second_bring_a_warning_and_invent_nothing(tmp_path):
    true, pictures = pot()
    analysis = analysed(tmp_path, pictures[::5], rate=5)
    assert [[it.colour for it in shot.pots] for shot in analysis.shots] == [[it.colour for it in true.pots]]
    assert any("5 frames a second" in warning for warning in analysis.warnings)


@pytest.mark.parametrize("rate", [30, 50, 60])
def test_repeated_frames_do_not_change_the_stroke(rate, tmp_path):
    true, pictures = pot()
    (shot,) = analysed(tmp_path, [pictures[k * 25 // rate] for k in range(len(pictures) * rate // 25)], rate).shots
    assert shot.stroke.speed_mm_s == pytest.approx(true.stroke.speed_mm_s, rel=0.05)
    assert shot.stroke.rms_mm < 4
