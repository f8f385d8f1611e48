import json
from collections import Counter

import cv2
import numpy as np
import pytest

import cuelift
from cuelift.game.colours import PINK, WHITE
from cuelift.game.snooker import SNOOKER
from cuelift.identity.costs import Constants
from cuelift.identity.decision import decide
from cuelift.synthetic.scoring import ball_errors_mm
from cuelift.synthetic.stills import make_still
from cuelift.synthetic.venue import make_venue

LATE_FRAME = [cuelift.Ball("white", (-300.0, 200.0)), cuelift.Ball("black", (500.0, -900.0))]


@pytest.fixture(scope="module")
def still():
    return make_still(3)


def counts(balls):
    return Counter(ball.colour for ball in balls)


def assert_same_balls(layout, still, within_mm=5):
    assert counts(layout.balls) == counts(still.balls)
    assert np.median(ball_errors_mm(layout.balls, still.balls)) <= within_mm


@pytest.mark.parametrize(("rig", "from_baulk"), [("main", False), ("main", True), ("roof", False), ("roof", True)])
def test_every_ball_is_placed_whichever_end_is_baulk(rig, from_baulk):
    still = make_still(5, venue=make_venue(5, rig, from_baulk))
    assert_same_balls(cuelift.identify(still.bgr), still)


@pytest.mark.parametrize("extra", ["hand", "rest", "glove", "shadow"])
def test_people_and_shadows_add_no_ball_and_take_none(extra):
    still = make_still(8, balls=LATE_FRAME, extra=extra)
    assert_same_balls(cuelift.identify(still.bgr), still, within_mm=8)


@pytest.mark.parametrize("gains", [(0.55, 0.55, 0.55), (1.35, 1.35, 1.35), (0.65, 0.92, 1.12), (1.2, 0.95, 0.72)])
def test_the_light_changes_no_identity(still, gains):
    assert_same_balls(cuelift.identify(cv2.multiply(still.bgr, (*gains, 0))), still)


@pytest.mark.parametrize("size", [(640, 360), (3840, 2160)])
def test_pixels_are_those_of_the_picture_as_given(still, size):
    scale = size[0] / still.bgr.shape[1]
    layout = cuelift.identify(
        cv2.resize(still.bgr, size, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)
    )
    assert layout.cue_ball.px == pytest.approx((np.add(still.balls[0].px, 0.5)) * scale - 0.5, abs=max(scale, 1))


def test_a_path_an_array_and_a_known_camera_agree(still, tmp_path):
    cv2.imwrite(str(tmp_path / "still.png"), still.bgr)
    layout = cuelift.identify(tmp_path / "still.png")
    read_only = np.asfortranarray(still.bgr)
    read_only.flags.writeable = False
    assert cuelift.identify(read_only).balls == layout.balls
    again = cuelift.identify(still.bgr, camera=(-3 * layout.camera).tolist())
    assert max(ball_errors_mm(again.balls, layout.balls)) < 0.1


def test_given_centres_are_named_in_their_order_and_the_impossible_are_rejected(still):
    centres = [ball.px for ball in still.balls] + [(3.0, 3.0), (-500.0, 1e6)]
    layout = cuelift.identify(still.bgr, candidates=centres)
    assert [found.colour for found in layout.candidates] == [ball.colour for ball in still.balls] + [None, None]
    assert np.allclose([found.px for found in layout.candidates], centres, atol=0.1)
    assert cuelift.identify(still.bgr, candidates=[]).cue_ball is None


def test_an_empty_table_and_no_table_have_no_balls():
    empty, blank = cuelift.identify(make_still(1, balls=[]).bgr), cuelift.identify(np.zeros((720, 1280, 3), np.uint8))
    assert empty.camera is not None
    assert empty.balls == ()
    table = {"length_mm": 3569, "width_mm": 1778, "ball_mm": 52.5}
    assert blank.to_dict() == {"camera": None, "table": table, "cue_ball": None, "balls": [], "reason": blank.reason}
    assert "no table" in blank.reason


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"image": np.zeros((9, 9))}, "image must be"),
        ({"candidates": [1, 2, 3]}, r"candidates must be \(n, 2\)"),
        ({"candidates": [(1, 2), (np.nan, 2)]}, r"candidates\[1\]"),
        ({"camera": np.eye(3)}, "3 x 4"),
        ({"camera": np.ones((3, 4))}, "singular"),
        ({"camera": [[1, 0, 0, -9e3], [0, 1, 0, 0], [0, 0, 1, 1]]}, "does not put the table"),
    ],
)
def test_bad_arguments_are_named(still, arguments, message):
    with pytest.raises(ValueError, match=message):
        cuelift.identify(**{"image": still.bgr, **arguments})


