"""A frame's candidates, in pixels, to the tracker's detections, in millimetres."""

import math

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import RADII_PER_MM, SD_MM
from cuelift.detection import columns as col
from cuelift.game.colours import WHITE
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
            self._palette, self._lit_s = self._colouring.palette(observation, _placed(candidates, viewpoint)), t
            self._known = {} if has_moved else self._known
        # A candidate whose place is the same to the last bit was carried forward, and not measured again.
        known, self._calibration = self._known if view.calibration == self._calibration else {}, view.calibration
        places = [(x, y) for x, y in candidates[:, col.X_MM : col.Y_MM + 1].tolist()]
        fresh = [k for k, mm in enumerate(places) if mm not in known]
        found = iter(self._detections(_placed(candidates[fresh], viewpoint), view, self._palette, t) if fresh else ())
        self._known = {mm: known.get(mm) or next(found) for mm in places}
        return Detections(t, view.calibration, list(self._known.values()), view.visibility)

    def _detections(self, candidates: Floats, view: OpenView, palette: Palette, t: float) -> list[Detection]:
        constants, mm = self._constants, candidates[:, col.X_MM : col.Y_MM + 1].astype(np.float64)
        shades = (palette.prototypes + _BLURS * (palette.cloth - palette.prototypes)).reshape(-1, 2, 3)
        unlikeness = colour_costs(candidates, shades, palette.light[None]).reshape(len(mm), len(_BLURS), -1)
        features = features_of(candidates, unlikeness[:, 0], palette.game.table)
        doubts = constants.shape * features.shape.min(axis=1) + constants.isolation * features.isolation[:, WHITE]
        crowded = (candidates[:, col.CROWDING] > _CROWDED_SHARE) & view.viewpoint.camera.is_low
        errors = view.viewpoint.errors(mm)
        columns = zip(
            map(tuple, mm.tolist()),
            map(tuple, (RADIUS_SD * errors[:, RADII_PER_MM]).tolist()),
            map(tuple, (errors[:, SD_MM] * np.where(crowded, _CROWDED_SDS, 1)[:, None]).tolist()),
            doubts.tolist(),
            features.costs(constants),
            unlikeness,
            (candidates[:, col.STREAK_MM] > 0).tolist(),
            crowded.tolist(),
            strict=True,
        )
        first, self._serials = self._serials, self._serials + len(mm)
        return [Detection(first + k, t, place, view.calibration, *rest) for k, (place, *rest) in enumerate(columns)]


def _placed(candidates: Floats, viewpoint: Viewpoint) -> Floats:
    placed = candidates.copy()
    placed[:, col.X_MM : col.Y_MM + 1] = viewpoint.ball_mm(candidates[:, : col.RADIUS])
    return placed
