"""CueLift turns broadcast snooker into measurements.

The names in `__all__` and the module `cuelift.numba` are the whole public surface. Each loads on first use, so
that the solver needs NumPy alone and the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cuelift.assignment.dropins import (
        lapjv,
        linear_assignment,
        linear_sum_assignment,
        match_boxes,
        match_points,
        min_weight_full_bipartite_matching,
    )
    from cuelift.assignment.linking import Linking, link
    from cuelift.assignment.slots import forcing_costs, incremental_costs, leave_one_out, solve
    from cuelift.assignment.solution import Solution
    from cuelift.errors import InputError
    from cuelift.identity.layout import Candidate, CueBall, Layout
    from cuelift.identity.prototypes import Prototypes
    from cuelift.physics.shot import fit_shot
    from cuelift.pipeline.racks import find_prototypes
    from cuelift.pipeline.stream import ShotStream
    from cuelift.records.match import Break, Foul, FrameOfPlay, ScoreBar
    from cuelift.records.shots import Analysis, Ball, Event, Pot, Shot, Track, View
    from cuelift.records.stroke import Contact, ShotFit, Stroke, StrokeSd
    from cuelift.season.analyse import Batch, analyse
    from cuelift.season.identify import identify
    from cuelift.season.store import Store, load

_HOMES = {
    "identify": "season.identify",
    "Candidate": "identity.layout",
    "CueBall": "identity.layout",
    "Layout": "identity.layout",
    "Prototypes": "identity.prototypes",
    "Analysis": "records.shots",
    "Ball": "records.shots",
    "Event": "records.shots",
    "Pot": "records.shots",
    "Shot": "records.shots",
    "Track": "records.shots",
    "View": "records.shots",
    "Break": "records.match",
    "Foul": "records.match",
    "FrameOfPlay": "records.match",
    "ScoreBar": "records.match",
    "fit_shot": "physics.shot",
    "Contact": "records.stroke",
    "ShotFit": "records.stroke",
    "Stroke": "records.stroke",
    "StrokeSd": "records.stroke",
    "find_prototypes": "pipeline.racks",
    "ShotStream": "pipeline.stream",
    "lapjv": "assignment.dropins",
    "linear_assignment": "assignment.dropins",
    "linear_sum_assignment": "assignment.dropins",
    "match_boxes": "assignment.dropins",
    "match_points": "assignment.dropins",
    "min_weight_full_bipartite_matching": "assignment.dropins",
    "link": "assignment.linking",
    "Linking": "assignment.linking",
    "forcing_costs": "assignment.slots",
    "incremental_costs": "assignment.slots",
    "leave_one_out": "assignment.slots",
    "solve": "assignment.slots",
    "Solution": "assignment.solution",
    "InputError": "errors",
    "Batch": "season.analyse",
    "analyse": "season.analyse",
    "Store": "season.store",
    "load": "season.store",
}

__all__ = [
    "Analysis",
    "Ball",
    "Batch",
    "Break",
    "Candidate",
    "Contact",
    "CueBall",
    "Event",
    "Foul",
    "FrameOfPlay",
    "InputError",
    "Layout",
    "Linking",
    "Pot",
    "Prototypes",
    "ScoreBar",
    "Shot",
    "ShotFit",
    "ShotStream",
    "Solution",
    "Store",
    "Stroke",
    "StrokeSd",
    "Track",
    "View",
    "analyse",
    "find_prototypes",
    "fit_shot",
    "forcing_costs",
    "identify",
    "incremental_costs",
    "lapjv",
    "leave_one_out",
    "linear_assignment",
    "linear_sum_assignment",
    "link",
    "load",
    "match_boxes",
    "match_points",
    "min_weight_full_bipartite_matching",
    "solve",
]


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version("cuelift")
    if name == "numba":
        return import_module("cuelift.numba")
    if name not in _HOMES:
        raise AttributeError(f"module 'cuelift' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f"cuelift.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
