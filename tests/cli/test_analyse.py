import os
import shutil
import subprocess
import sys

import pytest
from click.testing import CliRunner

import cuelift
from cuelift.cli.main import cli
from cuelift.season import progress
from support import simulated
from support.commands import json_lines


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(simulated.clip(size=(640, 360)).path, "match.mp4")
    (tmp_path / "empty.mp4").touch()
    (tmp_path / "notes.mp4").write_text("Not a video.")
    return tmp_path


def invoke(*args):
    return CliRunner().invoke(cli, args, catch_exceptions=False)


def test_json_has_one_line_for_each_input_and_bad_ones_stop_nothing():
    sources = ["gone.mp4", "./match.mp4", "empty.mp4", "notes.mp4"]
    result = invoke("analyze", *sources, "--json")
    lines = json_lines(result.stdout)
    assert result.exit_code == 1
    assert [line["source"] for line in lines] == sources
    assert [set(line) == {"source", "error"} for line in lines] == [True, False, True, True]
    assert lines[1] == cuelift.analyse("./match.mp4").to_dict()
    summary = result.stderr.splitlines()[-4:]
    assert summary[0].startswith("1 video analysed") and summary[0].endswith("3 failed")
    assert summary[1:] == [f"  failed: {line['source']}: {line['error']}" for line in lines if "error" in line]


def test_a_skipped_video_prints_the_same_json():
    plain, first, second = (
        invoke("analyse", "match.mp4", "--json", *store) for store in ([], ["-o", "r"], ["-o", "r"])
    )
    assert (plain.exit_code, first.exit_code, second.exit_code) == (0, 0, 0)
    assert plain.stdout == first.stdout == second.stdout
    assert "0 videos analysed, 1 already in the store" in second.stderr


def test_the_table_shows_the_shot_and_takes_a_name_as_text(folder):
    name = "[bold red]final[link=x]\x1b[2J.mp4"
    (folder / "match.mp4").rename(name)
    result = invoke("analyse", name)
    assert "[bold red]final[link=x]\\x1b[2J.mp4: 1 shot, 1 pot in 0:00:" in result.stdout
    (pot,) = simulated.clip(size=(640, 360)).shots[0].pots
    assert f"{pot.colour} ({pot.pocket})" in result.stdout


def test_progress_goes_to_standard_error(monkeypatch):
    monkeypatch.setattr(progress, "_LOG_FIRST_S", 0)
    result = invoke("analyse", "match.mp4", "--json")
    assert len(json_lines(result.stdout)) == 1
    assert "x real time  0:00:00 left" in result.stderr.splitlines()[0]


def test_progress_on_a_terminal_is_redrawn_and_wiped(monkeypatch):
    monkeypatch.setattr(progress, "_TERMINAL_EVERY_S", 0)
    screen, terminal = pytest.importorskip("pty", exc_type=ImportError).openpty()
    with os.fdopen(screen, "rb", buffering=0) as shown, os.fdopen(terminal, "w") as stderr:
        monkeypatch.setattr(sys, "stderr", stderr)
        cuelift.analyse("match.mp4", progress=True)
        print("end", file=stderr, flush=True)
        drawn = shown.readline().decode().removesuffix("\r\n").split("\r")
    assert drawn[-3].startswith("100%")
    assert (drawn[-2], drawn[-1]) == (" " * len(drawn[-3]), "end")


@pytest.mark.parametrize(
    "args",
    [
        ["analyse"],
        ["analyse", "match.mp4", "--workers", "0"],
        ["analyse", "match.mp4", "--method", "guess"],
        ["analyse", "match.mp4", "--workers", "2", "--scheduler", "unused"],
        ["analise", "match.mp4"],
    ],
)
def test_wrong_usage_is_status_2(args):
    assert invoke(*args).exit_code == 2


@pytest.mark.parametrize("option", [["-o", "notes.mp4"], ["-o", "notes.mp4/results"], ["--prototypes", "notes.mp4"]])
def test_a_bad_file_in_an_option_is_named(option):
    result = invoke("analyse", "match.mp4", "--json", *option)
    assert (result.exit_code, result.stdout) == (1, "")
    (line,) = result.stderr.splitlines()
    assert line.startswith("error: ") and "notes.mp4" in line


@pytest.mark.parametrize("args", [["--help"], ["analyse", "--help"], ["export", "--help"], ["--version"]])
def test_help_loads_nothing_heavy(args):
    script = "import sys; from cuelift.cli.main import cli; cli(standalone_mode=False); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, *args], capture_output=True, text=True, check=True)
    *shown, modules = done.stdout.splitlines()
    assert shown
    assert {"numpy", "numba", "cv2", "av", "pyarrow", "rich"} & set(modules.split()) == set()
