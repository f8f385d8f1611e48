"""Measuring the frames of a camera that shows part of the table, before it is known where that camera stands."""

import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.calibrate import gather
from cuelift.calibration.camera import Camera
from cuelift.calibration.clues import Clues
from cuelift.calibration.following import Follower, followed, rescaled
from cuelift.calibration.following_stand_in import radius_plane_of, stand_in
from cuelift.calibration.spheres_seeds import cloth_region
from cuelift.calibration.verdict import judge
from cuelift.detection.cover import OpenCloth
from cuelift.detection.scan import Scan, worth_tracking
from cuelift.game.values import Table
from cuelift.pipeline.measurements import PartialFrame, Reference
from cuelift.pipeline.observations import is_next
from cuelift.pipeline.pace import Pace
from cuelift.video.canvas import quick_bgr
from cuelift.video.picture import Frame

_SURVEY_S = 2.5  # a survey costs as much as ten frames, and following drifts very little
_FEWEST_EDGES = 3  # that settle a camera where the balls are too few to
_LEAST_RADIUS_PX = 2.0  # the cloth of a farther table, or a green wall, is left out


class PartialView:
    """Each frame is steadied to a recent reference frame, in which balls are sought with a stand-in for the camera."""

    def __init__(self, frame: Frame, bgr: Pixels, camera: Camera, survey: Clues) -> None:
        self._table, self._surveyed_s = survey.table, frame.time_s
        self._last = frame.index, frame.time_s
        self._revision = self._covered = -1  # of the scan, when the candidates and the cover were last taken from it
        self.pace = Pace(camera)
        self._refer_to(frame, bgr, camera, survey, None)

    @staticmethod
    def start(frame: Frame, table: Table) -> "PartialView | None":
        """None if the frame shows no balls on a cloth."""
        bgr = quick_bgr(frame.picture)
        camera, survey = _surveyed(bgr, table)
        return PartialView(frame, bgr, camera, survey) if camera and survey else None

    @property
    def motion(self) -> Floats:
        """From the reference to the frame last held, in displayed pixels."""
        return rescaled(self._follower.motion, self._scale)

    def holds(self, frame: Frame) -> bool:
        return is_next(*self._last, frame.index, frame.time_s) and self._follower.follow(frame.picture)

    def measure(self, frame: Frame, repeated: bool, *, may_pass: bool = False) -> PartialFrame:
        """`frame` is the one last held, or the first."""
        passes = may_pass and not self.pace.is_due(frame.time_s, frame.time_s - self._last[1])
        self._last, follower = (frame.index, frame.time_s), self._follower
        survey_is_due = frame.time_s - self._surveyed_s > _SURVEY_S
        if follower.is_stale or survey_is_due:
            passes = False
            if survey_is_due:
                self.pace.change_pixels()
            bgr, camera = quick_bgr(frame.picture), followed(self._scan.surface.camera, follower.motion)
            better, survey = _surveyed(bgr, self._table) if survey_is_due else (None, None)
            self._surveyed_s = frame.time_s if survey_is_due else self._surveyed_s
            self._refer_to(frame, bgr, better or camera, survey, follower)
        elif frame.index != self._reference.frame and not passes:
            self._scan.update(frame, follower.motion if follower.has_moved else None)
        scan = self._scan
        if not passes:
            self.pace.note(frame.time_s, scan.candidates)
        if scan.revision != self._revision:
            self._candidates, self._revision = worth_tracking(scan.candidates, self._scale), scan.revision
        if scan.thorough_s == frame.time_s and scan.revision != self._covered:
            self._open_cloth, self._covered = OpenCloth.of(scan.surface, scan.candidates, self._scale), scan.revision
        return PartialFrame(
            frame.index,
            frame.time_s,
            self._reference,
            self.motion,
            self._candidates,
            self._open_cloth,
            repeated,
            passes,
        )

    def _refer_to(
        self, frame: Frame, bgr: Pixels, camera: Camera, survey: Clues | None, earlier: Follower | None
    ) -> None:
        picture, zones = frame.picture, cloth_region(bgr)
        across, down, level = radius_plane_of(camera)
        zones[np.arange(len(zones)) * down + level + across * picture.width / 2 < _LEAST_RADIUS_PX] = 0
        self._scale = scale = picture.display_scale
        self._scan = scan = Scan(frame, camera, zones)
        self._reference = Reference(
            frame.index,
            (round(picture.width * scale), round(picture.height * scale)),
            scan.surface.cloth_bgr,
            rescaled(earlier.motion, scale) if earlier else None,
            survey,
        )
        self._follower: Follower = Follower(picture, scan.watched, earlier)
        self._revision = self._covered = -1


def _surveyed(bgr: Pixels, table: Table) -> tuple[Camera | None, Clues | None]:
    """A camera that shows the balls at their right sizes, if there are any balls, and the picture's clues."""
    clues = gather(bgr, table)
    if not (clues and clues.spheres):
        return None, clues
    if (radius_plane := clues.spheres.radius_plane) is None:
        if len(clues.evidence.edges) < _FEWEST_EDGES or not (fit := judge(clues).fit):
            return None, clues
        radius_plane = radius_plane_of(fit.camera)
    return stand_in(radius_plane, clues.evidence.size_px, table), clues
