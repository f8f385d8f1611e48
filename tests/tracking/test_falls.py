"""Seen from low down, a ball that falls into a far pocket seems to roll back out."""

import numpy as np
import pytest

import cuelift
from cuelift.game.colours import BLACK
from cuelift.synthetic import layouts, player
from cuelift.synthetic.match import Match
from cuelift.synthetic.mounts import floor_lens, framing, places
from cuelift.synthetic.shooting import SEAT
from cuelift.synthetic.venue import portrait
from cuelift.tracking.story import Kind
from support.detections import Shown, frame, infer
from support.observations import rolling

BRINK_S, BRINK_MM = 2.6, (880, -1775)


def black_after_the_brink(shown_for_s, seconds):
    """The camera is at the far end of y, so a ball that sinks seems to come back along y."""
    white = rolling((400, -600), (580, -1030), 0.4, 1.2)

    def frame_at(t):
        since_s = t - BRINK_S
        black = [np.interp(t, (1.2, BRINK_S), ends) for ends in zip((600, -1080), BRINK_MM, strict=True)]
        black[1] += 1100 * max(since_s, 0)
        balls = [("white", white(t)), ("pink", (0, -892)), *[("black", black)] * (since_s <= shown_for_s)]
        return frame(t, balls, Shown(up_to_y_mm=0), depth=8)

    return next(it for it in infer(frame_at, seconds).story.histories if it.slot == BLACK)


def test_a_ball_that_sinks_and_is_gone_was_potted_and_its_path_ends_at_the_brink():
    black = black_after_the_brink(0.17, BRINK_S + 0.4)
    assert black.steps[-1].kind is Kind.DROPS
    assert black.tracklets[-1].tail.place_mm == pytest.approx(complex(*BRINK_MM), abs=5)


@pytest.mark.parametrize("seconds", [0.2, 0.8])
def test_a_ball_that_is_seen_coming_back_until_the_end_was_not(seconds):
    assert black_after_the_brink(1.0, BRINK_S + seconds).steps[-1].kind is Kind.REMAINS


def far_pot(seed):
    """A pot in a corner, from the opposite corner. The director cuts away as soon as the ball is in."""
    match = Match(seed, (960, 540))
    motion, table = None, match.table
    while not (motion and abs(motion.pots[0].at.imag) > table.half_length_mm / 2):
        match.positions = layouts.scattered(match.random, reds=6, table=table)
        motion = player.pot(match.positions, match.balls_on, match.random, table=table)
    played, pot = match.play(motion), motion.pots[0]
    opposite = max(table.pockets_mm, key=lambda name: abs(complex(*table.pockets_mm[name]) - pot.at))
    match.cut(framing(floor_lens(seed, pot.at, opposite, table), [*places(motion, 0.2), pot.at]), 0)
    match.cut(portrait(SEAT, table=table), played.start_s + pot.time_s + 0.4)
    return match


@pytest.mark.slow
@pytest.mark.parametrize("seed", [103, 112, 124])  # in these the fall shows for several frames
def test_a_filmed_pot_in_a_far_pocket_is_found(seed, tmp_path):
    truth = far_pot(seed).film(tmp_path / "far.mp4")
    (shot,) = cuelift.analyse(truth.path, workers=1, score_bar=False).shots
    assert shot.pots == truth.shots[0].pots
