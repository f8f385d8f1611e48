"""Slow and obvious answers to linking problems, and seeded problems to ask."""

import math
from fractions import Fraction

import numpy as np
import pytest


def arcs_of(cost, edges, edge_cost, birth_cost=5.0, death_cost=5.0):
    """The flow network as (tail, head, cost). Detection i is nodes i and n + i. Source and sink come last."""
    n = len(cost)
    arcs = [(2 * n, i, it) for i, it in enumerate(np.broadcast_to(birth_cost, n))]
    arcs += [(i, n + i, it) for i, it in enumerate(cost)]
    arcs += [(n + i, j, it) for (i, j), it in zip(edges, edge_cost, strict=True)]
    arcs += [(n + i, 2 * n + 1, it) for i, it in enumerate(np.broadcast_to(death_cost, n))]
    return [(int(tail), int(head), float(it)) for tail, head, it in arcs if it < math.inf]


def reference_total(max_tracks=None, **problem):
    """One Bellman-Ford path a track, in fractions."""
    n = len(problem["cost"])
    arcs = [(tail, head, Fraction(it)) for tail, head, it in arcs_of(**problem)]
    total = 0
    for _ in range(n if max_tracks is None else max_tracks):
        distance, via, changed = {2 * n: 0}, {}, True
        while changed:
            changed = False
            for index, (tail, head, length) in enumerate(arcs):
                if tail in distance and distance[tail] + length < distance.get(head, math.inf):
                    distance[head], via[head], changed = distance[tail] + length, index, True
        node = 2 * n + 1
        if distance.get(node, 0) >= 0:
            break
        total += distance[node]
        while node != 2 * n:
            tail, head, length = arcs[via[node]]
            arcs[via[node]], node = (head, tail, -length), tail
    return total


def ortools_total(max_tracks=None, **problem):
    """Needs costs in eighths, which OR-Tools takes as integers without rounding."""
    n = len(problem["cost"])
    supply = n if max_tracks is None else max_tracks
    flow = pytest.importorskip("ortools.graph.python.min_cost_flow").SimpleMinCostFlow()
    for tail, head, length in arcs_of(**problem):
        flow.add_arc_with_capacity_and_unit_cost(tail, head, 1, round(8 * length))
    flow.add_arc_with_capacity_and_unit_cost(2 * n, 2 * n + 1, supply, 0)
    flow.set_nodes_supplies([2 * n, 2 * n + 1], [supply, -supply])
    assert flow.solve() == flow.OPTIMAL
    return flow.optimal_cost() / 8


def paid(linked, cost, edges, edge_cost, birth_cost=5.0, death_cost=5.0, max_tracks=None):
    """Checks that the answer is a set of disjoint paths, and gives their exact cost."""
    taken = np.reshape(edges, (-1, 2)).astype(int)[linked.chosen]
    used = np.flatnonzero(linked.track >= 0)
    assert len(set(taken[:, 0])) == len(set(taken[:, 1])) == len(taken)
    assert set(taken.ravel()) <= set(used)
    assert np.array_equal(*linked.track[taken.T])
    firsts, lasts = np.setdiff1d(used, taken[:, 1]), np.setdiff1d(used, taken[:, 0])
    assert linked.track[firsts].tolist() == list(range(len(firsts)))
    assert max_tracks is None or len(firsts) <= max_tracks
    births, deaths = np.broadcast_to(birth_cost, len(cost)), np.broadcast_to(death_cost, len(cost))
    parts = [np.asarray(cost)[used], np.asarray(edge_cost)[linked.chosen], births[firsts], deaths[lasts]]
    return sum(Fraction(float(it)) for part in parts for it in part)


def forbidding(problem, **excluded):
    """The problem with +inf for all that `Linking.without` is told to exclude."""
    changed = dict(problem)
    for kind, indices in excluded.items():
        name = {"edges": "edge_cost", "detections": "cost", "births": "birth_cost", "deaths": "death_cost"}[kind]
        size = len(problem["edges" if kind == "edges" else "cost"])
        changed[name] = np.where(np.isin(np.arange(size), indices), np.inf, problem[name])
    return changed


def random_links(rng, detections):
    """Costs in eighths, with any mix of ties, forbidden parts, dear ends, a bound and an order that is not time's."""
    earlier = rng.integers(0, detections, detections * rng.integers(1, 6))
    edges = np.c_[earlier, earlier + rng.integers(1, 20, len(earlier))]
    edges = edges[edges[:, 1] < detections]
    steps = rng.choice([1, 8])

    def draw(size, low, high, forbidden):
        values = rng.integers(low * steps, high * steps + 1, size) / steps
        return np.where(rng.random(size) < rng.choice(forbidden), np.inf, values)

    return {
        "cost": draw(detections, -6, 1, [0, 0.05]),
        "edges": rng.permutation(detections)[edges] if rng.random() < 0.3 else edges,
        "edge_cost": draw(len(edges), -1, 5, [0, 0.1]),
        "birth_cost": draw(detections, -1, rng.choice([2, 8, 60]), [0, 0, 0.5, 0.95]),
        "death_cost": draw(detections, -1, rng.choice([2, 8, 60]), [0, 0, 0.5, 0.95]),
        "max_tracks": None if rng.random() < 0.3 else int(rng.integers(0, 1 + detections // rng.choice([4, 20]))),
    }
