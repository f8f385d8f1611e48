"""Part of a video, a recording in parts, and a video that is analysed again."""

import shutil

import av
import click
import pytest

import cuelift
from cuelift.cli.times import TIME
from cuelift.season import spans
from cuelift.season.inputs import find_recording
from cuelift.video.parts import probe_parts
from cuelift.video.reader import read_frames
from support import simulated
from support.cards import cards, number_on
from support.commands import invoke, json_lines
from support.recode import Form, write


@pytest.fixture(scope="module")
def video():
    return simulated.clip("demo").path


@pytest.fixture(scope="module")
def whole(video):
    return cuelift.analyse(video, workers=1)


def story(analysis):
    return [(shot.start_frame, shot.pots) for shot in analysis.shots]


def test_a_stretch_has_the_shots_struck_in_it_whole_and_at_the_file_s_times(video, whole, tmp_path, monkeypatch):
    monkeypatch.setattr(spans, "_LEAD_S", 2.0)  # so that this short video is not read from its start
    second = whole.shots[1]
    from_s, to_s = second.start_s - 0.3, second.start_s + 0.3
    part = cuelift.analyse(video, from_s=from_s, to_s=to_s, output=tmp_path, workers=1)
    (shot,) = part.shots
    assert (story(part), shot.end_frame, part.frames) == (story(whole)[1:2], second.end_frame, whole.frames)
    assert (part.views[0].start_s, part.views[-1].end_s) == pytest.approx((from_s, second.end_s), abs=0.05)
    assert [(run.first_shot, run.last_shot, run.points) for run in part.breaks] == [(0, 0, shot.points_potted)]
    assert [(frame.first_shot, frame.last_shot) for frame in part.frames_of_play] == [(0, 0)]
    assert cuelift.load(tmp_path).videos["to_s"].to_pylist() == [to_s]
    assert story(cuelift.analyse(video, output=tmp_path, workers=1)) == story(whole)


def test_only_the_stretch_is_read(tmp_path):
    path = write(tmp_path / "long.mp4", cards(120), rate=1)
    groups = spans.Span(50, 60).to_read("", probe_parts([path])).groups
    assert (groups[0].start_s, groups[-1].end_s) == (36, 84)
    assert "it ends at 0:02:00" in invoke("analyse", path, "--from", "10:00", status=1).stderr
    assert "later than --from" in invoke("analyse", path, "--from", "9", "--to", "0:09", status=2).stderr


@pytest.mark.parametrize(("text", "seconds"), [("90", 90), ("1:30", 90), ("75:00", 4500), ("1:02:30.5", 3750.5)])
def test_times(text, seconds):
    assert TIME.convert(text, None, None) == seconds


@pytest.mark.parametrize("text", ["", "-1", "nan", "1:75", "1:75:00", "1:2:3:4", "10m"])
def test_what_is_no_time(text):
    with pytest.raises(click.BadParameter, match="not a time"):
        TIME.convert(text, None, None)


def test_parts_of_any_form_run_on_in_the_order_of_their_numbers(tmp_path):
    write(tmp_path / "part 9.ts", cards(30), Form(start_s=500))
    write(tmp_path / "part 10.mkv", cards(30, first=30), Form(size=(640, 360)))
    paths = find_recording([tmp_path]).paths
    frames = list(read_frames(paths[0], range(60), probe_parts(paths)))
    assert [number_on(frame.picture.bgr()) for frame in frames] == [frame.index for frame in frames] == [*range(60)]
    assert [frame.time_s for frame in frames] == pytest.approx([number / 25 for number in range(60)])
    assert "twice" in find_recording([paths[0], paths[0]]).cause
    paths[1].write_text("no video")
    assert "its part part 10.mkv cannot be used" in invoke("analyse", "--join", *paths, status=1).stderr


def test_a_stream_that_was_cut_between_key_frames_keeps_its_times_and_says_what_is_lost(tmp_path):
    content = write(tmp_path / "whole.ts", cards(60), Form(codec="mpeg2video")).read_bytes()
    paths, cut = [tmp_path / "1.ts", tmp_path / "2.ts"], len(content) // 188 // 2 * 188
    for path, part in zip(paths, (content[:cut], content[cut:]), strict=True):
        path.write_bytes(part)
    index = probe_parts(paths)
    (last,) = read_frames(paths[0], [index.frames - 1], index)
    assert (number_on(last.picture.bgr()), last.time_s) == (59, pytest.approx(59 / 25, abs=0.1))
    assert any("2.ts starts between key frames" in warning for warning in index.warnings)


@pytest.mark.slow
def test_a_shot_across_two_files_counts_once_and_they_stay_joined(video, whole, tmp_path):
    with av.open(str(video)) as container:
        pictures = [frame.to_ndarray(format="bgr24") for frame in container.decode(video=0)]
    cut, end = whole.shots[0].start_frame + 12, whole.shots[0].end_frame + 12
    (folder := tmp_path / "parts").mkdir()
    parts = [write(folder / "1.mp4", pictures[:cut]), write(folder / "2.mp4", pictures[cut:end])]
    store = tmp_path / "results"
    cuelift.analyse(parts[1], output=store, workers=1)
    (line,) = json_lines(invoke("analyse", "--join", *parts, "-o", store, "--json", "--workers", 1).stdout)
    assert (line["source"], line["frames"]) == (str(parts[0]), end)
    invoke("correct", store, parts[1], 0, "--player", "DING")
    moved = folder.rename(tmp_path / "moved")
    assert "1 already in the store" in invoke("analyse", moved, "-o", store).stderr
    (analysis,) = cuelift.load(store).analyses()
    assert [(shot.pots, shot.seen, shot.player) for shot in analysis.shots] == [(whole.shots[0].pots, "whole", "DING")]
    invoke("render", moved / "1.mp4", "--store", store, "--shot", 0, "-o", tmp_path / "shot.mp4")


def test_again_analyses_a_stored_video_and_keeps_its_corrections(tmp_path):
    video, store = shutil.copy(simulated.clip().path, tmp_path), tmp_path / "results"
    invoke("analyse", video, "-o", store)
    invoke("correct", store, video, 0, "--pots", "none")
    assert "0 videos analysed" in invoke("analyse", video, "-o", store).stderr
    done = invoke("analyse", video, "-o", store, "--again", "--json")
    assert "1 video analysed" in done.stderr
    assert [shot["pots"] for shot in json_lines(done.stdout)[0]["shots"]] == [[]]
