"""Compiling the kernels, or loading them from the cache, before any footage is at stake."""

import cv2
import numpy as np

from cuelift.arrays import Pixels
from cuelift.calibration.calibrate import Calibration
from cuelift.calibration.camera import Camera
from cuelift.calibration.clues import Clues
from cuelift.calibration.evidence import find_evidence
from cuelift.calibration.fit import refine
from cuelift.calibration.following.follower import Follower
from cuelift.calibration.model import CameraModel
from cuelift.detection import columns as col
from cuelift.detection.appearance import describe
from cuelift.detection.cover import Cover, CoverMeter, cells_mm
from cuelift.detection.sizes import find_spheres, radii_by_camera
from cuelift.detection.surface import Surface
from cuelift.detection.zones import placed, zones_of
from cuelift.game.snooker import SNOOKER
from cuelift.physics.shot import fit_shot
from cuelift.pipeline.assemble.assembler import Assembler
from cuelift.pipeline.measure.pace import Pace
from cuelift.pipeline.measure.registration import Registration
from cuelift.pipeline.measure.whole_view import WholeView
from cuelift.pipeline.observations import Observation, Setup
from cuelift.pipeline.settings import Settings
from cuelift.video.canvas import Canvas, is_repeat
from cuelift.video.combs import decombed
from cuelift.video.picture import Frame, Picture
from cuelift.video.steadying import SteadyPicture
from cuelift.video.tiles import tiles_above


def warm_up(turn: int = 0) -> None:
    """Follow a white disc over a green rectangle, which takes the kernels through their one signature.

    Turn 0 goes in the order of an analysis. Later turns go backwards, each from a stage of its own, so that processes
    that start together compile different kernels and find the rest in the cache. For that, some stages are the last
    parts of `track`, which can be reached without its first.
    """
    scene = _Scene()
    stages = [
        scene.register,
        scene.seek_balls,
        scene.track,
        scene.name,
        scene.compare,
        scene.describe,
        scene.follow,
        scene.fit_stroke,
    ]
    for step in range(len(stages)):
        stages[(-turn - step) % len(stages) if turn else step]()


class _Scene:
    def __init__(self) -> None:
        projection = np.array([[0, 900, -260, 1.82e6], [900, 0, -140, 0.98e6], [0, 0, -1, 7000]])
        self._camera = Camera.of(projection, SNOOKER.table)
        self._bgr = _drawn(200)
        self._evidence = next(find_evidence(self._bgr))
        self._first, self._second = Picture.from_bgr(self._bgr), Picture.from_bgr(_drawn(206))
        self._ball = np.zeros((1, col.COLUMNS), np.float32)
        self._ball[0, : col.CHANCE + 1] = 200, 140, 3, 0.2, 0.2, 1

    def register(self) -> None:
        refine(CameraModel.of(self._camera, self._evidence.size_px), Clues(SNOOKER.table, self._evidence))
        teeth = self._bgr.copy()
        teeth[::2] = 255
        decombed(Picture.from_bgr(teeth))

    def track(self) -> None:
        frames = [Frame(0, 0.0, self._first), Frame(1, 0.04, self._second)]
        view, assembler = (
            WholeView(frames[0], Registration(self._first, Calibration(self._camera, evidence=self._evidence)), []),
            Assembler(Settings()),
        )
        for frame in frames:
            view.holds(frame)
            assembler.take_measurements([view.measure(frame, is_repeat(frame.picture, self._first))])

    def name(self) -> None:
        cover = Cover(np.packbits(np.zeros(len(cells_mm(SNOOKER.table)), np.bool_)), SNOOKER.table)
        setup = Setup(self._camera, self._evidence.cloth.bgr, 1.0, self._evidence.size_px)
        Assembler(Settings()).take_measurements([Observation(0, 0.0, setup, self._ball, cover)])

    def compare(self) -> None:
        tiles, pace = tiles_above(self._first.y.copy(), 0), Pace()
        canvas = Canvas(self._first, tiles)
        canvas.changed_squares(self._second, np.array([[0, 0, 8, 8]]), resampled=False)
        canvas.take(self._second, canvas.changes(self._second, tiles, resampled=False))
        is_repeat(self._second, self._first)
        for time_s in (0.0, 0.04):
            pace.note(time_s, self._ball, lacks_a_ball=False)

    def describe(self) -> None:
        camera, shape = self._camera, self._bgr.shape
        surface = Surface(self._bgr, zones_of(camera, shape), radii_by_camera(camera, shape))
        describe(surface, self._ball, 0)
        CoverMeter(surface, camera).measure(placed(self._ball, camera))

    def follow(self) -> None:
        everywhere = np.ones((1, 1), np.uint8)
        follower = Follower(self._first, everywhere)
        follower.follow(self._second)
        SteadyPicture(self._first).of(self._second, follower.motion, everywhere)

    def seek_balls(self) -> None:
        find_spheres(self._bgr, self._evidence)

    def fit_stroke(self) -> None:
        t = np.arange(12) / 25
        fit_shot([("white", t, np.column_stack([0 * t, 900 * t - 400 * t**2]))])


def _drawn(ball_x: int) -> Pixels:
    bgr = np.zeros((280, 520, 3), np.uint8)
    bgr[20:260, 24:496] = 10, 150, 10
    cv2.circle(bgr, (ball_x, 140), 3, (160, 235, 220), -1)
    return bgr
