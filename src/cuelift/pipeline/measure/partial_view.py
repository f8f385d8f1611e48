"""Measuring the frames of a camera that shows part of the table, before it is known where that camera stands."""

from cuelift.arrays import Floats
from cuelift.calibration.border import hull_of
from cuelift.calibration.calibrate import Survey
from cuelift.calibration.camera import Camera
from cuelift.calibration.clues import Clues
from cuelift.calibration.following.follower import Follower, followed, rescaled
from cuelift.calibration.stand_in import radius_plane_of, stand_in
from cuelift.calibration.verdict import judge
from cuelift.detection import columns as col
from cuelift.detection.cover import OpenCloth
from cuelift.detection.scan import Scan
from cuelift.detection.sizes import find_spheres, radii_by_plane
from cuelift.detection.zones import zones_within
from cuelift.pipeline.measure.measurements import PartialFrame, Reference
from cuelift.pipeline.measure.pace import Pace
from cuelift.pipeline.observations import is_next
from cuelift.video.canvas import quick_bgr
from cuelift.video.picture import Frame

_SURVEY_S = 2.5  # a survey costs as much as ten frames, and following drifts very little
_FEWEST_EDGES = 3  # that settle a camera where the balls are too few to


class PartialView:
    """Each frame is steadied to a recent reference frame, in which balls are sought with a stand-in for the camera."""

    def __init__(self, frame: Frame, camera: Camera, survey: Clues) -> None:
        self._table, self._cloth, self._surveyed_s = survey.table, survey.evidence.cloth, frame.time_s
        self._last = frame.index, frame.time_s
        self._revision = self._covered = -1  # of the scan, when the candidates and the cover were last taken from it
        self.pace = Pace()
        self._refer_to(frame, survey.evidence.hull_px, camera, survey, None)

    @staticmethod
    def start(frame: Frame, survey: Survey) -> "PartialView | None":
        """None if the frame shows no balls on a cloth."""
        camera = _stand_in(survey.clues)
        return PartialView(frame, camera, survey.clues) if camera and survey.clues else None

    @property
    def motion(self) -> Floats:
        """From the reference to the frame last held, in displayed pixels."""
        return rescaled(self._follower.motion, self._scale)

    @property
    def is_resting(self) -> bool:
        return self.pace.is_resting and self._scan.shows_cue_ball

    def is_still_in(self, later: Frame) -> bool:
        return self._scan.is_still_in(later.picture, self._follower.motion if self._follower.has_moved else None)

    def rest_until(self, later: Frame) -> None:
        """Count the frames before this one as measured, so that it follows on."""
        self._last = later.index - 1, self._last[1]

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
            bgr, camera = quick_bgr(frame.picture), followed(self._scan.camera, follower.motion)
            survey = Survey(bgr, self._table, find_spheres).clues if survey_is_due else None
            self._surveyed_s = frame.time_s if survey_is_due else self._surveyed_s
            self._refer_to(frame, hull_of(self._cloth, bgr), _stand_in(survey) or camera, survey, follower)
        elif frame.index != self._reference.frame and not passes:
            self._scan.update(frame, follower.motion if follower.has_moved else None)
        scan = self._scan
        if not passes:
            self.pace.note(frame.time_s, scan.candidates, lacks_a_ball=scan.lacks_a_ball)
        if scan.revision != self._revision:
            self._candidates, self._revision = col.rescaled(scan.candidates, self._scale), scan.revision
        if scan.thorough_s == frame.time_s and scan.paintings != self._covered:
            self._open_cloth, self._covered = OpenCloth.of(scan.surface, scan.candidates, self._scale), scan.paintings
        return PartialFrame(
            frame.index,
            frame.time_s,
            self._reference,
            self.motion,
            self._candidates,
            self._open_cloth,
            self._revision,
            self._covered,
            repeated,
            passes,
        )

    def _refer_to(
        self, frame: Frame, hull_px: Floats, camera: Camera, survey: Clues | None, earlier: Follower | None
    ) -> None:
        picture, shape = frame.picture, (frame.picture.height, frame.picture.width)
        radii_px = radii_by_plane(radius_plane_of(camera), shape)
        self._scale = scale = picture.display_scale
        self._scan = scan = Scan(frame, camera, zones_within(hull_px, shape), radii_px, is_stand_in=True)
        self._reference = Reference(
            frame.index,
            (round(picture.width * scale), round(picture.height * scale)),
            scan.surface.cloth_bgr,
            rescaled(earlier.motion, scale) if earlier else None,
            survey,
        )
        self._follower: Follower = Follower(picture, scan.on_table, earlier)
        self._revision = self._covered = -1


def _stand_in(clues: Clues | None) -> Camera | None:
    """A camera that shows the balls at their right sizes, if there are any balls."""
    if not (clues and clues.spheres and len(clues.spheres.px)):
        return None
    if (radius_plane := clues.spheres.radius_plane) is None:
        if len(clues.evidence.edges) < _FEWEST_EDGES or not (fit := judge(clues).fit):
            return None
        radius_plane = radius_plane_of(fit.camera)
    return stand_in(radius_plane, clues.evidence.size_px, clues.table)
