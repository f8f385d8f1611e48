"""What lamps, lenses, cameras and codecs do to a drawn tile, and the flat things that are laid over or under it."""

import math

import cv2
import numpy as np
from numpy.random import Generator

from training.raster import Floats, Layer
from training.scenery import any_colour

_GLYPHS = list("OoQ0689@.,:aeBDGRSWXi1147 ")
_LUMA = np.array([0.114, 0.587, 0.299])


def mottling(rng: Generator, side: int, cells: int, channels: int = 1) -> Layer:
    noise = rng.standard_normal((cells, cells, channels), np.float32)
    return cv2.resize(noise, (side, side)).reshape(side, side, channels)


def _point(rng: Generator, side: int, spill: float = 0.0) -> tuple[int, int]:
    x, y = rng.uniform(-spill, 1 + spill, 2) * side
    return int(x), int(y)


def _blend(picture: Layer, mask: np.ndarray, colour: Floats, opacity: float) -> None:
    where = np.nonzero(mask)
    picture[where] += (mask[where] * (opacity / 255))[:, None] * (colour - picture[where])


def lettering(rng: Generator, side: int) -> np.ndarray:
    mask, (x, y), size = np.zeros((side, side), np.uint8), _point(rng, side), rng.uniform(0.35, 1.5)
    text, thickness = "".join(rng.choice(_GLYPHS, 8)), 1 + int(size * rng.uniform(0, 3.5))
    cv2.putText(mask, text, (x - side // 2, y), int(rng.choice([0, 2, 3])), size, 255, thickness, cv2.LINE_AA)
    return mask


def cloth(rng: Generator, side: int, colour: Floats) -> Layer:
    """With nap, chalk, spots, the baulk line, or a projector's lines."""
    shade = 1 + rng.uniform(0, 0.1) * mottling(rng, side, 5) + 0.1 * rng.random() ** 3 * mottling(rng, side, side // 3)
    picture = shade * colour.astype(np.float32)
    for _ in range(rng.choice(4, p=[0.5, 0.25, 0.15, 0.1])):
        mask, kind, thickness = np.zeros((side, side), np.uint8), rng.random(), int(rng.integers(1, 4))
        if kind < 0.4:
            cv2.line(mask, _point(rng, side, 0.5), _point(rng, side, 0.5), 255, thickness)
        elif kind < 0.55:
            cv2.circle(mask, _point(rng, side), int(np.exp(rng.uniform(1.8, 4))), 255, thickness)
        else:
            cv2.circle(mask, _point(rng, side), thickness, 255, cv2.FILLED)
        _blend(picture, mask, np.full(3, rng.choice([0.01, 0.8, 1.2])), rng.random() ** 1.5)
    return picture


def room(rng: Generator, side: int) -> Layer:
    """Carpet, spectators and advertisements."""
    picture = np.empty((side, side, 3), np.float32)
    picture[:] = any_colour(rng)
    for _ in range(rng.integers(5)):
        cv2.rectangle(picture, _point(rng, side, 0.3), _point(rng, side, 0.3), any_colour(rng).tolist(), cv2.FILLED)
    if rng.random() < 0.5:
        _blend(picture, lettering(rng, side), any_colour(rng), 1.0)
    return picture * np.exp(rng.uniform(0, 0.8) * mottling(rng, side, int(rng.integers(3, 24))))


def roughen(rng: Generator, picture: Layer, where: np.ndarray) -> None:
    """Give skin, hair and clothes their creases and blotches."""
    side, depth = len(picture), rng.uniform(0, 0.35)
    texture = depth * mottling(rng, side, int(rng.integers(12, 50))) + 0.3 * depth * mottling(rng, side, 12, 3)
    picture[where] *= np.exp(texture[where])


def overlay(rng: Generator, picture: Layer) -> np.ndarray:
    """Lay a watermark, a score bar or the picture's edge over it. Returns where it hides what was there."""
    side, kind = len(picture), rng.random()
    hidden = np.zeros((side, side), np.uint8)
    if kind < 0.12:
        edge = int(rng.uniform(0.55, 0.85) * side)
        hidden[edge:] = 255
        hidden = np.rot90(hidden, rng.integers(4))
        picture[hidden > 0] = 0 if kind < 0.08 else any_colour(rng)
    if 0.08 < kind < 0.22:
        mask, opacity = lettering(rng, side), min(rng.uniform(0.2, 1.5), 1)
        _blend(picture, mask, any_colour(rng) if rng.random() < 0.5 else np.ones(3), opacity)
        hidden = np.maximum(hidden, mask * (opacity > 0.6))
    return hidden > 127


def filmed(rng: Generator, picture: Layer, side: int) -> np.ndarray:
    """Linear light to 8-bit pixels, `side` across."""
    drawn = len(picture)
    exposure = math.exp(
        rng.choice([rng.normal(0.1, 0.3), rng.uniform(-2.6, 0), rng.uniform(0.3, 1)], p=[0.7, 0.2, 0.1])
    )
    warmth = rng.normal(0, 0.25)
    gains = exposure * np.exp(warmth * np.array([-1, 0, 0.7]) + rng.normal(0, 0.07, 3))
    light = np.exp(rng.choice([0.05, 0.15, 0.4]) * mottling(rng, drawn, int(rng.integers(2, 5))))
    veil = rng.choice([0, 0.004, 0.05], p=[0.5, 0.35, 0.15]) * rng.random() * exposure
    picture = cv2.transform(picture * light, np.column_stack([np.diag(gains), np.full(3, veil)]))
    picture = cv2.GaussianBlur(picture, (0, 0), rng.choice([0.6, 1.0, 1.6, 2.6], p=[0.35, 0.35, 0.22, 0.08]))
    # The source has from half to twice the tile's pixels.
    source = int(side * rng.choice([rng.uniform(0.42, 0.8), rng.uniform(0.8, 1.3), 2], p=[0.3, 0.45, 0.25]))
    picture = cv2.resize(picture, (source, source), interpolation=cv2.INTER_AREA if source > 0.6 * side else 1)
    picture = cv2.pow(np.clip(picture, 1e-5, rng.uniform(1, 1.3)), 1 / rng.uniform(1.7, 2.6))
    saturation, contrast = math.exp(rng.normal(0, 0.18)), math.exp(rng.normal(0.03, 0.1))
    grade = contrast * (saturation * np.eye(3) + (1 - saturation) * _LUMA)
    picture = cv2.transform(picture, np.column_stack([grade, np.full(3, 0.4 * (1 - contrast))]))
    halo = picture - cv2.GaussianBlur(picture, (0, 0), rng.uniform(0.8, 2))
    picture += 2 * rng.random() ** 3 * halo + 0.025 * rng.random() ** 2 * mottling(rng, source, source)
    coded = cv2.imencode(".jpg", cv2.convertScaleAbs(picture.clip(0), alpha=255), [1, int(rng.integers(40, 99))])[1]
    pixels = cv2.imdecode(coded, cv2.IMREAD_COLOR)
    if rng.random() < 0.3:  # Quick conversion from video repeats each colour sample.
        planes = cv2.cvtColor(pixels, cv2.COLOR_BGR2YCrCb)
        half = cv2.resize(planes, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
        planes[..., 1:] = cv2.resize(half, (source, source), interpolation=cv2.INTER_NEAREST_EXACT)[..., 1:]
        pixels = cv2.cvtColor(planes, cv2.COLOR_YCrCb2BGR)
    return cv2.resize(pixels, (side, side), interpolation=cv2.INTER_AREA if source > side else cv2.INTER_LINEAR)
