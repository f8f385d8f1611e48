"""Strokes, scores, doubts and players in a real browser."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from cuelift.report.page import Entry, write_page, write_report
from support import shots
from support.pages import MARKUP, listed

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """The made-up match, and then a long miss and a long pot by its first player, spelt another way."""
    folder, match = tmp_path_factory.mktemp("report"), shots.match()
    match = replace(match, warnings=(*match.warnings, "shot 4 at 40.0 s: a red is gone"))
    tries = [shots.pot_attempt(miss_mm=100), shots.pot_attempt(), shots.pot_attempt(cut_deg=40)]
    more = [shots.later(shot, 10 * number, player="Selby ") for number, shot in enumerate(tries)]
    return write_page(folder, [Entry(folder / "a.mp4", match), Entry(folder / "b.mp4", shots.analysis(more))])


def rows(page, card):
    return [" ".join(text.split()) for text in page.locator(f"#{card} button").all_inner_texts()]


def test_the_stroke_is_shown_as_a_player_sees_it(visit, report):
    page = visit(report)
    expect(page.locator("#stroke-words")).to_have_text("Screw, right")
    expect(page.locator("#stroke-speed")).to_have_text("0.60 m/s ± 0.01")
    face, tip = (page.locator(f"#stroke .{part}").bounding_box() for part in ("face", "tip"))
    centres = [[box["x"] + box["width"] / 2, box["y"] + box["height"] / 2] for box in (face, tip)]
    assert [2 * (to - at) / face["width"] for at, to in zip(*centres, strict=True)] == pytest.approx([0.2, 0.32], 0.02)
    expect(page.locator("#stage .contact.hit")).to_have_attribute("cy", "0")
    expect(page.locator("#stage .doubts ellipse").first).to_be_attached()
    page.click("#row-1")
    expect(page.locator("#stroke .tip.vague")).to_be_visible()  # its side is not known
    page.click("#row-2")
    expect(page.locator("#stroke-words")).to_have_text("Spin not clear")
    expect(page.locator("#stroke .tip")).to_have_count(0)
    expect(page.locator("#facts")).to_contain_text("In-off, 4 away")


def test_filters_by_stroke_player_and_flag(visit, report):
    page = visit(report)
    for field, label, wanted in [
        ("height", "Screw", [0]),
        ("height", "Stun", [1]),
        ("side", "Left", [3]),
        ("contacts", "One cushion", [6]),
        ("player", "SELBY", [0, 1, 2, 6, 7, 8]),
        ("flag", "Foul", [2]),
        ("flag", "To check", [4]),
        ("colour", "No ball", [5, 6]),
        ("colour", "Not known", [4]),
    ]:
        page.select_option(f"[name={field}]", label=label)
        assert listed(page) == wanted, label
        page.select_option(f"[name={field}]", "")


def test_a_doubtful_shot_is_listed_once_and_never_called_no_pot(visit, report):
    page = visit(report)
    expect(page.locator("#check-list span")).to_have_text(["Shot 4: a red is gone", "Shot 4: <b>a jump</b>"])
    video = page.locator("#video-rows tr").first
    expect(video.locator("small")).to_have_text(["1.00 s to 2.00 s could not be decoded"])
    expect(video).to_contain_text("3 of 4")
    page.click("#check-list button")
    expect(page.locator("#shot-title")).to_have_text("Shot 4 · Pots not known")
    expect(page.locator("#warnings li")).to_have_count(2)
    expect(page.locator("#row-4 .pots")).to_have_text("not known")
    expect(page.locator("#score-shots [aria-current=true]")).to_have_text("?")


def test_the_timeline_shows_the_score_and_leads_to_its_shots(visit, report):
    page = visit(report)
    expect(page.locator("#score-key li")).to_have_text(["SELBY8won", "N ROBERTSON5"])
    assert page.get_attribute("#score-chart .side-1", "d") == "M0 100H1L1 100H2L2 100H3L3 60H4L4 50H5L5 50H6"
    page.get_by_role("button", name="Shot 2 · In-off · Foul, at 8\N{EN DASH}0").click()
    expect(page.locator("#shot-title")).to_have_text("Shot 2 · In-off · Foul")
    page.click("#next-frame")
    expect(page.locator("#frame-title")).to_have_text("Frame 2")
    expect(page.locator("#shot-title")).to_have_text("Shot 5 · No pot")
    expect(page.locator("#next-frame")).to_be_disabled()


def test_a_player_s_page_counts_the_whole_store_and_leads_to_the_shots(visit, report):
    page = visit(report)
    page.click("#source a")
    expect(page.locator("#player-list bdi")).to_have_text(["SELBY", "N ROBERTSON"])
    facts = ["6in 2 videos", "75%of 4 attempts", "67%of 3 attempts", "8of 1 break", "1in 6 shots"]
    expect(page.locator("#player-facts dd")).to_have_text(facts)
    assert {"1 to 1.5 m 100% 1 of 1", "2.5 to 3 m 67% 2 of 3"} < set(rows(page, "by-distance"))
    assert {"Under 15° 67% 2 of 3", "30 to 45° 100% 1 of 1"} < set(rows(page, "by-cut"))
    assert rows(page, "by-stroke") == ["Screw 50% 1 of 2", "Stun 50% 1 of 2", "Follow 0% 0 of 2"]
    assert rows(page, "by-foul") == ["In-off 17% 1 of 6"]
    page.get_by_role("button", name="2.5 to 3 m").click()
    expect(page.locator("#count")).to_have_text("3 of 9 shots")
    assert listed(page) == [6, 7, 8]
    page.go_back()
    expect(page.locator("#player-name")).to_be_visible()


def test_a_name_from_the_picture_is_text_on_every_page(visit, tmp_path):
    names = (MARKUP, "__proto__")
    page = visit(write_page(tmp_path, [Entry(tmp_path / "a.mp4", shots.match(players=names))]), width=320)
    expect(page.locator("#score-key bdi")).to_have_text(list(names))
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
    for address, name in zip(("#video=0&shot=0", "#video=0&shot=3"), names, strict=True):
        page.evaluate("address => location.hash = address", address)
        page.locator("#source").get_by_role("link", name=name).click()
        expect(page.locator("#player-name")).to_have_text(name)
        assert page.evaluate("document.documentElement.scrollWidth") <= 320
    assert (page.locator("img").count(), page.evaluate("window.broken")) == (0, None)


def test_a_store_of_format_1_reports_its_pots_and_breaks(visit, tmp_path):
    old = shutil.copytree(Path(__file__).parents[1] / "season" / "store-format-1", tmp_path / "old")
    page = visit(write_report(old))
    expect(page.locator("#stroke-words")).to_have_text("Stroke not measured")
    expect(page.locator("#break-list button")).to_have_count(2)
    expect(page.locator("#score-key")).to_contain_text("no score bar was read")
    page.click("#to-players")
    expect(page.locator("#unnamed")).to_contain_text("with no name read")
