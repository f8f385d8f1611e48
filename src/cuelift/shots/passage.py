"""One unbroken stretch of one camera, cut into the motions in it."""

from dataclasses import dataclass

import numpy as np

from cuelift.calibration.camera import Camera
from cuelift.detection.cover import Cover
from cuelift.detection.lens import lens_of, relocated
from cuelift.game.colours import WHITE
from cuelift.game.table import MOUTHS_MM
from cuelift.identity.palette import ends_are_swapped, from_other_end, palette_of
from cuelift.identity.prototypes import Prototypes
from cuelift.pipeline.observations import Observation, Setup
from cuelift.records.shots import Ball, View
from cuelift.shots.layouts import within_inventory
from cuelift.shots.motion import Motion, Onset, layout_of, motion_of
from cuelift.tracking.cue_rules import CueRule
from cuelift.tracking.pockets import KNOCKED_IN_MM, likely_pocket, pocket_at
from cuelift.tracking.tracker import Tracker
from cuelift.tracking.trail import Trail

OPENING_S = 0.5  # long enough to name the balls
_WATCHED_S = 1.2  # and to see whether they move
_DROPOUT_S = 0.6  # between two frames; no ball can be followed across more
# A rolling ball that goes behind someone is waited for this long, and no stroke lasts longer than the second.
LONGEST_HIDDEN_S, LONGEST_MOTION_S = 8.0, 40.0
_QUIET_S = 0.2
_STROKE_TO_STROKE_S = 0.5
_HISTORY_S = LONGEST_HIDDEN_S  # kept while nothing moves, for a ball that turns out to have set off while hidden
_SAME_CAMERA_RADII = 0.6
_DROPPED_S = 0.1  # out of sight at a pocket for this long when the passage ends


@dataclass(frozen=True, eq=False)
class Glimpse:
    """The table as a passage opens or closes."""

    frame: int
    t: float
    balls: tuple[Ball, ...]
    cover: Cover
    setup: Setup
    opening: bool
    obscured: bool = False  # someone stayed over the table for as long as an opening was watched
    first_motion: Motion | None = None  # if one began while an opening was watched
    brief: bool = False  # all that a passage gave, being too short to tell a still ball from a slow one


def offset_radii(one: Camera, other: Camera) -> float:
    """How far apart two cameras put the pockets, in ball radii."""
    apart_px = np.linalg.norm(one.ball_px(MOUTHS_MM) - other.ball_px(MOUTHS_MM), axis=1)
    return float((apart_px / one.radius_px(MOUTHS_MM)).mean())


