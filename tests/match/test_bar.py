"""The score bar on simulated pictures, in styles that are invented afresh."""

from random import Random

import pytest

import cuelift
from cuelift.match.bar import reader
from cuelift.match.bar.strips import find_strips
from cuelift.records.match import ScoreBar
from cuelift.synthetic.bar_styles import BAR_STYLES, invent_style
from cuelift.synthetic.bars import paint_bar
from cuelift.synthetic.stills import make_still
from support import simulated
from support.tables import coded

BAR = ScoreBar(("ADEYEMI", "K LINDQVIST"), (64, 38), (5, 3), 11, 1)


def showing(style, bar=BAR):
    bgr = make_still(0, bar=None).bgr.copy()
    paint_bar(bgr, bar, style)
    return coded(bgr, 85)


@pytest.mark.parametrize("style", BAR_STYLES)
def test_names_and_scores_are_read(style):
    read = cuelift.identify(showing(style), score_bar=True).score_bar
    assert (read.players, read.points, read.frames) == (BAR.players, BAR.points, BAR.frames)


def test_in_new_styles_a_field_is_right_or_null():
    bars = [reader.read_score_bar(showing(invent_style(Random(seed)))) for seed in range(30)]
    fields = [
        (value, getattr(BAR, name)) for bar in bars if bar for name, value in vars(bar).items() if value is not None
    ]
    right = sum(value == true for value, true in fields)
    print(f"of {5 * len(bars)} fields, {right} right and {len(fields) - right} wrong")
    assert right >= 0.75 * 5 * len(bars)
    assert len(fields) - right <= 1


def test_a_picture_without_a_bar_has_none():
    assert cuelift.identify(make_still(0, bar=None).bgr, score_bar=True).to_dict()["score_bar"] is None


def test_only_what_has_changed_is_read_again(monkeypatch):
    calls, recognise, bars = [], reader.recognise, reader.BarReader()
    monkeypatch.setattr(reader, "recognise", lambda luma: calls.append(luma) or recognise(luma))
    counts = []
    for points in ((64, 38), (64, 38), (64, 45)):
        bgr = showing("yellow", ScoreBar(BAR.players, points, BAR.frames, BAR.best_of, BAR.at_table))
        assert bars.read(0.0, find_strips(bgr[..., 1].copy())).points == points
        counts.append(len(calls))
    assert counts[0] == counts[1] < counts[2] <= counts[1] + 2


def test_a_video_gives_its_players_and_a_change_of_turn():
    truth = simulated.clip("showcase")
    named, nameless = (cuelift.analyse(truth.path, workers=1, score_bar=flag).shots for flag in (True, False))
    assert [(it.player, it.foul) for it in named] == [(it.player, it.foul) for it in truth.shots]
    assert len({it.player for it in named}) == 2
    assert {it.player for it in nameless} == {None}
