"""Telling a pool table from a snooker table, which has the same shape, by the size of its balls."""

import numpy as np

from cuelift.calibration.camera import Camera
from cuelift.calibration.spheres import SURE, Spheres
from cuelift.game.colours import RED

NOT_SNOOKER = "not a snooker table: the balls are too large for it"
# For their table, the balls of the largest pool table measure 1.25 times snooker's, and bloom makes snooker's 1.1.
_LARGEST_RATIO = 1.16
_FEWEST_BALLS = 4
_MOST_POOL_REDS = 0.55  # of the balls: half of them are red in English pool


def has_pool_balls(camera: Camera, spheres: Spheres) -> bool:
    mm = camera.ball_mm(spheres.px)
    on_table = (spheres.confidence >= SURE) & (np.abs(mm) < camera.table.reach_mm).all(axis=1)
    if on_table.sum() < _FEWEST_BALLS or np.mean(spheres.colour[on_table] == RED) > _MOST_POOL_REDS:
        return False
    mm, radius_mm = mm[on_table], camera.table.ball_radius_mm
    # A ball off the lens's axis is drawn out into an ellipse.
    distance_mm = np.linalg.norm(np.insert(mm, 2, radius_mm, axis=1) - camera.position_mm, axis=1)
    expected_px = np.sqrt(camera.radius_px(mm) ** 3 * distance_mm / (camera.focal_px * radius_mm))
    return bool(np.median(spheres.radius_px[on_table] / expected_px) > _LARGEST_RATIO)
