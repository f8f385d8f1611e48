"""What the pixel work hands to the tracker, and its form as bytes.

An observation depends on no frame before the last key frame at which watching began afresh. So a video can be watched
in chunks, in any order and on any machine, and the tracker sees the very same observations.
"""

import io
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.detection import columns as col
from cuelift.detection.cover import COVER_BYTES, Cover


@dataclass(frozen=True, eq=False)
class Setup:
    """One registration, in displayed pixels."""

    camera: Camera
    cloth_bgr: Floats
    baulk_evidence: float


@dataclass(frozen=True, eq=False)
class Observation:
    """One frame that shows the table. Where nothing changed, `rows` is the same object as in the frame before."""

    frame: int
    time_s: float
    setup: Setup
    rows: Floats
    cover: Cover


_Item = TypeVar("_Item")


def _place(items: list[_Item], item: _Item) -> int:
    """The item's index, after adding it unless it is the last one."""
    if not items or items[-1] is not item:
        items.append(item)
    return len(items) - 1


def pack(observations: Sequence[Observation], lost_s: Sequence[tuple[float, float]]) -> bytes:
    setups: list[Setup] = []
    pools: list[Floats] = []
    covers: list[Cover] = []
    frames = [
        (it.frame, it.time_s, _place(setups, it.setup), _place(pools, it.rows), _place(covers, it.cover))
        for it in observations
    ]
    buffer = io.BytesIO()
    for array in (
        np.array(frames, np.float64),
        np.array([[*setup.camera.matrix.flat, *setup.cloth_bgr, setup.baulk_evidence] for setup in setups]),
        np.cumsum([0, *(len(rows) for rows in pools)]),
        np.concatenate([np.zeros((0, col.COLUMNS), np.float32), *pools]),
        np.array([cover.bits for cover in covers], np.uint8).reshape(-1, COVER_BYTES),
        np.array(lost_s, np.float64),
    ):
        np.save(buffer, array, allow_pickle=False)
    return zlib.compress(buffer.getvalue(), 1)


def unpack(packed: bytes) -> tuple[list[Observation], list[tuple[float, float]]]:
    buffer = io.BytesIO(zlib.decompress(packed))
    frames, setup_rows, starts, rows, bits, lost_s = (np.load(buffer, allow_pickle=False) for _ in range(6))
    setups = [Setup(Camera(row[:12].reshape(3, 4)), row[12:15], float(row[15])) for row in setup_rows]
    pools, covers = [rows[start:stop] for start, stop in pairwise(starts.tolist())], [Cover(row) for row in bits]
    observations = [
        Observation(int(frame), time_s, setups[int(setup)], pools[int(which_pool)], covers[int(cover)])
        for frame, time_s, setup, which_pool, cover in frames.tolist()
    ]
    return observations, [(start_s, end_s) for start_s, end_s in lost_s.tolist()]
