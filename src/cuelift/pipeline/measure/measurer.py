"""Frames to measurements: each goes to the view that holds it, or else to the search for a new one."""

import math
from dataclasses import replace

from cuelift.pipeline.measure.measurements import Handover, Measurement, PartialFrame
from cuelift.pipeline.measure.partial_view import PartialView
from cuelift.pipeline.measure.registration import Registration
from cuelift.pipeline.measure.search import Screen, ViewSearch
from cuelift.pipeline.measure.whole_view import WholeView
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.settings import Settings
from cuelift.video.canvas import is_repeat
from cuelift.video.combs import Decomber
from cuelift.video.picture import Frame, Picture

_OVERLOOKED_S = 0.09  # of a view's start, at most


class Measurer:
    """Takes frames in order. A frame's measurement may come out a moment after the frame went in."""

    def __init__(self, settings: Settings, known: Registration | None = None) -> None:
        self.search = ViewSearch(settings, known)
        self.table_seen_s = -math.inf  # the last frame that may have shown one
        self.rested_until: set[int] = set()  # frames before which some were left out, since nothing moved
        self._any_camera, self._may_pass = settings.cameras != "whole", not settings.every_frame
        self._decomber, self._screen = Decomber(), Screen()
        self._last_picture: Picture | None = None
        self._on_air: WholeView | PartialView | None = None  # the view of the last frame
        self._whole: WholeView | None = None  # the latest, to which the director may cut back
        self._passed: tuple[Frame, Observation] | None = None  # its last frame, if that was passed over
        self._provisional: list[PartialFrame] = []  # of frames that a whole view may yet claim

    @property
    def _partial(self) -> PartialView | None:
        return self._on_air if isinstance(self._on_air, PartialView) else None

    def can_spare(self, for_s: float) -> bool:
        """Whether the next frames need come no closer together than this."""
        return self._may_pass and for_s <= (self._on_air.pace.interval_s if self._on_air else _OVERLOOKED_S)

    @property
    def is_resting(self) -> bool:
        """Whether a table is on air, with its cue ball in sight and no ball under way."""
        return self._may_pass and self._on_air is not None and self._on_air.is_resting

    @property
    def is_waiting(self) -> bool:
        """Whether it waits for a stroke, or for a table."""
        return self.is_resting or (self._may_pass and not (self._on_air or self.search.waiting))

    def sees_nothing_new_in(self, later: Frame) -> bool:
        """While it waits: whether a later frame shows the same resting balls, or still no table."""
        if self._on_air:
            return self._on_air.is_still_in(later)
        if self._whole and self._whole.may_return_in(later):
            return False
        return self._screen.rules_out(later, any_camera=self._any_camera)

    def rest_until(self, later: Frame) -> None:
        """The next frame is this one, in which it saw nothing new."""
        assert self._on_air
        self._on_air.rest_until(later)
        self.rested_until.add(later.index)

    def see(self, frame: Frame) -> list[Measurement]:
        frame = self._decomber.take(frame)
        last, self._last_picture = self._last_picture, frame.picture
        if self._whole and self._whole.holds(frame):
            return self._see_whole(self._whole, frame, is_repeat(frame.picture, last))
        ended, self._on_air = self._end_passing(), self._partial
        return ended + self._see_other(frame, last)

    def flush(self) -> list[Measurement]:
        """Settle the frames that are waiting for registration."""
        ended = self._end_passing()
        claimed = self._register() if self.search.waiting and not self._partial else []
        self.search.waiting = []
        return [*ended, *self._release(math.inf), *claimed]

    def hand_over(self, frame: Frame) -> list[Measurement]:
        """End with a frame that another measurer will begin with, and say how the camera got there."""
        measured, view = self.flush(), self._partial or self._whole
        if view and view.holds(frame := self._decomber.take(frame)):
            measured.append(Handover(frame.index, view.motion, is_repeat(frame.picture, self._last_picture)))
        return measured

    def _see_whole(self, view: WholeView, frame: Frame, repeated: bool) -> list[Measurement]:
        self.search.waiting, self._on_air, self.table_seen_s = [], view, frame.time_s
        earlier = self._release(math.inf)
        if self._passed:
            earlier, self._passed = [*earlier, self._passed[1]], None
        if self.search.is_due(frame.time_s) and (view.is_relit or view.has_strayed):
            self.search.keep(frame)
            if again := self._register():
                return [*earlier, replace(again[0], follows=view.motion is not None)]
        observation = view.measure(frame, repeated, may_pass=self._may_pass)
        self._passed = (frame, observation) if observation.passed_over else None
        return earlier if self._passed else [*earlier, observation]

    def _end_passing(self) -> list[Measurement]:
        """The last frame of a view is measured after all, since it is where the balls were last seen."""
        passed, self._passed = self._passed, None
        return [self._whole.measure(passed[0], passed[1].repeated)] if passed and self._whole else []

    def _see_other(self, frame: Frame, last: Picture | None) -> list[Measurement]:
        search, glimpse = self.search, self._screen.glimpse(frame)
        measured: list[Measurement] = []
        if glimpse.may_show_table:
            self.table_seen_s = frame.time_s
            search.keep(frame)
        elif search.waiting:
            measured = self.flush()
        if self._partial and not self._partial.holds(frame):
            self._on_air, search.registered_s = None, -math.inf
        is_due = search.waiting and search.is_due(frame.time_s, glimpse if self._partial else None)
        if is_due and (claimed := self._register()):
            return [*self._release(math.inf), *claimed]
        if self._any_camera and (view := self._partial or search.partial_view(frame, glimpse)):
            self._on_air, self.table_seen_s = view, frame.time_s
            self._provisional.append(view.measure(frame, is_repeat(frame.picture, last), may_pass=self._may_pass))
        return measured + self._release(search.waiting[0].time_s if search.waiting else math.inf)

    def _register(self) -> list[Observation]:
        if not (found := self.search.whole_view()):
            if self._partial and self.search.refused_s == self.search.registered_s:
                self._on_air, self._provisional = None, []
            return []
        view, frames = found
        self._on_air = self._whole = view
        self._provisional = [it for it in self._provisional if it.frame < view.first_frame]
        before = [None, *(it.picture for it in frames)]
        return [view.measure(it, is_repeat(it.picture, last)) for it, last in zip(frames, before, strict=False)]

    def _release(self, before_s: float) -> list[Measurement]:
        released: list[Measurement] = [it for it in self._provisional if it.time_s < before_s]
        del self._provisional[: len(released)]
        return released
