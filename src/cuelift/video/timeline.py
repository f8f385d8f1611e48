"""The display order and time of every frame, from packet timestamps that may be missing, wrong or reset."""

import numpy as np

from cuelift.arrays import Flags, Floats, Ints

_REORDER_FRAMES = 32  # no codec shows a frame further than this from its place in the file
_LONGEST_B_RUN = 16  # that encoders make; in a longer one the B pictures are shown in turn
_CLOCK_RESET_S = 3600.0  # a longer gap is another clock, not a pause in the recording
_MIN_STEP = 0.01  # of a frame: keeps times strictly increasing where a muxer repeated a timestamp


def usual_step_s(stamps_s: Floats, fallback_s: float) -> float:
    steps = np.diff(np.sort(stamps_s[np.isfinite(stamps_s)]))
    return float(np.median(steps[steps > 0])) if (steps > 0).any() else fallback_s


def steady_clock(stamps_s: Floats, is_key: Flags, step_s: float) -> Floats:
    """Times for packets in decoding order, on one clock that starts at 0.

    Gaps are kept, since time did pass. Where the clock was set back, the time runs on from the frame before.
    """
    reach_s = _REORDER_FRAMES * step_s
    stamps_s = _filled(_without_outliers(stamps_s, reach_s), step_s)
    jumps_s = np.diff(stamps_s)
    # A key frame is shown after everything that was decoded before it.
    resets = (jumps_s < -reach_s) | (jumps_s > _CLOCK_RESET_S) | (is_key[1:] & (jumps_s < 0))
    pieces, start_s = [], 0.0
    for piece in np.split(stamps_s, np.flatnonzero(resets) + 1):
        pieces.append(piece - piece.min() + start_s)
        start_s = pieces[-1].max() + step_s
    return np.concatenate(pieces)


def in_display_order(times_s: Floats, early: Flags) -> Floats:
    """Hand out times that rise in decoding order so that each run of early pictures precedes the picture before it."""
    runs = _early_runs(early)
    ordinals = np.arange(len(early))
    anchors = np.maximum.accumulate(np.where(early, 0, ordinals))
    return np.asarray(times_s[ordinals + runs - (early & (runs[anchors] > 0))])


def without_encoder_delay(times_s: Floats, early: Flags, step_s: float) -> Floats:
    """Xvid leaves a frame empty whenever it first has to hold back one more B picture. No time passes there."""
    held_back = np.diff(np.maximum.accumulate(_early_runs(early)), prepend=0)
    empty = np.round(np.diff(times_s, prepend=times_s[0]) / step_s) - 1
    return np.asarray(times_s - np.cumsum(np.clip(empty, 0, held_back)) * step_s)


def _early_runs(early: Flags) -> Ints:
    """For each picture that is in turn, how many early ones follow it; 0 for the others."""
    anchors = np.flatnonzero(~early)
    runs = np.zeros(len(early), np.int64)
    runs[anchors] = np.diff(anchors, append=len(early)) - 1
    return np.where(runs > _LONGEST_B_RUN, 0, runs)


def strictly_increasing(times_s: Floats, step_s: float) -> Floats:
    """Sorted times, with repeats moved just apart."""
    if (np.diff(times_s) > 0).all():
        return times_s
    ramp = np.arange(len(times_s)) * step_s * _MIN_STEP
    return np.asarray(np.maximum.accumulate(times_s - ramp) + ramp)


def second_fields(durations_s: Floats, frame_s: float) -> Flags:
    """Which packets complete a frame that the packet before began: broadcasts may code each field alone."""
    is_field = np.abs(durations_s / frame_s - 0.5) < 0.1
    fields_so_far = np.cumsum(is_field)
    in_this_run: Ints = fields_so_far - np.maximum.accumulate(np.where(is_field, 0, fields_so_far))
    return np.asarray(is_field & (in_this_run % 2 == 0))


def _without_outliers(stamps_s: Floats, reach_s: float) -> Floats:
    """A single stamp far from two neighbours that agree is damage, not two jumps of the clock."""
    before, own, after = stamps_s[:-2], stamps_s[1:-1], stamps_s[2:]
    cleaned = stamps_s.copy()
    cleaned[1:-1][(np.abs(own - before) > 2 * reach_s) & (np.abs(after - before) < reach_s)] = np.nan
    return cleaned


def _filled(stamps_s: Floats, step_s: float) -> Floats:
    """Count on from the last stamp where there is none."""
    known = np.isfinite(stamps_s)
    places = np.arange(len(stamps_s))
    if not known.any():
        return places * step_s
    anchors = np.maximum.accumulate(np.where(known, places, known.argmax()))
    return np.asarray(stamps_s[anchors] + (places - anchors) * step_s)
