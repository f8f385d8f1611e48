"""The analysis that one video's tables hold."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa

from cuelift.arrays import Floats
from cuelift.game.snooker import table_of
from cuelift.records.match import Break, Foul, FrameOfPlay, ScoreBar
from cuelift.records.shots import Analysis, Ball, Event, Pot, Shot, Track, View
from cuelift.records.stroke import Stroke, StrokeSd
from cuelift.season.columns import track_edges
from cuelift.season.schema import CAMERA, SHOT, SIDES, SPAN, STROKE_VALUES, Row


def to_analysis(tables: Mapping[str, pa.Table]) -> Analysis:
    (video,) = tables["videos"].to_pylist()
    pots, balls, events = (_grouped(tables[name], "shot") for name in ("pots", "balls", "events"))
    tracks, cameras = _tracks_by_shot(tables["points"]), _grouped(tables["cameras"], "view")
    table = table_of(video["table_length_mm"], video["table_width_mm"], video["ball_mm"])
    shots = tuple(
        Shot(
            **_shot_fields(row),
            before=_balls(balls[row["shot"]], "before"),
            after=_balls(balls[row["shot"]], "after"),
            tracks=tuple(tracks[row["shot"]]),
            pots=tuple(Pot(pot["colour"], pot["pocket"]) for pot in pots[row["shot"]]),
            events=tuple(map(_event, events[row["shot"]])),
            _table=table,
        )
        for row in tables["shots"].to_pylist()
    )
    return Analysis(
        source=video["source"],
        frames=video["frames"],
        duration_s=video["duration_s"],
        size_px=(video["width_px"], video["height_px"]),
        views=tuple(_view(row, cameras[row["view"]]) for row in tables["views"].to_pylist()),
        shots=shots,
        warnings=tuple(video["warnings"]),
        frames_of_play=tuple(map(_frame_of_play, tables["frames_of_play"].to_pylist())),
        breaks=tuple(map(_break, tables["breaks"].to_pylist())),
        score_changes=video["score_changes"] or 0,
        score_explained=video["score_explained"],
        table=table,
    )


def _grouped(table: pa.Table, column: str) -> dict[int, list[Row]]:
    rows = defaultdict(list)
    for row in table.to_pylist():
        rows[row[column]].append(row)
    return rows


def _pair(row: Row, name: str) -> tuple[Any, Any] | None:
    left, right = (row[f"{name}_{side}"] for side in SIDES)
    return None if left is None and right is None else (left, right)


def _camera(row: Row) -> Floats:
    return np.reshape([row[name] for name in CAMERA], (3, 4))


def _view(row: Row, cameras: list[Row]) -> View:
    return View(
        **{name: row[name] for name in SPAN},
        camera=_camera(row),
        whole_table=row["whole_table"],
        cameras=tuple((keyed["frame"], _camera(keyed)) for keyed in cameras),
    )


def _shot_fields(row: Row) -> Row:
    return {
        **{name: row[name] for name in SHOT},
        # Format 1 did not say, so only a shot that was seen whole is sure.
        "pots_known": row["seen"] == "whole" if row["pots_known"] is None else row["pots_known"],
        "stroke": _stroke(row),
        "confidence": row["confidence"],
        "player": row["player"],
        "score_bar": _score_bar(row),
        "ball_on": None if row["ball_on"] is None else tuple(row["ball_on"].split()),
        "foul": None if row["foul"] is None else Foul(row["foul"], row["foul_points"]),
        "warnings": tuple(row["warnings"].split("\n")) if row["warnings"] else (),
    }


def _stroke(row: Row) -> Stroke | None:
    if row["stroke_rms_mm"] is None:
        return None
    sd = StrokeSd(**{name: row[f"stroke_sd_{name}"] for name in STROKE_VALUES})
    values = {name: row[f"stroke_{name}"] for name in STROKE_VALUES}
    return Stroke(**values, sd=sd, rms_mm=row["stroke_rms_mm"], playback_rate=row["playback_rate"])


def _score_bar(row: Row) -> ScoreBar | None:
    fields: Row = {name: _pair(row, f"bar_{name}") for name in ("players", "points", "frames")}
    fields |= {name: row[f"bar_{name}"] for name in ("best_of", "at_table")}
    return None if all(value is None for value in fields.values()) else ScoreBar(**fields)


def _frame_of_play(row: Row) -> FrameOfPlay:
    return FrameOfPlay(
        row["first_shot"],
        row["last_shot"],
        _pair(row, "players"),
        _pair(row, "points"),
        row["winner"],
        row["match_frame"],
    )


def _break(row: Row) -> Break:
    return Break(row["frame_of_play"], row["player"], row["first_shot"], row["last_shot"], row["points"])


def _balls(rows: list[Row], moment: str) -> tuple[Ball, ...]:
    return tuple(
        Ball(
            row["colour"],
            (row["x_mm"], row["y_mm"]),
            sd_mm=None if row["sd_x_mm"] is None else (row["sd_x_mm"], row["sd_y_mm"]),
        )
        for row in rows
        if row["moment"] == moment
    )


def _event(row: Row) -> Event:
    return Event(row["kind"], row["frame"], row["t"], row["colour"], row["target"], (row["x_mm"], row["y_mm"]))


def _tracks_by_shot(points: pa.Table) -> dict[int, list[Track]]:
    column = {name: points[name].to_numpy() for name in points.column_names if name not in ("video_id", "colour")}
    px, mm, sd_mm = (
        np.column_stack([column[name.format(axis)] for axis in "xy"]) for name in ("{}_px", "{}_mm", "sd_{}_mm")
    )
    tracks = defaultdict(list)
    for start, end in pairwise(track_edges(points).tolist()):
        own, colour = slice(start, end), points["colour"][start].as_py()
        spread = None if np.isnan(sd_mm[own]).all() else sd_mm[own]
        track = Track(colour, column["frame"][own], column["t"][own], px[own], mm[own], column["observed"][own], spread)
        tracks[int(column["shot"][start])].append(track)
    return tracks
