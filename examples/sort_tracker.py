"""A SORT-style tracker. Moving it from SciPy to CueLift changes one line: the import."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from cuelift import linear_sum_assignment  # was: from scipy.optimize import linear_sum_assignment

LEAST_OVERLAP = 0.3
FRAMES_KEPT_UNSEEN = 3


@dataclass
class Track:
    name: int
    box: np.ndarray  # left, top, right, bottom
    velocity: np.ndarray
    frames_unseen: int = 0


def overlaps(boxes, others):
    """Intersection over union, for every pair."""
    sides = np.minimum(boxes[:, None, 2:], others[:, 2:]) - np.maximum(boxes[:, None, :2], others[:, :2])
    shared = sides.clip(min=0).prod(axis=2)
    areas, other_areas = ((each[:, 2:] - each[:, :2]).prod(axis=1) for each in (boxes, others))
    return shared / (areas[:, None] + other_areas - shared)


class Tracker:
    def __init__(self):
        self.tracks = []
        self.names = count()

    def update(self, detections):
        """The name of the track that each detected box belongs to."""
        for track in self.tracks:
            track.box = track.box + track.velocity
            track.frames_unseen += 1
        overlap = overlaps(detections, np.reshape([track.box for track in self.tracks], (-1, 4)))
        pairs = zip(*linear_sum_assignment(overlap, maximize=True), strict=True)
        matched = {row: self.tracks[column] for row, column in pairs if overlap[row, column] >= LEAST_OVERLAP}
        names = []
        for row, box in enumerate(detections):
            if track := matched.get(row):
                track.velocity = track.velocity + (box - track.box) / (2 * track.frames_unseen)
                track.box, track.frames_unseen = box, 0
            else:
                self.tracks.append(track := Track(next(self.names), box, np.zeros(4)))
            names.append(track.name)
        self.tracks = [track for track in self.tracks if track.frames_unseen <= FRAMES_KEPT_UNSEEN]
        return names


def follow_a_crowd(people=30, frames=100):
    """Tracks simulated walkers whose boxes come shuffled, noisy and sometimes not at all. Returns each one's names."""
    rng = np.random.default_rng(0)
    corners, steps = rng.uniform(0, 1000, (people, 2)), rng.uniform(-3, 3, (people, 2))
    tracker, names = Tracker(), [set() for _ in range(people)]
    for frame in range(frames):
        seen = rng.permutation(np.flatnonzero(rng.random(people) < 0.95))
        top_left = (corners + frame * steps)[seen] + rng.normal(0, 1, (len(seen), 2))
        for person, name in zip(seen, tracker.update(np.hstack([top_left, np.add(top_left, (40, 90))])), strict=True):
            names[person].add(name)
    return names


if __name__ == "__main__":
    names = follow_a_crowd()
    print(f"{sum(len(own) == 1 for own in names)} of {len(names)} people kept one name throughout")
