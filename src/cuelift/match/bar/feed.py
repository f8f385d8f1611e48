"""A video's looks at the score bar, chunk by chunk, to readings."""

from collections import deque

from cuelift.calibration.split_screen import Region
from cuelift.match.bar.ocr import RecogniserError
from cuelift.match.bar.reader import ANYWHERE, BarReader
from cuelift.match.bar.watcher import Look, unpack_looks
from cuelift.records.match import ScoreBar

_Reading = tuple[float, ScoreBar | None]  # a time, and the bar if one is on show

_WITH_TABLE_S = 0.5  # a look this near to a sight of the table is of the same picture
_LONGEST_WAIT_S = 120.0  # for which looks are kept as pictures while no table is seen
# A search for a new bar runs the text detector, and most text is adverts. So searches that fail are rationed: so many
# at once, and then one in each period, which doubles as they go on failing. A broadcaster who has a bar always shows
# it with the whole table, so other views get few.
_WHOLE_SEARCHES, _PARTIAL_SEARCHES = (6, 4.0), (2, 20.0)
_LONGEST_PERIOD_S = 120.0


class _Ration:
    def __init__(self, most: int, period_s: float) -> None:
        self._most, self._period_s = most, period_s
        self._left, self._failures, self._time_s = float(most), 0, 0.0

    def allows(self, time_s: float) -> bool:
        period_s = min(self._period_s * 2 ** min(self._failures // self._most, 8), _LONGEST_PERIOD_S)
        self._left, self._time_s = min(self._left + (time_s - self._time_s) / period_s, self._most), time_s
        return self._left >= 1

    def count(self, *, failed: bool) -> None:
        self._left -= failed
        self._failures = self._failures + 1 if failed else 0


class BarFeed:
    """It can be pickled, and gives the same readings however the looks were parted into chunks."""

    def __init__(self) -> None:
        self.warnings: tuple[str, ...] = ()
        self._reader = BarReader()
        self._looks: deque[Look] = deque()
        self._due: list[_Reading] = []
        self._region = ANYWHERE
        self._whole, self._partial = _Ration(*_WHOLE_SEARCHES), _Ration(*_PARTIAL_SEARCHES)

    def take(self, packed: bytes) -> None:
        """Take what a `BarWatcher` kept of the next stretch of video."""
        while self._looks and self._looks[0].time_s < self._looks[-1].time_s - _LONGEST_WAIT_S:
            self._read(self._looks.popleft(), None)
        self._looks += unpack_looks(packed)

    def until(self, time_s: float, *, whole_table: bool = True, region: Region | None = None) -> list[_Reading]:
        """The readings up to this time, at which the table is seen, that have not yet been given.

        In a split screen, `region` is the part that belongs to that table.
        """
        while self._looks and self._looks[0].time_s <= time_s:
            look = self._looks.popleft()
            with_table = time_s - look.time_s < _WITH_TABLE_S
            if with_table and whole_table:
                self._region = region or ANYWHERE
            self._read(look, None if not with_table else self._whole if whole_table else self._partial)
        readings, self._due = self._due, []
        return readings

    def _read(self, look: Look, searches: _Ration | None) -> None:
        if self.warnings:
            return
        try:
            self._due.append((look.time_s, self._bar_in(look, searches) if look.bands else None))
        except RecogniserError as error:  # the shots are still worth having
            self.warnings = (str(error),)

    def _bar_in(self, look: Look, searches: _Ration | None) -> ScoreBar | None:
        luma = look.picture()
        bar = self._reader.follow(luma, self._region)
        if bar is None and searches and searches.allows(look.time_s):
            bar = self._reader.search(luma, look.bands, self._region)
            searches.count(failed=bar is None)
        return bar
