"""The demonstration: film a match, analyse it like any other file, and compare."""

import multiprocessing
import signal
from pathlib import Path

from cuelift.game.snooker import SNOOKER
from cuelift.game.values import Table
from cuelift.season.analyse import analyse
from cuelift.season.store import load
from cuelift.season.tasks import warm_up
from cuelift.synthetic.scenes import film_scene
from cuelift.synthetic.scoring import Comparison, compare
from cuelift.synthetic.truth import Truth
from cuelift.synthetic.venue import make_venue

VIDEO = "simulated-match.mp4"

_SIZE = (960, 540)


def film_demo(folder: Path, seed: int, table: Table = SNOOKER.table) -> Truth:
    """Film in another process while this one compiles the analysis, which is most of a first run."""
    folder.mkdir(parents=True, exist_ok=True)
    # Ctrl-C is for this process alone; leaving the block ends the other.
    with multiprocessing.get_context("spawn").Pool(1, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        filming = pool.apply_async(
            film_scene, ("showcase", folder / VIDEO, seed, _SIZE), {"venue": make_venue(seed, table=table)}
        )
        warm_up()
        return filming.get()


def analyse_demo(truth: Truth, folder: Path) -> Comparison:
    """The analysis is given the file and the sizes of the table and the balls, and nothing else."""
    table = truth.table
    analyse(truth.path, output=folder, table=f"{table.length_mm}x{table.width_mm}", ball=table.ball_diameter_mm)
    return compare(load(folder).analysis(truth.path), truth)
