"""Undoing the director's work: motions and glimpses from many passages to the shots of a match."""

from collections import Counter, deque
from dataclasses import replace

from cuelift.match.tally import Tally
from cuelift.records.shots import Ball, Shot
from cuelift.shots.continuity import is_edit, same_frame, was_played
from cuelift.shots.draft import Draft
from cuelift.shots.layouts import Change, compare, unseen, with_hidden
from cuelift.shots.motion import Motion
from cuelift.shots.passage import Glimpse
from cuelift.shots.replays import is_replay, starts_like

LONGEST_ROLL_S = 16.0  # from the strike; balls that move later than this belong to another shot
LONGEST_CUTAWAY_S = 40.0  # after which a shot is left as last seen, since another may have been played
_CREEP_S = 1.0  # a slow ball can take this long to show that it never stopped
_REPLAYED_SHOTS = 8  # how far back a replay may reach


class Editor:
    """Takes a passage's findings in order; finished shots are appended to `shots`."""

    def __init__(self) -> None:
        self.shots: list[Shot] = []
        self.unfinished: Draft | None = None
        self._abandoned: Draft | None = None  # given up on, but it may still explain the next table
        self._table: Glimpse | None = None  # the live table, when last seen
        self._hidden: tuple[Ball, ...] = ()  # known from before this passage, and not yet seen in it
        self._in_replay = False
        self._recent: deque[Shot] = deque(maxlen=_REPLAYED_SHOTS)
        self._tally = Tally()

    def take(self, finding: Glimpse | Motion) -> None:
        if isinstance(finding, Motion):
            self._take_motion(finding)
        elif finding.opening:
            self._take_opening(finding)
        elif finding.brief:
            self._take_brief(finding)
        elif finding.balls and not self._in_replay:
            hidden = tuple(ball for ball in self._hidden if finding.cover.hides(*ball.mm))
            self._table = replace(finding, balls=with_hidden(finding.balls, hidden))

    def wait_until(self, t: float) -> None:
        """Give up on a shot whose end will not be seen."""
        if self.unfinished and t - self.unfinished.end[1] > LONGEST_CUTAWAY_S:
            self._abandoned = self.unfinished
            self._release()

    def _take_opening(self, opening: Glimpse) -> None:
        self._hidden, motion = (), opening.first_motion
        if motion and self._was_under_way(motion, opening):
            self._take_motion(motion, opening)
        else:
            self._settle(opening)
            if motion:
                self._take_motion(motion)
        self._abandoned = None

    def _take_brief(self, glimpse: Glimpse) -> None:
        """It settles nothing, but it is where the balls of an open shot were last seen."""
        table, draft = self._table, self.unfinished
        if table and draft and not self._in_replay:
            change = compare(table.balls, glimpse.balls, glimpse.cover)
            if same_frame(table, glimpse, change, was_rolling=True) and draft.could_lead_to(change, glimpse.t):
                missing = [next(ball for ball in change.left if ball.colour == colour) for colour in change.lost]
                draft.after = with_hidden(glimpse.balls, (*change.hidden, *missing))

    def _was_under_way(self, motion: Motion, opening: Glimpse) -> bool:
        creeping = self.unfinished is not None and motion.start[1] - opening.t < _CREEP_S
        return creeping or not motion.strike_seen

    def _earlier_shots(self) -> tuple[Shot, ...]:
        return (*self._recent, *([self.unfinished.shot()] if self.unfinished else []))

    def _change_since(self, table: Glimpse, opening: Glimpse, *, in_motion: bool) -> Change | None:
        """How the table changed during the cut, or None if the opening does not follow from it."""
        draft = self.unfinished or self._abandoned
        rolling = [(float(track.mm[-1, 0]), float(track.mm[-1, 1])) for track in draft.rolling] if draft else []
        change = compare(table.balls, opening.balls, opening.cover, rolling)
        in_frame = same_frame(table, opening, change, was_rolling=bool(rolling))
        if in_frame and not is_edit(table, opening, change, len(rolling) + in_motion):
            self._hidden = change.hidden
            return change
        self._release()
        if not in_frame:
            self._tally.end_frame()
        return None

    def _settle(self, opening: Glimpse) -> None:
        """Account for a table that is at rest when the camera comes back."""
        table = self._table
        if table is None or not opening.balls:
            return
        rewound = not compare(table.balls, opening.balls, opening.cover).is_slight
        self._in_replay = rewound and any(starts_like(opening.balls, shot) for shot in self._earlier_shots())
        if self._in_replay or (change := self._change_since(table, opening, in_motion=False)) is None:
            return
        if self._abandoned and self._abandoned.could_lead_to(change, opening.t):
            return
        lost, draft = change.lost + change.respotted, self.unfinished
        if draft and draft.could_lead_to(change, opening.t):
            draft.end = opening.frame, opening.t
        else:
            potted = self._release_with_pots(change)
            lost -= potted
            if not was_played(table, opening, change):
                return
            first, last = sorted((table.frame + 1, opening.frame - 1))
            draft = self.unfinished = Draft(
                (first, table.t), (last, opening.t), change.without(potted, table.balls), ()
            )
        draft.infer_pots(lost, obscured=opening.obscured)
        draft.after, draft.at_rest, draft.interrupted = with_hidden(opening.balls, change.hidden), True, True
        self._release()

    def _take_motion(self, motion: Motion, opening: Glimpse | None = None) -> None:
        """`opening` is given if the balls were already rolling when the camera came back."""
        self._in_replay = is_replay(motion, self._earlier_shots(), rewound=self._in_replay)
        if self._in_replay:
            return
        draft = self._resumed(motion, opening) if opening else None
        self._hidden = unseen(self._hidden, motion.before)
        if draft is None:
            self._release()
            draft = Draft(motion.start, motion.start, with_hidden(motion.before, self._hidden), (), motion.strike_seen)
        self._hidden = tuple(ball for ball in self._hidden if motion.cover.hides(*ball.mm))
        draft.extend(motion, self._hidden)
        self.unfinished = draft
        if draft.at_rest:
            self._release()

    def _resumed(self, motion: Motion, opening: Glimpse) -> Draft | None:
        """The shot that the motion belongs to, if the table before the cut has a bearing on it."""
        table = self._table
        if table is None or (change := self._change_since(table, opening, in_motion=True)) is None:
            return None
        # A ball missing from the first frames may only be blurred or hidden, so all that the motion saw counts too.
        lost, draft = change.lost & compare(table.balls, motion.before, opening.cover).lost, self.unfinished
        in_time = draft is not None and motion.start[1] - draft.start[1] <= LONGEST_ROLL_S
        if draft is None or not (in_time and draft.could_lead_to(change, opening.t, motion)):
            potted = self._release_with_pots(change)
            if motion.strike_seen:
                return None
            lost -= potted
            draft = Draft(motion.start, motion.start, change.without(potted, table.balls), ())
        draft.interrupted = True
        draft.infer_pots(lost, obscured=opening.obscured)
        return draft

    def _release_with_pots(self, change: Change) -> Counter[str]:
        """End a shot that another has followed. Of the balls that are gone, it potted those bound for a pocket."""
        potted = (
            (change.lost + change.respotted) & self.unfinished.bound_for_pockets() if self.unfinished else Counter()
        )
        if self.unfinished:
            self.unfinished.infer_pots(potted, obscured=False)
        self._release()
        return potted

    def _release(self) -> None:
        draft, self.unfinished = self.unfinished, None
        if draft:
            self._recent.append(self._tally.scored(draft.shot()))
            self.shots.append(self._recent[-1])
