import csv
import dataclasses
import re

import numpy as np
import pytest
from click.testing import CliRunner

from cuelift.cli.main import cli
from cuelift.season.schema import SCHEMAS
from support import simulated
from support.stores import keep

NAMES = ['=HYPERLINK("x","y").mp4', "-2+3.mp4", "@sum.mp4", "a;=1+1.mp4", " +1.mp4", "决赛, 第1局.mp4"]


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    analysis = dataclasses.replace(simulated.clip(scene="pot").as_analysis(), warnings=("one", "two"))
    for name in NAMES:
        (tmp_path / name).write_text(name)
    return keep("results", dict.fromkeys(NAMES, analysis))


def export(*args):
    result = CliRunner().invoke(cli, ["export", *args])
    assert result.exit_code == 0, result.output
    return result.stdout.splitlines()


def test_csv_holds_every_row_and_no_formula(store, tmp_path):
    assert export("results", "--format", "csv", "-o", "out") == [f"out/{name}.csv" for name in SCHEMAS]
    rows = {}
    for name in SCHEMAS:
        with (tmp_path / "out" / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
            rows[name] = list(csv.DictReader(file))
        assert len(rows[name]) == len(getattr(store, name))
        assert not any(re.search(r"(^|;)\s*[=+\-@]", row["source"]) for row in rows[name])
    assert {row["source"].replace("'", "") for row in rows["shots"]} == set(NAMES)
    assert rows["videos"][0]["warnings"] == "one | two"
    x_mm = [float(row["x_mm"]) for row in rows["balls"]]
    assert x_mm == store.balls["x_mm"].to_pylist()
    assert min(x_mm) < 0


def test_mot_boxes_are_the_balls(store):
    files = export("results", "--format", "mot")
    assert len(set(files)) == len(NAMES)
    truth = simulated.clip(scene="pot")
    rows = np.loadtxt(files[0], delimiter=",")
    assert rows.shape == (len(store.points) // len(NAMES), 10)
    assert (np.diff(rows[:, 0]) >= 0).all()
    for identity, track in enumerate(truth.shots[0].tracks, start=1):
        own = rows[rows[:, 1] == identity]
        assert own[:, 0].tolist() == (track.frame + 1).tolist()
        assert own[:, 2:4] + own[:, 4:6] / 2 - 1 == pytest.approx(track.px, abs=0.02)
        assert own[:, 4] / 2 == pytest.approx(truth.cameras[track.frame[0]].radius_px(track.mm), abs=0.02)
        assert own[:, 7:9] == pytest.approx(track.mm, abs=0.06)


def test_an_empty_store_gives_headers(tmp_path):
    keep(tmp_path, {})
    assert len(export(str(tmp_path))) == len(SCHEMAS)
    assert "start_frame" in (tmp_path / "export" / "shots.csv").read_text()


def test_a_folder_that_is_no_store_is_one_line(tmp_path):
    result = CliRunner().invoke(cli, ["export", str(tmp_path)])
    assert result.exit_code == 1
    assert result.stderr == f"error: {tmp_path}: not a CueLift store: it has no cuelift.json\n"
