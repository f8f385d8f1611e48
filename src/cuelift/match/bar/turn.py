"""Which player the bar marks as being at the table.

The two players' halves of a bar are alike but for their text, their flags and that mark. So it is whatever else one has
and the other lacks: a shape beside the name, a stripe under or over it, or a lighter ground.
"""

from collections.abc import Iterator
from typing import Any

import cv2
import numpy as np

from cuelift.arrays import Floats, Pixels
from cuelift.match.bar.boxes import Box
from cuelift.match.bar.layouts import Layout

# Lengths are in heights of the names.
_REACH = 14.0  # beyond a name
_HALF_ROW = 1.25
_MARK_SIDES = 0.28, 2.1
_LONGEST_MARK = 2.4  # times its width
_OFF_CENTRE = 0.4
_RING = 0.12  # of ground round a mark
_STRIPE_REACH, _STRIPE_THICKNESS = 1.7, 0.6
_INKS = 0.55, 0.25, 0.8  # shares of the names' contrast, at which shapes are sought
_BARE = 0.3  # of a mark's contrast
_SOLID, _PLAINLY_SOLID, _MORE_SOLID = 0.6, 0.75, 0.1  # shares of its convex hull that a mark fills
_SQUARE = 0.88  # the share of its box that a flag fills
_LEAST_LEVELS, _OTHER_GROUND = 25, 60  # of grey


def marked_side(luma: Pixels, layout: Layout) -> int | None:
    left, right = (_ground(luma, name.box) for name in layout.names)
    marks = [
        max(
            (solidity for shape, solidity in _shapes(luma, layout, side) if _stands_alone(luma, layout, shape, side)),
            default=0,
        )
        for side in (0, 1)
    ]
    marked = int(marks[1] > marks[0]) if abs(marks[1] - marks[0]) > _MORE_SOLID else None
    if marked is not None and marks[marked] > _PLAINLY_SOLID:
        return marked
    if abs(right - left) > _OTHER_GROUND:
        return int(right > left)
    striped = _striped(luma, layout)
    if len(striped) != 1:
        return marked
    return striped.pop() if marked is None or marked in striped else None


def reach_of(layout: Layout) -> Box:
    """Where a mark may be."""
    return layout.box.grown(_REACH * layout.text_px, _STRIPE_REACH * layout.text_px)


def _ground(luma: Pixels, box: Box) -> float:
    """The shade just above or just below the text, whichever is commoner between its letters."""
    pixels = box.grown(0, 0.1 * box.height + 1).of(luma).astype(np.float32)
    return float(max(np.median(pixels[[0, -1]], axis=1), key=lambda it: (np.abs(pixels - it) < _LEAST_LEVELS).sum()))


def _contrast(luma: Pixels, box: Box) -> float:
    return float(np.quantile(np.abs(box.of(luma) - np.float32(_ground(luma, box))), 0.97))


def _counterpart(layout: Layout, box: Box, side: int) -> Box:
    """The same place in the other player's half."""
    if layout.axis_px is not None:
        twice_px = round(2 * layout.axis_px)
        return box._replace(left=twice_px - box.right, right=twice_px - box.left)
    drop = round(layout.names[1 - side].box.y - layout.names[side].box.y)
    return box._replace(top=box.top + drop, bottom=box.bottom + drop)


def _shapes(luma: Pixels, layout: Layout, side: int) -> Iterator[tuple[Box, float]]:
    """Small things that are no text, on the name's ground and level with it, and how solid each is."""
    name, text_px = layout.names[side].box, layout.text_px
    figures = layout.pairs[0][0].box.joined(*(number.box for pair in layout.pairs for number in pair))
    row = name.joined(layout.pairs[0][side].box._replace(top=name.top, bottom=name.bottom))
    row = row.grown(_REACH * text_px, _HALF_ROW * text_px - name.height / 2)
    ink = np.abs(row.of(luma) - _row_grounds(luma, name, row))
    contrast = _contrast(luma, name)
    for share in _INKS:
        is_ink = ink > max(share * contrast, _LEAST_LEVELS)
        _, labels, stats, _ = cv2.connectedComponentsWithStats(is_ink.astype(np.uint8), connectivity=4)
        for label, (left, top, width, height, _) in enumerate(stats.tolist()[1:], 1):
            short, long = sorted((width, height))
            if short < max(_MARK_SIDES[0] * text_px, long / _LONGEST_MARK) or long > _MARK_SIDES[1] * text_px:
                continue
            shape = Box(row.left + left, row.top + top, row.left + left + width, row.top + top + height)
            if abs(shape.y - name.y) > _OFF_CENTRE * text_px or top == 0 or top + height == len(ink):
                continue
            is_astray = figures.left < shape.x < figures.right and not figures.left < name.x < figures.right
            is_astray |= layout.axis_px is not None and (shape.x > layout.axis_px) != side
            if is_astray or any(box.holds(shape.x, shape.y) for box in layout.text):
                continue
            if (
                solidity := _solidity(ink, labels, label, Box(left, top, left + width, top + height), text_px)
            ) > _SOLID:
                yield shape, solidity


