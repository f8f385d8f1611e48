"""Each solver's best formulation of each job.

Every call starts from the plain costs and returns the optimal total, or the pairs where a total would be extra work.
"""

import lap
import numpy as np
from numba import njit
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from scipy.optimize import linear_sum_assignment

import cuelift
import cuelift.numba

NAMES = ("CueLift", "SciPy", "lapjv", "lapjvx", "lapjvc", "lapjvs", "lapjvh", "lapjvr", "OR-Tools")
OURS, SCIPY, LAPJV, LAPJVX, LAPJVC, LAPJVS, LAPJVH, LAPJVR, OR_TOOLS = NAMES
INTEGER_SCALE = 1e9  # OR-Tools takes integer costs


def flow_pairs(gain, capacity, must_match=False):
    """The best pairs, from a min-cost flow with real capacities and only the arcs that can be worth using."""
    row_count, slot_count = gain.shape
    rows, slots = np.nonzero(gain < (np.inf if must_match else 0))
    gains, sink = gain[rows, slots], row_count + slot_count
    to_sink = np.arange(row_count if must_match else 0, sink)
    flow = SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(
        rows, row_count + slots, np.ones_like(rows), np.rint(gains * INTEGER_SCALE).astype(np.int64)
    )
    room = np.concatenate([np.ones(row_count, int), np.broadcast_to(capacity, slot_count)])[to_sink]
    flow.add_arcs_with_capacity_and_unit_cost(to_sink, np.full_like(to_sink, sink), room, np.zeros_like(to_sink))
    flow.set_nodes_supplies(np.arange(sink + 1), np.repeat([1, 0, -row_count], [row_count, slot_count, 1]))
    if flow.solve() != flow.OPTIMAL:
        raise RuntimeError("OR-Tools found no optimum")
    used = flow.flows(arcs) > 0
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

    def solve(self, peers=(SCIPY, LAPJVH, LAPJVR, OR_TOOLS)):
        gains = {
            SCIPY: lambda cost: scipy_total(self.places(cost)),
            LAPJVH: lambda cost: lap.lapjvh(self.places(cost), cost_limit=0)[0],
            LAPJVR: lambda cost: lap.lapjvr(self.places(cost), cost_limit=0)[0],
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
    calls = {name: lambda cost, solve=solve: solve(cost, True, limit)[0] for name, solve in solvers.items()}
    calls[SCIPY] = scipy_with_limit if limit < np.inf else linear_sum_assignment
    if limit == np.inf:  # these two take no limit
        calls[LAPJVC] = lambda cost: lap.lapjvc(cost)[0]
        calls[LAPJVS] = lambda cost: lap.lapjvs(cost)[0]
    if flow:
        calls[OR_TOOLS] = or_tools
    return calls


@njit(nogil=True)
def match_inside_numba(costs):
    totals = np.zeros(len(costs))
    for problem, cost in enumerate(costs):
        rows, columns = cuelift.numba.linear_sum_assignment(cost)
        for pair in range(len(rows)):
            totals[problem] += cost[rows[pair], columns[pair]]
    return totals
