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
