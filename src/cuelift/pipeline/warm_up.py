"""Compiling the kernels, or loading them from the cache, before any footage is at stake."""

import cv2
import numpy as np

from cuelift.calibration.camera import Camera
from cuelift.calibration.cloth import may_show_table
from cuelift.calibration.outline import Outline
from cuelift.calibration.registration import register
from cuelift.detection.scan import Scan
from cuelift.game.snooker import SNOOKER
from cuelift.pipeline.analyser import Analyser
from cuelift.pipeline.observations import Observation, Setup
from cuelift.pipeline.settings import Settings
from cuelift.video.picture import Frame, Picture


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
    register(pictures[0].bgr())
    Outline(camera, pictures[0]).holds(pictures[1])
    scan, analyser = Scan(Frame(0, 0.0, pictures[0]), camera), Analyser(Settings())
    setup = Setup(camera, scan.cloth_bgr, 0.0, (520, 280))
    for frame, picture in enumerate(pictures):
        scan.update(Frame(frame, frame / 25, picture))
        analyser.take(Observation(frame, frame / 25, setup, scan.rows, scan.cover, follows=frame > 0))
