"""What recorders, phones and re-uploads do to the picture, done to a simulated pot."""

import math
from functools import cache
from itertools import count, takewhile

import cv2
import numpy as np
import pytest

import cuelift
from cuelift.records.match import ScoreBar
from cuelift.synthetic.bars import paint_bar
from cuelift.synthetic.stills import make_still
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


@pytest.mark.parametrize(("event", "frames_later"), [("strike", 5), ("hit", 1)])
def test_a_frozen_picture_is_a_gap_in_one_shot(event, frames_later, tmp_path):
    true, pictures = pot()
    first = next(it.frame for it in true.events if it.kind == event) + frames_later
    analysis = analysed(tmp_path, [*pictures[:first], *[pictures[first]] * 14, *pictures[first + 14 :]])
    (shot,) = analysis.shots
    assert (shot.seen, [it.colour for it in shot.pots]) == ("part", [it.colour for it in true.pots])
    assert any("frozen" in warning for warning in analysis.warnings)
    top_spin = shot.stroke.top_spin
    assert top_spin is None or abs(top_spin - true.stroke.top_spin) < 3 * shot.stroke.sd.top_spin


def test_five_frames_a_second_bring_a_warning_and_invent_nothing(tmp_path):
    true, pictures = pot()
    analysis = analysed(tmp_path, pictures[::5], rate=5)
    assert [[it.colour for it in shot.pots] for shot in analysis.shots] == [[it.colour for it in true.pots]]
    assert any("5 frames a second" in warning for warning in analysis.warnings)


@pytest.mark.parametrize(
    ("rate", "shown"),
    [(0.5, lambda k: k // 2), (0.25, lambda k: k // 4 * 5 // 6), (2, lambda k: 2 * k)],
    ids=["half", "quarter, after a change of frame rate", "double"],
)
def test_slowed_or_sped_up_video_is_one_shot_with_true_speeds(rate, shown, tmp_path):
    true, pictures = pot()
    numbers = takewhile(lambda number: number < len(pictures), map(shown, count()))
    analysis = analysed(tmp_path, [pictures[number] for number in numbers], 30 if rate == 0.25 else 25)
    (shot,) = analysis.shots
    assert (shot.pots, shot.foul, shot.stroke.playback_rate) == (true.pots, None, rate)
    assert shot.stroke.speed_mm_s == pytest.approx(true.stroke.speed_mm_s, abs=3 * shot.stroke.sd.speed_mm_s)
    # Two conversions leave each picture's time uncertain.
    assert shot.stroke.speed_mm_s == pytest.approx(true.stroke.speed_mm_s, rel=0.15 if rate == 0.25 else 0.05)
    assert math.dist(shot.after[0].mm, true.after[0].mm) < 15
    assert not any("frozen" in warning for warning in analysis.warnings)


@pytest.mark.parametrize("size", [(960, 540), (854, 480)], ids=["as it was", "resized"])
def test_interlacing_that_is_not_flagged_leaves_the_speed_alone(size, tmp_path):
    truth = simulated.clip("pot", fps=50.0)
    fields = [frame.picture.bgr() for frame in read_frames(truth.path, range(len(truth.cameras)))]
    is_top = (np.arange(540) % 2 == 0)[:, None, None]
    woven = (np.where(is_top, top, bottom) for top, bottom in zip(fields[::2], fields[1::2], strict=False))
    (shot,) = analysed(tmp_path, (cv2.resize(bgr, size, interpolation=cv2.INTER_AREA) for bgr in woven)).shots
    assert shot.pots == truth.shots[0].pots
    assert shot.stroke.speed_mm_s == pytest.approx(truth.shots[0].stroke.speed_mm_s, rel=0.05)


def test_of_a_split_screen_the_left_table_is_measured_with_its_own_bar(tmp_path):
    true, pictures = pot()
    other = make_still(3, (960, 540), bar=None).bgr.copy()
    paint_bar(other, ScoreBar(("OTHER", "MATCH"), (70, 21), (3, 1), 9, 1), "green")
    pictures = [np.hstack([bgr, other]) for bgr in pictures]
    path = recode.write(tmp_path / "split.mp4", pictures, recode.Form(key_every=50))
    analysis = cuelift.analyse(path, workers=1)
    assert [(it.pots, it.player) for it in analysis.shots] == [(true.pots, true.player)]
    assert any("only the left one is measured" in warning for warning in analysis.warnings)
    layout = cuelift.identify(pictures[0], score_bar=True)
    assert (layout.score_bar.players == ("OTHER", "MATCH")) == (layout.cue_ball.px[0] > 960)


def test_a_slow_replay_from_a_floor_camera_is_no_shot():
    truth = simulated.clip("floor-replay")
    shots = cuelift.analyse(truth.path, workers=1, score_bar=False).shots
    assert [(it.pots, it.stroke.playback_rate) for it in shots] == [(it.pots, 1) for it in truth.shots]
    assert shots[0].end_s == pytest.approx(truth.shots[0].end_s, abs=1)


@pytest.mark.parametrize("rate", [30, 50, 60])
def test_repeated_frames_do_not_change_the_stroke(rate, tmp_path):
    true, pictures = pot()
    (shot,) = analysed(tmp_path, [pictures[k * 25 // rate] for k in range(len(pictures) * rate // 25)], rate).shots
    assert shot.stroke.speed_mm_s == pytest.approx(true.stroke.speed_mm_s, rel=0.05)
    assert shot.stroke.rms_mm < 4
