"""The classical baseline's pixel work on a video: the table and the balls of each frame."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from cuelift.baselines.classical_picture import cloth_mask, find_balls, find_table
from cuelift.calibration.camera import Camera
from cuelift.game.colours import COLOURS
from cuelift.records.shots import Ball
from cuelift.video.picture import Frame

_WHITES = 4  # kept from each frame, so that a glove need not displace the ball that is being followed
_THUMBNAIL_WIDTH_PX = 160
# The homography is kept until the cloth's mask differs from the one that it was fitted to by this share of its area.
_CHANGE_OF_VIEW = 0.12


@dataclass(frozen=True, eq=False)
class Look:
    frame: int
    time_s: float
    camera: Camera
    balls: tuple[Ball, ...]


def look_at(frames: Iterable[Frame], colours: Sequence[str] = COLOURS) -> Iterator[Look]:
    """A look for each frame that shows a table. It depends on no later frame."""
    camera, fitted = None, np.zeros(0, np.uint8)
    for frame in frames:
        bgr = frame.picture.bgr()
        step = max(bgr.shape[1] // _THUMBNAIL_WIDTH_PX, 1)
        cloth = cloth_mask(np.ascontiguousarray(bgr[::step, ::step]))
        if cloth.shape != fitted.shape or cv2.countNonZero(cloth ^ fitted) > _CHANGE_OF_VIEW * cv2.countNonZero(fitted):
            camera, fitted = find_table(bgr), cloth
        if camera:
            yield Look(frame.index, frame.time_s, camera, find_balls(bgr, camera, colours, _WHITES))
