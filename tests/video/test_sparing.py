"""Leaving out frames that the caller can spare never changes those that are decoded."""

import random

import av
import pytest

import cuelift
from cuelift.video.reader import Video
from support.cards import cards
from support.reading import read_all, same
from support.recode import Form, write


def hevc(suffix, layers):
    fixed_pattern = "b-adapt=0:bframes=3:" if layers < 3 else ""  # more layers bring their own
    parameters = (
        f"log-level=none:pools=none:frame-threads=1:open-gop=0:rc-lookahead=9:{fixed_pattern}temporal-layers={layers}"
    )
    return Form(suffix, "libx265", key_every=32, options={"x265-params": parameters})


FORMS = {
    "h264": Form(options={"x264-params": "bframes=3:b-adapt=0"}),
    "mpeg2": Form(".ts", "mpeg2video", options={"flags": "+cgop", "sc_threshold": "1000000000"}),
    "hevc, one layer": hevc(".mp4", 0),
    "hevc, two layers": hevc(".mkv", 2),
    "hevc, three layers": hevc(".mp4", 3),
    "hevc, three layers with start codes": hevc(".ts", 3),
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
    whim = random.Random(0)
    with Video(path) as video:
        kept = list(video.frames(index.groups, lambda gap_s: whim.random() < 0.5))
        assert video.lost == []
    assert len(kept) < 0.9 * len(every_frame)
    assert [frame.index for frame in kept if not same(frame, every_frame[frame.index])] == []


@pytest.mark.slow
def test_a_real_clip_in_three_layers_gives_its_pots(footage):
    shots = cuelift.analyse(footage / "spoilt/hevc-layers.mp4", workers=1, score_bar=False).shots
    assert [([pot.colour for pot in shot.pots], shot.foul) for shot in shots] == [(["green"], None), (["brown"], None)]
