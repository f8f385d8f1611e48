"""Which of a video's measured shots each correction is about. It goes by time, since a new analysis renumbers them."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from cuelift.arrays import Floats
from cuelift.season import columns
from cuelift.season.corrections.entries import ShotCorrection

# Another analysis of the same video moves a shot's ends by less than this, unless it tells another story.
_SAME_MOMENT_S = 1.0
_SAME_SHARE = 0.5  # of two spans together that both cover
_MARGIN_S = 0.1  # so that a shot of no length overlaps itself


class Fit:
    def __init__(self, corrections: Sequence[ShotCorrection], spans: pa.Table) -> None:
        starts_s, ends_s = columns.numbers(spans, "start_s"), columns.numbers(spans, "end_s")
        shots = {it: _fitting_shot(it, starts_s, ends_s) for it in corrections}
        self.shots = {correction: shot for correction, shot in shots.items() if shot is not None}
        self.removed = {shot for correction, shot in self.shots.items() if correction.change.removed}
        self.kept = [shot for shot in range(len(spans)) if shot not in self.removed]


def _fitting_shot(correction: ShotCorrection, starts_s: Floats, ends_s: Floats) -> int | None:
    """A removal must fit at both ends, lest it take a real shot with it."""
    start_s, end_s = correction.start_s, correction.end_s
    shared_s = np.minimum(ends_s, end_s) - np.maximum(starts_s, start_s) + _MARGIN_S
    share = shared_s / (np.maximum(ends_s, end_s) - np.minimum(starts_s, start_s) + _MARGIN_S)
    same_start, same_end = np.abs(starts_s - start_s) <= _SAME_MOMENT_S, np.abs(ends_s - end_s) <= _SAME_MOMENT_S
    if correction.change.removed:
        fits = same_start & same_end & (share >= _SAME_SHARE)
    else:
        shorter_s = np.minimum(ends_s - starts_s, end_s - start_s) + _MARGIN_S
        fits = (share >= _SAME_SHARE) | ((same_start | same_end) & (shared_s >= _SAME_SHARE * shorter_s))
    return int(np.where(fits, share, -1).argmax()) if fits.any() else None
