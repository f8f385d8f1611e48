"""Corrections are the user's own work: everything follows them, and nothing loses them."""

import csv
import errno
import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

import cuelift
from cuelift.pipeline.settings import Settings
from cuelift.records.match import Break, Foul, FrameOfPlay
from cuelift.records.shots import Pot
from cuelift.season.corrections import editing
from cuelift.season.corrections.entries import Change
from cuelift.season.corrections.names import suggest_renames
from cuelift.season.inputs import Input
from cuelift.season.store import Season
from cuelift.season.writer import open_store
from support import shots
from support.commands import invoke
from support.stores import keep, store_of, tables

PLAYERS = ("SELBY", "N ROBERTSON")


@pytest.fixture
def store(tmp_path):
    return store_of(tmp_path, {"a.mp4": shots.match()})


def correct(store, shot, *change, video="a.mp4"):
    invoke("correct", store, video, shot, *change)
    return cuelift.load(store).analysis(video)


def measured(store):
    return {file: file.read_bytes() for file in store.glob("*/*.parquet")}


def test_points_breaks_attempts_and_exports_follow_a_pot_and_undo_restores_all(store):
    before, files = tables(store), measured(store)
    analysis = correct(store, 0, "--pots", "none")
    assert (analysis.shots[0].pots, analysis.shots[0].points_potted, analysis.shots[0].break_index) == ((), 0, None)
    assert [event.kind for event in analysis.shots[0].events] == ["strike", "hit"]
    assert analysis.breaks == (Break(0, "SELBY", 1, 1, 7), Break(0, "N ROBERTSON", 3, 3, 1))
    held = tables(store)
    assert held["shots"]["corrected"] == [True] + [False] * 5
    assert (before["attempts"]["potted"], held["attempts"]["potted"]) == ([True, True], [False, True])
    invoke("export", store, "--format", "csv")
    exported = csv.DictReader((store / "export" / "attempts.csv").read_text("utf-8-sig").splitlines())
    assert [(row["player"], row["potted"]) for row in exported] == [("SELBY", "false"), ("N ROBERTSON", "true")]
    assert measured(store) == files
    invoke("correct", store, "--undo")
    assert tables(store) == before


@pytest.mark.parametrize(
    ("shot", "change", "points", "foul"),
    [
        (0, ["--pots", "Red black left, red"], 2, None),
        (0, ["--pots", "pink (middle-left)"], 6, None),
        (0, ["--pots", "red black-left, blue"], 0, Foul("wrong-ball-potted", 5)),
        (1, ["--pots", "black, white"], 0, Foul("in-off", 7)),
        (2, ["--pots", "none"], 0, None),
        (2, ["--pots", "white middle-left"], 0, Foul("in-off", 4)),
        (2, ["--foul", "6"], 0, Foul("in-off", 6)),
        (0, ["--foul", "4"], 0, Foul("unseen", 4)),
        (2, ["--pots", "red", "--foul", "0"], 1, None),
    ],
)
def test_the_ruling_follows(shot, change, points, foul, store):
    played = correct(store, shot, *change).shots[shot]
    assert (played.points_potted, played.foul, played.confidence) == (points, foul, 1)
    assert tables(store)["shots"]["in_off"][shot] == played.in_off


def test_a_pot_that_was_not_known_extends_the_break_and_the_frame_s_score(store):
    analysis = correct(store, 4, "--pots", "black")
    assert (analysis.shots[4].pots_known, analysis.shots[4].warnings) == (True, ())
    assert analysis.breaks[-1] == Break(0, "N ROBERTSON", 3, 4, 8)
    assert analysis.frames_of_play[0] == FrameOfPlay(0, 4, PLAYERS, (8, 12), None)
    assert correct(store, 4, "--foul", "7").frames_of_play[0] == FrameOfPlay(0, 4, PLAYERS, (15, 5), "SELBY")


def test_breaks_before_a_re_rack_stay_void(tmp_path):
    pot = shots.red_pot()
    played = [shots.shot(), shots.later(pot, 10, break_index=None), shots.later(pot, 20)]
    analysis = correct(store_of(tmp_path, {"a.mp4": shots.analysis(played)}), 0, "--pots", "red")
    assert analysis.breaks == (Break(0, None, 2, 2, 1),)


