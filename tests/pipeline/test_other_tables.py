"""Tables of other sizes, from a picture to a report, and videos that must say why they give nothing."""

from collections import Counter

import numpy as np
import pytest

import cuelift
from cuelift.game.snooker import game_on
from cuelift.pipeline.measure import search, whole_view
from cuelift.report.outline import outline
from cuelift.season.store import Season
from cuelift.synthetic.match import Match
from cuelift.synthetic.scoring import ball_errors_mm, compare
from cuelift.synthetic.stills import make_still
from cuelift.synthetic.venue import make_venue
from cuelift.video.reader import read_frames
from support import recode, simulated

SIZE, SMALL = (640, 360), "1881x943"


def still_of(table, ball=52.5):
    return make_still(size=SIZE, venue=make_venue(table=game_on(table, ball).table), reds=6)


def small_clip():
    return simulated.clip("pot", size=SIZE, table=SMALL)


def pictures_of(truth):
    return [frame.picture.bgr() for frame in read_frames(truth.path, range(len(truth.cameras)))]


def analysed(path, **options):
    return cuelift.analyse(path, workers=1, score_bar=False, **options)


def assert_same_balls(found, true):
    assert Counter(ball.colour for ball in found) == Counter(ball.colour for ball in true)
    errors_mm = ball_errors_mm(found, true)
    assert np.median(errors_mm) < 8
    assert max(errors_mm) < 26  # a ball's radius


def assert_same_shot(found, true):
    assert (found.pots, found.first_hit) == (true.pots, true.first_hit)
    assert_same_balls(found.before, true.before)
    assert_same_balls(found.after, true.after)


@pytest.mark.parametrize(("table", "ball"), [(SMALL, 52.5), (SMALL, 44.5), ("10ft", 52.5)])
def test_a_still_is_measured_on_the_table_given(table, ball):
    still = still_of(table, ball)
    layout = cuelift.identify(still.bgr, table=table, ball=ball)
    assert layout.table == still.camera.table
    assert_same_balls(layout.balls, still.balls)


@pytest.mark.parametrize(("shown", "given"), [(SMALL, "12ft"), ("12ft", SMALL)])
def test_a_still_of_another_table_than_the_one_given_is_declined(shown, given):
    layout = cuelift.identify(still_of(shown).bgr, table=given)
    assert not layout.balls
    assert "--table" in layout.reason


def test_a_shot_on_a_small_table_reaches_the_store_and_the_report(tmp_path):
    truth = small_clip()
    analysed(truth.path, table=SMALL, output=tmp_path)
    analysis = cuelift.load(tmp_path).analysis(truth.path)
    assert analysis.table == truth.table
    ((found,), (true,)) = analysis.shots, truth.shots
    assert len(true.pots) == 1
    assert_same_shot(found, true)
    assert compare(analysis, truth).path_median_mm < 8
    (drawn,) = outline(Season(tmp_path))["tables"]
    assert (drawn["length"], drawn["width"]) == (1881, 943)


def test_a_shot_on_a_small_table_is_followed_live():
    truth, stream = small_clip(), cuelift.ShotStream(table=SMALL)
    shots = [shot for number, bgr in enumerate(pictures_of(truth)) for shot in stream.push(bgr, number / truth.fps)]
    (found,) = shots + stream.close()
    assert_same_shot(found, truth.shots[0])


@pytest.mark.parametrize(("shown", "given"), [(SMALL, "12ft"), ("12ft", SMALL)])
def test_a_video_of_another_table_than_the_one_given_is_declined(shown, given):
    analysis = analysed(simulated.clip("pot", size=SIZE, table=shown).path, table=given)
    assert not analysis.views
    assert not analysis.shots
    assert any("--table" in warning for warning in analysis.warnings)


def test_a_stream_that_has_just_refused_a_table_is_not_won_over_by_a_ball_or_two(monkeypatch):
    verdicts = iter(["not the table given"])
    monkeypatch.setattr(whole_view, "wrong_table", lambda *_: next(verdicts, None))
    monkeypatch.setattr(search, "_BALLS_AGAINST_DOUBT", 23)
    bgr, stream, views = still_of("12ft").bgr, cuelift.ShotStream(cameras="whole", score_bar=False), []
    for number in range(60):
        stream.push(bgr, number / 25)
        views.append(stream.view)
    assert not any(views[:35])
    assert views[-1]


def test_a_video_with_no_table_says_so(tmp_path):
    greys = [np.full((*SIZE[::-1], 3), 60 + number, np.uint8) for number in range(50)]
    analysis = analysed(recode.write(tmp_path / "wall.mp4", greys, recode.Form(), 25))
    assert not analysis.views
    assert any("no view of a table" in warning for warning in analysis.warnings), analysis.warnings


def test_a_video_with_no_shot_says_so(tmp_path):
    match = Match(size=SIZE)
    match.wait(2.0)
    analysis = analysed(match.film(tmp_path / "idle.mp4").path)
    assert analysis.views
    assert not analysis.shots
    assert any("no shot" in warning for warning in analysis.warnings), analysis.warnings


def test_a_mirrored_video_that_opens_on_a_rack_is_put_back(tmp_path):
    truth = simulated.clip("six-reds", size=SIZE)
    mirrored = [bgr[:, ::-1].copy() for bgr in pictures_of(truth)]
    analysis = analysed(recode.write(tmp_path / "mirrored.mp4", mirrored, recode.Form(key_every=50), 25))
    assert any("mirrored" in warning for warning in analysis.warnings), analysis.warnings
    # The cue ball is off the centre line, so it tells left and right put back from yellow and green swapped.
    found, true = (
        [ball for ball in balls if ball.colour in ("white", "yellow", "green")]
        for balls in (analysis.shots[0].before, truth.shots[0].before)
    )
    assert_same_balls(found, true)
