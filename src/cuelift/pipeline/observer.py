"""Frames to observations in one process: both stages of the pixel work, one after the other."""

from cuelift.pipeline.measurer import RETRY_S, Measurer
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.placer import Placer
from cuelift.pipeline.settings import Settings
from cuelift.video.picture import Frame


class Observer:
    """Takes frames in order, and gives their observations in order, some of them late."""

    def __init__(self, settings: Settings) -> None:
        self._measurer, self._placer = Measurer(settings), Placer(settings)
        self.settled_s = 0.0  # no observation of a frame before this time is still to come

    def see(self, frame: Frame) -> list[Observation]:
        observations = [it for measurement in self._measurer.see(frame) for it in self._placer.take(measurement)]
        measured_s = frame.time_s - 2 * RETRY_S
        observations += self._placer.wait_until(measured_s)
        self.settled_s = min(measured_s, self._placer.held_from_s)
        return observations

    def flush(self) -> list[Observation]:
        observations = [it for measurement in self._measurer.flush() for it in self._placer.take(measurement)]
        return observations + self._placer.flush()
