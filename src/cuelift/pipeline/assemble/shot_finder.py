"""Observations to views and joined shots."""

import math
from collections import deque
from dataclasses import replace
from itertools import pairwise
from statistics import median_low

from cuelift.pipeline.assemble.colouring import Colouring, venue_of
from cuelift.pipeline.assemble.detection_maker import DetectionMaker
from cuelift.pipeline.assemble.frame_log import FrameLog
from cuelift.pipeline.assemble.views import DROPOUT_S, OpenView
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.settings import Settings
from cuelift.records.shots import View
from cuelift.records.trace import Trace
from cuelift.shots.joined import JoinedShot
from cuelift.shots.narrator import LONGEST_CUTAWAY_S, Narrator
from cuelift.shots.passages import LONGEST_PASSAGE_S, Passages
from cuelift.tracking.footage import GAP_S
from cuelift.tracking.inference import Tracker
from cuelift.tracking.model import MODEL
from cuelift.video.losses import Stretch

# A picture that stands for longer than this is frozen, if a ball was too fast to have stopped. A conversion of the
# frame rate repeats less.
_FROZEN_S, _UNSTOPPABLE_MM_S = 0.22, 150.0
_FROZEN_HOLDS = 2.6  # in slow motion every picture stands, so a frozen one must stand this many times as long


class ShotFinder:
    """Takes observations in order. Its memory is bounded but for `views` and the stretches, which grow by the cut."""

    def __init__(self, settings: Settings) -> None:
        self.views: list[View] = []  # those that have ended
        self.frozen_s: list[Stretch] = []
        self.mirrored_s: list[Stretch] = []
        self.log = FrameLog(LONGEST_CUTAWAY_S + 2 * LONGEST_PASSAGE_S)
        self.trace = Trace()
        self._colouring = Colouring(settings)
        self._maker = DetectionMaker(self._colouring, settings.constants)
        self._narrator = Narrator(Tracker(settings.game, MODEL, settings.decision), self.trace)
        self._passages = Passages(self._narrator)
        self._view: OpenView | None = None
        self._calibrations = 0
        self._last: Observation | None = None  # that the tracker took
        self._repeats: list[Observation] = []  # held back, until it is plain whether the picture has frozen
        self._changed_s: deque[float] = deque(maxlen=4)  # the last times at which the picture was new

    @property
    def view(self) -> View | None:
        return self._view.view if self._view else None

    def take(self, observation: Observation) -> list[JoinedShot]:
        """The shots that have now ended."""
        if observation.repeated and (self._repeats or self._passages.speed_mm_s > _UNSTOPPABLE_MM_S):
            self._repeats.append(observation)
            if self._is_frozen:
                del self._repeats[1:-1]
        else:
            self._release_repeats()
            self._follow(observation)
            if not observation.repeated:
                self._changed_s.append(observation.time_s)
        return self._join(observation.time_s)

    def lose_table(self, t: float = math.inf) -> list[JoinedShot]:
        """No frame up to this time showed the table; by default, the video has ended."""
        self._release_repeats()
        self._end_view()
        self._passages.cut()
        return self._join(t)

    @property
    def _is_frozen(self) -> bool:
        if not (self._last and self._repeats):
            return False
        usual_s = median_low([later - earlier for earlier, later in pairwise(self._changed_s)] or [0.0])
        return self._repeats[-1].time_s - self._last.time_s > max(_FROZEN_S, _FROZEN_HOLDS * usual_s)

    def _release_repeats(self) -> None:
        is_frozen, repeats, self._repeats = self._is_frozen, self._repeats, []
        if is_frozen:
            self.frozen_s.append((repeats[0].time_s, repeats[-1].time_s))
            self._end_view()
            self._passages.cut()
        else:
            for repeat in repeats:
                self._follow(repeat)

    def _follow(self, observation: Observation) -> None:
        if self._last and _is_gap(self._last, observation):
            self._passages.cut()
            self._narrator.wait_until(observation.time_s)
        if self._view is None or not self._view.take(observation):
            self._end_view()
            self._passages.cut()
            self._view = OpenView(observation, self._colouring.signs(observation), self._calibrations)
            if self._colouring.is_mirrored:
                self.mirrored_s.append((observation.time_s, observation.time_s))
            observation = replace(observation, follows=False, unchanged=False)
        self.log.add(observation.frame, observation.time_s, self._view.viewpoint)
        self._last = observation
        if not (observation.passed_over and observation.follows):
            self._passages.take(self._maker.make(observation, self._view), venue_of(observation))

    def _end_view(self) -> None:
        if self._view:
            self.views.append(view := self._view.view)
            if self._colouring.is_mirrored:
                self.mirrored_s[-1] = view.start_s, view.end_s
            self._calibrations, self._view = self._view.calibration + 1, None

    def _join(self, t: float) -> list[JoinedShot]:
        if not self._passages.is_open:
            self._narrator.wait_until(t)
        shots, self._narrator.shots = self._narrator.shots, []
        return shots


def _is_gap(last: Observation, observation: Observation) -> bool:
    """Whether the table was out of sight for longer than a ball can be followed without it."""
    return observation.time_s - last.time_s > (DROPOUT_S if observation.frame == last.frame + 1 else GAP_S)
