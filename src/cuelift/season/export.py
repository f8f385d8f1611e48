"""A store as CSV for spreadsheets, and as MOTChallenge text for tracking tools."""

import re
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from cuelift.calibration.camera import Camera
from cuelift.game.table import BALL_RADIUS_MM
from cuelift.records.shots import Analysis, Track
from cuelift.season.atomic import replacing
from cuelift.season.schema import SCHEMAS
from cuelift.season.store import Store, read_table

_BYTE_ORDER_MARK = b"\xef\xbb\xbf"  # without it Excel misreads names that are not Latin
# A formula may start a cell, or follow a separator at which some locales split a line whatever its quotes.
_FORMULA_START = r"(^|[;\t\r\n])([\s\x22]*[=+\-@])"
_MAX_STEM = 60


def write_csv(store: Store, folder: Path) -> list[Path]:
    """One file for each table, written a video at a time. Every row says which file it came from."""
    videos = store.videos.select(["video_id", "source"]).to_pylist()
    files = []
    for name, schema in SCHEMAS.items():
        files.append(folder / f"{name}.csv")
        with replacing(files[-1]) as stream:
            stream.write(_BYTE_ORDER_MARK)
            with pyarrow.csv.CSVWriter(stream, _for_spreadsheet(schema.empty_table(), "").schema) as writer:
                for video in videos:
                    rows = read_table(store.folder, name, video["video_id"])
                    writer.write_table(_for_spreadsheet(rows, video["source"]))
    return files


def _for_spreadsheet(table: pa.Table, source: str) -> pa.Table:
    if "source" not in table.column_names:
        table = table.add_column(1, "source", pa.repeat(pa.scalar(source, pa.string()), len(table)))
    columns = []
    for column in table.columns:
        if pa.types.is_list(column.type):
            column = pc.binary_join(column, " | ")
        if pa.types.is_string(column.type):
            column = pc.replace_substring_regex(column, _FORMULA_START, r"\1'\2")
        columns.append(column)
    return pa.table(columns, names=table.column_names)


def write_mot(store: Store, folder: Path) -> list[Path]:
    """One file for each analysed video, named after it and its id."""
    files = []
    for video in store.videos.to_pylist():
        if video["error"] is None:
            stem = re.sub(r"[^\w.-]+", "_", Path(video["source"]).stem).lstrip(".-")[:_MAX_STEM]
            files.append(folder / f"{stem}-{video['video_id']}.txt")
            with replacing(files[-1]) as stream:
                np.savetxt(
                    stream, _mot_rows(store.analysis(video["video_id"])), "%d,%d,%.2f,%.2f,%.2f,%.2f,%g,%.1f,%.1f,%g"
                )
    return files


def _mot_rows(analysis: Analysis) -> np.ndarray:
    """Frame, identity, left, top, width, height, confidence, x, y, z. The format counts frames and pixels from 1."""
    tracks = [track for shot in analysis.shots for track in shot.tracks]
    blocks = [np.empty((0, 10))]
    for identity, track in enumerate(tracks, start=1):
        radius_px, ones = _radius_px(analysis, track)[:, None], np.ones(len(track.frame))
        box = [track.px + 1 - radius_px, 2 * radius_px, 2 * radius_px]
        place = [track.mm, BALL_RADIUS_MM * ones]
        blocks.append(np.column_stack([track.frame + 1, identity * ones, *box, track.observed, *place]))
    rows = np.concatenate(blocks)
    return rows[np.lexsort((rows[:, 1], rows[:, 0]))]


def _radius_px(analysis: Analysis, track: Track) -> np.ndarray:
    """The ball's radius at each point, by the camera of the view that the point is in."""
    views = np.searchsorted([view.start_frame for view in analysis.views], track.frame, side="right").clip(1) - 1
    radius_px = np.empty(len(views))
    for view in np.unique(views):
        radius_px[views == view] = Camera.of(analysis.views[view].camera).radius_px(track.mm[views == view])
    return radius_px
