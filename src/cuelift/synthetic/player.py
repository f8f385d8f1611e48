"""A player who finds strokes by trying them in the simulator."""

import cmath
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from random import Random

from cuelift.game.snooker import SNOOKER
from cuelift.game.values import Table
from cuelift.synthetic.cushions import falls
from cuelift.synthetic.layouts import CUE_BALL, REDS, Positions, is_clear
from cuelift.synthetic.physics import ROLLING_MM_S2, Motion, Stroke, simulate
from cuelift.synthetic.referee import balls_on

_THINNEST_CUT = math.radians(68)
_FASTEST_MM_S = 4500.0
_MOST_SIDE = 0.9
_MISCUE = 0.02  # radians
_TRIES = 14
_SEARCH_LIMIT = 3000
_BRIDGE_MM = 330.0  # the room that hand and cue need behind the cue ball
_SHORTEST_RUN_MM = 150.0  # from cue ball to object ball, so that a camera sees the cue ball go


@dataclass(frozen=True)
class _Chance:
    ball: int
    aim: complex
    least_speed_mm_s: float
    difficulty: float


def _chances(positions: Positions, targets: Iterable[int], table: Table) -> list[_Chance]:
    """The direct pots that are on, easiest first."""
    cue, chances = positions[CUE_BALL], []
    for ball in targets:
        for name, mouth in table.pockets_mm.items():
            throat = complex(*mouth) + (falls(table)[name].centre - complex(*mouth)) * (0 if mouth[1] else 0.25)
            run = throat - positions[ball]
            ghost = positions[ball] - run / abs(run) * table.ball_diameter_mm
            aim = ghost - cue
            cut = abs(cmath.phase(run / aim))
            too_narrow = not mouth[1] and abs(run.real) < 0.75 * abs(run.imag)
            if cut > _THINNEST_CUT or too_narrow or not is_clear(cue, ghost, positions, (CUE_BALL, ball), table):
                continue
            if is_clear(positions[ball], throat, positions, (CUE_BALL, ball), table):
                # A struck ball slides until five sevenths of its speed are left.
                arrival = 1.45 * math.sqrt(2 * ROLLING_MM_S2 * (abs(run) + 150)) / math.cos(cut)
                speed = math.sqrt(arrival**2 + 2 * ROLLING_MM_S2 * abs(aim))
                cramped = not is_clear(cue, cue - aim / abs(aim) * _BRIDGE_MM, positions, (CUE_BALL,), table)
                awkward = 1 + 3 * cramped + 6 * (abs(aim) < _SHORTEST_RUN_MM)
                chances.append(_Chance(ball, aim / abs(aim), speed, (abs(aim) + abs(run)) / math.cos(cut) * awkward))
    return sorted(chances, key=lambda chance: chance.difficulty)


def _side(random: Random, with_side: bool) -> float | None:
    return random.choice((0, 1, 1)) * random.uniform(-_MOST_SIDE, _MOST_SIDE) if with_side else None


def _allowing_for_throw(positions: Positions, chance: _Chance, stroke: Stroke, table: Table) -> Stroke:
    """Friction sends the object ball off the line of centres, so aim as much the other way."""
    cue, ball, speed = positions[CUE_BALL], positions[chance.ball], abs(stroke.velocity_mm_s)
    trial = simulate({CUE_BALL: cue, chance.ball: ball}, stroke, until_s=2 * abs(ball - cue) / speed, table=table)
    if not trial.first_hit or chance.ball not in trial.paths:
        return stroke
    (_, start), (_, stop), *_ = trial.paths[chance.ball]
    throw = cmath.phase((stop - start) / (ball - trial.first_hit.at))
    aim = ball + (trial.first_hit.at - ball) * cmath.rect(1, -throw) - cue
    return replace(stroke, velocity_mm_s=aim / abs(aim) * speed)


def _attempts(
    positions: Positions, targets: list[int], random: Random, table: Table, error: float = 0.0, with_side: bool = False
) -> Iterator[Motion]:
    chances = _chances(positions, targets, table)[:4]
    while chances:
        for chance in chances:
            speed = min(chance.least_speed_mm_s * random.uniform(1.1, 2.0), _FASTEST_MM_S)
            velocity = chance.aim * cmath.rect(speed, random.gauss(0, error))
            stroke = Stroke(velocity, random.uniform(-0.9, 1.0), _side(random, with_side))
            yield simulate(
                positions, _allowing_for_throw(positions, chance, stroke, table) if with_side else stroke, table=table
            )


def miss(positions: Positions, targets: list[int], random: Random, table: Table = SNOOKER.table) -> Motion | None:
    """An attempt at a pot that fails, if there is a pot to attempt."""
    return first(_attempts(positions, targets, random, table, _MISCUE, with_side=True), lambda it: not it.pots, _TRIES)


