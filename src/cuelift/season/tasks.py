"""The work that is sent to workers. Each function imports on first use, so a run can start workers before it does."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cuelift.pipeline.chunks import Chunk
    from cuelift.pipeline.settings import Settings
    from cuelift.video.index import VideoIndex


def warm_up() -> None:
    from cuelift.pipeline import warm_up

    warm_up.warm_up()
    import_module("cuelift.pipeline.chunks")


def index_video(path: Path) -> "VideoIndex":
    from cuelift.video.index import probe

    return probe(path)


def observe_chunk(path: Path, chunk: "Chunk", settings: "Settings") -> bytes:
    from cuelift.pipeline import chunks as pipeline

    return pipeline.observe(path, chunk, settings)
