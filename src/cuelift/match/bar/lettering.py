"""One field, as the recogniser reads it best: alone, whole, and dark on light."""

import numpy as np

from cuelift.arrays import Pixels
from cuelift.match.bar.marks import Field, Line

# Lengths are in heights of the text.
_TAILS = 0.5  # reach this far beyond the rest of a field
_BESIDE = 0.25  # the ground is sampled within this of a field's ends
_MARGIN_ROWS, _MARGIN_COLUMNS = 0.2, 0.35


def lettering(line: Line, field: Field) -> Pixels:
    text_px, luma = line.strip.text_px, line.strip.luma
    tail, beside = round(_TAILS * text_px), max(round(_BESIDE * text_px), 2)
    first = max(field.top - tail, 0)
    top, bottom = field.top - first, field.bottom - first
    columns = np.clip(np.arange(field.left - beside, field.right + beside), 0, luma.shape[1] - 1)
    patch = luma[first : field.bottom + tail, columns].astype(np.float32)
    if patch[top:bottom, beside:-beside].mean() < np.median(patch[top:bottom, [beside - 2, 1 - beside]]):
        patch = 255 - patch
    ends = [np.median(side, axis=1) for side in (patch[:, : beside - 1], patch[:, 1 - beside :])]
    body = patch[:, beside - 1 : 1 - beside]
    ink = np.maximum(body - np.linspace(ends[0], ends[1], body.shape[1], axis=1), 0)
    ink = np.minimum(ink / max(ink[top:bottom].max(), 1), 1)

    in_text = ink.max(axis=1) > 0.4
    while top > 0 and in_text[top - 1]:
        top -= 1
    while bottom < len(ink) and in_text[bottom]:
        bottom += 1
    ink = ink[max(top - 1, 0) : bottom + 1]

    rows, sides = (round(margin * text_px) for margin in (_MARGIN_ROWS, _MARGIN_COLUMNS))
    return np.asarray(255 * (1 - np.pad(ink, ((rows, rows), (sides, sides)))), np.uint8)
