"""Simulated problems of the kinds that trackers and their metrics make."""

import numpy as np
from scipy import sparse

from .contenders import near_pairs


def crowd(rng, people):
    """Tracks' and detections' boxes in a 1080p frame, as float32. Each side lacks a few of the people."""
    top_left = rng.random((people, 2)) * (1800, 800)
    tracks = np.hstack([top_left, top_left + rng.uniform(40, 110, (people, 1)) * (1, 2.5)])
    detections = tracks + rng.normal(0, 5, tracks.shape)
    return tuple(rng.permutation(side)[rng.integers(people // 4) :].astype(np.float32) for side in (tracks, detections))


def particles(rng, count, step=0.3):
    """Two frames with one particle to a unit of area. One in twenty has left, and another has come."""
    before = rng.random((count, 2)) * np.sqrt(count)
    after = before + rng.normal(0, step, before.shape)
    after[: count // 20] = rng.random((count // 20, 2)) * np.sqrt(count)
    return before, rng.permutation(after)


def near_cells(rng, count, reach):
    rows, columns, squared = near_pairs(*particles(rng, count), reach)
    return sparse.csr_array((squared, (rows, columns)), (count, count))


def particle_links(rng, count, reach=0.3):
    """The matrix of Jaqaman and others (2008), as laptrack builds it: links, deaths, births and the links turned."""
    rows, columns, squared = near_pairs(*particles(rng, count, step=reach / 4), reach)
    links = sparse.csr_array((squared, (rows.astype(np.int32), columns.astype(np.int32))), (count, count))
    alone = sparse.eye_array(count) * 1.05 * squared.max()
    return sparse.block_array([[links, alone], [alone, (links.T > 0) * squared.min()]], format="csr").sorted_indices()


def idf1_matrix(rng, truths, tracks):
    """As TrackEval builds it. Each track follows one to three true identities for some frames."""
    shared = np.zeros((truths, tracks))
    for track in range(tracks):
        followed = rng.integers(0, truths, rng.integers(1, 4))
        shared[followed, track] = rng.geometric(1 / 60, len(followed))
    missed, false = (shared.sum(axis) + rng.integers(1, 20, size) for axis, size in ((1, truths), (0, tracks)))
    right, below = (np.where(np.eye(len(it)), it, 1e10) for it in (missed, false))
    return np.block([[missed[:, None] + false - 2 * shared, right], [below, np.zeros((tracks, truths))]])


def team_graph(rng, players, frames, false_per_frame=5, longest_gap=4):
    """Costs, edges and edge costs for random walkers, of whom a tenth are missed in each frame."""
    paths = rng.uniform(0, 60, (players, 2)) + rng.normal(0, 0.25, (frames, players, 2)).cumsum(axis=0)
    detected = [np.r_[it[rng.random(players) < 0.9], rng.uniform(0, 60, (false_per_frame, 2))] for it in paths]
    frame = np.repeat(np.arange(frames), [len(it) for it in detected])
    edges, edge_cost = [], []
    for gap in range(1, longest_gap + 1):
        # Frames lie far apart along a third axis, so that one search finds all pairs that are this gap apart.
        now, later = (np.c_[np.concatenate(detected), 10 * (frame - shift)] for shift in (0, gap))
        tails, heads, squared = near_pairs(now, later, 2.0)
        edges.append(np.c_[tails, heads])
        edge_cost.append(8 * squared / gap + 2.3 * (gap - 1))
    return rng.normal(-3, 1, len(frame)), np.concatenate(edges), np.concatenate(edge_cost)
