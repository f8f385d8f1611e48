"""A frame's candidates, in pixels, to the tracker's detections, in millimetres."""

import math

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import RADII_PER_MM, SD_MM
from cuelift.detection import columns as col
from cuelift.identity.costs import Constants, features_of
from cuelift.identity.lab import colour_costs
from cuelift.identity.palette import Palette
from cuelift.pipeline.colouring import Colouring
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.viewpoint import Viewpoint
from cuelift.pipeline.views import OpenView
from cuelift.tracking.detections import RADIUS_SD, Detection, Detections

_BLURS = np.array([0.0, 0.25, 0.45]).reshape(-1, 1, 1, 1)  # the share of cloth in a ball's colour as it speeds up
_CROWDED_SHARE, _CROWDED_SDS = 0.08, 2.5  # reds that overlap in the picture are placed that much less surely
_RELIGHT_S = 1.0  # how often the light is found again while a camera moves, and so shows other balls


class DetectionMaker:
    def __init__(self, colouring: Colouring, constants: Constants) -> None:
        self._colouring, self._constants = colouring, constants
        self._palette: Palette | None = None
        self._shades: Floats = np.zeros((0, 2, 3))  # of the palette's prototypes, at each blur
        self._lit_s = -math.inf
        self._viewpoint: Viewpoint | None = None
        self._known: dict[tuple[float, float], Detection] = {}  # of the last frame, by their candidates' millimetres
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
        # A candidate whose place is the same to the last bit was carried forward, and not measured again.
        known, self._calibration = self._known if view.calibration == self._calibration else {}, view.calibration
        places = [(x, y) for x, y in candidates[:, col.X_MM : col.Y_MM + 1].tolist()]
        fresh = [k for k, mm in enumerate(places) if mm not in known]
        found = iter(self._detections(candidates.take(fresh, axis=0), view, self._palette, t) if fresh else ())
        self._known = {mm: known.get(mm) or next(found) for mm in places}
        return Detections(t, view.calibration, list(self._known.values()), view.visibility)

    def _detections(self, candidates: Floats, view: OpenView, palette: Palette, t: float) -> list[Detection]:
        constants, viewpoint = self._constants, view.viewpoint
        mm = _placed(candidates, viewpoint)[:, col.X_MM : col.Y_MM + 1]
        unlikeness = colour_costs(candidates, self._shades, palette.light[None]).reshape(len(mm), len(_BLURS), -1)
        features = features_of(candidates, unlikeness[:, 0], palette.game.table)
        costs, first, self._serials = features.costs(constants), self._serials, self._serials + len(mm)
        # There are few, so plain numbers are quicker than arrays.
        columns = candidates.tolist(), viewpoint.errors(mm).tolist(), features.shape.tolist()
        detections = []
        for k, (row, errors, shapes) in enumerate(zip(*columns, strict=True)):
            is_crowded = row[col.CROWDING] > _CROWDED_SHARE and viewpoint.camera.is_low
            (sd_x, sd_y), (xx, xy, yx, yy) = errors[SD_MM], errors[RADII_PER_MM]
            detections.append(
                Detection(
                    first + k,
                    t,
                    (row[col.X_MM], row[col.Y_MM]),
                    view.calibration,
                    (RADIUS_SD * xx, RADIUS_SD * xy, RADIUS_SD * yx, RADIUS_SD * yy),
                    (_CROWDED_SDS * sd_x, _CROWDED_SDS * sd_y) if is_crowded else (sd_x, sd_y),
                    constants.shape * min(shapes) + constants.isolation * row[col.CLUTTER],
                    costs[k],
                    unlikeness[k],
                    row[col.STREAK_MM] > 0,
                    is_crowded,
                )
            )
        return detections


def _placed(candidates: Floats, viewpoint: Viewpoint) -> Floats:
    """The same array, with its millimetres by this viewpoint."""
    candidates[:, col.X_MM : col.Y_MM + 1] = viewpoint.ball_mm(candidates[:, : col.RADIUS])
    return candidates
