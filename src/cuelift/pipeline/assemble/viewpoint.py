"""One frame's camera as the analysis uses it: with the table's ends and sides the right way round."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from cuelift.arrays import Flags, Floats, Pixels
from cuelift.calibration.camera import Camera
from cuelift.detection.cover import Cover, cells_mm
from cuelift.game.values import Pair
from cuelift.tracking.detections import Sight

_AS_GIVEN = (1.0, 1.0)
_SHOWN_BY_CROWD = np.array([255, 200, 80, 25, 0], np.uint8)  # by how many of the 16 cells about a ball are covered
_EDGE_RADII = 0.6  # a ball whose centre is nearer than this to the picture's edge may go undetected
_CORNER_DIAMETERS = 1.5  # a view that lacks no more than this much of a corner still shows the whole table


@dataclass(frozen=True, eq=False)
class Viewpoint:
    camera: Camera
    signs: Pair  # of x and y, from the camera's table to the true one
    size_px: tuple[int, int]
    whole_table: bool

    @property
    def matrix(self) -> Floats:
        return np.asarray(self.camera.matrix * [*self.signs, 1, 1])

    def ball_mm(self, px: Floats) -> Floats:
        mm = self.camera.ball_mm(px)
        return mm if self.signs == _AS_GIVEN else np.asarray(mm * self.signs)

    def ball_px(self, mm: Floats) -> Floats:
        return self.camera.ball_px(mm * self.signs)

    def sd_mm(self, mm: Floats) -> Floats:
        return self.camera.sd_mm(mm * self.signs)

    def errors(self, mm: Floats, sd_px: Floats | None = None) -> Floats:
        """As the camera's."""
        if self.signs == _AS_GIVEN:
            return self.camera.errors(mm, sd_px)
        return np.asarray(self.camera.errors(mm * self.signs, sd_px) * (1, 1, *self.signs, *self.signs))

    def shows(self, mm: Pair) -> bool:
        if self.whole_table:
            return True
        x, y, depth_mm = (a * mm[0] + b * mm[1] + c for a, b, c in self._plane)
        edge = _EDGE_RADII * self.camera.focal_px * self.camera.table.ball_radius_mm
        return edge < x < self.size_px[0] * depth_mm - edge and edge < y < self.size_px[1] * depth_mm - edge

    def shows_each(self, mm: Floats) -> Flags:
        """The same for places at (..., 2)."""
        x, y, depth_mm = np.moveaxis(mm @ np.array(self._plane)[:, :2].T + np.array(self._plane)[:, 2], -1, 0)
        edge = _EDGE_RADII * self.camera.focal_px * self.camera.table.ball_radius_mm
        return np.asarray(
            (np.minimum(x, y) > edge)
            & (np.minimum(self.size_px[0] * depth_mm - x, self.size_px[1] * depth_mm - y) > edge)
        )

    @cached_property
    def shows_all(self) -> bool:
        table = self.camera.table
        x, y = (reach - _CORNER_DIAMETERS * table.ball_diameter_mm for reach in table.reach_mm)
        return all(self.shows((across, along)) for across in (-x, x) for along in (-y, y))

    @cached_property
    def _plane(self) -> list[list[float]]:
        plane: list[list[float]] = (self.camera.ball_plane * [*self.signs, 1]).tolist()
        return plane


@dataclass(frozen=True, eq=False)
class FrameVisibility:
    viewpoint: Viewpoint
    cover: Cover
    cover_signs: Pair  # from the true table to the cover's

    @property
    def is_whole(self) -> bool:
        return self.viewpoint.shows_all

    @property
    def is_obscured(self) -> bool:
        return self.cover.is_obscured

    @cached_property
    def grid(self) -> Pixels:
        """Its cells are a ball's diameter square."""
        table = self.viewpoint.camera.table
        rows, columns = (
            2 * round(table.half_length_mm / table.ball_radius_mm),
            2 * round(table.half_width_mm / table.ball_radius_mm),
        )
        covered = np.unpackbits(self.cover.bits, count=rows * columns).reshape(rows, columns)
        covered = covered[:: int(self.cover_signs[1]), :: int(self.cover_signs[0])]
        # A stray cell is noise, but a ball that was not found covers a few.
        crowd = cv2.boxFilter(np.ascontiguousarray(covered), -1, (4, 4), anchor=(1, 1), normalize=False)[::2, ::2]
        shown = _SHOWN_BY_CROWD[np.minimum(crowd, len(_SHOWN_BY_CROWD) - 1)]
        if self.is_whole:
            return shown
        places_mm = cells_mm(table).reshape(rows, columns, 2)[::2, ::2] + table.ball_radius_mm / 2
        return np.asarray(shown * self.viewpoint.shows_each(places_mm))

    def at(self, mm: Pair, within_radii: int = 1) -> Sight:
        if not (self.is_whole or self.viewpoint.shows(mm)):
            return Sight.OUTSIDE
        hidden = self.cover.hides(mm[0] * self.cover_signs[0], mm[1] * self.cover_signs[1], within_radii)
        return Sight.COVERED if hidden else Sight.VISIBLE
