"""Which packets are shown, and when."""

from dataclasses import dataclass

import numpy as np

from cuelift.arrays import Flags, Floats
from cuelift.errors import InputError
from cuelift.video import timeline
from cuelift.video.container import Demuxer
from cuelift.video.headers import Role

_FALLBACK_RATE = 25
_PROGRESSIVE_FIELD_ORDERS = (0, 1)
_NEARLY_ALL = 0.9  # damage may spoil the others


@dataclass(frozen=True)
class Schedule:
    times_s: Floats  # of each packet in decoding order; NaN if it is not shown
    step_s: float  # the usual time between frames
    ordered: bool  # false if neighbouring B pictures may have each other's times


def schedule_of(demuxer: Demuxer, packets: np.ndarray, repeated: Flags) -> Schedule:
    stream, decoder = demuxer.stream, demuxer.decoder
    tick_s = float(stream.time_base or 1)
    shown = (packets["discarded"] == 0) & (packets["role"] != Role.UNSEEN) & ~repeated
    may_have_fields = getattr(decoder, "field_order", None) not in _PROGRESSIVE_FIELD_ORDERS  # PyAV 15 cannot tell
    if demuxer.codec == "h264" and may_have_fields and decoder.framerate:
        shown &= ~timeline.second_fields(packets["duration"] * tick_s, float(1 / decoder.framerate))
    if not shown.any():
        raise InputError(demuxer.source, "the video has no frames")

    stamps, early = packets["pts"][shown], packets["role"][shown] == Role.EARLY
    stamped_in_order = _stamps_give_order(demuxer, stamps, early)
    if not stamped_in_order:  # one of the two clocks counts the packets, and FFmpeg has guessed the other
        stamps = max(packets["dts"][shown], stamps, key=_rises)
    rate = float(stream.guessed_rate or stream.average_rate or _FALLBACK_RATE)
    step_s = timeline.usual_step_s(stamps * tick_s, 1 / rate)
    shown_s = timeline.steady_clock(stamps * tick_s, packets["key"][shown] > 0, step_s)
    if not stamped_in_order:
        if demuxer.codec == "mpeg4":
            shown_s = timeline.without_encoder_delay(shown_s, early, step_s)
        shown_s = timeline.in_display_order(shown_s, early)
    times_s = np.full(len(packets), np.nan)
    times_s[shown] = shown_s
    # MPEG-4 never reorders B pictures among themselves.
    return Schedule(times_s, step_s, stamped_in_order or demuxer.codec == "mpeg4")


def _rises(stamps: Floats) -> int:
    return int((np.diff(stamps) > 0).sum())


def _stamps_give_order(demuxer: Demuxer, stamps: Floats, early: Flags) -> bool:
    """AVI, bare streams, and files that were copied from them, only count their packets."""
    goes_back = np.diff(stamps) < 0
    follows_in_turn = early[1:] & ~early[:-1]
    if follows_in_turn.any() and demuxer.codec == "mpeg4":
        return demuxer.kind != "avi" and bool(goes_back[follows_in_turn].mean() > _NEARLY_ALL)
    if not demuxer.decoder.has_b_frames:
        return True
    return bool(np.isfinite(stamps).mean() > _NEARLY_ALL and goes_back.any())
