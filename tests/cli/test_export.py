import csv
import errno
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from cuelift.cli.main import cli
from cuelift.records.shots import View
from cuelift.season.schema import SCHEMAS
from support import shots
from support.stores import keep

NAMES = ['=HYPERLINK("x","y").mp4', "-2+3.mp4", "@sum.mp4", "a;=1+1.mp4", " +1.mp4", "决赛, 第1局.mp4"]


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """Keeps one analysis under each of some names, in the store "results"."""
    monkeypatch.chdir(tmp_path)

    def store(analysis, names=("match.mp4",)):
        for name in names:
            Path(name).write_text(name, "utf-8")
        return keep("results", dict.fromkeys(names, analysis))

    return store


def export(*args):
    result = CliRunner().invoke(cli, ["export", *args])
    assert result.exit_code == 0, result.output
    return result.stdout.splitlines()


def exported_tables():
    assert export("results", "--format", "csv", "-o", "out") == [str(Path("out", f"{name}.csv")) for name in SCHEMAS]
    return {name: [*csv.DictReader(Path("out", f"{name}.csv").read_text("utf-8-sig").splitlines())] for name in SCHEMAS}


def test_csv_holds_every_row_and_no_formula(stored):
    store = stored(replace(shots.match(), warnings=("one", "two")), NAMES)
    tables = exported_tables()
    for name, rows in tables.items():
        assert len(rows) == len(getattr(store, name)) > 0
        assert not any(re.search(r"(^|;)\s*[=+\-@]", row["source"]) for row in rows)
    assert {row["source"].replace("'", "") for row in tables["shots"]} == set(NAMES)
    assert tables["videos"][0]["warnings"] == "one | two"
    assert tables["shots"][4]["warnings"] == "a red is gone | <b>a jump</b>"
    x_mm = [float(row["x_mm"]) for row in tables["balls"]]
    assert x_mm == store.balls["x_mm"].to_pylist()
    assert min(x_mm) < 0


@pytest.mark.parametrize(
    ("risky", "plain"),
    [
        ("=1+1", "O'SULLIVAN"),
        ("007", "丁俊晖"),
        ("1E5", "PLAYER 1"),
        ("MAY 1", "MAY"),
        ("True", "LEE"),
        ("\uff1d2", "E"),
    ],
)
def test_names_stay_text(risky, plain, stored):
    stored(shots.match(players=(risky, plain)))
    tables = exported_tables()
    (shot, *_), (frame, _), (run, _) = tables["shots"], tables["frames_of_play"], tables["breaks"]
    cells = {shot["player"], shot["bar_players_left"], frame["players_left"], frame["winner"], run["player"]}
    assert cells == {f"'{risky}"}
    assert shot["bar_players_right"] == frame["players_right"] == plain


def test_a_shot_whose_pots_are_unknown_is_no_miss(stored):
    stored(shots.analysis([shots.shot(), shots.shot(5, pots_known=False), replace(shots.red_pot(), pots_known=False)]))
    cells = [(row["pots_known"], row["points_potted"], row["in_off"]) for row in exported_tables()["shots"]]
    assert cells == [("true", "0", "false"), ("false", "", ""), ("false", "1", "")]


@pytest.mark.parametrize("zoom", [1, 2])
def test_mot_boxes_are_the_balls(zoom, stored):
    shot, matrix = shots.red_pot(), shots.CAMERA.matrix
    cameras = ((0, matrix), (50, np.diag([zoom, zoom, 1]) @ matrix)) if zoom > 1 else ()
    stored(replace(shots.analysis([shot]), views=(View(0, 50, 0.0, 2.0, matrix, cameras=cameras),)), NAMES)
    files = export("results", "--format", "mot")
    assert len(set(files)) == len(NAMES)
    rows = np.loadtxt(files[0], delimiter=",")
    assert rows.shape == (sum(len(track.t) for track in shot.tracks), 10)
    assert (np.diff(rows[:, 0]) >= 0).all()
    for identity, track in enumerate(shot.tracks, start=1):
        own = rows[rows[:, 1] == identity]
        radius_px = shots.CAMERA.radius_px(track.mm) * (1 + (zoom - 1) * track.frame / 50)
        assert own[:, 0].tolist() == (track.frame + 1).tolist()
        assert own[:, 2:4] + own[:, 4:6] / 2 - 1 == pytest.approx(track.px, abs=0.02)
        assert own[:, 4] / 2 == pytest.approx(radius_px, abs=0.02)
        assert own[:, 7:9] == pytest.approx(track.mm, abs=0.06)


