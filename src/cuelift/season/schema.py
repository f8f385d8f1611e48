"""The store's tables, and the way from an analysis to their rows and back."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pyarrow as pa

from cuelift.records.shots import Analysis, Ball, Event, Pot, Shot, Track, View

FORMAT_VERSION = 1

Row = dict[str, Any]

_TEXT, _COUNT, _REAL, _FLAG = pa.string(), pa.int32(), pa.float64(), pa.bool_()
_CAMERA = [f"camera_{row}{column}" for row in range(3) for column in range(4)]
_SPAN = {"start_frame": _COUNT, "end_frame": _COUNT, "start_s": _REAL, "end_s": _REAL}
_PLACE = {"x_mm": _REAL, "y_mm": _REAL}
_SHOT = {
    **_SPAN,
    "seen": _TEXT,
    "at_rest": _FLAG,
    "first_hit": _TEXT,
    "cue_speed_mm_s": _REAL,
    "cue_distance_mm": _REAL,
    "frame_of_play": _COUNT,
    "break_index": _COUNT,
    "points_potted": _COUNT,
}
_COLUMNS = {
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
    "views": {"view": _COUNT, **_SPAN, **dict.fromkeys(_CAMERA, _REAL)},
    "shots": {"shot": _COUNT, **_SHOT, "in_off": _FLAG},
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
SCHEMAS = {name: pa.schema({"video_id": _TEXT, **columns}) for name, columns in _COLUMNS.items()}


def to_tables(video: Row, analysis: Analysis | None) -> dict[str, pa.Table]:
    """All tables of one video, rounded as its JSON is. `video` holds the columns that the analysis does not know."""
    rows: dict[str, list[Row]] = {name: [] for name in SCHEMAS}
    rows["videos"].append({**video, "warnings": [], **(_summary(analysis) if analysis else {})})
    shots = analysis.shots if analysis else ()
    for number, view in enumerate(analysis.views if analysis else ()):
        rows["views"].append({"view": number, **view.to_dict(), **dict(zip(_CAMERA, view.camera.flat, strict=True))})
    points = [SCHEMAS["points"].empty_table()]
    for number, shot in enumerate(shots):
        record = {"shot": number, **shot.to_dict()}
        rows["shots"].append({name: record.get(name) for name in SCHEMAS["shots"].names})
        rows["pots"] += [{"shot": number, **asdict(pot)} for pot in shot.pots]
        rows["events"] += [{"shot": number, **_flat(event)} for event in record["events"]]
        for moment in ("before", "after"):
            rows["balls"] += [{"shot": number, "moment": moment, **_flat(ball)} for ball in record[moment]]
        # Shot by shot, since a match's points as Python objects would take hundreds of megabytes.
        own = [
            {"shot": number, "track": track_number, "colour": track["colour"], **_flat(point)}
            for track_number, track in enumerate(record["tracks"])
            for point in track["points"]
        ]
        points.append(_table("points", video["video_id"], own))
    tables = {name: _table(name, video["video_id"], own) for name, own in rows.items()}
    return {**tables, "points": pa.concat_tables(points)}


def to_analysis(tables: Mapping[str, pa.Table]) -> Analysis:
    """The analysis that one video's tables hold."""
    (video,) = tables["videos"].to_pylist()
    pots, balls, events = (_by_shot(tables[name]) for name in ("pots", "balls", "events"))
    tracks = _tracks_by_shot(tables["points"])
    views = tuple(
        View(**_only(row, _SPAN), camera=np.reshape([row[name] for name in _CAMERA], (3, 4)))
        for row in tables["views"].to_pylist()
    )
    shots = tuple(
        Shot(
            **_only(row, _SHOT),
            before=_balls(balls[row["shot"]], "before"),
            after=_balls(balls[row["shot"]], "after"),
            tracks=tuple(tracks[row["shot"]]),
            pots=tuple(Pot(pot["colour"], pot["pocket"]) for pot in pots[row["shot"]]),
            events=tuple(map(_event, events[row["shot"]])),
        )
        for row in tables["shots"].to_pylist()
    )
    size_px = (video["width_px"], video["height_px"])
    warnings = tuple(video["warnings"])
    return Analysis(video["source"], video["frames"], video["duration_s"], size_px, views, shots, warnings)


def _summary(analysis: Analysis) -> Row:
    return {
        "frames": analysis.frames,
        "duration_s": round(analysis.duration_s, 4),
        "width_px": analysis.size_px[0],
        "height_px": analysis.size_px[1],
        "shots": len(analysis.shots),
        "warnings": list(analysis.warnings),
    }


def _table(name: str, video_id: str, rows: list[Row]) -> pa.Table:
    return pa.Table.from_pylist([{**row, "video_id": video_id} for row in rows], SCHEMAS[name])


def _flat(record: Row) -> Row:
    """The record with its pairs as x and y columns."""
    flat = dict(record)
    for unit in ("px", "mm"):
        flat[f"x_{unit}"], flat[f"y_{unit}"] = record.get(unit) or (None, None)
    return flat


def _only(row: Row, names: Mapping[str, object]) -> Row:
    return {name: row[name] for name in names}


def _by_shot(table: pa.Table) -> dict[int, list[Row]]:
    rows = defaultdict(list)
    for row in table.to_pylist():
        rows[row["shot"]].append(row)
    return rows


def _balls(rows: list[Row], moment: str) -> tuple[Ball, ...]:
    return tuple(Ball(row["colour"], (row["x_mm"], row["y_mm"])) for row in rows if row["moment"] == moment)


def _event(row: Row) -> Event:
    return Event(row["kind"], row["frame"], row["t"], row["colour"], row["target"], (row["x_mm"], row["y_mm"]))


def _tracks_by_shot(points: pa.Table) -> dict[int, list[Track]]:
    column = {name: points[name].to_numpy() for name in points.column_names if name not in ("video_id", "colour")}
    px, mm = (np.column_stack([column[f"x_{unit}"], column[f"y_{unit}"]]) for unit in ("px", "mm"))
    starts = np.flatnonzero(np.diff(column["shot"], prepend=-1) | np.diff(column["track"], prepend=-1)).tolist()
    tracks = defaultdict(list)
    for start, end in zip(starts, [*starts[1:], len(points)], strict=False):
        own, colour = slice(start, end), points["colour"][start].as_py()
        track = Track(colour, column["frame"][own], column["t"][own], px[own], mm[own], column["observed"][own])
        tracks[int(column["shot"][start])].append(track)
    return tracks
