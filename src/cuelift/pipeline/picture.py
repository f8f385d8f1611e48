"""One picture to its layout."""

import os
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import ArrayLike

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.calibrate import Survey
from cuelift.calibration.camera import SD_MM, Camera
from cuelift.calibration.spheres import wrong_table
from cuelift.calibration.split_screen import one_table
from cuelift.detection import columns as col
from cuelift.detection.candidates import find_candidates, given_candidates
from cuelift.detection.sizes import find_spheres, plain_balls, radii_by_camera
from cuelift.detection.surface import Surface
from cuelift.detection.zones import is_possible, jaws_px, placed, relocated, zones_of
from cuelift.game.colours import COLOURS
from cuelift.identity.costs import Constants, Features
from cuelift.identity.decision import REJECTED, Decision
from cuelift.identity.layout import Candidate, CueBall, Layout
from cuelift.identity.palette import Palette, ends_are_swapped, from_other_end, palette_of
from cuelift.pipeline.settings import Settings
from cuelift.records.shots import Ball
from cuelift.video.stills import read_still

# A larger picture is reduced until the farther balls are about this size; more pixels add only time.
_AMPLE_RADIUS_PX = 11.0

Image = str | os.PathLike[str] | Pixels


@dataclass(frozen=True, eq=False)
class Scene:
    """A picture's candidates, ready for a decision. Pixels are those of the picture as given."""

    camera: Camera
    candidates: Floats
    palette: Palette


class NoTableError(Exception):
    """The picture cannot be measured; the message says why."""


def find_layout(
    bgr: Pixels, settings: Settings, candidates: ArrayLike | None = None, camera: ArrayLike | None = None
) -> Layout:
    """Find the table in a picture and say which ball is which."""
    try:
        scene = read_scene(bgr, settings, candidates, camera)
    except NoTableError as refusal:
        return Layout(reason=str(refusal))
    constants, features = settings.constants, scene.palette.features(scene.candidates)
    return layout_of(scene, features, settings.decision(features.costs(constants)), constants)


def find_scene(image: Image, settings: Settings) -> Scene | None:
    """The picture's candidates; None if it cannot be measured."""
    try:
        return read_scene(image, settings)
    except NoTableError:
        return None


def read_scene(
    image: Image, settings: Settings, candidates: ArrayLike | None = None, known_camera: ArrayLike | None = None
) -> Scene:
    """The picture's candidates. Raises NoTableError if it cannot be measured."""
    bgr, game, prototypes = as_bgr(image), settings.game, settings.prototypes
    centres = None if candidates is None else _as_centres(candidates)
    if known_camera is not None:
        camera = Camera.of(known_camera, game.table)
        if not camera.shows_table(bgr.shape[1], bgr.shape[0]):
            raise ValueError(f"camera does not put the table in a picture of {bgr.shape[1]} x {bgr.shape[0]} pixels")
        found, cloth_bgr = _detect(bgr, camera, centres)
        return Scene(camera, found, palette_of(found, cloth_bgr, prototypes, game))
    survey = Survey(bgr, game.table, find_spheres)
    calibration = survey.whole if settings.cameras == "whole" else survey.any_view
    if survey.whole.camera:
        calibration, _ = one_table(survey.bgr, survey.whole, find_spheres)
    if calibration.camera is None:
        raise NoTableError(calibration.reason)
    camera = calibration.camera
    found, cloth_bgr = _detect(bgr, camera, centres, check_size=survey.whole.camera is not None)
    palette = palette_of(found, cloth_bgr, prototypes, game)
    if ends_are_swapped(found, palette, calibration.baulk_evidence, camera.looks_from_above()):
        found = from_other_end(found)
        return Scene(camera.from_other_end(), found, palette_of(found, cloth_bgr, prototypes, game))
    return Scene(camera, found, palette)


def as_bgr(image: Image) -> Pixels:
    if isinstance(image, str | os.PathLike):
        return read_still(image)
    if not isinstance(image, np.ndarray) or image.dtype != np.uint8 or image.shape[2:] != (3,) or not image.size:
        given = f"{image.dtype} of shape {image.shape}" if isinstance(image, np.ndarray) else type(image).__name__
        raise ValueError(f"image must be a path or a (height, width, 3) array of uint8 BGR, not {given}")
    return np.require(image, requirements=["C", "W"])  # one array type, so that kernels compile once


def _as_centres(candidates: ArrayLike) -> Floats:
    centres = np.asarray(candidates, np.float64)
    if not centres.size:
        return np.zeros((0, 2))
    if centres.shape[1:] != (2,):
        raise ValueError(f"candidates must be (n, 2) pixel centres; its shape is {centres.shape}")
    if not np.isfinite(centres).all():
        raise ValueError(f"candidates[{np.argwhere(~np.isfinite(centres))[0, 0]}] is not finite")
    return centres


def _detect(bgr: Pixels, camera: Camera, centres: Floats | None, *, check_size: bool = False) -> tuple[Floats, Floats]:
    far_radius_px = np.percentile(camera.radius_px(camera.places_in_view(bgr.shape[1], bgr.shape[0])), 25)
    scale = 1 / max(round(float(far_radius_px) / _AMPLE_RADIUS_PX), 1)
    if scale < 1:
        bgr = np.asarray(cv2.resize(bgr, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA), np.uint8)
    camera = camera.scaled(scale)
    surface = Surface(bgr, zones_of(camera, bgr.shape), radii_by_camera(camera, bgr.shape))
    if centres is None:
        found = find_candidates(surface, expected_px=jaws_px(camera))
        if check_size and (reason := wrong_table(camera, plain_balls(surface, camera, found))):
            raise NoTableError(reason)
        found = placed(found, camera)
    else:
        found = relocated(given_candidates(surface, (centres + 0.5) * scale - 0.5), camera)
        # Nothing off the table is a ball in play, however it looks.
        found[~is_possible(found, camera), col.CHANCE] = 0.01
    return col.rescaled(found, 1 / scale), surface.cloth_bgr


def layout_of(scene: Scene, features: Features, decision: Decision, constants: Constants) -> Layout:
    costs = features.costs(constants)
    nearest = np.where(decision.slots == REJECTED, costs.argmin(axis=1), decision.slots)
    at = np.arange(len(costs)), nearest
    terms = [
        features.colour[at],
        constants.spot * features.spot[at],
        constants.shape * features.shape[at],
        constants.isolation * features.isolation[at],
        decision.incremental,
    ]
    candidates = tuple(
        Candidate((x, y), (x_mm, y_mm), radius, None if slot == REJECTED else COLOURS[slot], COLOURS[best], *parts)
        for (x, y, radius, x_mm, y_mm), slot, best, parts in zip(
            scene.candidates[:, [col.X, col.Y, col.RADIUS, col.X_MM, col.Y_MM]].tolist(),
            decision.slots,
            nearest,
            np.transpose(terms).tolist(),
            strict=True,
        )
    )
    errors = scene.camera.errors(scene.candidates[col.MM], scene.candidates[col.SD_PX])
    sds_mm = [(x, y) for x, y in errors[:, SD_MM].tolist()]
    named = [Ball(it.colour, it.mm, it.px, sd_mm) for it, sd_mm in zip(candidates, sds_mm, strict=True) if it.colour]
    balls = tuple(sorted(named, key=lambda ball: (COLOURS.index(ball.colour), ball.mm)))
    cue = decision.cue
    cue_ball = None if cue is None else CueBall(candidates[cue].px, candidates[cue].mm, decision.margin, sds_mm[cue])
    return Layout(scene.camera.matrix, cue_ball, balls, candidates, costs, scene.palette.rack)