@pytest.mark.slow
def test_trackeval_scores_the_export(stored):
    trackeval = pytest.importorskip("trackeval", reason="needs `pip install --no-deps --group trackeval`")
    shot = shots.red_pot()
    stored(shots.analysis([shot], duration_s=4), NAMES[-2:])
    files = [Path(file) for file in export("results", "--format", "trackeval", "-o", "out")]
    # The truth has both tracks, and for ten frames a ball that the analysis lacks.
    truth = [(frame + 1, 9, 0, 0, 5, 5, 1, 1, 1) for frame in range(10)]
    for identity, track in enumerate(shot.tracks):
        for frame, px, radius in zip(track.frame, track.px, shots.CAMERA.radius_px(track.mm), strict=True):
            truth.append((frame + 1, identity, *(px + 1 - radius), 2 * radius, 2 * radius, 1, 1, 1))
    for folder in (file.parent / "gt" for file in files if file.name == "seqinfo.ini"):
        folder.mkdir()
        np.savetxt(folder / "gt.txt", truth, "%g", ",")

    places = {"GT_FOLDER": "out/trackeval/gt", "TRACKERS_FOLDER": "out/trackeval/trackers"}
    dataset = trackeval.datasets.MotChallenge2DBox({**places, "BENCHMARK": "snooker", "SPLIT_TO_EVAL": "all"})
    evaluator = trackeval.Evaluator({"PLOT_CURVES": False, "LOG_ON_ERROR": None})
    results, _ = evaluator.evaluate([dataset], [trackeval.metrics.CLEAR()])
    clear = results["MotChallenge2DBox"]["cuelift"]["COMBINED_SEQ"]["pedestrian"]["CLEAR"]
    assert [clear[name] for name in ("CLR_TP", "CLR_FN", "CLR_FP", "IDSW")] == [2 * (len(truth) - 10), 20, 0, 0]
    assert clear["MOTP"] > 0.99


def test_a_file_that_is_open_in_excel_is_named_and_kept(stored, monkeypatch):
    def refuse(draft, file):
        raise PermissionError(errno.EACCES, "Access is denied", str(draft))

    stored(shots.match())
    before = {Path(file): Path(file).read_bytes() for file in export("results", "-o", "out")}
    monkeypatch.setattr(Path, "replace", refuse)
    result = CliRunner().invoke(cli, ["export", "results", "-o", "out"])
    assert result.exit_code == 1
    assert result.stderr.startswith(f"error: {Path('out/videos.csv')}: cannot be replaced: it may be open in another")
    assert {file: file.read_bytes() for file in Path("out").iterdir()} == before


def test_a_folder_in_the_way_is_named(stored):
    stored(shots.match())
    Path("out/videos.csv").mkdir(parents=True)
    result = CliRunner().invoke(cli, ["export", "results", "-o", "out"])
    assert result.stderr == f"error: {Path('out/videos.csv')}: cannot be written: a folder has this name\n"
    assert [file.name for file in Path("out").iterdir()] == ["videos.csv"]


def test_an_empty_store_gives_headers(tmp_path):
    keep(tmp_path, {})
    assert len(export(str(tmp_path))) == len(SCHEMAS)
    assert "start_frame" in (tmp_path / "export" / "shots.csv").read_text()


def test_a_folder_that_is_no_store_is_one_line(tmp_path):
    result = CliRunner().invoke(cli, ["export", str(tmp_path)])
    assert result.exit_code == 1
    assert result.stderr == f"error: {tmp_path}: not a CueLift store: it has no cuelift.json\n"
