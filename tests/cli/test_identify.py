import json

import cv2
import pytest
from click.testing import CliRunner

from cuelift.cli.main import cli
from cuelift.synthetic.stills import make_still


def run(*args):
    return CliRunner().invoke(cli, args)


@pytest.fixture(autouse=True)
def rack(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cv2.imwrite("[bold]rack.png", make_still(2, size=(960, 540), balls="rack").bgr)
    return "[bold]rack.png"


def test_bad_inputs_get_a_line_each_and_the_others_are_done(rack, tmp_path):
    (tmp_path / "empty.png").touch()
    (tmp_path / "words.jpg").write_text("no picture")
    result = run("identify", "missing.png", "empty.png", rack, "words.jpg", "--json")
    lines = [json.loads(line) for line in result.stdout.splitlines()]
    assert result.exit_code == 1
    assert [line["source"] for line in lines] == ["missing.png", "empty.png", rack, "words.jpg"]
    assert ["error" in line for line in lines] == [True, True, False, True]
    assert len(lines[2]["balls"]) == 22
    assert len(result.stderr.splitlines()) == 3


def test_explain_shows_why_the_cue_ball_won(rack):
    line = json.loads(run("identify", rack, "--explain", "--json").stdout)
    best, second = sorted(line["candidates"], key=lambda candidate: candidate["incremental_cost"])[:2]
    assert best["px"] == line["cue_ball"]["px"]
    assert second["incremental_cost"] - best["incremental_cost"] == pytest.approx(line["cue_ball"]["margin"], abs=0.02)
    table = run("identify", rack, "--explain").stdout
    assert all(word in table for word in (rack, "spot", "isolation", "incremental"))


def test_a_drawing_replaces_no_file(rack, tmp_path):
    assert run("identify", rack, rack, "--draw", "-o", "drawn").exit_code == 0
    names = sorted(path.name for path in (tmp_path / "drawn").iterdir())
    assert names == ["[bold]rack-2.cuelift.png", "[bold]rack.cuelift.png"]


def test_prototypes_are_saved_from_a_rack_and_from_nothing_else(rack):
    assert run("prototypes", rack, "-o", "match.json").exit_code == 0
    assert len(json.loads(run("identify", rack, "--prototypes", "match.json", "--json").stdout)["balls"]) == 22
    cv2.imwrite("later.png", make_still(4, size=(960, 540)).bgr)
    refused = run("prototypes", "later.png", "-o", "match.json")
    assert refused.exit_code == 1
    assert "later.png: no rack" in refused.stderr


@pytest.mark.parametrize(("output", "cause"), [("./[bold]rack.png", "input itself"), ("gone/a.json", "its folder")])
def test_prototypes_refuse_a_bad_output_and_spare_the_input(rack, tmp_path, output, cause):
    picture = (tmp_path / rack).read_bytes()
    refused = run("prototypes", rack, "-o", output)
    assert refused.exit_code == 1
    assert cause in refused.stderr
    assert (tmp_path / rack).read_bytes() == picture


def test_an_output_folder_with_nothing_to_write_is_wrong_usage(rack):
    refused = run("identify", rack, "-o", "results")
    assert refused.exit_code == 2
    assert "--draw" in refused.stderr
