"""Files whose packets are not one to a picture, or were not written in one go."""

import numpy as np
import pytest

from cuelift.video.index import probe
from support.cards import cards, number_on
from support.reading import assert_any_start_agrees, read_all
from support.recode import Form, join, packed, rewrite, write

TS_PACKET_BYTES = 188


def assert_shows(path, numbers, warnings=()):
    """These cards, a 25th of a second apart, with these warnings."""
    index, frames = read_all(path)
    assert [number_on(frame.picture.bgr()) for frame in frames] == list(numbers)
    assert [frame.index for frame in frames] == [*range(index.frames)]
    assert [frame.time_s for frame in frames] == pytest.approx(np.arange(len(frames)) / 25, abs=0.002)
    assert index.warnings == warnings
    assert_any_start_agrees(path, index, frames)
    return index


@pytest.mark.parametrize(("b_frames", "suffix"), [("1", ".avi"), ("2", ".avi"), ("3", ".mkv"), ("2", ".mp4")])
def test_packed_b_frames(b_frames, suffix, tmp_path):
    plain = write(tmp_path / "plain.avi", cards(37), Form(codec="mpeg4", options={"bf": b_frames}))
    assert len(assert_shows(rewrite(plain, tmp_path / f"packed{suffix}", packed), range(37)).groups) >= 3


def test_a_packed_file_that_ends_before_its_last_empty_packet(tmp_path):
    plain = write(tmp_path / "plain.avi", cards(19), Form(codec="mpeg4"))
    assert_shows(rewrite(plain, tmp_path / "packed.avi", lambda packets: packed(packets)[:-1]), range(19))


@pytest.mark.parametrize(("codec", "shown_bit"), [("libvpx", 16), ("libvpx-vp9", 2)])
def test_frames_that_are_coded_and_never_shown(codec, shown_bit, tmp_path):
    def with_unseen_keys(packets):
        for data, number, is_key in packets:
            if is_key:
                yield bytes([data[0] & ~shown_bit]) + data[1:], number, True
            yield data, number, is_key

    form = Form(codec=codec, options={"deadline": "realtime", "cpu-used": "8", "b": "500k"})
    plain = write(tmp_path / "plain.webm", cards(30), form)
    assert_shows(rewrite(plain, tmp_path / "unseen.webm", with_unseen_keys), range(30))


@pytest.mark.parametrize("suffix", [".avi", ".mkv"])
def test_open_groups_of_h264_copied_without_their_times(suffix, tmp_path):
    form = Form(options={"x264-params": "open-gop=1:bframes=3:b-adapt=0"})
    source = write(tmp_path / "open.mp4", cards(41), form)
    assert len(assert_shows(rewrite(source, tmp_path / f"copy{suffix}", list), range(41)).groups) == 4


@pytest.mark.parametrize("frames_before", [7, 8, 9, 10, 12, 13])
def test_a_clock_that_wraps_among_reordered_frames(frames_before, tmp_path):
    form = Form(start_s=(2**33 // 3600 - frames_before) / 25, options={"x264-params": "bframes=3:b-adapt=0"})
    assert_shows(write(tmp_path / "clip.ts", cards(26), form), range(26))


@pytest.mark.parametrize("pids", [(256, 300), (256, 300, 256)])
def test_a_picture_that_moves_to_another_pid(pids, tmp_path):
    forms = [Form(start_s=10 + 0.96 * n, muxer={"mpegts_start_pid": str(pid)}) for n, pid in enumerate(pids)]
    parts = [write(tmp_path / f"{n}.ts", cards(24, 24 * n), form) for n, form in enumerate(forms)]
    assert_shows(join(tmp_path / "all.ts", parts), range(24 * len(pids)))


def test_another_programme_is_not_passed_over_in_silence(tmp_path):
    other = {"mpegts_start_pid": "300", "mpegts_service_id": "7", "mpegts_pmt_start_pid": "4100"}
    parts = [write(tmp_path / "a.ts", cards(30)), write(tmp_path / "b.ts", cards(50, 30), Form(muxer=other))]
    (warning,) = probe(join(tmp_path / "all.ts", parts)).warnings
    assert "% of the file was not read, first at 1.16 s" in warning


@pytest.fixture(scope="module")
def segments(tmp_path_factory):
    folder = tmp_path_factory.mktemp("segments")
    forms = [Form(start_s=10 + 0.48 * n) for n in range(4)]
    return [write(folder / f"{n}.ts", cards(12, 12 * n), form) for n, form in enumerate(forms)]


@pytest.mark.parametrize(
    ("order", "times"),
    [
        ("01123", "0.48 s to 0.96 s"),
        ("00123", "0.00 s to 0.48 s"),
        ("01233", "1.44 s to 1.92 s"),
        ("011123", "0.48 s to 0.96 s"),
        ("012123", "0.48 s to 1.44 s"),
        ("01213", "0.48 s to 0.96 s"),
    ],
)
def test_a_repeated_segment_is_read_once(order, times, segments, tmp_path):
    path = join(tmp_path / "all.ts", [segments[int(n)] for n in order])
    assert_shows(path, range(48), (f"{times} is repeated in the file; it was read once",))


def test_a_segment_that_broke_off_and_was_fetched_again(segments, tmp_path):
    data = segments[1].read_bytes()
    (tmp_path / "part.ts").write_bytes(data[: (len(data) // TS_PACKET_BYTES - 4) * TS_PACKET_BYTES])
    index, frames = read_all(join(tmp_path / "all.ts", [segments[0], tmp_path / "part.ts", *segments[1:]]))
    assert [number_on(frame.picture.bgr()) for frame in frames] == [*range(48)]
    assert index.duration_s == pytest.approx(48 / 25)
    assert ["is repeated" in warning for warning in index.warnings] == [True]


def test_joined_recordings_that_open_alike_lose_nothing(segments, tmp_path):
    other = write(tmp_path / "other.ts", cards(12, 100), Form(start_s=10.48))
    path = join(tmp_path / "all.ts", [*segments[:3], segments[0], other])
    assert_shows(path, [*range(36), *range(12), *range(100, 112)])
