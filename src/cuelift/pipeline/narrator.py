"""To be removed."""

from cuelift.pipeline.analyser import Analyser
from cuelift.records.shots import Shot


class Narrator(Analyser):
    def lose_table(self, t: float = float("inf")) -> list[Shot]:
        return super().lose_table(t) + self._scorer.close()
