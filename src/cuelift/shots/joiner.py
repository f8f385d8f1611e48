"""Undoing the director's work: the findings of many sights of the table to the shots of a match."""

from collections import Counter, deque
from enum import Enum, auto

from cuelift.game.values import Game
from cuelift.records.shots import Ball
from cuelift.shots.findings import BriefSight, Closing, Finding, Opening, TableState
from cuelift.shots.gaps import is_edit, same_frame, was_played
from cuelift.shots.joined import JoinedShot
from cuelift.shots.layouts import Change, colours_of, is_racked, with_hidden
from cuelift.shots.memory import TableMemory
from cuelift.shots.motion import Motion
from cuelift.shots.replays import is_replay, starts_like

_LONGEST_ROLL_S = 16.0  # from the strike; balls that move later than this belong to another shot
LONGEST_CUTAWAY_S = 40.0  # after which a shot is left as last seen, since another may have been played
_CREEP_S = 1.0  # a slow ball can take this long to show that it never stopped
_REPLAYED_SHOTS = 8  # how far back a replay may reach
_MISCOUNTED_REDS = 4  # as many as a cluster or a player may have hidden


class State(Enum):
    """Of the latest shot."""

    OPEN = auto()  # its balls were rolling when the table went out of sight
    ABANDONED = auto()  # given out as last seen, but it may still explain the next table
    FINISHED = auto()


