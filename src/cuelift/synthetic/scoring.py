"""An analysis against the truth."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Literal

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
    path_errors_sd: tuple[float, ...]  # the same in x and in y, over `sd_mm` where the track has it

    @property
    def pots_right(self) -> bool:
        """The same colours in the same pockets. A pocket may be unknown unless the whole shot was on camera."""
        true, found = Counter(self.true.pots), Counter(self.found.pots)
        unexplained = Counter(pot.colour for pot in (true - found).elements())
        surplus = list((found - true).elements())
        excused = all(pot.pocket is None and self.true.seen != "whole" for pot in surplus)
        return excused and unexplained == Counter(pot.colour for pot in surplus)

    @property
    def pots_honest(self) -> bool:
        """Right, or else short of some true pots and saying that it may be."""
        true, found = (Counter(pot.colour for pot in shot.pots) for shot in (self.true, self.found))
        return self.pots_right or (not self.found.pots_known and found <= true)


@dataclass(frozen=True)
class Comparison:
    matched: tuple[Pairing, ...]
    missed: tuple[Shot, ...]
    invented: tuple[Shot, ...]

    @property
    def pots_right(self) -> int:
        return sum(match.pots_right for match in self.matched)

    @property
    def rulings_right(self) -> int:
        """Shots with the right player, ball on and foul."""
        ruling = attrgetter("player", "ball_on", "foul")
        return sum(ruling(match.found) == ruling(match.true) for match in self.matched)

    @property
    def resting_median_mm(self) -> float:
        return median([error for match in self.matched for error in match.resting_errors_mm])

    @property
    def path_median_mm(self) -> float:
        return median([error for match in self.matched for error in match.path_errors_mm])

    @property
    def path_within_2sd(self) -> float:
        """About 0.95 if `sd_mm` is honest."""
        scaled = [error for match in self.matched for error in match.path_errors_sd]
        return float(np.mean(np.array(scaled) <= 2)) if scaled else math.nan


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
    scaled: list[float] = []
    for track in found.tracks:
        if track.colour == "white":
            errors = track.mm - truth.balls_mm[track.frame, truth.colours.index("white")]
            measured = track.observed & np.isfinite(errors[:, 0])
            path += np.linalg.norm(errors[measured], axis=1).tolist()
            if track.sd_mm is not None:
                scaled += np.abs(errors[measured] / track.sd_mm[measured]).ravel().tolist()
    miscounted = len(found.after) + len(true.after) - 2 * len(resting)
    return Pairing(true, found, resting, miscounted, tuple(path), tuple(scaled))


def compare(analysis: Analysis, truth: Truth, cameras: Literal["all", "whole"] = "all") -> Comparison:
    """Pair shots one to one by their overlap in time, and measure each pair. `cameras` is the analysis's."""
    if cameras != "all":
        truth = truth.for_cameras(cameras)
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
