"""Observations to views and shots."""

import math
from dataclasses import replace

from cuelift.calibration.camera import Camera
from cuelift.identity.prototypes import Prototypes
from cuelift.pipeline.observations import Observation, Setup
from cuelift.pipeline.settings import Settings
from cuelift.records.shots import Shot, View
from cuelift.shots.continuity import same_venue
from cuelift.shots.editor import Editor
from cuelift.shots.motion import Motion
from cuelift.shots.passage import Glimpse, Passage
from cuelift.tracking.cue_rules import AppearanceRule, CueRule
from cuelift.tracking.paths import completed


class Narrator:
    """Takes observations in order. Its memory is bounded but for `views`, which gains one entry a cut."""

    def __init__(self, settings: Settings, cue_rule: CueRule | None = None) -> None:
        self._cue_rule = cue_rule or (AppearanceRule() if settings.method == "appearance" else None)
        self.views: list[View] = []
        self._rack: Prototypes | None = None  # from the latest rack
        self._settings = settings
        self._rack_setup: Setup | None = None
        self._passage: Passage | None = None
        self._findings: list[Glimpse | Motion] = []
        self._editor = Editor()
        self._spanned: list[tuple[dict[int, float], Camera]] = []  # the frames of the passages that an open shot spans

    @property
    def view(self) -> View | None:
        return self._passage.view if self._passage else None

    def take(self, observation: Observation) -> list[Shot]:
        """The shots that have now ended."""
        shots = []
        if self._passage is None or not self._passage.take(observation):
            shots = self.lose_table(observation.time_s)
            self._passage = Passage(
                observation, self._prototypes_for(observation.setup), self._findings, self._cue_rule
            )
        if (rack := self._passage.tracker.palette.rack) and rack is not self._rack:
            self._rack, self._rack_setup = rack, observation.setup
            self._passage.prototypes = self._prototypes_for(observation.setup)
        return shots + self._edit(observation.time_s)

    def lose_table(self, t: float = math.inf) -> list[Shot]:
        """No frame up to this time showed the table; by default, the video has ended."""
        self._close_passage()
        return self._edit(t)

    def _prototypes_for(self, setup: Setup) -> Prototypes | None:
        racked = self._rack_setup
        same_rig = racked and racked.camera.looks_from_above() == setup.camera.looks_from_above()
        return self._settings.prototypes or (self._rack if racked and same_rig and same_venue(racked, setup) else None)

    def _close_passage(self) -> None:
        if self._passage:
            self._passage.close()
            self.views.append(self._passage.view)
            self._spanned.append((self._passage.times_s, self._passage.camera))
            self._passage = None

    def _edit(self, t: float) -> list[Shot]:
        for finding in self._findings:
            self._editor.take(finding)
        self._findings.clear()
        if not (self._passage and self._passage.is_opening):
            self._editor.wait_until(t)
        shots, self._editor.shots = self._editor.shots, []
        if shots:
            views = [*self._spanned, *([(self._passage.times_s, self._passage.camera)] if self._passage else [])]
            shots = [replace(shot, tracks=tuple(completed(track, views) for track in shot.tracks)) for shot in shots]
        if not self._editor.unfinished:
            self._spanned.clear()
        return shots
