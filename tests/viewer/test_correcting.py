"""Correcting and questioning a store in a real browser."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import cuelift
from cuelift.records.match import Foul
from cuelift.records.shots import Ball, Pot
from support import shots
from support.commands import invoke
from support.pages import MARKUP, listed
from support.stores import store_of

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


@pytest.fixture
def store(tmp_path):
    """Shots 2, 4, 1 and 3 are in doubt, in that order."""
    match = shots.match()
    confidences = [0.99, 0.6, 0.1, 0.85, 0.4, 0.95]
    played = [replace(shot, confidence=chance) for shot, chance in zip(match.shots, confidences, strict=True)]
    return store_of(tmp_path, {"a.mp4": replace(match, shots=tuple(played))})


def press(page, *keys, at):
    expect(page.locator("#source")).to_contain_text(f"at {at}")
    expect(page.locator("#shot")).to_have_attribute("aria-busy", "false")
    for key in keys:
        page.keyboard.press(key)


def test_the_queue_is_worked_through_by_keyboard_least_confident_first(serve, visit, store):
    page = visit(serve(store))
    page.click("#to-check")
    expect(page.locator("#count")).to_have_text("4 of 6 shots")
    assert listed(page) == [2, 4, 1, 3]
    press(page, "Delete", "Enter", at="0:20")
    press(page, "6", "p", "Enter", at="0:40")
    press(page, "0", "Escape", "Enter", at="0:10")
    press(page, "f", "f", "Enter", at="0:30")
    expect(page.locator("#no-rows")).to_have_text("Nothing is left to check.")
    played = cuelift.load(store).analysis("a.mp4").shots
    assert [shot.start_s for shot in played] == [0, 10, 30, 40, 50]
    assert (played[1].pots, played[1].confidence) == ((Pot("black", "black-left"),), 1)
    assert (played[2].foul, played[3].pots, played[3].player) == (Foul("unseen", 5), (Pot("pink", None),), "SELBY")
    page.keyboard.press("z")
    expect(page.locator("#shot-title")).to_have_text("Red potted")
    expect(page.locator("#check-count")).to_have_text("1")


def test_a_correction_by_mouse_reaches_the_breaks_and_is_taken_back_later(serve, visit, store):
    page = visit(serve(store))
    page.click("#row-1")
    page.click("#edit")
    for ball in ("Black", "Pink"):
        page.locator("#edit-balls").get_by_role("button", name=ball).click()
    page.select_option("#edit-pockets select", label="Left middle")
    page.get_by_role("button", name="Save Enter").click()
    expect(page.locator("#break-list b")).to_have_text(["7", "1"])
    expect(page.locator("#events")).to_have_text("Pink potted, left middle")
    page.reload()
    expect(page.locator("#shot-title")).to_have_text("Pink potted")
    page.click("#to-season")
    expect(page.locator("#correction-list li")).to_contain_text("a.mp4 at 0:00:10: pots pink middle-left")
    page.get_by_role("button", name="Take back").click()
    expect(page.locator("#corrections")).to_be_hidden()
    assert not any(cuelift.load(store).shots["corrected"].to_pylist())


def test_a_change_from_the_command_line_is_never_overrun(serve, visit, store):
    page = visit(serve(store), address="#kind=check")
    press(page, "1", at="0:20")
    invoke("correct", store, "a.mp4", 0, "--remove")
    page.keyboard.press("Enter")
    expect(page.locator("#toast")).to_contain_text("Not saved. The store has changed")
    expect(page.locator("#count")).to_have_text("4 of 5 shots")
    press(page, "Enter", at="0:20")
    expect(page.locator("#count")).to_have_text("3 of 5 shots")
    assert Pot("red", None) in cuelift.load(store).analysis("a.mp4").shots[1].pots


def test_two_spellings_are_suggested_and_a_name_stays_text(serve, visit, store, tmp_path):
    store_of(tmp_path, {"b.mp4": shots.match(players=("M SELBY", "DING"))})
    page = visit(serve(store), address="#page=players")
    page.get_by_role("button", name="Call both M SELBY").click()
    expect(page.locator("#player-list a").first).to_have_text("M SELBY6 shots")
    page.fill("#rename input", MARKUP)
    page.press("#rename input", "Enter")
    expect(page.locator("#player-facts th").first).to_have_text(MARKUP)
    assert (page.locator("img").count(), page.evaluate("window.broken")) == (0, None)


def test_what_others_did_from_here_is_a_list_that_survives_a_reload(serve, visit, tmp_path):
    pot, miss = replace(shots.pot_attempt(), points_potted=1), shots.pot_attempt(cut_deg=5, miss_mm=100)
    elsewhere = shots.shot(20, before=(Ball("white", (0.0, 1500.0)),))
    videos = {"a.mp4": [pot, shots.later(pot, 10)], "b.mp4": [miss, shots.later(pot, 10), elsewhere]}
    page = visit(serve(store_of(tmp_path, {name: shots.analysis(played) for name, played in videos.items()})))
    expect(page.locator("#count")).to_have_text("5 shots")
    page.keyboard.press("h")
    expect(page.locator("#similar-list b")).to_have_text(["Long red potted", "Long red missed", "Safety"])
    expect(page.locator("#similar-summary")).to_contain_text("1 potted, 1 missed a pot and 1 played safe")
    page.click("#list-similar")
    page.reload()
    expect(page.locator("#count")).to_have_text("3 of 5 shots")
    assert listed(page) == [3, 2, 4]


@pytest.mark.parametrize("version", [1, 2])
def test_an_old_store_opens_and_takes_a_correction(version, serve, visit, tmp_path):
    old = shutil.copytree(Path(__file__).parents[1] / "season" / f"store-format-{version}", tmp_path / "old")
    page = visit(serve(old))
    press(page, "0", "7", "Enter", at="0:0")
    expect(page.locator("#shot-title")).to_have_text("Black potted")
