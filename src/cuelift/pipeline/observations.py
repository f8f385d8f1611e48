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
from cuelift.detection.cover import Cover
from cuelift.game.values import Table


@dataclass(frozen=True, eq=False)
class Setup:
    """How one frame shows the table, in displayed pixels. A fixed view keeps exactly the same camera."""

    camera: Camera
    cloth_bgr: Floats
    baulk_evidence: float
    size_px: tuple[int, int] = (1280, 720)  # width, height
    whole_table: bool = True


@dataclass(frozen=True, eq=False)
class Observation:
    """One frame that shows the table. The candidates' millimetres, and the cover, are by this frame's camera."""

    frame: int
    time_s: float
    setup: Setup
    candidates: Floats
    cover: Cover
    # The same physical camera was followed here from the last observation, though it may have moved, and though a
    # frame or two may be missing. False at a cut, and where watching began afresh.
    follows: bool = False
    unchanged: bool = False  # it follows, with the camera, the candidates and the cover of the last observation
    repeated: bool = False  # the whole picture is a repeat of the frame before
    skipped: bool = False  # not decoded, because the table lay the same before and after it

    @property
    def rows(self) -> Floats:
        return self.candidates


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
        (
            it.frame,
            it.time_s,
            _place(setups, it.setup),
            _place(pools, it.rows),
            _place(covers, it.cover),
            it.follows,
            it.unchanged,
            it.repeated,
            it.skipped,
        )
        for it in observations
    ]
    buffer = io.BytesIO()
    for array in (
        np.array(frames, np.float64),
        np.array(
            [
                [*setup.camera.matrix.flat, *setup.cloth_bgr, setup.baulk_evidence, *setup.size_px, setup.whole_table]
                for setup in setups
            ]
        ),
        np.cumsum([0, *(len(rows) for rows in pools)]),
        np.concatenate([np.zeros((0, col.COLUMNS), np.float32), *pools]),
        np.array([cover.bits for cover in covers], np.uint8),
        np.array(lost_s, np.float64),
    ):
        np.save(buffer, array, allow_pickle=False)
    return zlib.compress(buffer.getvalue(), 1)


def unpack(packed: bytes, table: Table) -> tuple[list[Observation], list[tuple[float, float]]]:
    buffer = io.BytesIO(zlib.decompress(packed))
    frames, setup_rows, starts, rows, bits, lost_s = (np.load(buffer, allow_pickle=False) for _ in range(6))
    setups = [
        Setup(
            Camera(row[:12].reshape(3, 4), table),
            row[12:15],
            float(row[15]),
            (int(row[16]), int(row[17])),
            bool(row[18]),
        )
        for row in setup_rows
    ]
    pools, covers = [rows[start:stop] for start, stop in pairwise(starts.tolist())], [Cover(row, table) for row in bits]
    observations = [
        Observation(
            int(frame), time_s, setups[int(setup)], pools[int(which_pool)], covers[int(cover)], *map(bool, flags)
        )
        for frame, time_s, setup, which_pool, cover, *flags in frames.tolist()
    ]
    return observations, [(start_s, end_s) for start_s, end_s in lost_s.tolist()]