class ShotJoiner:
    """Takes findings in order; finished shots are appended to `shots`."""

    def __init__(self, game: Game) -> None:
        self.shots: list[JoinedShot] = []
        self.state = State.FINISHED
        self._game = game
        self._memory = TableMemory(game.inventory)
        self._recent: deque[JoinedShot] = deque(maxlen=_REPLAYED_SHOTS)  # the latest last, whatever its state
        self._in_replay = False
        self._frame_of_play = -1
        self._last_of_frame: JoinedShot | None = None

    @property
    def _open_shot(self) -> JoinedShot | None:
        return self._recent[-1] if self.state is State.OPEN else None

    def take(self, finding: Finding) -> None:
        match finding:
            case Opening():
                self._take_opening(finding)
            case Motion():
                self._take_motion(finding)
            case BriefSight(table) if not self._in_replay:
                self._take_brief(table)
            case Closing(table) if table.balls and not self._in_replay:
                self._memory.close(table)

    def wait_until(self, t: float) -> None:
        """Give up on a shot whose end will not be seen."""
        if (shot := self._open_shot) and t - shot.end_s > LONGEST_CUTAWAY_S:
            self._finish()
            self.state = State.ABANDONED

    def _take_opening(self, opening: Opening) -> None:
        self._memory.forget_hidden()
        motion = opening.first_motion
        creeping = motion and self.state is State.OPEN and motion.start_s - opening.table.t < _CREEP_S
        if motion and (creeping or not motion.strike_seen):
            self._take_motion(motion, opening)
        else:
            self._settle(opening)
            if motion:
                self._take_motion(motion)
        if self.state is State.ABANDONED:
            self.state = State.FINISHED

    def _take_brief(self, table: TableState) -> None:
        """It settles nothing, but it is where the balls of an open shot were last seen."""
        last, shot = self._memory.last, self._open_shot
        if last and shot:
            change = self._memory.change_to(table.balls, table.visibility)
            follows = same_frame(self._game.table, last, table, change, was_rolling=True)
            if follows and shot.could_lead_to(change, table.t):
                missing = [next(ball for ball in change.left if ball.colour == colour) for colour in change.lost]
                shot.after = with_hidden(self._game.inventory, table.balls, (*change.hidden, *missing))

    def _change_since(self, last: TableState, table: TableState, *, in_motion: bool) -> Change | None:
        """How the table changed during the gap, or None if it does not follow from the last."""
        rolling = [] if self.state is State.FINISHED else [path.fixes[-1].mm for path in self._recent[-1].rolling]
        change = self._memory.change_to(table.balls, table.visibility, rolling)
        in_frame = same_frame(self._game.table, last, table, change, was_rolling=bool(rolling))
        if in_frame and not is_edit(table.t - last.t, change, len(rolling) + in_motion):
            self._memory.carry_over(change)
            return change
        self._finish()
        if not in_frame:
            self._last_of_frame = None
        return None

    def _settle(self, opening: Opening) -> None:
        """Account for a table that is at rest when it comes back into sight."""
        last, table = self._memory.last, opening.table
        if last is None or not table.balls:
            return
        rewound = not self._memory.change_to(table.balls, table.visibility).is_slight
        self._in_replay = rewound and any(starts_like(table.balls, shot) for shot in self._recent)
        if self._in_replay or (change := self._change_since(last, table, in_motion=False)) is None:
            return
        if self.state is State.ABANDONED and self._recent[-1].could_lead_to(change, table.t):
            return
        lost, shot = self._gone(change, table), self._open_shot
        if not (shot and shot.could_lead_to(change, table.t)):
            potted = self._finish_with_pots(lost)
            lost -= potted
            if not was_played(self._game.table, table.t - last.t, change):
                return
            shot = self._begin(last.t, change.without(potted, last.balls), knows_before=last.is_complete)
        shot.infer_pots(lost, obscured=opening.is_obscured)
        shot.after, shot.knows_after = self._memory.completed(table.balls), table.is_complete
        shot.end_s, shot.at_rest, shot.unseen_s = table.t, True, shot.unseen_s + table.t - last.t
        self._finish()

    def _gone(self, change: Change, table: TableState) -> Counter[str]:
        """The balls that were potted in the gap. If part of the table is unseen, they may have rolled there."""
        lost = change.lost if table.is_complete else Counter()
        return lost + change.respotted(self._game.table)

    def _take_motion(self, motion: Motion, opening: Opening | None = None) -> None:
        """`opening` is given if the balls were already rolling when the table came back into sight."""
        self._in_replay = is_replay(motion, self._recent, rewound=self._in_replay)
        if self._in_replay:
            return
        shot = self._resumed(motion, opening) if opening else None
        before = self._memory.completed(motion.before)
        if shot is None:
            knows_before = motion.strike_seen and (motion.knew_all or self._memory.knows_all)
            shot = self._begin(motion.start_s, before, knows_before=knows_before)
            shot.strike_seen, shot.strike_hidden_s = motion.strike_seen, motion.strike_hidden_s
        self._memory.look_again(motion.visibility)
        shot.extend(motion, self._memory.hidden)
        if motion.left_picture and shot.at_rest and shot.knows_before and shot.knows_after:
            shot.infer_pots(shot.unaccounted, obscured=motion.visibility.is_obscured)
        if shot.at_rest:
            self._finish()

    def _resumed(self, motion: Motion, opening: Opening) -> JoinedShot | None:
        """The shot that the motion belongs to, if the table before the gap has a bearing on it."""
        last, table = self._memory.last, opening.table
        if last is None or (change := self._change_since(last, table, in_motion=True)) is None:
            return None
        # A ball missing from the first frames may only be blurred or hidden, so all that the motion saw counts too.
        lost = self._gone(change, table) & self._memory.change_to(motion.before, table.visibility).lost
        shot = self._open_shot
        if not (
            shot and motion.start_s - shot.start_s <= _LONGEST_ROLL_S and shot.could_lead_to(change, table.t, motion)
        ):
            potted = self._finish_with_pots(self._gone(change, table))
            if motion.strike_seen:
                return None
            lost -= potted
            shot = self._begin(motion.start_s, change.without(potted, last.balls), knows_before=last.is_complete)
        else:
            shot.unseen_s += table.t - last.t
        shot.infer_pots(lost, obscured=opening.is_obscured)
        return shot

    def _begin(self, start_s: float, before: tuple[Ball, ...], *, knows_before: bool) -> JoinedShot:
        self._finish()
        self._recent.append(JoinedShot(self._game, start_s, start_s, before, knows_before=knows_before))
        self.state = State.OPEN
        return self._recent[-1]

    def _finish_with_pots(self, gone: Counter[str]) -> Counter[str]:
        """End a shot that another has followed. Of the balls that are gone, it potted those bound for a pocket."""
        potted: Counter[str] = Counter()
        if shot := self._open_shot:
            potted = gone & shot.bound_for_pockets()
            shot.infer_pots(potted)
        self._finish()
        return potted

    def _finish(self) -> None:
        if shot := self._open_shot:
            self._frame_of_play += self._last_of_frame is None or self._is_new_frame(self._last_of_frame, shot)
            shot.frame_of_play, self._last_of_frame = self._frame_of_play, shot
            self.shots.append(shot)
            self.state = State.FINISHED

    def _is_new_frame(self, last: JoinedShot, shot: JoinedShot) -> bool:
        more_reds = colours_of(shot.before)["red"] - colours_of(last.after)["red"]
        is_new_rack = is_racked(self._game.table, shot.before) and not is_racked(self._game.table, last.before)
        return last.knows_after and (more_reds > _MISCOUNTED_REDS or (is_new_rack and more_reds > 0))
