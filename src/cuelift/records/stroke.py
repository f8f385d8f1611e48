"""How the cue ball was struck."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class StrokeSd:
    """The standard deviations of a stroke's values; None where the value is."""

    t: float | None
    speed_mm_s: float | None
    direction_deg: float | None
    top_spin: float | None
    side_spin: float | None


@dataclass(frozen=True)
class Stroke:
    """The cue ball as it left the cue. A value that its path does not show is None."""

    t: float | None
    speed_mm_s: float | None
    direction_deg: float | None
    top_spin: float | None  # 1 for a rolling ball, 0 for stun, negative for screw
    side_spin: float | None  # positive for right-hand side
    sd: StrokeSd
    rms_mm: float  # of the observed points from the fitted paths

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)
