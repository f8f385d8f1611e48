"""To be removed."""

from cuelift.calibration.camera import Camera
from cuelift.shots import venues


def offset_radii(one: Camera, other: Camera) -> float:
    return venues.offset_radii(one, other, one.table.mouths_mm)
