"""Balls as evidence for a camera, and for the size of the table.

Equal spheres on one plane have a radius that is linear in their position in the picture. That weeds out the round
things that are not balls, and the line on which it falls to zero is the horizon.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats, Ints
from cuelift.calibration.camera import Camera

SURE = 0.6  # a ball this likely has a say in the plane, and in the table's size
OFF_PLANE = 0.12  # of the radius: blur, bloom and a wide lens move a true ball's by less
_MOST_TRIED = 10  # the best balls, every three of which propose a plane
_ROLL_PRICE = 0.02  # of a radius that changes across the picture by its own size: cameras are held about level


@dataclass(frozen=True, eq=False)
class Spheres:
    """The balls of one picture, the surest first."""

    px: Floats  # (n, 2) centres
    radius_px: Floats
    chance: Floats  # that each is a ball
    colour: Ints  # a guess at each one's index in COLOURS, made without the rules
    radius_plane: Floats | None = None  # a, b, c with radius = a x + b y + c, if three sure balls agree on it


def fit_radius_plane(px: Floats, radius_px: Floats, size_px: int) -> Floats | None:
    """The plane that most of these balls agree on. The surest come first."""
    if len(px) < 3:
        return None
    terms = np.column_stack([px, np.ones(len(px))]) / radius_px[:, None]
    price = np.diag([_ROLL_PRICE, _ROLL_PRICE / 100, 0.0]) * (size_px / np.median(radius_px) * OFF_PLANE) ** 2

    def fit(weights: Floats) -> Floats:
        normal = np.einsum("...n,ni,nj->...ij", weights, terms, terms) + price
        return np.asarray(np.linalg.solve(normal, (weights @ terms)[..., None])[..., 0])

    def agreement(planes: Floats) -> Floats:
        return np.asarray(np.maximum(1 - ((1 - planes @ terms.T) / OFF_PLANE) ** 2, 0))

    trios = np.array(list(itertools.combinations(range(min(len(px), _MOST_TRIED)), 3)))
    planes = fit(np.eye(len(px))[trios].sum(axis=1))
    plane = planes[agreement(planes).sum(axis=1).argmax()]
    for _ in range(3):
        if np.count_nonzero(weights := agreement(plane)) < 3:
            return None
        plane = fit(weights)
    return np.asarray(plane)


def wrong_table(camera: Camera, spheres: Spheres) -> str | None:
    """Why the balls show that the table is not the camera's own, if they do. All tables have much the same shape."""
    mm, table = camera.ball_mm(spheres.px), camera.table
    in_pocket = np.linalg.norm(mm[:, None] - table.mouths_mm, axis=2).min(axis=1) < 2 * table.ball_diameter_mm
    on_table = (spheres.chance >= SURE) & (np.abs(mm) < table.reach_mm).all(axis=1) & ~in_pocket
    if not on_table.any():
        return None
    ratios = spheres.radius_px[on_table] / camera.radius_at(spheres.px[on_table])
    ratio = float(np.median(ratios))
    if camera.looks_from_above():
        # From above, the rim does not tell how near the camera is, nor so how far it draws out the outer balls.
        off_axis = np.square(mm[on_table] - camera.position_mm[:2]).sum(axis=1)
        now, nearest = (1 + off_axis / height_mm**2 for height_mm in (camera.position_mm[2], 0.35 * table.length_mm))
        ratio = float(np.clip(1, np.median(ratios * (now / nearest) ** 0.25), np.median(ratios * now**0.25)))
    if abs(np.log(ratio)) < OFF_PLANE * (1 + 1 / on_table.sum()):
        return None
    length_mm = table.length_mm
    found = f"the balls are {ratio:.1f} times the size that they would be on a table {length_mm:.0f} mm long"
    guess = "it looks like pool, or a smaller snooker table" if ratio > 1 else "it looks like a larger table"
    return f"not the table given: {found}; {guess}. For snooker, give its size with --table, and --ball if need be"
