"""One moment of a match, as one camera sees it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import compress

import cv2
import numpy as np

from cuelift.arrays import Floats, Ints, Pixels
from cuelift.calibration.camera import Camera
from cuelift.synthetic.backdrop import is_low, paint_backdrop, stands_behind_table
from cuelift.synthetic.canvas import shaded
from cuelift.synthetic.figures import Figure, referee
from cuelift.synthetic.layouts import COLOUR_OF
from cuelift.synthetic.sprites import Patch, Sprites, window_around
from cuelift.synthetic.venue import Bgr, Size, Venue

_SHIFT_BITS = 4
_ROUNDING = (1.0, 0.8, 0.5), (0.66, 0.86, 1.0)  # widths and brightnesses of the nested strokes of a limb
_SHADOW_ROWS = 60  # people's shadows are soft, so they are drawn this coarsely
_SHADOW_DEPTH = 0.2
_HALF_TURN = np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 9))
_NEAREST_MM = 600.0  # limbs nearer to the lens are not drawn
_THIN_PX = 4.0  # a limb of less radius gets one stroke

_Layer = tuple[float, Callable[[Pixels], None]]  # distance from the camera, and what paints it


@dataclass(frozen=True, eq=False)
class Moment:
    """The arena during one exposure."""

    venue: Venue
    sweeps_mm: Floats  # (22, 3, 3): each ball's centre as the shutter opens, in mid-exposure, and as it closes
    figure: Figure | None = None
    is_replay: bool = False


class Renderer:
    """Keeps the empty table and the balls at rest from one picture to the next."""

    def __init__(self, venue: Venue, camera: Camera, size: Size) -> None:
        if camera.table != venue.table:
            raise ValueError("the lens was made for another table than the venue's")
        self._venue, self._size = venue, size
        self.camera = camera
        self._backdrop = paint_backdrop(venue, self.camera, size)
        self._sprites = Sprites(venue, self.camera, self._backdrop)
        self._patches: dict[int, tuple[bytes, tuple[Patch, Patch] | None]] = {}
        if is_low(camera):
            self._add_referee()

    def _add_referee(self) -> None:
        """He stands still on the far side, so he is part of the backdrop."""
        away = -complex(*self.camera.position_mm[:2])
        bgr = self._backdrop.bgr
        bare = bgr.copy()
        _paint(self._stage(bgr, referee(away / abs(away) * (2700 + 600j))), bgr)
        cv2.copyTo(bare, self._backdrop.solid, bgr)

    def draw(self, moment: Moment) -> Pixels:
        bgr = self._backdrop.bgr.copy()
        layers: list[_Layer] = []
        distances_mm = np.linalg.norm(moment.sweeps_mm[:, 1] - self.camera.position_mm, axis=1).tolist()
        for ball in np.flatnonzero(np.isfinite(moment.sweeps_mm).all(axis=(1, 2))).tolist():
            if patches := self._ball(ball, moment.sweeps_mm[ball]):
                shadow, body = patches
                shadow.paint(bgr)
                layers.append((distances_mm[ball], body.paint))
        if moment.figure:
            layers += self._stage(bgr, moment.figure)
        _paint(layers, bgr)
        return bgr

    def _ball(self, ball: int, sweep_mm: Floats) -> tuple[Patch, Patch] | None:
        key = sweep_mm.tobytes()
        if ball not in self._patches or self._patches[ball][0] != key:
            self._patches[ball] = key, self._sprites.patches(COLOUR_OF[ball], sweep_mm)
        return self._patches[ball][1]

    def _depths_mm(self, joints: Floats) -> Floats:
        return np.asarray(joints[..., :3] @ self.camera.matrix[2, :3] + self.camera.matrix[2, 3])

    def _circles(self, joints: Floats) -> Floats:
        """Joints as x, y and radius in pixels."""
        radius_px = self.camera.focal_px * joints[..., 3] / self._depths_mm(joints)
        return np.dstack([self.camera.project(joints[..., :3]), radius_px])

    def _stage(self, bgr: Pixels, figure: Figure) -> list[_Layer]:
        """Draw the figure's shadow and the legs that the table may hide, and give its other limbs."""
        shown = np.flatnonzero(self._depths_mm(figure.joints).min(axis=1) > _NEAREST_MM)
        joints = figure.joints[shown]
        circles = self._circles(joints)
        is_leg = joints[..., 2].max(axis=1) < 0
        casts = joints[~is_leg & (joints[:, 0, 3] > 20)]
        centres_px, reach_px = circles[..., :2], circles[..., 2:] + 2
        in_picture = (
            ((centres_px + reach_px).max(axis=1) > 0) & ((centres_px - reach_px).min(axis=1) < self._size)
        ).all(1)
        layers: list[_Layer] = []
        if in_picture.any():
            shown, joints, circles, is_leg = (of_limbs[in_picture] for of_limbs in (shown, joints, circles, is_leg))
            distances_mm = np.linalg.norm(joints[..., :3].mean(axis=1) - self.camera.position_mm, axis=1).tolist()
            are_thin = (circles[..., 2].max(axis=1) < _THIN_PX).tolist()
            layers = [
                (
                    distance_mm,
                    partial(_draw_limb, outlines, _tones(figure.colours[limb], self._venue.light[1]), is_thin),
                )
                for limb, distance_mm, outlines, is_thin in zip(
                    shown, distances_mm, _outlines(circles), are_thin, strict=True
                )
            ]
            if is_leg.any() and stands_behind_table(complex(*figure.joints[:2, 0, :2].mean(axis=0)), self.camera):
                self._paint_behind_table(bgr, list(compress(layers, is_leg)), circles[is_leg].reshape(-1, 3))
                layers = list(compress(layers, ~is_leg))
        self._cast_shadow(bgr, self._circles(casts * [1, 1, 0, 0.8]))
        return layers

    def _paint_behind_table(self, bgr: Pixels, layers: list[_Layer], ends: Floats) -> None:
        if window := window_around(ends[:, :2], ends[:, 2:] + 2, bgr):
            bare = bgr[window].copy()
            _paint(layers, bgr)
            cv2.copyTo(bare, self._backdrop.solid[window], bgr[window])

    def _cast_shadow(self, bgr: Pixels, circles: Floats) -> None:
        cell_px, ends = self._size[1] / _SHADOW_ROWS, circles.reshape(-1, 3)
        if not ends.size or not (window := window_around(ends[:, :2], ends[:, 2:] + 4 * cell_px, bgr)):
            return
        table = self._backdrop.table[window]
        if not cv2.hasNonZero(table):
            return
        height, width = table.shape
        light = np.full((int(height / cell_px) + 1, int(width / cell_px) + 1), 255, np.uint8)
        for outline in _outlines((circles - [window[1].start, window[0].start, 0]) / cell_px)[:, 0]:
            cv2.fillConvexPoly(light, outline, (255 * (1 - _SHADOW_DEPTH),), cv2.LINE_AA, _SHIFT_BITS)
        soft = cv2.resize(cv2.GaussianBlur(light, (7, 7), 1.3), (width, height))
        soft = cv2.copyTo(soft, table, np.full_like(soft, 255))
        cv2.multiply(bgr[window], cv2.cvtColor(soft, cv2.COLOR_GRAY2BGR), bgr[window], 1 / 255)


