"""The score bar over time."""

from collections import deque
from dataclasses import dataclass
from difflib import SequenceMatcher

from cuelift.records.match import ScoreBar
from cuelift.records.shots import Shot

_STILL_S = 1.0  # the bar takes at least this long to show a pot
_ROLLING_S = 2.5  # and this long from the strike
_MOST_POINTS_A_SHOT = 8
_MOST_SPELLS = 10_000  # that wait for a shot
_SAME_NAME = 0.7  # the share of letters that two readings of one name have in common


@dataclass
class Spell:
    """Readings in a row that were the same."""

    bar: ScoreBar
    first_s: float
    last_s: float


class Readings:
    def __init__(self) -> None:
        self._spells: deque[Spell] = deque(maxlen=_MOST_SPELLS)

    def add(self, time_s: float, bar: ScoreBar | None, *, joins: bool) -> None:
        """`joins` is whether the bar has been on show since the last reading."""
        if bar and joins and self._spells and self._spells[-1].bar == bar:
            self._spells[-1].last_s = time_s
        elif bar:
            self._spells.append(Spell(bar, time_s, time_s))

    def take_until(self, time_s: float) -> list[Spell]:
        taken = []
        while self._spells and self._spells[0].first_s <= time_s:
            spell = self._spells[0]
            taken.append(Spell(spell.bar, spell.first_s, min(spell.last_s, time_s)))
            if spell.last_s > time_s:
                spell.first_s = time_s
                break
            self._spells.popleft()
        return taken

    def take_for(self, shot: Shot, last: Shot | None) -> tuple[list[Spell], Spell | None]:
        """All that was shown up to the shot's strike, and of that the bar as it is played."""
        spells = self.take_until(shot.start_s + _STILL_S)
        # Many broadcasters show the bar only on the main camera, to which they cut as the balls roll.
        dropped_s = min((event.t for event in shot.events if event.kind in ("pot", "in-off")), default=shot.start_s)
        until_s = min(max(dropped_s + _STILL_S, shot.start_s + _ROLLING_S), shot.end_s + _STILL_S)
        shown = bool(spells) and spells[-1].last_s >= shot.start_s
        if not shown and shot.seen != "none" and self._spells and self._spells[0].first_s < until_s:
            spells += self.take_until(self._spells[0].first_s)
        recent = spells and (last is None or spells[-1].last_s >= min(last.end_s, shot.start_s))
        return spells, spells[-1] if recent else None


def same_frame(earlier: ScoreBar, later: ScoreBar) -> bool | None:
    """Whether two bars belong to one frame of play; None if they do not tell."""
    if _other_players(earlier, later):
        return False
    if not (earlier.points and later.points):
        return None
    if earlier.frames and later.frames and earlier.frames != later.frames:
        # Points that carry on from the last, under other frames, are more likely a misreading than a new frame.
        gains = [new - old for new, old in zip(later.points, earlier.points, strict=True)]
        return None if any(earlier.points) and min(gains) >= 0 and sum(gains) <= _MOST_POINTS_A_SHOT else False
    if any(new < old for new, old in zip(later.points, earlier.points, strict=True)):
        return False if later.points == (0, 0) else None
    return True if any(earlier.points) and earlier.frames and later.frames else None


def is_restart(earlier: ScoreBar, later: ScoreBar) -> bool | None:
    """Whether the same frame of the same match starts again from nothing; None if the bars do not tell."""
    if _other_players(earlier, later) or any(later.points or ()):
        return False
    return earlier.frames == later.frames if earlier.frames and later.frames else None


def frame_won_by(during: ScoreBar, later: ScoreBar) -> int | None:
    if not (during.frames and later.frames) or _other_players(during, later):
        return None
    gains = later.frames[0] - during.frames[0], later.frames[1] - during.frames[1]
    return {(1, 0): 0, (0, 1): 1}.get(gains)


def _other_players(one: ScoreBar, other: ScoreBar) -> bool:
    pairs = zip(one.players or (), other.players or (), strict=False)
    return any(SequenceMatcher(None, old, new).ratio() < _SAME_NAME for old, new in pairs)
