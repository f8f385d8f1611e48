"""The cue ball's place in a still frame, found without any method's costs, prototypes or thresholds."""

from dataclasses import dataclass

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.spheres import SURE
from cuelift.detection import columns as col
from cuelift.pipeline.picture import Scene
from cuelift.records.shots import Pair

_LEAST_PALENESS = 0.45  # of the cloth's brightness; the darkest channel of every ball but white and pink is far lower
_MOST_CLUTTER = 0.2  # a ball in a hand has more
# The screen, on the frame's own pixels.
_INSIDE_RADII, _AROUND_RADII = 0.7, (1.6, 2.4)
_MOST_SATURATION = 0.6  # a cream ball in warm light has less, and the yellow more
_LEAST_GREEN_TO_RED = 0.85  # the pink and skin have less
_MOST_PALE_AROUND = 0.25  # a glove or a cuff goes on beyond a ball's outline


@dataclass(frozen=True)
class Reference:
    px: Pair
    mm: Pair
    accepted: bool  # by the chromatic screen


def clear_balls(rows: Floats) -> Floats:
    """The candidates that are balls by their shape, whatever their colour."""
    return np.asarray(rows[(rows[:, col.CHANCE] >= SURE) & (rows[:, col.CLUTTER] < _MOST_CLUTTER)])


def find_reference(bgr: Pixels, scene: Scene) -> Reference | None:
    """The palest clear ball in the pool: the one whose darkest channel is brightest."""
    rows = clear_balls(scene.candidates)
    paleness = rows[:, col.EXTENT : col.EXTENT + 3].min(axis=1)
    if not len(rows):
        return None
    x, y, radius, x_mm, y_mm = rows[paleness.argmax(), [col.X, col.Y, col.RADIUS, col.X_MM, col.Y_MM]].tolist()
    if paleness.max() < _LEAST_PALENESS * _pixels(bgr, (x, y), radius, *_AROUND_RADII).max(axis=1).mean():
        return None
    return Reference((x, y), (x_mm, y_mm), passes_screen(bgr, (x, y), radius))


def passes_screen(bgr: Pixels, px: Pair, radius_px: float) -> bool:
    """Whether the disc is nearly colourless, not rosy, and paler than what lies around it."""
    inside = np.median(_pixels(bgr, px, radius_px, 0, _INSIDE_RADII), axis=0)
    pale_around = _pixels(bgr, px, radius_px, *_AROUND_RADII).min(axis=1) > 0.7 * inside.min()
    colourless = inside.min() >= (1 - _MOST_SATURATION) * inside.max()
    return bool(colourless and inside[1] >= _LEAST_GREEN_TO_RED * inside[2] and pale_around.mean() < _MOST_PALE_AROUND)


def _pixels(bgr: Pixels, px: Pair, radius_px: float, from_radii: float, to_radii: float) -> Pixels:
    reach = int(to_radii * radius_px) + 1
    patch = np.asarray(cv2.getRectSubPix(bgr, (2 * reach + 1, 2 * reach + 1), px), np.uint8)
    radii = np.hypot(*np.mgrid[-reach : reach + 1, -reach : reach + 1]) / radius_px
    return np.asarray(patch[(radii >= from_radii) & (radii <= to_radii)])
