"""The store keeps everything, opens in other tools, and is never left half written."""

import dataclasses
import errno
import json
import os
import re
import shutil
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest

import cuelift
from cuelift.game.snooker import game_on
from cuelift.pipeline.settings import Settings
from cuelift.season.inputs import Input
from cuelift.season.schema import FORMAT_VERSION, SCHEMAS
from cuelift.season.writer import open_store
from support import shots
from support.stores import keep, tables


@pytest.fixture(scope="module")
def analysis():
    made, table = shots.match(), game_on("10ft", 52.4).table
    return dataclasses.replace(
        made, table=table, shots=tuple(dataclasses.replace(it, _table=table) for it in made.shots)
    )


@pytest.fixture
def videos(tmp_path):
    """The writer looks only at a file's bytes, so any will do."""
    files = [tmp_path / "b" / "final.mp4", tmp_path / "a" / "final.mp4"]
    for file in files:
        file.parent.mkdir()
        file.write_text(file.parent.name)
    return files


def test_an_analysis_comes_back_whole(analysis, videos, tmp_path):
    store = keep(tmp_path / "results", {videos[0]: analysis})
    expected = {**analysis.to_dict(), "source": str(videos[0])}
    assert store.analysis(videos[0]).to_dict() == expected
    assert store.analysis(store.videos["video_id"][0].as_py()).to_dict() == expected
    assert [again.to_dict() for again in store.analyses()] == [expected]
    with pytest.raises(cuelift.InputError, match="not in the store"):
        store.analysis(videos[1])


def test_the_made_up_match_leaves_no_field_at_its_default(analysis):
    """Otherwise a field that the store drops would still seem to come back."""
    played = analysis.shots
    tracks, balls = [track for it in played for track in it.tracks], [ball for it in played for ball in it.before]
    events = [event for it in played for event in it.events]
    for records in ([analysis], analysis.views, played, tracks, balls, events):
        for field in dataclasses.fields(records[0]):
            # Only stills give a ball pixels, and a trace is not stored.
            if field.default is not dataclasses.MISSING and field.name not in ("px", "trace"):
                assert any(repr(getattr(it, field.name)) != repr(field.default) for it in records), field.name


def test_shots_join_and_write_as_plain_columns(analysis, videos, tmp_path):
    store = keep(tmp_path / "results", {videos[0]: analysis})
    assert len(store.shots.join(store.pots, ["video_id", "shot"], join_type="inner")) == len(store.pots)
    assert "SELBY" in pl.from_arrow(store.shots).write_csv()
    assert store.videos.select(["cameras", "score_bar"]).to_pylist() == [{"cameras": "all", "score_bar": True}]


def test_rows_are_in_order_of_path_and_namesakes_stay_apart(analysis, videos, tmp_path):
    empty = dataclasses.replace(analysis, shots=(), views=())
    store = keep(tmp_path / "one", {videos[0]: analysis, videos[1]: empty})
    keep(tmp_path / "two", {videos[1]: empty, videos[0]: analysis})
    assert store.videos["source"].to_pylist() == [str(videos[1]), str(videos[0])]
    assert store.videos["shots"].to_pylist() == [0, len(analysis.shots)]
    assert store.analysis(videos[1]).shots == ()
    assert tables(tmp_path / "one") == tables(tmp_path / "two")


@pytest.mark.parametrize("name", SCHEMAS)
def test_other_tools_read_the_tables_directly(name, analysis, videos, tmp_path):
    folder = tmp_path / "results"
    rows = len(getattr(keep(folder, dict.fromkeys(videos, analysis)), name))
    assert rows >= 2
    assert pd.read_parquet(folder / name).shape == (rows, len(SCHEMAS[name]))
    assert pl.read_parquet(folder / name).shape == (rows, len(SCHEMAS[name]))
    assert duckdb.read_parquet(f"{folder / name}/*.parquet").shape == (rows, len(SCHEMAS[name]))


@pytest.mark.parametrize("version", [1, 2])
def test_every_format_still_opens_whole(version):
    fixture = Path(__file__).parent / f"store-format-{version}"
    store = cuelift.load(fixture)
    for name in (name for name in SCHEMAS if (fixture / name).exists()):
        rows = sum(pq.read_metadata(file).num_rows for file in (fixture / name).iterdir())
        assert len(getattr(store, name)) == rows
        assert rows > 0 or name == "cameras"
    assert [error is None for error in store.videos["error"].to_pylist()] == [False, True]
    (analysis,) = store.analyses()
    assert [len(shot.before) > 0 for shot in analysis.shots] == [True] * len(store.shots)
    assert sum(len(track.frame) for shot in analysis.shots for track in shot.tracks) == len(store.points)
    assert sum(len(shot.pots) for shot in analysis.shots) == len(store.pots)


def test_every_column_is_documented():
    manual = (Path(__file__).parents[2] / "docs" / "store.md").read_text()
    named = set(re.findall(r"`(\w+)`", manual))
    columns = {column for schema in SCHEMAS.values() for column in schema.names if not column.startswith("camera_")}
    columns = {column.replace("_right", "_left").replace("stroke_sd_", "stroke_") for column in columns}
    assert {*SCHEMAS, *columns} - named == set()


def test_a_newer_format_is_refused_for_reading_and_writing(analysis, videos, tmp_path):
    keep(tmp_path / "results", {videos[0]: analysis})
    (tmp_path / "results" / "cuelift.json").write_text(json.dumps({"format_version": FORMAT_VERSION + 1}))
    with pytest.raises(cuelift.InputError, match="upgrade CueLift"):
        cuelift.load(tmp_path / "results")
    with pytest.raises(cuelift.InputError, match="upgrade CueLift"):
        keep(tmp_path / "results", {})


