"""How the cue ball was struck."""

import math
from dataclasses import asdict, dataclass
from typing import Any, Literal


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
    playback_rate: float | None = 1.0  # of the video here, 0.5 in half-speed slow motion; None if it cannot be told

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True)
class Contact:
    """The ball of `colour` met the cue, or the ball or the cushion (baulk, black, left, right) that is `target`."""

    kind: Literal["strike", "hit", "cushion"]
    t: float
    colour: str
    target: str | None
    mm: tuple[float, float]


@dataclass(frozen=True)
class ShotFit:
    """What the tracks of one shot show. `stroke` is None if the strike was not seen."""

    stroke: Stroke | None
    events: tuple[Contact, ...]
    warnings: tuple[str, ...] = ()  # why values are missing, or not to be trusted


_SURE_SDS = 2.0  # a word is given only if the spin is this far from the opposite kind
_STUN = 0.25  # less top spin than this, either way, is a tip within a tenth of a radius of the centre line
_LEAST_SIDE = 0.15  # less side than this is what a centre-ball stroke carries by accident
_TIP_RADII_PER_SPIN = 0.4  # a solid sphere rolls at once when it is struck 2/5 of its radius above its centre
_MISCUE_RADII = 0.6  # further from the centre than this, a chalked tip slips off


@dataclass(frozen=True)
class Cueing:
    """A stroke as players describe it."""

    height: Literal["screw", "stun", "follow"] | None
    side: Literal["left", "right"] | None
    # The tip's mark as the player sees the cue ball, in ball radii from its centre; None where the spin is.
    tip_right: float | None
    tip_up: float | None

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(word for word in (self.height, self.side) if word)


def cueing_of(stroke: Stroke) -> Cueing:
    return cueing(stroke.top_spin, stroke.sd.top_spin, stroke.side_spin, stroke.sd.side_spin)


def cueing(top_spin: float | None, top_sd: float | None, side_spin: float | None, side_sd: float | None) -> Cueing:
    """The words that the standard deviations allow, and where a level cue would have met the ball."""
    height: Literal["screw", "stun", "follow"] | None = None
    side: Literal["left", "right"] | None = None
    if top_spin is not None and top_sd is not None:
        if abs(top_spin) < _STUN:
            height = "stun" if _SURE_SDS * top_sd <= _STUN else None
        elif abs(top_spin) > _SURE_SDS * top_sd:
            height = "follow" if top_spin > 0 else "screw"
    if side_spin is not None and side_sd is not None and abs(side_spin) > max(_LEAST_SIDE, _SURE_SDS * side_sd):
        side = "right" if side_spin > 0 else "left"
    scale = min(_TIP_RADII_PER_SPIN, _MISCUE_RADII / (math.hypot(top_spin or 0, side_spin or 0) or 1))
    right, up = (None if spin is None else round(scale * spin, 3) for spin in (side_spin, top_spin))
    return Cueing(height, side, right, up)
