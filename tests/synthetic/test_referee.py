import numpy as np
import pytest

from cuelift.records.match import Foul
from cuelift.synthetic.bar_styles import BAR_STYLES
from cuelift.synthetic.bars import OPENING_BAR, paint_bar
from cuelift.synthetic.layouts import COLOUR_OF, CUE_BALL, REDS, spots
from cuelift.synthetic.physics import Contact, Motion, Stroke
from cuelift.synthetic.referee import Referee, is_snookered
from cuelift.synthetic.scenes import stage_frame, stage_scene

SPOTS = spots()
YELLOW, GREEN, BROWN, BLUE, PINK, BLACK = SPOTS
RED, OTHER_RED = REDS[:2]
COLOURS_ONLY = {CUE_BALL: 1400j, **SPOTS}
WITH_REDS = {**COLOURS_ONLY, RED: -400j, OTHER_RED: -600j}  # the brown hides both


def stroke(table, hit, *potted):
    contacts = [] if hit is None else [Contact("ball", 0.1, CUE_BALL, hit, 0j)]
    contacts += [Contact("pocket", 1.0, ball, "black-left", 0j) for ball in potted]
    return Motion(Stroke(1), table, {ball: at for ball, at in table.items() if ball not in potted}, {}, contacts, 1.0)


@pytest.mark.parametrize(
    ("earlier", "motion", "nominated", "outcome", "respotted"),
    [
        (None, stroke(WITH_REDS, RED, RED, OTHER_RED), None, 2, []),
        (None, stroke(WITH_REDS, None), None, Foul("no-hit", 4), []),
        (None, stroke(WITH_REDS, PINK), None, Foul("wrong-ball-hit", 6), []),
        (None, stroke(WITH_REDS, RED, RED, BLACK), None, Foul("wrong-ball-potted", 7), [BLACK]),
        (None, stroke(WITH_REDS, BLUE, CUE_BALL), None, Foul("in-off", 5), []),
        (None, stroke(COLOURS_ONLY, YELLOW, YELLOW), None, 2, []),
        (None, stroke(COLOURS_ONLY, YELLOW, YELLOW, CUE_BALL), None, Foul("in-off", 4), [YELLOW]),
        ("red", stroke(COLOURS_ONLY, YELLOW, YELLOW), None, 2, [YELLOW]),
        ("red", stroke(WITH_REDS, None), BLACK, Foul("no-hit", 7), []),
        ("red", stroke(WITH_REDS, GREEN), BLUE, Foul("wrong-ball-hit", 5), []),
        ("foul", stroke(WITH_REDS, BLACK, BLACK), BLACK, 1, [BLACK]),
        ("foul", stroke(WITH_REDS, BLACK, BLACK, RED), BLACK, 2, [BLACK]),
        ("foul", stroke(WITH_REDS, BLACK, CUE_BALL), BLACK, Foul("in-off", 4), []),
        ("foul", stroke({**COLOURS_ONLY, YELLOW: -400j}, PINK, PINK, YELLOW), PINK, 2, [PINK]),
    ],
)
def test_rulings_are_the_rule_book_s(earlier, motion, nominated, outcome, respotted):
    referee = Referee(0)
    if earlier:
        referee.judge(stroke(WITH_REDS, RED, RED) if earlier == "red" else stroke(WITH_REDS, None))
    ruling = referee.judge(motion, nominated)
    assert (ruling.foul or ruling.points, referee.to_respot) == (outcome, respotted)
    assert (referee.striker == ruling.striker) == (ruling.foul is None)


def test_a_snooker_is_to_be_kept_from_either_edge():
    assert is_snookered({CUE_BALL: 0j, RED: 1000j, BLUE: 70 + 500j})
    assert not is_snookered({CUE_BALL: 0j, RED: 1000j, BLUE: 90 + 500j})


def test_replaced_balls_are_played_again_by_the_offender():
    foul, again = stage_scene("replaced", fps=2).truth().shots
    assert foul.foul
    assert (again.player, again.before) == (foul.player, foul.before)
    assert sum(again.score_bar.points) == foul.foul.points


def test_a_colour_goes_on_another_spot():
    *_, last = stage_scene("spot-taken", fps=2).truth().strokes
    assert last.motion.before[PINK] == SPOTS[BLACK]


def test_level_scores_bring_the_black_back():
    truth = stage_scene("respotted-black", fps=2).truth()
    assert truth.shots[1].score_bar.points == (55, 55)
    assert truth.strokes[1].motion.before[CUE_BALL].imag > SPOTS[BROWN].imag
    assert sorted(truth.frames_of_play[0].points) == [55, 62]


def test_the_bar_lags_the_pot_and_the_demo_changes_turn():
    truth = stage_scene("showcase", fps=10).truth()
    first, second, third = truth.shots
    assert first.player == second.player != third.player
    assert not truth.lens(first.start_frame).whole_table
    pot_frame = next(event.frame for event in third.events if event.kind == "pot")
    assert [sum(truth.bars[frame].points) for frame in (pot_frame + 5, -1)] == [1, 2]


def test_a_whole_frame_adds_up():
    truth = stage_frame(0, fps=2, reds=6).truth()
    (frame,) = truth.frames_of_play
    points = dict.fromkeys(frame.players, 0)
    for shot in truth.shots:
        assert shot.score_bar.points == tuple(points.values())
        assert truth.bars[shot.start_frame] in (shot.score_bar, None)
        points[shot.player] += shot.points_potted
        points[next(name for name in points if name != shot.player)] += shot.foul.points if shot.foul else 0
    assert frame.points == tuple(points.values()) == truth.bars[-1].points
    assert frame.winner == max(points, key=points.get)
    assert sum(run.points for run in truth.breaks) == sum(shot.points_potted for shot in truth.shots)
    assert any(shot.foul for shot in truth.shots)
    assert truth.shots[-1].ball_on == (COLOUR_OF[BLACK],)


def test_every_style_of_bar_looks_different():
    pictures = np.zeros((len(BAR_STYLES), 360, 640, 3), np.uint8)
    for picture, style in zip(pictures, BAR_STYLES, strict=True):
        paint_bar(picture, OPENING_BAR, style)
    assert len({picture.tobytes() for picture in pictures if picture.any()}) == len(BAR_STYLES)
