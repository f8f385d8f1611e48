"""What is measured in frames, before the cameras that show part of the table have been placed.

A measurement depends on no frame before the last key frame at which measuring began afresh. So a video can be measured
in chunks, in any order and on any machine, and the tracker sees the very same observations.
"""

from dataclasses import dataclass

from cuelift.arrays import Floats
from cuelift.calibration.clues import Clues
from cuelift.detection.cover import OpenCloth
from cuelift.pipeline.observations import Observation


@dataclass(frozen=True, eq=False)
class Reference:
    """A frame of a partial view, in whose displayed pixels the frames after it are measured too."""

    frame: int
    size_px: tuple[int, int]
    cloth_bgr: Floats
    from_last: Floats | None  # the homography from the reference before, if the camera was followed from there
    survey: Clues | None  # what the picture offers for calibration, in its own pixels and not the displayed ones


@dataclass(frozen=True, eq=False)
class PartialFrame:
    """A frame that shows part of a table from a camera that is not known yet."""

    frame: int
    time_s: float
    reference: Reference
    motion: Floats  # the homography from the reference to this frame
    candidates: Floats  # their millimetres mean nothing yet
    open_cloth: OpenCloth
    # Within one reference, these rise whenever the candidates change, and whenever the open cloth does.
    candidates_revision: int
    cloth_revision: int
    repeated: bool = False
    passed_over: bool = False


@dataclass(frozen=True, eq=False)
class Handover:
    """The camera was followed into a frame at which measuring begins afresh."""

    frame: int
    motion: Floats | None  # from the last reference, or the frame that was registered; None for a fixed whole view
    repeated: bool


@dataclass(frozen=True, eq=False)
class Declined:
    """A frame that may show a table, and why it was not measured."""

    frame: int
    time_s: float
    reason: str
    is_wrong_table: bool = False


Measurement = Observation | PartialFrame | Handover
