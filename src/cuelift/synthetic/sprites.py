"""One ball and its shadow as patches of picture, ray-traced and blurred over the shutter's time."""

from dataclasses import dataclass

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.camera import Camera
from cuelift.synthetic.backdrop import Backdrop
from cuelift.synthetic.venue import Venue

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
_SWEEP_SAMPLES = np.linspace(0, 2, 41)[1::2]

Window = tuple[slice, slice]


@dataclass(frozen=True, eq=False)
class Patch:
    """Within its window, a picture becomes `picture * keep / 255 + add`."""

    window: Window
    keep: Pixels
    add: Pixels | None = None

    def paint(self, bgr: Pixels) -> None:
        part = bgr[self.window]
        cv2.multiply(part, self.keep, part, 1 / 255)
        if self.add is not None:
            cv2.add(part, self.add, part)


def window_around(centres_px: Floats, reach_px: Floats | float, bgr: Pixels) -> Window | None:
    """The part of a picture that holds some circles, if any of it is in view."""
    left, top = (centres_px - reach_px).min(axis=0).tolist()
    right, bottom = (centres_px + reach_px).max(axis=0).tolist()
    rows = slice(max(int(top), 0), min(int(bottom) + 2, bgr.shape[0]))
    columns = slice(max(int(left), 0), min(int(right) + 2, bgr.shape[1]))
    return (rows, columns) if rows.start < rows.stop and columns.start < columns.stop else None


def _streak(sweep_px: Floats) -> Floats:
    """The filter that smears a ball, drawn in mid-exposure, along its (start, middle, end) centres."""
    offsets = sweep_px[1] - sweep_px
    reach = int(np.abs(offsets).max()) + 1
    cells = np.arange(-reach, reach + 1)
    across, down = (
        np.maximum(1 - np.abs(np.interp(_SWEEP_SAMPLES, (0, 1, 2), axis)[:, None] - cells), 0) for axis in offsets.T
    )
    return np.asarray(down.T @ across / len(_SWEEP_SAMPLES), np.float32)


def _as_pixels(values: Floats) -> Pixels:
    pixels = cv2.convertScaleAbs(values)
    return np.asarray(pixels if pixels.ndim == 3 else cv2.cvtColor(pixels, cv2.COLOR_GRAY2BGR), np.uint8)


class Sprites:
    """Draws balls for one camera in one venue."""

    def __init__(self, venue: Venue, camera: Camera, backdrop: Backdrop) -> None:
        self._venue, self._camera, self._backdrop = venue, camera, backdrop
        self._radius_mm = venue.table.ball_radius_mm
        rows, columns = (np.arange(count, dtype=np.float32) for count in backdrop.table.shape)
        inverse = np.linalg.inv(camera.matrix[:, :3])[:, :, None, None]
        self._across, self._down = inverse[:, 0] * columns, inverse[:, 1] * rows[:, None] + inverse[:, 2]

    def patches(self, colour: str, sweep_mm: Floats) -> tuple[Patch, Patch] | None:
        """The shadow and the ball, from its centres as the shutter opens, in mid-exposure and as it closes."""
        centre, sweep_px = sweep_mm[1], self._camera.project(sweep_mm)
        radius_px = float(self._camera.radius_px(centre[:2]))
        if not 0 < radius_px < self._backdrop.table.shape[0]:  # behind the camera, or brushing it
            return None
        window = window_around(
            np.concatenate([sweep_px, sweep_px + np.array([0, radius_px / 2])]), 1.3 * radius_px + 1, self._backdrop.bgr
        )
        if window is None:
            return None
        rays = self._across[:, :, window[1]] + self._down[:, window[0]]
        rays /= np.sqrt((rays**2).sum(axis=0))
        raised = self._backdrop.raised[window]
        layers = np.dstack([*self._ball(colour, centre, radius_px, rays, raised), self._shadow(centre, rays)])
        layers = layers.astype(np.float32)
        if (sweep_px != sweep_px[1]).any():
            layers = np.asarray(cv2.filter2D(layers, -1, _streak(sweep_px), borderType=cv2.BORDER_CONSTANT), np.float32)
        shadow = Patch(window, _as_pixels(255 - 255 * layers[..., 4] * (1 - raised)))
        return shadow, Patch(window, _as_pixels(255 - 255 * layers[..., 3]), _as_pixels(layers[..., :3]))

    def _shadow(self, centre: Floats, rays: Floats) -> Floats:
        eye = self._camera.position_mm
        offset = eye[:2] - centre[:2] * (1 + self._radius_mm / _LAMP_MM[2])
        x_mm, y_mm = offset[:, None, None] - rays[:2] * (eye[2] / rays[2])
        nearness = max(1 - abs(centre[2] / self._radius_mm - 1) / 2, 0)  # it fades as the ball leaves the cloth
        return np.asarray(np.interp(np.hypot(x_mm, y_mm) / self._radius_mm, (0.6, 1.2), (_SHADOW_DEPTH * nearness, 0)))

    def _ball(self, colour: str, centre: Floats, radius_px: float, rays: Floats, raised: Floats) -> list[Floats]:
        """Its colour, already weighted by how much of each pixel it covers, and that cover."""
        venue, to_eye, to_lamp = self._venue, self._camera.position_mm - centre, _LAMP_MM - centre
        offset = to_eye[:, None, None] / self._radius_mm
        aside = offset - (offset * rays).sum(axis=0) * rays  # from the centre to the nearest point of each ray
        miss_squared = (aside**2).sum(axis=0)
        normals = aside - np.sqrt(np.maximum(1 - miss_squared, 0)) * rays
        height_mm = centre[2] + normals[2] * self._radius_mm
        cover = np.interp((1 - np.sqrt(miss_squared)) * radius_px, (-_EDGE_PX / 2, _EDGE_PX / 2), (0, 1))
        cover *= 1 - raised * np.interp(height_mm - venue.table.cushion_height_mm, (-1.5, 1.5), (1, 0))
        cover *= np.interp(height_mm, (-self._radius_mm, 0), (0, 1))  # lost in the dark of a pocket

        halfway = to_eye / np.linalg.norm(to_eye) + to_lamp / np.linalg.norm(to_lamp)
        astray = ((normals - (halfway / np.linalg.norm(halfway))[:, None, None]) ** 2).sum(axis=0) / _HIGHLIGHT_RADII**2
        lamp = np.interp(normals[2], _UPNESS, _SHADE) * (0.45 + 0.55 * venue.brightness(centre[0], centre[1]))
        bounce = np.interp(normals[2], (-0.6, 0.4), (0.3, 0))
        highlight = np.interp(astray, (0.3, 1.0, 1.7), (1, 0.37, 0))
        paint = np.array(_BALL_BGR[colour])
        tints = np.array([paint, (0.75 * paint / 255 + 0.2) * venue.cloth, (235, 235, 225)]) * venue.light
        return [np.minimum(np.dstack([lamp, bounce, highlight]) @ tints, 255) * cover[..., None], cover]
