"""What `identify` found, drawn over its picture."""

from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.records.diagram import Link
from cuelift.report import pens
from cuelift.report.doubts import outline_mm, reach_mm
from cuelift.report.sight import Sight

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
    table = layout.table
    sight = Sight(layout.camera, table, drawn)
    _draw_model(drawn, sight, text_px / 18)
    for ball in layout.balls:
        if reach := reach_mm(ball.sd_mm, table):
            for part in sight.lines(outline_mm(ball.mm, reach), 0.0):
                pens.line(drawn, part, pens.ink(ball.colour), text_px / 18, Link.BRIDGED)
    taken = [np.array([*np.subtract(it.px, it.radius_px), *np.add(it.px, it.radius_px)]) for it in layout.candidates]
    for candidate in layout.candidates:
        _mark(drawn, candidate, text_px / 10)
    # Reds and rejects are many, so they go last and by number alone.
    for number, candidate in sorted(enumerate(layout.candidates), key=lambda item: item[1].colour in ("red", None)):
        text = f"#{number}" if candidate.colour in ("red", None) else f"{candidate.colour} #{number}"
        if box := _free_place(candidate, pens.label_size(text, text_px), taken):
            pens.label(drawn, text, box[:2], text_px, pens.ink("white") if candidate.colour else _REJECTED)
            taken.append(np.array(box))
    return drawn


def _draw_model(bgr: Pixels, sight: Sight, width_px: float) -> None:
    def trace(points_mm: Floats, height_mm: float = 0.0) -> None:
        for part in sight.lines(points_mm, height_mm):
            pens.line(bgr, part, _MODEL, width_px)

    table = sight.camera.table
    corners = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)])
    trace(corners * [table.half_width_mm, table.half_length_mm], table.cushion_height_mm)  # the cushions' noses
    trace(corners[:2] * [table.half_width_mm, table.baulk_line_y_mm])
    turn = np.linspace(0, np.pi, 32)
    trace(table.d_radius_mm * np.column_stack([np.cos(turn), np.sin(turn)]) + [0, table.baulk_line_y_mm])
    for spot in table.spots_mm.values():
        if (px := sight.px(spot, 0.0)) is not None:
            pens.circle(bgr, px, 1.5 * width_px, _MODEL)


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
