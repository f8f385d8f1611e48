"""What each candidate looks like: its colours against the cloth beside it, and how much clutter surrounds it."""

import math

import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.spheres import SURE
from cuelift.detection import columns as col
from cuelift.detection.surface import SURELY_NOT_CLOTH, Surface
from cuelift.jit import helper, kernel
from cuelift.video.tiles import TILE_PX

# Lengths are in ball radii.
_INTERIOR_REACH, _EXTENT_REACH, _SURROUND_REACH = 0.55, 0.88, 1.9
BALL_AND_SHADOW, _BLURRED_EDGE = 1.5, 1.1
OPEN_CLUTTER = 0.22  # a ball on open cloth has less, even with the cue beside it, and a fingertip has more
_STRAY_LEVELS = 30.0  # a sample this far from the ball's colour counts half: it may be a glint, or something in front
_HIDDEN_WEIGHT = 0.001  # so that a ball that is wholly hidden still has a colour

_Triple = tuple[float, float, float]

# Vogel's spiral (1979) spreads points evenly over a disc.
_TURNS = np.exp(1j * np.pi * (3 - np.sqrt(5)) * np.arange(32))
_DISC = (_TURNS * np.sqrt((np.arange(32) + 0.5) / 32)).view(np.float64).reshape(-1, 2)
_RING = _TURNS.view(np.float64).reshape(-1, 2)


def describe(surface: Surface, candidates: Floats, first: int) -> None:
    """Fill in the colours and clutter of candidates from `first` on."""
    _describe(surface.bgr, surface.departure, surface.cloth, float(surface.cloth_bgr.max()), candidates, first)


@helper
def _pixel(image: Pixels, ball: Floats, reach: float, way: Floats) -> tuple[int, int]:
    x, y = ball[col.X] + reach * ball[col.RADIUS] * way[0], ball[col.Y] + reach * ball[col.RADIUS] * way[1]
    return int(min(max(y + 0.5, 0), len(image) - 1)), int(min(max(x + 0.5, 0), image.shape[1] - 1))


@helper
def is_on_a_ball(candidates: Floats, x: float, y: float, radii: float) -> bool:
    for k in range(len(candidates)):
        apart = (candidates[k, col.X] - x) ** 2 + (candidates[k, col.Y] - y) ** 2
        if apart < (radii * candidates[k, col.RADIUS]) ** 2 and candidates[k, col.CHANCE] >= SURE:
            return True
    return False


@helper
def _in_front_of(ball: Floats, candidates: Floats) -> _Triple:
    """The centre and radius of the ball that covers most of this one. The lower of two in a picture is the nearer."""
    front, least = (0.0, 0.0, 0.0), (2.0 * ball[col.RADIUS]) ** 2
    for k in range(len(candidates)):
        x, y = float(candidates[k, col.X]), float(candidates[k, col.Y])
        apart = (x - ball[col.X]) ** 2 + (y - ball[col.Y]) ** 2
        if y > ball[col.Y] and apart < least and candidates[k, col.CHANCE] >= SURE:
            front, least = (x, y, _BLURRED_EDGE * candidates[k, col.RADIUS]), apart
    return front


@helper
def _colour(bgr: Pixels, ball: Floats, front: _Triple, reach: float, near: _Triple, spread: float) -> _Triple:
    """One step of mean shift: the mean over what shows of a disc, with the samples weighted toward a colour."""
    blue = green = red = total = 0.0
    for k in range(len(_DISC)):
        row, column = _pixel(bgr, ball, reach, _DISC[k])
        b, g, r = float(bgr[row, column, 0]), float(bgr[row, column, 1]), float(bgr[row, column, 2])
        weight = 1 / (1 + ((b - near[0]) ** 2 + (g - near[1]) ** 2 + (r - near[2]) ** 2) / spread**2)
        if (column - front[0]) ** 2 + (row - front[1]) ** 2 < front[2] ** 2:
            weight *= _HIDDEN_WEIGHT
        blue, green, red, total = blue + weight * b, green + weight * g, red + weight * r, total + weight
    return blue / total, green / total, red / total


@kernel
def _describe(bgr: Pixels, departure: Pixels, cloth: Floats, usual: float, candidates: Floats, first: int) -> None:
    for ball in candidates[first:]:
        cluttered = 0
        for k in range(len(_RING)):
            row, column = _pixel(bgr, ball, _SURROUND_REACH, _RING[k])
            if departure[row, column] >= SURELY_NOT_CLOTH:
                cluttered += not is_on_a_ball(candidates, column, row, BALL_AND_SHADOW)
        ball[col.CLUTTER] = cluttered / len(_RING)
        interior, front = (0.0, 0.0, 0.0), _in_front_of(ball, candidates)
        for spread in (1e4, _STRAY_LEVELS, _STRAY_LEVELS):
            interior = _colour(bgr, ball, front, _INTERIOR_REACH, interior, spread)
        extent = _colour(bgr, ball, front, _EXTENT_REACH, interior, 4 * _STRAY_LEVELS)
        row, column = _pixel(bgr, ball, 0.0, _RING[0])
        beside = cloth[row // TILE_PX, column // TILE_PX]
        # Cloth dims faster than a ball does where the light slants, and glares where a ball does not.
        light = math.sqrt(max(beside[0], beside[1], beside[2]) / max(usual, 1.0))
        for channel in range(3):
            ball[col.INTERIOR + channel], ball[col.EXTENT + channel] = (
                interior[channel] / light,
                extent[channel] / light,
            )
