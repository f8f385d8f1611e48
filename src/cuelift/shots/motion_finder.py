"""One unbroken sight of the table, through any number of cameras, cut into the motions in it."""

import math

from cuelift.game.colours import WHITE
from cuelift.game.values import Game
from cuelift.shots.findings import BriefSight, Closing, Finding, Opening, TableState
from cuelift.shots.layouts import in_order, within_inventory
from cuelift.shots.motion import NAMING_S, Motion, Onset, layout_of, motion_of, was_mistaken
from cuelift.shots.paths import path_of
from cuelift.shots.venues import Venue
from cuelift.tracking.detections import CLEAR_DOUBT, RADIUS_SD, Detections, Sight
from cuelift.tracking.pockets import AT_POCKET, KNOCKED_IN, likely_pocket, pocket_at
from cuelift.tracking.tracker import Naming, Tracker
from cuelift.tracking.tracklet import Tracklet

_WATCHED_S = 1.2  # long enough to see whether the balls move
_LONGEST_HIDDEN_S = 8.0  # for which a rolling ball that went behind someone is waited for
_LONGEST_CLOSE_UP_S = 30.0  # for which a sight of the whole table is waited for
LONGEST_MOTION_S = 40.0
_QUIET_S = 0.2
_STROKE_TO_STROKE_S = 0.5
_DROPPED_S = 0.1  # out of sight at a pocket for this long at the end


class _OpeningWatch:
    """Gathers how the table lay at first, with the balls that later come out from under cover or into the picture."""

    def __init__(self, first: Detections) -> None:
        self._first = first
        self._widest = first.visibility
        self._balls: dict[Tracklet, None] = {}
        self._obscured_s = first.t

    def take(self, frame: Detections, balls: list[Tracklet]) -> None:
        self._balls |= dict.fromkeys(balls)
        if frame.visibility.is_whole and not self._widest.is_whole:
            self._widest, self._obscured_s = frame.visibility, frame.t
        if frame.visibility.is_obscured:
            self._obscured_s = frame.t

    def is_done(self, t: float) -> bool:
        if not self._widest.is_whole:
            return t - self._first.t >= _LONGEST_CLOSE_UP_S
        return t - self._first.t >= (_WATCHED_S if t - self._obscured_s >= NAMING_S else _LONGEST_HIDDEN_S)

    def table(self, game: Game, venue: Venue) -> TableState:
        first = self._first
        places = [
            (ball, ball.start if ball.start.sd_from(ball.first) < RADIUS_SD and not ball.journey else ball.first)
            for ball in self._balls
            if ball.first.t - first.t < NAMING_S or first.visibility.at(ball.first.mm) is not Sight.VISIBLE
        ]
        balls = in_order(within_inventory(game.inventory, layout_of(places)))
        return TableState(first.t, balls, self._widest, venue, self._widest.is_whole)


