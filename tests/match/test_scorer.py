from dataclasses import replace

import numpy as np
import pytest

from cuelift.game.snooker import SNOOKER
from cuelift.match.rules import SEQUENCE
from cuelift.match.scorer import Scorer
from cuelift.records.match import Foul, ScoreBar
from cuelift.records.shots import Ball, Pot, Shot, Track
from cuelift.synthetic import layouts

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


@pytest.mark.parametrize(
    ("gap_mm", "hit", "foul"), [(0.5, None, None), (0.5, "green", None), (30, "green", Foul("wrong-ball-hit", 4))]
)
def test_playing_away_from_a_touching_ball_that_is_on_counts_as_hitting_it(gap_mm, hit, foul):
    match = Match().play("red", "red").play("black", "black", to=(-800 + 52.5 + gap_mm, -1300.0))
    shot = match.play(hit, to=(292.0, 990.0 if hit else -1300.0)).scored()[2]
    assert (shot.foul, shot.ball_on, shot.warnings) == (foul, ("red",), ())


def test_playing_away_from_a_touching_ball_that_is_not_on_is_still_a_miss():
    match = Match().play("red", "red").play("black", "black", to=(53.0, 0.0))
    assert match.play(None, to=(600.0, 900.0)).scored()[2].foul is not None


def racked(match):
    match.lay(0)
    match.balls += [Ball("red", (at.real, at.imag)) for ball, at in layouts.rack(15).items() if ball in layouts.REDS]
    return match


@pytest.mark.parametrize("with_bar", [True, False])
def test_a_rerack_is_no_new_frame_and_its_breaks_are_void(with_bar):
    match = racked(Match(frames=(2, 1))).bar(0, 0, 0).play("red", "red").bar(1, 0, 0).play("blue", "blue").bar(6, 0, 0)
    match.balls = [
        replace(it, mm=(-800.0, 100.0 * n)) if it.colour == "red" else it for n, it in enumerate(match.balls)
    ]
    racked(match.play("red").bar(6, 0, 1).play("red")).bar(0, 0, 1).play("red", "red").bar(0, 1, 1)
    match.readings *= with_bar
    shots = match.scored()
    assert column(shots, "frame_of_play") == [0] * 5
    assert column(shots, "break_index") == [None] * 4 + [0]
    assert "re-racked" in shots[3].warnings[-1]
    assert breaks(match) == [("BO" if with_bar else None, 1)]
    (frame,) = match.scorer.frames_of_play
    assert (frame.first_shot, frame.last_shot, frame.match_frame) == (0, 4, 4 if with_bar else None)


def test_a_new_rack_under_a_new_frame_score_is_a_new_frame():
    match = Match(reds=5, frames=(4, 5)).bar(70, 0, 0).play("red", "red").bar(71, 0, 0)
    match.frames, match.time_s = (5, 5), 100.0
    racked(match).bar(0, 0, 1).play("red").scored()
    assert [it.match_frame for it in match.scorer.frames_of_play] == [10, 11]
    assert breaks(match) == [("ANN", 1)]


@pytest.mark.parametrize("potted", ["", "red"])
def test_a_foul_with_no_stroke_leaves_no_shot_out(potted):
    points, incoming = ((1, 5), 1) if potted else ((4, 0), 0)
    match = Match().bar(0, 0, 1).play("red").bar(0, 0, 0).play("red", potted).bar(*points, incoming).play("red", "red")
    shots = match.bar(points[0] + 1 - incoming, points[1] + incoming, incoming).scored()[1:]
    assert [(it.player, it.foul, it.warnings) for it in shots] == [("ANN", None, ()), (NAMES[incoming], None, ())]


@pytest.mark.parametrize(
    ("potted", "shown_s", "player"), [("", 3.5, "BO"), ("red", 7, "BO"), ("", 7, None), ("red", 20, None)]
)
def test_a_bar_that_is_first_shown_after_the_strike_names_the_player_if_it_can(potted, shown_s, player):
    match = Match().play("red", potted)
    match.readings.append((shown_s, ScoreBar(NAMES, None, (0, 0), 7, 1)))
    assert match.scored()[0].player == player


def test_misread_frames_do_not_part_a_break():
    match = Match().bar(10, 0, 0).play("red", "red")
    match.frames = (5, 12)
    match.bar(11, 0, 0).play("black", "black").frames = (0, 0)
    match.bar(18, 0, 0).play("red", "red").bar(19, 0, 0).scored()
    assert breaks(match) == [("ANN", 9)]


@pytest.mark.parametrize("hindsight_shots", [0, 3])
def test_shots_wait_no_longer_than_asked(hindsight_shots):
    match, scorer, given = Match(), Scorer(SNOOKER, hindsight_shots), 0
    for taken in range(1, 20):
        given += len(scorer.take(match.play("red").shots[-1]))
        assert taken - given <= 2 * hindsight_shots