def _row_grounds(luma: Pixels, name: Box, row: Box) -> Floats:
    """Panels are glossy, so each row has a shade of its own."""
    rows = name._replace(top=row.top, bottom=row.bottom).grown(name.height / 2, 0).of(luma).astype(np.float32)
    nearest = np.argsort(np.abs(rows - _ground(luma, name)), axis=1)[:, : max(rows.shape[1] // 4, 1)]
    return np.asarray(np.median(np.take_along_axis(rows, nearest, axis=1), axis=1, keepdims=True))


def _solidity(ink: Floats, labels: Any, label: int, box: Box, text_px: float) -> float:
    """The share of its convex hull that a shape fills, or 0 if it cannot be a mark.

    An arrow, a chevron or a dot has bare ground all round. A piece of a flag has not, and a whole flag is oblong.
    """
    gap, ring = 1 + round(text_px / 20), max(round(_RING * text_px), 1)  # the gap is for the blur of its edge
    around = box.grown(gap + ring, gap + ring)
    within = slice(around.top, around.bottom), slice(around.left, around.right)
    shape, ink = (labels[within] == label).astype(np.uint8), ink[within]
    inner, outer = (cv2.dilate(shape, np.ones((2 * it + 1, 2 * it + 1), np.uint8)) for it in (gap, gap + ring))
    beside = ink[outer > inner]
    if not beside.size or np.quantile(beside, 0.65) > _BARE * ink[shape > 0].max():
        return 0.0
    hull = int(cv2.fillConvexPoly(np.zeros_like(shape), cv2.convexHull(cv2.findNonZero(shape)), [1]).sum())
    is_oblong = hull > _SQUARE * box.width * box.height and box.width > 1.2 * box.height
    return 0.0 if is_oblong or cv2.connectedComponents(1 - shape)[0] > 2 else int(shape.sum()) / hull


def _stands_alone(luma: Pixels, layout: Layout, shape: Box, side: int) -> bool:
    """Whether it is on the bar, and the other half has bare ground or text in its place, and no flag or ornament."""
    name, other = layout.names[side].box, _counterpart(layout, shape, side)
    strength = float(np.ptp(shape.grown(1, 1).of(luma)))
    if not layout.box.left < shape.x < layout.box.right:
        between = Box(min(shape.right, name.right), name.top, max(shape.left, name.left), name.bottom).of(luma)
        if between.size and np.quantile(np.abs(between - _row_grounds(luma, name, name)), 0.45) > _BARE * strength / 2:
            return False
    if other.left < 0 or other.top < 0 or other.of(luma).shape != shape.of(luma).shape:
        return False
    if any(box.holds(other.x, other.y) for box in layout.text):
        return True
    # Gloss changes only down a panel, and its ends only along it.
    pixels = other.grown(1, 1).of(luma).astype(np.float32)
    pixels -= np.median(pixels, axis=0)
    pixels -= np.median(pixels, axis=1, keepdims=True)
    is_busy = np.ptp(np.median(other.of(luma), axis=1)) > 2 * _BARE * strength
    return bool(np.quantile(np.abs(pixels), 0.88) < _BARE * strength / 2 and not is_busy)


def _striped(luma: Pixels, layout: Layout) -> set[int]:
    """The sides whose name, or failing that whose points, have a thin even stripe below that the other side's lack."""
    for boxes in ([name.box for name in layout.names], [number.box for number in layout.pairs[0]]):
        reach_px = _STRIPE_REACH * layout.text_px
        if layout.axis_px is None:
            reach_px = min(reach_px, boxes[1].top - boxes[0].bottom)
        else:
            boxes = [box._replace(bottom=min(it.bottom for it in boxes)) for box in boxes]
        below = [box._replace(top=box.bottom, bottom=box.bottom + round(reach_px)).of(luma) for box in boxes]
        if (rows := min(map(len, below))) < 3:
            continue
        shades, stripes = zip(*(_stripes(it[:rows], layout.text_px) for it in below), strict=True)
        unlike = np.abs(shades[0] - shades[1])
        strengths = [np.minimum(stripes[side] - stripes[1 - side], unlike).max() for side in (0, 1)]
        if max(strengths) > _LEAST_LEVELS:
            return {side for side in (0, 1) if strengths[side] > max(strengths) / 1.5}
    return set()


def _stripes(rows: Pixels, text_px: float) -> tuple[Floats, Floats]:
    """Each row's shade, and by how much it stands out from the rows on both sides, if it is even."""
    low, shades, high = np.quantile(rows, [0.1, 0.5, 0.9], axis=1).astype(np.float32)
    element = np.ones((round(_STRIPE_THICKNESS * text_px) | 1, 1), np.uint8)
    light, dark = (
        cv2.morphologyEx(shades[:, None], how, element, borderType=cv2.BORDER_REPLICATE).ravel()
        for how in (cv2.MORPH_TOPHAT, cv2.MORPH_BLACKHAT)
    )
    # The ground between the text and a stripe stands out too, but it is the stripe that differs from that ground.
    standing = np.minimum(np.maximum(light, dark), np.abs(shades - np.median(shades[:3])))
    return shades, np.maximum(standing - (high - low), 0)
