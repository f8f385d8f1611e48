"""Another inventory: a football pitch holds at most ten outfield players and a keeper a side, and one referee."""

import numpy as np

import cuelift

ROLES = ["home", "home keeper", "away", "away keeper", "referee"]
CAPACITY = [10, 1, 10, 1, 1]
KITS_LAB = np.array([[50, 60, 40], [85, -10, 70], [35, 20, -55], [60, -50, 30], [15, 0, 0]])
REJECT_COST = 45  # a shirt this far from every kit, in Lab units, is nobody's

rng = np.random.default_rng(0)
true_roles = np.append(np.repeat(np.arange(len(ROLES)), CAPACITY), -1)
shirts_lab = KITS_LAB[true_roles] + rng.normal(0, 3, (len(true_roles), 3))
shirts_lab[11] = [22, 8, -24]  # an away player in deep shadow, who looks more like the referee
shirts_lab[-1] = [80, 5, 62]  # a steward in a yellow jacket, who looks like the home keeper

cost = np.linalg.norm(shirts_lab[:, None] - KITS_LAB, axis=2)
terms = {"capacity": CAPACITY, "reject_cost": REJECT_COST}
roles = cuelift.solve(cost, **terms).slot
margins = np.sort(cuelift.forcing_costs(cost, **terms), axis=1)[:, 1]
nearest_kits = cost.argmin(axis=1)

if __name__ == "__main__":
    for person in np.flatnonzero(roles != nearest_kits):
        looks, role = ROLES[nearest_kits[person]], [*ROLES, "nobody"][roles[person]]
        print(f"person {person} looks like {looks}, but is {role}, by a margin of {margins[person]:.1f}")
