"""Strokes, scores, doubts and players in a real browser."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from cuelift.report.page import write_report
from support import shots
from support.commands import invoke
from support.pages import MARKUP, choose, listed, spills
from support.stores import store_of

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect
TOO_FEW = "\N{EN DASH} too few shots"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """The made-up match, and then a long miss and a long pot by its first player, spelt another way."""
    folder, match = tmp_path_factory.mktemp("report"), shots.match()
    match = replace(match, warnings=(*match.warnings, "shot 4 at 40.0 s: a red is gone"))
    tries = [shots.pot_attempt(miss_mm=100), shots.pot_attempt(), shots.pot_attempt(cut_deg=40)]
    more = [shots.later(shot, 10 * number, player="Selby ") for number, shot in enumerate(tries)]
    return write_report(store_of(folder, {"a.mp4": match, "b.mp4": shots.analysis(more)}))


def rows(page, card):
    return [" ".join(text.split()) for text in page.locator(f"#{card} li").all_inner_texts()]


def headlines(page):
    cells = [row.locator("th, td").all_inner_texts() for row in page.locator("#player-facts tr").all()[1:]]
    return {name.splitlines()[0]: " ".join(" ".join(figures).split()) for name, *figures in cells}


def test_the_stroke_is_shown_as_a_player_sees_it(visit, report):
    page = visit(report)
    expect(page.locator("#stroke-words")).to_have_text("Screw, right")
    expect(page.locator("#stroke-speed")).to_have_text("0.60 m/s ± 0.01")
    face, tip = (page.locator(f"#stroke .{part}").bounding_box() for part in ("face", "tip"))
    centres = [[box["x"] + box["width"] / 2, box["y"] + box["height"] / 2] for box in (face, tip)]
    assert [2 * (to - at) / face["width"] for at, to in zip(*centres, strict=True)] == pytest.approx([0.2, 0.32], 0.02)
    expect(page.locator("#stage .contact.hit")).to_have_attribute("cy", "0")
    expect(page.locator("#stage .doubts path").first).to_be_attached()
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
        ("kind", "Fouls", [2]),
        ("kind", "To check", [4]),
        ("result", "Nothing potted", [5, 6]),
        ("result", "Not known", [4]),
        ("result", "Pot missed", [6]),
    ]:
        choose(page, field, label)
        assert listed(page) == wanted, label
        page.select_option(f"[name={field}]", "")


def test_a_doubtful_shot_is_listed_once_and_never_called_no_pot(visit, report):
    page = visit(report, address="#page=season")
    video = page.locator("#video-rows tr").first
    expect(video.locator("small")).to_have_text(["1.00 s to 2.00 s could not be decoded"])
    expect(video).to_contain_text("3 of 4")
    page.click("#to-check")
    expect(page.locator("#shot-title")).to_have_text("Pots not known")
    expect(page.locator("#warnings li")).to_have_text(["A red is gone", "<b>a jump</b>"])
    expect(page.locator("#row-4 .points div")).to_have_text("Pots not known40%")
    expect(page.locator("#score-shots [aria-current=true]")).to_have_text("?")


def test_a_correction_that_no_longer_fits_is_shown(visit, tmp_path):
    store = store_of(tmp_path, {"a.mp4": shots.match()})
    invoke("correct", store, "a.mp4", 1, "--pots", "none")
    page = visit(write_report(store_of(tmp_path, {"a.mp4": shots.analysis([shots.shot()])})), address="#page=season")
    expect(page.locator("#trouble-count")).to_have_attribute("title", "1 correction not applied")
    expect(page.locator("#correction-list")).to_contain_text("pots noneNot applied: no shot fits")


def test_the_timeline_shows_the_score_and_leads_to_its_shots(visit, report):
    page = visit(report)
    expect(page.locator("#score-key li")).to_have_text(["SELBY8won", "N ROBERTSON5"])
    assert page.get_attribute("#score-chart .side-1", "d") == "M0 100H1L1 100H2L2 100H3L3 60H4L4 50H5L5 50H6"
    page.get_by_role("button", name="In-off, at 8\N{EN DASH}0").click()
    expect(page.locator("#shot-title")).to_have_text("In-off")
    page.click("#next-frame")
    expect(page.locator("#frame-title")).to_have_text("Frame 2")
    expect(page.locator("#shot-title")).to_have_text("Safety")
    expect(page.locator("#next-frame")).to_be_disabled()


def test_a_player_s_page_counts_the_whole_store_and_leads_to_the_shots(visit, report):
    page = visit(report)
    page.locator("#source").get_by_role("link", name="SELBY").click()
    expect(page.locator("#player-list bdi")).to_have_text(["SELBY", "N ROBERTSON"])
    assert headlines(page) == {
        "Shots": "6 in 2 videos",
        "Pot success": "75% (30% to 95%) too few: 4 attempts",
        "Against the field": TOO_FEW,
        "Long pots": "67% (21% to 94%) too few: 3 attempts",
        "Safety success": TOO_FEW,
        "Position": TOO_FEW,
        "Highest break": "8 of 1 break",
        "Fouls": "1 4 points away",
    }
    assert {"1 to 1.5 m 100% 1 of 1, too few", "2.5 to 3 m 67% 2 of 3, too few"} < set(rows(page, "by-distance"))
    assert {"Under 15° 67% 2 of 3, too few", "30 to 45° 100% 1 of 1, too few"} < set(rows(page, "by-cut"))
    assert [row.partition("%")[0] for row in rows(page, "by-stroke")] == ["Screw 50", "Stun 50", "Follow 0"]
    assert rows(page, "by-foul")[0] == "In-off 17% 1 of 6, too few"
    page.locator("#by-distance li", has_text="2.5 to 3 m").get_by_role("link").click()
    expect(page.locator("#count")).to_have_text("3 of 9 shots")
    assert listed(page) == [6, 7, 8]
    page.go_back()
    expect(page.locator("#player-facts")).to_be_visible()


def test_safety_position_and_the_field_for_two_players_side_by_side(visit, tmp_path):
    def visit_of(*played):
        return [replace(shot, player=player, points_potted=len(shot.pots), at_rest=False) for player, shot in played]

    pot, miss, safety = shots.pot_attempt(), shots.pot_attempt(miss_mm=100), shots.shot()
    # A pots three in four, and B one in four, of the same pot. A's safeties get each of the three replies.
    turns = visit_of(
        *[("A", pot), ("A", pot), ("A", safety), ("B", miss), ("A", pot), ("A", safety), ("B", safety), ("A", miss)],
        *[("B", miss), ("A", safety), ("B", pot), ("B", miss)],
    )
    played = [shots.later(shot, 5 * number) for number, shot in enumerate(turns * 10)]
    page = visit(write_report(store_of(tmp_path, {"a.mp4": shots.analysis(played)})), address="#page=players&player=A")
    page.select_option("[name=versus]", "B")
    page.reload()
    expect(page.locator("#player-facts th[scope=col]")).to_have_text(["A", "B"])
    figures = headlines(page)
    assert figures["Pot success"] == "75% (60% to 86%) of 40 attempts 25% (14% to 40%) of 40 attempts"
    assert figures["Against the field"].startswith("+25 (+10 to +40) of 40 attempts \N{MINUS SIGN}25 (")
    assert figures["Safety success"].startswith("67% (49% to 81%) of 30 safeties 100% (72% to 100%) too few")
    assert figures["Position"].startswith("17% (8% to 25%) of 30 pots 50%")
    assert rows(page, "by-reply")[0].startswith("Opponent tried no pot 33% 10 of 30 0%")
    page.locator("#by-reply li", has_text="Opponent missed").get_by_role("link").last.click()
    expect(page.locator("#count")).to_have_text("10 of 120 shots")
    assert listed(page)[:2] == [6, 18]


def test_a_name_from_the_picture_is_text_on_every_page(visit, tmp_path):
    names = (MARKUP, "__proto__")
    page = visit(write_report(store_of(tmp_path, {"a.mp4": shots.match(players=names)})), width=320)
    expect(page.locator("#score-key bdi")).to_have_text(list(names))
    assert not spills(page)
    for row, name in zip(("#row-0", "#row-3"), names, strict=True):
        page.click("#to-shots")
        page.click(row)
        page.locator("#source").get_by_role("link", name=name).click()
        expect(page.locator("#player-facts th").first).to_have_text(name)
        assert not spills(page)
    assert (page.locator("img").count(), page.evaluate("window.broken")) == (0, None)


def test_a_store_of_format_1_reports_its_pots_and_breaks(visit, tmp_path):
    old = shutil.copytree(Path(__file__).parents[1] / "season" / "store-format-1", tmp_path / "old")
    page = visit(write_report(old))
    expect(page.locator("#stroke-words")).to_have_text("Stroke not measured")
    expect(page.locator("#break-list a")).to_have_count(2)
    expect(page.locator("#score-key")).to_contain_text("no score bar was read")
    page.click("#to-players")
    expect(page.locator("#unnamed")).to_contain_text("with no name read")
