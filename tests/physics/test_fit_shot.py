"""The fit on simulated tracks. They share its model of motion, so only pooltool's shots can check that."""

import gzip
import json
from functools import cache

import numpy as np
import pytest

import cuelift
from cuelift.physics.friction import ROLLING, USUAL, Friction, learned
from cuelift.synthetic.layouts import CUE_BALL, REDS
from cuelift.synthetic.physics import Stroke, simulate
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


def rolled(speed_mm_s, top_spin, seed, layout=()):
    """The tracks of a stroke up the table, at 25 frames a second, which is played at 0.21 s."""
    motion = simulate({CUE_BALL: -1200j, **dict(layout)}, Stroke(1j * speed_mm_s, top_spin, 0.0))
    t, random = np.arange(100) / 25, np.random.default_rng(seed)
    mm = motion.centres_mm(np.maximum(t - 0.21, 0))[..., :2] + random.normal(0, 1, (100, 22, 2)) * (1.5, 3)
    return [("white" if ball == CUE_BALL else "red", t, mm[:, ball]) for ball in motion.before]


def test_the_standard_deviation_covers_both_ways_of_coming_to_a_roll():
    errors = []
    for seed, top_spin in enumerate(np.linspace(0.7, 1.15, 24)):
        stroke = cuelift.fit_shot(rolled(1600, top_spin, seed)).stroke
        errors += [(stroke.top_spin - top_spin) / stroke.sd.top_spin, (stroke.speed_mm_s - 1600) / stroke.sd.speed_mm_s]
    assert np.abs(errors).max() < 3.5
    assert 0.5 < np.sqrt(np.mean(np.square(errors))) < 1.4


def test_a_few_fast_frames_that_each_blend_two_pictures_give_an_honest_speed():
    errors = []
    for seed in range(60):
        shown = np.maximum(np.arange(100) - np.random.default_rng(seed).integers(0, 2, 100), 0)
        tracks = rolled(1500, -1.1, seed, {REDS[0]: 5 - 750j})
        stroke = cuelift.fit_shot([(colour, t, mm[shown], 2.5) for colour, t, mm in tracks]).stroke
        errors += [abs(stroke.speed_mm_s - 1500) / stroke.sd.speed_mm_s] if stroke.speed_mm_s else []
    assert len(errors) >= 45
    assert np.mean(np.less(errors, 2)) > 0.75  # in the rest, the lag changes too seldom to show


def test_spin_is_never_more_than_a_cue_can_give():
    stroke = cuelift.fit_shot(rolled(2000, -2.2, 0, {REDS[0]: 20 - 800j})).stroke
    assert -1.25 <= stroke.top_spin < -0.8


def test_a_hit_is_found_though_the_cue_ball_is_hidden_and_poorly_seen():
    for seed in range(8):
        (_, t, white), red = rolled(1500, -0.3, seed, {REDS[0]: 15 - 850j})
        white = white + np.random.default_rng(seed).normal(0, 12, white.shape)
        seen = (t < 0.35) | (t > 0.6)
        fit = cuelift.fit_shot([("white", t[seen], white[seen], 14), red])
        assert white_contacts(fit.events)[:2] == [("strike", None), ("hit", "red")]
        assert fit.stroke.top_spin is None or abs(fit.stroke.top_spin + 0.3) < 3 * fit.stroke.sd.top_spin


def test_a_path_that_no_ball_can_take_gives_no_stroke_and_a_warning():
    t = np.arange(80) / 25
    turned = 9 * np.maximum(t - 0.2, 0)
    fit = cuelift.fit_shot([("white", t, 300 * np.column_stack([np.cos(turned), np.sin(turned)]), 2)])
    assert (fit.stroke.speed_mm_s, fit.stroke.top_spin) == (None, None)
    assert fit.warnings


def test_a_later_leg_is_not_taken_for_a_stroke_whose_flight_was_missed():
    ((_, t, white),) = rolled(900, 0.4, 0)
    white = np.where((t < 0.21)[:, None], white + np.array([-700, 1400]), white)
    seen = (t < 0.21) | (t > 0.3)
    fit = cuelift.fit_shot([("white", t[seen], white[seen], 3)])
    assert fit.stroke.speed_mm_s is None
    assert fit.warnings


def test_strays_that_leave_the_stroke_alone_still_get_a_warning():
    (colour, t, mm), *others = tracks_of(0)
    mm = np.where(((np.arange(len(t)) % 9 == 5) & (t > t[-1] - 2))[:, None], -mm, mm)
    assert not cuelift.fit_shot(tracks_of(0)).warnings
    assert "from the points seen" in cuelift.fit_shot([(colour, t, mm), *others]).warnings[0]


@pytest.mark.parametrize(
    ("rate", "pictures"),
    [
        (1 / 4, lambda count: np.arange(4 * count) // 4),
        (1 / 4, lambda count: np.arange(4 * count) // 4 * 5 // 6),  # after a change from 25 to 30 frames a second
        (1 / 2, lambda count: np.arange(2 * count) // 2),
        (2, lambda count: np.arange(0, count, 2)),
        (2, lambda count: np.arange(0, count, 2) * 5 // 6),
    ],
)
def test_slow_and_fast_video_gives_its_rate_and_true_speeds(rate, pictures):
    truth, tracks = played(1), tracks_of(1)
    shown = pictures(len(tracks[0][1]))
    t = np.arange(len(shown)) * shown[-1] / truth.fps / rate / (len(shown) - 1)
    fit = cuelift.fit_shot([(it[0], t, it[2][shown]) if len(it[1]) > 1 else it for it in tracks])
    true = truth.shots[0].stroke
    assert fit.stroke.playback_rate == rate
    assert fit.stroke.speed_mm_s == pytest.approx(true.speed_mm_s, rel=0.05)
    assert fit.stroke.t == pytest.approx(true.t / rate, abs=0.04 / rate)


def test_slow_motion_without_repeated_frames_is_told_by_how_the_balls_slow():
    stroke = cuelift.fit_shot([(colour, 3 * np.array(t), mm) for colour, t, mm in tracks_of(2)]).stroke
    assert stroke.playback_rate == pytest.approx(1 / 3, abs=1e-3)
    assert stroke.speed_mm_s == pytest.approx(played(2).shots[0].stroke.speed_mm_s, rel=0.04)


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
    assert (np.percentile(errors, [50, 90]) < (0.01, 0.04)).all()
    assert np.mean(found) >= 0.97
