"""The same tasks on a Dask cluster whose machines see the videos at the same paths."""

from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

from cuelift.errors import InputError
from cuelift.season.executor import Result

_CONNECT_S = 10
_FIRST_WORKER_S = 120


class Cluster:
    """Dask itself gives the tasks of a dead worker to the others."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(address, "a scheduler needs Dask: pip install 'dask[distributed]'") from None
        self._address = address
        try:
            self._client = Client(address, timeout=_CONNECT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(address, f"no Dask scheduler answers there ({error})") from None
        try:
            self._client.wait_for_workers(1, timeout=_FIRST_WORKER_S)
        except TimeoutError:
            self.close()
            raise InputError(address, f"no worker joined the scheduler in {_FIRST_WORKER_S} s") from None
        self._executor = self._client.get_executor(pure=False)
        self.expect(0)

    def expect(self, pixels: int) -> None:
        """Workers come and go, so count them again for each video."""
        self._check_connection()
        self.slots = max(1, sum(self._client.nthreads().values()))

    def submit(self, task: Callable[..., Result], *args: object) -> Future[Result]:
        self._check_connection()
        future: Future[Result] = self._executor.submit(task, *args)
        return future

    def submit_urgent(self, task: Callable[..., Result], *args: object) -> Future[Result]:
        from dask import annotate

        with annotate(priority=1):
            return self.submit(task, *args)

    def wait(self, futures: Collection[Future[Any]], timeout_s: float) -> None:
        wait(futures, timeout_s, FIRST_COMPLETED)
        self._check_connection()

    def close(self) -> None:
        self._client.close()

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise ConnectionError(f"{self._address}: the connection to the scheduler was lost")
