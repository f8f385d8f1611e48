"""Each value is what section 3 of the official rules gives."""

import pytest

from cuelift.game.snooker import SNOOKER
from cuelift.game.spotting import respot_mm
from cuelift.match.rules import ANY_COLOUR, NOTHING, Play, is_snookered, rule
from cuelift.records.shots import Ball

TABLE = SNOOKER.table
SPOTS = TABLE.spots_mm

# On, first hit, pots, nominated; then the foul, the points and what is on next.
CASES = {
    "safety": ("red", "red", "", None, None, 0, "red"),
    "a red": ("red", "red", "red", None, None, 1, ANY_COLOUR),
    "two reds": ("red", "red", "red red", None, None, 2, ANY_COLOUR),
    "a colour after a red": (ANY_COLOUR, "pink", "pink", "pink", None, 6, "red"),
    "a colour missed": (ANY_COLOUR, "black", "", "black", None, 0, "red"),
    "no hit on red": ("red", None, "", None, "no-hit", 4, "red"),
    "no hit on a nominated blue": (ANY_COLOUR, None, "", "blue", "no-hit", 5, "red"),
    "no hit on a nominated yellow": (ANY_COLOUR, None, "", "yellow", "no-hit", 4, "red"),
    "a foul before nominating": (ANY_COLOUR, None, "", None, "no-hit", 7, "red"),
    "no hit on pink": ("pink", None, "", None, "no-hit", 6, "pink"),
    "green hit on red": ("red", "green", "", None, "wrong-ball-hit", 4, "red"),
    "black hit on red": ("red", "black", "", None, "wrong-ball-hit", 7, "red"),
    "blue hit and a red potted": ("red", "blue", "red", None, "wrong-ball-hit", 5, "red"),
    "red hit on a nominated pink": (ANY_COLOUR, "red", "", "pink", "wrong-ball-hit", 6, "red"),
    "pink hit on a nominated green": (ANY_COLOUR, "pink", "", "green", "wrong-ball-hit", 6, "red"),
    "blue hit on yellow": ("yellow", "blue", "", None, "wrong-ball-hit", 5, "yellow"),
    "pink potted on red": ("red", "red", "pink", None, "wrong-ball-potted", 6, "red"),
    "red and black potted": ("red", "red", "red black", None, "wrong-ball-potted", 7, "red"),
    "a red with the blue": (ANY_COLOUR, "blue", "blue red", "blue", "wrong-ball-potted", 5, "red"),
    "two colours": (ANY_COLOUR, "green", "green pink", "green", "wrong-ball-potted", 6, "red"),
    "yellow and green together": ("yellow", "yellow", "yellow green", None, "wrong-ball-potted", 4, "yellow"),
    "in-off a red": ("red", "red", "white", None, "in-off", 4, "red"),
    "in-off with a red potted": ("red", "red", "red white", None, "in-off", 4, "red"),
    "in-off the black": (ANY_COLOUR, "black", "black white", "black", "in-off", 7, "red"),
    "in-off the pink on red: only the highest counts": ("red", "pink", "white", None, "in-off", 6, "red"),
    "in-off with the blue potted, which comes back": ("blue", "blue", "blue white", None, "in-off", 5, "blue"),
    "yellow": ("yellow", "yellow", "yellow", None, None, 2, "green"),
    "green": ("green", "green", "green", None, None, 3, "brown"),
    "brown": ("brown", "brown", "brown", None, None, 4, "blue"),
    "blue": ("blue", "blue", "blue", None, None, 5, "pink"),
    "pink": ("pink", "pink", "pink", None, None, 6, "black"),
    "the last black": ("black", "black", "black", None, None, 7, NOTHING),
    "the last black missed": ("black", "black", "", None, None, 0, "black"),
    "a foul on the last black ends the frame": ("black", None, "", None, "no-hit", 7, NOTHING),
    "free ball hit": ("red", "pink", "", "pink", None, 0, "red"),
    "free ball as a red": ("red", "black", "black", "black", None, 1, ANY_COLOUR),
    "free ball and a red": ("red", "blue", "blue red", "blue", None, 2, ANY_COLOUR),
    "free ball as the green, which stays on": ("green", "pink", "pink", "pink", None, 3, "green"),
    "free ball planted on the green": ("green", "pink", "green", "pink", None, 3, "brown"),
    "free ball and the green score once": ("green", "pink", "green pink", "pink", None, 3, "brown"),
    "in-off a free ball has the value of the ball on": ("red", "black", "white", "black", "in-off", 4, "red"),
    "the free ball missed": ("red", "red", "", "blue", "wrong-ball-hit", 4, "red"),
}


@pytest.mark.parametrize("case", CASES)
def test_a_stroke_gets_the_official_ruling(case):
    on, first_hit, pots, nominated, *ruling = CASES[case]
    assert list(rule(SNOOKER.inventory, on, Play(first_hit, tuple(pots.split()), nominated))) == ruling


@pytest.mark.parametrize(
    ("others", "snookered"),
    [
        ([("blue", (0, 500))], True),
        ([("blue", (70, 500))], True),  # it hides only one edge
        ([("blue", (90, 500))], False),
        ([("blue", (0, -100))], False),
        ([("blue", (0, 1100))], False),
        ([("red", (0, 500))], False),
        ([("blue", (0, 500)), ("red", (600, 0))], False),
    ],
)
def test_a_snooker_hides_an_edge_of_every_ball_on(others, snookered):
    balls = [Ball("white", (0, 0)), Ball("red", (0, 1000)), *(Ball(*other) for other in others)]
    assert is_snookered(TABLE, balls, "red") is snookered


@pytest.mark.parametrize(
    ("taken", "spot"), [("black", "blue"), ("blue", "black"), ("blue black", "pink"), ("blue black pink", "brown")]
)
def test_a_colour_takes_its_own_spot_or_the_highest_free_one(taken, spot):
    others = [(SPOTS[name][0] + 40, SPOTS[name][1]) for name in taken.split()]
    assert respot_mm(TABLE, "blue", others) == SPOTS[spot]


def test_with_every_spot_taken_it_goes_toward_the_black_cushion_or_failing_that_away_from_it():
    others = list(SPOTS.values())
    assert respot_mm(TABLE, "green", others) == pytest.approx((292, 1047.5 - 53), abs=1)
    others += [(0, SPOTS["black"][1] - 53 * place) for place in range(1, 6)]
    assert respot_mm(TABLE, "black", others) == pytest.approx((0, -1460.5 + 53), abs=1)
