"""What `identify` found, drawn over its picture."""

from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.calibration.camera import Camera
from cuelift.game.snooker import SNOOKER
from cuelift.game.table import (
    BAULK_LINE_Y_MM,
    CUSHION_HEIGHT_MM,
    D_RADIUS_MM,
    HALF_LENGTH_MM,
    HALF_WIDTH_MM,
    SPOTS_MM,
)
from cuelift.report import pens

if TYPE_CHECKING:
    from cuelift.identity.layout import Candidate, Layout

_MODEL, _REJECTED = pens.ink("#7ff3ff"), pens.ink("#ff9d2e")
_RING_RADII = 1.3
_SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))  # where a label may go, best first


def save_drawing(bgr: Pixels, layout: "Layout", folder: Path, stem: str) -> Path:
    """Write the drawing under a name that nothing in the folder has yet."""
    folder.mkdir(parents=True, exist_ok=True)
    names = (folder / f"{stem}{f'-{number}' if number > 1 else ''}.cuelift.png" for number in count(1))
    path = next(name for name in names if not name.exists())
    path.write_bytes(cv2.imencode(".png", draw_layout(bgr, layout))[1].tobytes())
    return path


def draw_layout(bgr: Pixels, layout: "Layout") -> Pixels:
    """A copy of the picture with the fitted table, a ring and name for each ball, and a cross on each reject.

    The numbers count the candidates from 0, in their order in the layout.
    """
    drawn = np.array(bgr, order="C")
    text_px = max(min(drawn.shape[:2]) / 38, 13)
    if layout.camera is None:
        pens.label(drawn, layout.reason or "no table", (text_px, text_px), 1.5 * text_px)
        return drawn
    _draw_model(drawn, Camera.of(layout.camera, SNOOKER.table), text_px / 18)
    taken = [np.array([*np.subtract(it.px, it.radius_px), *np.add(it.px, it.radius_px)]) for it in layout.candidates]
    for candidate in layout.candidates:
        _mark(drawn, candidate, text_px / 10)
    # Reds and rejects are many, so they go last and by number alone.
    for number, candidate in sorted(enumerate(layout.candidates), key=lambda item: item[1].colour in ("red", None)):
        text = str(number) if candidate.colour in ("red", None) else f"{number} {candidate.colour}"
        if box := _free_place(candidate, pens.label_size(text, text_px), taken):
            pens.label(drawn, text, box[:2], text_px, pens.ink("white") if candidate.colour else _REJECTED)
            taken.append(np.array(box))
    return drawn


def _draw_model(bgr: Pixels, camera: Camera, width_px: float) -> None:
    def trace(points_mm: Floats, height_mm: float = 0.0) -> None:
        pens.line(bgr, camera.project(np.insert(points_mm, 2, height_mm, axis=1)), _MODEL, width_px)

    corners = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)])
    trace(corners * [HALF_WIDTH_MM, HALF_LENGTH_MM], CUSHION_HEIGHT_MM)  # the cushions' noses
    trace(corners[:2] * [HALF_WIDTH_MM, BAULK_LINE_Y_MM])
    turn = np.linspace(0, np.pi, 32)
    trace(D_RADIUS_MM * np.column_stack([np.cos(turn), np.sin(turn)]) + [0, BAULK_LINE_Y_MM])
    for spot in SPOTS_MM.values():
        pens.circle(bgr, camera.project([*spot, 0]), 1.5 * width_px, _MODEL)


def _mark(bgr: Pixels, candidate: "Candidate", width_px: float) -> None:
    if candidate.colour is None:
        for arm in np.array([(1, 1), (1, -1)]) * 0.7 * candidate.radius_px:
            pens.line(bgr, np.array([candidate.px - arm, candidate.px + arm]), _REJECTED, width_px)
        return
    pens.circle(bgr, candidate.px, _RING_RADII * candidate.radius_px, pens.ink(candidate.colour), width_px)
    if candidate.colour == "white":
        pens.circle(bgr, candidate.px, (_RING_RADII + 0.5) * candidate.radius_px, pens.ink("white"), width_px / 2)


def _free_place(
    candidate: "Candidate", size: tuple[int, int], taken: list[Floats]
) -> tuple[float, float, float, float] | None:
    """A box beside the candidate that covers no ball or label. Within a pack of reds there is none."""
    half, others = np.divide(size, 2), np.array(taken)
    boxes = []
    for side in _SIDES:
        centre = candidate.px + np.multiply(side, half + (_RING_RADII + 0.6) * candidate.radius_px / np.hypot(*side))
        left, top, right, bottom = np.concatenate([centre - half, centre + half]).tolist()
        boxes.append((left, top, right, bottom))
        if not ((others[:, :2] < (right, bottom)) & (others[:, 2:] > (left, top))).all(axis=1).any():
            return boxes[-1]
    return None if candidate.colour in ("red", None) else boxes[0]
