"""Arenas: their colours and light, and where their cameras stand."""

import cmath
import math
from dataclasses import dataclass, replace
from random import Random
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.game.snooker import SNOOKER
from cuelift.game.values import Table

Bgr = tuple[float, float, float]
Point = tuple[float, float, float]
Size = tuple[int, int]  # width and height in pixels
Rig = Literal["main", "roof"]

_CARPETS = ((32, 32, 128), (28, 24, 105), (110, 32, 34), (112, 110, 114), (62, 58, 66))
_WOODS = ((8, 5, 55), (22, 10, 48), (16, 20, 72))
_LEATHERS = ((150, 215, 248), (130, 160, 205), (120, 185, 232))


@dataclass(frozen=True)
class Lens:
    """A camera apart from the size of its picture."""

    position_mm: Point
    target_mm: Point
    zoom: float  # focal length in picture heights
    up: Point = (0, 0, 1)
    whole_table: bool = True
    measurable: bool = True  # false if it shows too little of the table for the truth to count it as a view
    distortion: float = 0.0  # k of the division model, with radii in half diagonals; negative is barrel
    table: Table = SNOOKER.table  # the one that it looks at

    def at(self, time_s: float) -> "Lens":
        """A fixed camera is the same at all times."""
        return self

    def camera(self, size: Size) -> Camera:
        forward = np.subtract(self.target_mm, self.position_mm, dtype=float)
        right = np.cross(forward, self.up)
        axes = np.array([right, np.cross(forward, right), forward])
        axes /= np.linalg.norm(axes, axis=1, keepdims=True)
        focal_px = self.zoom * min(size[1], size[0] * 9 / 16 if self.up[2] == 0 else size[0] * 3 / 4)
        inner = np.array([[focal_px, 0, (size[0] - 1) / 2], [0, focal_px, (size[1] - 1) / 2], [0, 0, 1]])
        return Camera.of(inner @ np.column_stack([axes, -axes @ self.position_mm]), self.table)

    def distorted(self, pinhole_px: ArrayLike, size: Size) -> Floats:
        """Where the picture shows what `camera` puts at (..., 2) pixels."""
        centre = (np.array(size) - 1) / 2
        offset = np.asarray(pinhole_px) - centre
        bend = self.distortion * (offset**2).sum(axis=-1, keepdims=True) / (centre @ centre)
        return np.asarray(centre + offset * 2 / (1 + np.sqrt(np.maximum(1 - 4 * bend, 0))))

    def straightened(self, px: ArrayLike, size: Size) -> Floats:
        """The inverse of `distorted`."""
        centre = (np.array(size) - 1) / 2
        offset = np.asarray(px) - centre
        bend = self.distortion * (offset**2).sum(axis=-1, keepdims=True) / (centre @ centre)
        return np.asarray(centre + offset / (1 + bend))

    def nudged(self, sideways_mm: float, along_mm: float, zoom: float = 1.0) -> "Lens":
        x_mm, y_mm, z_mm = self.target_mm
        return replace(self, target_mm=(x_mm + sideways_mm, y_mm + along_mm, z_mm), zoom=self.zoom * zoom)


@dataclass(frozen=True)
class Venue:
    seed: int
    lens: Lens
    cloth: Bgr
    carpet: Bgr
    wood: Bgr
    leather: Bgr
    sleeve: Bgr
    light: Bgr  # gain of each channel
    falloff: float  # share of the light that is lost at the dimmest end of the bed
    bar_style: str = "yellow"  # one of `BAR_STYLES`

    @property
    def table(self) -> Table:
        return self.lens.table

    def brightness(self, x_mm: Floats, y_mm: Floats) -> Floats:
        """Lamps leave the ends dimmer, and the nap makes the far end look dimmer still."""
        along = y_mm / self.table.half_length_mm + math.copysign(0.5, -self.lens.position_mm[1]) * self.lens.up[2]
        return np.asarray(
            1 - self.falloff * np.minimum(0.42 * along**2 + 0.22 * (x_mm / self.table.half_width_mm) ** 2, 1.3)
        )


def make_venue(seed: int = 0, rig: Rig = "main", from_baulk: bool = False, table: Table = SNOOKER.table) -> Venue:
    """A venue within the range that broadcasts show. `from_baulk` turns the camera to the table's other end."""
    random = Random(f"venue {seed}")
    green, grey = random.uniform(145, 188), random.uniform(0.01, 0.17)
    exposure, warmth = random.uniform(0.92, 1.04), random.uniform(-0.04, 0.04)
    return Venue(
        seed=seed,
        cloth=(green * grey, green, green * grey * random.uniform(0.7, 1.2)),
        carpet=_CARPETS[seed % len(_CARPETS)],
        wood=random.choice(_WOODS),
        leather=random.choice(_LEATHERS),
        sleeve=(38, 36, 34) if seed % 2 else (238, 236, 240),
        light=(exposure * (1 - warmth), exposure, exposure * (1 + warmth)),
        falloff=random.uniform(0.2, 0.32),
        lens=(_main_lens if rig == "main" else _roof_lens)(random, -1 if from_baulk else 1, table),
    )


def _room_scale(table: Table) -> float:
    """A smaller table stands in a smaller room, though the people round it need as much space as ever."""
    return (1 + table.length_mm / SNOOKER.table.length_mm) / 2


def _main_lens(random: Random, way: int, table: Table) -> Lens:
    back_mm, tilt = random.uniform(6800, 9000) * _room_scale(table), math.radians(random.uniform(21, 28))
    height_mm = back_mm * math.tan(tilt)
    far, near = (math.atan2(height_mm, back_mm + end * (table.half_length_mm + 50)) for end in (1, -1))
    # The cloth fills this share of the picture's height, and ends just above the score bar.
    zoom = min(random.uniform(0.72, 0.81) / (near - far), 0.64 * (back_mm - table.half_length_mm) / table.half_width_mm)
    axis = near - math.atan(random.uniform(0.345, 0.365) / zoom)
    target = (random.uniform(-25, 25), way * (height_mm / math.tan(axis) - back_mm), 0)
    return Lens(
        (random.uniform(-60, 60), -way * back_mm, height_mm),
        target,
        zoom,
        (random.uniform(-0.003, 0.003), 0, 1),
        table=table,
    )


def _roof_lens(random: Random, way: int, table: Table) -> Lens:
    height_mm = random.uniform(4500, 6500) * _room_scale(table)
    position = (random.uniform(-150, 150), random.uniform(-150, 150), height_mm)
    across_mm = max(table.width_mm, table.length_mm / 2.05)  # a narrow table is framed by its length
    zoom = random.uniform(0.76, 0.82) * height_mm / (across_mm + 100)
    return Lens(position, (way * 40, 0, 0), zoom, (-way, random.uniform(-0.008, 0.008), 0), table=table)


def close_up(subject: complex, bearing: float = 0.6, table: Table = SNOOKER.table) -> Lens:
    """A floor camera that shows a few balls around a place on the table."""
    stand = cmath.rect(3800, bearing)
    zoom = abs(stand - subject) / 520
    return Lens(
        (stand.real, stand.imag, 850),
        (subject.real, subject.imag, 40),
        zoom,
        whole_table=False,
        measurable=False,
        table=table,
    )


def portrait(subject: complex, table: Table = SNOOKER.table) -> Lens:
    """A floor camera on the head and shoulders of someone who stands beside the table."""
    stand = -subject / abs(subject) * 3800
    return Lens(
        (stand.real, stand.imag, 800),
        (subject.real, subject.imag, 640),
        7.0,
        whole_table=False,
        measurable=False,
        table=table,
    )
