"""Looking for a view of the table in frames that no open view holds. That is costly, so it is rationed."""

import math

from cuelift.calibration.calibrate import Survey
from cuelift.calibration.screen import Glimpse
from cuelift.calibration.split_screen import one_table
from cuelift.detection.sizes import find_spheres
from cuelift.pipeline.measure.measurements import Declined
from cuelift.pipeline.measure.partial_view import PartialView
from cuelift.pipeline.measure.registration import Registration
from cuelift.pipeline.measure.whole_view import WholeView
from cuelift.pipeline.settings import Settings
from cuelift.video.canvas import quick_bgr
from cuelift.video.picture import Frame

# Registration costs several frames' decoding, so it is tried this often and the frames between are kept for it.
RETRY_S = 0.3
_LONGEST_RETRY_S = 1.2  # in a picture that stays much the same, the wait doubles up to this
_CUT_SHARE, _STIRRED_SHARE = 0.25, 0.01  # of a picture changes at a cut, and when someone moves off a cushion or a ball
_DOUBTED_S, _BALLS_AGAINST_DOUBT = 1.5, 4
_NO_BALLS = "too little of a table, or too few balls, is in the picture to measure it"


class _Backoff:
    """When something costly that has failed is worth trying again."""

    def __init__(self) -> None:
        self._tried_s, self._wait_s = -math.inf, RETRY_S
        self._tried: Glimpse | None = None

    def is_due(self, time_s: float, glimpse: Glimpse) -> bool:
        if time_s - self._tried_s < RETRY_S:
            return False
        change = glimpse.change_from(self._tried) if self._tried else 1.0
        if change > _CUT_SHARE:
            self._wait_s = RETRY_S
        elif time_s - self._tried_s >= (self._wait_s if change > _STIRRED_SHARE else 2 * _LONGEST_RETRY_S):
            self._wait_s = min(2 * self._wait_s, _LONGEST_RETRY_S)
        else:
            return False
        self._tried_s, self._tried = time_s, glimpse
        return True


class Screen:
    """Judging a glimpse costs about as much as decoding a frame, so one stands for the like ones just after it."""

    def __init__(self) -> None:
        self._last: tuple[float, Glimpse] | None = None

    def glimpse(self, frame: Frame) -> Glimpse:
        glimpse = Glimpse(frame.picture)
        last_s, last = self._last or (-math.inf, glimpse)
        if frame.time_s - last_s >= RETRY_S or glimpse.change_from(last) > _CUT_SHARE:
            self._last, last = (frame.time_s, glimpse), glimpse
        return last

    def rules_out(self, later: Frame, *, any_camera: bool) -> bool:
        """Whether a later frame has no table to measure, given that the last had none."""
        if self._last is None:
            return False
        last, glimpse = self._last[1], Glimpse(later.picture)
        if (change := glimpse.change_from(last)) <= _STIRRED_SHARE:
            return not last.may_show_table
        is_same_close_up = change <= _CUT_SHARE and last.has_cloth
        return not glimpse.may_show_table and (is_same_close_up or not (any_camera and glimpse.has_cloth))


class ViewSearch:
    """`waiting` are the latest frames that may show the whole table, which the next registration may claim."""

    def __init__(self, settings: Settings, known: Registration | None) -> None:
        self.known = known  # the latest, which saves a survey while its camera stands still
        self.waiting: list[Frame] = []
        self.declined: list[Declined] = []
        self.registered_s = -math.inf  # when that was last tried
        self.refused_s = -math.inf  # when a whole table was last found, and declined
        self._wrong_table_s = -math.inf
        self._settings = settings
        self._whole_tries, self._partial_tries = _Backoff(), _Backoff()
        self._surveyed: tuple[int, Survey] | None = None  # the frame last surveyed

    def keep(self, frame: Frame) -> None:
        self.waiting = [*(it for it in self.waiting if frame.time_s - it.time_s <= 1.5 * RETRY_S), frame]

    def is_due(self, time_s: float, measured_in_part: Glimpse | None = None) -> bool:
        """Whether to register now. There is less hurry if the picture is being measured as a partial view."""
        if measured_in_part:
            return self._whole_tries.is_due(time_s, measured_in_part)
        return time_s - self.registered_s >= RETRY_S

    def whole_view(self) -> tuple[WholeView, list[Frame]] | None:
        """Register the last frame that waits. The view, if there is one, and the waiting frames that belong to it."""
        frames, frame = self.waiting, self.waiting[-1]
        self.waiting, self.registered_s = [], frame.time_s
        if not (registration := self._registration(frame)):
            return None
        view = WholeView(frame, registration, frames[:-1])
        # Only balls can say that the table is of the size given, and one or two do not overturn a recent refusal.
        is_doubted = frame.time_s - self._wrong_table_s < _DOUBTED_S
        if view.wrong_table or view.plain_balls < (_BALLS_AGAINST_DOUBT if is_doubted else 1):
            reason = view.wrong_table or _NO_BALLS
            self.declined.append(Declined(frame.index, frame.time_s, reason, bool(view.wrong_table)))
            self.refused_s, self.known = frame.time_s, None
            self._wrong_table_s = frame.time_s if view.wrong_table else self._wrong_table_s
            return None
        self.known = registration
        return view, [it for it in frames if it.index >= view.first_frame]

    def partial_view(self, frame: Frame, glimpse: Glimpse) -> PartialView | None:
        is_whole = frame.time_s - self.refused_s < 2 * RETRY_S
        if is_whole or not (glimpse.has_cloth and self._partial_tries.is_due(frame.time_s, glimpse)):
            return None
        if view := PartialView.start(frame, self._survey(frame)):
            self._partial_tries = _Backoff()
        else:
            self.declined.append(Declined(frame.index, frame.time_s, _NO_BALLS))
        return view

    def _registration(self, frame: Frame) -> Registration | None:
        if self.known and self.known.holds(frame.picture) and not self.known.is_relit_in(frame.picture):
            return self.known
        survey = self._survey(frame)
        calibration, region = one_table(survey.bgr, survey.whole, find_spheres)
        if calibration.camera:
            return Registration(frame.picture, calibration, region)
        if self._settings.cameras == "whole":
            self.declined.append(Declined(frame.index, frame.time_s, str(calibration.reason)))
        return None

    def _survey(self, frame: Frame) -> Survey:
        if self._surveyed is None or self._surveyed[0] != frame.index:
            self._surveyed = frame.index, Survey(quick_bgr(frame.picture), self._settings.game.table, find_spheres)
        return self._surveyed[1]
