"""What the tracker takes from each frame."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol

from cuelift.arrays import Floats, Pixels
from cuelift.game.values import Pair

# A detection whose shape and isolation cost less than this is plainly a ball, with no hand on it.
CLEAR_DOUBT = 22.0
SURE_DOUBT = CLEAR_DOUBT / 2  # and under this it is no streak, knuckle or cue tip
# A ball's radius in the picture, in standard deviations of the noise on its centre when cues and fingers are about.
RADIUS_SD = 10.0
TABLE_SD_MM = 8.0  # tables and lenses are no truer to their models than this


class Sight(Enum):
    """Whether a ball at some place on the table would show."""

    VISIBLE = auto()
    COVERED = auto()
    OUTSIDE = auto()  # of the picture


class Visibility(Protocol):
    @property
    def is_whole(self) -> bool:
        """No place is outside the picture."""

    @property
    def is_obscured(self) -> bool:
        """Someone is over the table."""

    @property
    def grid(self) -> Pixels:
        """Rows along y and columns along x, over the whole table: 255 where a ball would show, and 0 where not."""

    def at(self, mm: Pair, within_radii: int = 1) -> Sight: ...


@dataclass(slots=True, eq=False)
class Detection:
    """Something that may be a ball. While its pixels stay the same it is carried forward, with its `serial` and `t`."""

    serial: int
    t: float  # when it was measured
    mm: Pair
    calibration: int  # detections that share this number share their camera's error, and differ only by noise
    noise: tuple[float, float, float, float]  # a 2 x 2 matrix from millimetres to standard deviations of that noise
    sd_mm: Pair  # of x and y, with the camera's error
    doubt: float  # the cost of its shape and isolation
    costs: Floats  # of each identity
    unlikeness: Floats  # (blurs, identities): its distance from each colour, as blur mixes that with the cloth
    chance: float = 1.0  # that it is a ball, by the network
    clutter: float = 0.0  # the share of its surroundings that is neither cloth nor balls

    def sd_from(self, other: "Detection") -> float:
        """The distance to the other, in standard deviations."""
        dx, dy = self.mm[0] - other.mm[0], self.mm[1] - other.mm[1]
        xx, xy, yx, yy = self.noise
        by_noise = math.hypot(xx * dx + xy * dy, yx * dx + yy * dy)
        if self.calibration == other.calibration:
            return by_noise
        return min(by_noise, apart_sd(self.mm, self.sd_mm, other.mm, other.sd_mm))


@dataclass(frozen=True, eq=False)
class Detections:
    """One frame."""

    t: float
    calibration: int
    found: Sequence[Detection]
    visibility: Visibility
    unchanged: bool = False  # all are carried forward from the frame before


def apart_sd(one_mm: Pair, one_sd_mm: Pair, other_mm: Pair, other_sd_mm: Pair) -> float:
    """The distance between places that two cameras measured, in standard deviations."""
    return math.hypot(
        (one_mm[0] - other_mm[0]) / math.hypot(one_sd_mm[0], other_sd_mm[0], TABLE_SD_MM),
        (one_mm[1] - other_mm[1]) / math.hypot(one_sd_mm[1], other_sd_mm[1], TABLE_SD_MM),
    )
