import math
from functools import partial

import numpy as np
import pytest

import cuelift
from cuelift.baselines import appearance
from cuelift.baselines.classical_frames import MeasuredFrame
from cuelift.baselines.classical_shots import ClassicalTracker
from cuelift.game.snooker import SNOOKER
from cuelift.pipeline.method import Pipeline
from cuelift.pipeline.settings import Settings
from cuelift.records.shots import Ball
from cuelift.synthetic.venue import make_venue
from support import simulated
from support.chunks import analyse_in_chunks

CAMERA = make_venue(0).lens.camera((1280, 720))


@pytest.mark.parametrize("method", ["appearance", "classical"])
def test_a_baseline_follows_a_plain_pot_into_the_store(method, tmp_path):
    truth = simulated.clip("pot")
    (shot,) = cuelift.analyse(truth.path, method=method, workers=1, output=tmp_path / "store").shots
    assert shot.pots == truth.shots[0].pots
    assert abs(shot.start_frame - truth.shots[0].start_frame) <= 3
    assert math.dist(shot.after[0].mm, truth.shots[0].after[0].mm) < 40
    assert cuelift.load(tmp_path / "store").videos["method"].to_pylist() == [method]


def test_the_appearance_method_is_bound_by_its_threshold(monkeypatch):
    monkeypatch.setattr(appearance, "METHOD", Pipeline(partial(appearance.decide_alone, threshold=0.1)))
    analysis = cuelift.analyse(simulated.clip("pot").path, method="appearance", workers=1)
    assert analysis.views
    assert not analysis.shots


def test_the_classical_analysis_is_the_same_in_any_chunks(monkeypatch):
    monkeypatch.setattr("cuelift.pipeline.measure.skipping._ERA_S", 2.0)  # so that a short clip has several
    path, settings = simulated.clip("pot", size=(640, 360)).path, Settings(method="classical")
    whole, pieces = (analyse_in_chunks(path, chunk_s, settings) for chunk_s in (1000, 1))
    assert whole.shots
    assert whole.to_dict() == pieces.to_dict()


def narrate(whites_by_frame):
    classical, shots = ClassicalTracker(SNOOKER), []
    for frame, whites in enumerate(whites_by_frame):
        balls = tuple(Ball("white", mm, tuple(CAMERA.ball_px(mm))) for mm in whites)
        shots += classical.take(MeasuredFrame(frame, frame / 25, CAMERA, balls))
    return shots + classical.close()


def test_a_glove_neither_starts_a_classical_shot_nor_takes_over_its_track():
    glove, rolling = (700.0, 1200.0), [(0.0, 20.0 * step) for step in range(20)]
    assert not narrate([[(0, 0)]] * 20 + [[glove]] * 30 + [[(0, 0)]] * 20)
    (shot,) = narrate([[(0, 0)]] * 20 + [[glove, mm] if mm[1] != 200 else [] for mm in rolling] + [[rolling[-1]]] * 20)
    (track,) = shot.tracks
    assert np.abs(track.mm[:, 0]).max() < 1
    assert track.frame[~track.observed].tolist() == [30]
    assert (shot.at_rest, shot.after[0].mm) == (True, pytest.approx(rolling[-1], abs=0.01))
