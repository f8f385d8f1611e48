"""A chunk's measurements as bytes, for the way back from a worker and for checkpoints."""

import io
import pickle
import zlib
from dataclasses import dataclass, is_dataclass
from typing import Any

from cuelift.pipeline.measure.measurements import Declined, Measurement
from cuelift.records.trace import Decision

_ARRAY_MAKERS = {"_frombuffer", "_reconstruct", "ndarray", "dtype", "scalar"}


@dataclass(frozen=True)
class MeasuredChunk:
    measurements: list[Measurement]
    lost_s: list[tuple[float, float]]  # stretches that could not be decoded
    bar_strips: bytes  # what a BarWatcher kept
    declined: list[Declined]
    skipped: list[Decision]


class _RecordsOnly(pickle.Unpickler):
    """A checkpoint may come with someone else's store, so it can name nothing but arrays and our frozen records."""

    def find_class(self, module: str, name: str) -> Any:
        package = module.partition(".")[0]
        if package == "numpy" and name in _ARRAY_MAKERS:
            return super().find_class(module, name)
        if package == "cuelift" and name.isidentifier():
            found = super().find_class(module, name)
            if isinstance(found, type) and is_dataclass(found) and vars(found)["__dataclass_params__"].frozen:
                return found
        raise pickle.UnpicklingError(f"a chunk's measurements cannot hold {module}.{name}")


def pack(chunk: MeasuredChunk) -> bytes:
    return zlib.compress(pickle.dumps(chunk, protocol=4), 1)


def unpack(packed: bytes) -> MeasuredChunk:
    chunk: MeasuredChunk = _RecordsOnly(io.BytesIO(zlib.decompress(packed))).load()
    return chunk
