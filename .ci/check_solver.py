"""Check the installed cuelift-solver: small, typed and right, with NumPy alone or beside cuelift."""

import inspect
import pickle
import sys
from importlib import import_module, metadata, util

import cuelift_solver as solver
import numpy as np

MOST_BYTES = 10_000_000


class Diagonal:
    """A sparse matrix without SciPy."""

    shape, indptr, indices, data = (2, 2), [0, 1, 2], [0, 1], [3.0, 0.0]

    def tocsr(self) -> "Diagonal":
        return self


def check_distribution() -> None:
    distribution = metadata.distribution("cuelift-solver")
    files = distribution.files or []
    assert [requirement[:5] for requirement in distribution.requires or []] == ["numpy"]
    assert {file.parts[0] for file in files if "dist-info" not in file.parts[0]} == {"cuelift_solver"}
    assert {"py.typed", "dropins.pyi"} <= {file.name for file in files}
    size = sum(file.locate().stat().st_size for file in files)
    assert size < MOST_BYTES
    assert solver.__version__ == distribution.version
    assert [name for name in dir(solver) if not name.startswith("_")] == sorted(solver.__all__)
    print(f"cuelift-solver {distribution.version} is {size / 1e6:.1f} MB, on Python {sys.version.split()[0]}.")


def check_answers() -> None:
    cost = np.float32([[4, 1, 3], [2, 0, 5]])
    assert solver.linear_sum_assignment(cost)[1].tolist() == solver.lapjv(cost, True)[1].tolist() == [1, 0]
    assert pickle.loads(pickle.dumps(solver.solve(Diagonal(), reject_cost=2))).slot.tolist() == [-1, 1]
    assert solver.min_weight_full_bipartite_matching(Diagonal())[1].tolist() == [0, 1]
    assert solver.match_boxes([[0, 0, 4, 4]], [[9, 9, 12, 12], [1, 0, 5, 4]], 0.3)[0].tolist() == [[0, 1]]
    assert solver.match_points([[0, 0]], [[5, 5], [1, 0]], 2)[0].tolist() == [[0, 1]]
    linked = solver.link([-9, -9, -9], [[0, 1], [0, 2]], [1, 3], birth_cost=6, death_cost=6)
    assert (pickle.loads(pickle.dumps(linked)).total, linked.total_without(edges=[0])) == (-5, -3)
    assert not {"cuelift", "scipy"} & set(sys.modules)


def check_beside_cuelift() -> None:
    cuelift = import_module("cuelift")
    for name in solver.__all__:
        if not inspect.isclass(call := getattr(solver, name)):
            assert inspect.signature(call) == inspect.signature(getattr(cuelift, name))
    for package in cuelift, solver:
        assert isinstance(package.solve([[1]], reject_cost=2), package.Solution)
        assert isinstance(package.link([-11], [], []), package.Linking)
    print("It works beside cuelift.")


if __name__ == "__main__":
    check_distribution()
    check_answers()
    if util.find_spec("cuelift"):
        check_beside_cuelift()
