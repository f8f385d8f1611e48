import json

import cv2
import numpy as np
import pytest
from click.testing import CliRunner

from cuelift.cli.main import cli
from support import simulated


def invoke(*args):
    return CliRunner().invoke(cli, list(map(str, args)), catch_exceptions=False)


@pytest.fixture
def video(tmp_path, monkeypatch):
    """With marks.csv beside it: one on the cue ball, one on another ball, and one in a picture of no table."""
    monkeypatch.chdir(tmp_path)
    truth = simulated.clip("pot")
    (x, y), (other_x, other_y) = truth.cameras[0].ball_px(truth.balls_mm[0, [0, -1]])
    cv2.imwrite("blank.png", np.full((90, 160, 3), (200, 30, 30), np.uint8))
    rows = [
        f"{truth.path};0;{x:.1f};{y:.1f};[b]York",
        f"{truth.path};1;{other_x:.1f};{other_y:.1f};",
        "blank.png;;9;9;Hull",
    ]
    (tmp_path / "marks.csv").write_text("\n".join(["Source;Frame;X;Y;Venue", *rows]))
    return truth.path


@pytest.mark.slow
def test_marks_and_videos_give_one_record_and_its_plots(video, tmp_path):
    result = invoke("evaluate", video, "--marks", "marks.csv", "--held-out", "hull", "--json", "-o", "out")
    assert result.exit_code == 0, result.output
    record = json.loads(result.stdout)
    assert record == json.loads((tmp_path / "out" / "evaluation.json").read_text())
    assert len(list((tmp_path / "out").glob("*.png"))) == 4
    answers = [(mark["in_pool"], *(it and it["right"] for it in mark["answers"].values())) for mark in record["marks"]]
    assert answers == [(True, True, True, True), (True, False, False, False), (False, None, None, None)]
    assert record["admission"]["training_marks"] == 2
    assert list(record["recovery"]) == ["all", "training"]
    assert record["recovery"]["all"]["methods"]["assignment"]["within_200mm"]["count"] == 1
    assert (len(record["sensitivity"]), len(record["recovery"]["all"]["sweep"])) == (5 * 26 + 72, 11 + 1)


def test_bad_marks_and_files_are_named_and_the_rest_is_measured(video, tmp_path):
    with (tmp_path / "marks.csv").open("a") as file:
        file.write(f"\n{video};99999;5;5\n{video};2;5000;5\ngone.mp4;0;5;5;Hull")
    (tmp_path / "bad.mp4").write_text("not a video")
    result = invoke("evaluate", "bad.mp4", "--marks", "marks.csv")
    assert result.exit_code == 1
    for cause in ("row 5 of the marks: frame 99999", "row 6 of the marks: (5000, 5) is outside", "row 7", "bad.mp4"):
        assert cause in result.stderr
    for text in ("3 marks", "Training venues: [b]York", "held-out venues", "not reproduced"):
        assert text in result.stdout


def test_a_leaking_split_stops_before_any_work(video):
    result = invoke("evaluate", "--marks", "marks.csv", "--training", "Hull", "--held-out", "HULL", "--json")
    assert result.exit_code == 1
    assert json.loads(result.stdout) == {
        "source": "marks.csv",
        "error": "the venue 'Hull' cannot be both training and held out",
    }


@pytest.mark.parametrize(
    "args",
    [
        ["evaluate"],
        ["evaluate", "a.mp4", "--held-out", "York"],
        ["identify", "a.png", "--method", "classical", "--explain"],
        ["analyse", "a.mp4", "--method", "classical", "--prototypes", "a.json"],
    ],
)
def test_wrong_usage(args):
    assert invoke(*args).exit_code == 2
