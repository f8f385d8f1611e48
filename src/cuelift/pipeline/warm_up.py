"""Compiling the kernels, or loading them from the cache, before any footage is at stake."""

import cv2
import numpy as np

from cuelift.calibration.camera import Camera
from cuelift.calibration.cloth import may_show_table
from cuelift.calibration.following import Follower
from cuelift.calibration.registration import register
from cuelift.calibration.spheres import find_spheres
from cuelift.game.snooker import SNOOKER
from cuelift.pipeline.analyser import Analyser
from cuelift.pipeline.settings import Settings
from cuelift.pipeline.whole_view import WholeView
from cuelift.video.canvas import is_repeat
from cuelift.video.picture import Frame, Picture
from cuelift.video.steadying import SteadyPicture


def warm_up() -> None:
    """Follow a white disc over a green rectangle, which takes every kernel through its one signature."""
    camera = Camera.of(np.array([[0, 900, -260, 1.82e6], [900, 0, -140, 0.98e6], [0, 0, -1, 7000]]), SNOOKER.table)
    pictures = []
    for x in (200, 206):
        bgr = np.zeros((280, 520, 3), np.uint8)
        bgr[20:260, 24:496] = 10, 150, 10
        cv2.circle(bgr, (x, 140), 3, (160, 235, 220), -1)
        pictures.append(Picture.from_bgr(bgr))
    may_show_table(pictures[0])
    register(pictures[0].bgr(), SNOOKER.table)
    frames = [Frame(index, index / 25, picture) for index, picture in enumerate(pictures)]
    view, analyser = WholeView(frames[0], camera, 0.0, []), Analyser(Settings())
    for frame in frames:
        view.holds(frame)
        analyser.take(view.measure(frame, is_repeat(frame.picture, pictures[0])))
    everywhere = np.ones((1, 1), np.uint8)
    follower = Follower(pictures[0], everywhere)
    follower.follow(pictures[1])
    SteadyPicture(pictures[0]).of(pictures[1], follower.motion, everywhere)
    find_spheres(pictures[0].bgr())
