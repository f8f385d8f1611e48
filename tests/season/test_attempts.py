import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest

import cuelift
from cuelift.records.shots import Event
from cuelift.season.packing import to_tables
from cuelift.season.questions.chances import fit_chances
from support import shots
from support.stores import keep, store_of

POT = shots.pot_attempt()


def attempts_of(shot):
    return to_tables({"video_id": "v"}, shots.analysis([shot]))["attempts"].to_pylist()


@pytest.mark.parametrize(("cut_deg", "miss_mm"), [(0, 0), (35, 0), (-70, 0), (20, 120)])
def test_a_pot_and_a_near_miss_are_measured_alike(cut_deg, miss_mm):
    (tried,) = attempts_of(shots.pot_attempt(cut_deg, miss_mm))
    assert (tried["colour"], tried["pocket"], tried["potted"]) == ("red", "baulk-right", miss_mm == 0)
    assert tried["cut_deg"] == pytest.approx(abs(cut_deg), abs=0.1)
    assert tried["distance_mm"] == pytest.approx(1994 + 735, abs=20)


def test_a_contact_off_camera_is_measured_from_where_the_ball_had_lain():
    cue, red = POT.tracks
    late = shots.track("red", red.mm[9], red.mm[-1], red.frame[9:])
    assert attempts_of(replace(POT, events=(), first_hit="red", tracks=(cue, late))) == attempts_of(POT)


@pytest.mark.parametrize(
    "shot",
    [
        pytest.param(shots.pot_attempt(miss_mm=400), id="a safety, wide of the pocket"),
        pytest.param(replace(shots.pot_attempt(miss_mm=100), pots_known=False), id="it may have gone in"),
        pytest.param(replace(POT, tracks=POT.tracks[:1]), id="potted off camera, where a miss would not count either"),
        pytest.param(replace(POT, seen="part"), id="the cue ball was first seen rolling"),
        pytest.param(
            replace(POT, events=(Event("cushion", 5, 0.2, "white", "left", (0, 0)), *POT.events)), id="escape"
        ),
    ],
)
def test_what_is_no_attempt(shot):
    assert attempts_of(shot) == []


def test_the_chance_of_a_pot_is_recovered():
    random = np.random.default_rng(0)
    distance_mm, cut_deg = random.uniform(500, 4000, 20_000), random.uniform(0, 80, 20_000)
    chance = 1 / (1 + np.exp(-(2 - 2.5 * np.log(distance_mm / 1500) + 1.5 * np.log(np.cos(np.radians(cut_deg))))))
    attempts = pa.table({"distance_mm": distance_mm, "cut_deg": cut_deg, "potted": random.random(20_000) < chance})
    assert fit_chances(attempts).chance(attempts) == pytest.approx(chance, abs=0.03)
    parted = attempts.set_column(2, "potted", pa.array(distance_mm < 2000)).slice(0, 100)
    assert np.isfinite(fit_chances(parted).coefficients).all()


@pytest.mark.parametrize(("each", "expected"), [(5, {None}), (20, {0.5})])
def test_expected_is_the_field_s_share_unless_the_shots_are_too_few(each, expected, tmp_path):
    tries = [shots.later(shots.pot_attempt(miss_mm=100 * (number % 2)), 5 * number) for number in range(2 * each)]
    attempts = cuelift.load(store_of(tmp_path, {"a.mp4": shots.analysis(tries)})).attempts
    assert (len(attempts), set(attempts["expected"].to_pylist())) == (2 * each, expected)


@pytest.mark.parametrize("version", [1, 2])
def test_an_old_store_has_its_attempts_before_and_after_an_upgrade(version, tmp_path):
    old = shutil.copytree(Path(__file__).parent / f"store-format-{version}", tmp_path / "old")
    attempts = cuelift.load(old).attempts
    assert True in attempts["potted"].to_pylist()
    assert keep(old, {}).attempts == attempts
    assert any((old / "attempts").iterdir())