class MotionFinder:
    """Feed it frames while it takes them, then close it. What it finds is appended to `findings`."""

    def __init__(self, game: Game, naming: Naming, first: Detections, venue: Venue) -> None:
        self.findings: list[Finding] = []
        self._game, self._tracker = game, Tracker(game, naming)
        self._began_s = self._busy_s = self._tidied_s = first.t
        self._last, self._venue = first, venue
        self._whole_since_s: float | None = None
        self._watch: _OpeningWatch | None = _OpeningWatch(first)
        self._onset: Onset | None = None
        self._played: Tracklet | None = None  # the cue ball, if a stroke left it where it is
        self.take(first, venue)

    @property
    def is_opening(self) -> bool:
        return self._watch is not None

    def shows_a_ball_faster_than(self, speed_mm_s: float) -> bool:
        """One that rolls freely, and has not been lost from sight."""
        seen = (
            it for it in self._tracker.balls if it.last.last_t == self._last.t and self._last.t - it.last.t < _DROPPED_S
        )
        rolling = (ball.movement.rolling for ball in seen if all(fix.doubt < CLEAR_DOUBT for fix in ball.fixes[-3:]))
        return any(state and math.hypot(*state.velocity_mm_s) > speed_mm_s for state in rolling)

    def take(self, frame: Detections, venue: Venue) -> bool:
        """False if the frame cannot follow from the last one."""
        if not self._tracker.step(frame):
            return False
        self._last = frame
        if frame.visibility.is_whole:
            self._venue, self._whole_since_s = venue, frame.t if self._whole_since_s is None else self._whole_since_s
        self._follow_motion()
        if self._watch and self._onset is None and self._watch.is_done(frame.t):
            self._open()
        return True

    def close(self) -> None:
        t, tracker, table = self._last.t, self._tracker, self._game.table
        for ball in tracker.balls:
            if (path := path_of(ball)) and was_mistaken(path):
                ball.forget_from(path.fixes[1].t)
        tracker.review(self._last.visibility, _DROPPED_S)
        self._follow_motion()
        for ball in tracker.balls:
            if t - ball.last.last_t < _DROPPED_S:
                continue
            is_vacant, pocket = ball.absence.vacant_since_s is not None, likely_pocket(table, ball)
            is_near = pocket_at(table, ball.last, KNOCKED_IN if is_vacant else AT_POCKET) is not None
            if is_vacant + is_near + bool(pocket) >= 2:  # from the floor, the pocket itself passes for cover
                tracker.retire(ball)
        self._end_motion()
        balls = in_order(layout_of((ball, ball.position) for ball in tracker.balls))
        state = TableState(t, balls, self._last.visibility, self._venue, self._whole_since_s is not None)
        if self._watch and t - self._began_s < NAMING_S:
            self.findings.append(BriefSight(state))
        else:
            self._open()
            self.findings.append(Closing(state))

    def _open(self, first_motion: Motion | None = None) -> None:
        if self._watch:
            table = self._watch.table(self._game, self._venue)
            self.findings.append(Opening(table, self._last.visibility.is_obscured, first_motion))
            self._watch = None

    def _follow_motion(self) -> None:
        t, balls = self._last.t, self._tracker.balls
        if self._watch:
            self._watch.take(self._last, balls)
        rolling = [ball for ball in balls if ball.is_rolling]
        in_sight = [ball for ball in rolling if t - ball.last.last_t < _QUIET_S]
        unsettled = rolling or any(ball.absence.vacant_since_s is not None for ball in balls)
        white = next((ball for ball in in_sight if ball.slot == WHITE), None)
        if self._onset and white:
            self._part_strokes(self._onset, white)
        if in_sight:
            self._busy_s = t
        if self._onset is None:
            if moved := [ball for ball in balls if ball.journey]:
                self._begin_motion(max(min(ball.left_s for ball in moved), t - _LONGEST_HIDDEN_S))
            elif t - self._tidied_s > _LONGEST_HIDDEN_S:
                self._tidy()
        elif t - self._busy_s > (_LONGEST_HIDDEN_S if unsettled else _QUIET_S) or t - self._onset.t > LONGEST_MOTION_S:
            self._end_motion()

    def _part_strokes(self, onset: Onset, white: Tracklet) -> None:
        """A stroke does not wait for the end of the referee's work, or for a ball that the last one left hidden."""
        was_lost = any(it.ball.slot == WHITE and it.ball.journey and not it.pocket for it in self._tracker.departures)
        if (
            white.left_s > onset.t + _STROKE_TO_STROKE_S
            and not was_lost
            and not onset.was_under_way(self._tracker.balls)
        ):
            for tracklet in self._tracker.tracklets:
                if tracklet.left_s < white.left_s:
                    tracklet.end_journey()
            self._onset = None
        elif self._last.t - self._busy_s > _STROKE_TO_STROKE_S and white.movement.rest.t > white.left_s:
            later = white.rewind()
            self._end_motion()
            for fix in later:
                white.extend(fix)

    def _begin_motion(self, t: float) -> None:
        gone_since = [it.ball for it in self._tracker.departures if it.ball.last.last_t > t]
        balls = [ball for ball in (*self._tracker.balls, *gone_since) if ball.first.t <= t]
        knew_all = self._whole_since_s is not None and self._whole_since_s <= t
        self._onset = Onset(t, balls, self._last.visibility, self._began_s, knew_all, self._played not in balls)
        self._tracker.departures[:] = [it for it in self._tracker.departures if it.ball.last.last_t > t]

    def _end_motion(self) -> None:
        if self._onset is None:
            return
        motion, self._onset = motion_of(self._game, self._onset, self._tracker, self._last.visibility), None
        if motion and self._watch:
            self._open(motion)
        elif motion:
            self.findings.append(motion)
        for tracklet in self._tracker.tracklets:
            if tracklet.slot == WHITE and tracklet.journey:
                self._played = tracklet if motion else None
            tracklet.end_journey()

    def _tidy(self) -> None:
        self._tidied_s = t = self._last.t
        self._tracker.departures.clear()
        for tracklet in self._tracker.tracklets:
            tracklet.forget_before(t - _LONGEST_HIDDEN_S)
