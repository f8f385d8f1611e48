"""The classical baseline as a method. It looks at every frame, and takes nothing from our vision or our tracker."""

import json
import zlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from cuelift.arrays import Pixels
from cuelift.baselines.classical_frames import MeasuredFrame, measure_frames, measure_picture
from cuelift.baselines.classical_shots import ClassicalTracker
from cuelift.calibration.camera import Camera
from cuelift.identity.layout import Layout
from cuelift.pipeline.chunks import Chunk
from cuelift.pipeline.method import Method
from cuelift.pipeline.settings import Settings
from cuelift.records.shots import Analysis, Ball, Shot
from cuelift.video.files import Source
from cuelift.video.index import VideoIndex
from cuelift.video.losses import Stretch, describe
from cuelift.video.reader import Video


class _Assembler:
    def __init__(self, settings: Settings) -> None:
        self._table, self._tracker = settings.game.table, ClassicalTracker(settings.game)
        self._lost_s: list[Stretch] = []

    def take(self, packed: bytes) -> list[Shot]:
        rows, lost = json.loads(zlib.decompress(packed))
        self._lost_s += map(tuple, lost)
        shots = []
        for frame, time_s, matrix, found in rows:
            balls = tuple(Ball(colour, tuple(mm), tuple(px)) for colour, mm, px in found)
            shots += self._tracker.take(MeasuredFrame(frame, time_s, Camera(np.array(matrix), self._table), balls))
        return shots

    def close(self) -> list[Shot]:
        return self._tracker.close()

    def analysis(self, source: str, index: VideoIndex, shots: Sequence[Shot]) -> Analysis:
        views, warnings = tuple(self._tracker.views), (*index.warnings, *describe(self._lost_s))
        video = source, index.frames, index.duration_s, index.size_px
        return Analysis(*video, views, tuple(shots), warnings, table=self._table)


class _Classical:
    def check(self, settings: Settings) -> None:
        if settings.prototypes:
            raise ValueError("the classical method has fixed colours, so it takes no prototypes")

    def identify(
        self, bgr: Pixels, settings: Settings, candidates: ArrayLike | None, camera: ArrayLike | None
    ) -> Layout:
        if not (candidates is None and camera is None):
            raise ValueError("the classical method takes no candidates, camera or prototypes")
        return measure_picture(bgr, settings.game)

    def observe(self, path: Source, chunk: Chunk, settings: Settings) -> bytes:
        """Each segment is begun afresh, so that the result does not depend on how they are shared out."""
        with Video(path) as video:
            rows = [
                (it.frame, it.time_s, it.camera.matrix.tolist(), [(ball.colour, ball.mm, ball.px) for ball in it.balls])
                for segment in chunk.segments
                for it in measure_frames(video.frames(segment), settings.game)
            ]
            return zlib.compress(json.dumps([rows, video.lost]).encode(), 1)

    def assembler(self, settings: Settings) -> _Assembler:
        return _Assembler(settings)


METHOD: Method = _Classical()
