"""The simulator's own referee. It shares no code with `cuelift.match`, so that each checks the other."""

import cmath
import math
from dataclasses import dataclass
from random import Random

from cuelift.game.snooker import SNOOKER
from cuelift.game.values import Table
from cuelift.records.match import Foul, ScoreBar
from cuelift.synthetic.layouts import COLOUR_BALLS, COLOUR_OF, CUE_BALL, REDS, Positions, is_clear
from cuelift.synthetic.physics import Motion

VALUE_OF = tuple(SNOOKER.inventory.points[colour] for colour in COLOUR_OF)

_LEAST_PENALTY = 4
_NAMES = ("ASHWORTH", "J KAVANAGH", "LIANG", "O'DONNELL", "MERCER", "P NOWAK", "THORNE", "VAN DIJK", "WU", "BRENNAN")


@dataclass(frozen=True)
class Ruling:
    """All that the rules say of one stroke."""

    striker: int
    bar: ScoreBar  # as the stroke is played
    ball_on: tuple[str, ...]  # a free ball comes last
    foul: Foul | None
    points: int  # scored by the striker
    frame_of_play: int
    break_index: int | None
    points_after: tuple[int, int]
    winner: int | None  # if the stroke ends the frame

    def name(self, side: int | None) -> str | None:
        return None if side is None or self.bar.players is None else self.bar.players[side]


def balls_on(positions: Positions, after_red: bool) -> list[int]:
    colours = [ball for ball in COLOUR_BALLS if ball in positions]
    return colours if after_red else [ball for ball in REDS if ball in positions] or colours[:1]


def is_snookered(positions: Positions, table: Table = SNOOKER.table) -> bool:
    """Whether an incoming player is kept from one edge or the other of every ball that is on."""
    cue, on = positions[CUE_BALL], balls_on(positions, after_red=False)

    def is_open(ball: int) -> bool:
        line = positions[ball] - cue
        edge = math.asin(min(table.ball_diameter_mm / abs(line), 1))
        grazes = [cue + line * cmath.rect(math.cos(edge), side * edge) for side in (-1, 1)]
        return all(is_clear(cue, graze, positions, (CUE_BALL, *on), table) for graze in grazes)

    return bool(on) and not any(map(is_open, on))


def _foul(hit: int | None, potted: list[int], to_hit: list[int], to_pot: list[int], value_on: int) -> Foul | None:
    wrongly_hit = [] if hit is None or hit in to_hit else [hit]
    wrongly_potted = [ball for ball in potted if ball not in to_pot]
    faults = {
        "in-off": CUE_BALL in potted,
        "no-hit": hit is None,
        "wrong-ball-hit": bool(wrongly_hit),
        "wrong-ball-potted": bool(wrongly_potted),
    }
    penalty = max(_LEAST_PENALTY, value_on, *(VALUE_OF[ball] for ball in wrongly_hit + wrongly_potted))
    return next((Foul(kind, penalty) for kind, happened in faults.items() if happened), None)


class Referee:
    """Keeps the score, and knows whose turn it is and what is due back on the table."""

    def __init__(self, seed: int) -> None:
        self._random = Random(f"referee {seed}")
        self.frame_of_play = self._breaks = 0
        self.begin_match()

    def begin_match(self) -> None:
        first, second = self._random.sample(_NAMES, 2)
        self._players, self._best_of = (first, second), self._random.choice((7, 9, 11, 19))
        self._frames = [self._random.randrange(self._best_of // 2) for _ in self._players]
        self._breaker = self._random.randrange(2)
        self.winner: int | None = None
        self.begin_frame()

    def begin_frame(self) -> None:
        if self.winner is not None:
            self._frames[self.winner] += 1
        self.striker = self._breaker = 1 - self._breaker
        self.points, self.winner = [0, 0], None
        self.to_respot: list[int] = []
        self.after_red = self.in_hand = self._in_break = self._after_foul = self._was_after_red = False

    @property
    def bar(self) -> ScoreBar:
        points, frames = (self.points[0], self.points[1]), (self._frames[0], self._frames[1])
        return ScoreBar(self._players, points, frames, self._best_of, self.striker)

    def allows_free_ball(self, positions: Positions, table: Table = SNOOKER.table) -> bool:
        return self._after_foul and is_snookered(positions, table)

    def play_again(self, replaced: bool) -> None:
        """The offender is put back in, and is on the same ball as before if the balls are replaced."""
        self.striker, self._after_foul = 1 - self.striker, False
        self.after_red = replaced and self._was_after_red

    def judge(self, motion: Motion, nominated: int | None = None) -> Ruling:
        """`nominated` is the colour chosen after a red, by default the one that is hit, or else a free ball."""
        bar, striker, on = self.bar, self.striker, balls_on(motion.before, self.after_red)
        hit = int(motion.first_hit.other) if motion.first_hit else None
        potted = [pot.ball for pot in motion.pots]
        named, free = tuple(dict.fromkeys(COLOUR_OF[ball] for ball in on)), []
        if self.after_red:
            on = [next(ball for ball in (nominated, hit, on[0]) if ball in on and ball is not None)]
        elif nominated is not None and nominated not in on:
            if not self.allows_free_ball(motion.before, motion.table):
                raise ValueError(f"the {COLOUR_OF[nominated]} is not on, and there is no free ball")
            named, free = (*named, COLOUR_OF[nominated]), [nominated]
        foul = _foul(hit, potted, free or on, on + free, VALUE_OF[on[0]])
        # Every red counts, and a free ball as one of them. A colour and its free ball count once.
        points = 0 if foul else len(potted) if on[0] in REDS else VALUE_OF[on[0]] * bool(potted)
        stays_down = on if points and not self.after_red else []
        self.to_respot += [ball for ball in potted if ball in COLOUR_BALLS and ball not in stays_down]
        is_last_black = len(motion.before) == 2 and not self.after_red

        self.points[striker] += points
        self.points[1 - striker] += (foul and foul.points) or 0
        self._breaks += bool(points) and not self._in_break
        self._was_after_red, self.after_red = self.after_red, bool(points) and on[0] in REDS
        self._in_break, self.in_hand = bool(points), CUE_BALL in potted
        self._after_foul = bool(foul) and not self.in_hand
        self.striker = striker if points else 1 - striker
        if is_last_black and (points or foul):
            self._end_frame(on[0])
        index, after = self._breaks - 1 if points else None, (self.points[0], self.points[1])
        return Ruling(striker, bar, named, foul, points, self.frame_of_play, index, after, self.winner)

    def _end_frame(self, black: int) -> None:
        """If the scores are level, the black is spotted and lots are drawn for who plays it from hand."""
        if self.points[0] == self.points[1]:
            self.to_respot, self.in_hand, self._in_break = [black], True, False
            self.striker = self._random.randrange(2)
        else:
            self.to_respot, self.in_hand = [], False
            self.winner = int(self.points[1] > self.points[0])
