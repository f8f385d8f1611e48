"""What a method of measuring snooker offers, and ours."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Protocol

from numpy.typing import ArrayLike

from cuelift.arrays import Pixels
from cuelift.identity.decision import Decider, decide
from cuelift.identity.layout import Layout
from cuelift.pipeline.settings import Settings
from cuelift.records.shots import Analysis, Shot
from cuelift.video.files import Source

if TYPE_CHECKING:
    from cuelift.pipeline.chunks import Chunk
    from cuelift.video.index import VideoIndex


class Assembler(Protocol):
    """Takes a video's observed chunks in order. It can be pickled between any two."""

    def take(self, packed: bytes) -> list[Shot]: ...

    def close(self) -> list[Shot]: ...

    def analysis(self, source: str, index: "VideoIndex", shots: Sequence[Shot]) -> Analysis: ...


class Method(Protocol):
    def check(self, settings: Settings) -> None:
        """Raise ValueError if it cannot follow them."""

    def identify(
        self, bgr: Pixels, settings: Settings, candidates: ArrayLike | None, camera: ArrayLike | None
    ) -> Layout: ...

    def observe(self, path: Source, chunk: "Chunk", settings: Settings) -> bytes:
        """All the work on a chunk's pixels. It depends on no other chunk."""

    def assembler(self, settings: Settings) -> Assembler: ...


@dataclass(frozen=True)
class Pipeline:
    """Our calibration, detector and tracker, with this way of naming the candidates. Stills load no video code."""

    decide: Decider

    def check(self, settings: Settings) -> None:
        """It follows any."""

    def identify(
        self, bgr: Pixels, settings: Settings, candidates: ArrayLike | None, camera: ArrayLike | None
    ) -> Layout:
        from cuelift.pipeline.picture import find_layout

        return find_layout(bgr, replace(settings, decide=self.decide), candidates, camera)

    def observe(self, path: Source, chunk: "Chunk", settings: Settings) -> bytes:
        from cuelift.pipeline.measure.chunk import measure_chunk

        return measure_chunk(path, chunk, settings)

    def assembler(self, settings: Settings) -> Assembler:
        from cuelift.pipeline.assemble import assembler

        return assembler.Assembler(replace(settings, decide=self.decide))


METHOD: Method = Pipeline(decide)
