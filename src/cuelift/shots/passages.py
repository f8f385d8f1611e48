"""Frames to passages of footage, each of which ends at a cut or when the balls seem still."""

from cuelift.shots.narrator import Narrator
from cuelift.shots.venues import Venue
from cuelift.tracking.chains import Chains
from cuelift.tracking.detections import Detections
from cuelift.tracking.footage import SLOT_S, Footage, Slot

LONGEST_PASSAGE_S = 40.0  # even if something never stops moving
_LONGEST_WAIT_S = 8.0  # for a ball that went behind someone, or for the whole table to be shown
_QUIET_S = 0.9  # in which a creeping ball shows that it still moves
_ASKING_S = 1.0  # between offers to the narrator
_IDLE_S = 10.0  # for which a table on which nothing moves goes untold


class Passages:
    def __init__(self, narrator: Narrator) -> None:
        self._narrator, self._chains = narrator, Chains()
        self._slots: list[Slot] = []
        self._venue: Venue | None = None
        self._stirred_s = self._offered_s = 0.0

    @property
    def is_open(self) -> bool:
        return bool(self._slots)

    @property
    def speed_mm_s(self) -> float:
        return self._chains.speed_mm_s

    def take(self, frame: Detections, venue: Venue) -> None:
        t = frame.t
        if not self._chains.take(frame):
            self.cut()
            self._chains.take(frame)
        self._venue = venue
        self._stirred_s = self._stirred_s if self._slots else t
        if not self._slots or t - self._slots[-1].start_s >= SLOT_S:
            if self._slots:
                self._slots[-1].end_s = t
            self._slots.append(Slot(t, t, frame.visibility))
        self._slots[-1].end_s = t
        self._stirred_s = max(self._stirred_s, self._chains.moved_s)
        lasted_s, quiet_s = t - self._slots[0].start_s, t - self._stirred_s
        has_news = self._chains.moved_s > self._offered_s or self._narrator.is_waiting or lasted_s > _IDLE_S
        is_due = quiet_s > _QUIET_S and t > self._chains.may_creep_s and t - self._offered_s > _ASKING_S and has_news
        if is_due or lasted_s > LONGEST_PASSAGE_S:
            self._offered_s = t
            if self._narrator.offer(
                self._passage(), venue, must=quiet_s > _LONGEST_WAIT_S or lasted_s > LONGEST_PASSAGE_S
            ):
                self._chains, self._slots = Chains(), [Slot(t, t, frame.visibility)]

    def cut(self) -> None:
        if self._venue:
            self._narrator.cut(self._passage() if self._slots else None, self._venue)
        self._chains, self._slots = Chains(), []

    def _passage(self) -> Footage:
        return Footage(self._chains.tracklets(), self._slots[:])
