"""The local pool, with real processes and real deaths."""

import os
import signal
import sys
import time
from contextlib import closing

import psutil
import pytest

from cuelift import InputError
from cuelift.season.executor import WorkerDiedError
from cuelift.season.pool import LocalPool
from cuelift.video.files import first_bytes
from support.commands import has_ended, started, until


def result(pool, task, *args):
    future = pool.submit(task, *args)
    until(lambda: pool.wait([future], 0.05) or future.done())
    return future.result()


@pytest.fixture
def pool():
    with closing(LocalPool(1, abs, takes_part=False)) as pool:
        pool.start()
        yield pool


def test_results_and_errors_come_back(pool, tmp_path):
    assert result(pool, os.getpid) != os.getpid()
    assert result(pool, os.write, 1, b"a library that prints\n") == 22
    assert result(pool, bytes, 3_000_000) == bytes(3_000_000)
    with pytest.raises(InputError, match="no such file"):
        result(pool, first_bytes, tmp_path / "gone.mp4")


def test_a_dead_worker_is_replaced_and_its_task_done_again(pool):
    first = result(pool, os.getpid)
    os.kill(first, signal.SIGKILL)
    assert result(pool, os.getpid) not in (first, os.getpid())


def test_a_task_that_kills_every_worker_fails_alone(pool):
    with pytest.raises(WorkerDiedError, match="status 9"):
        result(pool, os._exit, 9)
    assert result(pool, abs, -2) == 2


def test_closing_ends_a_busy_worker(pool):
    worker = psutil.Process(result(pool, os.getpid))
    until(pool.submit(time.sleep, 3600).running)
    pool.close()
    assert has_ended(worker)


def test_a_busy_worker_does_not_outlive_a_killed_parent():
    script = """
import os, time
from cuelift.season.pool import LocalPool
pool = LocalPool(1, abs, takes_part=False)
pool.start()
worker = pool.submit(os.getpid).result()
pool.submit(time.sleep, 3600)
time.sleep(0.2)
print(worker, flush=True)
time.sleep(3600)
"""
    with started(script, program=[sys.executable, "-c"]) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
    assert until(lambda: has_ended(worker))


def test_a_little_work_starts_no_process():
    before = psutil.Process().children()
    with closing(LocalPool(4, abs, takes_part=True)) as pool:
        pool.expect(1280 * 720 * 200)
        assert result(pool, os.getpid) == os.getpid()
        assert psutil.Process().children() == before
        pool.expect(1280 * 720 * 2000)
        until(lambda: len(psutil.Process().children()) == len(before) + 3)


def test_the_work_is_done_even_where_no_process_can_start(monkeypatch):
    monkeypatch.setattr(sys, "executable", "")
    with closing(LocalPool(2, abs, takes_part=False)) as pool:
        pool.start()
        assert result(pool, os.getpid) == os.getpid()
