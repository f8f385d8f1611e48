from dataclasses import replace

import numpy as np
import pytest

from cuelift.game.snooker import SNOOKER
from cuelift.match.rules import SEQUENCE
from cuelift.match.scorer import Scorer
from cuelift.records.match import Foul, ScoreBar
from cuelift.records.shots import Ball, Pot, Shot, Track

SPOTS = SNOOKER.table.spots_mm
NAMES = ("ANN", "BO")
UNSEEN = {"seen": "part", "pots_known": False, "first_hit": None, "pots": ()}


class Match:
    """Shots on a made-up table, half a minute apart, and the bar that goes with them."""

    def __init__(self, reds=8, colours=SEQUENCE, frames=(0, 0)):
        self.shots, self.readings, self.frames, self.time_s = [], [], frames, 0.0
        self.lay(reds, colours)

    def lay(self, reds, colours=SEQUENCE):
        self.white = (-700.0, -600.0)
        self.balls = [Ball("red", (-800.0, -1500.0 + 200 * n)) for n in range(reds)]
        self.balls += [Ball(colour, SPOTS[colour]) for colour in colours]

    def bar(self, left, right, at_table=None):
        bar = ScoreBar(NAMES, (left, right), self.frames, 7, at_table)
        self.readings += [(self.time_s - 15, bar), (self.time_s, bar)]
        return self

    def play(self, hit, potted="", *, cleared=False, shown=True, to=None, **fields):
        before = (Ball("white", self.white), *self.balls)
        path = np.array([self.white, to or (-700.0, -600.0 + 130 * ((len(self.shots) + self.time_s // 30) % 11 + 1))])
        self.white = tuple(path[1])
        for colour in potted.split():
            if colour == "red" or cleared:
                self.balls.remove(next(ball for ball in self.balls if ball.colour == colour))
        after = (*([] if "white" in potted else [Ball("white", self.white)]), *self.balls)
        track = Track("white", np.arange(2), np.arange(2.0), path, path, np.ones(2, bool))
        pots = tuple(Pot(colour, "black-left") for colour in potted.split())
        shot = Shot(0, 0, self.time_s, self.time_s + 4, "whole", True, before, after, (track,), pots, first_hit=hit)
        self.shots += [replace(shot, **fields)] * shown
        self.time_s += 30
        return self

    def replace_balls(self):
        white, *self.balls = self.shots[-1].before
        self.white = white.mm
        return self

    def scored(self, **options):
        self.scorer = Scorer(SNOOKER, **options)
        for reading in self.readings:
            self.scorer.see(*reading)
        return [judged for shot in self.shots for judged in self.scorer.take(shot)] + self.scorer.close()


def column(shots, name):
    return [getattr(shot, name) for shot in shots]


def breaks(match):
    return [(run.player, run.points) for run in match.scorer.breaks]


@pytest.mark.parametrize("hindsight_shots", [0, 1, 30])
def test_a_foul_parts_two_breaks_without_a_bar(hindsight_shots):
    match = Match().play("red", "red").play("black", "black").play("red", "red black")
    shots = match.play("red", "red").play("blue", "blue").scored(hindsight_shots=hindsight_shots)
    assert column(shots, "foul") == [None, None, Foul("wrong-ball-potted", 7), None, None]
    assert column(shots, "ball_on") == [("red",), SEQUENCE, ("red",), ("red",), SEQUENCE]
    assert column(shots, "break_index") == [0, 0, None, 1, 1]
    assert breaks(match) == [(None, 8), (None, 6)]
    assert column(shots, "player") == [None] * 5
    assert (match.scorer.score_changes, match.scorer.score_explained) == (0, None)
    assert not any(column(shots, "warnings"))


def test_a_video_may_start_on_a_colour():
    (shot,) = Match().play("pink", "pink").scored()
    assert (shot.ball_on, shot.foul, shot.points_potted) == (SEQUENCE, None, 6)


def test_the_points_name_the_players_where_no_marker_does():
    match = Match().bar(10, 3).play("red").bar(10, 3).play("red").bar(10, 3).play("red", "red").bar(10, 4)
    assert column(match.scored(), "player") == ["BO", "ANN", "BO"]
    assert (match.scorer.score_changes, match.scorer.score_explained) == (1, 1.0)


def test_nothing_names_them_before_anyone_scores():
    assert column(Match().bar(0, 0).play("red").bar(0, 0).play("red").scored(), "player") == [None, None]


def test_a_bar_that_lags_a_whole_shot_is_no_disagreement():
    match = Match().bar(0, 0, 0).play("red", "red").bar(0, 0, 0).play("black", "black").bar(8, 0, 0)
    shots = match.play("red").bar(8, 0, 1).scored()
    assert breaks(match) == [("ANN", 8)]
    assert not any(column(shots, "warnings"))
    assert match.scorer.score_explained == 1.0


def test_no_hit_is_called_only_on_evidence():
    def foul(**fields):
        match = Match().play("red", to=(500.0, 300.0))
        return match.play(None, **({"to": (600.0, 900.0)} | fields)).scored()[1].foul

    assert foul() == Foul("no-hit", 4)
    assert foul(seen="part") is None
    assert foul(to=(-750.0, -700.0)) is None  # it may have rolled up to a red


def test_the_penalty_on_an_unknown_colour_comes_from_the_bar_or_is_null():
    assert Match().play("red").play("red", "red").play("red").scored()[2].foul == Foul("wrong-ball-hit", None)
    match = Match().bar(0, 0, 0).play("red", "red").bar(1, 0, 0).play("red").bar(1, 6, 1)
    assert match.scored()[1].foul == Foul("wrong-ball-hit", 6)


def test_after_a_miss_the_balls_are_replaced_and_the_same_ball_is_on():
    match = Match().bar(0, 0).play("red", "red").bar(1, 0).play("red").replace_balls().bar(1, 5)
    shots = match.play("blue", "blue").bar(6, 5).scored()
    assert column(shots, "player") == ["ANN"] * 3
    assert (shots[2].ball_on, shots[2].foul, shots[2].warnings) == (SEQUENCE, None, ())
    assert breaks(match) == [("ANN", 1), ("ANN", 5)]


def test_the_offender_may_be_asked_to_play_again():
    match = Match().bar(0, 0, 0).play("pink").bar(0, 6).play("red", "red").bar(1, 6)
    assert column(match.scored(), "player") == ["ANN", "ANN"]


def test_a_ball_in_hand_is_no_gap():
    match = Match().bar(0, 0, 0).play("red", "white").bar(0, 4)
    match.white = (100.0, 1200.0)
    shots = match.play("red", "red").bar(0, 5).scored()
    assert [(it.player, it.foul, it.warnings) for it in shots] == [("ANN", Foul("in-off", 4), ()), ("BO", None, ())]


@pytest.mark.parametrize(("cue_mm", "free"), [((60.0, 112.0), True), ((-500.0, -500.0), False)])
def test_a_free_ball_needs_a_snooker(cue_mm, free):
    shot = Match(reds=1).play("red").play("black", to=cue_mm).play("pink", "pink").scored()[2]
    assert (shot.ball_on, shot.points_potted) == ((("red", "pink"), 1) if free else (("red",), 0))
    assert shot.foul == (None if free else Foul("wrong-ball-hit", 6))


def test_the_last_red_takes_a_colour_and_then_the_colours_come_in_order():
    match = Match(reds=1).bar(40, 50, 0).play("red", "red").play("yellow", "yellow")
    for colour in SEQUENCE:
        match.play(colour, colour, cleared=True)
    shots = match.scored()
    assert column(shots, "ball_on") == [("red",), SEQUENCE, *((colour,) for colour in SEQUENCE)]
    assert breaks(match) == [("ANN", 30)]
    (frame,) = match.scorer.frames_of_play
    assert (frame.points, frame.winner) == ((70, 50), "ANN")


def test_level_scores_bring_the_black_back_in_the_same_frame():
    match = Match(0, ["black"]).bar(50, 57, 0).play("black", "black", cleared=True).bar(57, 57)
    match.lay(0, ["black"])
    shots = (
        match.play("black", frame_of_play=1).bar(57, 57).play("black", "black", frame_of_play=1).bar(57, 64).scored()
    )
    assert column(shots, "player") == ["ANN", "ANN", "BO"]
    assert [(it.last_shot, it.points, it.winner) for it in match.scorer.frames_of_play] == [(2, (57, 64), "BO")]
    assert not any(column(shots, "warnings"))


def test_the_bar_settles_a_pot_that_no_camera_showed():
    match = Match().bar(0, 0, 0).play("red", "red").bar(1, 0, 0).play("pink", "pink", **UNSEEN).bar(7, 0, 0)
    shot = match.play("red").scored()[1]
    assert (shot.pots, shot.pots_known, shot.points_potted) == ((Pot("pink", None),), True, 6)
    assert breaks(match) == [("ANN", 7)]
    assert (match.scorer.score_changes, match.scorer.score_explained) == (2, 0.5)


def test_without_a_bar_that_pot_stays_unknown():
    shot = Match().play("red", "red").play("pink", "pink", **UNSEEN).play("red").scored()[1]
    assert (shot.pots, shot.pots_known, shot.points_potted) == ((), False, 0)


def test_balls_of_skipped_shots_are_not_credited_to_the_next():
    match = Match().bar(0, 0, 0).play("red").play("red", "red", shown=False).play("black", "black", shown=False)
    match.bar(0, 8, 1).play("red", seen="part", pots=(Pot("red", None),)).bar(0, 8, 0)
    shot = match.play("red").bar(0, 8, 1).scored()[1]
    assert (shot.player, shot.pots, shot.points_potted) == ("BO", (), 0)
    assert "left out" in shot.warnings[0]
    assert match.scorer.score_explained == 0


@pytest.mark.parametrize(("seen", "points"), [("", 1), ("red", 0)])
def test_where_they_disagree_both_are_kept_and_the_shot_is_flagged(seen, points):
    match = Match().bar(0, 0, 0).play("red", seen).bar(points, 0, 1 - points)
    shot = match.play("blue" if points else "red").bar(points, 0).play("red").bar(points, 0).scored()[0]
    assert ([pot.colour for pot in shot.pots], shot.points_potted) == (seen.split(), points)
    assert shot.warnings == ("the score bar disagrees with the pots that were seen",)


def test_the_bar_shows_a_foul_that_the_pictures_cannot():
    match = Match().bar(0, 0, 1).play("red").bar(0, 0, 0).play("red", "red").bar(0, 4, 1).play("red").bar(0, 4, 0)
    shot = match.scored()[1]
    assert (shot.foul, shot.points_potted, len(shot.warnings)) == (Foul("unseen", 4), 0, 1)


def test_one_misreading_changes_nothing():
    match = Match().bar(10, 0, 0).play("red", "red")
    match.readings.append((8.0, ScoreBar(("AN", "BO"), (71, 0), (0, 0), 7, 0)))
    shots = match.bar(11, 0).play("black", "black").bar(18, 0).scored()
    assert breaks(match) == [("ANN", 8)]
    assert not any(column(shots, "warnings"))
    assert (match.scorer.score_changes, match.scorer.score_explained) == (2, 1.0)


def test_the_bar_parts_frames_and_names_the_winner_of_one_that_is_conceded():
    match = Match(reds=3).bar(70, 2, 0).play("red", "red").bar(71, 2)
    match.frames, match.time_s = (1, 0), 100.0
    match.lay(reds=4)
    shots = match.bar(20, 30, 1).play("red", "red").bar(20, 31).scored()
    assert column(shots, "frame_of_play") == [0, 1]
    assert [(it.points, it.winner) for it in match.scorer.frames_of_play] == [((71, 2), "ANN"), ((20, 31), None)]
    assert match.scorer.score_explained == 1.0


@pytest.mark.parametrize("hindsight_shots", [0, 3])
def test_shots_wait_no_longer_than_asked(hindsight_shots):
    match, scorer, given = Match(), Scorer(SNOOKER, hindsight_shots), 0
    for taken in range(1, 20):
        given += len(scorer.take(match.play("red").shots[-1]))
        assert taken - given <= 2 * hindsight_shots
