"""`cuelift.analyse` on one file, on many, and again."""

import os
import shutil
import socket
import subprocess
import sys

import pytest

import cuelift
from cuelift.season import cluster, job, tasks
from support import simulated
from support.commands import PATIENCE_S
from support.recode import loop
from support.stores import tables


@pytest.fixture(scope="module")
def clip():
    return simulated.clip(size=(640, 360)).path


@pytest.fixture
def season(clip, tmp_path):
    for day in ("day 1", "day 2"):
        (tmp_path / "season" / day).mkdir(parents=True)
        shutil.copy(clip, tmp_path / "season" / day / "final.mp4")
    (tmp_path / "season" / "broken.mp4").write_text("The download failed.")
    return tmp_path / "season"


@pytest.fixture
def indexed(monkeypatch):
    """The folder or name of each video that a run opens."""
    opened, index_video = [], tasks.index_video
    monkeypatch.setattr(tasks, "index_video", lambda path: opened.append(path.parent.name) or index_video(path))
    return opened


def test_one_file_gives_its_analysis_or_its_error(clip, tmp_path):
    analysis = cuelift.analyse(clip)
    assert (analysis.source, len(analysis.shots)) == (str(clip), 1)
    with pytest.raises(cuelift.InputError, match=r"gone\.mp4: no such file"):
        cuelift.analyse(tmp_path / "gone.mp4")


def test_a_folder_gives_a_batch_in_which_a_bad_file_stops_nothing(season):
    batch = cuelift.analyse(season)
    assert [analysis.source for analysis in batch] == [str(season / day / "final.mp4") for day in ("day 1", "day 2")]
    assert [(error.source, error.cause[:11]) for error in batch.failures] == [(f"{season}/broken.mp4", "not a video")]
    assert batch[-1:] == [batch[1]]
    assert len(cuelift.analyse([])) == 0


def test_only_what_is_new_or_changed_is_analysed_again(season, indexed, tmp_path):
    def again(**options):
        indexed.clear()
        return cuelift.analyse(season, output=tmp_path / "results", workers=1, **options)

    first = [analysis.to_dict() for analysis in again()]
    before = tables(tmp_path / "results")
    assert indexed == ["season", "day 1", "day 2"]
    assert before["videos"]["shots"] == [None, 1, 1]

    assert [analysis.to_dict() for analysis in again()] == first
    assert (indexed, tables(tmp_path / "results")) == (["season"], before)

    shutil.copy(season / "day 1/final.mp4", season / "broken.mp4")
    os.utime(season / "day 2/final.mp4", (0, 0))
    assert again().failures == ()
    assert indexed == ["season", "day 2"]
    assert tables(tmp_path / "results")["videos"]["shots"] == [1, 1, 1]

    again(every_frame=True)
    assert len(indexed) == 3
    assert tables(tmp_path / "results")["videos"]["every_frame"] == [True] * 3


def test_a_fault_in_one_video_is_that_video_s_failure(season, monkeypatch):
    observe = tasks.observe_chunk
    monkeypatch.setattr(
        tasks, "observe_chunk", lambda path, *rest: observe(path, *rest) if "2" in path.parent.name else 1 / 0
    )
    batch = cuelift.analyse(season, workers=1)
    assert len(batch) == 1
    assert batch.failures[1].cause == "the analysis failed (ZeroDivisionError: division by zero)"
    assert isinstance(batch.failures[1].__cause__, ZeroDivisionError)


@pytest.mark.slow
def test_the_result_does_not_depend_on_where_the_file_is_split(clip, tmp_path, monkeypatch):
    video = loop(clip, tmp_path / "long.mp4", 3)
    results = []
    for chunk_s in (3.0, 1000.0):
        monkeypatch.setattr(job, "_SHORTEST_CHUNK_S", chunk_s)
        monkeypatch.setattr(job, "_LONGEST_CHUNK_S", chunk_s)
        results.append(cuelift.analyse(video, workers=1).to_dict())
    assert results[0] == results[1]
    assert results[0]["shots"]


def test_a_script_needs_no_main_guard(clip, tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import sys, cuelift\nprint('ran')\nprint(len(cuelift.analyse(sys.argv[1:], workers=2)))\n")
    done = subprocess.run([sys.executable, script, clip, clip], capture_output=True, text=True, timeout=PATIENCE_S)
    assert (done.stdout, done.stderr) == ("ran\n2\n", "")


@pytest.mark.parametrize(
    ("options", "message"),
    [({"workers": 0}, "at least 1"), ({"method": "guess"}, "method"), ({"workers": 2, "scheduler": "a"}, "not both")],
)
def test_wrong_options_are_refused(options, message, clip):
    with pytest.raises(ValueError, match=message):
        cuelift.analyse(clip, **options)


def test_a_scheduler_that_does_not_answer(clip, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_S", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(cuelift.InputError, match="no Dask scheduler answers"):
            cuelift.analyse(clip, scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


def test_a_scheduler_without_dask_says_what_to_install(clip, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(cuelift.InputError, match=r"dask\[distributed\]"):
        cuelift.analyse(clip, scheduler="unused")
