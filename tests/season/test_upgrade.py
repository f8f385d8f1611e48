"""A store of an older format opens as it is, and is brought up to date, losing nothing, when a run writes to it."""

import errno
import json
import os
import shutil
from itertools import count
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest

import cuelift
from cuelift.pipeline.settings import Settings
from cuelift.season.inputs import Input
from cuelift.season.schema import ADDED_IN_FORMAT_2, ADDED_IN_FORMAT_3, FORMAT_1_TABLES, SCHEMAS
from cuelift.season.writer import open_store
from support import shots
from support.stores import keep, tables

FIXTURE = Path(__file__).parent / "store-format-1"


each_format = pytest.mark.parametrize("original", [FIXTURE, FIXTURE.with_name("store-format-2")], ids=["1", "2"])


@pytest.fixture
def original():
    return FIXTURE


@pytest.fixture
def old(original, tmp_path):
    return shutil.copytree(original, tmp_path / "old")


@pytest.fixture
def video(tmp_path):
    (tmp_path / "new.mp4").write_text("any bytes will do")
    return tmp_path / "new.mp4"


def files(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_reading_changes_nothing_and_what_was_not_known_is_null(old):
    held = tables(old)
    assert files(old) == files(FIXTURE)
    for name in ("shots", "balls", "points"):
        assert {value for column in ADDED_IN_FORMAT_2[name] for value in held[name][column]} == {None}
    assert (set(held["views"]["whole_table"]), set(held["views"]["moving"])) == ({True}, {False})
    assert (set(held["videos"]["cameras"]), set(held["videos"]["score_changes"])) == ({"whole"}, {None})
    assert held["breaks"]["points"] == []
    (analysis,) = cuelift.load(old).analyses()
    assert [shot.pots_known for shot in analysis.shots] == [shot.seen == "whole" for shot in analysis.shots]


@each_format
def test_an_old_video_was_on_a_twelve_foot_table_and_has_no_confidence(original, old):
    held = tables(old)
    assert files(old) == files(original)
    assert [set(held["videos"][name]) for name in ("table_length_mm", "table_width_mm", "ball_mm")] == [
        {3569},
        {1778},
        {52.5},
    ]
    assert set(held["shots"]["confidence"]) == set(held["shots"]["playback_rate"]) == {None}


@each_format
def test_it_takes_a_new_video_and_other_tools_still_read_every_folder(original, old, video):
    store = keep(old, {video: shots.match()})
    assert json.loads((old / "cuelift.json").read_text()) == {"format_version": 3}
    assert store.analysis(video).to_dict() == shots.match(video).to_dict()
    for file in original.glob("*/*.parquet"):
        before, after = pq.read_table(file), pq.read_table(old / file.relative_to(original))
        assert after.select(range(before.num_columns)).equals(before)
    for name, schema in SCHEMAS.items():
        shape = (len(getattr(store, name)), len(schema))
        assert pd.read_parquet(old / name).shape == pl.read_parquet(old / name).shape == shape
        assert duckdb.read_parquet(f"{old / name}/*.parquet").shape == shape


@each_format
@pytest.mark.parametrize("call", [pytest.param("fsync", marks=pytest.mark.slow), "replace"])
def test_an_upgrade_that_stops_at_any_step_loses_nothing_and_is_finished_later(
    call, original, old, tmp_path, monkeypatch
):
    expected, real = tables(old), getattr(os, call)
    keep(old, {})
    for allowed in count():
        folder, calls = shutil.copytree(original, tmp_path / str(allowed)), count()

        def failing(*args, calls=calls, allowed=allowed):
            if next(calls) == allowed:
                raise OSError(errno.ENOSPC, "No space left on device")
            return real(*args)

        with monkeypatch.context() as patch:
            patch.setattr(os, call, failing)
            try:
                keep(folder, {})
                break
            except OSError:
                assert tables(folder) == expected
        keep(folder, {})
        assert files(folder) == files(old)
    assert allowed > 2 * len(ADDED_IN_FORMAT_3)


def test_old_checkpoints_are_cleared_and_a_damaged_file_stops_nothing(old, video):
    checkpoint = old / ".cuelift-work" / "v0123456789ab" / "0123456789abcdef" / "0-249"
    checkpoint.parent.mkdir(parents=True)
    checkpoint.write_bytes(b"observed")
    os.truncate(max((old / "points").iterdir(), key=os.path.getsize), 100)
    store = keep(old, {video: shots.match()})
    assert not (old / ".cuelift-work").exists()
    assert len(store.shots) == len(cuelift.load(FIXTURE).shots) + len(shots.match().shots)
    with pytest.raises(cuelift.InputError, match="damaged"):
        _ = store.points


def test_an_old_video_is_still_held_and_keeps_its_nulls_when_it_is_moved(video, tmp_path):
    folder = tmp_path / "results"
    keep(folder, {video: shots.match()})
    for name, added in ADDED_IN_FORMAT_2.items():
        (file,) = (folder / name).iterdir()
        if name in FORMAT_1_TABLES:
            pq.write_table(pq.read_table(file).drop_columns([*added, *ADDED_IN_FORMAT_3.get(name, ())]), file)
        else:
            shutil.rmtree(folder / name)
    shutil.rmtree(folder / "attempts")
    (folder / "cuelift.json").write_text('{"format_version": 1}')
    with open_store(folder, Settings()) as writer:
        assert writer.holds(Input.of(video))
        assert writer.holds(Input.of(video.rename(tmp_path / "moved.mp4")))
    held = tables(folder)
    assert (held["videos"]["path"], held["videos"]["cameras"]) == ([str(tmp_path / "moved.mp4")], ["whole"])
    assert set(held["shots"]["pots_known"]) == {None}
