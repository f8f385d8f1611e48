"""Sharing the first compilation among processes."""

import importlib.util

from cuelift.jit import when_compiling
from cuelift.pipeline import warm_up

KERNEL = "from cuelift.jit import kernel\n\n@kernel\ndef double(x):\n    return 2 * x\n"


def imported(file):
    spec = importlib.util.spec_from_file_location("json", file)  # Numba's cache imports the module by its name
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def test_only_a_kernel_that_is_not_cached_calls_for_help(tmp_path):
    (file := tmp_path / "kernels.py").write_text(KERNEL)
    calls = []
    with when_compiling(lambda: calls.append("help")):
        assert [imported(file).double(2), imported(file).double(3)] == [4, 6]
    assert imported(file).double(0.5) == 1
    assert calls == ["help"]


def test_each_turn_goes_through_every_stage_from_a_start_of_its_own(monkeypatch):
    stages, done, orders = [name for name in vars(warm_up._Scene) if not name.startswith("_")], [], []
    for name in stages:
        monkeypatch.setattr(warm_up._Scene, name, lambda _, name=name: done.append(name))
    for turn in range(len(stages)):
        warm_up.warm_up(turn)
        orders.append(done.copy())
        done.clear()
    assert all(sorted(order) == sorted(stages) for order in orders)
    assert {order[0] for order in orders} == set(stages)
    assert orders[1] == orders[0][::-1]
