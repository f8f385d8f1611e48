import numpy as np
import pytest

from cuelift.records.shots import Ball
from cuelift.synthetic.layouts import COLOUR_OF, REDS
from cuelift.synthetic.match import Match
from cuelift.synthetic.scenes import SCENES, film_scene, stage_scene
from cuelift.synthetic.stills import make_still
from cuelift.synthetic.venue import make_venue
from cuelift.video.reader import read_frames
from support import simulated

SKETCH = {"size": (160, 90), "fps": 4}  # enough to test a script


def blue_centre(bgr, near_px, radius_px):
    """The middle of the blue ball's box, found without the camera's help."""
    rows, columns = np.nonzero(bgr[..., 0].astype(int) - bgr[..., 2] > 25)
    close = np.hypot(columns - near_px[0], rows - near_px[1]) < 3 * radius_px
    return np.array([(axis[close].min() + axis[close].max()) / 2 for axis in (columns, rows)])


@pytest.mark.parametrize(("rig", "from_baulk"), [("main", False), ("main", True), ("roof", False)])
def test_a_ball_is_drawn_where_the_truth_says(rig, from_baulk):
    balls = [Ball("white", (0, 0)), Ball("blue", (400, -700))]
    still = make_still(size=(960, 540), venue=make_venue(0, rig, from_baulk), balls=balls)
    blue = still.balls[1]
    assert blue_centre(still.bgr, blue.px, still.camera.radius_px(blue.mm)) == pytest.approx(blue.px, abs=1.5)
    assert (blue.px[0] > still.balls[0].px[0]) == (rig == "main" and not from_baulk)


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("size", [(1280, 720), (640, 480)])
@pytest.mark.parametrize("rig", ["main", "roof"])
def test_every_venue_shows_the_whole_table(seed, size, rig):
    corners = [(x, y, 40) for x in (-950, 950) for y in (-1845, 1845)]
    px = make_venue(seed, rig).lens.camera(size).project(corners)
    assert (px > 0).all()
    assert (px < size).all()


@pytest.mark.parametrize("extra", ["hand", "rest", "glove", "shadow"])
def test_extras_come_near_the_cue_ball(extra):
    plain, busy = make_still(3, (480, 270)), make_still(3, (480, 270), extra=extra)
    assert plain.balls == busy.balls
    x, y = np.round(plain.balls[0].px).astype(int)
    near = np.s_[max(y - 20, 0) : y + 20, x - 20 : x + 20]
    assert np.abs(plain.bgr[near].astype(int) - busy.bgr[near]).max() > 60


def test_a_second_cue_ball_is_refused():
    with pytest.raises(ValueError, match="white"):
        make_still(balls=[Ball("white", (0, 0)), Ball("white", (100, 0))])


def test_the_video_shows_the_cue_ball_on_its_true_track():
    truth = simulated.clip("pot")
    (shot,) = truth.shots
    assert [event.kind for event in shot.events][:2] == ["strike", "hit"]
    assert [pot.colour for pot in shot.pots] == ["red"]
    cue = shot.tracks[0]
    assert cue.mm[0] == pytest.approx(shot.before[0].mm)
    assert cue.mm[-1] == pytest.approx(shot.after[0].mm)
    frames = list(read_frames(truth.path, cue.frame[::4].tolist()))
    luma = [frame.picture.y[round(y), round(x)] for frame, (x, y) in zip(frames, cue.px[::4], strict=True)]
    assert np.mean(np.array(luma) > 170) > 0.9


def test_a_seed_gives_the_same_video_and_another_does_not(tmp_path):
    first, again, other = (film_scene("pot", tmp_path / f"{n}.mp4", seed, **SKETCH) for n, seed in enumerate((1, 1, 2)))
    assert first.path.read_bytes() == again.path.read_bytes() != other.path.read_bytes()


@pytest.mark.parametrize(
    ("scene", "seen", "views"),
    [
        ("cut-away", ["part"], 2),
        ("late-join", ["part"], 2),
        ("off-camera", ["whole", "none", "whole"], 2),
        ("dissolve", ["whole"] * 2, 2),
        ("nudge", ["whole"] * 2, 2),
        ("slow-replay", ["whole"] * 2, 3),
        ("jump", ["whole"] * 2, 2),
        ("cleaning", ["whole"] * 2, 1),
        ("in-off", ["whole"] * 2, 1),
        ("racking", ["whole"] * 2, 1),
    ],
)
def test_scenes_hold_what_their_names_say(scene, seen, views):
    truth = stage_scene(scene, **SKETCH).truth()
    assert [shot.seen for shot in truth.shots] == seen
    assert len(truth.views) == views
    assert bool(truth.replay_frames) == ("replay" in scene)
    assert truth.shots[0].in_off == (scene == "in-off")
    assert truth.shots[-1].frame_of_play == (scene in ("jump", "racking"))
    if scene == "cleaning":
        assert np.isnan(truth.balls_mm[:, 0]).any()
        assert truth.shots[0].after == truth.shots[1].before


def test_a_full_frame_goes_from_the_rack_to_the_last_black():
    match = Match(fps=2)
    SCENES["full-frame"](match)
    potted = [pot.ball for played in match.strokes for pot in played.motion.pots]
    assert len(match.strokes[0].motion.before) == 22
    assert sorted(ball for ball in potted if ball in REDS) == list(REDS)
    assert [COLOUR_OF[ball] for ball in potted[-6:]] == ["yellow", "green", "brown", "blue", "pink", "black"]
    assert len(potted) > 21 + 5  # so colours were re-spotted
    assert list(match.positions) == [0]
