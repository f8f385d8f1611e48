"""`report`, `render` and `demo`, as a user runs them."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

import av
import numpy as np
import pytest
from click.testing import CliRunner

import cuelift
from cuelift.cli.main import cli
from cuelift.video.writer import write_video
from support import simulated, stores


def run(*args):
    return CliRunner().invoke(cli, args, catch_exceptions=False)


def pictures(file):
    with av.open(str(file)) as container:
        return [frame.to_ndarray(format="bgr24") for frame in container.decode(video=0)]


@pytest.fixture
def truth(tmp_path, monkeypatch):
    """Works in a folder that holds clip.mp4, and its true results in the store `out`."""
    truth = simulated.clip("pot")
    monkeypatch.chdir(tmp_path)
    shutil.copy(truth.path, "clip.mp4")
    stores.keep("out", {"clip.mp4": truth.as_analysis()})
    return truth


def test_a_new_report_replaces_the_old_tracks_and_no_other_file(truth):
    assert run("report", "out").stdout.strip() == str(Path("out/report.html"))
    (old,) = Path("out/report-tracks").iterdir()
    Path("out/report-tracks/mine.js").touch()
    stores.keep("out", {"clip.mp4": replace(truth.as_analysis(), shots=(replace(truth.shots[0], tracks=()),))})
    assert run("report", "out").exit_code == 0
    (new,) = {file.stem for file in old.parent.iterdir()} - {"mine"}
    assert new != old.stem
    assert new in Path("out/report.html").read_text(encoding="utf-8")
    assert Path("out/report-tracks/mine.js").exists()


def test_one_shot_is_rendered_with_its_trail(truth):
    assert run("render", "clip.mp4", "--store", "out", "--shot", "0").stdout.strip() == "clip-shot-0.mp4"
    (shot,) = truth.shots
    frames = pictures("clip-shot-0.mp4")
    last_s = min(shot.end_s + 1.5, len(truth.cameras) / truth.fps)
    assert len(frames) == pytest.approx((last_s - shot.start_s + 1) * truth.fps, abs=1.5)
    x, y = np.round(shot.tracks[0].px[2]).astype(int)
    assert frames[-1][y, x].min() > 120 > pictures("clip.mp4")[-1][y, x].min()


def test_each_shot_that_is_asked_for_gets_a_file(truth):
    (shot,) = truth.shots
    stores.keep("two", {"clip.mp4": replace(truth.as_analysis(), shots=(shot, shot))})
    both = ("render", "clip.mp4", "--store", "two", "--shot", "1", "--shot", "0", "--shot", "1")
    assert run(*both).stdout.split() == ["clip-shot-1.mp4", "clip-shot-0.mp4"]
    assert len(pictures("clip-shot-0.mp4")) == len(pictures("clip-shot-1.mp4")) > 0
    assert run(*both, "-o", "one.mp4").exit_code == 2


def test_a_whole_video_is_analysed_and_rendered_even_without_a_table(tmp_path):
    write_video(tmp_path / "grey.mp4", [(frame / 25, np.full((90, 160, 3), 90, np.uint8)) for frame in range(12)], 25)
    assert run("render", str(tmp_path / "grey.mp4"), "-o", str(tmp_path / "drawn.mp4")).exit_code == 0
    assert len(pictures(tmp_path / "drawn.mp4")) == 12


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["report", "absent"], "absent: no such folder"),
        (["report", "."], "not a CueLift store"),
        (["render", "absent.mp4"], "absent.mp4: no such file"),
        (["render", "out"], "out: is a folder"),
        (["render", "clip.mp4", "-o", "./clip.mp4"], "is the input itself"),
        (["render", "clip.mp4", "-o", "absent/a.mp4"], "its folder does not exist"),
        (["render", "clip.mp4", "--store", "out", "--shot", "1"], "there is no shot 1"),
        (["render", "clip.mp4", "--store", "out", "--shot", "0", "--shot", "1"], "there is no shot 1"),
        (["demo", "-o", "clip.mp4"], "clip.mp4"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(truth, args, message):
    before = {file: file.stat().st_mtime_ns for file in Path().iterdir()}
    result = run(*args)
    assert result.exit_code == 1
    assert result.stderr.splitlines()[-1].startswith("error: ")
    assert message in result.stderr.splitlines()[-1]
    assert before == {file: file.stat().st_mtime_ns for file in Path().iterdir()}


def test_results_are_not_drawn_over_a_video_that_has_changed(truth):
    write_video("clip.mp4", [(0.0, np.zeros((90, 160, 3), np.uint8))], 25)
    assert "has changed since" in run("render", "clip.mp4", "--store", "out").stderr


@pytest.mark.slow
def test_the_demo_finds_every_shot_and_writes_its_report(tmp_path):
    result = run("demo", "-o", str(tmp_path / "demo"))
    assert result.exit_code == 0
    assert "Found 3 of 3 shots, 3 with the right pots, and invented 0." in result.stdout
    assert float(re.search(r"([\d.]+) mm for resting balls", result.stdout)[1]) < 5
    assert result.stdout.splitlines()[-1].split(maxsplit=2)[1:] == ["view", str(tmp_path / "demo")]
    assert len(cuelift.load(tmp_path / "demo").shots) == 3
    assert "simulated-match.mp4" in (tmp_path / "demo" / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_demo_plays_on_the_table_given(tmp_path):
    result = run("demo", "-o", str(tmp_path), "--table", "1881x943", "--ball", "48")
    assert "Found 3 of 3 shots, 3 with the right pots, and invented 0." in result.stdout
    table = cuelift.load(tmp_path).analysis(tmp_path / "simulated-match.mp4").table
    assert table.to_dict() == {"length_mm": 1881, "width_mm": 943, "ball_mm": 48}
