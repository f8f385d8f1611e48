"""The camera of a partial view, from its surveys and from the layouts that the views before and after it show."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.calibration.clues import Clues
from cuelift.calibration.fit import FROM_AFAR, Fit, Prior, refine, score
from cuelift.calibration.following.follower import followed
from cuelift.calibration.known_layout import fit_layout
from cuelift.calibration.matching import Balls
from cuelift.calibration.model import CameraModel
from cuelift.calibration.verdict import TOO_LITTLE, Verdict, judge
from cuelift.detection import columns as col
from cuelift.detection.zones import relocated
from cuelift.identity.palette import ends_are_swapped, from_other_end, palette_of
from cuelift.pipeline.assemble.cameras.held_view import HeldView
from cuelift.pipeline.measure.measurements import Declined
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.settings import Settings

_MOST_SURVEYS = 3  # of one view; each try costs as much as tracking a second of play
# Following has drifted if a survey is far better explained by a camera that puts the balls this far away.
_DRIFTED_RADII, _DRIFTED_NATS = 0.6, 15.0


@dataclass(frozen=True, eq=False)
class _Survey:
    clues: Clues
    to_view: Floats  # the homography from its pixels to the view's own

    def camera(self, fit: Fit) -> Camera:
        return followed(fit.camera, self.to_view)


def place(
    view: HeldView, before: Observation | None, after: Observation | None, settings: Settings
) -> Camera | Declined:
    """The camera in the view's own pixels, if the evidence settles it, or else why it does not."""
    surveys = sorted(_surveys(view), key=lambda it: -_richness(it.clues))[:_MOST_SURVEYS]
    neighbours = sorted(filter(None, (after, before)), key=lambda it: not it.setup.whole_table)
    for layout in (_layout_of(neighbour, settings) for neighbour in neighbours if surveys):
        for survey in surveys:
            if fit := fit_layout(survey.clues, layout):
                return survey.camera(fit)
    verdict = Verdict(None, TOO_LITTLE)
    for survey in surveys:
        if (verdict := judge(survey.clues)).fit:
            return _oriented(survey.camera(verdict.fit), verdict.baulk_evidence, view, settings)
    return Declined(view.frames[0].frame, view.frames[0].time_s, str(verdict.reason), verdict.is_wrong_table)


def has_drifted(view: HeldView, camera: Camera) -> bool:
    """Whether a camera that was followed into the view no longer fits the table."""
    surveys = list(_surveys(view))
    if not (surveys and view.has_moved):
        return False
    clues = surveys[-1].clues
    own = CameraModel.of(followed(camera, np.linalg.inv(surveys[-1].to_view)), clues.evidence.size_px)
    fit, places_mm = refine(own, clues, rounds=FROM_AFAR), own.camera.places_in_view(*own.size_px)
    if not len(places_mm):
        return True
    gain = fit.score - score(own.values[None], clues, Prior.usual(clues.table))[0]
    return bool(gain > _DRIFTED_NATS and own.camera.offset_radii(fit.camera, places_mm) > _DRIFTED_RADII)


def _surveys(view: HeldView) -> Iterator[_Survey]:
    for reference, motion in view.references:
        if clues := reference.survey:
            scale = reference.size_px[0] / clues.evidence.size_px[0]
            to_displayed = np.array([[scale, 0, (scale - 1) / 2], [0, scale, (scale - 1) / 2], [0, 0, 1]])
            yield _Survey(clues, np.linalg.solve(motion, to_displayed))


def _richness(clues: Clues) -> float:
    return len(clues.evidence.edges) + (float(clues.spheres.chance.sum()) if clues.spheres else 0)


def _layout_of(observation: Observation, settings: Settings) -> Balls:
    setup, candidates = observation.setup, observation.candidates
    palette = palette_of(candidates, setup.cloth_bgr, settings.prototypes, settings.game)
    from_above = setup.camera.looks_from_above()
    if setup.whole_table and ends_are_swapped(candidates, palette, setup.baulk_evidence, from_above):
        candidates = from_other_end(candidates)
    slots = settings.decision(palette.features(candidates).costs(settings.constants)).slots
    return Balls(candidates[slots >= 0, col.X_MM : col.Y_MM + 1].astype(np.float64), slots[slots >= 0])


def _oriented(camera: Camera, baulk_evidence: float, view: HeldView, settings: Settings) -> Camera:
    first = view.frames[0]
    candidates = relocated(first.candidates, camera)
    palette = palette_of(candidates, first.reference.cloth_bgr, settings.prototypes, settings.game)
    return camera.from_other_end() if ends_are_swapped(candidates, palette, baulk_evidence, True) else camera
