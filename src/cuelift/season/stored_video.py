"""One video of a store, as its user has corrected it."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import pyarrow as pa

from cuelift.errors import InputError
from cuelift.game.values import Table
from cuelift.records.shots import Analysis
from cuelift.season.columns import snooker_table
from cuelift.season.corrections.entries import Correction, Rename, ShotCorrection
from cuelift.season.corrections.fitting import Fit
from cuelift.season.corrections.revision import Revision, with_names
from cuelift.season.footage import Footage
from cuelift.season.inputs import Input
from cuelift.season.questions.attempts import SOURCES, find_attempts
from cuelift.season.schema import SCHEMAS, Row
from cuelift.season.table_files import read_table, read_video
from cuelift.season.unpacking import to_analysis
from cuelift.video.files import Source


def check_shot(video: Source, shots: int, shot: int | None) -> None:
    if shot is not None and not 0 <= shot < shots:
        held = f"its shots are 0 to {shots - 1}" if shots else "no shot was found in it"
        raise InputError(video, f"there is no shot {shot}: {held}")


class StoredVideo:
    def __init__(self, folder: Path, video_id: str, corrections: Sequence[Correction]) -> None:
        self.folder, self.id = folder, video_id
        self._videos, self._recipe = read_video(folder, video_id)
        self.row: Row = self._videos.to_pylist()[0]  # as measured
        self.footage = Footage.of(self._recipe) if self._recipe else Footage(self.row["path"], None)
        self.renames = [it for it in corrections if isinstance(it, Rename)]
        self.corrections = [
            it for it in corrections if isinstance(it, ShotCorrection) and it.video.means(self.footage, folder)
        ]

    @cached_property
    def fit(self) -> Fit | None:
        """None if it has no corrections of shots."""
        return Fit(self.corrections, self._measured("shots", ["start_s", "end_s"])) if self.corrections else None

    @property
    def misfits(self) -> list[ShotCorrection]:
        return [it for it in self.corrections if self.fit and it not in self.fit.shots]

    @cached_property
    def _revision(self) -> Revision | None:
        return Revision(self._measured, self.fit, self.renames) if self.fit and self.fit.shots else None

    @property
    def shots(self) -> int:
        return len(self.fit.kept) if self.fit else self.row["shots"] or 0

    @property
    def snooker_table(self) -> Table:
        return snooker_table(self.row)

    def check_shot(self, shot: int) -> None:
        check_shot(self.row["source"], self.shots, shot)

    def table(self, name: str, columns: Sequence[str] | None = None) -> pa.Table:
        """All its columns, or only some, which is quicker."""
        if (revision := self._revision) is None:
            return self._measured(name, columns)
        if name in revision.tables:
            rows = revision.tables[name]
        elif name == "attempts" and revision.changes_attempts:
            rows = self._attempts_found_again
        else:
            rows = revision.revised(name, self._measured(name))
        return rows if columns is None else rows.select(columns)

    def analysis(self) -> Analysis:
        """A video that failed raises its InputError."""
        if self.row["error"] is not None:
            raise InputError(self.row["source"], self.row["error"])
        return to_analysis({name: self.table(name) for name in SCHEMAS if name != "attempts"})

    def files(self) -> list[Path]:
        """The video's file, or its parts. One that has moved along with the store is found there by its content."""
        first, *others = map(Path, self.row["parts"] or [self.footage.path])
        contents = self._recipe.part_contents if self._recipe else [None] * (1 + len(others))
        return [self._found(path, content) for path, content in zip([first, *others], contents, strict=True)]

    def _found(self, path: Path, content: str | None) -> Path:
        folder = self.folder.resolve()
        tails = [Path(*path.parts[-length:]) for length in (1, 2, 3)]
        places = [path, *(root / tail for root in (folder, folder.parent) for tail in tails)] if content else [path]
        for place in places:
            if os.path.isfile(place) and content in (None, Input.of(place).content_digest()):  # noqa: PTH113
                return place
        if os.path.isfile(path):  # noqa: PTH113 - Path raises for some names
            raise InputError(path, "it has changed since it was analysed; analyse it again")
        raise InputError(path, "it is no longer there; run `cuelift analyse` on its new place, and its results follow")

    def _measured(self, name: str, columns: Sequence[str] | None = None) -> pa.Table:
        if name == "videos":
            return self._videos
        return with_names(read_table(self.folder, name, self.id, columns), self.renames)

    @cached_property
    def _attempts_found_again(self) -> pa.Table:
        return find_attempts({name: self.table(name) for name in SOURCES})
