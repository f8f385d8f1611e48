"""Why a video, or part of it, was not measured."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from cuelift.pipeline.measure.measurements import Declined
from cuelift.records.shots import Analysis, View
from cuelift.records.trace import Decision

_LEAST_WRONG_SHARE = 0.2  # of the time measured; a view or two may be taken for another table by mistake
_LOOK_S = 0.3  # for which each refusal stands


class Refusals:
    """Counts them by reason, in bounded memory unless it `keeps_all` for a trace."""

    def __init__(self, *, keeps_all: bool = False) -> None:
        self._all: list[Declined] | None = [] if keeps_all else None
        self._counts: Counter[str] = Counter()
        self._wrong_table: list[Declined] = []  # the first and the last
        self._wrong_count = 0

    def take(self, declined: Iterable[Declined]) -> None:
        for it in declined:
            if self._all is not None:
                self._all.append(it)
            if it.is_wrong_table:
                self._wrong_table[1:], self._wrong_count = [it], self._wrong_count + 1
            else:
                self._counts[it.reason] += 1

    def decisions(self, views: Sequence[View]) -> Iterator[Decision]:
        """One for each reason in each stretch between views. A picture that a view took after all is left out."""
        ends_s = [t for view in views for t in (view.start_s, view.end_s + 1e-6)]
        outside = (it for it in self._all or () if not bisect_right(ends_s, it.time_s) % 2)
        for _, run in groupby(sorted(outside, key=lambda it: it.time_s), lambda it: bisect_right(ends_s, it.time_s)):
            firsts = {it.reason: it.time_s for it in reversed(list(run))}
            yield from (Decision(t, "view", "declined", reason) for reason, t in firsts.items())

    def warnings(self, analysis: Analysis) -> Iterator[str]:
        measured_s = sum(view.end_s - view.start_s for view in analysis.views)
        if self._wrong_count * _LOOK_S > _LEAST_WRONG_SHARE * measured_s:
            first, last = self._wrong_table[0], self._wrong_table[-1]
            yield f"not measured between {first.time_s:.1f} and {last.time_s:.1f} s: {first.reason}"
        elif not analysis.views:
            reason = max(self._counts, key=self._counts.__getitem__, default="no picture has a large area of cloth")
            yield f"no view of a table was found: {reason}"
        elif not analysis.shots:
            yield f"no shot was found: the table shows for {measured_s:.1f} s, but no cue ball was seen to be struck"
