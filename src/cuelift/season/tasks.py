"""The work that is sent to workers. Each function imports on first use, so a run can start workers before it does."""

import pickle
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from cuelift.baselines.methods import method_named

if TYPE_CHECKING:
    from cuelift.pipeline.chunks import Chunk
    from cuelift.pipeline.method import Assembler
    from cuelift.pipeline.settings import Settings
    from cuelift.records.shots import Analysis, Shot
    from cuelift.video.index import VideoIndex


@dataclass(frozen=True)
class Assembly:
    """How far a video's chunks have been assembled, in pickles that only workers open."""

    state: bytes | None = None
    shots: tuple[bytes, ...] = ()

    def then(self, step: "Assembly") -> "Assembly":
        return Assembly(step.state, self.shots + step.shots)


def warm_up(turn: int = 0) -> None:
    from cuelift.pipeline import warm_up

    warm_up.warm_up(turn)
    method_named("assignment")


def index_video(*parts: Path) -> "VideoIndex":
    from cuelift.video.parts import probe_parts

    return probe_parts(parts)


def observe_chunk(path: Path, chunk: "Chunk", settings: "Settings") -> bytes:
    return method_named(settings.method).observe(path, chunk, settings)


def assemble(state: bytes | None, chunks: Sequence[bytes], settings: "Settings") -> Assembly:
    assembler, shots = _resume(state, chunks, settings)
    return Assembly(pickle.dumps(assembler), (pickle.dumps(shots),))


def conclude(
    so_far: Assembly, chunks: Sequence[bytes], settings: "Settings", source: str, index: "VideoIndex"
) -> "Analysis":
    assembler, shots = _resume(so_far.state, chunks, settings)
    earlier = [shot for pickled in so_far.shots for shot in pickle.loads(pickled)]
    return assembler.analysis(source, index, [*earlier, *shots, *assembler.close()])


def _resume(state: bytes | None, chunks: Sequence[bytes], settings: "Settings") -> "tuple[Assembler, list[Shot]]":
    assembler = method_named(settings.method).assembler(settings) if state is None else pickle.loads(state)
    return assembler, [shot for packed in chunks for shot in assembler.take(packed)]
