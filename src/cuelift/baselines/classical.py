"""The two stages of `pipeline` for the classical baseline, which looks at every frame."""

import json
import zlib
from collections.abc import Iterable, Sequence

import numpy as np

from cuelift.baselines.classical_frames import Look, look_at
from cuelift.baselines.classical_shots import ClassicalNarrator
from cuelift.calibration.camera import Camera
from cuelift.pipeline.skipping import Segment
from cuelift.records.shots import Analysis, Ball
from cuelift.video.files import Source
from cuelift.video.index import VideoIndex
from cuelift.video.losses import Stretch, describe
from cuelift.video.reader import Video


def observe(path: Source, segments: Sequence[Segment]) -> bytes:
    """Each segment is begun afresh, so that the result does not depend on how they are shared out."""
    with Video(path) as video:
        rows = [
            (look.frame, look.time_s, look.camera.matrix.tolist(), [(it.colour, it.mm, it.px) for it in look.balls])
            for segment in segments
            for look in look_at(video.frames(segment))
        ]
        return zlib.compress(json.dumps([rows, video.lost]).encode(), 1)


def assemble(source: str, index: VideoIndex, observations: Iterable[bytes]) -> Analysis:
    narrator, shots = ClassicalNarrator(), []
    lost_s: list[Stretch] = []
    for packed in observations:
        rows, lost = json.loads(zlib.decompress(packed))
        lost_s += map(tuple, lost)
        for frame, time_s, matrix, found in rows:
            balls = tuple(Ball(colour, tuple(mm), tuple(px)) for colour, mm, px in found)
            shots += narrator.take(Look(frame, time_s, Camera(np.array(matrix)), balls))
    shots += narrator.lose_table()
    warnings = (*index.warnings, *describe(lost_s))
    views = tuple(narrator.views)
    return Analysis(source, index.frames, index.duration_s, index.size_px, views, tuple(shots), warnings)
