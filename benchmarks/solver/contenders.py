"""Each solver's best formulation of each job.

Every call starts from the plain costs and returns the optimal total, or the pairs where a total would be extra work.
"""

import lap
import lapcpp
import numpy as np
from numba import njit
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import min_weight_full_bipartite_matching
from scipy.spatial import KDTree

import cuelift
import cuelift.numba

OURS, SCIPY, LAPCPP, OR_TOOLS = "CueLift", "SciPy", "lapcpp", "OR-Tools"
LAPJV, LAPJVX, LAPJVC, LAPJVS, LAPJVH, LAPJVR = (f"lapx's lapjv{suffix}" for suffix in ("", *"xcshr"))
LAPMOD = "lapx's lapmod"
INTEGER_SCALE = 1e9  # OR-Tools takes integer costs


def min_cost_flow(tails, heads, capacities, costs, supplies):
    """The flow on each arc."""
    flow = SimpleMinCostFlow()
    whole_costs = np.rint(costs * INTEGER_SCALE).astype(np.int64)
    arcs = flow.add_arcs_with_capacity_and_unit_cost(tails, heads, capacities, whole_costs)
    flow.set_nodes_supplies(np.arange(len(supplies)), supplies)
    if flow.solve() != flow.OPTIMAL:
        raise RuntimeError("OR-Tools found no optimum")
    return flow.flows(arcs)


def flow_choices(rows, slots, gains, shape, capacity=1, must_match=False):
    """Whether each of these cells is in the best matching, from a min-cost flow with real capacities."""
    row_count, slot_count = shape
    sink = row_count + slot_count
    to_sink = np.arange(row_count if must_match else 0, sink)
    room = np.concatenate([np.ones(row_count, int), np.broadcast_to(capacity, slot_count)])[to_sink]
    parts = (rows, to_sink), (row_count + slots, np.full_like(to_sink, sink)), (np.ones_like(rows), room)
    costs, supplies = np.concatenate([gains, np.zeros(len(room))]), np.repeat([1, 0, -row_count], [*shape, 1])
    return min_cost_flow(*map(np.concatenate, parts), costs, supplies)[: len(rows)] > 0


def flow_pairs(gain, capacity, must_match=False):
    """The best pairs, with arcs only for the cells that can be worth using."""
    rows, slots = np.nonzero(gain < (np.inf if must_match else 0))
    used = flow_choices(rows, slots, gain[rows, slots], gain.shape, capacity, must_match)
    return rows[used], slots[used]


class Inventory:
    """Slots with capacities. The peers get `min(cost - reject - miss, 0)` with a row for each place."""

    def __init__(self, capacity, reject_cost, miss_cost):
        self.terms = {"capacity": capacity, "reject_cost": reject_cost, "miss_cost": miss_cost}
        self.capacity, self.reject_cost = np.array(capacity), reject_cost
        self.penalty = reject_cost + np.array(miss_cost)
        self.all_missed = self.capacity @ miss_cost

    def places(self, cost):
        return np.minimum(cost - self.penalty, 0).T.repeat(self.capacity, axis=0)

    def all_rejected(self, candidates):
        return self.all_missed + self.reject_cost * candidates

    def scipy_leave_one_out(self, cost):
        """One matrix, built once. A candidate is left out by zeroing its column, so nothing is copied."""
        places, count = self.places(cost), len(cost)
        totals, original = np.empty(count + 1), places.copy()
        totals[count] = places[linear_sum_assignment(places)].sum()
        for candidate in range(count):
            places[:, candidate] = 0
            totals[candidate] = places[linear_sum_assignment(places)].sum()
            places[:, candidate] = original[:, candidate]
        return totals[:count] + self.all_rejected(count - 1)

    def leave_one_out(self):
        capacity, reject_cost, miss_cost = self.terms.values()
        ours = cuelift.leave_one_out
        return {
            OURS: lambda cost: ours(cost, capacity=capacity, reject_cost=reject_cost, miss_cost=miss_cost),
            SCIPY: self.scipy_leave_one_out,
        }

    def solve(self, peers=(SCIPY, LAPJVH, LAPJVR, LAPCPP, OR_TOOLS)):
        gains = {
            SCIPY: lambda cost: scipy_total(self.places(cost)),
            LAPJVH: lambda cost: lap.lapjvh(self.places(cost), cost_limit=0)[0],
            LAPJVR: lambda cost: lap.lapjvr(self.places(cost), cost_limit=0)[0],
            LAPCPP: lambda cost: lapcpp.lapjv(self.places(cost), cost_limit=0)[0],
            OR_TOOLS: lambda cost: (gain := cost - self.penalty)[flow_pairs(gain, self.capacity)].sum(),
        }
        totals = {name: lambda cost, gain=gains[name]: gain(cost) + self.all_rejected(len(cost)) for name in peers}
        capacity, reject_cost, miss_cost = self.terms.values()

        def ours(cost):
            return cuelift.solve(cost, capacity=capacity, reject_cost=reject_cost, miss_cost=miss_cost).total

        return {OURS: ours, **totals}


