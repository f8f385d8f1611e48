"""Balls of unknown size: the same finder, tried at several scales."""

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.camera import Camera
from cuelift.calibration.evidence import Evidence
from cuelift.calibration.spheres import OFF_PLANE, SURE, Spheres, fit_radius_plane
from cuelift.detection import columns as col
from cuelift.detection.appearance import OPEN_CLUTTER, describe
from cuelift.detection.candidates import (
    BLOB_RADII,
    PLAIN_RESPONSE,
    blobs_in,
    cover_with_tiles,
    distinct,
    everywhere,
    find_candidates,
)
from cuelift.detection.network import look
from cuelift.detection.surface import Surface, tile_centres_px
from cuelift.detection.zones import zones_within

_SCALE_STEP = 1.75  # the network knows a range of sizes a little wider than this
_TILES_A_SCALE = 12
_TILES_FOR_A_LONE_BALL = 40  # pockets and a hand can answer more strongly than it does
_WORKING_PIXELS = 1280 * 720
_RADII_PX = 3.8 * _SCALE_STEP ** np.arange(5)  # in a picture of about that size
_LEAST_RADIUS_PX = 1.5


def radii_by_plane(radius_plane: Floats, shape: tuple[int, ...]) -> Floats:
    return _usable(tile_centres_px(shape) @ radius_plane[:2] + radius_plane[2], shape)


def radii_by_camera(camera: Camera, shape: tuple[int, ...]) -> Floats:
    return _usable(camera.radius_at(tile_centres_px(shape)), shape)


def _usable(radii_px: Floats, shape: tuple[int, ...]) -> Floats:
    return np.where(radii_px < _LEAST_RADIUS_PX, 0, np.minimum(radii_px, min(shape[:2]) / 6))


def find_spheres(bgr: Pixels, evidence: Evidence) -> Spheres:
    """The balls on this cloth, without a camera."""
    scale = 1 / max(round((bgr.shape[0] * bgr.shape[1] / _WORKING_PIXELS) ** 0.5), 1)
    if scale < 1:
        bgr = np.asarray(cv2.resize(bgr, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA), np.uint8)
    everywhere_alike = np.ones(tile_centres_px(bgr.shape).shape[:2])
    surface = Surface(bgr, zones_within(evidence.hull_px * scale, bgr.shape), _RADII_PX[2] * everywhere_alike)
    found = _at_any_of(surface, [radius_px * everywhere_alike for radius_px in _RADII_PX], _TILES_A_SCALE)
    plane = fit_radius_plane(*_sure(found), max(bgr.shape))
    if plane is not None:
        surface.radii_px = radii_by_plane(plane, bgr.shape)
        found = find_candidates(surface, None, col.NO_CANDIDATES, found[col.PX].astype(np.float64))
        found = found[np.argsort(-found[:, col.CHANCE], kind="stable")]
    found = col.rescaled(found, 1 / scale)
    if plane is not None and (plane := fit_radius_plane(*_sure(found), max(evidence.size_px))) is not None:
        found = found[np.abs((found[col.PX] @ plane[:2] + plane[2]) / found[:, col.RADIUS] - 1) < 1.5 * OFF_PLANE]
    return _as_spheres(found, plane)


def plain_balls(surface: Surface, camera: Camera, found: Floats) -> Spheres:
    """Balls of any size that stand clear of people, to judge the table by. `found` are those of the right size."""
    px, radius_px = _sure(found := found[found[:, col.CLUTTER] < OPEN_CLUTTER])
    if len(px) < 3 or abs(np.log(np.median(radius_px / camera.radius_at(px)))) > OFF_PLANE / 2:
        found = _at_any_of(
            surface, [surface.radii_px * _SCALE_STEP**power for power in (-1, 0, 1)], _TILES_FOR_A_LONE_BALL
        )
        describe(surface, found, 0)
    return _as_spheres(found[found[:, col.CLUTTER] < OPEN_CLUTTER], None)


def _at_any_of(surface: Surface, scales: list[Floats], most_tiles: int) -> Floats:
    """The surest first. Only the plainest places are looked at, since a few balls tell the size of all."""
    boxes, places = everywhere(surface), []
    for radii_px in scales:
        # A ball that lies between two scales answers less.
        plain = blobs_in(surface.departure, radii_px, boxes, 1.0, 0.75 * PLAIN_RESPONSE)
        tiles = np.empty((most_tiles, 3))
        places.append(tiles[: cover_with_tiles(plain, radii_px, col.NO_CANDIDATES, BLOB_RADII, tiles, 0)])
    if not len(tiles := np.concatenate(places)):
        return col.NO_CANDIDATES
    # A second look at each one's own size gives its radius better.
    found = distinct(look(surface.bgr, tiles))
    found = found[found[:, col.CHANCE] >= SURE / 2]
    found = distinct(look(surface.bgr, found[:, : col.RADIUS + 1])) if len(found) else found
    # A small ball in or beside a large one is its glint or its shadow.
    radius_px, apart_px = found[:, col.RADIUS], np.linalg.norm(found[:, None][col.PX] - found[col.PX], axis=2)
    found = found[
        ~((apart_px < 1.4 * radius_px) & (radius_px[:, None] < 0.7 * radius_px) & (found[:, col.CHANCE] >= SURE)).any(
            axis=1
        )
    ]
    return np.asarray(found[np.argsort(-found[:, col.CHANCE], kind="stable")])


def _sure(found: Floats) -> tuple[Floats, Floats]:
    sure = found[found[:, col.CHANCE] >= SURE].astype(np.float64)
    return sure[col.PX], sure[:, col.RADIUS]


def _as_spheres(found: Floats, radius_plane: Floats | None) -> Spheres:
    found = found[found[:, col.CHANCE] >= SURE / 2].astype(np.float64)
    colours = found[:, col.COLOUR_ODDS : col.X_MM].argmax(axis=1)
    return Spheres(found[col.PX], found[:, col.RADIUS], found[:, col.CHANCE], colours, radius_plane)
