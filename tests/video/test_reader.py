"""Every form of file gives the right frames, at the right times, from wherever reading starts."""

import gc
from fractions import Fraction

import av
import numpy as np
import pytest

from cuelift.video.container import Demuxer
from cuelift.video.reader import Video, probe, read_frames
from support.cards import SIZE, cards, colour_error, number_on
from support.reading import assert_any_start_agrees, read_all
from support.recode import BT601, BT709, FULL, LIMITED, Form, join, write

COUNT = 60
OPEN_GOP = {"x264-params": "open-gop=1:bframes=3:b-adapt=0"}
FORMS = {
    "h264 mp4": Form(),
    "h264 fragmented mp4": Form(muxer={"movflags": "frag_keyframe+empty_moov"}),
    "h264 mov": Form(".mov"),
    "h264 mkv": Form(".mkv"),
    "h264 ts": Form(".ts"),
    "h264 m2ts": Form(".m2ts"),
    "h264 flv": Form(".flv"),
    "h264 avi": Form(".avi"),
    "h264 bare": Form(".h264"),
    "h264 open gop mp4": Form(options=OPEN_GOP),
    "h264 open gop mkv": Form(".mkv", options=OPEN_GOP),
    "h264 open gop ts": Form(".ts", options=OPEN_GOP),
    "h264 open gop avi": Form(".avi", options=OPEN_GOP),
    "h264 open gop bare": Form(".h264", options=OPEN_GOP),
    "hevc bare": Form(".hevc", "libx265"),
    "mpeg4 mp4": Form(codec="mpeg4"),
    "h264 intra refresh": Form(".ts", options={"intra-refresh": "1"}),
    "h264 4:2:2": Form(pixels="yuv422p"),
    "h264 4:4:4 full range": Form(pixels="yuv444p", levels=FULL, standard=BT709),
    "hevc 10 bit mp4": Form(codec="libx265", pixels="yuv420p10le", standard=BT709),
    "hevc 10 bit ts": Form(".ts", "libx265", "yuv420p10le"),
    "hevc 10 bit full range mkv": Form(".mkv", "libx265", "yuv420p10le", levels=FULL),
    "vp9 webm": Form(".webm", "libvpx-vp9"),
    "vp9 odd size": Form(".webm", "libvpx-vp9", size=(321, 181)),
    "av1 mp4": Form(codec="libsvtav1"),
    "av1 mkv": Form(".mkv", "libsvtav1"),
    "mpeg2 ts": Form(".ts", "mpeg2video"),
    "mpeg2 program stream": Form(".mpg", "mpeg2video"),
    "mpeg2 interlaced": Form(".ts", "mpeg2video", interlaced=True),
    "mpeg4 avi": Form(".avi", "mpeg4"),
    "mjpeg avi": Form(".avi", "mjpeg", "yuvj420p"),
    "mjpeg 4:2:2 mov": Form(".mov", "mjpeg", "yuvj422p"),
    "rgb mov": Form(".mov", "png", "rgb24"),
    "bt709 limited": Form(standard=BT709, levels=LIMITED),
    "bt709 full": Form(standard=BT709, levels=FULL),
    "bt601 full": Form(standard=BT601, levels=FULL),
    "h264 interlaced": Form(".ts", interlaced=True),
    "anamorphic mp4": Form(size=(240, 180), pixel_aspect=Fraction(4, 3)),
    "anamorphic interlaced ts": Form(
        ".ts", "mpeg2video", size=(240, 180), pixel_aspect=Fraction(4, 3), interlaced=True
    ),
    "turned 90": Form(rotation=90),
    "turned 180": Form(rotation=180),
    "turned 270": Form(".mov", rotation=270),
    "late start ts": Form(".ts", start_s=5000),
    "late start mkv": Form(".mkv", start_s=70),
    "late start mp4": Form(start_s=70),
    "clock wraps": Form(".ts", start_s=2**33 / 90_000 - 1),
    "audio first": Form(".mkv", first_stream="audio"),
    "audio first ts": Form(".ts", first_stream="audio"),
    "cover first": Form(first_stream="cover"),
    "cover first mkv": Form(".mkv", first_stream="cover"),
}


