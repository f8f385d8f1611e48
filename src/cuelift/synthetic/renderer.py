"""One moment of a match, as one camera sees it."""

from dataclasses import dataclass

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.synthetic.backdrop import paint_backdrop, shaded
from cuelift.synthetic.figures import Figure
from cuelift.synthetic.layouts import COLOUR_OF
from cuelift.synthetic.sprites import Patch, ball_patch, shadow_patch
from cuelift.synthetic.venue import Bgr, Lens, Size, Venue

_SHIFT_BITS = 4
_ROUNDING = ((1.0, 0.66), (0.8, 0.86), (0.5, 1.0))  # nested strokes, as share of width and brightness
_SHADOW_ROWS = 60  # people's shadows are soft, so they are drawn this coarsely
_SHADOW_DEPTH = 0.2


@dataclass(frozen=True, eq=False)
class Moment:
    """The arena during one exposure."""

    venue: Venue
    sweeps_mm: Floats  # (22, 3, 3): each ball's centre as the shutter opens, in mid-exposure, and as it closes
    figure: Figure | None = None
    points: tuple[int, int] = (0, 0)
    is_replay: bool = False


class Renderer:
    """Keeps the empty table and the balls at rest from one picture to the next."""

    def __init__(self, venue: Venue, lens: Lens, size: Size) -> None:
        self._venue, self._size = venue, size
        self.camera = lens.camera(size)
        self._backdrop = paint_backdrop(venue, self.camera, size)
        self._patches: dict[int, tuple[bytes, Patch | None, Patch | None]] = {}

    def draw(self, moment: Moment) -> Pixels:
        bgr = self._backdrop.bgr.copy()
        layers: list[tuple[float, Patch | tuple[Floats, Bgr]]] = []
        distances_mm = np.linalg.norm(moment.sweeps_mm[:, 1] - self.camera.position_mm, axis=1)
        for ball in np.flatnonzero(np.isfinite(moment.sweeps_mm).all(axis=(1, 2))).tolist():
            shadow, body = self._ball(ball, moment.sweeps_mm[ball])
            if shadow:
                shadow.paint(bgr)
            if body:
                layers.append((distances_mm[ball], body))
        if moment.figure:
            layers += self._stage(bgr, moment.figure)
        for _, layer in sorted(layers, key=lambda layer: -layer[0]):
            if isinstance(layer, Patch):
                layer.paint(bgr)
            else:
                _draw_limb(bgr, *layer)
        if self._venue.score_bar:
            _draw_score_bar(bgr, moment.points)
        return bgr

    def _ball(self, ball: int, sweep_mm: Floats) -> tuple[Patch | None, Patch | None]:
        key = sweep_mm.tobytes()
        if ball not in self._patches or self._patches[ball][0] != key:
            body = ball_patch(COLOUR_OF[ball], sweep_mm, self._venue, self.camera, self._backdrop)
            self._patches[ball] = key, shadow_patch(sweep_mm, self.camera, self._backdrop), body
        return self._patches[ball][1:]

    def _circles(self, joints: Floats) -> Floats:
        """Joints as x, y and radius in pixels; NaN for those too near the lens to draw."""
        depth_mm = joints[..., :3] @ self.camera.matrix[2, :3] + self.camera.matrix[2, 3]
        radius_px = self.camera.focal_px * joints[..., 3] / np.where(depth_mm > 600, depth_mm, np.nan)
        return np.dstack([self.camera.project(joints[..., :3]), radius_px])

    def _stage(self, bgr: Pixels, figure: Figure) -> list[tuple[float, tuple[Floats, Bgr]]]:
        """Draw the figure's shadow and legs, and give its other limbs with their distances."""
        circles = self._circles(figure.joints)
        distances_mm = np.linalg.norm(figure.joints[..., :3].mean(axis=1) - self.camera.position_mm, axis=1)
        is_leg = figure.joints[..., 2].max(axis=1) < 0
        drawable = np.isfinite(circles).all(axis=(1, 2))
        if box := self._box(circles[is_leg & drawable]):
            with_legs = bgr[box].copy()
            for limb in np.flatnonzero(is_leg & drawable):
                _draw_limb(with_legs, circles[limb] - [box[1].start, box[0].start, 0], figure.colours[limb])
            cv2.copyTo(with_legs, 1 - self._backdrop.table[box], bgr[box])
        self._cast_shadow(bgr, self._circles(figure.joints[~is_leg] * [1, 1, 0, 0.8]))
        return [
            (distances_mm[limb], (circles[limb], shaded(figure.colours[limb], self._venue.light[1])))
            for limb in np.flatnonzero(~is_leg & drawable)
        ]

    def _box(self, circles: Floats, margin_px: float = 2.0) -> tuple[slice, slice] | None:
        if not circles.size:
            return None
        reach = circles[..., 2:] + margin_px
        left, top = np.maximum((circles[..., :2] - reach).min(axis=(0, 1)), 0).astype(int)
        right, bottom = np.minimum((circles[..., :2] + reach).max(axis=(0, 1)), self._size).astype(int)
        return (slice(top, bottom), slice(left, right)) if left < right and top < bottom else None

    def _cast_shadow(self, bgr: Pixels, circles: Floats) -> None:
        cell_px = self._size[1] / _SHADOW_ROWS
        circles = circles[np.isfinite(circles).all(axis=(1, 2)) & (circles[:, 0, 2] > cell_px / 3)]
        box = self._box(circles, 4 * cell_px)
        if box is None:
            return
        height, width = bgr[box].shape[:2]
        light = np.full((int(height / cell_px) + 1, int(width / cell_px) + 1, 3), 255, np.uint8)
        for limb in (circles - [box[1].start, box[0].start, 0]) / cell_px:
            _draw_limb(light, limb, shaded((255, 255, 255), 1 - _SHADOW_DEPTH), ((1.0, 1.0),))
        soft = cv2.resize(cv2.GaussianBlur(light, (0, 0), 1.3), (width, height))
        cv2.multiply(bgr[box], soft, bgr[box], 1 / 255)