def test_another_player_splits_the_break_and_leaves_the_doubts(store):
    assert [(run.player, run.points) for run in correct(store, 0, "--player", " ding ").breaks[:2]] == [
        ("ding", 1),
        ("SELBY", 7),
    ]
    assert tables(store)["attempts"]["player"][0] == "ding"
    assert correct(store, 4, "--player", "SELBY").shots[4].confidence == 0.4


def test_a_removed_shot_leaves_every_table_and_later_corrections_keep_their_shots(tmp_path):
    match = shots.match()
    store = store_of(tmp_path, {"a.mp4": replace(match, warnings=("shot 4 at 40.0 s: a red is gone",))})
    correct(store, 5, "--player", "DING")
    analysis = correct(store, 0, "--remove")
    assert [shot.start_s for shot in analysis.shots] == [10, 20, 30, 40, 50]
    assert analysis.shots[2].to_dict() == match.shots[3].to_dict()
    assert (analysis.shots[4].player, analysis.warnings) == ("DING", ("shot 3 at 40.0 s: a red is gone",))
    assert [(frame.first_shot, frame.last_shot) for frame in analysis.frames_of_play] == [(0, 3), (4, 4)]
    held = tables(store)
    assert (held["videos"]["shots"], held["attempts"]["shot"], set(held["points"]["shot"])) == ([5], [2], {2})
    for _ in range(5):
        analysis = correct(store, 0, "--remove")
    assert (analysis.shots, analysis.frames_of_play) == ((), ())


def test_one_shot_s_correction_or_any_by_number_is_taken_back(store):
    for shot, name in enumerate("ABC"):
        correct(store, shot, "--player", name)
    invoke("correct", store, "a.mp4", 1, "--undo")
    invoke("correct", store, "--withdraw", 1)
    assert tables(store)["shots"]["player"][:3] == ["SELBY", "SELBY", "C"]
    assert "has no correction" in invoke("correct", store, "a.mp4", 1, "--undo", status=1).stderr
    assert "no such correction" in invoke("correct", store, "--withdraw", 2, status=1).stderr


def test_a_new_analysis_keeps_what_fits_and_reports_what_does_not(store, tmp_path, caplog):
    correct(store, 3, "--pots", "none")
    correct(store, 1, "--player", "DING")
    correct(store, 2, "--remove")
    # One more shot comes first, one is a little later, one is gone, and the false one is now part of a longer shot.
    pot = shots.red_pot()
    again = [shots.shot(0), shots.shot(4), replace(shots.shot(20), end_s=27.0), shots.later(pot, 30.4)]
    analysis = keep(store, {tmp_path / "a.mp4": shots.analysis(again)}).analysis("a.mp4")
    assert [(shot.player, shot.pots) for shot in analysis.shots] == [(None, ())] * 4
    assert "correction 2 (a.mp4 at 0:00:10: player DING) is kept but not applied" in caplog.text
    assert invoke("correct", store).stdout.count("no shot fits") == 2
    analysis = keep(store, {tmp_path / "a.mp4": shots.match()}).analysis("a.mp4")
    assert (len(analysis.shots), analysis.shots[1].player) == (5, "DING")


def test_it_follows_a_moved_video_but_not_a_copy_or_another_video_in_its_place(store, tmp_path):
    keep(store, {shutil.copy(tmp_path / "a.mp4", tmp_path / "copy.mp4"): shots.match()})
    correct(store, 0, "--player", "DING")
    moved = (tmp_path / "a.mp4").rename(tmp_path / "moved.mp4")
    with open_store(store, Settings()) as writer:
        assert writer.holds(Input.of(moved))
    assert [analysis.shots[0].player for analysis in cuelift.load(store).analyses()] == ["SELBY", "DING"]
    moved.write_text("another match")
    assert keep(store, {moved: shots.match()}).analysis(moved).shots[0].player == "SELBY"
    assert len(Season(store).corrections) == 1


@pytest.mark.parametrize("version", [1, 2])
def test_an_old_store_takes_corrections_and_keeps_them_through_an_upgrade(version, tmp_path):
    old = shutil.copytree(Path(__file__).parent / f"store-format-{version}", tmp_path / "old")
    files, video = measured(old), cuelift.load(old).videos["video_id"][1].as_py()
    assert correct(old, 0, "--pots", "pink", video=video).breaks[0].points >= 6
    assert measured(old) == files
    held = tables(old)
    assert keep(old, {}).analysis(video).shots[0].pots == (Pot("pink", None),)
    assert tables(old) == held


