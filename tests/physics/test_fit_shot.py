"""The fit on simulated tracks. They share its model of motion, so only pooltool's shots can check that."""

import gzip
import json
from functools import cache

import numpy as np
import pytest

import cuelift
from cuelift.physics.friction import ROLLING, USUAL, Friction, learned
from cuelift.synthetic.scenes import stage_scene


@cache
def played(seed):
    return stage_scene("side-spin", seed, (320, 180)).truth()


def tracks_of(seed, noise_mm=1.5):
    truth, random = played(seed), np.random.default_rng(seed)
    frames = np.arange(truth.shots[0].end_frame + 5)
    balls = zip(truth.colours, truth.balls_mm[frames].swapaxes(0, 1), strict=True)
    return [
        (colour, frames / truth.fps, mm + random.normal(0, noise_mm, mm.shape))
        if np.ptp(mm, axis=0).any()
        else (colour, [0.0], mm[:1])
        for colour, mm in balls
        if np.isfinite(mm).all()
    ]


def white_contacts(events):
    return [(it.kind, it.target) for it in events if it.colour == "white"]


@pytest.mark.parametrize("seed", range(3))
def test_the_stroke_and_the_contacts_are_found(seed):
    true, fit = played(seed).shots[0], cuelift.fit_shot(tracks_of(seed))
    assert fit.stroke.speed_mm_s == pytest.approx(true.stroke.speed_mm_s, rel=0.04)
    assert fit.stroke.direction_deg == pytest.approx(true.stroke.direction_deg, abs=1)
    assert fit.stroke.top_spin == pytest.approx(true.stroke.top_spin, abs=0.2)
    assert fit.stroke.side_spin > 0
    assert white_contacts(fit.events) == white_contacts(true.events)
    first_hits_s = [next(it.t for it in events if it.kind == "hit") for events in (fit.events, true.events)]
    assert first_hits_s[0] == pytest.approx(first_hits_s[1], abs=0.01)


def test_strays_and_a_gap_change_little():
    (colour, t, mm), *others = tracks_of(0)
    clean = cuelift.fit_shot([(colour, t, mm), *others]).stroke
    mm = mm + 300 * (np.arange(len(t)) % 17 == 5)[:, None]
    kept = (t < t[-1] - 1.5) | (t > t[-1] - 1)
    assert cuelift.fit_shot([(colour, t[kept], mm[kept]), *others]).stroke.speed_mm_s == pytest.approx(
        clean.speed_mm_s, rel=0.03
    )


def test_a_track_that_begins_in_flight_has_no_stroke():
    (colour, t, mm), *others = tracks_of(0)
    late = t > played(0).shots[0].start_s + 0.1
    assert cuelift.fit_shot([(colour, t[late], mm[late]), *others]).stroke is None


def test_a_ball_that_never_moved_was_not_hit():
    t = np.arange(60) / 25
    mm = np.column_stack(
        [np.where(t > 1, 30.0, 0) * (t - 1), -1000 + 900 * np.maximum(t - 0.2, 0) - 60 * np.maximum(t - 0.2, 0) ** 2]
    )
    fit = cuelift.fit_shot([("white", t, mm), ("black", [0], [(-53, mm[25, 1])])])
    assert [it.kind for it in fit.events] == ["strike"]


@pytest.mark.parametrize(
    ("tracks", "cause"),
    [
        ([], "no white"),
        ([("mauve", [0], [(0, 0)])], "colour"),
        ([("white", [0, 0], [(0, 0), (1, 1)])], "must increase"),
        ([("white", [0, 1], [(0, 0), (np.nan, 1)])], "row 1 is not finite"),
        ([("white", [0, 1], [(0, 0)])], "shape"),
        ([("white", [0], [(9000, 0)])], "off the table"),
        ([("white", [0], [(0, 0)], -1)], "sd_mm"),
        ([("white", [0], [(0, 0)])] * 2, "second white"),
    ],
)
def test_bad_tracks_are_refused_with_the_cause(tracks, cause):
    with pytest.raises(ValueError, match=cause):
        cuelift.fit_shot(tracks)


def test_a_table_s_friction_is_learned_and_an_odd_shot_counts_for_little():
    def showing(rolling):
        return Friction(np.where(np.arange(len(USUAL.mean)) == ROLLING, rolling, USUAL.mean), USUAL.sd / 10)

    assert learned([showing(90)] * 8 + [showing(220)]).mean[ROLLING] == pytest.approx(90, abs=4)


@pytest.mark.slow
def test_another_simulator_s_shots_are_fitted(footage):
    with gzip.open(footage / "strokes.json.gz") as text:
        shots = json.load(text)
    fits = [cuelift.fit_shot([(it["colour"], it["t"], it["mm"]) for it in shot["tracks"]]) for shot in shots]
    pairs = list(zip(fits, shots, strict=True))
    errors = [abs((fit.stroke.speed_mm_s or 0) / shot["stroke"]["speed_mm_s"] - 1) for fit, shot in pairs]
    found = [
        any((it.kind, it.colour) == (true["kind"], "white") and abs(it.t - true["t"]) < 0.05 for it in fit.events)
        for fit, shot in pairs
        for true in shot["contacts"]
    ]
    assert (np.percentile(errors, [50, 90]) < (0.01, 0.045)).all()
    assert np.mean(found) >= 0.97
