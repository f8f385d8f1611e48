from dataclasses import replace

import numpy as np
import pytest

import cuelift
from cuelift.pipeline import chunks as pipeline
from cuelift.pipeline.measure import skipping
from cuelift.pipeline.measure.measurer import Measurer
from cuelift.pipeline.measure.registration import Registration
from cuelift.pipeline.settings import Settings
from cuelift.video.reader import probe, read_frames
from support import recode, simulated
from support.chunks import analyse_in_chunks


def pictures(truth, frames):
    return [frame.picture.bgr() for frame in read_frames(truth.path, frames)]


def cloth_without_balls():
    """A close-up with nothing to measure."""
    truth = simulated.clip("late-join")
    (bgr,) = pictures(truth, [truth.views[1].start_frame - 5])
    height, width = bgr.shape[:2]
    bgr[height // 3 : 2 * height // 3, width // 3 : 2 * width // 3] = bgr[-10, -10]
    return bgr


def analysed(path, monkeypatch, **options):
    """The analysis, and how many frames were looked at."""
    looked_at, see = set(), Measurer.see
    with monkeypatch.context() as patch:
        patch.setattr(Measurer, "see", lambda measurer, frame: looked_at.add(frame.index) or see(measurer, frame))
        return cuelift.analyse(path, workers=1, **options), len(looked_at)


def assert_alike(quick, thorough):
    for one, other in zip(quick.shots, thorough.shots, strict=True):
        assert (one.seen, one.pots) == (other.seen, other.pots)
        assert abs(one.start_frame - other.start_frame) <= 1  # it is the fitted strike, from fewer points or more
        assert abs(one.end_s - other.end_s) < 0.4  # a ball that creeps to rest is measured less often


def test_a_long_wait_is_skipped_and_no_shot_changes(monkeypatch):
    path = simulated.clip("long-wait").path
    (quick, few), (thorough, every) = (analysed(path, monkeypatch, every_frame=flag) for flag in (False, True))
    assert len(quick.shots) == 2
    assert_alike(quick, thorough)
    assert [view.to_dict() for view in quick.views] == [view.to_dict() for view in thorough.views]
    assert few < every / 2


FIXED_KEYS = {
    "h264": recode.Form(key_every=125),
    "av1": recode.Form(codec="libsvtav1", key_every=125),
    "vp9": recode.Form(".webm", "libvpx-vp9", key_every=125, options={"keyint_min": "125", "b": "500k", "crf": "-1"}),
    "hevc": recode.Form(codec="libx265", key_every=125, options={"x265-params": "log-level=none:scenecut=0"}),
}


@pytest.mark.slow
@pytest.mark.parametrize(("codec", "blend_frames"), [("h264", 10), *((codec, 0) for codec in FIXED_KEYS)])
def test_a_short_view_between_two_key_frames_is_found(tmp_path, monkeypatch, codec, blend_frames):
    strike = simulated.clip("pot").shots[0].start_frame
    close_up = cloth_without_balls()
    table = pictures(simulated.clip("pot"), range(max(strike - 20, 0), strike + 50))
    shares = np.minimum(np.minimum(np.arange(len(table)), np.arange(len(table))[::-1]) + 1, blend_frames + 1)
    shown = [
        (share * bgr + (1 - share) * close_up).astype(np.uint8)
        for share, bgr in zip(shares / (blend_frames + 1), table, strict=True)
    ]
    form = FIXED_KEYS[codec]
    path = recode.write(tmp_path / f"short{form.suffix}", [close_up] * 150 + shown + [close_up] * 180, form)
    assert codec == "vp9" or [group.first_frame for group in probe(path).groups] == [0, 125, 250, 375]
    (quick, few), (thorough, every) = (analysed(path, monkeypatch, every_frame=flag) for flag in (False, True))
    assert len(quick.shots) == 1
    assert_alike(quick, thorough)
    assert few < every / 2


@pytest.mark.parametrize("codec", ["h264", "av1"])
def test_frames_are_left_out_while_the_balls_rest_and_the_strike_is_still_seen(tmp_path, monkeypatch, codec):
    pot, waited = simulated.clip("pot"), 100
    strike = pot.shots[0].start_frame
    shown = pictures(pot, range(strike + 20))
    form = replace(FIXED_KEYS[codec], key_every=250)
    path = recode.write(tmp_path / "rest.mp4", shown[:1] * waited + shown, form)
    (quick, few), (thorough, every) = (analysed(path, monkeypatch, every_frame=flag) for flag in (False, True))
    assert len(quick.shots) == 1
    assert_alike(quick, thorough)
    assert quick.shots[0].stroke.speed_mm_s == pytest.approx(thorough.shots[0].stroke.speed_mm_s, rel=0.02)
    assert [(view.start_frame, view.end_frame) for view in quick.views] == [(0, every - 1)]
    assert few < every - 0.65 * waited


@pytest.mark.parametrize("lead_in", [37, 54])
def test_av1_is_searched_for_the_cut_to_the_table(tmp_path, monkeypatch, lead_in):
    table = pictures(simulated.clip("pot"), range(12))
    path = recode.write(tmp_path / "cut.mp4", [cloth_without_balls()] * lead_in + table, FIXED_KEYS["av1"])
    analysis, few = analysed(path, monkeypatch)
    assert lead_in <= analysis.views[0].start_frame <= lead_in + 1
    assert few < len(table) + lead_in / 4


def test_decoding_stops_soon_after_a_cut_away_that_has_no_key_frame(tmp_path, monkeypatch):
    pot = simulated.clip("pot")
    close_up = cloth_without_balls()
    table = pictures(pot, range(pot.shots[0].start_frame + 30))
    path = recode.write(tmp_path / "away.mp4", table + [close_up] * (260 - len(table)), recode.Form(key_every=250))
    (quick, few), (thorough, _) = (analysed(path, monkeypatch, every_frame=flag) for flag in (False, True))
    assert len(quick.shots) == 1
    assert_alike(quick, thorough)
    assert few < len(table) + 40


def test_a_still_camera_is_not_registered_again_at_every_key_frame(monkeypatch):
    path, registered, register = simulated.clip("long-wait").path, [], Registration.__init__
    monkeypatch.setattr(Registration, "__init__", lambda it, *args: registered.append(it) or register(it, *args))
    assert len(cuelift.analyse(path, workers=1, score_bar=False).shots) == 2
    assert 0 < len(registered) < len(skipping.segments_of(probe(path).groups)) / 2


def test_any_split_gives_the_very_same_analysis(monkeypatch):
    monkeypatch.setattr(skipping, "_ERA_S", 2 * skipping.SEGMENT_PERIOD_S)  # so that a short clip has many chunks
    path, settings = simulated.clip("showcase").path, Settings()
    index = probe(path)
    results = [analyse_in_chunks(path, chunk_s, settings).to_dict() for chunk_s in (1e9, 1)]
    assert len(pipeline.plan(index, 1)) > 5
    assert results[0]["shots"]
    assert results[0] == results[1]


def test_slow_balls_are_measured_less_often_and_still_have_a_point_in_every_frame():
    path = simulated.clip("pot").path
    (quick,), (thorough,) = (cuelift.analyse(path, workers=1, every_frame=flag).shots for flag in (False, True))
    for few, every in zip(quick.tracks, thorough.tracks, strict=True):
        assert (np.diff(few.frame) == 1).all()
        _, here, there = np.intersect1d(few.frame, every.frame, return_indices=True)
        assert np.median(np.hypot(*(few.mm[here] - every.mm[there]).T)) < 2
    assert sum(it.observed.sum() for it in quick.tracks) < 0.8 * sum(it.observed.sum() for it in thorough.tracks)
    assert quick.stroke.speed_mm_s == pytest.approx(thorough.stroke.speed_mm_s, rel=0.02)