def scipy_total(cost):
    return cost[linear_sum_assignment(cost)].sum()


def matching(limit=np.inf, flow=False):
    """One-to-one matching, which gives the sum of the matched costs."""

    def scipy_with_limit(cost):
        matched = cost[linear_sum_assignment(np.minimum(cost - limit, 0))]
        return matched[matched < limit].sum()

    def or_tools(cost):
        return cost[flow_pairs(cost - limit, 1) if limit < np.inf else flow_pairs(cost, 1, must_match=True)].sum()

    solvers = {OURS: cuelift.lapjv, LAPJV: lap.lapjv, LAPJVX: lap.lapjvx, LAPJVH: lap.lapjvh, LAPJVR: lap.lapjvr}
    solvers[LAPCPP] = lapcpp.lapjv
    calls = {name: lambda cost, solve=solve: solve(cost, True, limit)[0] for name, solve in solvers.items()}
    calls[SCIPY] = scipy_with_limit if limit < np.inf else linear_sum_assignment
    if limit == np.inf:  # these two take no limit
        calls[LAPJVC] = lambda cost: lap.lapjvc(cost)[0]
        calls[LAPJVS] = lambda cost: lap.lapjvs(cost)[0]
    if flow:
        calls[OR_TOOLS] = or_tools
    return calls


def full_sparse_matching():
    return {
        OURS: cuelift.min_weight_full_bipartite_matching,
        SCIPY: min_weight_full_bipartite_matching,
        LAPMOD: lambda graph: lap.lapmod(graph.shape[0], graph.data, graph.indptr, graph.indices)[0],
    }


def priced_sparse_matching(limit):
    """Of the peers, only a flow takes a sparse matrix with a limit."""

    def or_tools(graph):
        cells = graph.tocoo()
        return cells.data[flow_choices(cells.row, cells.col, cells.data - limit, graph.shape)].sum()

    return {OURS: lambda graph: cuelift.lapjv(graph, cost_limit=limit)[0], OR_TOOLS: or_tools}


def near_pairs(a, b, reach):
    """Rows, columns and squared distances."""
    pairs = KDTree(a).sparse_distance_matrix(KDTree(b), reach, output_type="ndarray")
    return pairs["i"], pairs["j"], pairs["v"] ** 2


def iou(a, b):
    width, height = (
        (np.minimum(a[:, axis + 2, None], b[:, axis + 2]) - np.maximum(a[:, axis, None], b[:, axis])).clip(min=0)
        for axis in (0, 1)
    )
    shared, (area_a, area_b) = width * height, ((it[:, 2] - it[:, 0]) * (it[:, 3] - it[:, 1]) for it in (a, b))
    return shared / (area_a[:, None] + area_b - shared)


def box_matching(min_iou):
    """Each takes two arrays of boxes and gives the matched pairs. The peers need the matrix first."""

    def with_matrix(solve):
        return lambda sides: solve(1 - iou(*sides), True, 1 - min_iou)[1:]

    return {
        OURS: lambda sides: tuple(cuelift.match_boxes(*sides, min_iou)[0].T),
        LAPJVR: with_matrix(lap.lapjvr),
        LAPCPP: with_matrix(lapcpp.lapjv),
    }


def point_matching(reach):
    """The same for points. The peer finds the near pairs with SciPy's k-d tree."""

    def or_tools(sides):
        rows, columns, squared = near_pairs(*sides, reach)
        used = flow_choices(rows, columns, squared - reach**2, tuple(map(len, sides)))
        return rows[used], columns[used]

    return {OURS: lambda sides: tuple(cuelift.match_points(*sides, reach)[0].T), OR_TOOLS: or_tools}


def linking(end_cost, max_tracks):
    """Each takes detections' costs, edges and their costs, and gives the total."""

    def or_tools(graph):
        cost, edges, edge_cost = graph
        count = len(cost)
        entries, exits, source, sink = np.arange(count), np.arange(count, 2 * count), 2 * count, 2 * count + 1
        tails = np.r_[np.full(count, source), entries, exits, exits[edges[:, 0]], source]
        heads = np.r_[entries, exits, np.full(count, sink), edges[:, 1], sink]
        costs = np.r_[np.full(count, end_cost), cost, np.full(count, end_cost), edge_cost, 0]
        tracks = max_tracks or count
        supplies = np.r_[np.zeros(2 * count, int), tracks, -tracks]
        return costs @ min_cost_flow(tails, heads, np.r_[np.ones(len(tails) - 1, int), tracks], costs, supplies)

    return {OURS: lambda graph: cuelift.link(*graph, end_cost, end_cost, max_tracks).total, OR_TOOLS: or_tools}


@njit(nogil=True)
def match_inside_numba(costs):
    totals = np.zeros(len(costs))
    for problem, cost in enumerate(costs):
        rows, columns = cuelift.numba.linear_sum_assignment(cost)
        for pair in range(len(rows)):
            totals[problem] += cost[rows[pair], columns[pair]]
    return totals
