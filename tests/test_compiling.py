"""The kernel cache, and sharing the first compilation among processes."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest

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


DAMAGE = {
    "empty": lambda data: b"",
    "cut short": lambda data: data[: len(data) // 2],
    "zeroed": lambda data: bytes(len(data)),
    "with a hole": lambda data: data[:1000] + bytes(512) + data[1512:],
}


def cache_hits(file):
    double = imported(file).double
    assert double(2) == 4
    return double.stats.cache_hits.total()


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_file_is_a_miss_and_is_replaced(tmp_path, damage):
    (file := tmp_path / "kernels.py").write_text(KERNEL)
    assert [cache_hits(file), cache_hits(file)] == [0, 1]
    for cached in cache_folder(file).glob("*.nb?"):
        cached.write_bytes(DAMAGE[damage](cached.read_bytes()))
    assert [cache_hits(file), cache_hits(file)] == [0, 1]


def cache_folder(file):
    return Path(imported(file).double.stats.cache_path)


def test_two_kinds_of_processor_that_fill_one_cache_at_once_keep_their_own_code(tmp_path):
    (file := tmp_path / "kernels.py").write_text(KERNEL)
    folder = cache_folder(file)

    def hits_on(processor):
        script = "from kernels import double; assert double(2) == 4; print(double.stats.cache_hits.total())"
        return int(subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=os.environ | processor))

    # Each starts from an empty cache, as if they had started together.
    processors, written = [{}, {"NUMBA_CPU_NAME": "generic"}], []
    for processor in processors:
        assert hits_on(processor) == 0
        written.append({cached: cached.read_bytes() for cached in folder.glob("*.nb?")})
        for cached in written[-1]:
            cached.unlink()
    assert not written[0].keys() & written[1].keys()
    for cached, data in (written[0] | written[1]).items():
        cached.write_bytes(data)
    assert [hits_on(processor) for processor in processors] == [1, 1]


def test_a_file_with_code_for_other_types_is_a_miss(tmp_path):
    (file := tmp_path / "kernels.py").write_text(KERNEL)
    assert [imported(file).double(2), imported(file).double(0.25)] == [4, 0.5]
    one, other = cache_folder(file).glob("*.nbc")
    contents = one.read_bytes(), other.read_bytes()
    other.write_bytes(contents[0])
    one.write_bytes(contents[1])
    assert [imported(file).double(2), imported(file).double(0.25)] == [4, 0.5]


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
