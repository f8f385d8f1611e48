"""Register the regulation table to one picture, or say why it cannot be done."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.ball_size import NOT_SNOOKER, has_pool_balls
from cuelift.calibration.baulk import SOME_EVIDENCE, orient
from cuelift.calibration.camera import Camera
from cuelift.calibration.cloth import Cloth
from cuelift.calibration.cushions import CushionTops
from cuelift.calibration.pose import camera_over
from cuelift.calibration.quadrilateral import find_corners
from cuelift.calibration.rim import RimSearch, rim_corners_mm
from cuelift.calibration.spheres import find_spheres
from cuelift.game.values import Table

_OVERHANG_COSTS = (4.0, 0.25)  # first see past what hides the cloth, then past green things that touch it
_MIN_SIDE_PX = 64
_CORNER_SLACK = 0.05  # of the picture: rough corners that are further outside it are not worth refining
_MAX_ODDNESS = 8.0  # standard deviations from an ordinary lens
_MIN_ELEVATION_DEGREES = 12.0  # main cameras stand at 17 or more, floor cameras below 10
_MIN_CLOTH_SHARE = 0.55  # of the playing area


@dataclass(frozen=True)
class Registration:
    """A camera, or the reason why there is none.

    `baulk_evidence`, from 0 to 1, is how clearly the baulk line and D were seen at the end that the camera calls baulk.
    Without it, the far end is baulk.
    """

    camera: Camera | None
    reason: str | None = None
    baulk_evidence: float = 0.0


class _Failure(IntEnum):
    """In the order of the checks, so that the greatest explains the guess that came closest."""

    NO_CLOTH = 0
    NO_RIM = 1
    NO_POCKETS = 2
    WRONG_SHAPE = 3
    CUT_OFF = 4
    TOO_LOW = 5
    HIDDEN = 6


_REASONS = {
    _Failure.NO_CLOTH: "no table: the picture has no large area of green cloth",
    _Failure.NO_RIM: "no whole table: the cloth does not have four straight cushions inside the picture",
    _Failure.NO_POCKETS: "no whole table: the pockets are not where they should be",
    _Failure.WRONG_SHAPE: "no whole table: the cloth does not have a snooker table's proportions",
    _Failure.CUT_OFF: "no whole table: part of the playing area is outside the picture",
    _Failure.TOO_LOW: "the camera is too low to measure the table from",
    _Failure.HIDDEN: "too much of the table is hidden",
}


def _inside(px: Floats, size_px: tuple[int, int], slack: float = 0.0) -> bool:
    return bool((np.abs((px + 0.5) / size_px - 0.5) <= 0.5 + slack).all())


def _objection(camera: Camera, cloth: Cloth, size_px: tuple[int, int]) -> _Failure | None:
    reach_mm = rim_corners_mm(camera.table, -camera.table.ball_radius_mm)
    if (camera.radius_px(reach_mm) <= 0).any() or not _inside(camera.ball_px(reach_mm), size_px):
        return _Failure.CUT_OFF
    if camera.position_mm[2] < np.sin(np.radians(_MIN_ELEVATION_DEGREES)) * np.linalg.norm(camera.position_mm):
        return _Failure.TOO_LOW
    return _Failure.HIDDEN if cloth.share_within(camera.ball_px(reach_mm)) < _MIN_CLOTH_SHARE else None


def _fit(bgr: Pixels, cloth: Cloth, corners: Floats | None, table: Table) -> Camera | _Failure:
    size_px = bgr.shape[1], bgr.shape[0]
    if corners is None or not _inside(corners, size_px, _CORNER_SLACK):
        return _Failure.NO_RIM
    rim = RimSearch(bgr, corners).fit()
    if rim is None:
        return _Failure.NO_RIM
    # Either pair of sides may be the long one.
    guesses = [
        CushionTops(np.roll(rim.corners, turn, axis=0), rim.lens, table, table.cushion_width_mm) for turn in (0, 1)
    ]
    tables = [tops.centred_on_pockets(bgr) for tops in guesses if not tops.leans_on_picture_edge(size_px)]
    if not tables:
        return _Failure.NO_RIM
    planes = [tops.with_measured_width(bgr).homography() for tops in tables if tops is not None]
    if not planes:
        return _Failure.NO_POCKETS
    camera, oddness = min((camera_over(plane, table, size_px) for plane in planes), key=lambda fit: fit[1])
    if not oddness <= _MAX_ODDNESS:
        return _Failure.WRONG_SHAPE
    objection = _objection(camera, cloth, size_px)
    return camera if objection is None else objection


def register(bgr: Pixels, table: Table) -> Registration:
    """Fit a camera to the table in a (height, width, 3) picture. The positions of balls play no part."""
    failure = _Failure.NO_CLOTH
    if min(bgr.shape[:2]) >= _MIN_SIDE_PX:
        bgr = np.ascontiguousarray(bgr)
        cloth = Cloth(bgr)
        for border in cloth.borders():
            for corners in find_corners(border, cloth.step_px, _OVERHANG_COSTS):
                fit = _fit(bgr, cloth, corners, table)
                if isinstance(fit, Camera):
                    camera, evidence = orient(bgr, fit)
                    if evidence < SOME_EVIDENCE and has_pool_balls(camera, find_spheres(bgr)):
                        return Registration(None, NOT_SNOOKER)
                    return Registration(camera, baulk_evidence=evidence)
                failure = max(failure, fit)
    return Registration(None, _REASONS[failure])
