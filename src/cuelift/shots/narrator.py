"""Undoing the director's work: passages of footage, in order, to the shots of a match.

Live play is gathered until the balls are still, and is then told once. A passage after a cut may instead be a replay,
which is passed over, or another moment of play, with which the telling begins afresh.
"""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from cuelift.game.values import Pair
from cuelift.records.shots import Ball
from cuelift.records.trace import Trace
from cuelift.shots.joined import JoinedShot, Rival
from cuelift.shots.layouts import colours_of, compare, is_racked
from cuelift.shots.replays import is_replay, starts_like
from cuelift.shots.slow_motion import SlowMotion
from cuelift.shots.telling import Telling
from cuelift.shots.venues import Venue
from cuelift.tracking.footage import Footage
from cuelift.tracking.inference import Tracker

LONGEST_CUTAWAY_S = 40.0  # after which a shot is left as last seen, since another may have been played
_LONGEST_ASIDE_S = 30.0  # for which a passage may be the start of a replay, or a camera that was placed wrongly
_OTHER_VENUE_EDITS = 3.0  # how much more it takes to join two pictures whose cloth or camera differs
_REPLAYED_SHOTS = 8  # how far back a replay may reach
_MISCOUNTED_REDS = 4  # as many as a cluster or a player may have hidden
_AT_ONCE_S = 0.2
_REPEATS = "the balls repeat the path or the result of a recent shot"


class _Aside(NamedTuple):
    """What has been shown since a cut, and is not known to be live."""

    footage: Footage
    cost: float  # of its story
    is_replay: bool


