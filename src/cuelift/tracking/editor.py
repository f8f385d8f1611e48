"""Undoing the director's work: motions and glimpses from many passages to the shots of a match."""

from collections import deque
from dataclasses import replace

import numpy as np

from cuelift.identity.rack import in_the_d
from cuelift.snooker.inventory import POINTS
from cuelift.snooker.records import Ball, Shot
from cuelift.tracking.draft import Draft, with_hidden
from cuelift.tracking.layouts import Change, compare, count_reds, is_racked
from cuelift.tracking.motion import Motion
from cuelift.tracking.passage import Glimpse, offset_radii
from cuelift.tracking.replays import repeats, starts_like
from cuelift.tracking.sightings import Setup

LONGEST_ROLL_S = 16.0  # from the strike; balls that move later than this belong to another shot
LONGEST_CUTAWAY_S = 40.0  # after which a shot is left as last seen, since another may have been played
_QUICKEST_SHOT_S = 1.5  # no shot fits in a shorter cut
_REPLAYED_SHOTS = 8  # how far back a replay may reach
_SAME_CLOTH = 0.1  # of its brightness
_SAME_RIG_RADII = 8.0  # as far as a main camera is nudged or zoomed


class Editor:
    """Takes a passage's findings in order; finished shots are appended to `shots`."""

    def __init__(self) -> None:
        self.shots: list[Shot] = []
        self._table: Glimpse | None = None  # the live table, when last seen
        self._unfinished: Draft | None = None
        self._opening: Glimpse | None = None  # of this passage, until its first motion is dealt with
        self._hidden: tuple[Ball, ...] = ()
        self._in_replay = False
        self._recent: deque[Shot] = deque(maxlen=_REPLAYED_SHOTS)
        self._frame_of_play, self._breaks, self._new_frame = 0, 0, False

    def take(self, finding: Glimpse | Motion) -> None:
        if isinstance(finding, Motion):
            self._take_motion(finding)
        elif finding.opening:
            self._take_opening(finding)
        else:
            if self._opening:  # what moved at the opening was no stroke
                self._take_opening(replace(self._opening, in_motion=False))
            if finding.balls and not self._in_replay:
                self._table = replace(finding, balls=with_hidden(finding.balls, self._still_hidden(finding)))

    def wait_until(self, t: float) -> None:
        """Give up on a shot whose end will not be seen."""
        if self._unfinished and t - self._unfinished.end[1] > LONGEST_CUTAWAY_S:
            self._release()

    def _still_hidden(self, glimpse: Glimpse) -> tuple[Ball, ...]:
        return tuple(ball for ball in self._hidden if glimpse.cover.hides(*ball.mm))

    def _take_opening(self, opening: Glimpse) -> None:
        self._opening, self._hidden = (opening if opening.in_motion else None), ()
        if opening.in_motion or not opening.balls or self._table is None:
            return
        self.wait_until(opening.t)
        table, draft = self._table, self._unfinished
        change = compare(table.balls, opening.balls, opening.cover)
        earlier = (*self._recent, *([draft.shot()] if draft else []))
        self._in_replay = not change.is_slight and any(starts_like(opening.balls, shot) for shot in earlier)
        if self._in_replay:
            return
        if not self._follows(table, opening, change):
            self._change_frame()
            return
        self._hidden = change.hidden
        after = with_hidden(opening.balls, change.hidden)
        if draft and not draft.could_lead_to(change, opening.t):
            self._release()
            draft = None
        if draft is None and self._was_played(table, opening, change):
            span = (table.frame + 1, table.t), (opening.frame - 1, opening.t)
            draft = self._unfinished = Draft(*span, table.balls, after)
        elif draft:
            draft.end = opening.frame, opening.t
        if draft:
            draft.infer_pots(change.lost + change.respotted)
            draft.after, draft.at_rest, draft.interrupted = after, True, True
            self._release()

    def _take_motion(self, motion: Motion) -> None:
        opening, self._opening = self._opening, None
        earlier = (*self._recent, *([self._unfinished.shot()] if self._unfinished else []))
        if any(repeats(motion.before, motion.tracks, shot) for shot in earlier) or self._shows_unseen_shot(motion):
            self._in_replay = True
            return
        self._in_replay = False
        draft = self._resumed(motion, opening) if opening else None
        if draft is None:
            self._release()
            draft = Draft.of(motion)
            draft.before, draft.after = (with_hidden(balls, self._hidden) for balls in (motion.before, motion.after))
        self._unfinished = draft
        if draft.at_rest:
            self._release()

    def _shows_unseen_shot(self, motion: Motion) -> bool:
        """A shot that was missed live has no path to compare, so its replay is known by how it starts and ends."""
        return self._in_replay and any(
            shot.seen != "whole"
            and starts_like(motion.before, shot)
            and (not motion.at_rest or not compare(shot.after, motion.after).moved("white"))
            for shot in self._recent
        )

    def _resumed(self, motion: Motion, opening: Glimpse) -> Draft | None:
        """The shot of a motion that was under way when the camera came back, if the table before it is known."""
        table, draft = self._table, self._unfinished
        if table is None:
            return None
        change = compare(table.balls, opening.balls, opening.cover)
        if not self._follows(table, opening, change):
            self._change_frame()
            return None
        in_time = draft is not None and opening.t - draft.start[1] <= LONGEST_ROLL_S
        if draft is None or not (in_time and draft.could_lead_to(change, opening.t, motion)):
            self._release()
            draft = Draft((opening.frame, opening.t), (opening.frame, opening.t), table.balls, table.balls)
        self._hidden, draft.interrupted = change.hidden, True
        # A ball missing from the first frames may only be blurred or hidden, so the end of the motion is counted too.
        seen_since = (*motion.after, *(Ball(pot.colour, tuple(track.mm[-1])) for pot, track in motion.pots))
        draft.infer_pots(change.lost & compare(table.balls, seen_since, opening.cover).lost)
        draft.extend(motion, change.hidden)
        return draft

    def _follows(self, table: Glimpse, opening: Glimpse, change: Change) -> bool:
        """Whether the table is that of the same frame of play, at most a shot later."""
        if change.is_slight:
            return True
        cutaway_s = opening.t - table.t
        rolling = len(self._unfinished.rolling) if self._unfinished else 0
        if cutaway_s < _QUICKEST_SHOT_S and len(change.left) > 2 * rolling + opening.in_motion * 3:
            return False
        if change.gained["red"] > 2 or change.lost.total() > 3 or is_racked(opening.balls):
            return False
        reds, reds_stayed = count_reds(table.balls), count_reds((*change.stayed, *change.hidden))
        if reds_stayed >= max(3, reds / 2):
            return True
        # Few reds are left, or the pack was split. Colours on their spots prove little, so the venue must agree too.
        colours_moved = sum(ball.colour not in ("red", "white") for ball in change.left)
        was_packed = reds >= 6 and np.ptp([ball.mm for ball in table.balls if ball.colour == "red"], axis=0).min() < 600
        few_moved = colours_moved <= 2 + was_packed and (reds - reds_stayed <= 3 or was_packed)
        return bool(few_moved) and same_venue(table.setup, opening.setup)

    def _was_played(self, table: Glimpse, opening: Glimpse, change: Change) -> bool:
        """Whether a shot explains the change better than the referee or a player with the ball in hand does."""
        if opening.frame - table.frame < 2 or opening.t - table.t < _QUICKEST_SHOT_S:
            return False
        if not any(ball.colour == "white" for ball in change.left):
            return False
        whites = [ball.mm for ball in (*change.left, *change.arrived) if ball.colour == "white"]
        others_moved = any(ball.colour != "white" for ball in change.left)
        return others_moved or (change.moved("white") and not in_the_d(np.array(whites)).all())

    def _change_frame(self) -> None:
        self._release()
        self._new_frame = True

    def _release(self) -> None:
        draft, self._unfinished = self._unfinished, None
        if draft is None:
            return
        shot, last = draft.shot(), self._recent[-1] if self._recent else None
        reracked = last is not None and (is_racked(shot.before) or count_reds(shot.before) > count_reds(last.after) + 4)
        if last and (self._new_frame or reracked):
            self._frame_of_play += 1
            last = None
        points = 0 if shot.in_off else sum(POINTS[pot.colour] for pot in shot.pots)
        self._breaks += bool(points) and not (last and last.points_potted)
        self._new_frame = False
        break_index = self._breaks - 1 if points else None
        shot = replace(shot, frame_of_play=self._frame_of_play, break_index=break_index, points_potted=points)
        self._recent.append(shot)
        self.shots.append(shot)


def same_venue(one: Setup, other: Setup) -> bool:
    """Cloth looks different from the roof, so a change of rig leaves the question open."""
    if one.camera.looks_from_above() != other.camera.looks_from_above():
        return True
    same_cloth = np.linalg.norm(one.cloth_bgr - other.cloth_bgr) < _SAME_CLOTH * np.linalg.norm(one.cloth_bgr)
    offset = min(offset_radii(one.camera, camera) for camera in (other.camera, other.camera.from_other_end()))
    return bool(same_cloth) and offset < _SAME_RIG_RADII