QUICK = ("h264 mp4", "h264 ts", "h264 open gop avi", "mpeg4 avi", "anamorphic interlaced ts", "turned 90", "rgb mov")


@pytest.mark.parametrize("name", [pytest.param(name, marks=[pytest.mark.slow] * (name not in QUICK)) for name in FORMS])
def test_every_form_gives_the_same_frames(name, tmp_path):
    form = FORMS[name]
    path = write(tmp_path / f"clip{form.suffix}", cards(COUNT), form)
    index, frames = read_all(path)

    assert (index.frames, index.warnings) == (COUNT, ())
    assert index.size_px == (form.size if "odd" in name else SIZE)
    assert index.duration_s == pytest.approx(COUNT / 25, abs=0.002)
    assert len(index.groups) >= 3 or name == "h264 intra refresh"
    assert [frame.index for frame in frames] == [number_on(frame.picture.bgr()) for frame in frames] == [*range(COUNT)]
    assert [frame.time_s for frame in frames] == pytest.approx(np.arange(COUNT) / 25, abs=0.002)
    picture = frames[0].picture
    assert colour_error(picture.bgr()) <= 7
    assert (picture.width, picture.height) == index.size_px
    assert all(p.flags.c_contiguous and not p.flags.writeable for p in (picture.y, picture.u, picture.v))
    assert_any_start_agrees(path, index, frames)


@pytest.mark.parametrize("suffix", [".mp4", ".mkv", ".ts"])
def test_variable_rate_keeps_its_times(suffix, tmp_path):
    times_s = np.cumsum([0, *np.random.default_rng(1).choice([0.016, 0.033, 0.1], COUNT - 1)])
    index, frames = read_all(write(tmp_path / f"clip{suffix}", cards(COUNT), times_s=times_s))
    assert [frame.time_s for frame in frames] == pytest.approx(times_s, abs=0.002)
    assert index.warnings == ()


@pytest.mark.parametrize(("second_start_s", "resumes_s"), [(0, 1.2), (100.8, 1.2), (130, 30), (20_000, 1.2)])
def test_a_clock_that_jumps(second_start_s, resumes_s, tmp_path):
    first = write(tmp_path / "a.ts", cards(30), Form(start_s=100))
    second = write(tmp_path / "b.ts", cards(30, 30), Form(start_s=second_start_s))
    path = join(tmp_path / "both.ts", [first, second])
    index, frames = read_all(path)

    assert [number_on(frame.picture.bgr()) for frame in frames] == [*range(60)]
    expected_s = np.concatenate([np.arange(30) / 25, resumes_s + np.arange(30) / 25])
    assert [frame.time_s for frame in frames] == pytest.approx(expected_s, abs=0.002)
    assert [w[:17] for w in index.warnings] == ["1.20 s to 30.00 s"] * (resumes_s == 30)
    assert_any_start_agrees(path, index, frames)


@pytest.mark.parametrize("codec", [pytest.param("libx264", marks=pytest.mark.slow), "mpeg2video"])
def test_frames_of_another_size_are_fitted_to_the_first(codec, tmp_path):
    sizes = [SIZE, (640, 360), (240, 180)]
    forms = [Form(codec=codec, size=size, start_s=10 + 1.2 * n) for n, size in enumerate(sizes)]
    parts = [write(tmp_path / f"{n}.ts", cards(30, 30 * n), form) for n, form in enumerate(forms)]
    path = join(tmp_path / "all.ts", parts)
    index, frames = read_all(path)

    assert index.size_px == SIZE
    assert {(frame.picture.width, frame.picture.height) for frame in frames} == {SIZE}
    assert number_on(frames[45].picture.bgr()) == 45
    boxed = frames[75].picture.bgr()
    assert number_on(boxed[:, 40:280]) == 75
    assert not boxed[:, :36].any()
    assert_any_start_agrees(path, index, frames)


