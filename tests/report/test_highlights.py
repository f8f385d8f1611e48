from dataclasses import replace

import pytest

from support import shots
from support.cards import SIZE, cards, colour_error
from support.commands import invoke
from support.numbered import BEEP_S, FORMS, beeps_s, numbers_in, pictures_of, write_numbered
from support.recode import BT709, FULL, Form, write
from support.stores import store_of


def filmed(*played):
    return replace(shots.analysis(played, duration_s=6), size_px=SIZE)


def brief(start_s, **fields):
    return replace(shots.shot(start_s, **fields), end_s=start_s + 0.1)


def test_pictures_and_sound_keep_step_from_every_kind_of_file(tmp_path):
    for name in FORMS:
        write_numbered(tmp_path / name)
    store, reel = store_of(tmp_path, dict.fromkeys(FORMS, filmed(brief(2.2)))), tmp_path / "reel.mp4"
    invoke("highlights", store, "-o", reel)
    assert numbers_in(reel) == [*range(30, 95)] * len(FORMS)
    assert beeps_s(reel) == pytest.approx([BEEP_S - 1.2 + 2.6 * place for place in range(len(FORMS))], abs=0.045)


def test_a_player_or_a_list_chooses_the_shots_and_close_ones_run_on(tmp_path):
    write_numbered(tmp_path / "a.mp4")
    played = [brief(1, player="A"), brief(2, player="A"), brief(3, player="A", seen="none"), brief(5, player="B")]
    store, reel = store_of(tmp_path, {"a.mp4": filmed(*played)}), tmp_path / "reel.mp4"
    assert "Left out: 1 shot" in invoke("highlights", store, "--player", "a", "-o", reel).stderr
    assert numbers_in(reel) == [*range(90)]
    for sheet in ("video,shot\na.mp4,3\na,0\n", "source;shot;start_s\na.mp4;2;5,0\na.mp4;0;1\n"):
        (tmp_path / "shots.csv").write_text(sheet)
        invoke("highlights", store, "--shots", tmp_path / "shots.csv", "-o", reel)
        assert numbers_in(reel) == [*range(100, 150), *range(65)]


def test_other_sizes_rates_and_colours_are_fitted_and_trails_are_optional(tmp_path):
    write(tmp_path / "a.mp4", cards(75), Form(size=shots.SIZE_PX, standard=BT709, levels=FULL))
    write(tmp_path / "b.mp4", cards(150), Form(size=(240, 180)), rate=50)
    pot = shots.analysis([shots.red_pot()], duration_s=3)
    store, reel = store_of(tmp_path, {"a.mp4": pot, "b.mp4": replace(pot, size_px=(240, 180))}), tmp_path / "reel.mp4"
    invoke("highlights", store, "-o", reel)
    plain = pictures_of(reel)
    assert (len(plain), plain[0].shape[1::-1], beeps_s(reel)) == (150, shots.SIZE_PX, [])
    assert max(colour_error(plain[0]), colour_error(plain[-1][:, 80:-80])) < 8
    assert plain[-1][:, :70].max() < 8
    invoke("highlights", store, "--trails", "-o", reel)
    x, y = shots.CAMERA.ball_px([(-540, 0)])[0].round().astype(int)
    assert pictures_of(reel)[40][y - 1 : y + 2, x].min(axis=1).max() > plain[40][y, x].min() + 60


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["--player", "SELBI"], "the nearest: SELBY"),
        (["--shots", "shots.csv"], "line 2: no shot of a.mp4 has the number 6"),
        (["-o", "a.mp4"], "is the input itself"),
        (["--player", "DING"], "b.mp4: it is no longer there"),
        (["--player", "SELBY"], "a.mp4: not a video"),
    ],
)
def test_a_fault_leaves_no_reel(args, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    store = store_of(tmp_path, {"a.mp4": shots.match(), "b.mp4": shots.match(players=("DING", "LEE"))})
    (tmp_path / "shots.csv").write_text("video,shot\na.mp4,6\n")
    if "DING" in args:
        (tmp_path / "b.mp4").unlink()
    files = set(tmp_path.iterdir())
    assert cause in invoke("highlights", store, *args, status=1).stderr
    assert set(tmp_path.iterdir()) == files
