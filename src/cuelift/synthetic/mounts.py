"""Cameras on the arena's floor: where they stand, and how they move."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random

import numpy as np

from cuelift.arrays import Floats
from cuelift.game.snooker import SNOOKER
from cuelift.game.values import Table
from cuelift.synthetic.figures import ease
from cuelift.synthetic.layouts import scaled
from cuelift.synthetic.physics import Motion
from cuelift.synthetic.venue import Lens, Point

_POCKET_BELOW_CENTRE = 0.38  # in picture heights, as directors frame it
_FRAMED_WIDTH, _FRAMED_HEIGHT = 0.76, 0.43  # from the centre of a 16:9 picture, in its heights
# A hand sways slowly and trembles a little.
_SHAKE_HZ = np.array([0.17, 0.45, 1.1, 2.7, 6.0])
_SHAKE_DEG = np.array([0.9, 0.45, 0.2, 0.06, 0.02])
_SHAKE_MM = np.array([14.0, 6.0, 1.5, 0.3, 0.0])


def _point(xyz: Floats) -> Point:
    return float(xyz[0]), float(xyz[1]), float(xyz[2])


@dataclass(frozen=True)
class Pan:
    """A tripod that turns and zooms from one framing to another. Times are the video's."""

    start: Lens
    stop: Lens
    start_s: float
    seconds: float

    def at(self, time_s: float) -> Lens:
        share, first = ease((time_s - self.start_s) / self.seconds), self.start
        target = first.target_mm + np.subtract(self.stop.target_mm, first.target_mm) * share
        return replace(first, target_mm=_point(target), zoom=first.zoom * (self.stop.zoom / first.zoom) ** share)


@dataclass(frozen=True)
class HandHeld:
    """A camera that wanders, turns and rolls about a framing."""

    lens: Lens
    seed: int = 0
    strength: float = 1.0

    @cached_property
    def _phases(self) -> Floats:
        return np.random.default_rng(self.seed).uniform(0, math.tau, (3, 3, len(_SHAKE_HZ)))

    def at(self, time_s: float) -> Lens:
        lens = self.lens
        sway, turn, roll = np.sin(math.tau * _SHAKE_HZ * time_s + self._phases) * self.strength
        reach_mm, angles = math.dist(lens.position_mm, lens.target_mm), np.radians(_SHAKE_DEG)
        return replace(
            lens,
            position_mm=_point(lens.position_mm + sway @ _SHAKE_MM),
            target_mm=_point(lens.target_mm + turn @ angles * reach_mm),
            up=_point(lens.up + roll @ angles * [0.6, 0.6, 0]),
        )


Mount = Lens | Pan | HandHeld


def _looking(stand: complex, height_mm: float, bearing: float, dip: float, zoom: float, table: Table) -> Lens:
    target = stand + cmath.rect(height_mm / math.tan(dip), bearing)
    return Lens(
        (stand.real, stand.imag, height_mm), (target.real, target.imag, 0), zoom, whole_table=False, table=table
    )


def floor_lens(
    seed: int = 0, subject: complex | None = None, pocket: str | None = None, table: Table = SNOOKER.table
) -> Lens:
    """A broadcaster's floor camera: low, behind a pocket, and looking over it at a place on the table."""
    random = Random(f"floor {seed}")
    corners = [name for name, (_, y_mm) in table.pockets_mm.items() if y_mm]
    mouth = complex(*table.pockets_mm[pocket or random.choice(corners)])
    if subject is None:
        subject = complex(scaled(random.uniform(-500, 500), table).real, mouth.imag * random.uniform(-0.3, 0.5))
    back_mm, height_mm, zoom = random.uniform(1900, 2700), random.uniform(580, 800), random.uniform(2.4, 3.4)
    outward = complex(np.sign(mouth.real), np.sign(mouth.imag))
    swing = min(max(cmath.phase((mouth - subject) / outward) + random.uniform(-0.2, 0.2), -0.75), 0.75)
    stand = mouth + cmath.rect(back_mm, cmath.phase(outward) + swing)
    dip = math.atan2(height_mm, back_mm) - math.atan(_POCKET_BELOW_CENTRE / zoom)
    return _looking(stand, height_mm, cmath.phase(subject - stand), dip, zoom, table)


def phone_lens(seed: int = 0, distortion: float = 0.0, table: Table = SNOOKER.table) -> Lens:
    """A phone in the hands of someone who stands near the table, on any side."""
    random = Random(f"phone {seed}")
    way = cmath.rect(1, random.uniform(0, math.tau))
    clear_mm = random.uniform(900, 1400)
    stand = way / max(
        abs(way.real) / (table.half_width_mm + clear_mm), abs(way.imag) / (table.half_length_mm + clear_mm)
    )
    height_mm = random.uniform(700, 1050)
    dip = math.atan2(height_mm, abs(stand) * 0.8)
    lens = _looking(
        stand, height_mm, cmath.phase(-stand) + random.uniform(-0.1, 0.1), dip, random.uniform(1.25, 1.5), table
    )
    return replace(lens, distortion=distortion)


def places(motion: Motion, until_s: float = math.inf) -> list[complex]:
    """Everywhere that balls run in the first seconds of a stroke."""
    return [at for path in motion.paths.values() for time_s, at in path if time_s <= until_s]


def framing(lens: Lens, subjects: Sequence[complex]) -> Lens:
    """The same stand, turned to the middle of some places, and widened if they need it."""
    stand, height_mm = complex(*lens.position_mm[:2]), lens.position_mm[2]
    ahead = complex(*lens.target_mm[:2]) - stand
    sights = (np.array(subjects) - stand) / ahead
    bearing = cmath.phase(ahead) + (np.angle(sights).min() + np.angle(sights).max()) / 2
    turned = _looking(stand, height_mm, bearing, math.atan2(height_mm, abs(ahead)), 1.0, lens.table)
    size = (1600, 900)
    offsets = (turned.camera(size).ball_px([(at.real, at.imag) for at in subjects]) - np.divide(size, 2)) / size[1]
    widest = 1 / (np.abs(offsets) / (_FRAMED_WIDTH, _FRAMED_HEIGHT)).max()
    return replace(lens, target_mm=turned.target_mm, zoom=min(lens.zoom, float(widest)))
