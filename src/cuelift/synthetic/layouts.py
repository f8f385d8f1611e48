"""Where the 22 balls lie. A table position is a complex number, x + iy, in millimetres."""

from collections.abc import Iterable
from itertools import combinations
from random import Random

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.colours import COLOURS
from cuelift.game.snooker import SNOOKER
from cuelift.game.values import Table
from cuelift.records.shots import Ball

Positions = dict[int, complex]  # by ball number, for the balls on the table

COLOUR_OF = tuple(
    colour for colour, count in zip(COLOURS, SNOOKER.inventory.capacity, strict=True) for _ in range(count)
)
CUE_BALL = 0
REDS = tuple(ball for ball, colour in enumerate(COLOUR_OF) if colour == "red")
COLOUR_BALLS = tuple(ball for ball in range(len(COLOUR_OF)) if ball not in (CUE_BALL, *REDS))  # yellow to black

_RACK_GAP_MM = 0.2  # no referee makes every red touch
_SHARE_ON_SPOT = 0.75


def scaled(place: complex, table: Table) -> complex:
    """Where a place on the regulation table is on this one."""
    full = SNOOKER.table
    return complex(place.real * (table.width_mm / full.width_mm), place.imag * (table.length_mm / full.length_mm))


def spots(table: Table = SNOOKER.table) -> Positions:
    return {ball: complex(*table.spots_mm[COLOUR_OF[ball]]) for ball in COLOUR_BALLS}


def places_in_d(table: Table) -> list[complex]:
    """Where players like to put a cue ball that is in hand."""
    return [complex(scaled(x_mm, table).real, table.baulk_line_y_mm + 25) for x_mm in (140, -140, 200, -200, 80, -80)]


def rack(reds: int = 15, table: Table = SNOOKER.table) -> Positions:
    """The table before the break-off. Short frames are played with 6 or 10 reds."""
    pitch_mm = table.ball_diameter_mm + _RACK_GAP_MM
    apex = spots(table)[COLOUR_OF.index("pink")] - (table.ball_diameter_mm + 2) * 1j
    places = [complex(seat - row / 2, -row * 3**0.5 / 2) for row in range(5) for seat in range(row + 1)]
    pack = {ball: apex + place * pitch_mm for ball, place in zip(REDS[:reds], places, strict=False)}
    racked = {CUE_BALL: places_in_d(table)[0], **pack, **spots(table)}
    if any(abs(one - other) < table.ball_diameter_mm for one, other in combinations(racked.values(), 2)):
        raise ValueError(f"this table has no room to rack {reds} reds of {table.ball_diameter_mm:g} mm")
    return racked


def scattered(random: Random, reds: int, table: Table = SNOOKER.table) -> Positions:
    """A table in mid-frame: most colours on their spots, and most reds at the black end."""
    positions: Positions = {}
    for ball, spot in spots(table).items():
        if random.random() < _SHARE_ON_SPOT and is_free(spot, positions, table):
            positions[ball] = spot
    for ball in (CUE_BALL, *REDS[:reds], *COLOUR_BALLS):
        while ball not in positions:
            along = random.triangular(-1, 1, -0.8 if ball in REDS else -0.2)
            place = complex(random.uniform(-1, 1) * table.reach_mm[0], along * table.reach_mm[1])
            if is_free(place, positions, table):
                positions[ball] = place
    return positions


def is_free(place: complex, positions: Positions, table: Table = SNOOKER.table) -> bool:
    return all(abs(place - other) > table.ball_diameter_mm + _RACK_GAP_MM for other in positions.values())


def is_clear(
    start: complex, stop: complex, positions: Positions, ignored: Iterable[int], table: Table = SNOOKER.table
) -> bool:
    """Whether a ball can run from one place to another without touching any but the ignored."""
    line, skipped = (stop - start) or 1e-9, set(ignored)
    others = (at for ball, at in positions.items() if ball not in skipped)
    gaps = (start + line * min(max(((at - start) / line).real, 0), 1) - at for at in others)
    return all(abs(gap) > table.ball_diameter_mm for gap in gaps)


def respot_place(ball: int, positions: Positions, table: Table = SNOOKER.table) -> complex:
    """Its own spot, or else the highest free spot, or else as near as it can go along the table's length."""
    spot_of = spots(table)
    highest_first = [spot_of[other] for other in reversed(COLOUR_BALLS)]
    in_line = [spot_of[ball] + scaled(step_mm * 1j * way, table) for way in (-1, 1) for step_mm in range(5, 290, 5)]
    return next(place for place in (spot_of[ball], *highest_first, *in_line) if is_free(place, positions, table))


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


def centres_mm(positions: Positions, table: Table = SNOOKER.table) -> Floats:
    """(22, 3) centres, NaN for a ball that is off the table."""
    centres = np.full((len(COLOUR_OF), 3), np.nan)
    for ball, at in positions.items():
        centres[ball] = at.real, at.imag, table.ball_radius_mm
    return centres