class Narrator:
    """Finished shots are appended to `shots`."""

    def __init__(self, tracker: Tracker, trace: Trace) -> None:
        self.shots: list[JoinedShot] = []
        self.is_waiting = False  # for more of a shot, or to learn what a passage is
        self._tracker, self._trace = tracker, trace
        self._live = Footage()  # what is remembered of the table, and what has been shown of it since
        self._aside: _Aside | None = None
        self._unexplained: deque[Footage] = deque(maxlen=_REPLAYED_SHOTS)  # earlier asides with a stroke of their own
        self._is_cut = self._is_told = True
        self._cut_s = 0.0
        self._slow_motion = SlowMotion(tracker.game.table)
        self._venue: Venue | None = None
        self._recent: deque[JoinedShot] = deque(maxlen=_REPLAYED_SHOTS)
        self._played_to: Pair | None = None
        self._frame_of_play = -1
        self._last_of_frame: JoinedShot | None = None

    def offer(self, passage: Footage, venue: Venue, *, must: bool) -> bool:
        """The balls seem still. Whether it took the passage; if not, the passage goes on."""
        if self._is_slow_replay(passage, is_over=must):
            return must
        aside = self._aside
        telling = self._admit(passage, venue, is_over=must) if self._is_cut else self._telling(self._live.then(passage))
        if telling and (must or (telling.plays and telling.is_settled)):
            self._tell(telling)
            return True
        self.is_waiting = not (must or (telling and telling.is_settled))
        return must or self._aside not in (None, aside)

    def cut(self, passage: Footage | None, venue: Venue) -> None:
        """The passage ends in a cut."""
        if passage and self._is_slow_replay(passage, is_over=True):
            passage = None
        if passage and not self._live.slots:
            self._venue = venue if venue.whole_table else None
        if passage and (not (self._is_cut and self._live.slots) or self._admit(passage, venue, is_over=True)):
            self._live, self._is_told = self._live.then(passage), False
        self._is_cut, self.is_waiting = True, bool(self._live.slots)

    def wait_until(self, t: float) -> None:
        """Nothing showed the table until this time. Give up on a shot whose end will not be seen."""
        shown = self._aside.footage if self._aside else self._live
        if not shown.slots or t - shown.end_s <= LONGEST_CUTAWAY_S:
            return
        if not self._is_told:
            self._tell(self._telling(self._live))
        self._tell_asides(self._aside, before_a_roll=False)

    def _is_slow_replay(self, passage: Footage, *, is_over: bool) -> bool:
        if not self._slow_motion.is_replay(passage):
            return False
        self._is_cut = True
        if is_over:
            self._slow_motion.pass_over(passage)
            self._trace.note(passage.start_s, "replay", "passed over", "it is in slow motion, and live play was not")
        return True

    def _telling(self, footage: Footage) -> Telling:
        return Telling(self._tracker, footage, self._played_to)

    def _admit(self, passage: Footage, venue: Venue, *, is_over: bool) -> Telling | None:
        """Decide what a passage after a cut is. If it is live, the telling of live play with it."""
        t, live, aside, edit_cost = passage.start_s, self._live, self._aside, self._tracker.model.edit
        self._cut_s, may_be_here = t, self._venue is None or self._venue.may_be(venue)
        if not live.slots:
            return self._go_live(live, venue, self._telling(passage))
        joined = self._telling(live.then(passage))
        if may_be_here and joined.is_smooth_at(t):
            self._trace.note(t, "cut", "play goes on", "every ball is where it could have rolled or lain")
            return self._go_live(live, venue, joined)
        earlier, alone, lead_in = self._telling(live), self._telling(passage), Footage()
        saving = earlier.story.cost + alone.story.cost - joined.story.cost
        if aside:
            longer = self._telling(aside.footage.then(passage))
            if aside.cost + alone.story.cost - longer.story.cost > max(
                saving + edit_cost * aside.is_replay, -edit_cost
            ):
                alone, joined, lead_in = longer, self._telling(live.then(longer.footage)), aside.footage
                saving = earlier.story.cost + alone.story.cost - joined.story.cost
        recent = [*self._recent, *earlier.shots]
        is_rolling = bool(alone.plays) and alone.plays[0].start_s < alone.footage.start_s + _AT_ONCE_S
        is_rewound = not is_rolling and _is_rewound(alone.first_layout, recent)
        repeats = any(is_replay(shot, recent, rewound=is_rewound) for shot in alone.shots)
        is_same_table = saving + edit_cost > _OTHER_VENUE_EDITS * edit_cost * (not may_be_here)
        if (leap := joined.cue_leap(alone.footage.start_s, alone)) is None and is_same_table and not is_over:
            return None
        if is_same_table and not (repeats or is_rewound or (leap or 0) > edit_cost):
            self._trace.note(t, "cut", "play goes on", f"one story across the cut saves {saving + edit_cost:.1f} nats")
            return self._go_live(live.then(lead_in), venue, joined)
        is_open = not (alone.shots and alone.is_settled) and passage.end_s - alone.footage.start_s < _LONGEST_ASIDE_S
        if repeats or (is_open and (is_rewound or not alone.footage.shows_all)):
            if is_over or (repeats and alone.is_settled):
                if aside and not lead_in.slots and self._has_own_stroke(aside, before_a_roll=is_rolling):
                    self._unexplained.append(aside.footage)
                self._set_aside(alone, t, repeats=repeats, is_rewound=is_rewound)
            return None
        why = "the cue ball is elsewhere" if is_same_table else "the table does not follow from the last"
        self._trace.note(t, "cut", "another moment of play", "the balls were put back" if is_rewound else why)
        self._tell(earlier)
        if is_rolling and earlier.shots and t - (last := earlier.shots[-1]).end_s < _AT_ONCE_S and not last.at_rest:
            pots = tuple(pot for pot, _ in last.pots)
            last.rivals += (Rival(0.0, pots, last.hits[0], "it may be the start of the next shot"),)
        self._tell_asides(None if lead_in.slots else aside, before_a_roll=is_rolling)
        self._last_of_frame = self._last_of_frame if is_rewound or is_same_table else None
        return self._go_live(lead_in, venue, alone)

    def _set_aside(self, alone: Telling, t: float, *, repeats: bool, is_rewound: bool) -> None:
        self._aside = _Aside(alone.footage, alone.story.cost, repeats or is_rewound)
        if repeats:
            self._slow_motion.pass_over(alone.footage)
            self._trace.note(t, "replay", "passed over", _REPEATS)
        else:
            why = "the balls lie as before a recent shot" if is_rewound else "this view disagrees with the table"
            self._trace.note(t, "cut", "set aside", why)
        if alone.footage.end_s - alone.footage.start_s > 2 * _LONGEST_ASIDE_S:  # so that memory stays bounded
            self._aside = None

    def _has_own_stroke(self, aside: _Aside, *, before_a_roll: bool) -> bool:
        """Before a roll it may be the start of that very shot, under a camera that was placed wrongly."""
        plays = [] if aside.is_replay else self._telling(aside.footage).plays
        return any(it.potted or not before_a_roll for it in plays)

    def _tell_asides(self, last: _Aside | None, *, before_a_roll: bool) -> None:
        """Live play did not go on, so what was set aside was other moments of play."""
        if last and self._has_own_stroke(last, before_a_roll=before_a_roll):
            self._unexplained.append(last.footage)
        self._aside = None
        while self._unexplained:
            self._tell(self._telling(self._unexplained.popleft()))

    def _go_live(self, before: Footage, venue: Venue, telling: Telling) -> Telling:
        self._unexplained.clear()
        self._live, self._aside, self._is_cut, self._is_told = before, None, False, False
        self._venue = venue if venue.whole_table else self._venue
        return telling

    def _tell(self, telling: Telling) -> None:
        for play in telling.no_strokes:
            moved = ", ".join(sorted({it.colour for it in play.journeys}))
            self._trace.note(play.start_s, "shot", "no stroke", f"a hand or noise explains what moved: {moved}")
            self._played_to = None if play.cue else self._played_to
        for shot in telling.weighed():
            if self._recent and self._cut_s > self._recent[-1].start_s and is_replay(shot, self._recent, rewound=False):
                self._trace.note(shot.start_s, "replay", "passed over", _REPEATS)
                continue
            self._frame_of_play += self._last_of_frame is None or self._is_new_frame(self._last_of_frame, shot)
            shot.frame_of_play, self._last_of_frame = self._frame_of_play, shot
            self._played_to = next((it.mm for it in shot.after if it.colour == "white"), None)
            self.shots.append(shot)
            self._recent.append(shot)
            self._trace.decisions += shot.decisions
        self._live, self._is_told, self.is_waiting = telling.memory(), True, False

    def _is_new_frame(self, last: JoinedShot, shot: JoinedShot) -> bool:
        table, more_reds = self._tracker.game.table, colours_of(shot.before)["red"] - colours_of(last.after)["red"]
        is_new_rack = is_racked(table, shot.before) and not is_racked(table, last.before)
        return last.visibility.is_whole and (more_reds > _MISCOUNTED_REDS or (is_new_rack and more_reds > 0))


def _is_rewound(balls: Sequence[Ball], recent: Sequence[JoinedShot]) -> bool:
    """Whether balls have come back to where they lay before one of these shots."""
    change = compare(recent[-1].after if recent else (), balls)
    return bool(change.arrived) and not change.is_slight and any(starts_like(balls, it) for it in recent)
