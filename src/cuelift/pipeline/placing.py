"""The camera of a partial view, from its surveys and from the layouts that the views before and after it show."""

import numpy as np

from cuelift.calibration.camera import Camera
from cuelift.calibration.following import followed
from cuelift.calibration.layout_fit import fit_layout
from cuelift.calibration.layout_match import Balls
from cuelift.detection import columns as col
from cuelift.identity.palette import ends_are_swapped, from_other_end, palette_of
from cuelift.pipeline.held_view import HeldView
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.settings import Settings


def place(view: HeldView, before: Observation | None, after: Observation | None, settings: Settings) -> Camera | None:
    """The camera in the view's own pixels, if the evidence settles it."""
    if view.continued:
        return view.continued
    layouts = [_layout_of(it, settings) for it in (after, before) if it]
    found = []
    for reference, motion in view.references:
        if survey := reference.survey:
            for layout in layouts:
                if fit := fit_layout(survey.evidence, survey.spheres, layout, settings.game.table):
                    camera = fit.camera.scaled(reference.size_px[0] / survey.evidence.size_px[0])
                    found.append((fit.score, followed(camera, np.linalg.inv(motion))))
    return max(found, key=lambda it: it[0])[1] if found else None


def _layout_of(observation: Observation, settings: Settings) -> Balls:
    setup, candidates = observation.setup, observation.candidates
    palette = palette_of(candidates, setup.cloth_bgr, settings.prototypes, settings.game)
    from_above = setup.camera.looks_from_above()
    if setup.whole_table and ends_are_swapped(candidates, palette, setup.baulk_evidence, from_above):
        candidates = from_other_end(candidates)
    slots = settings.decide(palette.features(candidates).costs(settings.constants), settings.constants).slots
    return Balls(candidates[slots >= 0, col.X_MM : col.Y_MM + 1].astype(np.float64), slots[slots >= 0])
