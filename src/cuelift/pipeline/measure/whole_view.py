"""Measuring the frames of a camera that was registered on the whole table, and may shake, pan or zoom a little."""

from dataclasses import replace

from cuelift.arrays import Floats
from cuelift.calibration.following.follower import Follower, followed, rescaled
from cuelift.calibration.spheres import SURE, wrong_table
from cuelift.detection import columns as col
from cuelift.detection.cover import CoverMeter
from cuelift.detection.scan import Scan, carried
from cuelift.detection.sizes import plain_balls, radii_by_camera
from cuelift.detection.zones import zones_of
from cuelift.pipeline.measure.pace import Pace
from cuelift.pipeline.measure.registration import Registration
from cuelift.pipeline.observations import Observation, Setup, is_next
from cuelift.video.picture import Frame
from cuelift.video.steadying import SteadyPicture


class WholeView:
    def __init__(self, registered: Frame, registration: Registration, earlier: list[Frame]) -> None:
        """`first_frame` is that of the first of the `earlier` frames from which the camera fits."""
        self._registered = picture = registered.picture
        self._registration, self._scale = registration, picture.display_scale
        camera, shape = registration.camera, (picture.height, picture.width)
        first = registered
        for frame in reversed(earlier):
            if not registration.holds(frame.picture):
                break
            first = frame
        self.first_frame = first.index
        self._scan = scan = Scan(
            first, camera, zones_of(camera, shape), radii_by_camera(camera, shape), is_stand_in=False
        )
        balls = plain_balls(scan.surface, camera, scan.first_found)
        self.wrong_table, self.plain_balls = wrong_table(camera, balls), int((balls.chance >= SURE).sum())
        self._meter = CoverMeter(scan.surface, camera)
        self._cover, self._covered = self._meter.measure(scan.candidates), scan.paintings
        self._candidates, self._revision = col.rescaled(scan.candidates, self._scale), scan.revision
        size_px = round(picture.width * self._scale), round(picture.height * self._scale)
        baulk_evidence, region = registration.baulk_evidence, registration.region
        self._setup = Setup(camera.scaled(self._scale), scan.surface.cloth_bgr, baulk_evidence, size_px, region=region)
        self._following: tuple[Follower, SteadyPicture] | None = None
        self.pace = Pace()
        self._steady = picture
        self._last: Observation | None = None

    @property
    def motion(self) -> Floats | None:
        """From the registered frame to the one last held, in displayed pixels; None while the camera is fixed."""
        return rescaled(self._following[0].motion, self._scale) if self._following else None

    @property
    def is_relit(self) -> bool:
        return self._registration.is_relit_in(self._steady)

    @property
    def has_strayed(self) -> bool:
        """Whether the camera has moved so far that it is better registered again."""
        return self._following is not None and self._following[0].is_stale

    @property
    def is_resting(self) -> bool:
        return self.pace.is_resting and self._scan.shows_cue_ball

    def is_still_in(self, later: Frame) -> bool:
        return self._scan.is_still_in(later.picture, self._following[0].motion if self._following else None)

    def rest_until(self, later: Frame) -> None:
        """Count the frames before this one as measured, so that it follows on."""
        self._last = self._last and replace(self._last, frame=later.index - 1)

    def may_return_in(self, later: Frame) -> bool:
        return self._registration.holds(later.picture)

    def holds(self, frame: Frame) -> bool:
        """Whether the frame is of this view, following the camera into it if need be."""
        picture, outline = frame.picture, self._registration.outline
        if not self._registration.has_format_of(picture):
            return False
        if not self._following and outline.holds(picture):
            self._steady = picture
            return True
        if not (self._last and is_next(self._last.frame, self._last.time_s, frame.index, frame.time_s)):
            return False
        watched = self._scan.watched
        follower, steadier = self._following or (Follower(self._registered, self._scan.on_table), None)
        if not (follower.follow(picture) and follower.has_moved):
            return False
        steadier = steadier or SteadyPicture(self._registered)
        steady = steadier.of(picture, follower.motion, watched)
        if not outline.holds(steady):
            return False
        self._following, self._steady = (follower, steadier), steady
        return True

    def measure(self, frame: Frame, repeated: bool, *, may_pass: bool = False) -> Observation:
        """`frame` is the one last held, or one of the earlier ones that the camera fits."""
        scan, last, motion = self._scan, self._last, self.motion
        passes = may_pass and last is not None and not self.pace.is_due(frame.time_s, frame.time_s - last.time_s)
        if not passes:
            scan.update(frame if motion is None else replace(frame, picture=self._steady))
            self.pace.note(frame.time_s, scan.candidates, lacks_a_ball=scan.lacks_a_ball)
        same = motion is None
        if scan.revision != self._revision:
            self._candidates, self._revision, same = col.rescaled(scan.candidates, self._scale), scan.revision, False
        if scan.thorough_s == frame.time_s and scan.paintings != self._covered:
            self._cover, self._covered, same = self._meter.measure(scan.candidates), scan.paintings, False
        setup, candidates = self._setup, self._candidates
        if motion is not None:
            setup = replace(setup, camera=followed(setup.camera, motion))
            candidates = carried(candidates, motion, setup.size_px)
        follows = last is not None and is_next(last.frame, last.time_s, frame.index, frame.time_s)
        self._last = Observation(
            frame.index, frame.time_s, setup, candidates, self._cover, follows, follows and same, repeated, passes
        )
        return self._last
