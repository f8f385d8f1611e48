"""An analysis as the store's tables, rounded as its JSON is."""

from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np
import pyarrow as pa

from cuelift.arrays import Floats
from cuelift.records.shots import Analysis, Shot
from cuelift.season.questions.attempts import find_attempts
from cuelift.season.schema import CAMERA, SCHEMAS, SIDES, Row


def to_tables(video: Row, analysis: Analysis | None) -> dict[str, pa.Table]:
    """All tables of one video. `video` holds the columns that the analysis does not know."""
    rows: dict[str, list[Row]] = {name: [] for name in SCHEMAS}
    rows["videos"].append({**video, "warnings": [], **(_summary(analysis) if analysis else {})})
    if analysis:
        _add_rows(rows, analysis)
    key = {"video_id": video["video_id"]}
    tables = {name: pa.Table.from_pylist([row | key for row in own], SCHEMAS[name]) for name, own in rows.items()}
    if analysis and any(shot.tracks for shot in analysis.shots):
        tables["points"] = _points(video["video_id"], analysis.shots)
    tables["attempts"] = find_attempts(tables)
    return tables


def _summary(analysis: Analysis) -> Row:
    return {
        "frames": analysis.frames,
        "duration_s": round(analysis.duration_s, 4),
        "width_px": analysis.size_px[0],
        "height_px": analysis.size_px[1],
        "shots": len(analysis.shots),
        "warnings": list(analysis.warnings),
        "score_changes": analysis.score_changes,
        "score_explained": analysis.score_explained,
        "table_length_mm": analysis.table.length_mm,
        "table_width_mm": analysis.table.width_mm,
        "ball_mm": analysis.table.ball_diameter_mm,
    }


def _add_rows(rows: dict[str, list[Row]], analysis: Analysis) -> None:
    for number, view in enumerate(analysis.views):
        rows["views"].append({"view": number, **view.to_dict(), **_camera(view.camera)})
        rows["cameras"] += [{"view": number, "frame": frame, **_camera(camera)} for frame, camera in view.cameras]
    for number, shot in enumerate(analysis.shots):
        record = replace(shot, tracks=()).to_dict()
        rows["shots"].append({"shot": number, **_shot_row(record)})
        rows["pots"] += [{"shot": number, **asdict(pot)} for pot in shot.pots]
        rows["events"] += [{"shot": number, **_placed(event)} for event in record["events"]]
        for moment in ("before", "after"):
            rows["balls"] += [{"shot": number, "moment": moment, **_placed(ball)} for ball in record[moment]]
    for number, frame in enumerate(analysis.frames_of_play):
        rows["frames_of_play"].append({"frame_of_play": number, **_spread_out(frame.to_dict())})
    rows["breaks"] += [{"break_index": number, **run.to_dict()} for number, run in enumerate(analysis.breaks)]


def _camera(matrix: Floats) -> Row:
    return dict(zip(CAMERA, matrix.flat, strict=True))


def _shot_row(record: Row) -> Row:
    foul = record["foul"] or {}
    return {
        **record,
        **_spread_out(record["stroke"] or {}, "stroke_"),
        **_spread_out(record["score_bar"] or {}, "bar_"),
        "ball_on": None if record["ball_on"] is None else " ".join(record["ball_on"]),
        "playback_rate": (record["stroke"] or {}).get("playback_rate"),
        "corrected": False,
        "foul": foul.get("kind"),
        "foul_points": foul.get("points"),
        "warnings": "\n".join(record["warnings"]),
    }


def _spread_out(record: Row, prefix: str = "") -> Row:
    """A column for each field of an inner record, and for each side of a pair."""
    row: Row = {}
    for name, value in record.items():
        if isinstance(value, dict):
            row |= _spread_out(value, f"{prefix}{name}_")
        elif isinstance(value, list):
            row |= {f"{prefix}{name}_{side}": own for side, own in zip(SIDES, value, strict=True)}
        else:
            row[prefix + name] = value
    return row


def _placed(record: Row) -> Row:
    (x_mm, y_mm), (sd_x_mm, sd_y_mm) = record["mm"], record.get("sd_mm") or (None, None)
    return {**record, "x_mm": x_mm, "y_mm": y_mm, "sd_x_mm": sd_x_mm, "sd_y_mm": sd_y_mm}


def _points(video_id: str, shots: Sequence[Shot]) -> pa.Table:
    """Column by column, since a match's points as Python objects would take hundreds of megabytes."""
    tracks = [track for shot in shots for track in shot.tracks]
    owner = np.repeat(np.arange(len(tracks)), [len(track.t) for track in tracks])
    columns = {
        "video_id": pa.repeat(video_id, len(owner)),
        "shot": np.repeat(np.arange(len(shots)), [len(shot.tracks) for shot in shots])[owner],
        "track": np.array([number for shot in shots for number in range(len(shot.tracks))])[owner],
        "colour": pa.array([track.colour for track in tracks]).take(owner),
        "frame": np.concatenate([track.frame for track in tracks]),
        "t": np.concatenate([np.round(track.t, 4) for track in tracks]),
        "observed": np.concatenate([track.observed for track in tracks]),
    }
    spreads = [np.full(track.mm.shape, np.nan) if track.sd_mm is None else track.sd_mm for track in tracks]
    for name, digits, pairs in (
        ("{}_px", 2, [track.px for track in tracks]),
        ("{}_mm", 1, [track.mm for track in tracks]),
        ("sd_{}_mm", 1, spreads),
    ):
        for axis, values in zip("xy", np.concatenate([np.round(pair, digits) for pair in pairs]).T, strict=True):
            columns[name.format(axis)] = pa.array(values, mask=np.isnan(values))
    return pa.table(columns).select(SCHEMAS["points"].names).cast(SCHEMAS["points"])
