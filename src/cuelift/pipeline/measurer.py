"""Frames to measurements: finding the views of the table, and measuring each of their frames."""

import math
from dataclasses import replace

import numpy as np

from cuelift.arrays import Flags
from cuelift.calibration.calibrate import register_closely
from cuelift.calibration.cloth import may_show_table
from cuelift.calibration.following_screen import cloth_samples, has_cloth, is_another_picture
from cuelift.pipeline.measurements import Handover, Measurement, PartialFrame
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.partial_view import PartialView
from cuelift.pipeline.settings import Settings
from cuelift.pipeline.whole_view import WholeView
from cuelift.video.canvas import is_repeat, quick_bgr
from cuelift.video.picture import Frame, Picture

# Registration costs several frames' decoding, so it is tried this often and the frames between are kept for it.
RETRY_S = 0.3
_LONGEST_RETRY_S = 1.2  # in a picture that stays much the same, the wait doubles up to this


class _Patience:
    """When something costly that has failed is worth trying again."""

    def __init__(self) -> None:
        self._tried_s, self._wait_s = -math.inf, RETRY_S
        self._cloth: Flags = np.zeros((0, 0), np.bool_)

    def is_due(self, time_s: float, cloth: Flags) -> bool:
        if time_s - self._tried_s < RETRY_S:
            return False
        if is_another_picture(cloth, self._cloth):
            self._wait_s = RETRY_S
        elif time_s - self._tried_s >= self._wait_s:
            self._wait_s = min(2 * self._wait_s, _LONGEST_RETRY_S)
        else:
            return False
        self._tried_s, self._cloth = time_s, cloth
        return True


class Measurer:
    """Takes frames in order. A frame's measurement may come out up to RETRY_S after the frame went in."""

    def __init__(self, settings: Settings) -> None:
        self._table, self._any_camera = settings.game.table, settings.cameras != "whole"
        self._may_pass = not settings.every_frame
        self._is_whole = False  # the last frame was
        self._passed: tuple[Frame, Observation] | None = None  # the last frame, if it was passed over
        self.table_seen_s = -math.inf  # the last frame that may have shown one
        self._whole: WholeView | None = None
        self._partial: PartialView | None = None
        self._registering, self._starting = _Patience(), _Patience()
        self._registered_s = -math.inf
        self._last: Picture | None = None
        # Frames that a registration may yet claim for a whole view, and what was measured of them meanwhile.
        self._waiting: list[Frame] = []
        self._provisional: list[PartialFrame] = []

    def can_spare(self, for_s: float) -> bool:
        """Whether the next frames need come no closer together than this."""
        view = self._whole if self._is_whole else self._partial
        return self._may_pass and (view is None or view.pace.interval_s >= for_s)

    def see(self, frame: Frame) -> list[Measurement]:
        last, self._last = self._last, frame.picture
        if not ((whole := self._whole) and whole.holds(frame)):
            ended, self._is_whole = self._end_passing(), False
            return ended + self._see_other(frame, last)
        self._waiting, self._partial, self._is_whole, self.table_seen_s = [], None, True, frame.time_s
        earlier, repeated = self._release(math.inf), is_repeat(frame.picture, last)
        if self._passed:
            earlier, self._passed = [*earlier, self._passed[1]], None
        if frame.time_s - self._registered_s >= RETRY_S and (whole.is_relit or whole.has_strayed):
            self._waiting = [frame]
            if again := self._register(needs_lens=whole.has_strayed and whole.knows_lens):
                return [*earlier, replace(again[0], follows=whole.motion is not None)]
        observation = whole.measure(frame, repeated, may_pass=self._may_pass)
        self._passed = (frame, observation) if observation.passed_over else None
        return earlier if self._passed else [*earlier, observation]

    def _end_passing(self) -> list[Measurement]:
        """The last frame of a view is measured after all, since it is where the balls were last seen."""
        passed, self._passed = self._passed, None
        return [self._whole.measure(passed[0], passed[1].repeated)] if passed and self._whole else []

    def _see_other(self, frame: Frame, last: Picture | None) -> list[Measurement]:
        measured: list[Measurement] = []
        if not may_show_table(frame.picture):
            measured = self.flush() if self._waiting else []
            if not self._any_camera:
                return measured
        else:
            self.table_seen_s = frame.time_s
            self._waiting = [*(it for it in self._waiting if frame.time_s - it.time_s <= 1.5 * RETRY_S), frame]
        cloth = cloth_samples(frame.picture)
        if self._partial and not self._partial.holds(frame):
            self._partial, self._registered_s = None, -math.inf
        if self._waiting and self._is_worth_registering(frame, cloth) and (claimed := self._register()):
            return [*self._release(math.inf), *claimed]
        if self._any_camera:
            self._see_part(frame, cloth, last)
        return measured + self._release(self._waiting[0].time_s if self._waiting else math.inf)

    def flush(self) -> list[Measurement]:
        """Settle the frames that are waiting for registration."""
        ended = self._end_passing()
        claimed = self._register() if self._waiting and not self._partial else []
        self._waiting = []
        return [*ended, *self._release(math.inf), *claimed]

    def hand_over(self, frame: Frame) -> list[Measurement]:
        """End with a frame that another measurer will begin with, and say how the camera got there."""
        measured, view = self.flush(), self._partial or self._whole
        if view and view.holds(frame):
            measured.append(Handover(frame.index, view.motion, is_repeat(frame.picture, self._last)))
        return measured

    def _is_worth_registering(self, frame: Frame, cloth: Flags) -> bool:
        if self._partial:
            return self._registering.is_due(frame.time_s, cloth)
        return frame.time_s - self._registered_s >= RETRY_S

    def _register(self, *, needs_lens: bool = False) -> list[Observation]:
        """A camera whose lens was fitted is better followed on than given up for one whose lens was not."""
        *earlier, frame = self._waiting
        self._waiting, self._registered_s = [], frame.time_s
        registration, picture = register_closely(quick_bgr(frame.picture), self._table), frame.picture
        if registration.camera is None or not registration.camera.shows_whole_table(picture.width, picture.height):
            return []
        if needs_lens and registration.camera.covariance is None:
            return []
        self._whole = view = WholeView(frame, registration.camera, registration.baulk_evidence, earlier)
        self._is_whole = True
        self._partial, self._provisional = None, [it for it in self._provisional if it.frame < view.first_frame]
        frames = [it for it in (*earlier, frame) if it.index >= view.first_frame]
        before = [None, *(it.picture for it in frames)]
        return [view.measure(it, is_repeat(it.picture, last)) for it, last in zip(frames, before, strict=False)]

    def _see_part(self, frame: Frame, cloth: Flags, last: Picture | None) -> None:
        if not self._partial and has_cloth(cloth) and self._starting.is_due(frame.time_s, cloth):
            self._partial = PartialView.start(frame, self._table)
            self._starting = _Patience() if self._partial else self._starting
        if self._partial:
            self.table_seen_s = frame.time_s
            self._provisional.append(
                self._partial.measure(frame, is_repeat(frame.picture, last), may_pass=self._may_pass)
            )

    def _release(self, before_s: float) -> list[Measurement]:
        released: list[Measurement] = [it for it in self._provisional if it.time_s < before_s]
        del self._provisional[: len(released)]
        return released
