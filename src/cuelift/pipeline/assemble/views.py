"""Observations to views: stretches of one camera, whether it is fixed or followed."""

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.detection import columns as col
from cuelift.game.values import Pair
from cuelift.pipeline.assemble.viewpoint import FrameVisibility, Viewpoint
from cuelift.pipeline.observations import Observation
from cuelift.records.shots import View

_SAME_CAMERA_RADII = 0.6
_ROUNDING = 1e-6  # of a camera matrix
_MOST_MISSING_FRAMES = 3
DROPOUT_S = 0.6  # between two frames; no ball can be followed across more
_INTERPOLATION_ERROR_PX = 0.25
_MOST_FRAMES_BETWEEN_KEYS = 30
_MOST_KEYS = 20_000  # a hand-held camera that runs for longer begins a new view, so that memory stays bounded


def _reported(matrix: Floats) -> Floats:
    """To about seven digits, since a kernel that was just compiled and its cached copy can differ in the eleventh."""
    return matrix.astype(np.float32).astype(np.float64)


def _has_moved(earlier: Camera, later: Camera) -> bool:
    return earlier is not later and bool(np.abs(later.matrix - earlier.matrix).max() > _ROUNDING)


class CameraKeys:
    """The fewest of a moving view's cameras from which straight interpolation gives the others."""

    def __init__(self, frame: int, matrix: Floats) -> None:
        self._keys = [(frame, _reported(matrix))]
        self._last_key = frame, matrix
        self._since: list[tuple[int, Floats]] = []

    def __len__(self) -> int:
        return len(self._keys)

    @property
    def cameras(self) -> tuple[tuple[int, Floats], ...]:
        return (*self._keys, *((frame, _reported(matrix)) for frame, matrix in self._since[-1:]))

    def add(self, frame: int, matrix: Floats, probes_mm: Floats) -> None:
        """`probes_mm` are (n, 3) points in the picture."""
        if len(self._since) >= _MOST_FRAMES_BETWEEN_KEYS or (self._since and self._strays(frame, matrix, probes_mm)):
            self._last_key = key_frame, key = self._since[-1]
            self._keys.append((key_frame, _reported(key)))
            self._since.clear()
        self._since.append((frame, matrix))

    def _strays(self, frame: int, matrix: Floats, probes_mm: Floats) -> bool:
        first, start = self._last_key
        shares = np.array([(other - first) / (frame - first) for other, _ in self._since])[:, None, None]
        both = np.array([[other for _, other in self._since], start + shares * (matrix - start)])
        seen = both[..., :3] @ probes_mm.T + both[..., 3:]
        true_px, interpolated_px = seen[:, :, :2] / seen[:, :, 2:]
        return bool(np.abs(true_px - interpolated_px).max() > _INTERPOLATION_ERROR_PX)


class OpenView:
    """A view that is still going on. `calibration` rises whenever its positions stop sharing their error."""

    def __init__(self, first: Observation, signs: Pair, calibration: int) -> None:
        setup = first.setup
        self.viewpoint = self._first_viewpoint = Viewpoint(setup.camera, signs, setup.size_px, setup.whole_table)
        self.calibration = calibration
        self._first = self._last = first
        self._signs = signs  # from the latest observation's table, which a new registration may have turned round
        self._is_held = False
        self._visibility: FrameVisibility | None = None
        self._keys: CameraKeys | None = None

    @property
    def view(self) -> View:
        first, last, cameras = self._first, self._last, self._keys.cameras if self._keys else ()
        matrix, whole_table = _reported(self._first_viewpoint.matrix), first.setup.whole_table
        return View(first.frame, last.frame, first.time_s, last.time_s, matrix, whole_table, cameras)

    @property
    def visibility(self) -> FrameVisibility:
        """The same object for as long as nothing changes, since it keeps what it has worked out."""
        parts, last = (self.viewpoint, self._last.cover, self._signs), self._visibility
        if last is None or parts != (last.viewpoint, last.cover, last.cover_signs):
            self._visibility = last = FrameVisibility(*parts)
        return last

    def take(self, observation: Observation) -> bool:
        """False if it belongs to a new view."""
        last, setup = self._last, observation.setup
        is_next = (
            observation.frame - last.frame <= _MOST_MISSING_FRAMES + 1 and observation.time_s - last.time_s <= DROPOUT_S
        )
        if not is_next or setup.whole_table != last.setup.whole_table or len(self._keys or ()) >= _MOST_KEYS:
            return False
        if not observation.follows:
            if not self._hold(observation):
                return False
        elif not observation.unchanged and _has_moved(last.setup.camera, setup.camera):
            self._move(observation)
        elif self._keys:
            self._keys.add(observation.frame, self.viewpoint.matrix, self._probes_mm(observation))
        self._last = observation
        return True

    def _hold(self, observation: Observation) -> bool:
        """If a new calibration is of the same camera, go on with the old one, so that no ball moves."""
        camera, own = observation.setup.camera, self.viewpoint
        places_mm = own.camera.table.mouths_mm if own.whole_table else self._probes_mm(self._last)[:, :2] * own.signs
        straight, turned = (own.camera.offset_radii(it, places_mm) for it in (camera, camera.from_other_end()))
        if not min(straight, turned) <= _SAME_CAMERA_RADII:
            return False
        self._signs = own.signs if straight <= turned else (-own.signs[0], -own.signs[1])
        self._is_held = True
        if self._keys:
            self._move(observation)
        return True

    def _move(self, observation: Observation) -> None:
        setup, probes_mm = observation.setup, self._probes_mm(self._last)
        if self._keys is None:
            self._keys = CameraKeys(self._first.frame, self.viewpoint.matrix)
            if self._last.frame > self._first.frame:
                self._keys.add(self._last.frame, self.viewpoint.matrix, probes_mm)
        self.viewpoint = Viewpoint(setup.camera, self._signs, setup.size_px, setup.whole_table)
        self._keys.add(observation.frame, self.viewpoint.matrix, probes_mm)
        self.calibration += self._is_held
        self._is_held = False

    def _probes_mm(self, observation: Observation) -> Floats:
        """The centres of the candidates, or failing those of a ball on the blue spot."""
        mm = observation.candidates[:, col.X_MM : col.Y_MM + 1] * self._signs
        mm = mm if len(mm) else np.zeros((1, 2))
        return np.column_stack([mm, np.full(len(mm), self.viewpoint.camera.table.ball_radius_mm)])
