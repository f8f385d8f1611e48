"""Reading a whole video, and checking that each part reads alike on its own."""

import pickle

import numpy as np

from cuelift.video.reader import Video, probe


def read_all(path):
    index = probe(path)
    with Video(path) as video:
        frames = list(video.frames(index.groups))
        assert video.lost == []
    return index, frames


def same(frame, other):
    equal_pixels = np.array_equal(frame.picture.bgr(), other.picture.bgr())
    return (frame.index, frame.time_s) == (other.index, other.time_s) and equal_pixels


def assert_any_start_agrees(path, index, frames):
    for group in pickle.loads(pickle.dumps(index)).groups[::-1]:
        own = frames[group.first_frame :][: group.frames]
        with Video(path) as video:
            assert same(video.key_frame(group), own[0])
            assert all(same(*pair) for pair in zip(video.frames([group]), own, strict=True))
            assert video.packets(group)[0].tolist() == [frame.time_s for frame in own]
