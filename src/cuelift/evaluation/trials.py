"""Cutting a video into shots for the evaluation, by movement alone, so that no method has a say in it."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from cuelift.detection import columns as col
from cuelift.evaluation.reference import clear_balls
from cuelift.pipeline.assemble.cameras.placer import observe
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.settings import Settings
from cuelift.video.picture import Frame

# The table is still if no ball has moved this far in this time; cloth stops such a ball within a centimetre or so.
_STILL_RADII, _STILL_S = 0.25, 0.3
_LEAST_ROLLING_S = _STILL_S + 0.25  # a ball that is put down, or an edit, looks like movement for _STILL_S alone
_QUIET_S = 1.0  # a shot is over after this long, or when the view ends on a still table
_BEGINNING_S = 0.12  # clips are often cut to begin just before the strike
_LEAD_S = 1.2  # of the table before the first movement, which the methods are given too
_LONGEST_CUT_S, _LONGEST_SHOT_S = 16.0, 40.0
_SAME_VIEW_RADII = 1.0


@dataclass(frozen=True, eq=False)
class Trial:
    """What the methods are given of one shot, and the frame that they are not."""

    observations: tuple[Observation, ...]  # none of them depends on the withheld frame, or on any later one
    withheld: int | None  # None if no still table was seen afterwards

    @property
    def began_at_rest(self) -> bool:
        first = self.observations[0]
        return not any(has_moved(first, it) for it in self.observations if it.time_s - first.time_s <= _BEGINNING_S)


def find_trials(frames: Iterable[Frame]) -> Iterator[Trial]:
    cutter = _Cutter()
    for observation, latest in observe(frames, Settings(cameras="whole", every_frame=True)):
        yield from cutter.take(observation, latest)
    yield from cutter.end()


def has_moved(earlier: Observation, later: Observation) -> bool:
    """Whether a clear ball of any colour lies where there was bare cloth."""
    balls = clear_balls(later.candidates)
    apart_px = np.linalg.norm(balls[:, None, : col.RADIUS] - earlier.candidates[:, : col.RADIUS], axis=2)
    arrived = balls[(apart_px > _STILL_RADII * balls[:, None, col.RADIUS]).all(axis=1)]
    places_mm = earlier.setup.camera.ball_mm(arrived[:, : col.RADIUS])
    return not all(earlier.cover.hides(x_mm, y_mm) for x_mm, y_mm in places_mm.tolist())


class _Cutter:
    def __init__(self) -> None:
        self._kept: deque[tuple[Observation, int]] = deque()  # each with the latest frame that went into it
        self._recent: deque[Observation] = deque()  # of this view, over the last _STILL_S
        self._quiet: list[Observation] = []  # since the balls last moved
        self._rolling_s = 0.0

    def take(self, observation: Observation, latest: int) -> Iterator[Trial]:
        last = self._recent[-1] if self._recent else None
        if last and not _follows(last, observation):
            lately = next(it for it in self._recent if last.time_s - it.time_s <= _BEGINNING_S)
            if self._rolling_s <= _STILL_S and not has_moved(lately, last):
                self._rolling_s = 0.0  # a ball or a fingertip that came to rest just before the cut
            self._recent.clear()
            if self._rolling_s and not self._quiet:
                self._rolling_s += _STILL_S  # for which the movement would have gone on showing
            if self._quiet or not self._rolling_s or observation.time_s - last.time_s > _LONGEST_CUT_S:
                yield from self.end()
        self._kept.append((observation, latest))
        self._recent.append(observation)
        while len(self._recent) > 1 and observation.time_s - self._recent[1].time_s >= _STILL_S:
            self._recent.popleft()
        if last is None or observation.time_s - self._recent[0].time_s < _STILL_S:
            return
        if has_moved(self._recent[0], observation):
            self._rolling_s += observation.time_s - last.time_s
            self._quiet = []
        elif self._rolling_s:
            self._quiet.append(observation)
        else:
            while observation.time_s - self._kept[0][0].time_s > _LEAD_S:
                self._kept.popleft()
        if self._quiet and observation.time_s - self._quiet[0].time_s >= _QUIET_S:
            withheld = self._withheld()
            later = deque(pair for pair in self._kept if pair[0].frame > withheld)
            yield from self.end()
            self._kept = later
        elif observation.time_s - self._kept[0][0].time_s > _LONGEST_SHOT_S:
            yield from self.end()

    def end(self) -> Iterator[Trial]:
        if self._rolling_s >= _LEAST_ROLLING_S:
            withheld = self._withheld() if self._quiet else None
            given = [
                observation
                for observation, latest in self._kept
                if withheld is None or (observation.frame < self._quiet[0].frame and latest < withheld)
            ]
            yield Trial(tuple(given), withheld)
        self._kept, self._quiet, self._rolling_s = deque(), [], 0.0

    def _withheld(self) -> int:
        """Midway, clear of the last roll and of any dissolve that ends the view."""
        return self._quiet[len(self._quiet) // 2].frame


def _follows(last: Observation, observation: Observation) -> bool:
    camera = last.setup.camera
    same_camera = camera.offset_radii(observation.setup.camera, camera.table.mouths_mm) < _SAME_VIEW_RADII
    return observation.frame == last.frame + 1 and same_camera
