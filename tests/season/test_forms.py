"""However a clip is stored, it gives the shots and pots of the clean clip, and its positions to within 30 mm."""

import os
from fractions import Fraction

import av
import cv2
import numpy as np
import pytest

import cuelift
from cuelift.synthetic.scoring import ball_errors_mm
from support import simulated
from support.recode import BT601, BT709, FULL, LIMITED, Form, join, write

TOLERANCE_MM = 30
RATE = 50  # the source's, so that slower and uneven rates and interlaced fields are all real moments
SIZE = (960, 540)
SMALL = (640, 360)

# Forms that only change how frames are found are checked frame by frame in tests/video; these change the pictures.
FORMS = {
    "360p, full range, BT.709": Form(".mkv", size=SMALL, standard=BT709, levels=FULL),
    "HEVC 10-bit": Form(".mov", "libx265", "yuv420p10le", SMALL, standard=BT709, levels=LIMITED),
    "VP9": Form(".webm", "libvpx-vp9", size=SMALL, standard=BT601),
    "AV1": Form(".mp4", "libsvtav1", size=SMALL, first_stream="audio"),
    "MJPEG": Form(".avi", "mjpeg", "yuvj420p"),
    "turned": Form(rotation=90, first_stream="cover"),
}
PAL = Form(".ts", "mpeg2video", size=(720, 576), pixel_aspect=Fraction(64, 45), interlaced=True, start_s=9000)


@pytest.fixture(scope="module")
def source():
    return simulated.clip(size=SIZE, fps=RATE).path


@pytest.fixture(scope="module")
def pictures(source):
    with av.open(str(source)) as container:
        return [frame.to_ndarray(format="bgr24") for frame in container.decode(video=0)]


@pytest.fixture(scope="module")
def clean(source):
    (shot,) = cuelift.analyse(source).shots
    assert shot.pots
    return shot


def assert_same_play(path, clean):
    analysis = cuelift.analyse(path, workers=1)
    (shot,) = analysis.shots
    assert (shot.pots, shot.seen, analysis.warnings) == (clean.pots, clean.seen, ())
    assert shot.start_s == pytest.approx(clean.start_s, abs=0.15)
    for found, expected in ((shot.before, clean.before), (shot.after, clean.after)):
        errors_mm = ball_errors_mm(found, expected)
        assert len(errors_mm) == len(found) == len(expected)
        assert max(errors_mm) < TOLERANCE_MM
    return analysis


def cue_ball_px(shot):
    return next(track.px[-1] for track in shot.tracks if track.colour == "white")


@pytest.mark.slow
@pytest.mark.parametrize("name", FORMS)
def test_codecs_and_colour_spaces(name, pictures, clean, tmp_path):
    assert_same_play(write(tmp_path / f"clip{FORMS[name].suffix}", pictures[::2], FORMS[name]), clean)


def test_interlaced_anamorphic_broadcast(pictures, clean, tmp_path):
    def woven():
        for fields in zip(pictures[::2], pictures[1::2], strict=False):
            top, bottom = (cv2.resize(field, PAL.size, interpolation=cv2.INTER_AREA) for field in fields)
            top[1::2] = bottom[1::2]
            yield top

    analysis = assert_same_play(write(tmp_path / "clip.ts", woven(), PAL), clean)
    assert analysis.size_px == (1024, 576)
    assert cue_ball_px(analysis.shots[0]) == pytest.approx(cue_ball_px(clean) * 1024 / SIZE[0], abs=2)


def test_letterbox_at_a_variable_rate(pictures, clean, tmp_path):
    kept = np.cumsum([0, *np.random.default_rng(0).integers(1, 5, len(pictures))])
    kept = kept[kept < len(pictures)]
    boxed = (np.pad(pictures[index], ((90, 90), (0, 0), (0, 0))) for index in kept)
    assert_same_play(write(tmp_path / "clip.mkv", boxed, times_s=kept / RATE), clean)


def test_a_change_of_size_and_clock_in_mid_shot(pictures, clean, tmp_path):
    cut = 2 * round((clean.start_s + 1) * RATE / 2)
    first = write(tmp_path / "a.ts", pictures[:cut:2], Form(start_s=500))
    second = write(tmp_path / "b.ts", pictures[cut::2], Form(size=SMALL, start_s=2))
    assert_same_play(join(tmp_path / "clip.ts", [first, second]), clean)


@pytest.mark.slow
def test_4k_is_reported_in_its_own_pixels(pictures, clean, tmp_path):
    form = Form(".mov", "mpeg4", size=(3840, 2160), options={"bf": "0", "motion_est": "zero"})
    analysis = assert_same_play(write(tmp_path / "clip.mov", pictures[::4], form, rate=RATE / 4), clean)
    assert cue_ball_px(analysis.shots[0]) == pytest.approx(cue_ball_px(clean) * 4 + 1.5, abs=6)


def test_damage_is_reported_with_its_times(pictures, clean, tmp_path):
    rest = [pictures[-1]] * 75
    path = write(tmp_path / "clip.mp4", pictures[::2] + rest, Form(size=SMALL, muxer={"movflags": "faststart"}))
    with av.open(str(path)) as container:
        keys = [packet.pos for packet in container.demux(video=0) if packet.is_keyframe]
    with path.open("r+b") as file:
        file.seek(keys[-5])
        file.write(bytes(keys[-4] - keys[-5]))
    os.truncate(path, keys[-2])

    analysis = cuelift.analyse(path)
    assert [shot.pots for shot in analysis.shots] == [clean.pots]
    damaged_s, cut_s = (len(keys) - 5) * 12 / 25, (len(keys) - 2) * 12 / 25
    assert sorted(warning.split(" s ")[0] for warning in analysis.warnings) == [
        f"{damaged_s:.2f}",
        f"the file is cut short: {cut_s:.2f}",
    ]
