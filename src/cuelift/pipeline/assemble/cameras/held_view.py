"""The frames of one partial view, held until its camera is known, and then turned into observations."""

from dataclasses import replace

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.calibration.following.follower import followed, is_still
from cuelift.detection.scan import carried
from cuelift.detection.zones import placed
from cuelift.pipeline.measure.measurements import PartialFrame, Reference
from cuelift.pipeline.observations import Observation, Setup


class HeldView:
    """Its own pixels are those of its first reference; a camera in them gives the camera of every frame."""

    def __init__(self, first: PartialFrame, continued: Camera | None = None) -> None:
        """`continued` is the camera of the first reference, if the view's frames before these have been placed."""
        self.frames = [first]
        self.continued = continued
        self.references: list[tuple[Reference, Floats]] = [(first.reference, np.eye(3))]  # each with the motion to it

    def add(self, frame: PartialFrame, from_last: Floats | None) -> None:
        """`from_last` is the motion from the last reference to this frame's, if that is a new one."""
        self.frames.append(frame)
        if from_last is not None:
            self.references.append((frame.reference, from_last @ self.references[-1][1]))

    @property
    def has_moved(self) -> bool:
        return not all(is_still(motion) for _, motion in self.references)

    def motion_to(self, reference: Reference) -> Floats:
        return next(motion for it, motion in self.references if it.frame == reference.frame)

    def observations(self, camera: Camera) -> list[Observation]:
        observations: list[Observation] = []
        last: PartialFrame | None = None
        for frame in self.frames:
            reference = frame.reference
            renewed = last is None or last.reference.frame != reference.frame
            if renewed:
                at_reference = followed(camera, self.motion_to(reference))
                setup = Setup(at_reference, reference.cloth_bgr, 0.0, reference.size_px, whole_table=False)
            same = last is not None and not renewed
            if not (same and last and frame.candidates_revision == last.candidates_revision):
                candidates, same = placed(frame.candidates, at_reference), False
            if renewed or not (last and frame.cloth_revision == last.cloth_revision):
                cover, same = frame.open_cloth.cover(at_reference), False
            its_setup, its_candidates = setup, candidates
            if not is_still(frame.motion):
                its_setup = replace(setup, camera=followed(at_reference, frame.motion))
                its_candidates, same = carried(candidates, frame.motion, reference.size_px), False
            follows = last is not None or camera is self.continued
            observations.append(
                Observation(
                    frame.frame,
                    frame.time_s,
                    its_setup,
                    its_candidates,
                    cover,
                    follows,
                    same,
                    frame.repeated,
                    frame.passed_over,
                )
            )
            last = frame
        return observations
