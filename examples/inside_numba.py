"""A whole tracking loop in one Numba function, solver included, so that threads can follow many clips at once."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numba import njit

from cuelift.numba import linear_sum_assignment


@njit(nogil=True, cache=True)
def follow(detections):
    """Takes (frames, points, 2), in any order within a frame. Returns (frames, points): each track's detection."""
    frames, points, _ = detections.shape
    chosen, cost = np.empty((frames, points), np.intp), np.empty((points, points))
    last = detections[0]
    for frame in range(frames):
        for track in range(points):
            for seen, (x, y) in enumerate(detections[frame]):
                cost[track, seen] = (x - last[track, 0]) ** 2 + (y - last[track, 1]) ** 2
        _, columns = linear_sum_assignment(cost)
        for track in range(points):
            chosen[frame, track] = columns[track]
        last = detections[frame][columns]
    return chosen


def simulate(seed, frames=2000, points=12):
    """Random walks, shuffled in every frame after the first. Returns the detections, and who each one is."""
    rng = np.random.default_rng(seed)
    walks = rng.uniform(0, 1000, (points, 2)) + rng.normal(0, 0.5, (frames, points, 2)).cumsum(axis=0)
    who = np.tile(np.arange(points), (frames, 1))
    who[1:] = rng.permuted(who[1:], axis=1)
    return np.take_along_axis(walks, who[..., None], axis=1), who


if __name__ == "__main__":
    clips, truths = zip(*map(simulate, range(8)), strict=True)
    with ThreadPoolExecutor() as pool:
        followed = np.take_along_axis(np.array(truths), np.array(list(pool.map(follow, clips))), axis=2)
    print(f"{np.mean(followed == followed[:, :1]):.1%} of {followed.size:,} detections stayed on their own track")