def pot(
    positions: Positions,
    targets: list[int],
    random: Random,
    with_side: bool = False,
    tries: int = _TRIES,
    table: Table = SNOOKER.table,
) -> Motion | None:
    """A clean pot of one of the targets that ends soon and leaves a next shot, if there is one."""

    def drawback(motion: Motion) -> float:
        potted = motion.pots[0].ball
        following = _chances(motion.after, balls_on(motion.after, after_red=potted in REDS), table)
        return (following[0].difficulty if following else 20_000) + 1500 * motion.duration_s

    tried = islice(_attempts(positions, targets, random, table, with_side=with_side), tries)
    clean = [motion for motion in tried if len(motion.pots) == 1 and motion.pots[0].ball in targets]
    return min((motion for motion in clean if is_fair(motion, targets)), key=drawback, default=None)


def is_fair(motion: Motion, targets: list[int]) -> bool:
    return motion.first_hit is not None and motion.first_hit.other in targets


def hits(
    positions: Positions,
    targets: list[int],
    random: Random,
    with_side: bool = False,
    astray: float = 0.9,
    speeds_mm_s: tuple[float, float] = (900, 2000),
    table: Table = SNOOKER.table,
) -> Iterator[Motion]:
    """Endless strokes that are aimed within `astray` ball widths of a target."""
    while True:
        line = positions[random.choice(targets)] - positions[CUE_BALL]
        snookered = random.random() < 0.2  # then only a way round by the cushions will do
        spread = math.pi if snookered else math.atan(astray * table.ball_diameter_mm / abs(line))
        velocity = cmath.rect(random.uniform(*speeds_mm_s), cmath.phase(line) + random.uniform(-spread, spread))
        yield simulate(positions, Stroke(velocity, random.uniform(0, 1), _side(random, with_side)), table=table)


def first(motions: Iterator[Motion], is_wanted: Callable[[Motion], bool], tries: int) -> Motion | None:
    return next(filter(is_wanted, islice(motions, tries)), None)


def _insist(motions: Iterator[Motion], is_wanted: Callable[[Motion], bool], wish: str) -> Motion:
    if motion := first(motions, is_wanted, _SEARCH_LIMIT):
        return motion
    raise LookupError(f"found no stroke for {wish} on this table")


def safety(positions: Positions, targets: list[int], random: Random, table: Table = SNOOKER.table) -> Motion:
    """A fair hit that pots nothing."""
    return _insist(
        hits(positions, targets, random, table=table), lambda it: is_fair(it, targets) and not it.pots, "a safety"
    )


def in_off(positions: Positions, targets: list[int], random: Random, table: Table = SNOOKER.table) -> Motion:
    def is_wanted(motion: Motion) -> bool:
        return is_fair(motion, targets) and [pot.ball for pot in motion.pots] == [CUE_BALL]

    return _insist(hits(positions, targets, random, table=table), is_wanted, "an in-off")


def find_rattle(
    positions: Positions, targets: list[int], random: Random, tries: int, table: Table = SNOOKER.table
) -> Motion | None:
    """A near miss that goes from jaw to jaw and stays out."""

    def is_wanted(motion: Motion) -> bool:
        jaws = [contact for contact in motion.contacts if contact.kind == "jaw" and contact.ball in targets]
        return not motion.pots and len(jaws) >= 2 and jaws[1].time_s - jaws[0].time_s < 0.3

    return first(_attempts(positions, targets, random, table, error=0.002), is_wanted, tries)


def rattle(positions: Positions, targets: list[int], random: Random, table: Table = SNOOKER.table) -> Motion:
    if motion := find_rattle(positions, targets, random, _SEARCH_LIMIT, table):
        return motion
    raise LookupError("found no stroke for a rattle on this table")


def break_off(positions: Positions, random: Random, with_side: bool = False, table: Table = SNOOKER.table) -> Motion:
    """Half-ball on the corner red, hard enough to open the pack."""
    side = math.copysign(1, positions[CUE_BALL].real)
    corner = max((positions[ball] for ball in REDS if ball in positions), key=lambda at: side * at.real)

    def strokes() -> Iterator[Motion]:
        while True:
            line = corner + side * random.uniform(12, 32) - positions[CUE_BALL]
            yield simulate(
                positions,
                Stroke(line / abs(line) * random.uniform(2400, 2900), 0.5, -0.4 * side if with_side else None),
                table=table,
            )

    return _insist(strokes(), lambda it: is_fair(it, list(REDS)) and not it.pots, "a break-off")
