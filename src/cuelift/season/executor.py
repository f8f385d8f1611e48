"""What a run needs from whatever does its work."""

from collections.abc import Callable, Collection
from concurrent.futures import Future
from typing import Any, Protocol, TypeVar

Result = TypeVar("Result")


class WorkerDiedError(RuntimeError):
    """Every worker that tried a task died of it."""


class Executor(Protocol):
    @property
    def slots(self) -> int:
        """How many tasks can run at once."""

    def submit(self, task: Callable[..., Result], *args: object) -> Future[Result]: ...

    def submit_urgent(self, task: Callable[..., Result], *args: object) -> Future[Result]:
        """Ahead of the other tasks that wait."""

    def expect(self, pixels: int) -> None:
        """Hear that the frames of one more video, with this many pixels in all, are on their way."""

    def wait(self, futures: Collection[Future[Any]], timeout_s: float) -> None:
        """Return when some task has ended, or at the timeout."""
