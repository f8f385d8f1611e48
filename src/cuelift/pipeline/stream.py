"""Analysis of frames as they arrive."""

import math

from cuelift.arrays import Pixels
from cuelift.identity.prototypes import Prototypes
from cuelift.match.bar.feed import BarFeed
from cuelift.match.bar.watcher import BarWatcher
from cuelift.pipeline.analyser import Analyser
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.observer import Observer
from cuelift.pipeline.picture import as_bgr
from cuelift.pipeline.settings import Settings
from cuelift.pipeline.views import DROPOUT_S
from cuelift.records.shots import Shot, View
from cuelift.video.picture import Frame, Picture


class ShotStream:
    """Takes frames with their times and gives each shot once it has ended, in bounded memory.

    It is the same observer and analyser that `analyse` runs over a file. A shot comes out about a second after the
    balls stop or, if the director cut away from it, a few seconds after the table is next shown.

    Example:
        >>> stream = ShotStream()
        >>> for time_s, frame in camera_feed:
        ...     for shot in stream.push(frame, time_s):
        ...         print(shot.pots)
        >>> last_shots = stream.close()
    """

    def __init__(self, *, prototypes: Prototypes | None = None, cameras: str = "all", score_bar: bool = True) -> None:
        settings = Settings(prototypes=prototypes, cameras=cameras, score_bar=score_bar)
        self._observer = Observer(settings)
        self._analyser = Analyser(settings, live=True)
        self._bars = (BarWatcher(), BarFeed()) if score_bar else None
        self._frames = 0
        self._time_s = self._observed_s = -math.inf
        self._closed = False

    @property
    def view(self) -> View | None:
        """The view that the table is in now, with its camera."""
        return self._analyser.view

    def push(self, frame: Pixels, time_s: float) -> list[Shot]:
        """Take the next (height, width, 3) BGR frame, which is not kept; return the shots that have now ended."""
        if self._closed:
            raise ValueError("the stream is closed")
        if not self._time_s < time_s < math.inf:
            raise ValueError(f"time_s must be finite and rise from frame to frame: {time_s} follows {self._time_s}")
        picture = Picture.from_bgr(as_bgr(frame))
        self._time_s, self._frames = float(time_s), self._frames + 1
        seen = Frame(self._frames - 1, self._time_s, picture)
        if self._bars:
            watcher, feed = self._bars
            watcher.see(seen)
            feed.take(watcher.take())
        shots = self._analyse(self._observer.see(seen))
        if self._observer.settled_s - self._observed_s > DROPOUT_S:
            shots += self._analyser.lose_table(self._observer.settled_s)
        self._analyser.forget_history()
        return shots

    def close(self) -> list[Shot]:
        """End the stream, and return the shots that were still open."""
        self._closed = True
        return self._analyse(self._observer.flush()) + self._analyser.close()

    def _analyse(self, observations: list[Observation]) -> list[Shot]:
        if observations:
            self._observed_s = observations[-1].time_s
        shots = []
        for observation in observations:
            for time_s, bar in self._bars[1].until(observation.time_s) if self._bars else ():
                self._analyser.see_bar(time_s, bar)
            shots += self._analyser.take(observation)
        return shots