def test_what_is_no_store_is_refused_and_left_alone(tmp_path):
    (tmp_path / "videos").mkdir()
    (tmp_path / "file").touch()
    for path, cause in [(tmp_path, "not a CueLift store"), (tmp_path / "gone", "no such"), (tmp_path / "file", "file")]:
        with pytest.raises(cuelift.InputError, match=cause):
            cuelift.load(path)
    with pytest.raises(cuelift.InputError, match="already has a 'videos'"):
        keep(tmp_path, {})
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["file", "videos"]


def test_a_second_writer_is_refused(tmp_path):
    with open_store(tmp_path, Settings()), pytest.raises(cuelift.InputError, match="another run"):
        keep(tmp_path, {})
    assert len(keep(tmp_path, {}).shots) == 0


def holds(folder, video, settings=None):
    with open_store(folder, settings or Settings()) as writer:
        return writer.holds(Input.of(video))


def test_a_changed_file_or_setting_is_not_up_to_date(analysis, videos, tmp_path):
    folder, video = tmp_path / "results", videos[0]
    keep(folder, {video: analysis})
    assert holds(folder, video)
    assert not holds(folder, videos[1])
    assert not holds(folder, video, Settings(every_frame=True))
    times_ns = (video.stat().st_atime_ns, video.stat().st_mtime_ns)
    os.utime(video, (0, 0))
    assert not holds(folder, video)
    video.write_text("c")
    os.utime(video, ns=times_ns)
    assert not holds(folder, video)


def test_results_follow_a_video_that_was_moved(analysis, videos, tmp_path):
    folder = tmp_path / "results"
    keep(folder, {videos[0]: analysis})
    moved = videos[0].rename(tmp_path / "renamed.mp4")
    assert holds(folder, moved)
    keep(tmp_path / "clean", {moved: analysis})
    assert tables(folder) == tables(tmp_path / "clean")
    assert len(list(folder.rglob("*.parquet"))) == len(SCHEMAS)


@pytest.mark.parametrize(("name", "harm"), [("points", lambda file: os.truncate(file, 100)), ("breaks", os.unlink)])
def test_a_damaged_table_is_named_and_its_video_is_redone(name, harm, analysis, videos, tmp_path):
    keep(tmp_path / "results", {videos[0]: analysis})
    (file,) = (tmp_path / "results" / name).iterdir()
    harm(file)
    with pytest.raises(cuelift.InputError, match=f"{file.name}.*damaged"):
        getattr(cuelift.load(tmp_path / "results"), name)
    assert not holds(tmp_path / "results", videos[0])


def test_a_failure_is_listed_but_never_replaces_results(analysis, videos, tmp_path):
    keep(tmp_path / "results", {videos[0]: analysis})
    with open_store(tmp_path / "results", Settings()) as writer:
        for source in (*videos, tmp_path / "typo.mp4"):
            writer.add_failure(cuelift.InputError(source, "not a video"))
    store = cuelift.load(tmp_path / "results")
    assert store.videos["error"].to_pylist() == ["not a video", None]
    with pytest.raises(cuelift.InputError, match="not a video"):
        store.analysis(videos[1])


@pytest.mark.parametrize("call", ["fsync", "replace"])
@pytest.mark.parametrize("allowed", [0, 3, len(SCHEMAS) - 1])
def test_stopping_at_any_step_leaves_no_mixture(call, allowed, analysis, videos, tmp_path, monkeypatch):
    folder = tmp_path / "results"
    keep(folder, {videos[0]: analysis})
    old, newer = tables(folder), dataclasses.replace(analysis, shots=analysis.shots[:1])
    real, calls = getattr(os, call), iter(range(99))

    def failing(*args):
        if next(calls) == allowed:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(*args)

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(os, call, failing)
        keep(folder, {videos[0]: newer})
    assert tables(folder) == old if call == "fsync" else len(cuelift.load(folder).points) == 0
    keep(folder, {videos[0]: newer})
    keep(tmp_path / "clean", {videos[0]: newer})
    assert tables(folder) == tables(tmp_path / "clean")


def test_checkpoints_are_dropped_when_damaged_or_out_of_date(videos, tmp_path):
    video = Input.of(videos[0])
    with open_store(tmp_path / "results", Settings()) as writer:
        for name in ("0-9", "10-19"):
            writer.checkpoints(video).put(name, b"observed")
        (file,) = (tmp_path / "results").rglob("10-19")
        os.truncate(file, 8)
        assert [writer.checkpoints(video).get(name) for name in ("0-9", "10-19", "20-29")] == [b"observed", None, None]
    with open_store(tmp_path / "results", Settings(method="appearance")) as writer:
        assert writer.checkpoints(video).get("0-9") is None
    assert not list((tmp_path / "results").rglob("0-9"))


def test_checkpoints_of_other_code_are_not_used(videos, tmp_path, monkeypatch):
    video = Input.of(videos[0])
    with open_store(tmp_path / "results", Settings()) as writer:
        writer.checkpoints(video).put("0-9", b"observed")
        monkeypatch.setattr("cuelift.season.writer.source_digest", lambda: "a later commit")
        assert writer.checkpoints(video).get("0-9") is None


def test_odd_names_for_the_store_and_the_video(analysis, videos, tmp_path):
    video = shutil.copy(videos[0], tmp_path / "caf\udce9 [1].mp4")
    store = keep(tmp_path / "s3:结果 [*] \udce9", {video: analysis})
    assert store.videos["source"][0].as_py().endswith("caf\\xe9 [1].mp4")
    assert len(store.analysis(video).shots) == len(analysis.shots)
