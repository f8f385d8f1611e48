"""CueLift's solver alone: exact assignment, matching and linking for trackers. It needs only NumPy."""

from ._assignment.dropins import (
    lapjv,
    linear_assignment,
    linear_sum_assignment,
    match_boxes,
    match_points,
    min_weight_full_bipartite_matching,
)
from ._assignment.linking import Linking, link
from ._assignment.slots import forcing_costs, incremental_costs, leave_one_out, solve
from ._assignment.solution import Solution
from ._version import __version__ as __version__

__all__ = [
    "Linking",
    "Solution",
    "forcing_costs",
    "incremental_costs",
    "lapjv",
    "leave_one_out",
    "linear_assignment",
    "linear_sum_assignment",
    "link",
    "match_boxes",
    "match_points",
    "min_weight_full_bipartite_matching",
    "solve",
]
