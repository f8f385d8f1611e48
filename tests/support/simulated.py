"""Simulated clips for tests, each filmed once per run and shared by all xdist workers.

from support import simulated
truth = simulated.clip("cut-away")   # truth.path is the video: read it, or copy it, but never change it
"""

import functools
import hashlib
import os
import pickle
from pathlib import Path

from filelock import FileLock

from cuelift.game.snooker import game_on
from cuelift.synthetic.scenes import film_scene
from cuelift.synthetic.venue import make_venue


@functools.cache
def clip(scene="pot", seed=0, size=(960, 540), fps=25.0, rig="main", from_baulk=False, table="12ft"):
    """The `Truth` of a scene of `cuelift.synthetic.scenes`, kept in the folder that conftest.py names."""
    key = hashlib.sha256(repr((seed, size, float(fps), rig, from_baulk, table)).encode()).hexdigest()[:12]
    folder = Path(os.environ["CUELIFT_TEST_CLIPS"]) / f"{scene}-{key}"
    folder.mkdir(parents=True, exist_ok=True)
    saved = folder / "truth.pickle"
    with FileLock(folder / "lock"):
        if not saved.exists():
            venue = make_venue(seed, rig, from_baulk, game_on(table).table)
            truth = film_scene(scene, folder / f"{scene}.mp4", seed, size, fps, venue)
            saved.write_bytes(pickle.dumps(truth))
        return pickle.loads(saved.read_bytes())
