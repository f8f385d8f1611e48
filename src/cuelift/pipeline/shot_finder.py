"""Observations to views and joined shots."""

import math
from dataclasses import replace

from cuelift.pipeline.colouring import Colouring, venue_of
from cuelift.pipeline.detection_maker import DetectionMaker
from cuelift.pipeline.frame_log import FrameLog
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.settings import Settings
from cuelift.pipeline.views import DROPOUT_S, OpenView
from cuelift.records.shots import View
from cuelift.shots.joined import JoinedShot
from cuelift.shots.joiner import LONGEST_CUTAWAY_S, ShotJoiner
from cuelift.shots.motion_finder import LONGEST_MOTION_S, MotionFinder
from cuelift.tracking.association import COAST_S
from cuelift.tracking.tracker import Naming
from cuelift.video.losses import Stretch

# A picture that stands for longer than this is frozen, if a ball was too fast to have stopped. A conversion of the
# frame rate repeats less.
_FROZEN_S, _UNSTOPPABLE_MM_S = 0.22, 150.0


class ShotFinder:
    """Takes observations in order. Its memory is bounded but for `views` and the stretches, which grow by the cut."""

    def __init__(self, settings: Settings) -> None:
        self.views: list[View] = []  # those that have ended
        self.frozen_s: list[Stretch] = []
        self.mirrored_s: list[Stretch] = []
        self.log = FrameLog(LONGEST_CUTAWAY_S + 2 * LONGEST_MOTION_S)
        self._game = settings.game
        self._naming = Naming(settings.constants, settings.decide)
        self._colouring = Colouring(settings)
        self._maker = DetectionMaker(self._colouring, settings.constants)
        self._joiner = ShotJoiner(settings.game)
        self._view: OpenView | None = None
        self._calibrations = 0
        self._motions: MotionFinder | None = None
        self._last: Observation | None = None  # that the tracker took
        self._repeats: list[Observation] = []  # held back, until it is plain whether the picture has frozen

    @property
    def view(self) -> View | None:
        return self._view.view if self._view else None

    def take(self, observation: Observation) -> list[JoinedShot]:
        """The shots that have now ended."""
        motions = self._motions
        if observation.repeated and (
            self._repeats or (motions and motions.shows_a_ball_faster_than(_UNSTOPPABLE_MM_S))
        ):
            self._repeats.append(observation)
            if self._is_frozen:
                del self._repeats[1:-1]
        else:
            self._release_repeats()
            self._follow(observation)
        return self._join(observation.time_s)

    def lose_table(self, t: float = math.inf) -> list[JoinedShot]:
        """No frame up to this time showed the table; by default, the video has ended."""
        self._release_repeats()
        self._end_view()
        self._end_sight()
        return self._join(t)

    @property
    def _is_frozen(self) -> bool:
        return bool(self._last and self._repeats and self._repeats[-1].time_s - self._last.time_s > _FROZEN_S)

    def _release_repeats(self) -> None:
        is_frozen, repeats, self._repeats = self._is_frozen, self._repeats, []
        if is_frozen:
            self.frozen_s.append((repeats[0].time_s, repeats[-1].time_s))
            self._end_view()
            self._end_sight()
        else:
            for repeat in repeats:
                self._follow(repeat)

    def _follow(self, observation: Observation) -> None:
        if self._last and _is_gap(self._last, observation):
            self._end_sight()
        if self._view is None or not self._view.take(observation):
            self._end_view()
            self._view = OpenView(observation, self._colouring.signs(observation), self._calibrations)
            if self._colouring.is_mirrored:
                self.mirrored_s.append((observation.time_s, observation.time_s))
            observation = replace(observation, follows=False, unchanged=False)
        self.log.add(observation.frame, observation.time_s, self._view.viewpoint)
        self._last = observation
        if observation.passed_over and self._motions:
            return
        detections, venue = self._maker.make(observation, self._view), venue_of(observation)
        if self._motions is None or not self._motions.take(detections, venue):
            self._end_sight()
            self._motions = MotionFinder(self._game, self._naming, detections, venue)

    def _end_view(self) -> None:
        if self._view:
            self.views.append(view := self._view.view)
            if self._colouring.is_mirrored:
                self.mirrored_s[-1] = view.start_s, view.end_s
            self._calibrations, self._view = self._view.calibration + 1, None

    def _end_sight(self) -> None:
        if self._motions:
            self._motions.close()
            self._hand_on(self._motions)
            self._motions = None

    def _hand_on(self, motions: MotionFinder) -> None:
        for finding in motions.findings:
            self._joiner.take(finding)
        motions.findings.clear()

    def _join(self, t: float) -> list[JoinedShot]:
        if self._motions:
            self._hand_on(self._motions)
        if not (self._motions and self._motions.is_opening):
            self._joiner.wait_until(t)
        shots, self._joiner.shots = self._joiner.shots, []
        return shots


def _is_gap(last: Observation, observation: Observation) -> bool:
    """Whether the table was out of sight for longer than a ball can be followed without it."""
    return observation.time_s - last.time_s > (DROPOUT_S if observation.frame == last.frame + 1 else COAST_S / 2)