class Passage:
    """Feed it observations while it takes them, then close it. What it finds is appended to `findings`."""

    def __init__(
        self,
        first: Observation,
        prototypes: Prototypes | None,
        findings: list[Glimpse | Motion],
        cue_rule: CueRule | None,
    ) -> None:
        setup = first.setup
        palette = palette_of(first.rows, setup.cloth_bgr, prototypes)
        self.camera = setup.camera
        if ends_are_swapped(first.rows, palette, setup.baulk_evidence, setup.camera.looks_from_above()):
            self.camera = setup.camera.from_other_end()
            palette = palette_of(from_other_end(first.rows), setup.cloth_bgr, prototypes)
        self.tracker = Tracker(palette, cue_rule)
        self.prototypes, self._findings = prototypes, findings
        self._first = self._last = first
        self._lens = lens_of(self.camera)
        self._turned = self.camera is not setup.camera
        self._rows, self._cover = relocated(first.rows, self._lens), self._facing(first.cover)
        self._opening_cover = self._cover
        self._early: set[Trail] | None = set()  # the balls seen so far, until the opening is reported
        self.times_s = {first.frame: first.time_s}
        self._onset: Onset | None = None
        self._busy_s = self._tidied_s = self._obscured_s = first.time_s
        self.tracker.step(first.frame, first.time_s, self._rows, self._cover)

    @property
    def view(self) -> View:
        return View(self._first.frame, self._last.frame, self._first.time_s, self._last.time_s, self.camera.matrix)

    @property
    def is_opening(self) -> bool:
        return self._early is not None

    def take(self, observation: Observation) -> bool:
        """False if the observation does not follow from the last one, and so belongs to a new passage."""
        if observation.frame != self._last.frame + 1 or observation.time_s - self._last.time_s > _DROPOUT_S:
            return False
        registered_again = observation.setup is not self._last.setup
        if registered_again:
            camera = observation.setup.camera
            straight, turned = (offset_radii(self.camera, other) for other in (camera, camera.from_other_end()))
            if min(straight, turned) > _SAME_CAMERA_RADII:
                return False
            self._turned = turned < straight
        # Positions are by this passage's camera, so that registering again moves no ball.
        rows = self._rows if observation.rows is self._last.rows else relocated(observation.rows, self._lens)
        cover = self._cover if observation.cover is self._last.cover else self._facing(observation.cover)
        if registered_again:
            self.tracker.palette = palette_of(rows, observation.setup.cloth_bgr, self.prototypes)
        if not self.tracker.step(observation.frame, observation.time_s, rows, cover):
            return False
        self._last, self._rows, self._cover = observation, rows, cover
        self.times_s[observation.frame] = observation.time_s
        self._follow_motion(observation.time_s)
        if self.is_opening:
            self._obscured_s = observation.time_s if cover.is_obscured else self._obscured_s
            watched_s, clear_s = observation.time_s - self._first.time_s, observation.time_s - self._obscured_s
            if self._onset is None and watched_s >= (_WATCHED_S if clear_s >= OPENING_S else LONGEST_HIDDEN_S):
                self._open()
        return True

    def close(self) -> None:
        t, tracker = self._last.time_s, self.tracker
        tracker.review(t, self._cover)
        self._follow_motion(t)
        for trail in tracker.balls:
            at_pocket = likely_pocket(trail) or pocket_at(trail.last.mm, KNOCKED_IN_MM)
            if trail.vacant_since_s is not None and t - trail.last.last_t >= _DROPPED_S and at_pocket:
                tracker.retire(trail)
        self._end_motion()
        brief = self.is_opening and t - self._first.time_s < OPENING_S
        if self.is_opening and not brief:
            self._open()
        balls = layout_of((trail, trail.position) for trail in tracker.balls)
        self._findings.append(
            Glimpse(self._last.frame, t, balls, self._cover, self._last.setup, opening=False, brief=brief)
        )

    def _facing(self, cover: Cover) -> Cover:
        return cover.from_other_end() if self._turned else cover

    def _open(self, first_motion: Motion | None = None) -> None:
        """Say how the table lay at the start, with the balls that have since come out from under cover."""
        first, cover = self._first, self._opening_cover
        places = [
            (trail, trail.rest if trail.rest.radii_from(trail.first) < 1 and not trail.origin else trail.first)
            for trail in self._early or ()
            if trail.born_s - first.time_s < OPENING_S or cover.hides(*trail.first.mm)
        ]
        balls, obscured = within_inventory(layout_of(places)), self._cover.is_obscured
        self._findings.append(
            Glimpse(first.frame, first.time_s, balls, cover, first.setup, True, obscured, first_motion)
        )
        self._early = None

    def _follow_motion(self, t: float) -> None:
        balls = self.tracker.balls
        if self._early is not None:
            self._early.update(balls)
        moving = [trail for trail in balls if trail.moving]
        in_sight = [trail for trail in moving if t - trail.last.last_t < _QUIET_S]
        unsettled = moving or any(trail.vacant_since_s is not None for trail in balls)
        white = next((trail for trail in in_sight if trail.slot == WHITE), None)
        if self._onset and white and white.origin:
            self._part_strokes(self._onset, white, t)
        if in_sight:
            self._busy_s = t
        if self._onset is None:
            if moved := [trail for trail in balls if trail.origin]:
                self._begin_motion(max(min(trail.left_s for trail in moved), t - _HISTORY_S))
            elif t - self._tidied_s > _HISTORY_S:
                self._tidy(t)
        elif t - self._busy_s > (LONGEST_HIDDEN_S if unsettled else _QUIET_S) or t - self._onset.t > LONGEST_MOTION_S:
            self._end_motion()

    def _part_strokes(self, onset: Onset, white: Trail, t: float) -> None:
        """A stroke does not wait for the end of the referee's work, or for a ball that the last one left hidden."""
        if white.left_s > onset.t + _STROKE_TO_STROKE_S and not onset.at_opening(self.tracker.balls):
            for trail in self.tracker.trails:
                if trail.left_s < white.left_s:
                    trail.close()
            self._onset = None
        elif t - self._busy_s > _STROKE_TO_STROKE_S and white.rest is not white.origin:
            later = white.rewind()
            self._end_motion()
            for fix in later:
                white.extend(fix, white.evidence)

    def _begin_motion(self, t: float) -> None:
        places = {trail: trail.origin or trail.rest for trail in self.tracker.balls if trail.born_s <= t}
        self._onset = Onset(t, places, self._first.time_s)
        self.tracker.departed.clear()

    def _end_motion(self) -> None:
        if self._onset is None:
            return
        tracker = self.tracker
        motion = motion_of(self._onset, tracker.balls, tracker.departed, self.times_s, self.camera, self._cover)
        if motion and self.is_opening:
            self._open(motion)
        elif motion:
            self._findings.append(motion)
        self._onset = None
        for trail in tracker.trails:
            trail.was_played = motion is not None if trail.origin else trail.was_played
            trail.close()

    def _tidy(self, t: float) -> None:
        self._tidied_s = t
        self.times_s = {frame: time_s for frame, time_s in self.times_s.items() if t - time_s < _HISTORY_S}
        self.tracker.departed.clear()
        for trail in self.tracker.trails:
            trail.forget_before(t - _HISTORY_S)
