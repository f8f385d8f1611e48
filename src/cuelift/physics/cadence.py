"""When pictures were really taken, in video whose frame rate was raised by repeating frames.

A moving ball that stands still for a frame gives a repeat away. Repeats follow a cycle, which carries them through
stretches where nothing moves fast enough to tell; it may slip, at an edit or because 29.97 is not 30.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Flags, Floats, Ints
from cuelift.physics.points import AT_S, AT_X, AT_Y

# Pictures to frames: 25 in 30, 24 in 30, 25 in 50 or 30 in 60, 25 in 60, 24 in 60, and two gentle slowings.
_CYCLES = ((5, 6), (4, 5), (1, 2), (5, 12), (2, 5), (3, 4), (2, 3))
_LONGEST_RUN = 2  # of repeats, in any of those
_PLAIN_STEP_MM = 8.0  # more than noise, or a tracker that carries a slow ball forward, can hide
_STANDING = 0.2  # of the steps before and after
_SLIP_COST = 1.5  # in frames that contradict the cycle
_FEWEST_REPEATS, _FEWEST_HOLDS = 2, 5
_LEAST_DOUBLED = 0.1  # of the holds, where half speed was made from video that had a cycle
_LEAST_SHOWN = 0.3  # of a cycle's repeats must be seen for it to be tried
_MOST_UNEXPLAINED = 0.5  # of the repeats; with slips, a cycle explains some even of those that come at random
MOST_FRAMES = 20_000


@dataclass(frozen=True, eq=False)
class Cadence:
    stamped_s: Floats  # of every frame
    taken_s: Floats  # a repeat has the time of its original

    @property
    def step_s(self) -> float:
        """From one picture to the next."""
        return float(np.median(np.diff(np.unique(self.taken_s))))

    def taken(self, stamped_s: Floats) -> Floats:
        nearest = np.rint(np.interp(stamped_s, self.stamped_s, np.arange(len(self.stamped_s)))).astype(np.int64)
        beyond_s = stamped_s - np.clip(stamped_s, self.stamped_s[0], self.stamped_s[-1])
        return np.asarray(self.taken_s[nearest] + beyond_s)

    def then(self, correction: "Cadence") -> "Cadence":
        return Cadence(self.stamped_s, correction.taken(self.taken_s))

    def retimed(self, points: Floats) -> Floats:
        """Without the repeats."""
        retimed = points.copy()
        retimed[:, AT_S] = t = self.taken(points[:, AT_S])
        return retimed[np.diff(t, prepend=-np.inf) > 0]


def cadence_of(balls: Sequence[Floats], step_s: float) -> Cadence | None:
    """None if the timestamps will do."""
    pictures_s = _held_pictures(balls, step_s)
    if pictures_s is None:
        return _cyclic(balls, step_s)
    # Slow motion holds every picture, and the video that was slowed may have had a cycle of its own.
    stamped_s = np.unique(np.concatenate([pictures_s, *(points[:, AT_S] for points in balls if len(points) > 1)]))
    held = Cadence(stamped_s, pictures_s[np.maximum(np.searchsorted(pictures_s, stamped_s, side="right") - 1, 0)])
    cyclic = _cyclic([held.retimed(points) for points in balls], held.step_s)
    return held.then(cyclic) if cyclic else held


def numbered(balls: Sequence[Floats], step_s: float) -> tuple[Floats, Ints]:
    """The times at which a ball was followed, and the numbers of their frames."""
    t = np.unique(np.concatenate([points[:, AT_S] for points in balls if len(points) > 1]))
    return t, np.append(0, np.cumsum(np.rint(np.diff(t) / step_s))).astype(np.int64)


def _held_pictures(balls: Sequence[Floats], step_s: float) -> Floats | None:
    """The time at which each picture is first shown, if most are shown for longer than in any of the cycles."""
    changes_s, holds_s = [], []
    for points in (it for it in balls if len(it) > _FEWEST_HOLDS):
        steps_mm = np.hypot(*np.diff(points[:, AT_X : AT_Y + 1], axis=0).T)
        t, is_next = points[1:, AT_S], np.diff(points[:, AT_S]) < 1.5 * step_s
        stood = is_next & (steps_mm < _PLAIN_STEP_MM / 4)
        jumps = np.flatnonzero(is_next & (steps_mm > _PLAIN_STEP_MM))
        changes_s.append(t[jumps])
        holds_s.append(np.diff(t[jumps])[np.diff(np.cumsum(stood)[jumps]) == np.diff(jumps) - 1])
    holds = np.rint(np.concatenate([[], *holds_s]) / step_s)
    if len(holds) < _FEWEST_HOLDS:
        return None
    usual = np.quantile(holds, 0.25)
    is_cycle_doubled = usual == _LONGEST_RUN and np.mean(holds == 2 * usual) > _LEAST_DOUBLED
    if usual <= _LONGEST_RUN and not is_cycle_doubled:
        return None
    hold_s = step_s * holds[holds < 1.5 * np.median(holds)].mean()
    changed_s = np.unique(np.concatenate(changes_s))
    changed_s = changed_s[np.diff(changed_s, prepend=-np.inf) > hold_s / 2]
    first_s, last_s = (end(it[at, AT_S] for it in balls if len(it) > 1) for end, at in ((min, 0), (max, -1)))
    # Where no ball is fast enough to tell, pictures go on changing at the same pace.
    picture = np.append(0, np.cumsum(np.rint(np.diff(changed_s) / hold_s)))
    every = np.arange(-((changed_s[0] - first_s) // hold_s) - 1, picture[-1] + (last_s - changed_s[-1]) // hold_s + 1)
    return np.asarray(
        np.interp(every, picture, changed_s) + (every - every.clip(0, picture[-1])) * hold_s - step_s / 10
    )


def _cyclic(balls: Sequence[Floats], step_s: float) -> Cadence | None:
    told = [_told(points, step_s) for points in balls if len(points) > 2 * _LONGEST_RUN]
    if sum(len(stood_s) for stood_s, _ in told) < _FEWEST_REPEATS:
        return None
    t, frame = numbered(balls, step_s)
    if frame[-1] > MOST_FRAMES:
        return None
    votes = np.zeros(frame[-1] + 1)
    for stood_s, moved_s in told:
        votes[frame[np.searchsorted(t, stood_s)]] += 1
        votes[frame[np.searchsorted(t, moved_s)]] -= 1
    votes = np.sign(votes)
    repeated = np.count_nonzero(votes > 0) / np.count_nonzero(votes)
    cycles = [it for it in _CYCLES if repeated > _LEAST_SHOWN * (1 - it[0] / it[1])]
    if not cycles:
        return None
    cost, repeats, (pictures, frames) = min(((*_repeats(votes, *it), it) for it in cycles), key=lambda it: it[0])
    if cost > min((seen := np.count_nonzero(votes > 0)) - _FEWEST_REPEATS, _MOST_UNEXPLAINED * seen):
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