def _paint(layers: list[_Layer], bgr: Pixels) -> None:
    for _, paint in sorted(layers, key=lambda layer: -layer[0]):
        paint(bgr)


def _outlines(circles: Floats) -> Ints:
    """(limbs, strokes, corners, 2) fixed-point polygons around the two circles of each limb."""
    ends, radii = circles[..., 0] + 1j * circles[..., 1], circles[..., 2]
    heading = np.exp(1j * np.angle(ends[:, 1:] - ends[:, :1]))
    rims = (heading * radii * [-1, 1])[:, None, :, None] * _HALF_TURN
    widths = np.array(_ROUNDING[0])[:, None, None]
    outlines = ends[:, None, :, None] + rims * widths - 0.6j * (1 - widths) * radii[:, None, :, None]  # lit from above
    corners = np.stack([outlines.real, outlines.imag], axis=-1) * 2**_SHIFT_BITS
    return np.asarray(corners, np.int32).reshape(len(circles), len(widths), 2 * len(_HALF_TURN), 2)


@lru_cache(maxsize=64)
def _tones(colour: Bgr, light: float) -> tuple[Bgr, ...]:
    """Of each of a limb's nested strokes, and last that of a thin limb."""
    return tuple(shaded(colour, light * gain) for gain in (*_ROUNDING[1], 0.93))


def _draw_limb(outlines: Ints, tones: tuple[Bgr, ...], is_thin: bool, bgr: Pixels) -> None:
    if is_thin:
        cv2.fillConvexPoly(bgr, outlines[1], tones[-1], cv2.LINE_AA, _SHIFT_BITS)
        return
    for outline, tone, edge in zip(outlines, tones, (cv2.LINE_AA, cv2.LINE_8, cv2.LINE_8), strict=False):
        cv2.fillConvexPoly(bgr, outline, tone, edge, _SHIFT_BITS)
