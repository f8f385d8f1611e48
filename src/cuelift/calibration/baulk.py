"""Which end is baulk, by the painted line and D."""

from functools import cache

import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.camera import Camera
from cuelift.calibration.rim import LUMA, sample
from cuelift.game.values import Table

_STATIONS = 48
_STEP_BALL_RADII = 0.08
_SEARCH_STEPS = 5  # each way, for markers who miss and lenses that bend
_FLANK_STEPS = 4  # from the paint to plain cloth
_CLIP = 0.05  # of the cloth's luma, so that a ball or a cue counts no more than paint
_NOISE_FLOOR = 0.002  # of the cloth's luma; coding leaves cloth smoother than any camera does
_CHANCE, _CERTAIN = 2.0, 8.0  # in standard errors
_LEVEL_DEPTH_SHARE = 0.1  # ends whose distances differ by less are both "far"


@cache
def _marks_mm(table: Table) -> tuple[Floats, Floats]:
    """Points on the paint and directions across it, by end, by line or D, and by station."""
    angles = np.linspace(0.25, np.pi - 0.25, _STATIONS)
    radial = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(_STATIONS)])
    line = np.linspace(-0.9, 0.9, _STATIONS)[:, None] * [table.half_width_mm, 0, 0]
    points = np.array([line, table.d_radius_mm * radial]) + np.array([0, table.baulk_line_y_mm, 0])
    across = np.array([np.tile([0.0, 1.0, 0.0], (_STATIONS, 1)), radial])
    return np.array([points, -points]), np.array([across, -across])


def _paint_strengths(bgr: Pixels, camera: Camera) -> Floats:
    """For each end, in standard errors: how much lighter, or darker, than the cloth beside them its line and D are."""
    points_mm, normals = _marks_mm(camera.table)
    px = camera.project(points_mm)
    along = camera.project(points_mm + normals[..., [1, 0, 2]] * [1, -1, 0]) - px
    across = along[..., ::-1] * [1, -1] / np.linalg.norm(along, axis=-1, keepdims=True)
    step_px = np.maximum(_STEP_BALL_RADII * camera.radius_px(points_mm[..., :2]), 0.5)
    steps = np.arange(-_SEARCH_STEPS - _FLANK_STEPS, _SEARCH_STEPS + _FLANK_STEPS + 1)
    luma = sample(bgr, px[..., None, :] + steps[:, None] * (step_px[..., None] * across)[..., None, :]) @ LUMA
    middle = np.maximum(luma[..., _FLANK_STEPS:-_FLANK_STEPS], 1)
    flanks = np.array([luma[..., : -2 * _FLANK_STEPS], luma[..., 2 * _FLANK_STEPS :]])
    rise = np.clip(1 - flanks / middle, -_CLIP, _CLIP)
    errors = np.hypot(rise.std(axis=3) / np.sqrt(_STATIONS), _NOISE_FLOOR)
    lighter = rise.mean(axis=3) / errors
    line, d = np.array([lighter, -lighter]).min(axis=1).max(axis=3).clip(0).T
    # A cue or a fold can make a line, but not a D as well.
    return np.asarray(np.minimum(line + d, 3 * np.minimum(line, d)).max(axis=1))


def far_end_as_baulk(camera: Camera) -> Camera:
    """From straight above neither end is far, and the one toward the top right stands in."""
    ends = np.array([[0, 1], [0, -1]]) * camera.table.baulk_line_y_mm
    baulk_radius, black_radius = camera.radius_px(ends)
    if abs(baulk_radius - black_radius) > _LEVEL_DEPTH_SHARE * black_radius:
        return camera if baulk_radius < black_radius else camera.from_other_end()
    baulk_px, black_px = camera.ball_px(ends)
    return camera if (baulk_px - black_px) @ [1, -1] > 0 else camera.from_other_end()


def by_the_paint(bgr: Pixels, camera: Camera, evidence: float = 0.0) -> tuple[Camera, float]:
    """The camera with baulk at the painted end, or else as it is, and the evidence for that from 0 to 1."""
    px = camera.project(_marks_mm(camera.table)[0][:, 1])
    if not ((px > 0) & (px < bgr.shape[1::-1])).all():  # the ends cannot be compared
        return camera, evidence
    as_given, swapped = _paint_strengths(bgr, camera)
    painted = float(np.clip((abs(as_given - swapped) - _CHANCE) / (_CERTAIN - _CHANCE), 0, 1))
    if as_given >= swapped:
        return camera, max(evidence, painted)
    return (camera.from_other_end(), painted) if painted >= 0.5 else (camera, evidence)
