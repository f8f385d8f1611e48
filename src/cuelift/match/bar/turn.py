"""Which player the bar marks as being at the table."""

import numpy as np

from cuelift.match.bar.marks import INK_LEVELS, Field, Line

# Lengths are in heights of the text.
_OFF_CENTRE = 0.3
_UNDERLINE_DROP, _UNDERLINE_THICKNESS = 0.7, 0.4
_LEAST_CONTRAST = 0.45  # of the name's; what is fainter belongs to the scenery


def marked_side(line: Line, names: tuple[Field, Field]) -> int | None:
    middle = (names[0].right + names[1].left) / 2
    sides = set()
    for marker in line.markers:
        side = int(marker.left > middle)
        if _belongs_to(line, marker, names[side], inside=names[0].left < marker.left < names[1].right):
            sides.add(side)
    sides = sides or {side for side in (0, 1) if _is_underlined(line, names[side])}
    return sides.pop() if len(sides) == 1 else None


def _belongs_to(line: Line, marker: Field, name: Field, *, inside: bool) -> bool:
    text_px = line.strip.text_px
    if abs(marker.top + marker.bottom - line.strip.top - line.strip.bottom) / 2 > _OFF_CENTRE * text_px:
        return False
    if inside:
        return True
    contrast, name_contrast = (int(line.ink[:, it.left : it.right].max()) for it in (marker, name))
    between = line.strip.luma[[line.above, line.below], min(marker.right, name.right) : max(marker.left, name.left)]
    on_one_panel = not between.size or np.ptp(between, axis=1).min() < INK_LEVELS
    return bool(on_one_panel and contrast > _LEAST_CONTRAST * name_contrast)


def _is_underlined(line: Line, name: Field) -> bool:
    """Whether the name's ground ends in a thin, even stripe."""
    text_px = line.strip.text_px
    rows = line.strip.luma[min(line.below, name.bottom) :, name.left : name.right].astype(np.int16)
    shades, uneven = np.median(rows, axis=1), np.ptp(rows, axis=1) > INK_LEVELS
    stripe = np.flatnonzero(abs(shades - shades[:1]) > 2 * INK_LEVELS)
    if not len(stripe) or stripe[0] > _UNDERLINE_DROP * text_px or uneven[stripe[0]]:
        return False
    onward = shades[stripe[0] :][: round(_UNDERLINE_THICKNESS * text_px) + 1]
    toward_ground = np.sign(shades[0] - onward[0]) * onward
    return bool((toward_ground - np.minimum.accumulate(toward_ground)).max() > INK_LEVELS)
