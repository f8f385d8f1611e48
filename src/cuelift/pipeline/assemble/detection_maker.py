"""A frame's candidates, in pixels, to the tracker's detections, in millimetres."""

import math

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import RADII_PER_MM, SD_MM
from cuelift.detection import columns as col
from cuelift.identity.costs import Constants, features_of
from cuelift.identity.palette import Palette
from cuelift.pipeline.assemble.colouring import Colouring
from cuelift.pipeline.assemble.viewpoint import Viewpoint
from cuelift.pipeline.assemble.views import OpenView
from cuelift.pipeline.observations import Observation
from cuelift.tracking.detections import RADIUS_SD, Detection, Detections

_BLURS = np.array([0.0, 0.25, 0.45]).reshape(-1, 1, 1, 1)  # the share of cloth in a ball's colour as it speeds up
_RELIGHT_S = 1.0  # how often the light is found again while a camera moves, and so shows other balls


class DetectionMaker:
    def __init__(self, colouring: Colouring, constants: Constants) -> None:
        self._colouring, self._constants = colouring, constants
        self._palette: Palette | None = None
        self._shades: Floats = np.zeros((0, 2, 3))  # of the palette's prototypes, at each blur
        self._lit_s = -math.inf
        self._viewpoint: Viewpoint | None = None
        self._known: dict[float, Detection] = {}  # of the last frame, by their candidates' serials
        self._calibration = -1
        self._serials = 0

    def make(self, observation: Observation, view: OpenView) -> Detections:
        t, viewpoint = observation.time_s, view.viewpoint
        has_moved, self._viewpoint = viewpoint != self._viewpoint, viewpoint
        if observation.unchanged and not has_moved:
            return Detections(t, view.calibration, list(self._known.values()), view.visibility, unchanged=True)
        candidates = observation.candidates
        if self._palette is None or not observation.follows or (has_moved and t - self._lit_s >= _RELIGHT_S):
            self._palette = palette = self._colouring.palette(observation, _placed(candidates.copy(), viewpoint))
            self._shades = (palette.prototypes + _BLURS * (palette.cloth - palette.prototypes)).reshape(-1, 2, 3)
            self._lit_s = t
            self._known = {} if has_moved else self._known
        known, self._calibration = self._known if view.calibration == self._calibration else {}, view.calibration
        serials = candidates[:, col.SERIAL].tolist()
        fresh = [k for k, serial in enumerate(serials) if serial not in known]
        found = iter(self._detections(candidates.take(fresh, axis=0), view, self._palette, t) if fresh else ())
        self._known = {serial: known.get(serial) or next(found) for serial in serials}
        return Detections(t, view.calibration, list(self._known.values()), view.visibility)

    def _detections(self, candidates: Floats, view: OpenView, palette: Palette, t: float) -> list[Detection]:
        constants, viewpoint = self._constants, view.viewpoint
        mm = _placed(candidates, viewpoint)[:, col.X_MM : col.Y_MM + 1]
        unlikeness = palette.unlikeness(candidates, self._shades).reshape(len(mm), len(_BLURS), -1)
        features = features_of(candidates, unlikeness[:, 0], palette.game.table)
        costs, first, self._serials = features.costs(constants), self._serials, self._serials + len(mm)
        # There are few, so plain numbers are quicker than arrays.
        columns = candidates.tolist(), viewpoint.errors(mm, candidates[col.SD_PX]).tolist(), features.shape.tolist()
        detections = []
        for k, (row, errors, shapes) in enumerate(zip(*columns, strict=True)):
            across, down = (min(RADIUS_SD, row[col.RADIUS] / max(row[sd], 1e-3)) for sd in (col.SD_X, col.SD_Y))
            (sd_x, sd_y), (xx, xy, yx, yy) = errors[SD_MM], errors[RADII_PER_MM]
            detections.append(
                Detection(
                    first + k,
                    t,
                    (row[col.X_MM], row[col.Y_MM]),
                    view.calibration,
                    (across * xx, across * xy, down * yx, down * yy),
                    (sd_x, sd_y),
                    constants.shape * min(shapes) + constants.isolation * row[col.CLUTTER],
                    costs[k],
                    unlikeness[k],
                    chance=row[col.CHANCE],
                    clutter=row[col.CLUTTER],
                )
            )
        return detections


def _placed(candidates: Floats, viewpoint: Viewpoint) -> Floats:
    """The same array, with its millimetres by this viewpoint."""
    candidates[:, col.X_MM : col.Y_MM + 1] = viewpoint.ball_mm(candidates[:, : col.RADIUS])
    return candidates
