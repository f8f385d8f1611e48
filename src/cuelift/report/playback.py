"""A video's shots as the page plays them. Times are seconds from each shot's start.

A season has tens of millions of points, so they are packed by NumPy for a whole video at once.
"""

import math
import struct
from base64 import b64encode
from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cuelift.arrays import Flags, Floats, Ints
from cuelift.game.colours import COLOURS
from cuelift.game.values import Pair, Table
from cuelift.records.diagram import Link, links
from cuelift.records.stroke import cueing
from cuelift.report.doubts import SDS, is_doubtful
from cuelift.report.journeys import Ends, stitch
from cuelift.season import columns
from cuelift.season.schema import Row
from cuelift.season.stored_video import StoredVideo

SHOTS_A_FILE = 100  # a few hundred kilobytes, which load between two key presses

# A point is its milliseconds times four plus the link that leads to it, and then x and y in millimetres.
_POINT = np.dtype([("moment", "<i4"), ("x", "<i2"), ("y", "<i2")])
_pack_point = struct.Struct("<ihh").pack
_DOUBT_SPACING_DIAMETERS = 3.0  # along a path, so that its error bars stay apart
_TRACKS_APART_S = 1e4
_THINNING_PASSES, _THINNING_MM = 3, 1.0  # each pass moves a path by less than that
_NUMBERS = {colour: number for number, colour in enumerate(COLOURS)}
_STROKE_VALUES = {"speed": "speed_mm_s", "top": "top_spin", "side": "side_spin"}
_SHOT_COLUMNS = (
    *("start_s", "end_s", "start_frame", "end_frame", "seen", "at_rest", "first_hit", "ball_on", "stroke_rms_mm"),
    "playback_rate",
    *(f"stroke_{kind}{name}" for kind in ("", "sd_") for name in _STROKE_VALUES.values()),
)
_PLACE_COLUMNS = ("shot", "colour", "x_mm", "y_mm", "sd_x_mm", "sd_y_mm")

Details = dict[str, Any]


class _Track(NamedTuple):
    colour: str
    first_mm: Pair
    last_mm: Pair
    first_s: float
    last_s: float
    packed: bytes


@dataclass(frozen=True, eq=False)
class _AllPoints:
    """Every track of a video end to end, which is what `links` takes for one path."""

    frame: Ints
    t: Floats
    mm: Floats
    observed: Flags
    colour: str = ""


def play_video(video: StoredVideo) -> list[Details]:
    table, shots = video.snooker_table, video.table("shots", _SHOT_COLUMNS)
    points = video.table("points", [*_PLACE_COLUMNS, "track", "frame", "t", "observed"])
    balls = video.table("balls", [*_PLACE_COLUMNS, "moment"])
    before, after = (balls.filter(columns.codes(balls, "moment", [moment]) == 0) for moment in ("before", "after"))
    tracks = _tracks(points, columns.numbers(shots, "start_s"))
    doubts = _doubts(after, table, along_paths=False), _doubts(points, table, along_paths=True)
    views = video.table("views", ["start_s", "end_s", "whole_table", "moving"]).to_pylist()
    each = zip(
        shots.to_pylist(),
        *(columns.rows_by_shot(rows, len(shots), "colour", "x_mm", "y_mm") for rows in (before, after)),
        columns.rows_by_shot(video.table("pots"), len(shots), "colour", "pocket"),
        columns.rows_by_shot(video.table("events"), len(shots), "t", "kind", "colour", "target", "x_mm", "y_mm"),
        strict=True,
    )
    played = []
    for number, (shot, first, last, pots, events) in enumerate(each):
        start_s, length_s, own = shot["start_s"], shot["end_s"] - shot["start_s"], tracks[number]
        layouts = ([(colour, (x, y)) for colour, x, y in layout] for layout in (first, last))
        resting, tracked, untracked = stitch(next(layouts), next(layouts), [it[:3] for it in own], pots, table)
        ways = [*zip(tracked, own, strict=True), *((ends, None) for ends in untracked)]
        played.append(
            {
                **_facts(shot),
                "onCamera": [] if shot["seen"] == "none" else _on_camera(views, start_s, shot["end_s"]),
                "resting": [(_NUMBERS[colour], round(x), round(y)) for colour, (x, y) in resting],
                "moving": [(_NUMBERS[ends.colour], ends.potted, _way(ends, track, length_s)) for ends, track in ways],
                "ballDoubts": doubts[0][number],
                "pathDoubts": doubts[1][number],
                "events": [(round(t - start_s, 3), *what, round(x), round(y)) for t, *what, x, y in events],
            }
        )
    return played


def _facts(shot: Row) -> Details:
    stroke = None
    if shot["stroke_rms_mm"] is not None:
        pairs = {key: (shot[f"stroke_{name}"], shot[f"stroke_sd_{name}"]) for key, name in _STROKE_VALUES.items()}
        struck = cueing(*pairs["top"], *pairs["side"])
        stroke = {key: [_finite(value) for value in pair] for key, pair in pairs.items()}
        stroke |= {"tip": [struck.tip_right, struck.tip_up]}
    return {
        "length": round(shot["end_s"] - shot["start_s"], 3),
        "frames": [shot["start_frame"], shot["end_frame"]],
        "atRest": shot["at_rest"],
        "firstHit": shot["first_hit"],
        "ballOn": shot["ball_on"] and shot["ball_on"].split(),
        "stroke": stroke,
        "playbackRate": _finite(shot["playback_rate"]),
    }


