"""How far a run has got, how fast it is going, and how long it has left."""

import logging
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

_TERMINAL_EVERY_S = 0.2
_LOG_FIRST_S = 2.0
_LOG_EVERY_S = 30.0


def clock(seconds: float) -> str:
    hours, rest = divmod(timedelta(seconds=round(seconds)), timedelta(hours=1))
    return f"{hours}:{str(rest)[2:]}"


@contextmanager
def notices_shown() -> Iterator[None]:
    """Print what the package logs, such as that it is compiling, on standard error."""
    logger, handler = logging.getLogger("cuelift"), logging.StreamHandler()
    level = logger.level
    if not logger.handlers:
        logger.addHandler(handler)
        logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


class Progress:
    """One line on standard error: redrawn on a terminal, repeated now and then in a log.

    Shares are by file size, which is known for the whole season before any video is opened.
    """

    def __init__(self, videos: int, total_bytes: int, *, shown: bool) -> None:
        self.videos_done = 0
        self.video_s = 0.0  # analysed in this run
        self.videos, self._total_bytes, self._shown = videos, total_bytes, shown
        self._worked_bytes = self._reused_bytes = 0.0
        self._live = shown and sys.stderr.isatty()
        self._drawn = 0
        self._started_s = time.monotonic()
        self._due_s = _TERMINAL_EVERY_S if self._live else _LOG_FIRST_S

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self._started_s

    def worked(self, size_bytes: float, video_s: float) -> None:
        self._worked_bytes += size_bytes
        self.video_s += video_s

    def passed(self, size_bytes: float) -> None:
        """Count work that was done by an earlier run, or given up. It says nothing about speed."""
        self._reused_bytes += size_bytes

    def line(self) -> str:
        done_bytes = self._worked_bytes + self._reused_bytes
        percent = 100 * round(done_bytes) // max(1, self._total_bytes)  # rounded down: 100 only when nothing is left
        line = f"{percent:3}%  video {min(self.videos_done + 1, self.videos)} of {self.videos}"
        if not self._worked_bytes:
            return line
        left_s = max(0, self._total_bytes - done_bytes) * self.elapsed_s / self._worked_bytes
        return f"{line}  {self.video_s / self.elapsed_s:.1f}x real time  {clock(left_s)} left"

    def show(self) -> None:
        if not self._shown or self.elapsed_s < self._due_s:
            return
        if self._live:
            line = self.line().ljust(self._drawn)[: shutil.get_terminal_size().columns - 1]
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
            self._drawn, self._due_s = len(line), self.elapsed_s + _TERMINAL_EVERY_S
        elif self._worked_bytes:
            print(self.line(), file=sys.stderr, flush=True)
            self._due_s = self.elapsed_s + _LOG_EVERY_S

    def clear(self) -> None:
        """Make room for other output."""
        if self._drawn:
            print(f"\r{' ' * self._drawn}\r", end="", file=sys.stderr, flush=True)
            self._drawn = 0
