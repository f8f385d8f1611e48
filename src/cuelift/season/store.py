"""Reading a store, with the user's corrections and descriptions."""

import logging
import operator
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import numpy as np
import pyarrow as pa

from cuelift.errors import InputError
from cuelift.records.shots import Analysis
from cuelift.season import columns
from cuelift.season.corrections.entries import NO_SHOT_FITS, Correction, ShotCorrection, not_applied, read_corrections
from cuelift.season.descriptions import described, read_descriptions
from cuelift.season.questions.chances import with_expected
from cuelift.season.questions.layouts import BALL_COLUMNS, Layouts
from cuelift.season.schema import SCHEMAS
from cuelift.season.stored_video import StoredVideo
from cuelift.season.table_files import check_format, id_of, stored_ids
from cuelift.video.files import Source

_MOST_READERS = 4
_Result = TypeVar("_Result")


def _each(read: Callable[[StoredVideo], _Result], videos: Sequence[StoredVideo]) -> list[_Result]:
    with ThreadPoolExecutor(min(pa.cpu_count(), _MOST_READERS)) as readers:
        return list(readers.map(read, videos))


class Season:
    """A store's videos in order of their paths. This is what the commands work on; `Store` is its public face."""

    def __init__(self, folder: Source) -> None:
        check_format(folder)
        self.folder = Path(folder)
        self.corrections = read_corrections(self.folder)
        videos = (StoredVideo(self.folder, key, self.corrections) for key in stored_ids(self.folder))
        self.videos = sorted(videos, key=lambda video: video.row["path"])

    def find(self, name: Source) -> StoredVideo:
        """A video by its id, its path, its source, or else the name of its file."""
        name = os.fspath(name)
        resolved = Path(os.path.realpath(name.replace("\0", "")))
        tests: tuple[Callable[[StoredVideo], bool], ...] = (
            lambda video: video.id in (name, id_of(resolved)) or str(resolved) in (video.row["parts"] or ()),
            lambda video: name in (video.row["source"], video.row["path"]),
            lambda video: name == video.footage.name,
        )
        for test in tests:
            matches = [video for video in self.videos if test(video)]
            if len(matches) > 1:
                raise InputError(name, "several videos of the store were given by this name; use the path")
            if matches:
                return matches[0]
        raise InputError(name, f"is not in the store {self.folder}")

    def whole(self, table: str, names: Sequence[str] | None = None) -> pa.Table:
        """The empty table is made only if need be, since Arrow imports pandas to make one."""
        if parts := _each(lambda video: video.table(table, names), self.videos):
            return pa.concat_tables(parts)
        return SCHEMAS[table].empty_table().select(names or SCHEMAS[table].names)

    @cached_property
    def descriptions(self) -> list[dict[str, str]]:
        """Of each video."""
        return read_descriptions(self.folder, [video.footage for video in self.videos])

    def misfits(self) -> list[tuple[Correction, str]]:
        """The corrections that are not applied, each with the reason."""
        held = {it.number for video in self.videos for it in video.corrections}
        fitted = {it.number for video in self.videos if video.fit for it in video.fit.shots}
        return [
            (it, NO_SHOT_FITS if it.number in held else "that video has changed, or left the store")
            for it in self.corrections
            if isinstance(it, ShotCorrection) and it.number not in fitted
        ]

    def warn_of_misfits(self) -> None:
        for correction, reason in self.misfits():
            text = f"{self.folder}: {not_applied(correction, reason)}"
            logging.getLogger("cuelift").warning("warning: %s", ascii(text)[1:-1] if not text.isprintable() else text)

    @cached_property
    def _layouts(self) -> Layouts:
        return Layouts.joined(_each(lambda it: Layouts.of(it.table("balls", BALL_COLUMNS), it.shots), self.videos))

    def similar(self, video: StoredVideo, shot: int, count: int, *, in_own_frame: bool = True) -> pa.Table:
        """Rows of `shots`, with `distance_mm` and `mirrored`. Only videos of the same size of table are searched."""
        video.check_shot(shot)
        counts = [other.shots for other in self.videos]
        owners, firsts = np.repeat(np.arange(len(counts)), counts), np.cumsum([0, *counts])
        first = firsts[self.videos.index(video)]
        among = np.array([other.snooker_table == video.snooker_table for other in self.videos])[owners]
        among[first + shot] = False
        if not in_own_frame:
            frames = columns.integers(video.table("shots", ["frame_of_play"]), "frame_of_play")
            among[first + np.flatnonzero(frames == frames[shot])] = False
        nearest = self._layouts.nearest(first + shot, count, among)
        shots = {owner: self.videos[owner].table("shots") for owner in {owners[it.row] for it in nearest}}
        rows = [shots[owners[it.row]].slice(it.row - firsts[owners[it.row]], 1) for it in nearest]
        table = pa.concat_tables(rows).combine_chunks() if rows else SCHEMAS["shots"].empty_table()
        table = table.append_column("distance_mm", pa.array([it.distance_mm for it in nearest], pa.float64()))
        return table.append_column("mirrored", pa.array([it.mirrored for it in nearest], pa.bool_()))


def open_season(folder: Source) -> Season:
    """With a warning for each correction that no longer fits."""
    season = Season(folder)
    season.warn_of_misfits()
    return season


class Store:
    """The results of `analyse` with their corrections, as Arrow tables that are read on first use.

    Rows are in order of their videos' paths, and then of time. docs/store.md describes the tables.
    """

    def __init__(self, folder: Source) -> None:
        self._season = open_season(folder)
        self.folder = self._season.folder
        self.videos: pa.Table = described(self._season.whole("videos"), self._season.descriptions)

    def __repr__(self) -> str:
        videos = self._season.videos
        return f"<Store {str(self.folder)!r}: {len(videos)} videos, {sum(video.shots for video in videos)} shots>"

    @cached_property
    def views(self) -> pa.Table:
        return self._season.whole("views")

    @cached_property
    def shots(self) -> pa.Table:
        return self._season.whole("shots")

    @cached_property
    def pots(self) -> pa.Table:
        return self._season.whole("pots")

    @cached_property
    def balls(self) -> pa.Table:
        return self._season.whole("balls")

    @cached_property
    def points(self) -> pa.Table:
        return self._season.whole("points")

    @cached_property
    def events(self) -> pa.Table:
        return self._season.whole("events")

    @cached_property
    def cameras(self) -> pa.Table:
        return self._season.whole("cameras")

    @cached_property
    def frames_of_play(self) -> pa.Table:
        return self._season.whole("frames_of_play")

    @cached_property
    def breaks(self) -> pa.Table:
        return self._season.whole("breaks")

    @cached_property
    def attempts(self) -> pa.Table:
        return with_expected(self._season.whole("attempts"))

    def analysis(self, video: Source) -> Analysis:
        """One video's results, by its `video_id`, path, source or name. A video that failed raises its InputError."""
        return self._season.find(video).analysis()

    def analyses(self) -> Iterator[Analysis]:
        """The results of every video that did not fail, read one at a time."""
        return (video.analysis() for video in self._season.videos if video.row["error"] is None)

    def similar(self, video: Source, shot: int, k: int = 20) -> pa.Table:
        """The `k` other shots whose balls lay most like this one's, nearest first.

        They are rows of `shots`, with the mean `distance_mm` between the balls and whether the layout is `mirrored`.
        """
        if operator.index(k) < 1:
            raise ValueError(f"k must be at least 1, not {k}")
        return self._season.similar(self._season.find(video), operator.index(shot), k)


def load(folder: Source) -> Store:
    """Open the store that `analyse` wrote to this folder."""
    return Store(folder)
