"""The camera of a picture whose balls are those of a known layout, less any that have moved."""

from dataclasses import replace

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.calibration.clues import Clues
from cuelift.calibration.fit import FROM_AFAR, FROM_NEARBY, Fit, refine
from cuelift.calibration.matching import Balls, find_matches, gains_of, paired
from cuelift.calibration.model import CameraModel
from cuelift.calibration.verdict import search

_OWN_CAMERAS = 2  # one for each way round
_PAIRED_RADII = 1.2  # in the picture, between a ball and its place
_FEWEST_BALLS, _FEWEST_CLUES = 3, 5  # a camera has seven unknowns, and a ball or an edge settles two
_LEAST_FOUND_SHARE = 0.45  # of the balls in the picture; a stroke seldom moves more
_ANOTHER_CAMERA_RADII, _LEAST_LEAD = 3.0, 8.0  # the second in nats


def fit_layout(clues: Clues, layout: Balls) -> Fit | None:
    """None unless one camera puts many of the balls in their places, and no other does nearly as well."""
    evidence, spheres, table = clues.evidence, clues.spheres, clues.table
    if spheres is None or spheres.radius_plane is None or len(layout.at) < _FEWEST_BALLS:
        return None
    seen = Balls(spheres.px, spheres.colour)
    fits = []
    for match in find_matches(seen, layout, spheres.radius_plane, evidence.size_px, table):
        known = np.hstack([seen.at[match.seen], layout.at[match.known]])
        fit = refine(CameraModel.of(match.camera, evidence.size_px), replace(clues, known=known), rounds=FROM_AFAR)
        if len(known := pair_up(fit.camera, seen, layout)) >= _FEWEST_BALLS:
            fits.append(refine(fit.model, replace(clues, known=known), rounds=FROM_NEARBY))
    if not fits:
        return None
    # The balls alone can mislead, as when they lie in a row, so the camera that the table itself suggests competes.
    for own in search(clues)[:_OWN_CAMERAS]:
        known = pair_up(own.camera, seen, layout)
        fits.append(refine(own.model, replace(clues, known=known), rounds=FROM_NEARBY) if len(known) else own)
    best = max(fits, key=lambda fit: fit.score)
    places_mm = best.camera.ball_mm(seen.at)
    rivals = [fit.score for fit in fits if best.camera.offset_radii(fit.camera, places_mm) > _ANOTHER_CAMERA_RADII]
    balls, edges = best.hits["known"], best.hits["edges"]
    is_supported = balls >= max(_FEWEST_BALLS, _FEWEST_CLUES - edges, _LEAST_FOUND_SHARE * spheres.chance.sum())
    return best if is_supported and best.score - max(rivals, default=0) >= _LEAST_LEAD else None


def pair_up(camera: Camera, seen: Balls, layout: Balls) -> Floats:
    """The balls of the picture that this camera puts on balls of the layout, as rows of a pixel and a place."""
    apart_px = np.linalg.norm(seen.at[:, None] - camera.ball_px(layout.at), axis=2)
    reach_px = _PAIRED_RADII * camera.radius_px(layout.at)
    nearness = np.where(reach_px > 0, 1 - (apart_px / reach_px) ** 2, 0)
    found, places = paired(nearness * gains_of(seen, layout))
    return np.hstack([seen.at[found], layout.at[places]])