def test_the_whitest_candidate_loses_if_another_slot_needs_it():
    costs = np.full((2, 8), 99.0)
    costs[:, WHITE], costs[0, PINK] = (10, 25), 12
    assert decide(costs, Constants(), SNOOKER.inventory).slots.tolist() == [PINK, WHITE]


def test_a_tie_goes_to_the_lower_white_cost_and_no_pool_is_refused():
    constants, costs = Constants(reject=40, miss=0, cue_miss=np.inf), np.full((2, 8), 999.0)
    costs[:, WHITE], costs[1, PINK] = (500, 490), 30
    decision = decide(costs, constants, SNOOKER.inventory)
    assert (decision.cue, decision.margin) == (1, 0)


def test_a_rack_in_which_two_balls_look_alike_gives_no_prototypes():
    """From a low camera the apex red covers the pink's spot, and the pink would be taken to be red all match."""
    rack = make_still(2, venue=make_venue(2), balls="rack")
    assert cuelift.identify(rack.bgr).prototypes
    pink = next(ball for ball in rack.balls if ball.colour == "pink")
    red = min((ball for ball in rack.balls if ball.colour == "red"), key=lambda ball: ball.mm[1])
    bgr, (down, across) = rack.bgr.copy(), np.indices(rack.bgr.shape[:2])
    rows, columns = np.nonzero(np.hypot(across - pink.px[0], down - pink.px[1]) < rack.camera.radius_px(pink.mm))
    bgr[rows, columns] = rack.bgr[rows + round(red.px[1] - pink.px[1]), columns + round(red.px[0] - pink.px[0])]
    layout = cuelift.identify(bgr)
    assert len(layout.balls) >= 21
    assert layout.prototypes is None


def test_a_rack_gives_prototypes_that_survive_a_file_and_name_odd_balls(tmp_path):
    def repainted(still):
        """The blue ball looks brown and the brown blue, as no light could make them."""
        bgr, (down, across) = still.bgr.copy(), np.indices(still.bgr.shape[:2])
        for ball in (ball for ball in still.balls if ball.colour in ("blue", "brown")):
            disc = np.hypot(across - ball.px[0], down - ball.px[1]) < still.camera.radius_px(ball.mm) + 1
            bgr[disc] = bgr[disc, ::-1]
        return bgr

    venue = make_venue(2)
    rack, later = make_still(2, venue=venue, balls="rack"), make_still(4, venue=venue)
    assert_same_balls(cuelift.identify(rack.bgr), rack)
    assert cuelift.identify(later.bgr).prototypes is None

    cv2.imwrite(str(tmp_path / "rack.png"), repainted(rack))
    cuelift.find_prototypes(tmp_path / "rack.png").save(tmp_path / "match.json")
    prototypes = cuelift.Prototypes.load(tmp_path / "match.json")
    assert max(ball_errors_mm(cuelift.identify(repainted(later)).balls, later.balls)) > 100
    layout = cuelift.identify(repainted(later), prototypes=prototypes)
    assert_same_balls(layout, later)
    assert max(ball_errors_mm(layout.balls, later.balls)) < 20


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda stored: "", "is empty"),
        (lambda stored: "white: 1", "not JSON"),
        (lambda stored: json.dumps({**stored, "version": "1"}), 'version "1"'),
        (lambda stored: "[]", "not a prototypes file"),
        (lambda stored: json.dumps({**stored, "version": 2}), "version 2"),
        (lambda stored: json.dumps({**stored, "bgr": {**stored["bgr"], "pink": {"interior": [1, 2]}}}), "of pink"),
    ],
)
def test_a_bad_prototypes_file_is_named_with_its_fault(tmp_path, change, message):
    path = tmp_path / "match.json"
    cuelift.identify(make_still(2, size=(960, 540), balls="rack").bgr).prototypes.save(path)
    path.write_text(change(json.loads(path.read_text())))
    with pytest.raises(cuelift.InputError, match=f"match.json: .*{message}"):
        cuelift.Prototypes.load(path)
