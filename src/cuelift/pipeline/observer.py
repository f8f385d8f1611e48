"""Frames to observations: finding the views of the table, and the candidates in each of their frames."""

import math

import numpy as np

from cuelift.calibration.camera import Camera
from cuelift.calibration.cloth import may_show_table
from cuelift.calibration.outline import Outline
from cuelift.calibration.registration import register
from cuelift.detection import columns as col
from cuelift.detection.scan import Scan
from cuelift.pipeline.observations import Observation, Setup
from cuelift.video.canvas import quick_bgr
from cuelift.video.picture import Frame, Picture

# Registration costs several frames' decoding, so it is tried this often and the frames between are kept for it.
RETRY_S = 0.3
# A view is registered again when the cloth's brightness has moved by this share: a dissolve ended, or the iris moved.
_RELIT = 0.07
# A candidate whose clutter exceeds its roundness by this could continue no trail, so the tracker is spared it.
_HOPELESS = 0.05
_PROBES = np.stack(np.meshgrid(*[np.linspace(-0.8, 0.8, 7)] * 2), -1).reshape(-1, 2)  # shares of the table


class _View:
    def __init__(self, picture: Picture, camera: Camera, baulk_evidence: float, first: list[Frame]) -> None:
        """`first` ends with the frame that was registered; it is cut down to the frames that the camera fits."""
        self._outline = Outline(camera, picture)
        self._shape, self._scale = picture.y.shape, picture.display_scale
        probes_px = camera.ball_px(_PROBES * camera.table.reach_mm)
        x, y = np.clip(probes_px, 0, [picture.width - 1, picture.height - 1]).astype(np.intp).T
        self._probes = y * picture.y.shape[1] + x
        self._brightness = self._brightness_of(picture)
        start = len(first) - 1
        while start and self.holds(first[start - 1].picture):
            start -= 1
        del first[:start]
        self._scan = Scan(first[0], camera)
        size_px = round(picture.width * self._scale), round(picture.height * self._scale)
        self._setup = Setup(camera.scaled(self._scale), self._scan.cloth_bgr, baulk_evidence, size_px)
        self._last: Observation | None = None
        self._scanned = self._rows = self._scan.rows[:0]

    def _brightness_of(self, picture: Picture) -> int:
        return int(sorted(picture.y.take(self._probes).tolist())[len(self._probes) // 2])

    def holds(self, picture: Picture) -> bool:
        return (picture.y.shape, picture.display_scale) == (self._shape, self._scale) and self._outline.holds(picture)

    def is_relit(self, picture: Picture) -> bool:
        return abs(self._brightness_of(picture) - self._brightness) > _RELIT * self._brightness

    def sight(self, frame: Frame) -> Observation:
        self._scan.update(frame)
        if self._scan.rows is not self._scanned:
            self._scanned = self._scan.rows
            rows = self._scanned[self._scanned[:, col.ROUNDNESS] > self._scanned[:, col.CLUTTER] - _HOPELESS]
            rows = rows if self._scale == 1 else col.rescaled(rows, self._scale)
            if rows.tobytes() != self._rows.tobytes():
                self._rows = rows
        last, cover = self._last, self._scan.cover
        follows = last is not None and last.frame == frame.index - 1
        unchanged = follows and last is not None and last.candidates is self._rows and last.cover is cover
        self._last = Observation(frame.index, frame.time_s, self._setup, self._rows, cover, follows, unchanged)
        return self._last


class Observer:
    """Takes frames in order. A frame's observation may come out up to RETRY_S after the frame went in."""

    def __init__(self) -> None:
        self._view: _View | None = None
        self._waiting: list[Frame] = []
        self._tried_s = -math.inf

    def see(self, frame: Frame) -> list[Observation]:
        due = frame.time_s - self._tried_s >= RETRY_S
        if self._view and self._view.holds(frame.picture):
            self._waiting = []
            if due and self._view.is_relit(frame.picture):
                self._waiting = [frame]
                return self.flush() or [self._view.sight(frame)]
            return [self._view.sight(frame)]
        if not may_show_table(frame.picture):
            return self.flush()
        self._waiting.append(frame)
        return self.flush() if due else []

    def flush(self) -> list[Observation]:
        """Try the frames that are waiting for registration."""
        frames, self._waiting = self._waiting, []
        if not frames:
            return []
        self._tried_s, picture = frames[-1].time_s, frames[-1].picture
        registration = register(quick_bgr(picture))
        if registration.camera is None:
            return []
        self._view = view = _View(picture, registration.camera, registration.baulk_evidence, frames)
        return [view.sight(frame) for frame in frames]
