"""Warnings that say which times of a video are missing or damaged."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from cuelift.arrays import Floats

if TYPE_CHECKING:
    from cuelift.video.container import Demuxer

Stretch = tuple[float, float]

# Damage smears later frames until the next key frame. Without one, the picture has mostly been repainted by now.
SMEAR_S = 10.0

# Variable-rate video drops a few frames at a time; a pause of both this many frames and this long is a hole.
_GAP_FRAMES = 8
_GAP_S = 0.3
_END_FRAMES = 3  # headers round the length by a frame or two
_LONGER_SOUND_S = 1.0  # the length of a whole file includes sound that may outlast the picture
_TS_PACKET_BYTES = (188, 192, 204)
_PASSED_OVER_S = 1.0  # of the file at its usual bit rate; muxers keep the streams closer together than this
_MAX_LISTED = 20


def describe(lost: Iterable[Stretch], what: str = "could not be decoded") -> tuple[str, ...]:
    """A warning for each stretch, with those that touch joined."""
    joined: list[Stretch] = []
    for start_s, end_s in sorted(lost):
        if joined and start_s <= joined[-1][1]:
            start_s, end_s = joined[-1][0], max(end_s, joined.pop()[1])
        joined.append((start_s, end_s))
    lines = [f"{start_s:.2f} s to {end_s:.2f} s {what}" for start_s, end_s in joined[:_MAX_LISTED]]
    if rest := joined[_MAX_LISTED:]:
        total_s = sum(end_s - start_s for start_s, end_s in rest)
        lines.append(
            f"{total_s:.2f} s more, in {len(rest)} stretches from {rest[0][0]:.2f} s to {rest[-1][1]:.2f} s, {what}"
        )
    return tuple(lines)


def _gap_s(step_s: float) -> float:
    return max(_GAP_S, _GAP_FRAMES * step_s)


def before_hole(times_s: Floats, step_s: float) -> int:
    """How many of these packets, in decoding order, come before the first hole in their times."""
    shown_s = np.sort(times_s)
    holes = np.flatnonzero(np.diff(shown_s) > _gap_s(step_s))
    return int(np.argmax(times_s > shown_s[holes[0]])) if len(holes) else len(times_s)


def missing(demuxer: "Demuxer", times_s: Floats, step_s: float, *, joined_late: bool) -> tuple[str, ...]:
    """What the timestamps and the header show to be absent. `joined_late`: the file starts between key frames."""
    edges_s = np.append(-step_s, times_s)
    gaps = np.flatnonzero(np.diff(edges_s) > _gap_s(step_s))
    holes = [(float(edges_s[gap] + step_s), float(edges_s[gap + 1])) for gap in gaps]
    unshown = [holes.pop(0)] if joined_late and holes and gaps[0] == 0 else []
    warnings = describe(unshown, "cannot be shown: the recording starts between key frames")
    warnings += describe(holes, "has no frames: the file is damaged there, or its clock jumps")
    end_s = float(times_s[-1] + step_s)
    declared_s, slack_s = _declared_s(demuxer)
    if declared_s > end_s + slack_s + _END_FRAMES * step_s:
        return (*warnings, f"the file is cut short: {end_s:.2f} s to {declared_s:.2f} s is missing")
    if demuxer.kind == "mpegts":
        size_bytes = Path(demuxer.source).stat().st_size
        if all(size_bytes % packet_bytes for packet_bytes in _TS_PACKET_BYTES):
            return (*warnings, f"the file is cut short: anything after {end_s:.2f} s is missing")
    return warnings


def written_twice(times_s: Floats, step_s: float) -> tuple[str, ...]:
    """A warning for each stretch of the frames that were repeated."""
    times_s = np.unique(times_s[np.isfinite(times_s)])
    runs = np.split(times_s, np.flatnonzero(np.diff(times_s) > _gap_s(step_s)) + 1)
    stretches = [(float(run[0]), float(run[-1] + step_s)) for run in runs if len(run)]
    return describe(stretches, "is repeated in the file; it was read once")


def passed_over(demuxer: "Demuxer", packets: np.ndarray, times_s: Floats) -> tuple[str, ...]:
    """Long parts of a transport stream without the picture, as where it turns to another programme."""
    placed = (packets["position"] >= 0) & np.isfinite(times_s)
    if demuxer.kind != "mpegts" or placed.sum() < 2:
        return ()
    size_bytes, positions = Path(demuxer.source).stat().st_size, packets["position"][packets["position"] >= 0]
    between = np.diff(positions, prepend=0, append=size_bytes)
    between[1:] -= packets["size"][packets["position"] >= 0]
    reached_s = np.append(0, np.fmax.accumulate(np.nan_to_num(times_s))[packets["position"] >= 0])
    usual_bytes_s = (size_bytes - between.max()) / max(reached_s[-1], _PASSED_OVER_S)
    long = np.flatnonzero(between > _PASSED_OVER_S * usual_bytes_s)
    if not len(long):
        return ()
    share, cause = between[long].sum() / size_bytes, "it holds another programme, or no picture"
    return (f"{share:.0%} of the file was not read, first at {reached_s[long[0]]:.2f} s: {cause}",)


def _declared_s(demuxer: "Demuxer") -> tuple[float, float]:
    """The length that the header gives (0 if there is none), and by how much it may exceed the picture's."""
    container, stream, kind = demuxer.container, demuxer.stream, demuxer.kind
    tick_s = float(stream.time_base or 0)
    if demuxer.is_unindexed:  # these lengths are only guessed from the timestamps
        return 0.0, 0.0
    if kind == "avi":
        return stream.frames * tick_s, 0.0
    if kind == "mov" and stream.duration:
        return stream.duration * tick_s, 0.0
    slack_s = _LONGER_SOUND_S if len(container.streams) > 1 else 0.0
    end_s = (container.duration or 0) / 1e6
    if kind in ("matroska", "nut"):  # these count from zero, wherever the picture starts
        end_s -= (stream.start_time or 0) * tick_s
    return end_s, slack_s
