"""Observations and readings of the score bar to finished shots, for a file or a live stream."""

import math
from collections.abc import Iterator, Sequence

from cuelift.match.scorer import Scorer
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.settings import Settings
from cuelift.pipeline.shot_finder import ShotFinder
from cuelift.records.match import ScoreBar
from cuelift.records.shots import Analysis, Shot, View
from cuelift.shots.finishing import shot_of
from cuelift.shots.joined import JoinedShot
from cuelift.shots.strokes import StrokeFitter
from cuelift.video.index import VideoIndex
from cuelift.video.losses import Stretch

_HINDSIGHT_SHOTS = 30  # for which a shot from a file waits, so that the score bar can correct it
_FEWEST_FRAMES_A_SECOND = 12.0  # with fewer, a firm pot can cross the table unseen
_STRETCHES_LISTED = 5


class Analyser:
    """Each call gives the shots that are now finished."""

    def __init__(self, settings: Settings, *, live: bool = False) -> None:
        self._finder = ShotFinder(settings)
        self._scorer = Scorer(settings.game, hindsight_shots=0 if live else _HINDSIGHT_SHOTS)
        self._strokes = StrokeFitter()
        self._earlier: JoinedShot | None = None

    @property
    def view(self) -> View | None:
        return self._finder.view

    @property
    def views(self) -> list[View]:
        return self._finder.views

    def see_bar(self, time_s: float, bar: ScoreBar | None) -> None:
        """Readings come in order, each before the observations of its time."""
        self._scorer.see(time_s, bar)

    def take(self, observation: Observation) -> list[Shot]:
        return self._finish(self._finder.take(observation))

    def lose_table(self, t: float) -> list[Shot]:
        """No frame up to this time showed the table."""
        return self._finish(self._finder.lose_table(t))

    def close(self) -> list[Shot]:
        return self.lose_table(math.inf) + self._scorer.close()

    def forget_history(self) -> None:
        """Drop what only `analysis` needs."""
        del self._finder.views[:], self._finder.frozen_s[:], self._finder.mirrored_s[:-1]

    def analysis(self, source: str, index: VideoIndex, shots: Sequence[Shot], warnings: Sequence[str]) -> Analysis:
        """After `close`, from all the shots that were given out and the warnings about the file."""
        scorer = self._scorer
        return Analysis(
            source,
            index.frames,
            index.duration_s,
            index.size_px,
            tuple(self.views),
            tuple(shots),
            (*warnings, *self._warnings(index, shots)),
            tuple(scorer.frames_of_play),
            tuple(scorer.breaks),
            scorer.score_changes,
            scorer.score_explained,
        )

    def _finish(self, joined: list[JoinedShot]) -> list[Shot]:
        shots = []
        for shot in joined:
            played = self._strokes.take(shot, self._finder.log)
            shots += self._scorer.take(shot_of(shot, played, self._earlier, self._finder.log))
            self._earlier = shot
        return shots

    def _warnings(self, index: VideoIndex, shots: Sequence[Shot]) -> Iterator[str]:
        if self.views and (rate := index.frames / index.duration_s) < _FEWEST_FRAMES_A_SECOND:
            yield f"there are only {rate:.3g} frames a second, so fast balls and their pots may be missed"
        if self._finder.frozen_s:
            yield f"the picture is frozen {_listed(self._finder.frozen_s)}, which is taken as a gap"
        if self._finder.mirrored_s:
            yield f"the picture is mirrored {_listed(self._finder.mirrored_s)}; left and right have been put back"
        for number, shot in enumerate(shots):
            yield from (f"shot {number} at {shot.start_s:.1f} s: {warning}" for warning in shot.warnings)


def _listed(stretches: Sequence[Stretch]) -> str:
    listed = ", ".join(f"{start_s:.1f}-{end_s:.1f} s" for start_s, end_s in stretches[:_STRETCHES_LISTED])
    return f"at {listed}" + f" and {len(stretches) - _STRETCHES_LISTED} more" * (len(stretches) > _STRETCHES_LISTED)
