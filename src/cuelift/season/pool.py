"""A pool of local worker processes that replaces any that die."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from queue import Empty, PriorityQueue
from typing import Any

from cuelift.season.executor import Result, WorkerDiedError

_URGENT, _USUAL = range(2)
_ATTEMPTS = 3  # a task that kills this many workers is itself the cause

# A worker takes about a second to start. Less work than this is over before it could help.
_WORTH_A_WORKER_PIXELS = 1280 * 720 * 30 * 25


def usable_cores() -> int:
    """The cores that this process may run on, within any quota of its container."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        return max(1, min(cores, round(quota / period)))
    return cores


@dataclass(frozen=True)
class _Task:
    future: Future[Any]
    function: Callable[..., Any]
    args: tuple[object, ...]


class _Worker:
    def __init__(self) -> None:
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)}
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "cuelift.season.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            start_new_session=True,  # Ctrl-C is for the parent, which then ends its workers
        )

    def call(self, function: Callable[..., Any], args: tuple[object, ...]) -> tuple[Any, Exception | None]:
        """The task's result or its error. Raises WorkerDiedError if there is no answer."""
        assert self.process.stdin and self.process.stdout
        try:
            # Wrapped once more, so that the worker's listener need import nothing to read it.
            pickle.dump(pickle.dumps((function, args)), self.process.stdin)
            self.process.stdin.flush()
            result, error = pickle.load(self.process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.close()
            raise WorkerDiedError(f"exit status {self.process.returncode}") from None
        return result, error

    def close(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:
            pass


class LocalPool:
    """Runs tasks in the order given on `slots` processes.

    If the caller `takes_part`, it is one of them and runs tasks while it waits, which saves starting one process.
    Each worker first calls `warm_up` with its number, from 1.
    """

    def __init__(self, slots: int, warm_up: Callable[[int], object], *, takes_part: bool) -> None:
        self.slots = slots
        self._warm_up = warm_up
        self._takes_part = takes_part
        self._pixels = 0
        self._tasks: PriorityQueue[tuple[int, int, _Task | None]] = PriorityQueue()
        self._turns, self._numbers = count(), count(1)
        self._threads: list[threading.Thread] = []
        self._workers: set[_Worker] = set()
        self._lock = threading.Lock()
        self._closed = False

    def start(self) -> None:
        """Start the workers now, without waiting to hear that there is enough to do."""
        while len(self._threads) < self.slots - self._takes_part:
            self._threads.append(threading.Thread(target=self._serve, daemon=True))
            self._threads[-1].start()

    def expect(self, pixels: int) -> None:
        self._pixels += pixels
        if self._pixels > _WORTH_A_WORKER_PIXELS:
            self.start()

    def submit(self, task: Callable[..., Result], *args: object) -> Future[Result]:
        return self._queue(_USUAL, task, args)

    def submit_urgent(self, task: Callable[..., Result], *args: object) -> Future[Result]:
        return self._queue(_URGENT, task, args)

    def _queue(self, rank: int, task: Callable[..., Result], args: tuple[object, ...]) -> Future[Result]:
        future: Future[Result] = Future()
        self._tasks.put((rank, next(self._turns), _Task(future, task, args)))
        return future

    def wait(self, futures: Collection[Future[Any]], timeout_s: float) -> None:
        # Where no process can be started, the run is slower but still ends.
        if self._takes_part or not any(thread.is_alive() for thread in self._threads):
            with suppress(Empty):
                _run_here(self._tasks.get_nowait()[-1])
                return
        wait(futures, timeout_s, FIRST_COMPLETED)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._workers:
                worker.process.kill()
        for _ in self._threads:
            self._tasks.put((_URGENT, next(self._turns), None))
        for thread in self._threads:
            thread.join()

    def _serve(self) -> None:
        """Feed one worker. It takes no task until it is warm, so that none waits on a start."""
        worker = self._warm_worker()
        while worker and not self._closed and (task := self._tasks.get()[-1]):
            if task.future.set_running_or_notify_cancel():
                worker = self._run(task, worker)
        if worker:
            worker.close()

    def _run(self, task: _Task, worker: _Worker | None) -> _Worker | None:
        """Settle the task's future, and return the worker that is left."""
        result = None
        error: Exception | None = None
        for _ in range(_ATTEMPTS):
            if worker is None:
                break
            try:
                result, error = worker.call(task.function, task.args)
                break
            except WorkerDiedError as death:
                error, worker = death, self._warm_worker()
            except Exception as unpicklable:
                error = unpicklable
                break
        if error is None:
            task.future.set_result(result)
        else:
            task.future.set_exception(error)
        return worker

    def _warm_worker(self) -> _Worker | None:
        for _ in range(_ATTEMPTS):
            with suppress(OSError, WorkerDiedError):
                with self._lock:
                    if self._closed:
                        return None
                    worker = _Worker()
                    self._workers = {worker, *(other for other in self._workers if other.process.returncode is None)}
                worker.call(self._warm_up, (next(self._numbers),))
                return worker
        return None


def _run_here(task: _Task | None) -> None:
    if task and task.future.set_running_or_notify_cancel():
        try:
            task.future.set_result(task.function(*task.args))
        except Exception as error:
            task.future.set_exception(error)
