"""One ball and its shadow as patches of picture, ray-traced and blurred over the shutter's time."""

import math
from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.snooker.table import BALL_RADIUS_MM, CUSHION_HEIGHT_MM
from cuelift.synthetic.backdrop import Backdrop
from cuelift.synthetic.venue import Venue
from cuelift.vision.camera import Camera

# As broadcasts show them, on the side that faces the camera.
_BALL_BGR = {
    "white": (190, 252, 250),
    "red": (4, 4, 150),
    "yellow": (22, 212, 250),
    "green": (58, 110, 3),
    "brown": (10, 74, 112),
    "blue": (158, 82, 2),
    "pink": (122, 108, 242),
    "black": (7, 10, 6),
}
_UPNESS, _SHADE = (-1.0, -0.4, 0.0, 0.45, 1.0), (0.2, 0.38, 0.64, 0.98, 1.16)
_LAMP_MM = np.array([0.0, 0.0, 4200.0])
_HIGHLIGHT_RADII = 0.28
_SHADOW_DEPTH = 0.88
_EDGE_PX = 1.3  # the lens spreads an edge this far
_MOST_SAMPLES = 10


@dataclass(frozen=True, eq=False)
class Patch:
    """Within its window, a picture becomes `picture * keep + add`."""

    window: tuple[slice, slice]
    keep: Floats
    add: Floats | float

    def paint(self, bgr: Pixels) -> None:
        bgr[self.window] = bgr[self.window] * self.keep + self.add


def _window(camera: Camera, centres_mm: Floats, radii: float, backdrop: Backdrop) -> tuple[slice, slice] | None:
    px = camera.project(centres_mm)
    margin_px = radii * float(camera.radius_px(centres_mm[0, :2])) + 2
    left, top = np.maximum(px.min(axis=0) - margin_px, 0).astype(int)
    right, bottom = np.minimum(px.max(axis=0) + margin_px + 1, backdrop.table.shape[::-1]).astype(int)
    return (slice(top, bottom), slice(left, right)) if left < right and top < bottom else None


def _rays(camera: Camera, window: tuple[slice, slice]) -> Floats:
    """(3, rows, columns) unit directions."""
    rows, columns = np.ogrid[window]
    inverse = np.linalg.inv(camera.matrix[:, :3])[:, :, None, None]
    rays = inverse[:, 0] * columns + inverse[:, 1] * rows + inverse[:, 2]
    return np.asarray(rays / np.sqrt((rays**2).sum(axis=0)))


def _exposures(camera: Camera, sweep_mm: Floats) -> Floats:
    """Enough centres along the (start, middle, end) of the sweep to make a smooth streak."""
    length_px = float(np.linalg.norm(np.diff(camera.project(sweep_mm), axis=0), axis=1).sum())
    count = min(math.ceil(length_px / 1.5 + 1e-9), _MOST_SAMPLES)
    moments = (np.arange(count) + 0.5) / count * 2
    return np.column_stack([np.interp(moments, (0, 1, 2), axis) for axis in sweep_mm.T])


def shadow_patch(sweep_mm: Floats, camera: Camera, backdrop: Backdrop) -> Patch | None:
    if abs(sweep_mm[1, 2] - BALL_RADIUS_MM) > BALL_RADIUS_MM / 2:
        return None
    centres = _exposures(camera, sweep_mm) * (1 + BALL_RADIUS_MM / _LAMP_MM[2]) * [1, 1, 0]
    window = _window(camera, centres, 1.5, backdrop)
    if window is None:
        return None
    rays, eye = _rays(camera, window), camera.position_mm
    x_mm, y_mm = eye[:2, None, None] - rays[:2] * eye[2] / rays[2]
    distance = np.hypot(x_mm - centres[:, 0, None, None], y_mm - centres[:, 1, None, None]) / BALL_RADIUS_MM
    dark = np.clip((1.2 - distance) / 0.6, 0, 1).mean(axis=0) * _SHADOW_DEPTH * (1 - backdrop.raised[window])
    return Patch(window, np.repeat(1 - dark[..., None], 3, axis=2).astype(np.float32), 0.5)


def ball_patch(colour: str, sweep_mm: Floats, venue: Venue, camera: Camera, backdrop: Backdrop) -> Patch | None:
    centres = _exposures(camera, sweep_mm)
    window = _window(camera, centres, 1.2, backdrop)
    if window is None:
        return None
    middle = sweep_mm[1]
    offsets = (centres - camera.position_mm) / BALL_RADIUS_MM
    rays = _rays(camera, window)
    along = np.tensordot(offsets, rays, 1)
    # From each centre to the nearest point of each ray, in radii: (samples, 3, rows, columns).
    aside = (along[:, None] * rays - offsets[:, :, None, None]).astype(np.float32)
    miss = np.sqrt((aside**2).sum(axis=1))
    normals = aside - np.sqrt(np.maximum(1 - miss**2, 0))[:, None] * rays.astype(np.float32)
    cover = np.clip((1 - miss) * float(camera.radius_px(middle[:2])) / _EDGE_PX + 0.5, 0, 1)
    height_mm = centres[:, 2, None, None] + normals[:, 2] * BALL_RADIUS_MM
    cover = cover * (1 - backdrop.raised[window] * np.clip((CUSHION_HEIGHT_MM - height_mm) / 3 + 0.5, 0, 1))
    cover *= np.clip(1 + height_mm / BALL_RADIUS_MM, 0, 1)  # lost in the dark of a pocket

    halfway = sum(way / np.linalg.norm(way) for way in (_LAMP_MM - middle, camera.position_mm - middle))
    astray = ((normals - (halfway / np.linalg.norm(halfway))[:, None, None]) ** 2).sum(axis=1) / _HIGHLIGHT_RADII**2
    lamp = np.interp(normals[:, 2], _UPNESS, _SHADE) * (0.45 + 0.55 * venue.brightness(middle[0], middle[1]))
    bounce = np.clip(0.4 - normals[:, 2], 0, 1) * 0.3
    paint = np.array(_BALL_BGR[colour])
    lights = np.stack([lamp, bounce, np.exp(-(astray**2))], axis=-1)
    tints = np.array([paint, (0.75 * paint / 255 + 0.2) * venue.cloth, (235, 235, 225)]) * venue.light
    add = (np.minimum(lights @ tints, 255) * cover[..., None]).mean(axis=0) + 0.49
    keep = np.repeat(1 - cover.mean(axis=0)[..., None], 3, axis=2)
    return Patch(window, keep.astype(np.float32), add.astype(np.float32))
