"""Single frames of a video as a player displays them."""

from collections.abc import Iterable, Iterator

import cv2
import numpy as np

from cuelift.arrays import Pixels
from cuelift.video.files import Source
from cuelift.video.index import VideoIndex
from cuelift.video.reader import read_frames


def displayed_frames(path: Source, frames: Iterable[int], index: VideoIndex) -> Iterator[tuple[int, Pixels]]:
    """A large video is decoded smaller, whereas marks and cameras are in displayed pixels."""
    for frame in read_frames(path, frames, index):
        yield frame.index, np.asarray(cv2.resize(frame.picture.bgr(), index.size_px), np.uint8)
