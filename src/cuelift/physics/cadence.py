"""When pictures were really taken, in video whose frame rate was raised by repeating frames.

A moving ball that stands still for a frame gives a repeat away. Repeats follow a cycle, which carries them through
stretches where nothing moves fast enough to tell; it may slip, at an edit or because 29.97 is not 30.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Flags, Floats
from cuelift.physics.points import AT_S, AT_X, AT_Y

# Pictures to frames: 25 in 30, 24 in 30, 25 in 50 or 30 in 60, 25 in 60, and 24 in 60.
_CYCLES = ((5, 6), (4, 5), (1, 2), (5, 12), (2, 5))
_LONGEST_RUN = 2  # of repeats, in any of those
_PLAIN_STEP_MM = 8.0  # more than noise, or a tracker that carries a slow ball forward, can hide
_STANDING = 0.2  # of the steps before and after
_SLIP_COST = 1.5  # in frames that contradict the cycle
_FEWEST_REPEATS = 2
_MOST_FRAMES = 20_000


@dataclass(frozen=True, eq=False)
class Cadence:
    stamped_s: Floats  # of every frame
    taken_s: Floats  # a repeat has the time of its original

    def taken(self, stamped_s: Floats) -> Floats:
        nearest = np.rint(np.interp(stamped_s, self.stamped_s, np.arange(len(self.stamped_s)))).astype(np.int64)
        beyond_s = stamped_s - np.clip(stamped_s, self.stamped_s[0], self.stamped_s[-1])
        return np.asarray(self.taken_s[nearest] + beyond_s)

    def retimed(self, points: Floats) -> Floats:
        """Without the repeats."""
        retimed = points.copy()
        retimed[:, AT_S] = t = self.taken(points[:, AT_S])
        return retimed[np.diff(t, prepend=-np.inf) > 0]


def cadence_of(balls: Sequence[Floats], step_s: float) -> Cadence | None:
    """None if the timestamps will do."""
    told = [_told(points, step_s) for points in balls if len(points) > 2 * _LONGEST_RUN]
    if sum(len(stood_s) for stood_s, _ in told) < _FEWEST_REPEATS:
        return None
    t = np.unique(np.concatenate([points[:, AT_S] for points in balls if len(points) > 1]))
    frame = np.append(0, np.cumsum(np.rint(np.diff(t) / step_s))).astype(np.int64)
    if frame[-1] > _MOST_FRAMES:
        return None
    votes = np.zeros(frame[-1] + 1)
    for stood_s, moved_s in told:
        votes[frame[np.searchsorted(t, stood_s)]] += 1
        votes[frame[np.searchsorted(t, moved_s)]] -= 1
    votes = np.sign(votes)
    cost, repeats, (pictures, frames) = min(((*_repeats(votes, *it), it) for it in _CYCLES), key=lambda it: it[0])
    if cost > np.count_nonzero(votes > 0) - _FEWEST_REPEATS:
        return None
    stamped_s = np.interp(np.arange(len(votes)), frame, t)
    taken_s = np.cumsum(~repeats) * (t[-1] - t[0]) / frame[-1] * frames / pictures
    return Cadence(stamped_s, taken_s + (stamped_s - taken_s)[votes != 0].mean())


def _told(points: Floats, step_s: float) -> tuple[Floats, Floats]:
    """The times of the frames in which this ball plainly stood in mid flight, and of those in which it moved."""
    t, steps_mm = points[1:, AT_S], np.hypot(*(points[1:, AT_X : AT_Y + 1] - points[:-1, AT_X : AT_Y + 1]).T)
    is_next = t - points[:-1, AT_S] < 1.5 * step_s
    padded = np.concatenate([[0, 0], steps_mm, [0, 0]])
    around_mm = np.minimum(np.maximum(padded[:-4], padded[1:-3]), np.maximum(padded[3:-1], padded[4:]))
    stood = (
        is_next & (around_mm > _PLAIN_STEP_MM) & (steps_mm < _STANDING * around_mm) & (steps_mm < _PLAIN_STEP_MM / 4)
    )
    return t[stood], t[is_next & (steps_mm > _PLAIN_STEP_MM)]


def _repeats(votes: Floats, pictures: int, frames: int) -> tuple[float, Flags]:
    """The cheapest run of this cycle through the votes, by Viterbi's method."""
    cycle = np.arange(frames) * pictures % frames >= pictures
    voted = np.flatnonzero(votes)
    wrong = cycle[(voted[:, None] + np.arange(frames)) % frames] != (votes[voted, None] > 0)
    costs, history = [0.0] * frames, []
    for row in wrong.tolist():
        history.append(costs)
        slipped = min(costs) + _SLIP_COST
        costs = [(cost if cost < slipped else slipped) + fault for cost, fault in zip(costs, row, strict=True)]
    phase, phases = costs.index(min(costs)), []
    for earlier in reversed(history):
        phases.append(phase)
        if earlier[phase] > min(earlier) + _SLIP_COST:
            phase = earlier.index(min(earlier))
    every = np.arange(len(votes))
    latest = np.maximum(np.searchsorted(voted, every, side="right") - 1, 0)
    return min(costs), cycle[(every + np.array(phases[::-1])[latest]) % frames]
