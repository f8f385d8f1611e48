"""One frame of play, from its first shot to its last."""

from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from cuelift.game.values import Game
from cuelift.match import costs
from cuelift.match.evidence import Evidence, Join, join_of
from cuelift.match.readings import Spell, frame_won_by
from cuelift.match.rules import NOTHING
from cuelift.match.states import Change, Points, State, Turn, approached, marked, played, shown
from cuelift.match.trellis import Trellis
from cuelift.match.verdicts import Verdict, agreed, verdict_on
from cuelift.records.match import ScoreBar
from cuelift.records.shots import Shot
from cuelift.shots.joined import Rival

_FRESH_S = 3.0  # before a strike; the player is down on the shot by then, and the bar says who it is
_BAR_DUE_S = 8.0  # after the balls stop; by then the bar usually shows the points


@dataclass
class _Waiting:
    shot: Shot
    steps: int  # of the trellis: readings, the approach and the stroke
    first: bool
    rivals: Sequence[Rival]
    checked: bool = False


class FrameScorer:
    def __init__(self, game: Game, *, racked: bool) -> None:
        self.last: Shot | None = None
        self.bar: ScoreBar | None = None  # at the latest strike that had points
        self.score_changes = self.explained_changes = 0
        self.waiting: deque[_Waiting] = deque()
        self._game, self.racked = game, racked
        self._trellis: Trellis[State, Turn | Change | None] = Trellis(State(), costs.BEAM, costs.MOST_STATES)
        self._names: Counter[tuple[str, str]] = Counter()
        self._frames_won: Counter[Points] = Counter()
        self._steps = 0  # since the last shot
        self._was_marked = False  # the bar showed who played that shot

    @property
    def match_frame(self) -> int | None:
        return sum(self._frames_won.most_common(1)[0][0]) + 1 if self._frames_won else None

    @property
    def players(self) -> tuple[str, str] | None:
        return self._names.most_common(1)[0][0] if self._names else None

    def take(self, shot: Shot, spells: Sequence[Spell], at_strike: Spell | None, rivals: Sequence[Rival]) -> None:
        join = join_of(self._game.table, self.last, shot) if self.last else Join()
        if join.gap_cost > costs.GAP_IF_OTHER_TABLE:
            self._look_back(spells)
        self._read(spells, join.gap_cost)
        bar = at_strike.bar if at_strike else None
        self._count_names(bar)
        if bar and bar.points:
            self.bar = bar
        # A shot that no camera showed starts when the table was last seen, which may be long before its strike.
        fresh = bar if at_strike and shot.seen != "none" and at_strike.last_s > shot.start_s - _FRESH_S else None
        evidence = Evidence(self._game, shot, rivals, racked=self.racked and self.last is None)
        at_table, bar_read = (fresh.at_table, fresh.points is not None) if fresh else (None, False)
        self._trellis.step(partial(approached, evidence=evidence, join=join, at_table=at_table, bar_read=bar_read))
        self._trellis.step(partial(played, evidence=evidence))
        self.waiting.append(_Waiting(replace(shot, score_bar=bar), self._steps + 2, self.last is None, rivals))
        self.last, self._steps, self._was_marked = shot, 0, at_table is not None

    def _count_names(self, bar: ScoreBar | None) -> None:
        if bar and bar.players:
            self._names[bar.players] += 1
        if bar and bar.frames:
            self._frames_won[bar.frames] += 1

    def _look_back(self, spells: Sequence[Spell]) -> None:
        """Many broadcasters show the bar on the main camera alone, so it may first be seen after the strike."""
        last = self.last
        spell = next((it for it in spells if last and it.last_s > last.start_s), None)
        if self._was_marked or last is None or spell is None or spell.first_s > last.end_s + _BAR_DUE_S:
            return
        if not self._names:
            self._count_names(spell.bar)
        if spell.bar.at_table is not None and last.seen != "none":
            self._trellis.step(partial(marked, at_table=spell.bar.at_table, rolling=spell.first_s < last.end_s))
            self._steps += 1

    def _read(self, spells: Sequence[Spell], gap_cost: float) -> None:
        runs: list[tuple[Points, float, float]] = []
        for spell in spells:
            if points := spell.bar.points:
                first_s = runs.pop()[1] if runs and runs[-1][0] == points else spell.first_s
                runs.append((points, first_s, spell.last_s))
        for index, (points, first_s, last_s) in enumerate(runs):
            final = index == len(runs) - 1
            waited_s = last_s - self.last.end_s if self.last else 0.0
            late_cost = costs.BAR_OVERDUE if waited_s > _BAR_DUE_S else costs.BAR_LATE if waited_s > 0 else 0.0
            misread_cost = costs.BAR_MISREAD if last_s > first_s or final else costs.BAR_MISREAD_ONCE
            self._trellis.step(
                partial(shown, points=points, late_cost=late_cost * final, misread_cost=misread_cost, gap_cost=gap_cost)
            )
            self._steps += 1
            if self.waiting and waited_s > 0:
                self.waiting[-1].checked = True

    def settle(self, shots: int) -> list[Verdict]:
        """Give up the oldest shots that wait."""
        due = [self.waiting.popleft() for _ in range(shots)]
        steps = iter(self._trellis.settle(sum(it.steps for it in due), costs.DOUBT))
        verdicts = []
        for it in due:
            *readings, last = (next(steps) for _ in range(it.steps))
            self._count(readings)
            turns = [(cost, turn) for cost, turn in last if isinstance(turn, Turn)]
            verdicts.append(verdict_on(it.shot, it.rivals, turns, self.players, first=it.first, checked=it.checked))
        return verdicts

    def _count(self, readings: Sequence[Sequence[tuple[float, Turn | Change | None]]]) -> None:
        for (_, best), *_ in readings:
            if isinstance(best, Change) and best.changed:
                self.score_changes += 1
                self.explained_changes += best.explained

    def close(self, spells: Sequence[Spell]) -> list[Verdict]:
        """Take what the bar showed of this frame after its last shot, and give up all that wait."""
        self._look_back(spells)
        self._read(spells, costs.GAP_IF_UNKNOWN)
        verdicts = self.settle(len(self.waiting))
        self._count(self._trellis.settle(self._steps, costs.MARGIN))
        return verdicts

    def result(self, later: Sequence[ScoreBar]) -> tuple[Points | None, str | None]:
        """The final points and the winner, given the bars that were shown after the last shot."""
        ends = self._trellis.plausible_states(costs.MARGIN)
        points = agreed(state.points for state in ends)
        sides = (frame_won_by(self.bar, bar) for bar in later if self.bar)
        side = next((side for side in sides if side is not None), None)
        if side is None and points and points[0] != points[1] and all(state.on == NOTHING for state in ends):
            side = int(points[1] > points[0])
        return points, None if side is None or self.players is None else self.players[side]
