"""Where the 22 balls lie. A table position is a complex number, x + iy, in millimetres."""

from collections.abc import Iterable
from random import Random

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.colours import COLOURS
from cuelift.game.snooker import SNOOKER
from cuelift.records.shots import Ball
from cuelift.synthetic.cushions import TABLE

Positions = dict[int, complex]  # by ball number, for the balls on the table

COLOUR_OF = tuple(
    colour for colour, count in zip(COLOURS, SNOOKER.inventory.capacity, strict=True) for _ in range(count)
)
CUE_BALL = 0
REDS = tuple(ball for ball, colour in enumerate(COLOUR_OF) if colour == "red")
SPOTS = {COLOUR_OF.index(colour): complex(*spot) for colour, spot in TABLE.spots_mm.items()}
PLACES_IN_D = tuple(complex(x_mm, TABLE.baulk_line_y_mm + 25) for x_mm in (140, -140, 200, -200, 80, -80))
REACH_MM = complex(
    TABLE.half_width_mm - TABLE.ball_radius_mm, TABLE.half_length_mm - TABLE.ball_radius_mm
)  # of a ball's centre

_RACK_GAP_MM = 0.2  # no referee makes every red touch
_SHARE_ON_SPOT = 0.75


def rack(reds: int = 15) -> Positions:
    """The table before the break-off. Short frames are played with 6 or 10 reds."""
    pitch_mm = TABLE.ball_diameter_mm + _RACK_GAP_MM
    apex = SPOTS[COLOUR_OF.index("pink")] - (TABLE.ball_diameter_mm + 2) * 1j
    places = [complex(seat - row / 2, -row * 3**0.5 / 2) for row in range(5) for seat in range(row + 1)]
    pack = {ball: apex + place * pitch_mm for ball, place in zip(REDS[:reds], places, strict=False)}
    return {CUE_BALL: PLACES_IN_D[0], **pack, **SPOTS}


def scattered(random: Random, reds: int) -> Positions:
    """A table in mid-frame: most colours on their spots, and most reds at the black end."""
    positions = {ball: spot for ball, spot in SPOTS.items() if random.random() < _SHARE_ON_SPOT}
    for ball in (CUE_BALL, *REDS[:reds], *SPOTS):
        while ball not in positions:
            along = random.triangular(-1, 1, -0.8 if ball in REDS else -0.2)
            place = complex(random.uniform(-1, 1) * REACH_MM.real, along * REACH_MM.imag)
            if is_free(place, positions):
                positions[ball] = place
    return positions


def is_free(place: complex, positions: Positions) -> bool:
    return all(abs(place - other) > TABLE.ball_diameter_mm + _RACK_GAP_MM for other in positions.values())


def is_clear(start: complex, stop: complex, positions: Positions, ignored: Iterable[int]) -> bool:
    """Whether a ball can run from one place to another without touching any but the ignored."""
    line, skipped = (stop - start) or 1e-9, set(ignored)
    others = (at for ball, at in positions.items() if ball not in skipped)
    gaps = (start + line * min(max(((at - start) / line).real, 0), 1) - at for at in others)
    return all(abs(gap) > TABLE.ball_diameter_mm for gap in gaps)


def respot_place(ball: int, positions: Positions) -> complex:
    """Its own spot, or else the highest free spot, or else as near as it can go along the table's length."""
    highest_first = [SPOTS[other] for other in sorted(SPOTS, reverse=True)]
    in_line = [SPOTS[ball] + step_mm * 1j * way for way in (-1, 1) for step_mm in range(5, 290, 5)]
    return next(place for place in (SPOTS[ball], *highest_first, *in_line) if is_free(place, positions))


def from_balls(balls: Iterable[Ball]) -> Positions:
    positions: Positions = {}
    for ball in balls:
        spare = [number for number, colour in enumerate(COLOUR_OF) if colour == ball.colour and number not in positions]
        if not spare:
            raise ValueError(f"a set of snooker balls has no {ball.colour!r} ball to spare")
        positions[spare[0]] = complex(*ball.mm)
    return positions


def to_balls(positions: Positions) -> tuple[Ball, ...]:
    return tuple(Ball(COLOUR_OF[ball], (at.real, at.imag)) for ball, at in sorted(positions.items()))


def centres_mm(positions: Positions) -> Floats:
    """(22, 3) centres, NaN for a ball that is off the table."""
    centres = np.full((len(COLOUR_OF), 3), np.nan)
    for ball, at in positions.items():
        centres[ball] = at.real, at.imag, TABLE.ball_radius_mm
    return centres
