"""What the pixel work hands to the tracker."""

from dataclasses import dataclass

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.calibration.split_screen import Region
from cuelift.detection.cover import Cover

_MISSING_S = 0.15  # a few frames


@dataclass(frozen=True, eq=False)
class Setup:
    """How one frame shows the table, in displayed pixels. A fixed view keeps exactly the same camera."""

    camera: Camera
    cloth_bgr: Floats
    baulk_evidence: float
    size_px: tuple[int, int]  # width, height
    whole_table: bool = True
    region: Region | None = None  # of a split screen, that belongs to this table


@dataclass(frozen=True, eq=False)
class Observation:
    """One frame that shows the table. The candidates' millimetres, and the cover, are by this frame's camera."""

    frame: int
    time_s: float
    setup: Setup
    candidates: Floats
    cover: Cover
    # The same physical camera was followed here from the last observation, though it may have moved, and though a
    # frame or two may be missing. False at a cut, and where watching began afresh.
    follows: bool = False
    unchanged: bool = False  # it follows, with the camera, the candidates and the cover of the last observation
    repeated: bool = False  # the whole picture is a repeat of the frame before
    passed_over: bool = False  # only its camera is its own: the candidates and the cover are an earlier frame's


def is_next(earlier_frame: int, earlier_s: float, frame: int, time_s: float) -> bool:
    """Whether a view can run on from one frame to the other: nothing lies between, or only a frame or two."""
    return frame == earlier_frame + 1 or time_s - earlier_s <= _MISSING_S
