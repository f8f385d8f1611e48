"""Balls found without a camera, as evidence for one.

Equal spheres on one plane have a radius that is linear in their position in the picture. That weeds out the round
things that are not balls, and the line on which it falls to zero is the horizon.
"""

import itertools
from dataclasses import dataclass

import cv2
import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.calibration import spheres_outline as outline
from cuelift.calibration.spheres_seeds import find_seeds
from cuelift.game.colours import BLACK, BLUE, BROWN, GREEN, PINK, RED, WHITE, YELLOW

_LEAST_CONFIDENCE = 0.3
SURE = 0.6  # a ball this confident has a say in the plane
_MOST_TRIED = 10  # the best balls, every three of which propose a plane
_OFF_PLANE = 0.1  # of the radius: blur, bloom and a wide lens move a true ball's by less
_SAME_BALL_RADII = 0.6
# The price of a radius that changes across the picture by its own size: cameras are held about level.
_ROLL_PRICE = 0.02


@dataclass(frozen=True, eq=False)
class Spheres:
    """The balls of one picture, the surest first."""

    px: Floats  # (n, 2) centres
    radius_px: Floats
    radius_sd_px: Floats
    confidence: Floats  # 0 to 1; under 0.6 a ball is partly hidden, or may be none
    bgr: Floats  # (n, 3) mean colour, clear of the glint
    colour: Ints  # a rough guess at each one's index in COLOURS, made without the rules
    radius_plane: Floats | None  # a, b, c with radius = a x + b y + c, if three sure balls agree on it

    def __len__(self) -> int:
        return len(self.px)


def find_spheres(bgr: Pixels) -> Spheres:
    """The balls that stand at least partly against green cloth in a (height, width, 3) picture."""
    bgr = np.ascontiguousarray(bgr)
    seeds, cloth_bgr = find_seeds(bgr)
    found = _distinct(outline.fit_outlines(bgr, seeds, cloth_bgr))
    plane = _radius_plane(found[found[:, outline.CONFIDENCE] >= SURE], max(bgr.shape))
    if plane is not None:
        # Where balls overlap, a seed's own radius misleads; the plane's does better.
        expected = seeds[:, :2] @ plane[:2] + plane[2]
        settled = found[(found[:, outline.CONFIDENCE] >= SURE) & (np.abs(_off_plane(found, plane)) < _OFF_PLANE)]
        apart = np.linalg.norm(seeds[:, None, :2] - settled[:, : outline.RADIUS], axis=2).min(axis=1)
        again = (np.abs(seeds[:, 2] - expected) < expected / 2) & (apart > _SAME_BALL_RADII * expected)
        seeds, cloth_bgr = np.column_stack([seeds[:, :2], expected])[again], cloth_bgr[again]
        found = np.concatenate([found, outline.fit_outlines(bgr, seeds, cloth_bgr)])
        found = _distinct(found[np.abs(_off_plane(found, plane)) < 1.5 * _OFF_PLANE])
    colours = found[:, outline.BGR : outline.BGR + 3]
    return Spheres(
        found[:, : outline.RADIUS],
        found[:, outline.RADIUS],
        found[:, outline.RADIUS_SD],
        found[:, outline.CONFIDENCE],
        colours,
        _rough_colours(colours, found[:, outline.CLOTH_BRIGHTNESS]),
        plane,
    )


def _distinct(found: Floats) -> Floats:
    found = found[found[:, outline.CONFIDENCE] >= _LEAST_CONFIDENCE]
    found = found[np.argsort(-found[:, outline.CONFIDENCE], kind="stable")]
    apart = np.linalg.norm(found[:, None, : outline.RADIUS] - found[:, : outline.RADIUS], axis=2)
    radius = found[:, outline.RADIUS]
    # A small circle within a large one is its glint, however round.
    inside = (apart < radius) & (radius[:, None] < 0.6 * radius) & (found[:, outline.CONFIDENCE] >= SURE)
    return np.asarray(found[~(np.tril(apart < _SAME_BALL_RADII * radius, -1) | inside).any(axis=1)])


def _off_plane(found: Floats, plane: Floats) -> Floats:
    """As shares of each ball's radius; `plane` may be (3,) or (planes, 3)."""
    expected = plane[..., :2] @ found[:, : outline.RADIUS].T + plane[..., 2:]
    return np.asarray(1 - expected / found[:, outline.RADIUS])


def _radius_plane(sure: Floats, size_px: int) -> Floats | None:
    if len(sure) < 3:
        return None
    radius = sure[:, outline.RADIUS]
    terms = np.column_stack([sure[:, : outline.RADIUS], np.ones(len(sure))]) / radius[:, None]
    price = np.diag([_ROLL_PRICE, _ROLL_PRICE / 100, 0.0]) * (size_px / np.median(radius)) ** 2 * _OFF_PLANE**2

    def fit(weights: Floats) -> Floats:
        normal = np.einsum("...n,ni,nj->...ij", weights, terms, terms) + price
        return np.asarray(np.linalg.solve(normal, (weights @ terms)[..., None])[..., 0])

    def agreement(planes: Floats) -> Floats:
        return np.asarray(np.clip(1 - (_off_plane(sure, planes) / _OFF_PLANE) ** 2, 0, 1) * sure[:, outline.CONFIDENCE])

    trios = np.array(list(itertools.combinations(range(min(len(sure), _MOST_TRIED)), 3)))
    planes = fit(np.eye(len(sure))[trios].sum(axis=1))
    plane = planes[agreement(planes).sum(axis=1).argmax()]
    for _ in range(3):
        weights = agreement(plane)
        if np.count_nonzero(weights) < 3:
            return None
        plane = fit(weights)
    return np.asarray(plane)


def _rough_colours(bgr: Floats, cloth_brightness: Floats) -> Ints:
    if not len(bgr):
        return np.zeros(0, np.intp)
    hue, saturation, value = cv2.cvtColor(bgr[None].astype(np.float32), cv2.COLOR_BGR2HSV)[0].T
    value, reddish = value / cloth_brightness, (hue < 18) | (hue > 300)
    rules = {
        BLACK: value < 0.33,
        PINK: reddish & (saturation < 0.7) & (value > 0.75),
        RED: reddish,
        WHITE: (saturation < np.where(hue < 120, 0.74, 0.55)) & (hue > 58) & (value > 0.75),
        YELLOW: (hue > 36) & (hue < 80) & (saturation > 0.8) & (value > 1),
        BROWN: hue < 80,
        GREEN: hue < 192,
    }
    return np.select(list(rules.values()), list(rules), BLUE)
