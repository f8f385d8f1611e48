"""Measurements, in order, to finished shots: cameras, then views and stories, then strokes, then the rules."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from cuelift.calibration.split_screen import side_of
from cuelift.match.bar.feed import BarFeed
from cuelift.match.scorer import Scorer
from cuelift.pipeline.assemble.cameras.placer import Placer
from cuelift.pipeline.assemble.shot_finder import ShotFinder
from cuelift.pipeline.assemble.views import DROPOUT_S
from cuelift.pipeline.measure.measurements import Measurement
from cuelift.pipeline.measure.packing import unpack
from cuelift.pipeline.observations import Observation, Setup
from cuelift.pipeline.settings import Settings
from cuelift.records.shots import Analysis, Shot, View
from cuelift.records.trace import Decision
from cuelift.shots.finishing import shot_of
from cuelift.shots.joined import JoinedShot
from cuelift.shots.strokes import StrokeFitter
from cuelift.video.index import VideoIndex
from cuelift.video.losses import Stretch, describe

_HINDSIGHT_SHOTS = 30  # for which a shot from a file waits, so that the score bar can correct it
_FEWEST_FRAMES_A_SECOND = 12.0  # with fewer, a firm pot can cross the table unseen
_STRETCHES_LISTED = 5
_SAME_SPLIT_S = 5.0  # for which a split screen may be interrupted, and still be listed once


class Assembler:
    """For a file's chunks or a live stream. Each call gives the shots that are now finished. It can be pickled."""

    def __init__(self, settings: Settings, *, live: bool = False) -> None:
        self._settings, self._bars = settings, BarFeed()
        self._placer, self._finder, self._strokes = Placer(settings), ShotFinder(settings), StrokeFitter()
        self._split_s: list[Stretch] = []
        self._split_sides: set[str] = set()
        self._scorer = Scorer(settings.game, hindsight_shots=0 if live else _HINDSIGHT_SHOTS)
        self._lost_s: list[Stretch] = []
        self._observed_s = -math.inf

    @property
    def view(self) -> View | None:
        return self._finder.view

    def take(self, packed: bytes) -> list[Shot]:
        chunk = unpack(packed)
        self._lost_s += chunk.lost_s
        self._placer.declined.take(chunk.declined)
        self._finder.trace.decisions += chunk.skipped
        shots = self.take_measurements(chunk.measurements, chunk.bar_strips)
        if not self._settings.explain:
            self._finder.trace.decisions.clear()
        return shots

    def take_measurements(self, measurements: Iterable[Measurement], bar_strips: bytes = b"") -> list[Shot]:
        if bar_strips:
            self._bars.take(bar_strips)
        return self._follow(it for measurement in measurements for it in self._placer.take(measurement))

    def wait_until(self, time_s: float) -> list[Shot]:
        """A stream has measured all before this time. What only `analysis` needs is dropped."""
        shots, finder = self._follow(self._placer.wait_until(time_s)), self._finder
        if (settled_s := min(time_s, self._placer.held_from_s)) - self._observed_s > DROPOUT_S:
            shots += self._finish(finder.lose_table(settled_s))
        del finder.views[:], finder.frozen_s[:], finder.mirrored_s[:-1], finder.trace.decisions[:], self._split_s[:-1]
        return shots

    def close(self) -> list[Shot]:
        shots = self._follow(self._placer.flush())
        self._read_bars(math.inf)
        return shots + self._finish(self._finder.lose_table()) + self._scorer.close()

    def analysis(self, source: str, index: VideoIndex, shots: Sequence[Shot]) -> Analysis:
        """After `close`, from all the shots that were given out."""
        scorer = self._scorer
        analysis = Analysis(
            source,
            index.frames,
            index.duration_s,
            index.size_px,
            tuple(self._finder.views),
            tuple(shots),
            (*index.warnings, *describe(self._lost_s), *self._bars.warnings, *self._warnings(index, shots)),
            tuple(scorer.frames_of_play),
            tuple(scorer.breaks),
            scorer.score_changes,
            scorer.score_explained,
            table=self._settings.game.table,
            trace=tuple(sorted(self._decisions(shots), key=lambda it: it.t)) if self._settings.explain else None,
        )
        return replace(analysis, warnings=(*analysis.warnings, *self._placer.declined.warnings(analysis)))

    def _follow(self, observations: Iterable[Observation]) -> list[Shot]:
        shots = []
        for observation in observations:
            self._observed_s = observation.time_s
            self._read_bars(observation.time_s, observation.setup)
            if region := observation.setup.region:
                self._note_split(observation.time_s, side_of(region))
            shots += self._finish(self._finder.take(observation))
        return shots

    def _note_split(self, time_s: float, side: str) -> None:
        goes_on = self._split_s and time_s - self._split_s[-1][1] < _SAME_SPLIT_S
        self._split_s.append((self._split_s.pop()[0] if goes_on else time_s, time_s))
        self._split_sides.add(side)

    def _read_bars(self, until_s: float, setup: Setup | None = None) -> None:
        whole_table, region = (setup.whole_table, setup.region) if setup else (False, None)
        for time_s, bar in self._bars.until(until_s, whole_table=whole_table, region=region):
            self._scorer.see(time_s, bar)

    def _finish(self, joined: list[JoinedShot]) -> list[Shot]:
        shots = []
        for shot in joined:
            played = self._strokes.take(shot, self._finder.log)
            finished, rivals = shot_of(shot, played, self._finder.log)
            shots += self._scorer.take(replace(finished, _table=self._settings.game.table), rivals)
        return shots

    def _warnings(self, index: VideoIndex, shots: Sequence[Shot]) -> Iterator[str]:
        if self._finder.views and (rate := index.frames / index.duration_s) < _FEWEST_FRAMES_A_SECOND:
            yield f"there are only {rate:.3g} frames a second, so fast balls and their pots may be missed"
        if self._finder.frozen_s:
            yield f"the picture is frozen {_listed(self._finder.frozen_s)}, which is taken as a gap"
        if self._finder.mirrored_s:
            yield f"the picture is mirrored {_listed(self._finder.mirrored_s)}; left and right have been put back"
        if self._split_s:
            sides = " or ".join(sorted(self._split_sides))
            yield f"a split screen shows two tables {_listed(self._split_s)}; only the {sides} one is measured"
        for number, shot in enumerate(shots):
            yield from (f"shot {number} at {shot.start_s:.1f} s: {warning}" for warning in shot.warnings)

    def _decisions(self, shots: Sequence[Shot]) -> Iterator[Decision]:
        views = self._finder.views
        for view in views:
            camera, part = "moving" if view.moving else "fixed", "all" if view.whole_table else "part"
            kind = f"a {camera} camera shows {part} of the table"
            yield Decision(view.start_s, "view", f"used until {view.end_s:.1f} s", kind)
        yield from self._placer.declined.decisions(views)
        for start_s, end_s in self._lost_s:
            yield Decision(start_s, "decoding", f"lost until {end_s:.1f} s", "the video is damaged")
        for start_s, end_s in self._finder.frozen_s:
            yield Decision(start_s, "view", f"frozen until {end_s:.1f} s", "the picture stands while a ball is fast")
        yield from self._finder.trace.decisions
        for number, shot in enumerate(shots):
            pots, foul = ", ".join(it.colour for it in shot.pots) or "nothing", shot.foul.kind if shot.foul else "none"
            told = f"shot {number}: first hit {shot.first_hit or 'unknown'}, pots {pots}, foul {foul}"
            why = "; ".join(shot.warnings) or "no other account of the pictures, the rules and the bar comes near"
            yield Decision(shot.end_s, "rules", told, f"confidence {shot.confidence}: {why}")


def _listed(stretches: Sequence[Stretch]) -> str:
    listed = ", ".join(f"{start_s:.1f}-{end_s:.1f} s" for start_s, end_s in stretches[:_STRETCHES_LISTED])
    return f"at {listed}" + f" and {len(stretches) - _STRETCHES_LISTED} more" * (len(stretches) > _STRETCHES_LISTED)
