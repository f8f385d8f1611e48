"""The report in a real browser, opened from disk."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from cuelift.errors import InputError
from cuelift.game.snooker import table_of
from cuelift.pipeline.settings import Settings
from cuelift.records.shots import Ball, Pot
from cuelift.report.page import TRACKS_FOLDER, write_report
from cuelift.season.sheets import read_shot_list
from cuelift.season.store import Season
from cuelift.season.writer import open_store
from support import shots
from support.commands import invoke
from support.pages import MARKUP, choose, listed, spills
from support.stores import store_of

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


@pytest.fixture
def report(tmp_path):
    unseen = {"seen": "none", "after": (Ball("white", (500.0, 1500.0)),)}
    black = {"pots": (Pot("black", "black-left"),), "break_index": 0, "points_potted": 7}
    first = [shots.red_pot(), shots.shot(65, cue_speed_mm_s=2500.0, **black), shots.shot(3725, **unseen)]
    marked = shots.analysis([shots.shot(9, cue_speed_mm_s=1200.0)])
    store = store_of(tmp_path, {"1 final.mp4": shots.analysis(first, duration_s=5400), MARKUP: marked})
    (tmp_path / "empty.mp4").touch()
    with open_store(store, Settings()) as writer:
        writer.add_failure(InputError(tmp_path / "empty.mp4", "</script><b>the file is empty</b>"))
    return write_report(store)


def cue_ball(page):
    return page.locator("#stage .sphere[data-colour=white]")


def test_the_overview_and_the_breaks_add_up_and_lead_to_their_shots(visit, report):
    page = visit(report)
    expect(page.locator("#break-list b")).to_have_text(["8"])
    choose(page, "result", "Nothing potted")
    page.click("#break-list a")
    expect(page.locator("#selection")).to_have_text("A break of 8")
    assert listed(page) == [0, 1]
    expect(page.locator("#shot-title")).to_have_text("Red potted")
    page.click("#to-season")
    expect(page.locator("#overview dd")).to_have_text(["2", "2.5 h", "4", "75%", "0", "1"])
    expect(page.locator("#video-rows tr").first).to_contain_text("Failed: </script><b>the file is empty</b>")
    page.locator("#overview").get_by_role("link", name="75%").click()
    expect(page.locator("#count")).to_have_text("3 of 4 shots")


def test_markup_in_a_name_is_text_and_its_link_finds_the_file(visit, report):
    page = visit(report)
    page.click("#row-3")
    expect(page.locator("#source bdi")).to_have_text(MARKUP)
    assert page.locator("img").count() == 0
    assert page.evaluate("window.broken") is None
    path, fragment = page.eval_on_selector("#source a", "link => [decodeURIComponent(link.pathname), link.hash]")
    assert (Path(path).name, fragment) == (MARKUP, "#t=8.0")


def test_filters_and_sorting(visit, report):
    page = visit(report)
    for field, label, wanted in [
        ("ball", "Black", [1]),
        ("result", "A ball potted", [0, 1]),
        ("pocket", "Right middle", [0]),
        ("video", MARKUP, [3]),
        ("seen", "None of it", [2]),
        ("ball", "Pink", []),
    ]:
        choose(page, field, label)
        assert listed(page) == wanted
        page.click("#clear")
        expect(page.locator("#count")).to_have_text("4 shots")
    for wanted in ([0, 3, 1, 2], [1, 3, 0, 2]):
        page.click("#columns .speed button")
        assert listed(page) == wanted
    page.fill("[name=slowest]", "1")
    assert listed(page) == [1, 3]
    page.fill("[name=fastest]", "1.2")
    assert listed(page) == [3]


def test_a_bookmark_keeps_its_filters_and_its_shot_when_the_store_changes(visit, report, tmp_path):
    page = visit(report)
    choose(page, "result", "Nothing potted")
    page.click("#columns .speed button")
    page.click("#row-2")
    store_of(tmp_path, {"0 semi-final.mp4": shots.analysis([shots.red_pot()])})
    invoke("correct", report.parent, "1 final.mp4", 0, "--remove")
    write_report(report.parent)
    page.reload()
    expect(page.locator("#source")).to_contain_text("1 final.mp4 at 1:02:05.0")
    expect(page.locator("[name=result]")).to_have_value("none")
    assert listed(page) == [3, 2]
    invoke("correct", report.parent, "1 final.mp4", 1, "--remove")
    write_report(report.parent)
    page.reload()
    expect(page.locator("#selection")).to_contain_text("no longer in the store")


def test_described_columns_are_filters_and_a_saved_list_names_its_shots(visit, report, tmp_path):
    (tmp_path / "matches.csv").write_text("video,<i>event,__proto__\n1 final,<b>Open,x\n")
    invoke("describe", report.parent, tmp_path / "matches.csv")
    page = visit(write_report(report.parent))
    choose(page, "about.<i>event", "<b>Open")
    choose(page, "result", "A ball potted")
    with page.expect_download() as download:
        page.click("#save-list")
    saved = read_shot_list(Season(report.parent), download.value.path())
    assert [(video.footage.name, shot) for video, shot in saved] == [("1 final.mp4", 0), ("1 final.mp4", 1)]


def test_each_video_is_drawn_on_its_own_table(visit, tmp_path):
    full = shots.analysis([shots.shot()])
    page = visit(
        write_report(store_of(tmp_path, {"a.mp4": full, "b.mp4": replace(full, table=table_of(1881.0, 943.0, 48.0))}))
    )
    expect(cue_ball(page)).to_have_attribute("r", "26.25")
    page.click("#row-1")
    expect(cue_ball(page)).to_have_attribute("r", "24")
    assert page.get_attribute("#stage svg", "viewBox").split()[2:] == ["2131.0", "1193.0"]


def test_the_stroke_is_in_view_on_a_laptop(visit, report):
    page = visit(report, 1366, height=650)  # what a browser leaves of 768
    expect(page.locator("#stroke svg")).to_be_in_viewport(ratio=1)


def test_the_heat_map_is_hot_where_the_listed_cue_balls_are(visit, report):
    page = visit(report)
    choose(page, "seen", "None of it")
    page.select_option("#moment", "after")
    hottest = page.evaluate("""async () => {
        const image = new Image();
        image.src = document.querySelector("#heat image").getAttribute("href");
        await image.decode();
        const pen = new OffscreenCanvas(image.width, image.height).getContext("2d");
        pen.drawImage(image, 0, 0);
        const greens = pen.getImageData(0, 0, image.width, image.height).data.filter((_, at) => at % 4 === 1);
        const at = greens.indexOf(Math.max(...greens));
        const [row, column] = [Math.floor(at / image.width), at % image.width];
        return [(row / image.height - 0.5) * 1778, (column / image.width - 0.5) * 3569];
    }""")
    assert hottest == pytest.approx([500, 1500], abs=30)


def test_the_keyboard_alone_chooses_steps_and_plays(visit, report):
    page = visit(report)
    expect(cue_ball(page)).to_have_attribute("cy", "0")
    for _ in range(40):
        if page.evaluate("document.activeElement.id") != "scroller":
            page.keyboard.press("Tab")
    page.keyboard.press("ArrowDown")
    expect(page.locator("#source")).to_contain_text("final.mp4 at 1:05.0")
    page.keyboard.press("Home")
    expect(page.locator("#events button")).to_have_count(3)
    for _ in range(30):
        page.keyboard.press("ArrowLeft")
    assert float(cue_ball(page).get_attribute("cy")) == pytest.approx(-120, abs=1)
    page.keyboard.press("Space")
    expect(page.locator("#time")).to_have_text("0:02.0")
    expect(page.locator("#play")).to_have_text("Play")


def test_scrubbing_pausing_and_events(visit, report):
    page = visit(report)
    red = page.locator("#stage .sphere[data-colour=red]").last
    expect(red).to_have_attribute("visibility", "hidden")
    page.get_by_role("button", name="Hits red").click()
    expect(red).to_have_attribute("cy", "52")
    expect(red).to_have_attribute("visibility", "visible")
    page.fill("#scrub", "0.4")
    expect(cue_ball(page)).to_have_attribute("cy", "-360")
    labels = page.eval_on_selector("#play", "button => [0, 1].map(() => (button.click(), button.textContent))")
    assert labels == ["Pause", "Play"]


def test_observed_bridged_and_unseen_stretches_differ(visit, report):
    page = visit(report)
    drawn = (
        """paths => paths.filter(path => path.getAttribute("d")).map(path => getComputedStyle(path).strokeDasharray)"""
    )
    expect(cue_ball(page)).to_be_visible()
    seen = set(page.eval_on_selector_all("#stage .behind", drawn))
    page.click("#row-2")
    expect(page.locator("#notice")).to_contain_text("No camera measured")
    unseen = set(page.eval_on_selector_all("#stage .behind", drawn))
    assert (len(seen), len(unseen), len(seen | unseen)) == (2, 1, 3)


@pytest.mark.parametrize("width", [320, 390, 768])
def test_nothing_spills_at_narrow_widths_and_the_table_keeps_its_shape(visit, report, width):
    page = visit(report, width)
    page.click("#row-1")
    expect(page.locator("#stage")).to_be_in_viewport()
    assert not spills(page)
    cloth = page.locator("#stage polygon").nth(1).bounding_box()
    assert max(cloth["width"], cloth["height"]) / min(cloth["width"], cloth["height"]) == pytest.approx(
        3669 / 1878, 0.01
    )


def test_missing_tracks_are_explained(visit, report):
    shutil.rmtree(report.parent / TRACKS_FOLDER)
    expect(visit(report).locator("#notice")).to_contain_text(f"Keep the folder {TRACKS_FOLDER}")


def test_an_empty_season_opens(visit, tmp_path):
    page = visit(write_report(store_of(tmp_path, {})))
    expect(page.locator("#count")).to_have_text("0 shots")
    expect(page.locator("#play")).to_be_disabled()


@pytest.mark.slow
def test_fifty_thousand_shots_load_few_rows_and_one_file_of_tracks(visit, tmp_path):
    def match(number):
        played = [shots.shot(10 * shot, cue_speed_mm_s=float(1000 * number + shot)) for shot in range(1000)]
        return f"{number:02}.mp4", shots.analysis(played)

    report = write_report(store_of(tmp_path, dict(map(match, range(50)))))
    assert report.stat().st_size < 50_000 * 110  # bytes a shot; its tracks are not in the page
    page, loaded = visit(report), []
    expect(page.locator("#count")).to_have_text("50,000 shots")
    expect(cue_ball(page)).to_be_visible()
    page.on("request", lambda request: loaded.append(request.url))
    page.press("#scroller", "End")
    expect(page.locator("#stroke")).to_contain_text("50.00")
    assert len([url for url in loaded if url.endswith(".js")]) == 1
    for _ in range(2):
        page.click("#columns .speed button")
    assert listed(page)[:2] == [49_999, 49_998]
    assert len(listed(page)) < 40
