"""Analysis of frames as they arrive."""

import math

from cuelift.arrays import Pixels
from cuelift.game.snooker import game_on
from cuelift.identity.prototypes import Prototypes
from cuelift.match.bar.watcher import BarWatcher
from cuelift.pipeline.assemble.assembler import Assembler
from cuelift.pipeline.measure.measurer import Measurer
from cuelift.pipeline.measure.search import RETRY_S
from cuelift.pipeline.picture import as_bgr
from cuelift.pipeline.settings import Settings
from cuelift.records.shots import Shot, View
from cuelift.video.picture import Frame, Picture


class ShotStream:
    """Takes frames with their times and gives each shot once it has ended, in bounded memory.

    It is the same measurer and assembler that `analyse` runs over a file. A shot comes out about a second after the
    balls stop or, if the director cut away from it, a few seconds after the table is next shown.

    Example:
        >>> stream = ShotStream()
        >>> for time_s, frame in camera_feed:
        ...     for shot in stream.push(frame, time_s):
        ...         print(shot.pots)
        >>> last_shots = stream.close()
    """

    def __init__(
        self,
        *,
        prototypes: Prototypes | None = None,
        cameras: str = "all",
        score_bar: bool = True,
        table: str = "12ft",
        ball: float = 52.5,
    ) -> None:
        settings = Settings(prototypes=prototypes, cameras=cameras, score_bar=score_bar, game=game_on(table, ball))
        self._measurer, self._assembler = Measurer(settings), Assembler(settings, live=True)
        self._bar = BarWatcher() if score_bar else None
        self._frames = 0
        self._time_s = -math.inf
        self._closed = False

    @property
    def view(self) -> View | None:
        """The view that the table is in now, with its camera."""
        return self._assembler.view

    def push(self, frame: Pixels, time_s: float) -> list[Shot]:
        """Take the next (height, width, 3) BGR frame, which is not kept; return the shots that have now ended."""
        if self._closed:
            raise ValueError("the stream is closed")
        if not self._time_s < time_s < math.inf:
            raise ValueError(f"time_s must be finite and rise from frame to frame: {time_s} follows {self._time_s}")
        picture = Picture.from_bgr(as_bgr(frame))
        self._time_s, self._frames = float(time_s), self._frames + 1
        seen = Frame(self._frames - 1, self._time_s, picture)
        if self._bar:
            self._bar.see(seen)
        shots = self._assembler.take_measurements(self._measurer.see(seen), self._bar.take() if self._bar else b"")
        self._measurer.search.declined.clear()  # a stream has no warnings to keep them for
        return shots + self._assembler.wait_until(self._time_s - 2 * RETRY_S)

    def close(self) -> list[Shot]:
        """End the stream, and return the shots that were still open."""
        self._closed = True
        return self._assembler.take_measurements(self._measurer.flush()) + self._assembler.close()
