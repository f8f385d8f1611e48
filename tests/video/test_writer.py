import av
import numpy as np
import pytest

from cuelift.errors import InputError
from cuelift.video.writer import write_video

COLOURS = [(20, 160, 10), (10, 10, 180), (200, 90, 0), (250, 250, 250)]


def flat(bgr, shape=(48, 64)):
    return np.full((*shape, 3), bgr, np.uint8)


def test_colours_and_uneven_times_survive(tmp_path):
    times_s = [7.0, 7.04, 7.2, 7.21]
    assert write_video(tmp_path / "a.mp4", zip(times_s, map(flat, COLOURS), strict=True), 25) == 4
    with av.open(str(tmp_path / "a.mp4")) as container:
        frames = list(container.decode(video=0))
        assert container.streams.video[0].codec_context.name == "h264"
    assert [frame.time for frame in frames] == pytest.approx([0, 0.04, 0.2, 0.21], abs=1e-4)
    for frame, colour in zip(frames, COLOURS, strict=True):
        assert frame.format.name == "yuv420p"
        assert frame.to_ndarray(format="bgr24")[20, 20] == pytest.approx(colour, abs=4)


def test_odd_sizes_gain_a_pixel(tmp_path):
    write_video(tmp_path / "a.mp4", [(0.0, flat(COLOURS[0], (45, 61)))], 30000 / 1001)
    with av.open(str(tmp_path / "a.mp4")) as container:
        assert next(container.decode(video=0)).to_ndarray(format="bgr24").shape == (46, 62, 3)


def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path):
    def frames():
        yield 0.0, flat(COLOURS[0])
        raise KeyboardInterrupt

    (tmp_path / "a.mp4").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_video(tmp_path / "a.mp4", frames(), 25)
    with pytest.raises(InputError, match="no pictures"):
        write_video(tmp_path / "a.mp4", [], 25)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.mp4", "old")]


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(InputError, match=r"a\.mp4: cannot be written"):
        write_video(tmp_path / "absent" / "a.mp4", [(0.0, flat(COLOURS[0]))], 25)