@pytest.mark.slow
def test_4k_is_shrunk_and_says_by_how_much(tmp_path):
    index, frames = read_all(write(tmp_path / "4k.mp4", cards(2), Form(size=(3840, 2160))))
    picture = frames[1].picture
    assert (index.size_px, picture.width, picture.height, picture.display_scale) == ((3840, 2160), 1920, 1080, 2)
    assert number_on(picture.bgr()) == 1


def test_interlaced_motion_has_no_comb(tmp_path):
    woven = np.full((180, 320, 3), 40, np.uint8)
    woven[40:120:2, 40:80] = woven[41:120:2, 200:240] = 230
    _, frames = read_all(write(tmp_path / "comb.ts", [woven] * 25, Form(interlaced=True)))
    bgr = frames[1].picture.bgr()
    assert bgr[44:116, 44:76].min() > 200
    assert bgr[44:116, 204:236].max() < 70


def test_an_edit_list_hides_the_frames_before_its_start(tmp_path):
    path = write(tmp_path / "trimmed.mp4", cards(COUNT), Form(start_s=-0.2))
    index, frames = read_all(path)
    assert [number_on(frame.picture.bgr()) for frame in frames] == [*range(5, COUNT)]
    assert (frames[0].index, frames[0].time_s) == (0, 0)
    assert_any_start_agrees(path, index, frames)


def test_a_key_frame_can_be_read_in_the_middle_of_another_group(tmp_path):
    path = write(tmp_path / "clip.mp4", cards(COUNT))
    groups = probe(path).groups
    with Video(path) as video:
        pairs = [(frame, video.key_frame(groups[3])) for frame in video.frames(groups[:1])]
    assert [(number_on(a.picture.bgr()), number_on(b.picture.bgr())) for a, b in pairs] == [(n, 36) for n in range(12)]


def test_a_closed_video_leaves_no_decoder_for_the_garbage_collector(tmp_path):
    """Each decoder holds tens of megabytes that the collector cannot see, and a run opens one for each chunk."""
    path = write(tmp_path / "clip.mp4", cards(COUNT))

    def decoders():
        return sum(type(thing) is Demuxer for thing in gc.get_objects())

    gc.collect()
    gc.disable()
    try:
        before = decoders()
        assert len(list(read_frames(path, [3, 40]))) == 2
        assert decoders() == before
    finally:
        gc.enable()


def test_chosen_frames_come_once_each_and_in_order(tmp_path):
    path = write(tmp_path / "clip.mp4", cards(COUNT))
    frames = list(read_frames(path, [50, 3, 3, 13, -1, 14, 999]))
    assert [frame.index for frame in frames] == [number_on(frame.picture.bgr()) for frame in frames] == [3, 13, 14, 50]


@pytest.mark.parametrize(
    "name", ["MATCH 1.MP4", "斯诺克 决赛.mp4", "concat:a|b.mp4", "100%d [x]?.mp4", "caf\udce9.mp4"]
)
def test_any_file_name(name, tmp_path, monkeypatch):
    clip = write(tmp_path / "clip.mp4", cards(5))
    try:
        clip.rename(tmp_path / name)
    except OSError:
        pytest.skip("this file system forbids the name")
    monkeypatch.chdir(tmp_path)
    assert read_all(name)[0].frames == 5


@pytest.mark.slow
def test_real_clips_are_numbered_and_timed_as_a_plain_decode_does(footage):
    path = footage / "clips/uncut-1.mp4"
    index = probe(path)
    with av.open(str(path)) as container:
        times_s = [frame.time for frame in container.decode(video=0)]
    assert np.concatenate([group.times_s for group in index.groups]) == pytest.approx(times_s)