def _finite(value: float | None) -> float | None:
    return round(value, 3) if value is not None and math.isfinite(value) else None


def _on_camera(views: list[Row], start_s: float, end_s: float) -> list[tuple[float, float, bool, bool]]:
    first = bisect_left(views, start_s, key=lambda view: view["end_s"])
    last = bisect_right(views, end_s, key=lambda view: view["start_s"])
    return [
        (
            round(max(view["start_s"], start_s) - start_s, 3),
            round(min(view["end_s"], end_s) - start_s, 3),
            view["whole_table"],
            view["moving"],
        )
        for view in views[first:last]
    ]


def _tracks(points: pa.Table, starts_s: Floats) -> dict[int, list[_Track]]:
    tracks: dict[int, list[_Track]] = defaultdict(list)
    if not len(points):
        return tracks
    edges, shot, mm = columns.track_edges(points), columns.integers(points, "shot"), columns.places_mm(points)
    firsts, lasts, since_s = edges[:-1], edges[1:] - 1, columns.numbers(points, "t") - starts_s[shot]
    apart_s = since_s + _TRACKS_APART_S * np.repeat(np.arange(len(firsts)), np.diff(edges))
    steps = np.append(
        0, links(_AllPoints(columns.integers(points, "frame"), apart_s, mm, columns.flags(points, "observed")))
    )
    steps[firsts] = Link.UNSEEN  # it is used only if a place is put before the track
    packed = np.empty(len(points), _POINT)
    packed["moment"], (packed["x"], packed["y"]) = 4 * np.rint(1000 * since_s) + steps, np.rint(mm).T
    kept = _needed(apart_s, mm @ np.array([1, 1j]), steps, np.append(firsts, lasts))
    data, offsets = packed[kept].tobytes(), (kept.searchsorted(edges) * _POINT.itemsize).tolist()
    ends = (mm[firsts], mm[lasts], since_s[firsts], since_s[lasts])
    each = zip(
        shot[firsts].tolist(), points["colour"].take(firsts).to_pylist(), *(it.tolist() for it in ends), strict=True
    )
    for place, (number, colour, first_mm, last_mm, first_s, last_s) in enumerate(each):
        tracks[number].append(
            _Track(colour, first_mm, last_mm, first_s, last_s, data[offsets[place] : offsets[place + 1]])
        )
    return tracks


def _needed(times_s: Floats, places_mm: NDArray[np.complex128], steps: Ints, tips: Ints) -> Ints:
    """The rows without those that the page would find again by interpolating, which are most of a smooth roll."""
    is_fixed = np.append(steps[:-1] != steps[1:], True)
    is_fixed[tips] = True
    kept = np.arange(len(steps))
    for _ in range(_THINNING_PASSES):
        before, own, after = kept[:-2:2], kept[1:-1:2], kept[2::2]
        along = (times_s[own] - times_s[before]) / np.maximum(times_s[after] - times_s[before], 1e-9)
        off_mm = np.abs(places_mm[before] + along * (places_mm[after] - places_mm[before]) - places_mm[own])
        kept = np.delete(kept, 1 + 2 * np.flatnonzero((off_mm < _THINNING_MM) & ~is_fixed[own]))
    return kept


def _way(ends: Ends, track: _Track | None, length_s: float) -> str:
    """The track's points, after and before any places that the ball went between off camera."""

    def unseen(time_s: float, mm: Pair | None) -> bytes:
        return _pack_point(4 * round(1000 * time_s) + Link.UNSEEN, round(mm[0]), round(mm[1])) if mm else b""

    first_s, last_s = (min(track.first_s, 0), max(track.last_s, length_s)) if track else (0, length_s)
    return b64encode(unseen(first_s, ends.start) + (track.packed if track else b"") + unseen(last_s, ends.end)).decode()


def _doubts(rows: pa.Table, table: Table, *, along_paths: bool) -> dict[int, list[list[int]]]:
    """For each shot, the unsure places with two standard deviations of x and y. Along tracks, only now and then."""
    sd_mm, mm = np.column_stack([columns.numbers(rows, f"sd_{axis}_mm") for axis in "xy"]), columns.places_mm(rows)
    shown = is_doubtful(sd_mm, table)
    if along_paths and shown.any():
        along_mm = np.cumsum(np.hypot(*np.diff(mm, axis=0, prepend=mm[:1]).T))
        shown &= np.diff(along_mm // (_DOUBT_SPACING_DIAMETERS * table.ball_diameter_mm), prepend=-1) > 0
    doubts = defaultdict(list)
    figures = np.rint(np.column_stack([mm[shown], np.minimum(SDS * sd_mm[shown], table.length_mm)])).astype(int)
    for shot, own in zip(columns.integers(rows, "shot")[shown].tolist(), figures.tolist(), strict=True):
        doubts[shot].append(own)
    return doubts
