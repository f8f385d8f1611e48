"""The store's tables and their columns.

Those of shots and below hold single values only, since Arrow's joins and most CSV writers refuse lists and structs.
"""

from collections.abc import Sequence
from typing import Any

import pyarrow as pa

FORMAT_VERSION = 3

Row = dict[str, Any]

_TEXT, _COUNT, _REAL, _FLAG = pa.string(), pa.int32(), pa.float64(), pa.bool_()

CAMERA = {f"camera_{row}{column}": _REAL for row in range(3) for column in range(4)}
SPAN = {"start_frame": _COUNT, "end_frame": _COUNT, "start_s": _REAL, "end_s": _REAL}
SHOT = {
    **SPAN,
    "seen": _TEXT,
    "at_rest": _FLAG,
    "first_hit": _TEXT,
    "cue_speed_mm_s": _REAL,
    "cue_distance_mm": _REAL,
    "frame_of_play": _COUNT,
    "break_index": _COUNT,
    "points_potted": _COUNT,
}
STROKE_VALUES = ("t", "speed_mm_s", "direction_deg", "top_spin", "side_spin")
SIDES = ("left", "right")

_PLACE = {"x_mm": _REAL, "y_mm": _REAL}
_SPREAD = {"sd_x_mm": _REAL, "sd_y_mm": _REAL}
_SHOT_RANGE = {"first_shot": _COUNT, "last_shot": _COUNT}


def _sided(name: str, kind: pa.DataType) -> dict[str, pa.DataType]:
    return {f"{name}_{side}": kind for side in SIDES}


_FORMAT_1 = {
    "videos": {
        "source": _TEXT,
        "path": _TEXT,
        "error": _TEXT,
        "frames": _COUNT,
        "duration_s": _REAL,
        "width_px": _COUNT,
        "height_px": _COUNT,
        "shots": _COUNT,
        "warnings": pa.list_(pa.field("element", _TEXT)),
        "method": _TEXT,
        "every_frame": _FLAG,
        "cuelift_version": _TEXT,
    },
    "views": {"view": _COUNT, **SPAN, **CAMERA},
    "shots": {"shot": _COUNT, **SHOT, "in_off": _FLAG},
    "pots": {"shot": _COUNT, "colour": _TEXT, "pocket": _TEXT},
    "balls": {"shot": _COUNT, "moment": _TEXT, "colour": _TEXT, **_PLACE},
    "points": {
        "shot": _COUNT,
        "track": _COUNT,
        "colour": _TEXT,
        "frame": _COUNT,
        "t": _REAL,
        "x_px": _REAL,
        "y_px": _REAL,
        **_PLACE,
        "observed": _FLAG,
    },
    "events": {"shot": _COUNT, "kind": _TEXT, "frame": _COUNT, "t": _REAL, "colour": _TEXT, "target": _TEXT, **_PLACE},
}

# New columns come last, so that readers which count columns still find the old ones.
ADDED_IN_FORMAT_2 = {
    "videos": {"cameras": _TEXT, "score_bar": _FLAG, "score_changes": _COUNT, "score_explained": _REAL},
    "views": {"whole_table": _FLAG, "moving": _FLAG},
    "shots": {
        "pots_known": _FLAG,
        "player": _TEXT,
        "ball_on": _TEXT,
        "foul": _TEXT,
        "foul_points": _COUNT,
        "warnings": _TEXT,
        **{f"stroke_{name}": _REAL for name in STROKE_VALUES},
        **{f"stroke_sd_{name}": _REAL for name in STROKE_VALUES},
        "stroke_rms_mm": _REAL,
        **_sided("bar_players", _TEXT),
        **_sided("bar_points", _COUNT),
        **_sided("bar_frames", _COUNT),
        "bar_best_of": _COUNT,
        "bar_at_table": _COUNT,
    },
    "balls": _SPREAD,
    "points": _SPREAD,
    "cameras": {"view": _COUNT, "frame": _COUNT, **CAMERA},
    "frames_of_play": {
        "frame_of_play": _COUNT,
        **_SHOT_RANGE,
        **_sided("players", _TEXT),
        **_sided("points", _COUNT),
        "winner": _TEXT,
    },
    "breaks": {"break_index": _COUNT, "frame_of_play": _COUNT, "player": _TEXT, **_SHOT_RANGE, "points": _COUNT},
}
ADDED_IN_FORMAT_3 = {
    "videos": {
        "table_length_mm": _REAL,
        "table_width_mm": _REAL,
        "ball_mm": _REAL,
        "from_s": _REAL,
        "to_s": _REAL,
        "parts": pa.list_(pa.field("element", _TEXT)),
    },
    "shots": {"confidence": _REAL, "playback_rate": _REAL, "corrected": _FLAG},
    "attempts": {
        "shot": _COUNT,
        "player": _TEXT,
        "colour": _TEXT,
        "pocket": _TEXT,
        "distance_mm": _REAL,
        "cut_deg": _REAL,
        "potted": _FLAG,
    },
    "frames_of_play": {"match_frame": _COUNT},
}
FORMAT_1_TABLES = tuple(_FORMAT_1)
TWELVE_FOOT_TABLE = {"table_length_mm": 3569.0, "table_width_mm": 1778.0, "ball_mm": 52.5}
# What held for every video that was stored before the column existed. The other new columns are null.
_TRUE_BEFORE = {
    "cameras": "whole",
    "score_bar": False,
    "whole_table": True,
    "moving": False,
    "corrected": False,
    **TWELVE_FOOT_TABLE,
}

_STEPS = (_FORMAT_1, ADDED_IN_FORMAT_2, ADDED_IN_FORMAT_3)
SCHEMAS = {
    name: pa.schema([("video_id", _TEXT), *(column for step in _STEPS for column in step.get(name, {}).items())])
    for name in _FORMAT_1 | ADDED_IN_FORMAT_2 | ADDED_IN_FORMAT_3
}


def conformed(name: str, rows: pa.Table, columns: Sequence[str] | None = None) -> pa.Table:
    """A table of any format with today's columns, or these. Raises KeyError if it lacks one that every format has."""
    schema = SCHEMAS[name] if columns is None else pa.schema(map(SCHEMAS[name].field, columns))
    if rows.schema.equals(schema):
        return rows.replace_schema_metadata()
    present = set(rows.column_names)
    for step in _STEPS[1:]:
        for column, kind in step.get(name, {}).items():
            if column not in present and column in schema.names:
                rows = rows.append_column(column, _filled(_TRUE_BEFORE.get(column), kind, len(rows)))
    return rows.select(schema.names).cast(schema)


def _filled(value: object, kind: pa.DataType, length: int) -> pa.Array:
    return pa.nulls(length, kind) if value is None else pa.repeat(pa.scalar(value, kind), length)
