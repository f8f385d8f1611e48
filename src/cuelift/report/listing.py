"""What the page holds of a video: a few short columns for every shot. It needs no tracks, so it is quick to make."""

import math
from typing import Any

import numpy as np
import pyarrow as pa

from cuelift.arrays import Flags, Floats, Ints
from cuelift.game.colours import COLOURS
from cuelift.records.stroke import cueing
from cuelift.report.words import POCKET_WORDS
from cuelift.season import columns
from cuelift.season.stored_video import StoredVideo

SEEN = ("whole", "part", "none")
HEIGHTS = ("screw", "stun", "follow")
SIDES = ("left", "right")
POCKETS = (*POCKET_WORDS, None)

Listing = dict[str, Any]

_SPINS = ("stroke_top_spin", "stroke_sd_top_spin", "stroke_side_spin", "stroke_sd_side_spin")
_SHOT_COLUMNS = (
    *("start_s", "end_s", "seen", "at_rest", "cue_speed_mm_s", "cue_distance_mm", "pots_known", "points_potted"),
    *("frame_of_play", "break_index", "player", "foul", "foul_points", "bar_points_left", "bar_points_right"),
    *("warnings", "confidence", "corrected", *_SPINS),
)


def list_video(video: StoredVideo, attempts: pa.Table) -> Listing:
    (row,), shots = video.table("videos").to_pylist(), video.table("shots", _SHOT_COLUMNS)
    names = shots["player"].to_pylist()
    players = [name for name in dict.fromkeys(names) if name is not None]
    own = {"player": [None if name is None else players.index(name) for name in names]}
    return {
        "warnings": [warning for warning in row["warnings"] or () if not warning.startswith("shot ")],
        "scoreChanges": row["score_changes"] or 0,
        "scoreExplained": row["score_explained"],
        "players": players,
        "frames": [
            {
                "number": frame["frame_of_play"],
                "players": _pair(frame["players_left"], frame["players_right"]),
                "points": _pair(frame["points_left"], frame["points_right"]),
                "inMatch": frame["match_frame"],
                "winner": frame["winner"],
            }
            for frame in video.table("frames_of_play").to_pylist()
        ],
        "columns": own | _of_shots(shots) | _of_cue_ball(video, shots) | _of_pots(video, attempts, len(shots)),
    }


def _of_shots(shots: pa.Table) -> Listing:
    held = shots.to_pydict()
    struck = list(map(cueing, *(held[name] for name in _SPINS)))
    return {
        "start": held["start_s"],
        "end": [round(end_s, 2) for end_s in held["end_s"]],
        "seen": [SEEN.index(seen) for seen in held["seen"]],
        "speed": [*map(_whole, held["cue_speed_mm_s"])],
        "travel": [*map(_whole, held["cue_distance_mm"])],
        "potsKnown": columns.pots_known(shots).astype(int).tolist(),
        "points": held["points_potted"],
        "frameOfPlay": held["frame_of_play"],
        "breakIndex": held["break_index"],
        "height": [it.height and HEIGHTS.index(it.height) for it in struck],
        "side": [it.side and SIDES.index(it.side) for it in struck],
        "foul": [kind and [kind, points] for kind, points in zip(held["foul"], held["foul_points"], strict=True)],
        "score": [*map(_pair, held["bar_points_left"], held["bar_points_right"])],
        "warnings": [text.split("\n") if text else None for text in held["warnings"]],
        "confidence": [chance and round(chance, 3) for chance in held["confidence"]],
        "corrected": [int(bool(flag)) for flag in held["corrected"]],
    }


def _of_cue_ball(video: StoredVideo, shots: pa.Table) -> Listing:
    """Its contacts are counted only on shots that were seen whole."""
    events = video.table("events", ["shot", "kind", "colour"])
    is_own, kinds = (
        columns.codes(events, "colour", ["white"]) == 0,
        columns.codes(events, "kind", ["strike", "hit", "cushion"]),
    )
    strikes, hits, cushions = (
        np.bincount(columns.integers(events, "shot")[is_own & (kinds == kind)], minlength=len(shots))
        for kind in range(3)
    )
    balls = video.table("balls", ["shot", "moment", "colour", "x_mm", "y_mm"])
    balls = balls.filter(columns.codes(balls, "colour", ["white"]) == 0)
    places = np.full((2, len(shots), 2), np.nan)
    places[columns.codes(balls, "moment", ["before", "after"]), columns.integers(balls, "shot")] = columns.places_mm(
        balls
    )
    seen = columns.codes(shots, "seen", SEEN)
    is_whole, is_part = seen == SEEN.index("whole"), seen == SEEN.index("part")
    return {
        "before": _places(places[0], ~is_part | (strikes > 0)),  # else it may have been first seen rolling
        "after": _places(places[1], columns.flags(shots, "at_rest")),
        "hits": _where(is_whole, hits),
        "cushions": _where(is_whole, cushions),
        "aimSeen": (is_whole | (hits > 0)).astype(int).tolist(),
    }


def _of_pots(video: StoredVideo, attempts: pa.Table, shots: int) -> Listing:
    pots = columns.rows_by_shot(video.table("pots"), shots, "colour", "pocket")
    tried = columns.rows_by_shot(attempts, shots, "distance_mm", "cut_deg", "potted", "colour", "pocket")
    return {
        "pots": [[[COLOURS.index(colour), POCKETS.index(pocket)] for colour, pocket in own] for own in pots],
        "attempt": [_attempt(*own[0]) if own else None for own in tried],
    }


def _attempt(distance_mm: float, cut_deg: float, potted: bool, colour: str, pocket: str) -> list[float]:
    return [int(distance_mm), cut_deg, int(potted), COLOURS.index(colour), POCKETS.index(pocket)]


def _pair(left: object, right: object) -> list[object] | None:
    return None if left is None or right is None else [left, right]


def _whole(value: float | None) -> int | None:
    return round(value) if value is not None and math.isfinite(value) else None


def _where(known: Flags, values: Ints) -> list[Any]:
    return [value if is_known else None for is_known, value in zip(known.tolist(), values.tolist(), strict=True)]


def _places(mm: Floats, known: Flags) -> list[Any]:
    return _where(known & np.isfinite(mm).all(axis=1), np.rint(np.nan_to_num(mm)).astype(int))
