"""Damaged files yield what is readable and say what is not; files that are no use are refused in one line."""

import os
import re
import select
import socket

import av
import numpy as np
import pytest

from cuelift import InputError
from cuelift.video import packets
from cuelift.video.losses import describe
from cuelift.video.reader import Video, probe
from support.cards import cards, colour_error, number_on
from support.recode import Form, write

COUNT = 200
FORMS = {
    "mp4": Form(muxer={"movflags": "faststart"}),
    "mkv": Form(".mkv"),
    "webm": Form(".webm", "libvpx-vp9"),
    "ts": Form(".ts"),
    "mpeg2 ts": Form(".ts", "mpeg2video"),
    "avi": Form(".avi", "mjpeg", "yuvj420p"),
    "hevc": Form(codec="libx265", muxer={"movflags": "faststart"}),
}


@pytest.fixture(
    scope="module", params=[pytest.param(name, marks=[pytest.mark.slow] * (name != "ts")) for name in FORMS]
)
def whole(request, tmp_path_factory):
    form = FORMS[request.param]
    return write(tmp_path_factory.mktemp("whole") / f"clip{form.suffix}", cards(COUNT), form)


def salvage(data, path):
    """The card number and time of each frame, and the warnings."""
    path.write_bytes(data)
    index = probe(path)
    with Video(path) as video:
        frames = list(video.frames(index.groups))
    assert all(colour_error(frame.picture.bgr()) < 12 for frame in frames)
    return {number_on(f.picture.bgr()): f.time_s for f in frames}, index.warnings + describe(video.lost)


def unexplained(numbers, warnings):
    """Frames that are gone although no warning covers their time, give or take a few reordered ones."""
    stretches = [(float(a), float(b)) for a, b in re.findall(r"([\d.]+) s to ([\d.]+) s", " ".join(warnings))]
    stretches += [(float(a), np.inf) for a in re.findall(r"after ([\d.]+) s", " ".join(warnings))]
    gone = set(range(COUNT)) - set(numbers)
    return [n for n in gone if not any(start_s - 0.17 <= n / 25 <= end_s + 0.17 for start_s, end_s in stretches)]


