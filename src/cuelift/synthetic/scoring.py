"""An analysis against the truth."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from cuelift.game.colours import COLOURS
from cuelift.records.shots import Analysis, Ball, Shot
from cuelift.synthetic.truth import Truth

_SLACK_S = 0.5  # lets a shot with no length of its own meet the true one


@dataclass(frozen=True)
class Pairing:
    """A true shot and the reported shot that overlaps it most."""

    true: Shot
    found: Shot
    resting_errors_mm: tuple[float, ...]  # of each ball in `after` that has a true ball of its colour
    miscounted_balls: int  # missing from `after`, or invented
    path_errors_mm: tuple[float, ...]  # of each observed point of the cue ball's track

    @property
    def pots_right(self) -> bool:
        """The same colours in the same pockets. A pocket may be unknown unless the whole shot was on camera."""
        true, found = Counter(self.true.pots), Counter(self.found.pots)
        unexplained = Counter(pot.colour for pot in (true - found).elements())
        surplus = list((found - true).elements())
        excused = all(pot.pocket is None and self.true.seen != "whole" for pot in surplus)
        return excused and unexplained == Counter(pot.colour for pot in surplus)


@dataclass(frozen=True)
class Comparison:
    matched: tuple[Pairing, ...]
    missed: tuple[Shot, ...]
    invented: tuple[Shot, ...]

    @property
    def pots_right(self) -> int:
        return sum(match.pots_right for match in self.matched)

    @property
    def resting_median_mm(self) -> float:
        return median([error for match in self.matched for error in match.resting_errors_mm])

    @property
    def path_median_mm(self) -> float:
        return median([error for match in self.matched for error in match.path_errors_mm])


def median(errors_mm: Sequence[float]) -> float:
    """NaN if there is nothing to measure, which fails every comparison."""
    return float(np.median(errors_mm)) if errors_mm else math.nan


def ball_errors_mm(found: Sequence[Ball], true: Sequence[Ball]) -> tuple[float, ...]:
    """Distances between the balls of each colour, paired as closely as they can be."""
    errors: list[float] = []
    for colour in COLOURS:
        ours, theirs = (
            np.array([complex(*ball.mm) for ball in balls if ball.colour == colour]) for balls in (found, true)
        )
        distances = np.abs(ours[:, None] - theirs)
        errors += distances[linear_sum_assignment(distances)].tolist()
    return tuple(errors)


def _pair(true: Shot, found: Shot, truth: Truth) -> Pairing:
    resting = ball_errors_mm(found.after, true.after)
    path: list[float] = []
    for track in found.tracks:
        if track.colour == "white":
            errors = np.linalg.norm(track.mm - truth.balls_mm[track.frame, truth.colours.index("white")], axis=1)
            path += errors[track.observed & np.isfinite(errors)].tolist()
    return Pairing(true, found, resting, len(found.after) + len(true.after) - 2 * len(resting), tuple(path))


def compare(analysis: Analysis, truth: Truth) -> Comparison:
    """Pair shots one to one by their overlap in time, and measure each pair."""
    overlaps_s = np.zeros((len(truth.shots), len(analysis.shots)))
    for row, true in enumerate(truth.shots):
        for column, found in enumerate(analysis.shots):
            overlaps_s[row, column] = max(min(true.end_s, found.end_s) - max(true.start_s, found.start_s) + _SLACK_S, 0)
    rows, columns = linear_sum_assignment(overlaps_s, maximize=True)
    pairs = {int(row): int(column) for row, column in zip(rows, columns, strict=True) if overlaps_s[row, column] > 0}
    return Comparison(
        matched=tuple(_pair(truth.shots[row], analysis.shots[column], truth) for row, column in pairs.items()),
        missed=tuple(shot for row, shot in enumerate(truth.shots) if row not in pairs),
        invented=tuple(shot for column, shot in enumerate(analysis.shots) if column not in pairs.values()),
    )
