"""The viewer's video in a real browser."""

import shutil
from base64 import b64decode
from dataclasses import replace

import cv2
import numpy as np
import pytest

import cuelift
from cuelift.records.shots import View
from support import shots
from support.cards import SIZE, number_on
from support.commands import until
from support.numbered import FPS, write_numbered
from support.pages import choose, spills
from support.stores import store_of

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

# The picture on show and the trails over it, once the video has come to rest.
SNAPSHOT = """async () => {
    const video = document.querySelector("video.shown");
    if (!video || video.seeking || video.readyState < 2) return null;
    await new Promise((done) => setTimeout(done, 150));
    const picture = html("canvas", {width: video.videoWidth, height: video.videoHeight});
    picture.getContext("2d").drawImage(video, 0, 0);
    return [picture.toDataURL(), document.getElementById("trails").toDataURL()];
}"""
SHRINK = np.diag([0.5, 0.5, 1])  # from the made-up camera's picture to a card


@pytest.fixture(autouse=True)
def needs_h264(browser):
    page = browser.new_page()
    if not page.evaluate("""MediaSource.isTypeSupported('video/mp4; codecs="avc1.42c01f"')"""):
        pytest.skip("this Chromium was built without H.264")
    page.close()


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def filmed(*played, views=None):
    views = views or (View(0, 149, 0.0, 5.96, SHRINK @ shots.CAMERA.matrix),)
    return replace(shots.analysis(played, duration_s=6), size_px=SIZE, views=views)


def snapshot(page, time_s):
    expect(page.locator("#shot")).to_have_attribute("aria-busy", "false")
    page.fill("#scrub", f"{time_s:g}")
    images = until(lambda: page.evaluate(SNAPSHOT))
    return [
        cv2.imdecode(np.frombuffer(b64decode(it.partition(",")[2]), np.uint8), cv2.IMREAD_UNCHANGED) for it in images
    ]


def drawn_to_px(trails, width_px):
    """The right-hand end of what is drawn."""
    return np.flatnonzero(trails[..., 3].any(axis=0))[-1] * width_px / trails.shape[1]


@pytest.mark.parametrize("name", ["plain.mp4", "broadcast.ts", *map(slow, ["late.mp4", "film.mkv", "old.avi"])])
def test_the_picture_the_trail_and_the_table_are_of_one_moment(name, serve, visit, tmp_path):
    write_numbered(tmp_path / name)
    page = visit(serve(store_of(tmp_path, {name: filmed(shots.later(shots.red_pot(), 2))})))
    for time_s in (0.8, 0.2):
        picture, trails = snapshot(page, time_s)
        assert number_on(picture[..., :3]) == round(FPS * (2 + time_s))
        place = [(-600 + 600 * time_s, 0)]
        ring_px = (shots.CAMERA.ball_px(place)[0, 0] + 1.5 * shots.CAMERA.radius_px(place)[0]) / 2
        assert drawn_to_px(trails, SIZE[0]) == pytest.approx(ring_px + 1, abs=0.8)  # a frame moves it by 2
        assert float(page.get_attribute("#stage .sphere[data-colour=white]", "cy")) == pytest.approx(place[0][0])
    assert page.get_attribute("video.shown", "src").startswith("blob:") == (name != "plain.mp4")
    page.keyboard.press("ArrowRight")
    assert number_on(snapshot(page, float(page.input_value("#scrub")))[0][..., :3]) == 56


def test_trails_follow_a_moving_camera_and_stop_at_a_cut(serve, visit, tmp_path):
    write_numbered(tmp_path / "a.mp4")
    still = SHRINK @ shots.CAMERA.matrix
    panned = np.array([[1, 0, 40], [0, 1, 0], [0, 0, 1]]) @ still
    views = (View(0, 54, 0.0, 2.16, still), View(60, 80, 2.4, 3.2, still, False, ((60, still), (80, panned))))
    page = visit(serve(store_of(tmp_path, {"a.mp4": filmed(shots.later(shots.red_pot(), 2), views=views)})))
    assert not snapshot(page, 0.28)[1].any()
    assert drawn_to_px(snapshot(page, 0.8)[1], SIZE[0]) == pytest.approx(
        shots.CAMERA.ball_px([(-80, 0)])[0, 0] / 2 + 21, abs=2
    )
    page.keyboard.press("t")
    assert not snapshot(page, 0.8)[1].any()


def test_a_filter_plays_shot_after_shot_across_files(serve, visit, tmp_path):
    def brief(start_s, player):
        return replace(shots.shot(start_s, player=player), end_s=start_s + 0.5)

    names = ("broadcast.ts", "plain.mp4")
    for name in names:
        write_numbered(tmp_path / name)
    page = visit(
        serve(store_of(tmp_path, dict.fromkeys(names, filmed(brief(0.2, "A"), brief(2, "B"), brief(5.4, "A")))))
    )
    expect(page.locator("#count")).to_have_text("6 shots")
    choose(page, "player", "A")
    page.select_option("#rate", "2")
    page.evaluate("""() => {
        window.played = new Set();
        const note = ({target}) => target.paused || played.add(byId("source").textContent);
        document.addEventListener("timeupdate", note, true);
    }""")
    page.click("#play-all")
    expect(page.locator("#play-all")).to_have_attribute("aria-pressed", "false", timeout=60_000)
    assert page.evaluate("[...played]") == [
        f"A · {name} at 0:{time} · frame 1" for name in names for time in ("00.2", "05.4")
    ]
    assert page.locator("video").count() <= 2


def test_without_its_video_a_shot_still_plays_on_the_table(serve, visit, tmp_path):
    store = store_of(tmp_path, {"a.mp4": filmed(shots.red_pot())})
    (tmp_path / "a.mp4").unlink()
    page = visit(serve(store))
    expect(page.locator("#footage-note")).to_contain_text("it is no longer there")
    page.click("#play")
    expect(page.locator("#time")).to_have_text("0:02.0")


@pytest.mark.parametrize(
    ("width", "height"), [(1366, 768), (390, 844), *(slow(*size) for size in [(1280, 640), (768, 1024), (320, 640)])]
)
def test_it_fits_a_laptop_and_a_phone(width, height, serve, visit, tmp_path):
    page = visit(serve(store_of(tmp_path, {"a.mp4": shots.match()})), width, "#kind=check", height)
    expect(page.locator("#warnings li")).to_have_count(2)
    for part in ("#footage", "#stage", *(["#stroke", "#facts"] if width > 1100 else [])):
        expect(page.locator(part)).to_be_in_viewport(ratio=1 if height > 700 or width > 1100 else 0.5)
    assert not spills(page)
    page.click("#edit")
    expect(page.locator("#editor")).to_be_visible()
    assert not spills(page)


@pytest.mark.slow
def test_on_real_footage_the_ring_is_round_the_cue_ball(footage, serve, visit, tmp_path):
    video = shutil.copy(footage / "clips" / "shot-a01.mp4", tmp_path / "a.mkv")
    (shot,) = cuelift.analyse(video, output=tmp_path / "results").shots
    page = visit(serve(tmp_path / "results"))
    cue = next(track for track in shot.tracks if track.colour == "white")
    for point in np.flatnonzero(cue.observed)[[15, 30]]:
        picture, trails = snapshot(page, round(cue.t[point] - shot.start_s, 3))
        x, y = cue.px[point].round().astype(int)
        assert picture[y, x, :3].min() > 120
        assert cv2.resize(trails, picture.shape[1::-1])[y - 3 : y + 4, x - 3 : x + 4, 3].any()
