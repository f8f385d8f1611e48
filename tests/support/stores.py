"""Making and comparing stores."""

import cuelift
from cuelift.pipeline.settings import Settings
from cuelift.season.inputs import Input
from cuelift.season.schema import SCHEMAS
from cuelift.season.writer import open_store


def keep(folder, results):
    """Write {video file: analysis} to a store, and open it."""
    with open_store(folder, Settings()) as writer:
        for video, analysis in results.items():
            writer.add(Input.of(video), analysis)
    return cuelift.load(folder)


def tables(folder):
    store = cuelift.load(folder)
    return {name: getattr(store, name).to_pydict() for name in SCHEMAS}


def store_of(folder, results):
    """The store `folder`/results, of {name: analysis}. A stand-in is made for each video that is not in `folder`."""
    for name in results:
        if not (folder / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(name, "utf-8")
    return keep(folder / "results", {folder / name: analysis for name, analysis in results.items()}).folder
