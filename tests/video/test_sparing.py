"""Leaving out frames that the caller can spare never changes those that are decoded."""

import random
from types import SimpleNamespace

import av
import numpy as np
import pytest

import cuelift
from cuelift.video import sparing
from cuelift.video.av1 import coded_frames
from cuelift.video.reader import Video
from support.cards import cards
from support.reading import read_all, same
from support.recode import Form, write


def demand(can_spare=lambda gap_s: False, sees_nothing_new_in=None):
    is_waiting = sees_nothing_new_in is not None
    return SimpleNamespace(can_spare=can_spare, is_waiting=is_waiting, sees_nothing_new_in=sees_nothing_new_in)


def hevc(suffix, layers, open_groups=0):
    fixed_pattern = "b-adapt=0:bframes=3:" if layers < 3 else ""  # more layers bring their own
    structure = f"open-gop={open_groups}:rc-lookahead=9:{fixed_pattern}temporal-layers={layers}"
    parameters = f"log-level=none:pools=none:frame-threads=1:{structure}"
    return Form(suffix, "libx265", key_every=32 - 2 * open_groups, options={"x265-params": parameters})


FORMS = {
    "h264": Form(options={"x264-params": "bframes=3:b-adapt=0"}),
    "mpeg2": Form(".ts", "mpeg2video", options={"flags": "+cgop", "sc_threshold": "1000000000"}),
    "hevc, one layer": hevc(".mp4", 0),
    "hevc, two layers": hevc(".mkv", 2),
    "hevc, three layers": hevc(".mp4", 3),
    "hevc, three layers with start codes": hevc(".ts", 3),
    "hevc, open groups": hevc(".mp4", 0, open_groups=1),
    "h264, open groups": Form(".ts", key_every=22, options={"x264-params": "bframes=3:b-adapt=0:open-gop=1"}),
    "mpeg2, open groups": Form(".ts", "mpeg2video", options={"sc_threshold": "1000000000"}),
    "av1": Form(codec="libsvtav1", key_every=48),
    "av1 in webm, with grain": Form(".webm", "libsvtav1", key_every=48, options={"svtav1-params": "lp=1:film-grain=8"}),
}


def mark_middle_layer_unneeded_by_its_own(path):
    """Turn TSA_R into TSA_N in layer 1, as other encoders write it. Layer 2 still refers to those pictures."""
    data, needed, unneeded = path.read_bytes(), b"\6\2", b"\4\2"
    with av.open(str(path)) as container:
        starts = {bytes(packet)[:16] for packet in container.demux(video=0)}
    if path.suffix == ".ts":
        changed = data.replace(b"\0\0\1" + needed, b"\0\0\1" + unneeded)
    else:
        changed = data
        for start in (start for start in starts if start[4:6] == needed):
            changed = changed.replace(start, start[:4] + unneeded + start[6:])
    assert changed != data
    path.write_bytes(changed)


@pytest.mark.parametrize("name", FORMS)
def test_the_frames_that_remain_are_unchanged(name, tmp_path):
    path = write(tmp_path / f"clip{FORMS[name].suffix}", cards(64), FORMS[name])
    if "three layers" in name:
        mark_middle_layer_unneeded_by_its_own(path)
    index, every_frame = read_all(path)
    assert "open" not in name or any(group.places.min() < 0 for group in index.groups)
    whim = random.Random(0)
    with Video(path) as video:
        kept = list(video.frames(index.groups, demand(lambda gap_s: whim.random() < 0.5)))
        assert video.lost == []
    assert len(kept) < 0.9 * len(every_frame)
    assert [frame.index for frame in kept if not same(frame, every_frame[frame.index])] == []


@pytest.fixture(scope="module")
def av1(tmp_path_factory):
    path = write(tmp_path_factory.mktemp("av1") / "clip.mp4", cards(96), Form(codec="libsvtav1", key_every=96), rate=30)
    return path, *read_all(path)


@pytest.mark.parametrize("change_at", [1, 16, 17, 38, 59, 95])
def test_av1_is_searched_for_the_frame_at_which_something_happens(av1, change_at):
    path, index, every_frame = av1
    previews = []
    with Video(path) as video:
        wanted = demand(sees_nothing_new_in=lambda later: previews.append(later) or later.index < change_at)
        kept = list(video.frames(index.groups, wanted))
        assert video.lost == []
    assert [frame.index for frame in kept + previews if not same(frame, every_frame[frame.index])] == []
    before = [frame.index for frame in kept if frame.index < change_at]
    assert [frame.index for frame in kept[len(before) :]] == list(range(change_at, 96))
    assert len(before) <= 6 + change_at / 8


def test_av1_never_leaps_further_than_a_brief_view_lasts(av1):
    path, index, _ = av1
    with Video(path) as video:
        times_s = [frame.time_s for frame in video.frames(index.groups, demand(lambda gap_s: True))]
    assert 0.2 < np.diff(times_s).max() <= 0.7


def test_av1_whose_headers_cannot_be_read_is_decoded_whole(av1, monkeypatch):
    path, index, every_frame = av1
    monkeypatch.setattr(sparing, "coded_frames", lambda packets: None)
    with Video(path) as video:
        assert len(list(video.frames(index.groups, demand(lambda gap_s: True)))) == len(every_frame)


def test_av1_headers_give_every_byte_back_or_nothing_whatever_the_damage(av1):
    with av.open(str(av1[0])) as container:
        packets = [bytes(packet) for packet in container.demux(video=0) if packet.size][:20]
    assert b"".join(frame.data for frame in coded_frames(packets)) == b"".join(packets)
    whim, refused = random.Random(0), 0
    for _ in range(500):
        spoilt, which = [bytearray(packet) for packet in packets], whim.randrange(len(packets))
        spoilt[which][whim.randrange(min(len(spoilt[which]), 24))] = whim.randrange(256)
        if whim.random() < 0.2:
            del spoilt[which][whim.randrange(len(spoilt[which])) :]
        frames = coded_frames(map(bytes, spoilt))
        refused += frames is None
        assert all(needed <= number for number, frame in enumerate(frames or ()) for needed in frame.needs)
    assert 50 < refused < 450


@pytest.mark.slow
def test_a_real_clip_in_three_layers_gives_its_pots(footage):
    shots = cuelift.analyse(footage / "spoilt/hevc-layers.mp4", workers=1, score_bar=False).shots
    assert [([pot.colour for pot in shot.pots], shot.foul) for shot in shots] == [(["green"], None), (["brown"], None)]
