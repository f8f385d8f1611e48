"""The report in a real browser, opened from disk."""

import shutil
from pathlib import Path

import pytest

from cuelift.records.shots import Ball, Pot
from cuelift.report.page import TRACKS_FOLDER, Entry, write_page
from support import shots
from support.pages import MARKUP, listed

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


@pytest.fixture
def report(tmp_path):
    unseen = {"seen": "none", "after": (Ball("white", (500.0, 1500.0)),)}
    black = {"pots": (Pot("black", "black-left"),), "break_index": 0, "points_potted": 7}
    first = [shots.red_pot(), shots.shot(65, cue_speed_mm_s=2500.0, **black), shots.shot(3725, **unseen)]
    (tmp_path / MARKUP).touch()
    entries = [
        Entry(tmp_path / "final.mp4", shots.analysis(first, duration_s=5400)),
        Entry(tmp_path / MARKUP, shots.analysis([shots.shot(9, cue_speed_mm_s=1200.0)])),
        Entry(tmp_path / "empty.mp4", None, "</script><b>the file is empty</b>"),
    ]
    return write_page(tmp_path, entries)


def cue_ball(page):
    return page.locator("#stage .sphere[data-colour=white]")


def test_the_overview_and_the_breaks_add_up(visit, report):
    page = visit(report)
    expect(page.locator("#overview dd")).to_have_text(["2", "2.5 h", "4", "375%", "0", "1"])
    expect(page.locator("#video-rows tr").first).to_contain_text("Failed: </script><b>the file is empty</b>")
    expect(page.locator("#break-list b")).to_have_text(["8"])
    page.select_option("[name=colour]", "none")
    page.click("#break-list button")
    expect(page.locator("#shot-title")).to_have_text("Shot 0 · Red")


def test_markup_in_a_name_is_text_and_its_link_finds_the_file(visit, report):
    page = visit(report, address="#video=1&shot=0")
    expect(page.locator("#source bdi")).to_have_text(MARKUP)
    assert page.locator("img").count() == 0
    assert page.evaluate("window.broken") is None
    path, fragment = page.eval_on_selector("#source a", "link => [decodeURIComponent(link.pathname), link.hash]")
    assert (Path(path).name, fragment) == (MARKUP, "#t=8.0")


def test_filters_and_sorting(visit, report):
    page = visit(report)
    for field, label, wanted in [
        ("colour", "Black", [1]),
        ("colour", "A ball", [0, 1]),
        ("pocket", "Middle right", [0]),
        ("video", MARKUP, [3]),
        ("seen", "None", [2]),
        ("colour", "Pink", []),
    ]:
        page.select_option(f"[name={field}]", label=label)
        assert listed(page) == wanted
        page.click("[type=reset]")
        expect(page.locator("#count")).to_have_text("4 shots")
    for wanted in ([0, 3, 1, 2], [1, 3, 0, 2]):
        page.click("#columns .speed button")
        assert listed(page) == wanted
    page.fill("[name=slowest]", "1")
    assert listed(page) == [1, 3]
    page.fill("[name=fastest]", "1.2")
    assert listed(page) == [3]


def test_the_heat_map_is_hot_where_the_listed_cue_balls_are(visit, report):
    page = visit(report)
    page.select_option("[name=seen]", label="None")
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
    expect(page.locator("#notice")).to_contain_text("Not shown")
    unseen = set(page.eval_on_selector_all("#stage .behind", drawn))
    assert (len(seen), len(unseen), len(seen | unseen)) == (2, 1, 3)


@pytest.mark.parametrize("width", [320, 390, 768])
def test_nothing_spills_at_narrow_widths_and_the_table_keeps_its_shape(visit, report, width):
    page = visit(report, width)
    page.click("#row-1")
    expect(page.locator("#stage")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    cloth = page.locator("#stage polygon").nth(1).bounding_box()
    assert max(cloth["width"], cloth["height"]) / min(cloth["width"], cloth["height"]) == pytest.approx(
        3669 / 1878, 0.01
    )


def test_missing_tracks_are_explained(visit, report):
    shutil.rmtree(report.parent / TRACKS_FOLDER)
    expect(visit(report).locator("#notice")).to_contain_text(f"Keep the folder {TRACKS_FOLDER}")


def test_an_empty_season_opens(visit, tmp_path):
    page = visit(write_page(tmp_path, []))
    expect(page.locator("#count")).to_have_text("0 shots")
    expect(page.locator("#play")).to_be_disabled()


@pytest.mark.slow
def test_fifty_thousand_shots_load_few_rows_and_one_file_of_tracks(visit, tmp_path):
    def match(number):
        played = [shots.shot(10 * shot, cue_speed_mm_s=float(1000 * number + shot)) for shot in range(1000)]
        return Entry(tmp_path / f"{number}.mp4", shots.analysis(played))

    report = write_page(tmp_path, map(match, range(50)))
    assert report.stat().st_size < 4_000_000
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
