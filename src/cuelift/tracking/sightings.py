"""What the pixel work hands to the tracker, and its form as bytes.

A sighting depends on no frame before the last key frame at which watching began afresh. So a video can be watched
in chunks, in any order and on any machine, and the tracker sees the very same sightings.
"""

import io
import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats
from cuelift.vision import pool
from cuelift.vision.camera import Camera
from cuelift.vision.cover import COVER_BYTES, Cover


@dataclass(frozen=True, eq=False)
class Setup:
    """One registration, in displayed pixels."""

    camera: Camera
    cloth_bgr: Floats
    baulk_evidence: float


@dataclass(frozen=True, eq=False)
class Sighting:
    """One frame that shows the table. Where nothing changed, `rows` is the same object as in the frame before."""

    frame: int
    time_s: float
    setup: Setup
    rows: Floats
    cover: Cover


def pack(sightings: Sequence[Sighting], lost_s: Sequence[tuple[float, float]]) -> bytes:
    setups: list[Setup] = []
    states: list[Sighting] = []
    frames = []
    for sighting in sightings:
        if not setups or setups[-1] is not sighting.setup:
            setups.append(sighting.setup)
        if not states or states[-1].rows is not sighting.rows:
            states.append(sighting)
        frames.append((sighting.frame, sighting.time_s, len(setups) - 1, len(states) - 1))
    buffer = io.BytesIO()
    for array in (
        np.array(frames, np.float64),
        np.array([[*setup.camera.matrix.flat, *setup.cloth_bgr, setup.baulk_evidence] for setup in setups]),
        np.cumsum([0, *(len(state.rows) for state in states)]),
        np.concatenate([np.zeros((0, pool.COLUMNS), np.float32), *(state.rows for state in states)]),
        np.array([state.cover.bits for state in states], np.uint8).reshape(-1, COVER_BYTES),
        np.array(lost_s, np.float64),
    ):
        np.save(buffer, array, allow_pickle=False)
    return zlib.compress(buffer.getvalue(), 1)


def unpack(packed: bytes) -> tuple[list[Sighting], list[tuple[float, float]]]:
    buffer = io.BytesIO(zlib.decompress(packed))
    frames, setup_rows, starts, rows, covers, lost_s = (np.load(buffer, allow_pickle=False) for _ in range(6))
    setups = [Setup(Camera(row[:12].reshape(3, 4)), row[12:15], float(row[15])) for row in setup_rows]
    states = [(rows[starts[k] : starts[k + 1]], Cover(bits)) for k, bits in enumerate(covers)]
    sightings = [
        Sighting(int(frame), time_s, setups[int(setup)], *states[int(state)])
        for frame, time_s, setup, state in frames.tolist()
    ]
    return sightings, [(start_s, end_s) for start_s, end_s in lost_s.tolist()]
