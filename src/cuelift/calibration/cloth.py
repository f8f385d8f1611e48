"""The cloth's colour, whatever it is, found in the picture itself.

Shade scales a colour and glare adds white to it, so one cloth fills a cone in the space of blue, green and red.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from cuelift.arrays import Flags, Floats, Pixels

_HUE_SPREAD = 0.5  # the tangent of the angle by which shadows and lamps turn one cloth's hue
_PALEST, _DARKEST = 0.35, 0.17  # the least shares of its chroma and of its brightness that cloth keeps
_TINT = 0.1  # of its brightness: uneven light tints a grey cloth by this much, and a vivid one far less
_GREEN_HSV = (35, 50, 24), (95, 255, 255)  # yellow-green under warm light to the teal that phones make of it
LEAST_SHARE = 0.04  # of the picture; the balls of a smaller table are specks
# Backdrops and carpets come in every other colour, so a cloth of such a colour must hold this much of the middle.
_LEAST_OF_MIDDLE = 0.4
_SMOOTH_STEP = 0.06  # of the brightness, from one sample to the next; most steps on cloth are less, unlike on a face


def _walls(colours: Floats) -> Floats:
    """(..., 4, 4): for each cloth, four planes that have its colours on their positive sides."""
    norm = np.linalg.norm(colours, axis=-1, keepdims=True)
    chroma = colours - colours.mean(axis=-1, keepdims=True) + [0, 1e-3, -1e-3]
    size = np.linalg.norm(chroma, axis=-1, keepdims=True)
    along, brightness = chroma / size, colours / norm**2
    across, tint = (along[..., [1, 2, 0]] - along[..., [2, 0, 1]]) / np.sqrt(3), _TINT * (norm - size) * brightness
    wedge = _HUE_SPREAD * along + tint
    planes = np.stack(
        [wedge + across, wedge - across, along - _PALEST * size * brightness + tint, 255 * brightness], -2
    )
    return np.concatenate([planes, np.broadcast_to([[0], [0], [0], [-255 * _DARKEST]], (*planes.shape[:-1], 1))], -1)


@dataclass(frozen=True, eq=False)
class Cloth:
    bgr: Floats

    @cached_property
    def _planes(self) -> Floats:
        return _walls(np.maximum(self.bgr, 1.0))

    def matches(self, picture: Pixels) -> Flags:
        """Which pixels of a (height, width, 3) picture may be this cloth."""
        # OpenCV is some fifty times quicker with three planes at a time than with four.
        sides = cv2.min(*(cv2.transform(picture, self._planes[first : first + 3]) for first in (0, 1)))
        return np.asarray(cv2.inRange(sides, (1, 1, 1), (255, 255, 255)) > 0)

    def strength(self, colours: Pixels) -> Floats:
        """How much of the cloth there is in each colour: 1 in its own, and little in grey unless it is pale."""
        weights = self.bgr - 0.9 * self.bgr.mean()
        return np.asarray(colours @ (weights / (weights @ self.bgr)).astype(np.float32))


def commonest_colour(samples: Pixels) -> Cloth:
    """The cloth that most of these (n, 3) colours could be."""
    some = samples[:: max(len(samples) // 300, 1)].astype(np.float64)
    walls = _walls(np.maximum(some[:: max(len(some) // 24, 1)], 1))
    members = np.asarray((walls[..., :3] @ some.T + walls[..., 3:]).min(axis=1) > 0)
    best = members[members.sum(axis=1).argmax()]
    return Cloth(np.median(some[best] if best.any() else some, axis=0))


def cloths_in(thumbnail: Pixels) -> Iterator[Cloth]:
    """What may be the cloth in a small picture, the likeliest first: its commonest green, then its middle's colour."""
    height, width = thumbnail.shape[:2]
    green = cv2.inRange(cv2.cvtColor(thumbnail, cv2.COLOR_BGR2HSV), *map(np.array, _GREEN_HSV)) > 0
    taken = np.zeros_like(green)
    if green.mean() >= LEAST_SHARE / 2:
        middle = np.s_[height // 4 : height - height // 4, width // 4 : width - width // 4]
        cloth = commonest_colour(thumbnail[middle][green[middle]] if green[middle].mean() > 0.1 else thumbnail[green])
        taken = cloth.matches(thumbnail)
        yield cloth
    middle = np.s_[height // 3 : height - height // 6, width // 4 : width - width // 4]
    others = ~taken[middle] & (thumbnail[middle].max(axis=2) > 2 * _GREEN_HSV[0][2])
    if others.mean() >= _LEAST_OF_MIDDLE:
        cloth = commonest_colour(thumbnail[middle][others])
        own = cloth.matches(thumbnail)
        # A backdrop runs off the top of the picture.
        if own[middle].mean() >= _LEAST_OF_MIDDLE > own[0].mean() and _is_smooth(thumbnail, own):
            yield cloth


def _is_smooth(thumbnail: Pixels, own: Flags) -> bool:
    brightness = thumbnail.max(axis=2) + 10.0
    steps = (np.abs(np.diff(brightness)) / brightness[:, 1:])[own[:, 1:] & own[:, :-1]]
    return bool(np.count_nonzero(steps < _SMOOTH_STEP) >= 0.75 * len(steps))
