"""The classical baseline's pixel work: the table and the balls of a picture, or of each frame of a video."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from cuelift.arrays import Pixels
from cuelift.baselines.classical_balls import find_balls
from cuelift.baselines.classical_table import cloth_mask, find_table
from cuelift.calibration.camera import Camera
from cuelift.game.colours import COLOURS
from cuelift.game.values import Game
from cuelift.identity.layout import CueBall, Layout
from cuelift.records.shots import Ball
from cuelift.video.picture import Frame

_WHITES = 4  # kept from each frame, so that a glove need not displace the ball that is being followed
_THUMBNAIL_WIDTH_PX = 160
# The homography is kept until the cloth's mask differs from the one that it was fitted to by this share of its area.
_CHANGE_OF_VIEW = 0.12


@dataclass(frozen=True, eq=False)
class MeasuredFrame:
    frame: int
    time_s: float
    camera: Camera
    balls: tuple[Ball, ...]


def measure_picture(bgr: Pixels, game: Game) -> Layout:
    camera = find_table(bgr, game.table)
    if camera is None:
        return Layout(reason="no four-sided region of cloth")
    balls = find_balls(bgr, camera, game.inventory)
    cue = next((CueBall(ball.px, ball.mm, None) for ball in balls if ball.colour == "white" and ball.px), None)
    return Layout(camera.matrix, cue, balls)


def measure_frames(frames: Iterable[Frame], game: Game, colours: Sequence[str] = COLOURS) -> Iterator[MeasuredFrame]:
    """Each frame that shows a table. None depends on a later one."""
    camera, fitted = None, np.zeros(0, np.uint8)
    for frame in frames:
        bgr = frame.picture.bgr()
        step = max(bgr.shape[1] // _THUMBNAIL_WIDTH_PX, 1)
        cloth = cloth_mask(np.ascontiguousarray(bgr[::step, ::step]))
        if cloth.shape != fitted.shape or cv2.countNonZero(cloth ^ fitted) > _CHANGE_OF_VIEW * cv2.countNonZero(fitted):
            camera, fitted = find_table(bgr, game.table), cloth
        if camera:
            yield MeasuredFrame(
                frame.index, frame.time_s, camera, find_balls(bgr, camera, game.inventory, colours, _WHITES)
            )
