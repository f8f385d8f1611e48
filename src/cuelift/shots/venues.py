"""Whether two views are of the same table."""

from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera

_SAME_CLOTH = 0.1  # of its brightness
_SAME_RIG_RADII = 8.0  # as far as a main camera is nudged or zoomed


@dataclass(frozen=True, eq=False)
class Venue:
    """A table as one camera shows it."""

    camera: Camera
    cloth_bgr: Floats
    whole_table: bool

    def is_same_kind_of_rig(self, other: "Venue") -> bool:
        both_whole = self.whole_table and other.whole_table
        return both_whole and self.camera.looks_from_above() == other.camera.looks_from_above()

    def may_be(self, other: "Venue") -> bool:
        """Cloth looks different from the roof or the floor, so a change of rig leaves the question open."""
        if not self.is_same_kind_of_rig(other):
            return True
        same_cloth = np.linalg.norm(self.cloth_bgr - other.cloth_bgr) < _SAME_CLOTH * np.linalg.norm(self.cloth_bgr)
        mouths_mm, either_way = self.camera.table.mouths_mm, (other.camera, other.camera.from_other_end())
        return bool(same_cloth) and min(self.camera.offset_radii(it, mouths_mm) for it in either_way) < _SAME_RIG_RADII
