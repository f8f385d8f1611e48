"""Arrays of 2 x 2 covariances, and the cost of a miss under them. Vectors are complex numbers, x + iy."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cuelift.arrays import Floats

Vectors = NDArray[np.complex128]

_DEGREES_OF_FREEDOM = 4.0  # of Student's t, whose heavy tails allow for a ball that is half hidden
# A place that is known to within this area costs nothing. Only differences between costs matter.
_KNOWN_PLACE_MM2 = 100.0**2


def place_cost(area_mm2: Floats | float) -> Floats:
    """Of a place that could have been anywhere in this area."""
    return np.asarray(np.log1p(area_mm2 / _KNOWN_PLACE_MM2))


def tail_cost(squared_sd: Floats) -> Floats:
    return np.asarray((_DEGREES_OF_FREEDOM + 2) / 2 * np.log1p(squared_sd / _DEGREES_OF_FREEDOM))


@dataclass(frozen=True, slots=True)
class Spread:
    xx: Floats
    xy: Floats
    yy: Floats

    @staticmethod
    def round(sd: Floats) -> "Spread":
        return Spread(sd**2, 0 * sd, sd**2)

    @staticmethod
    def along(sd: Vectors) -> "Spread":
        return Spread(sd.real**2, sd.real * sd.imag, sd.imag**2)

    def __add__(self, other: "Spread") -> "Spread":
        return Spread(self.xx + other.xx, self.xy + other.xy, self.yy + other.yy)

    def __getitem__(self, index: Any) -> "Spread":
        return Spread(self.xx[index], self.xy[index], self.yy[index])

    def times(self, variance: Floats | float) -> "Spread":
        return Spread(self.xx * variance, self.xy * variance, self.yy * variance)

    def sd_along(self, way: Vectors) -> Floats:
        """`way` has unit length."""
        x, y = way.real, way.imag
        return np.asarray(np.sqrt(self.xx * x**2 + 2 * self.xy * x * y + self.yy * y**2))

    @property
    def _determinant(self) -> Floats:
        return np.asarray(self.xx * self.yy - self.xy**2)

    def squared_sd(self, miss: Vectors) -> Floats:
        """The square of the Mahalanobis distance."""
        x, y = miss.real, miss.imag
        return np.asarray((self.yy * x**2 - 2 * self.xy * x * y + self.xx * y**2) / self._determinant)

    def cost(self, miss_mm: Vectors) -> Floats:
        return np.asarray(tail_cost(self.squared_sd(miss_mm)) + place_cost(2 * np.pi * np.sqrt(self._determinant)))