def test_a_truncated_download_gives_its_start_and_a_warning(whole, tmp_path):
    data = whole.read_bytes()
    times_s, warnings = salvage(data[: len(data) * 6 // 10 + 1], tmp_path / whole.name)
    assert set(range(80)) <= set(times_s)
    assert any("cut short" in warning for warning in warnings)
    assert unexplained(times_s, warnings) == []


@pytest.mark.parametrize("filler", ["zeros", "noise"])
def test_a_corrupt_stretch_is_named_and_the_rest_is_read(whole, filler, tmp_path):
    data = bytearray(whole.read_bytes())
    start, length = len(data) * 4 // 10, len(data) // 10
    data[start : start + length] = bytes(length) if filler == "zeros" else np.random.default_rng(0).bytes(length)
    times_s, warnings = salvage(data, tmp_path / whole.name)
    assert {*range(50), *range(160, COUNT)} <= set(times_s)
    assert len(times_s) < COUNT
    assert unexplained(times_s, warnings) == []
    assert list(times_s.values()) == pytest.approx([number / 25 for number in times_s], abs=0.002)


@pytest.mark.parametrize(
    "codec", ["libx264", *(pytest.param(name, marks=pytest.mark.slow) for name in ("libx265", "libvpx-vp9"))]
)
def test_a_blank_stretch_of_an_mp4_is_found_without_decoding_it(codec, tmp_path):
    path = write(tmp_path / "clip.mp4", cards(48), Form(codec=codec, options={"bf": "0"}))
    groups = probe(path).groups
    with path.open("r+b") as file:
        file.seek(groups[1].key.position)
        file.write(bytes(groups[2].key.position - groups[1].key.position))
    index = probe(path)
    with Video(path) as video:
        assert len(list(video.frames(index.groups))) >= 48 - 16
    assert video.lost == []
    (warning,) = index.warnings
    assert warning.endswith(f" s to {groups[2].start_s:.2f} s could not be decoded")


def test_a_recording_that_starts_between_key_frames(tmp_path):
    data = write(tmp_path / "whole.ts", cards(COUNT), Form(key_every=50)).read_bytes()
    times_s, warnings = salvage(data[len(data) // 188 // 8 * 188 :], tmp_path / "late.ts")
    assert list(times_s) == [*range(50, COUNT)]
    assert warnings == (f"0.00 s to {times_s[50]:.2f} s cannot be shown: the recording starts between key frames",)


def test_many_losses_make_few_warnings():
    warnings = describe([(0.0, 1.0), (1.0, 2.0), *((10.0 * n, 10.0 * n + 1) for n in range(1, 100))])
    assert warnings[0] == "0.00 s to 2.00 s could not be decoded"
    assert len(warnings) == 21
    assert warnings[-1].startswith("80.00 s more, in 80 stretches from 200.00 s to 991.00 s")


def refusal(path):
    with pytest.raises(InputError) as caught:
        probe(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert "\n" not in caught.value.cause
    return caught.value.cause


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("gone.mp4", None, "no such file"),
        ("empty.mp4", b"", "empty"),
        ("notes.mp4", b"Frame one went to a re-spotted black.\n" * 99, "not a video"),
        ("noise.mkv", np.random.default_rng(0).bytes(50_000), "not a video"),
        ("match.srt", b"1\n00:00:01,000 --> 00:00:02,000\nOne.\n", "not a video"),
    ],
    ids=["missing", "empty", "text", "noise", "subtitles"],
)
def test_what_is_no_video_is_refused(name, content, cause, tmp_path):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    assert cause in refusal(tmp_path / name)


def test_a_picture_and_a_folder_are_refused(tmp_path):
    av.VideoFrame.from_ndarray(cards(1)[0], format="bgr24").to_image().save(tmp_path / "frame.jpg")
    assert "use `identify`" in refusal(tmp_path / "frame.jpg")
    assert "folder" in refusal(tmp_path)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no pipes among its files")
def test_a_pipe_is_refused(tmp_path):
    os.mkfifo(tmp_path / "pipe.mp4")
    assert "not a regular file" in refusal(tmp_path / "pipe.mp4")


def test_sound_alone_is_refused(tmp_path):
    with av.open(str(tmp_path / "radio.mp4"), "w") as container:
        stream = container.add_stream("aac", rate=8000, layout="mono")
        frame = av.AudioFrame.from_ndarray(np.zeros((1, 4096), np.float32), format="fltp", layout="mono")
        frame.sample_rate = 8000
        container.mux(stream.encode(frame) + stream.encode())
    assert "no video stream" in refusal(tmp_path / "radio.mp4")


def test_an_mp4_that_lost_its_index_says_so(tmp_path):
    path = write(tmp_path / "clip.mp4", cards(30))
    os.truncate(path, path.stat().st_size // 2)
    assert "cut short" in refusal(path)


def test_the_limits(tmp_path, monkeypatch):
    (tmp_path / "huge.y4m").write_bytes(b"YUV4MPEG2 W12000 H8000 F25:1 Ip A1:1 C420\nFRAME\n" + bytes(100))
    assert "the limit is 8192 x 4352" in refusal(tmp_path / "huge.y4m")
    monkeypatch.setattr(packets, "MAX_FRAMES", 20)
    assert "limit of 20 frames" in refusal(write(tmp_path / "long.mp4", cards(21)))


def test_playlists_and_urls_open_no_connection(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/match.ts"
        write(tmp_path / "part.ts", cards(5))
        playlists = {
            "live.m3u8": f"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{url}\n#EXT-X-ENDLIST\n",
            "live.mp4": f"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{url}\n#EXT-X-ENDLIST\n",
            "parts.mp4": "ffconcat version 1.0\nfile part.ts\n",
        }
        for name, text in playlists.items():
            (tmp_path / name).write_text(text)
            assert "playlist" in refusal(tmp_path / name)
        assert "only local files" in refusal(url)
        assert select.select([server], [], [], 0)[0] == []
