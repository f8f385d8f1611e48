"""To be removed."""

from cuelift.calibration.camera import Camera


def offset_radii(one: Camera, other: Camera) -> float:
    return one.offset_radii(other, one.table.mouths_mm)
