"""Why the analysis decided as it did."""

from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Decision:
    t: float
    stage: str  # decoding, view, cut, replay, shot, pot or rules
    decision: str
    reason: str

    def to_dict(self) -> dict[str, Any]:
        return {**asdict(self), "t": round(self.t, 4)}


@dataclass
class Trace:
    decisions: list[Decision] = field(default_factory=list)

    def note(self, t: float, stage: str, decision: str, reason: str) -> None:
        self.decisions.append(Decision(t, stage, decision, reason))
