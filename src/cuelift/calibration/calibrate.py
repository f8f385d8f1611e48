"""The camera of any picture of the table: evidence, then proposals, then one fit, for whole and partial views alike."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cuelift.arrays import Pixels
from cuelift.calibration.baulk import by_the_paint, far_end_as_baulk
from cuelift.calibration.camera import Camera
from cuelift.calibration.clues import Clues
from cuelift.calibration.cushions import looked_at_closely
from cuelift.calibration.evidence import Evidence, find_evidence
from cuelift.calibration.model import CUSHION_WIDTH
from cuelift.calibration.spheres import Spheres
from cuelift.calibration.verdict import NO_POCKETS, TOO_LITTLE, judge
from cuelift.game.values import Table

_LEAST_SIDE_PX = 64
_LOWEST_DEGREES = 12.0  # from lower down the rim alone settles too little; main cameras stand at 17 or more
_NO_CLOTH = "no table: the picture has no large area of cloth"

BallFinder = Callable[[Pixels, Evidence], Spheres]


@dataclass(frozen=True, eq=False)
class Calibration:
    """A camera, or the reason why there is none.

    `baulk_evidence`, from 0 to 1, is how clearly the end that the camera calls baulk was seen to be so. Without it,
    the far end is baulk.
    """

    camera: Camera | None
    reason: str | None = None
    baulk_evidence: float = 0.0
    evidence: Evidence | None = None
    cushion_width_mm: float | None = None  # as fitted to a whole table


class Survey:
    """One (height, width, 3) picture. Each step is taken when it is first asked for."""

    def __init__(self, bgr: Pixels, table: Table, find_balls: BallFinder) -> None:
        self.bgr, self._table, self._find_balls = np.ascontiguousarray(bgr), table, find_balls
        self._unread = find_evidence(self.bgr) if min(bgr.shape[:2]) >= _LEAST_SIDE_PX else iter(())
        self._read: list[Evidence] = []

    def _evidence(self) -> Iterator[Evidence]:
        yield from list(self._read)
        for evidence in self._unread:
            self._read.append(evidence)
            yield evidence

    @cached_property
    def whole(self) -> Calibration:
        """From the rim and the pockets alone, which are enough where the whole table shows."""
        reason = _NO_CLOTH
        for evidence in self._evidence():
            clues, reason = Clues(self._table, evidence), "no whole table: part of it is hidden or out of the picture"
            if len(evidence.edges) < 3 or not (fit := judge(clues).fit) or not _shows_all(fit.model.exact, evidence):
                continue
            # Any four-sided patch of colour has a rim.
            if fit.hits["pockets"] or (len(self._find_balls(self.bgr, evidence).px)):
                model = looked_at_closely(self.bgr, fit, clues).model
                camera, baulk_evidence = by_the_paint(self.bgr, far_end_as_baulk(model.camera))
                return Calibration(camera, None, baulk_evidence, evidence, cushion_width_mm=model.values[CUSHION_WIDTH])
            reason = NO_POCKETS
        return Calibration(None, reason)

    @cached_property
    def clues(self) -> Clues | None:
        """With the balls; None, and quickly, if the picture shows no cushion."""
        found = None
        for evidence in self._evidence():
            if evidence.edges:
                clues = Clues(self._table, evidence, spheres := self._find_balls(self.bgr, evidence))
                if len(spheres.px):
                    return clues
                found = found or clues
        return found

    @cached_property
    def any_view(self) -> Calibration:
        """Balls stay out of the fit of a whole table, so that their distance from the spots is a check on it."""
        if self.whole.camera:
            return self.whole
        if self.clues is None:
            return Calibration(None, TOO_LITTLE if self._read else _NO_CLOTH)
        if (verdict := judge(self.clues)).fit is None:
            return Calibration(None, verdict.reason)
        camera, baulk_evidence = by_the_paint(self.bgr, verdict.fit.camera, verdict.baulk_evidence)
        return Calibration(camera, None, baulk_evidence, self.clues.evidence)


def _shows_all(camera: Camera, evidence: Evidence) -> bool:
    is_high = camera.position_mm[2] > np.sin(np.radians(_LOWEST_DEGREES)) * np.linalg.norm(camera.position_mm)
    return bool(is_high and camera.shows_whole_table(*evidence.size_px))
