"""How often each solver finds the optimum when 1e18 stands in for "forbidden". Needs SciPy and lapx."""

import lap
import numpy as np
import scipy.optimize

import cuelift

SIDE, TRIALS, STAND_IN = 20, 200, 1e18
SOLVERS = {
    "CueLift": lambda cost: cuelift.lapjv(cost)[1],
    "lapx": lambda cost: lap.lapjv(cost)[1],
    "SciPy": lambda cost: scipy.optimize.linear_sum_assignment(cost)[1],
}


def optima_found(allowed_share):
    rng, found = np.random.default_rng(0), dict.fromkeys(SOLVERS, 0)
    for _ in range(TRIALS):
        thousandths, allowed = rng.integers(0, 1000, (SIDE, SIDE)), rng.random((SIDE, SIDE)) < allowed_share
        # In small whole numbers nothing rounds, and a stand-in above any sum of real costs has the same optima.
        whole = np.where(allowed, thousandths, 1000 * SIDE)
        best = whole[scipy.optimize.linear_sum_assignment(whole)].sum()
        for name, columns_of in SOLVERS.items():
            columns = columns_of(np.where(allowed, thousandths / 1000, STAND_IN))
            found[name] += int(whole[range(SIDE), columns].sum() == best)
    return found


if __name__ == "__main__":
    results = {share: optima_found(share) for share in (0.1, 0.2, 0.5)}
    for share, found in results.items():
        print(
            f"{share:.0%} of pairs allowed:", ", ".join(f"{name} {count} of {TRIALS}" for name, count in found.items())
        )
