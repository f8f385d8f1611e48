"""What the tracker believes about balls and about the ball finder.

A cost is a negative log-likelihood, in nats. `python benchmarks/tracking fit` measures the first two groups on
simulated video, and prints them.
"""

from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats


@dataclass(frozen=True)
class Model:
    # The ball finder. One look at a thing favours a ball of some colour over clutter by
    # `plain_look - doubt / doubt_per_nat - unlikeness / unlikeness_per_nat`.
    plain_look: float = 3.8
    doubt_per_nat: float = 6.0
    unlikeness_per_nat: float = 15.0
    lead_per_nat: float = 5.0
    noise: float = 1.5  # of a centre where a tracklet breaks, in tenths of the ball's radius in the picture
    # Misses come in runs: a ball in plain view stays unfound for T with a chance of (1 + T / miss_s) ** -miss_power.
    miss_s: float = 0.1
    miss_power: float = 3.2

    # The cloth and the cushions.
    slowing_mm_s2: float = 110.0
    restitution: float = 0.75
    pace_error: float = 0.18  # of a predicted roll, along it and as a share of its length
    aim_error: float = 0.04  # across it

    # How rare each thing is that a ball can do between two tracklets.
    rebound: float = 1.5  # turn once, off a cushion, a jaw or a ball
    wander: float = 3.0  # turn more than once, or jump
    hit: float = 0.5  # be set moving by a ball that was seen to reach it
    unseen_hit: float = 3.0  # by one that could have reached it
    uncaused: float = 10.0  # by nothing
    strike: float = 4.0
    in_off: float = 2.5  # beyond what any pot costs, unless the cue ball was seen to make for the pocket
    pot: float = 1.0
    further_pot: float = 3.5
    respot: float = 1.5
    handled: float = 11.0  # be lifted, or put down anywhere else
    overlooked: float = 4.0  # turn up on a table that was thought to be known
    edit: float = 8.0  # the video goes on with another moment of play

    def miss_cost(self, visible_s: Floats) -> Floats:
        return np.asarray(self.miss_power * np.log1p(np.maximum(visible_s, 0) / self.miss_s))


MODEL = Model()
