"""The one model of a lens's distortion.

It is the division model (Fitzgibbon, "Simultaneous linear estimation of multiple view geometry and lens distortion",
2001): a point that is seen r from the centre would lie at r / (1 - k r^2) without the lens. One term reaches from a
broadcast zoom's slight pincushion to an action camera, and it has an exact inverse.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cuelift.arrays import Floats


@dataclass(frozen=True, eq=False)
class Lens:
    centre_px: Floats
    bend_per_px2: float  # k, which is positive for a barrel

    @staticmethod
    def of(bend: float, size_px: tuple[int, int]) -> "Lens":
        """`bend` is k r^2 at the picture's corners."""
        return Lens(np.subtract(size_px, 1) / 2, bend * (2 / float(np.hypot(*size_px))) ** 2)

    def bend_at(self, px: Floats) -> Floats:
        """k r^2, for (..., 2) pixels."""
        away = px - self.centre_px
        return np.asarray(self.bend_per_px2 * (away[..., :1] ** 2 + away[..., 1:] ** 2))

    def straightened(self, px: ArrayLike) -> Floats:
        seen = np.asarray(px, np.float64)
        return np.asarray(self.centre_px + (seen - self.centre_px) / np.maximum(1 - self.bend_at(seen), 0.02))

    def bent(self, straight_px: Floats) -> Floats:
        # The limit keeps points in order that lie far outside a pincushion's picture.
        root = np.sqrt(np.maximum(1 + 4 * self.bend_at(straight_px), 0.1))
        return np.asarray(self.centre_px + (straight_px - self.centre_px) * (2 / (1 + root)))
