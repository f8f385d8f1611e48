"""Compiling the kernels, or loading them from the cache, before any footage is at stake."""

import cv2
import numpy as np

from cuelift.arrays import Pixels
from cuelift.calibration.camera import Camera
from cuelift.calibration.cloth import may_show_table
from cuelift.calibration.following import Follower
from cuelift.calibration.registration import register
from cuelift.calibration.spheres import find_spheres
from cuelift.detection.candidates import given_candidates
from cuelift.detection.columns import NO_CANDIDATES
from cuelift.detection.streaks import with_streaks
from cuelift.detection.surface import Surface
from cuelift.detection.zones import zones_of
from cuelift.game.snooker import SNOOKER
from cuelift.physics.shot import fit_shot
from cuelift.pipeline.analyser import Analyser
from cuelift.pipeline.settings import Settings
from cuelift.pipeline.whole_view import WholeView
from cuelift.video.canvas import is_repeat
from cuelift.video.picture import Frame, Picture
from cuelift.video.steadying import SteadyPicture


def warm_up(turn: int = 0) -> None:
    """Follow a white disc over a green rectangle, which takes the kernels through their one signature.

    Turn 0 goes in the order of an analysis. Later turns go backwards, each from a stage of its own, so that processes
    that start together compile different kernels and find the rest in the cache.
    """
    scene = _Scene()
    stages = [scene.register, scene.track, scene.follow, scene.seek_streaks, scene.describe, scene.fit_stroke]
    for step in range(len(stages)):
        stages[(-turn - step) % len(stages) if turn else step]()


class _Scene:
    def __init__(self) -> None:
        projection = np.array([[0, 900, -260, 1.82e6], [900, 0, -140, 0.98e6], [0, 0, -1, 7000]])
        self._camera = Camera.of(projection, SNOOKER.table)
        self._bgr = _drawn(200)
        self._first, self._second = Picture.from_bgr(self._bgr), Picture.from_bgr(_drawn(206))

    def register(self) -> None:
        may_show_table(self._first)
        register(self._bgr, SNOOKER.table)
        find_spheres(self._bgr)

    def track(self) -> None:
        frames = [Frame(0, 0.0, self._first), Frame(1, 0.04, self._second)]
        view, analyser = WholeView(frames[0], self._camera, 0.0, []), Analyser(Settings())
        for frame in frames:
            view.holds(frame)
            analyser.take(view.measure(frame, is_repeat(frame.picture, self._first)))

    def follow(self) -> None:
        everywhere = np.ones((1, 1), np.uint8)
        follower = Follower(self._first, everywhere)
        follower.follow(self._second)
        SteadyPicture(self._first).of(self._second, follower.motion, everywhere)

    def seek_streaks(self) -> None:
        with_streaks(self._surface(), np.zeros((0, 4), np.int64), NO_CANDIDATES, NO_CANDIDATES)

    def describe(self) -> None:
        given_candidates(self._surface(), np.array([[200.0, 140.0]]))

    def fit_stroke(self) -> None:
        t = np.arange(12) / 25
        fit_shot([("white", t, np.column_stack([0 * t, 900 * t - 400 * t**2]))])

    def _surface(self) -> Surface:
        return Surface(self._bgr, self._camera, zones_of(self._camera, self._bgr.shape[:2]))


def _drawn(ball_x: int) -> Pixels:
    bgr = np.zeros((280, 520, 3), np.uint8)
    bgr[20:260, 24:496] = 10, 150, 10
    cv2.circle(bgr, (ball_x, 140), 3, (160, 235, 220), -1)
    return bgr