def _draw_limb(bgr: Pixels, ends: Floats, colour: Bgr, strokes: tuple[tuple[float, float], ...] = _ROUNDING) -> None:
    (x0, y0, radius0), (x1, y1, radius1) = ends.tolist()
    reach = max(radius0, radius1)
    if max(x0, x1) < -reach or max(y0, y1) < -reach or min(x0, x1) > bgr.shape[1] + reach:
        return
    heading = np.exp(1j * (np.arctan2(y1 - y0, x1 - x0) + _HALF_TURN))
    rim = np.concatenate([-heading * radius0, heading * radius1])
    spine = np.repeat([complex(x0, y0), complex(x1, y1)], len(heading))
    for width, gain in strokes if reach > 4 else ((0.8, 0.93),):
        outline = (spine + rim * width - 0.6j * (1 - width) * reach) * 2**_SHIFT_BITS  # lit from above
        corners = outline.view(np.float64).reshape(-1, 2).astype(np.int32)
        cv2.fillConvexPoly(bgr, corners, shaded(colour, gain), cv2.LINE_AA, _SHIFT_BITS)


_HALF_TURN = np.linspace(-np.pi / 2, np.pi / 2, 9)


def _draw_score_bar(bgr: Pixels, points: tuple[int, int]) -> None:
    height, width = bgr.shape[:2]
    yellow, white, blue = (60, 225, 245), (248, 248, 248), (235, 105, 50)
    cells = (
        (0.25, 0.39, yellow, "PLAYER A"),
        (0.39, 0.455, white, str(points[0])),
        (0.455, 0.545, blue, "0 (1) 0"),
        (0.545, 0.61, white, str(points[1])),
        (0.61, 0.75, yellow, "PLAYER B"),
    )
    top, bottom = round(height * 0.915), round(height * 0.955)
    for start, stop, fill, text in cells:
        cv2.rectangle(bgr, (round(start * width), top), (round(stop * width), bottom), fill, cv2.FILLED)
        origin = (round((start + 0.014) * width), round(height * 0.945))
        ink = white if fill == blue else (20, 20, 20)
        cv2.putText(bgr, text, origin, cv2.FONT_HERSHEY_DUPLEX, min(width / 2000, height / 1125), ink, 1, cv2.LINE_AA)
