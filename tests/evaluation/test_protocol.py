import math
from copy import deepcopy
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import pytest

from cuelift.baselines.appearance import decide_alone
from cuelift.baselines.methods import METHODS
from cuelift.detection import columns as col
from cuelift.evaluation import attempts
from cuelift.evaluation.attempts import SWEEP, attempt, track
from cuelift.evaluation.reference import clear_balls, find_reference, passes_screen
from cuelift.evaluation.trials import find_trials
from cuelift.identity.costs import Constants
from cuelift.pipeline.assemble.cameras.placer import observe
from cuelift.pipeline.picture import find_scene
from cuelift.pipeline.settings import Settings
from cuelift.synthetic.stills import make_still
from cuelift.video.index import probe
from cuelift.video.reader import read_frames
from support import simulated

# The least doubt makes a ball clutter, so the cue ball is lost.
ABSURD = Constants(shape=1e9, isolation=1e9)


def frames_of(truth):
    return read_frames(truth.path, range(len(truth.cameras)))


@pytest.fixture(scope="module")
def pot():
    truth = simulated.clip("pot")
    (trial,) = find_trials(frames_of(truth))
    return truth, trial


def test_every_method_is_scored_against_the_true_resting_place(pot):
    truth, trial = pot[0], deepcopy(pot[1])
    for it in trial.observations:  # the network is often quite sure of drawn balls
        it.candidates[:, col.CHANCE] = it.candidates[:, col.CHANCE].clip(max=0.999)
    found = attempt(str(truth.path), probe(truth.path), trial, 60.0, [Constants(), ABSURD, ABSURD])
    start_mm, rest_mm = truth.balls_mm[[0, -1], 0]
    assert found.first_frame < truth.shots[0].start_frame < found.last_frame < found.withheld
    assert found.reference.accepted
    assert math.dist(found.reference.mm, rest_mm) < 15
    assert found.travel_mm == pytest.approx(math.dist(start_mm, rest_mm), abs=25)
    assert all(found.errors_mm[method] < 30 for method in METHODS)
    assert found.varied_mm[0] == found.errors_mm["assignment"]
    assert not found.varied_mm[1] < 100


def test_nothing_that_the_methods_get_depends_on_the_withheld_frame(pot):
    truth, trial = pot
    seen = observe(islice(frames_of(truth), trial.withheld), Settings(cameras="whole", every_frame=True))
    blind = {it.frame: it for it, _ in seen}
    for given in trial.observations:
        assert np.array_equal(given.candidates, blind[given.frame].candidates)
        assert np.array_equal(given.setup.camera.matrix, blind[given.frame].setup.camera.matrix)


def test_another_withheld_frame_changes_the_errors_and_no_answer(pot, monkeypatch):
    truth, trial = pot
    short = replace(trial, observations=[it for it in trial.observations if it.frame < truth.shots[0].start_frame + 12])
    decoded = []

    def spy(*args):
        for frame in read_frames(*args):
            decoded.append(frame.index)
            yield frame

    monkeypatch.setattr(attempts, "read_frames", spy)
    one, other = (
        attempt(str(truth.path), probe(truth.path), it, 60.0, []) for it in (short, replace(short, withheld=0))
    )
    assert max(decoded) == short.observations[-1].frame
    assert one.endings == other.endings
    assert all(abs(one.errors_mm[method] - other.errors_mm[method]) > 1 for method in METHODS)


def test_the_sweeps_short_cut_gives_what_tracking_at_every_threshold_does(pot):
    thresholds = (0.5, *SWEEP[::3], math.inf)
    swept = attempts._sweep(pot[1], thresholds)
    assert swept == {
        threshold: track(pot[1], Settings(decide=partial(decide_alone, threshold=threshold)))
        for threshold in thresholds
    }
    assert swept[0.5] is None
    assert swept[math.inf] is not None


def test_a_video_that_ends_while_the_balls_roll_is_not_scorable(pot):
    truth = pot[0]
    (trial,) = find_trials(islice(frames_of(truth), truth.shots[0].start_frame + 25))
    found = attempt(str(truth.path), probe(truth.path), trial, 60.0, [])
    assert (found.withheld, found.reference, found.errors_mm) == (None, None, {})


@pytest.mark.slow
@pytest.mark.parametrize("scene", ["cut-away", "cleaning", "late-join"])
def test_cuts_and_the_referee_neither_make_nor_lose_a_shot(scene):
    truth = simulated.clip(scene)
    for trial, shot in zip(find_trials(frames_of(truth)), truth.shots, strict=True):
        assert math.dist(truth.balls_mm[trial.withheld, 0], shot.after[0].mm) < 5
        assert trial.began_at_rest == (scene != "late-join")


def test_a_shot_that_is_cut_soon_after_the_strike_still_counts(pot):
    truth = pot[0]
    away = range(truth.shots[0].start_frame + 11, truth.shots[0].end_frame)
    (trial,) = find_trials(frame for frame in frames_of(truth) if frame.index not in away)
    assert trial.withheld > away.stop


def test_a_ball_that_stands_alone_is_clear_and_one_in_a_hand_is_not():
    rows = np.zeros((4, col.COLUMNS))
    rows[:, [col.X, col.CHANCE, col.CLUTTER]] = (0, 0.7, 0.05), (1, 1, 0), (2, 0.9, 0.4), (3, 0.2, 0)
    assert clear_balls(rows)[:, col.X].tolist() == [0, 1]


def test_the_screen_passes_the_cue_ball_alone():
    still = make_still(2)
    passed = [it.colour for it in still.balls if passes_screen(still.bgr, it.px, float(still.camera.radius_px(it.mm)))]
    assert passed == ["white"]
    assert not passes_screen(np.full((99, 99, 3), 230, np.uint8), (50, 50), 8)  # a cuff


def test_with_the_cue_ball_potted_no_reference_is_accepted():
    still = make_still(2)
    (x, y), bgr = map(round, still.balls[0].px), still.bgr.copy()
    bgr[y - 16 : y + 17, x - 16 : x + 17] = np.median(bgr[y - 30 : y + 30, x - 30 : x + 30], axis=(0, 1))
    assert find_reference(still.bgr, find_scene(still.bgr, Settings())).accepted
    reference = find_reference(bgr, find_scene(bgr, Settings()))
    assert reference is None or not reference.accepted
