"""Whatever stops a run, the same command carries on and ends with the tables of a clean run."""

import signal
import subprocess
import sys

import psutil
import pytest

import cuelift
from cuelift.season import tasks
from support import simulated
from support.commands import PATIENCE_S, has_ended, run, started, until
from support.recode import loop
from support.stores import tables

LOOPS = 12  # enough chunks that a run is still far from its end when its first checkpoints appear


@pytest.fixture(scope="module")
def video(tmp_path_factory):
    return loop(simulated.clip(size=(640, 360)).path, tmp_path_factory.mktemp("long") / "match.mp4", LOOPS)


@pytest.fixture(scope="module")
def clean(video, tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    assert cuelift.analyse(video, output=folder, workers=1).shots
    return tables(folder)


def checkpoints(store):
    return list(store.glob(".cuelift-work/*/*/[0-9]*"))


def stop_a_run(stop, video, store):
    """Signal the command once it has added a checkpoint, and see that it and its workers end."""

    def hear_ctrl_c():  # a test run in the background hands down an ignored SIGINT
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    before = len(checkpoints(store))
    with started("analyse", video, "-o", store, "--workers", 2, preexec_fn=hear_ctrl_c) as process:
        until(lambda: len(checkpoints(store)) > before or process.poll() is not None)
        assert process.poll() is None, process.stderr.read()
        (worker,) = psutil.Process(process.pid).children()
        process.send_signal(stop)
        _, errors = process.communicate(timeout=PATIENCE_S)
    assert "Traceback" not in errors
    assert until(lambda: has_ended(worker))
    assert len(cuelift.load(store).videos) == 0
    for surplus in sorted(checkpoints(store))[before + 1 :]:  # how many came at once depends on the machine's load
        surplus.unlink()
    return process.returncode


def test_a_run_carries_on_within_the_video_after_ctrl_c_and_kill_9(video, clean, tmp_path, monkeypatch):
    assert stop_a_run(signal.SIGINT, video, tmp_path) == 130
    assert stop_a_run(signal.SIGKILL, video, tmp_path) == -signal.SIGKILL

    kept, observed, observe = {file.name for file in checkpoints(tmp_path)}, set(), tasks.observe_chunk

    def counting(path, chunk, settings):
        observed.add(f"{chunk.first_frame}-{chunk.last_frame}")
        return observe(path, chunk, settings)

    monkeypatch.setattr(tasks, "observe_chunk", counting)
    cuelift.analyse(video, output=tmp_path, workers=1)
    assert kept
    assert observed
    assert not kept & observed
    assert tables(tmp_path) == clean
    assert not (tmp_path / ".cuelift-work").exists()


def kill_a_reader(workers, video):
    """Kill a worker in the middle of a chunk."""
    until(lambda: [worker for worker in workers if str(video) in [file.path for file in worker.open_files()]])[0].kill()


@pytest.mark.slow
def test_a_long_run_survives_the_death_of_a_busy_worker_and_refuses_a_rival(video, clean, tmp_path):
    script = (
        "from cuelift.season import analyse; analyse._UNATTENDED_BYTES = 0; from cuelift.cli.main import main; main()"
    )
    with started("analyse", video, "-o", tmp_path, "--workers", 2, program=[sys.executable, "-c", script]) as process:
        until(lambda: checkpoints(tmp_path))
        workers = psutil.Process(process.pid).children()
        kill_a_reader(workers, video)
        with pytest.raises(cuelift.InputError, match="another run is writing"):
            cuelift.analyse(video, output=tmp_path)
        _, errors = process.communicate(timeout=PATIENCE_S)
    assert (process.returncode, len(workers)) == (0, 2), errors
    assert tables(tmp_path) == clean


def test_a_full_disk_is_one_line_and_loses_nothing(tmp_path):
    resource = pytest.importorskip("resource")
    video, store = simulated.clip(size=(640, 360)).path, tmp_path / "results"

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    full = run("analyse", video, "-o", store, "--workers", 1, preexec_fn=fill_disk)
    assert full.returncode == 1
    assert "Traceback" not in full.stderr
    assert full.stderr.splitlines()[-1].startswith(f"error: {store}")
    assert "the same command carries on" in full.stderr
    assert len(cuelift.load(store).videos) == 0
    cuelift.analyse(video, output=store, workers=1)
    cuelift.analyse(video, output=tmp_path / "clean")
    assert tables(store) == tables(tmp_path / "clean")


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker(video, clean, tmp_path):
    from distributed import Client, Scheduler, SpecCluster

    store, quiet = tmp_path / "results", {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    options = {"host": "127.0.0.1", "port": 0, "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with SpecCluster(scheduler={"cls": Scheduler, "options": options}) as cluster, Client(cluster) as client:
        address = cluster.scheduler_address
        worker = ["worker", address, "--host", "127.0.0.1", "--nthreads", 1, "--no-nanny", "--no-dashboard"]
        worker += ["--dashboard-address", "127.0.0.1:0", "--local-directory", tmp_path]
        dask = {"program": [sys.executable, "-m", "dask"], **quiet}
        with started(*worker, **dask) as first, started(*worker, **dask) as second:
            client.wait_for_workers(2, timeout=PATIENCE_S)
            with started("analyse", video, "-o", store, "--scheduler", address) as process:
                until(lambda: checkpoints(store) or process.poll() is not None)
                assert process.poll() is None, process.stderr.read()[-300:]
                assert psutil.Process(process.pid).children() == []
                kill_a_reader([psutil.Process(first.pid), psutil.Process(second.pid)], video)
                _, errors = process.communicate(timeout=PATIENCE_S)
            assert len(client.nthreads()) == 1
    assert process.returncode == 0, errors
    assert tables(store) == clean
