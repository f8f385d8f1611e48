"""A store's tracks as MOTChallenge text, alone or in the folders that TrackEval reads."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.records.shots import Analysis, Track
from cuelift.season.atomic import replacing
from cuelift.season.store import Season

_BOX = "%d,%d,%.2f,%.2f,%.2f,%.2f,%g"  # frame, identity, left, top, width, height, confidence
_BOX_COLUMNS = _BOX.count("%")
_FRAME, _IDENTITY = 0, 1
_BENCHMARK_AND_SPLIT = "snooker-all"
_MAX_STEM = 60


def write_mot(season: Season, folder: Path) -> list[Path]:
    """One file for each analysed video, named after it and its id. Each box is followed by x, y and z."""
    files = []
    for name, analysis in _sequences(season, re.UNICODE):
        files.append(folder / f"{name}.txt")
        with replacing(files[-1]) as stream:
            np.savetxt(stream, _boxes(analysis), f"{_BOX},%.1f,%.1f,%g")
    return files


def write_trackeval(season: Season, folder: Path) -> list[Path]:
    """All that TrackEval needs but the true boxes. It takes column 8 for a class, and scores only class 1."""
    truth, trackers = folder / "trackeval" / "gt", folder / "trackeval" / "trackers"
    files, names = [], []
    for name, analysis in _sequences(season, re.ASCII):  # it reads their list in the system's code page
        names.append(name)
        files.append(trackers / _BENCHMARK_AND_SPLIT / "cuelift" / "data" / f"{name}.txt")
        with replacing(files[-1]) as stream:
            np.savetxt(stream, _boxes(analysis)[:, :_BOX_COLUMNS], f"{_BOX},1,-1,-1")
        facts = {
            "name": name,
            "frameRate": f"{analysis.frames / analysis.duration_s:.5g}",
            "seqLength": analysis.frames,
            "imWidth": analysis.size_px[0],
            "imHeight": analysis.size_px[1],
        }
        lines = ["[Sequence]", *(f"{key}={value}" for key, value in facts.items())]
        files.append(_write_lines(truth / _BENCHMARK_AND_SPLIT / name / "seqinfo.ini", lines))
    return [*files, _write_lines(truth / "seqmaps" / f"{_BENCHMARK_AND_SPLIT}.txt", ["name", *names])]


def _write_lines(file: Path, lines: list[str]) -> Path:
    with replacing(file) as stream:
        stream.write("".join(f"{line}\n" for line in lines).encode())
    return file


def _sequences(season: Season, letters: re.RegexFlag) -> Iterator[tuple[str, Analysis]]:
    for video in season.videos:
        if video.row["error"] is None:
            stem = re.sub(r"[^\w.-]+", "_", Path(video.row["source"]).stem, flags=letters).lstrip(".-")[:_MAX_STEM]
            yield f"{stem}-{video.id}", video.analysis()


def _boxes(analysis: Analysis) -> Floats:
    """The columns of `_BOX`, then the ball's centre in millimetres. The format counts frames and pixels from 1."""
    tracks = [track for shot in analysis.shots for track in shot.tracks]
    blocks = [np.empty((0, _BOX_COLUMNS + 3))]
    for identity, track in enumerate(tracks, start=1):
        radius_px, ones = _radius_px(analysis, track)[:, None], np.ones(len(track.frame))
        box = [track.px + 1 - radius_px, 2 * radius_px, 2 * radius_px]
        place = [track.mm, analysis.table.ball_radius_mm * ones]
        blocks.append(np.column_stack([track.frame + 1, identity * ones, *box, track.observed, *place]))
    boxes = np.concatenate(blocks)
    boxes = boxes[np.isfinite(boxes).all(axis=1)]
    return boxes[np.lexsort((boxes[:, _IDENTITY], boxes[:, _FRAME]))]


def _radius_px(analysis: Analysis, track: Track) -> Floats:
    """The ball's radius at each point, by the camera of that point's frame; NaN if the ball is behind it."""
    numbers = np.searchsorted([view.start_frame for view in analysis.views], track.frame, side="right").clip(1) - 1
    radius_px = np.empty(len(numbers))
    for number in np.unique(numbers):
        view, points = analysis.views[number], np.flatnonzero(numbers == number)
        for alike in points[:, None] if view.moving else [points]:
            camera = Camera.of(view.camera_at(int(track.frame[alike[0]])), analysis.table)
            radius_px[alike] = camera.radius_px(track.mm[alike])
    return np.where(radius_px > 0, radius_px, np.nan)
