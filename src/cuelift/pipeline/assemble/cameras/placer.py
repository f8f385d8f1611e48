"""Measurements to observations: the second stage, which gives each partial view its camera."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from cuelift.calibration.camera import Camera
from cuelift.calibration.following.follower import followed
from cuelift.pipeline.assemble.cameras.held_view import HeldView
from cuelift.pipeline.assemble.cameras.recovery import has_drifted, place
from cuelift.pipeline.assemble.cameras.refusals import Refusals
from cuelift.pipeline.measure.measurements import Declined, Handover, Measurement, PartialFrame
from cuelift.pipeline.measure.measurer import Measurer
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.settings import Settings
from cuelift.video.picture import Frame

# A partial view waits this long for the whole table to be shown after it, which it is before most strokes have ended.
_HOLD_S = 12.0
_PLACED_HOLD_S = 4.0  # and a view that has a camera is checked against the table this often
_SHORTEST_VIEW_S = 0.25  # less is a flash, or part of a wipe


class Placer:
    """Takes measurements in order and gives observations in order, holding back at most _HOLD_S of them."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self.declined = settings, Refusals(keeps_all=settings.explain)
        self._views: list[HeldView] = []
        self._handover: Handover | None = None
        self._last: Observation | None = None
        self._tail: tuple[PartialFrame, Camera] | None = None  # the frame last placed, and its reference's camera

    @property
    def held_from_s(self) -> float:
        return self._views[0].frames[0].time_s if self._views else math.inf

    def take(self, measurement: Measurement) -> list[Observation]:
        if isinstance(measurement, Handover):
            self._handover = measurement
            return []
        handover = self._handover if self._handover and self._handover.frame == measurement.frame else None
        if handover:
            measurement = replace(measurement, repeated=handover.repeated)
        if isinstance(measurement, PartialFrame):
            due = self.wait_until(measurement.time_s)
            self._hold(measurement, handover)
            return due
        if handover and handover.motion is not None and self._last and not self._views:
            measurement = replace(measurement, follows=_is_oriented_alike(self._last, measurement))
        observations = [*self._place(measurement), measurement]
        self._last, self._tail = measurement, None
        return observations

    def wait_until(self, time_s: float) -> list[Observation]:
        """Nothing more was measured before this time."""
        hold_s = _PLACED_HOLD_S if len(self._views) == 1 and self._views[0].continued else _HOLD_S
        return self.flush() if time_s - self.held_from_s > hold_s else []

    def flush(self) -> list[Observation]:
        return self._place(None)

    def _hold(self, frame: PartialFrame, handover: Handover | None) -> None:
        last = self._views[-1].frames[-1] if self._views else self._tail and self._tail[0]
        same_reference = last is not None and last.reference.frame == frame.reference.frame
        link = None
        if isinstance(last, PartialFrame) and frame.frame == frame.reference.frame:
            link = handover.motion if handover else frame.reference.from_last
        if not (same_reference or link is not None):
            self._views.append(HeldView(frame))
        elif self._views:
            self._views[-1].add(frame, link)
        elif self._tail:
            self._views.append(HeldView(frame, self._tail[1] if link is None else followed(self._tail[1], link)))

    def _place(self, later: Observation | None) -> list[Observation]:
        """Place the held views from the last back, so that each may lean on the one after it."""
        views, self._views = self._views, []
        if not views:
            return []
        placed: list[Observation] = []
        self._tail = None
        for view in reversed(views):
            if not view.continued and view.frames[-1].time_s - view.frames[0].time_s < _SHORTEST_VIEW_S:
                self.declined.take(
                    [Declined(view.frames[0].frame, view.frames[0].time_s, "it is too brief to be a view")]
                )
                continue
            camera: Camera | Declined | None = view.continued
            if not isinstance(camera, Camera) or has_drifted(view, camera):
                camera = place(view, self._last, placed[0] if placed else later, self._settings)
            if isinstance(camera, Declined):
                self.declined.take([camera])
            else:
                placed[:0] = view.observations(camera)
                if view is views[-1]:
                    self._tail = view.frames[-1], followed(camera, view.references[-1][1])
        self._last = placed[-1] if placed else self._last
        return placed


def _is_oriented_alike(earlier: Observation, later: Observation) -> bool:
    one, other = earlier.setup.camera, later.setup.camera
    places_mm = one.table.mouths_mm
    return earlier.setup.whole_table and one.offset_radii(other, places_mm) < one.offset_radii(
        other.from_other_end(), places_mm
    )


def observe(frames: Iterable[Frame], settings: Settings) -> Iterator[tuple[Observation, int]]:
    """Frames to observations in one process, for experiments. Each comes with the last frame that went into it."""
    measurer, placer, latest = Measurer(settings), Placer(settings), 0
    for frame in frames:
        latest = frame.index
        yield from ((it, latest) for measurement in measurer.see(frame) for it in placer.take(measurement))
    yield from ((it, latest) for measurement in measurer.flush() for it in placer.take(measurement))
    yield from ((it, latest) for it in placer.flush())
