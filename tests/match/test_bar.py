"""The score bar on simulated pictures, in styles that are invented afresh."""

from dataclasses import replace
from functools import cache
from random import Random

import cv2
import pytest

import cuelift
from cuelift.match.bar import reader, tokens
from cuelift.match.bar.bands import Band
from cuelift.match.bar.boxes import Box
from cuelift.match.bar.feed import BarFeed
from cuelift.match.bar.names import names_in
from cuelift.match.bar.tokens import Glyph, Token
from cuelift.match.bar.watcher import BarWatcher
from cuelift.records.match import ScoreBar
from cuelift.synthetic.bar_styles import BAR_STYLES, invent_style
from cuelift.synthetic.bars import paint_bar
from cuelift.synthetic.stills import make_still
from cuelift.video.picture import Frame, Picture
from support import simulated
from support.tables import coded

BAR = ScoreBar(("ADEYEMI", "K LINDQVIST"), (64, 38), (5, 3), 11, 1)
BANDS = [Band(630, 720)]


@cache
def bare_still():
    return make_still(0, bar=None).bgr


def showing(style, bar=BAR):
    bgr = bare_still().copy()
    paint_bar(bgr, bar, style)
    return coded(bgr, 85)


@pytest.mark.parametrize("style", BAR_STYLES)
def test_names_and_scores_are_read(style):
    read = cuelift.identify(showing(style), score_bar=True).score_bar
    assert (read.players, read.points, read.frames) == (BAR.players, BAR.points, BAR.frames)


@pytest.mark.parametrize(
    "changes",
    [
        {"middle": "boxes"},
        {
            "middle": "word",
            "height": 0.075,
            "top": 0.89,
            "points_scale": 1.6,
            "names_scale": 0.8,
            "marker": "underline",
        },
        {"middle": "clock"},
        {"middle": "nothing"},
        {"frames_text": "{}  Best of {}  {}"},
        {"stacked": True, "width": 0.36, "top": 0.06},
        {"figures": 3},
        {"flags": True, "marker": "dot"},
        {"marker": "highlight"},
        {"tags": ("[1] {}", "{} [16]")},
        {"tags": ("{} (ENG)", "{} (CHN)")},
        {"tags": ("WAL {}", "{} THA")},
        {"caption": "Ahead 26   Remaining 59"},
    ],
    ids=str,
)
def test_each_kind_of_bar_is_read_exactly(changes):
    style = replace(BAR_STYLES["night"], **changes)
    assert reader.read_score_bar(showing(style)) == style.shows(BAR)


def test_a_small_picture_is_read():
    small = cv2.resize(showing("night"), (640, 360), interpolation=cv2.INTER_AREA)
    assert reader.read_score_bar(coded(small, 75)) == BAR


def test_a_chinese_name_keeps_its_middle_dot():
    def word(text, left):
        glyphs = tuple(Glyph(it, 0.99, left + 20 * n, left + 20 * n + 18, -5) for n, it in enumerate(text))
        return Token("word", glyphs, Box(left, 0, left + 20 * len(text), 20))

    words = [word("马克·", 0), word("塞尔比", 66), word("ENG", 140), word("罗尼.奥沙利文", 500)]
    assert [name.text for name in names_in(words)] == ["马克·塞尔比", "罗尼·奥沙利文"]


def test_in_new_styles_nearly_all_is_right_and_the_rest_null():
    styles = [invent_style(Random(seed)) for seed in range(20)]
    pairs = [(reader.read_score_bar(showing(style)), style.shows(BAR)) for style in styles]
    assert sum(bar == true for bar, true in pairs) >= 18
    assert all(value in (None, getattr(true, name)) for bar, true in pairs if bar for name, value in vars(bar).items())


def test_low_points_alone_are_known_to_be_points_once_they_were_high():
    style, bars = replace(BAR_STYLES["night"], middle="nothing"), reader.BarReader()
    high, low = (showing(style, replace(BAR, points=points))[..., 1].copy() for points in ((64, 38), (4, 9)))
    assert reader.BarReader().search(low, BANDS).points is None
    assert (bars.search(high, BANDS).points, bars.follow(low).points) == ((64, 38), (4, 9))


def test_a_picture_without_a_bar_has_none():
    assert cuelift.identify(make_still(0, bar=None).bgr, score_bar=True).to_dict()["score_bar"] is None


def test_only_what_has_changed_is_read_again(monkeypatch):
    calls, recognise, bars = [], tokens.recognise, reader.BarReader()
    monkeypatch.setattr(tokens, "recognise", lambda *given: calls.append(given) or recognise(*given))
    counts = []
    for bar in (BAR, BAR, replace(BAR, at_table=0), replace(BAR, points=(64, 145))):
        luma = showing("yellow", bar)[..., 1].copy()
        assert (bars.follow(luma) or bars.search(luma, BANDS)) == bar
        counts.append(len(calls))
    assert counts[0] == counts[2] < counts[3] <= counts[2] + 2


def test_adverts_are_searched_less_and_less_often(monkeypatch):
    searches, watcher, feed = [], BarWatcher(), BarFeed()
    monkeypatch.setattr(reader.BarReader, "search", lambda *given: searches.append(given) and None)
    picture = Picture.from_bgr(showing("yellow"))
    for frame in range(300):
        watcher.see(Frame(frame, 2.0 * frame, picture))
        feed.take(watcher.take())
        assert feed.until(2.0 * frame) == [(2.0 * frame, None)]
    assert 10 < len(searches) < 40


def test_a_video_gives_its_players_and_a_change_of_turn():
    truth = simulated.clip("showcase")
    named, nameless = (cuelift.analyse(truth.path, workers=1, score_bar=flag).shots for flag in (True, False))
    assert [(it.player, it.foul) for it in named] == [(it.player, it.foul) for it in truth.shots]
    assert len({it.player for it in named}) == 2
    assert {it.player for it in nameless} == {None}


def test_scraps_of_a_picture_are_no_error():
    bgr, random = showing("yellow"), Random(0)
    for height, width in ((1, 1), (9, 1280), (720, 9), (60, 700), (45, 400)):
        top, left = min(random.randint(640, 665), 720 - height), min(random.randint(300, 340), 1280 - width)
        bar = reader.read_score_bar(bgr[top : top + height, left : left + width].copy())
        assert bar is None or bar.points in (None, BAR.points)


def test_small_print_with_noughts_is_no_bar():
    bgr = bare_still().copy()
    cv2.putText(bgr, "faceb 0 0 k.com", (500, 80), cv2.FONT_HERSHEY_SIMPLEX, 0.7, (255, 255, 255), 2)
    assert reader.read_score_bar(bgr) is None