@pytest.mark.parametrize("call", ["fsync", "replace"])
def test_a_write_that_stops_loses_no_earlier_correction(call, store, monkeypatch):
    correct(store, 0, "--player", "DING")
    held = tables(store)

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, call, full)
        assert "corrections.json" in invoke("correct", store, "a.mp4", 1, "--remove", status=1).stderr
    assert tables(store) == held


def test_corrections_made_at_once_and_during_an_analysis_are_all_kept(store):
    (video,) = Season(store).videos
    with open_store(store, Settings()), ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda shot: editing.correct(video, shot, Change(player=f"P{shot}")), range(6)))
    assert tables(store)["shots"]["player"] == [f"P{shot}" for shot in range(6)]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text[:-9], "not valid JSON"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "upgrade CueLift"),
        (lambda text: text.replace("pink", "purple"), "correction 1: 'purple' is no ball"),
        (lambda text: text.replace("start_s", "start"), "correction 1: it needs"),
    ],
)
def test_a_file_that_cannot_be_read_is_named_and_left_alone(spoil, cause, store):
    correct(store, 0, "--pots", "pink")
    file = store / "corrections.json"
    assert json.loads(file.read_text())["corrections"][0]["pots"] == "pink"
    file.write_text(text := spoil(file.read_text()))
    assert cause in invoke("correct", store, "a.mp4", 1, "--remove", status=1).stderr
    assert file.read_text() == text


@pytest.mark.parametrize(
    ("args", "status", "cause"),
    [
        (["a.mp4", 6, "--remove"], 1, "its shots are 0 to 5"),
        (["b.mp4", 0, "--remove"], 1, "is not in the store"),
        (["a.mp4", 0], 2, "Say what to correct"),
        (["a.mp4", "--remove"], 2, "SHOT"),
        (["a.mp4", 0, "--pots", "red top-left"], 2, "no pocket"),
        (["a.mp4", 0, "--pots", "blue, blue"], 2, "more often"),
        (["a.mp4", 0, "--pots", " , "], 2, "name the pots"),
        (["a.mp4", 0, "--foul", "3"], 2, "4 to 7"),
        (["a.mp4", 0, "--player", "A\x1b[2J"], 2, "plain text"),
        (["a.mp4", 0, "--remove", "--foul", "0"], 2, "has no pots"),
        (["--undo"], 1, "it has none"),
    ],
)
def test_a_mistake_changes_nothing(args, status, cause, store):
    assert cause in " ".join(invoke("correct", store, *args, status=status).stderr.split())
    assert not (store / "corrections.json").exists()


def test_a_rename_reaches_every_table_and_later_videos(store, tmp_path):
    correct(store, 5, "--player", "N Robertson")
    invoke("rename", store, "n  robertson", "Neil Robertson")
    store_of(tmp_path, {"b.mp4": shots.match(players=PLAYERS[::-1])})
    assert "N R" not in str(tables(store))
    assert tables(store)["frames_of_play"]["winner"][2] == "Neil Robertson"
    assert "nearest: SELBY" in invoke("rename", store, "SELBI", "X", status=1).stderr
    assert "play each other" in invoke("rename", store, "SELBY", "neil robertson", status=1).stderr
    invoke("correct", store, "--undo")
    assert "Neil" not in str(tables(store))


def test_two_spellings_are_suggested(store, tmp_path):
    assert "No two names" in invoke("rename", store).stdout
    store_of(tmp_path, {"b.mp4": shots.match(players=("MARK SELBY", "TRUMP"))})
    assert " ".join(invoke("rename", store).stdout.split()).endswith("SELBY 3 MARK SELBY 3")


@pytest.mark.parametrize(
    ("one", "other", "alike"),
    [
        ("O'SULLIVAN", "0 SULLIVAN", True),
        ("N ROBERTSON", "Neil Robertson", True),
        ("DING JUNHUI", "JUNHUI DING", True),
        ("HIGGINS", "HIGGlNS", True),
        ("HÜNDEL", "HUNDEL", True),
        ("N ROBERTSON", "J ROBERTSON", False),
        ("MARK SELBY", "MARK ALLEN", False),
        ("PLAYER 1", "PLAYER 12", False),
        ("M", "MURPHY", False),
    ],
)
def test_which_names_look_alike(one, other, alike):
    assert suggest_renames({one: 9, other: 1}, set()) == [(other, one)] * alike
    assert suggest_renames({one: 9, other: 1}, {frozenset((one, other))}) == []
