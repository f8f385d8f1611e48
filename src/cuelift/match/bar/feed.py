"""A video's looks at the score bar, chunk by chunk, to readings."""

from collections import deque

from cuelift.match.bar.ocr import RecogniserError
from cuelift.match.bar.reader import BarReader
from cuelift.match.bar.watcher import unpack_looks
from cuelift.records.match import ScoreBar

_Reading = tuple[float, ScoreBar | None]  # a time, and the bar if one is on show


class BarFeed:
    """It can be pickled, and gives the same readings however the looks were parted into chunks."""

    def __init__(self) -> None:
        self.warnings: tuple[str, ...] = ()
        self._reader = BarReader()
        self._due: deque[_Reading] = deque()

    def take(self, packed: bytes) -> None:
        """Take what a `BarWatcher` kept of the next stretch of video."""
        if self.warnings:
            return
        try:
            self._due += [(time_s, self._reader.read(time_s, strips)) for time_s, strips in unpack_looks(packed)]
        except RecogniserError as error:  # the shots are still worth having
            self.warnings = (str(error),)

    def until(self, time_s: float) -> list[_Reading]:
        """The readings up to this time that have not yet been given."""
        readings = []
        while self._due and self._due[0][0] <= time_s:
            readings.append(self._due.popleft())
        return readings
