"""One video's tables with its shots' corrections applied. Shots are numbered afresh where one was removed."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cuelift.records.shots import Pot
from cuelift.season import columns
from cuelift.season.corrections import scoring
from cuelift.season.corrections.entries import Change, Rename
from cuelift.season.corrections.fitting import Fit
from cuelift.season.corrections.names import renamed
from cuelift.season.schema import SCHEMAS, Row

_READ_COLUMNS = ("video_id", "start_s", "first_hit", "ball_on", "bar_points_left", "bar_points_right")
_REVISED_COLUMNS = (
    *("shot", "frame_of_play", "break_index", "player", "pots_known", "points_potted", "in_off", "foul", "foul_points"),
    *("warnings", "confidence", "corrected"),
)
_SHOT_WARNING = re.compile(r"shot (\d+)( at .*)", re.DOTALL)
_NAME_COLUMNS = ("player", "bar_players_left", "bar_players_right", "players_left", "players_right", "winner")


def with_names(rows: pa.Table, renames: Sequence[Rename]) -> pa.Table:
    for column in _NAME_COLUMNS if renames else ():
        if column in rows.column_names:
            names = rows[column].unique()
            new = pa.array([renamed(name, renames) for name in names.to_pylist()], pa.string())
            rows = columns.with_columns(rows, **{column: new.take(pc.index_in(rows[column], names)).combine_chunks()})
    return rows


class Revision:
    """`measured` reads one of the video's tables, with the players renamed."""

    def __init__(self, measured: Callable[[str], pa.Table], fit: Fit, renames: Sequence[Rename]) -> None:
        self._fit, stored = fit, measured("shots")
        self._shots: list[Row] = stored.select([*_READ_COLUMNS, *_REVISED_COLUMNS]).to_pylist()
        # A shot that scored and is in no break came before a re-rack, as did the earlier ones of its frame.
        last_void = {
            it["frame_of_play"]: it["shot"] for it in self._shots if it["points_potted"] and it["break_index"] is None
        }
        for shot in self._shots:
            shot["void"] = shot["shot"] <= last_void.get(shot["frame_of_play"], -1)
        self._pots: dict[int, list[Pot]] = defaultdict(list)
        for pot in measured("pots").to_pylist():
            self._pots[pot["shot"]].append(Pot(pot["colour"], pot["pocket"]))
        self._repotted: set[int] = set()
        self._checked: set[int] = set()
        self._rescored_s: dict[int, float] = {}
        for correction, number in fit.shots.items():
            self._apply(correction.change, number, [it for it in renames if it.number > correction.number])
        self._numbers = np.full(len(stored), -1)
        self._numbers[fit.kept] = range(len(fit.kept))
        self.tables = self._tables(stored, measured("frames_of_play"))

    @property
    def changes_attempts(self) -> bool:
        return bool(self._repotted)

    def _apply(self, change: Change, number: int, later_renames: Sequence[Rename]) -> None:
        old, old_colours = self._shots[number], sorted(pot.colour for pot in self._pots[number])
        shot = {**old, "corrected": True}
        if change.player is not None:
            shot["player"] = renamed(change.player, later_renames)
        if change.pots is not None:
            self._pots[number] = list(change.pots)
            self._repotted.add(number)
            shot["pots_known"] = True
        if change.pots is not None or change.foul is not None:
            other_balls = sorted(pot.colour for pot in self._pots[number]) != old_colours
            shot = scoring.ruled(shot, self._pots[number], change.foul, other_balls=other_balls)
            if shot["pots_known"] is not False:  # else the main doubt is still open
                shot |= {"warnings": "", "confidence": 1.0}
                self._checked.add(number)
        if change.removed or any(shot[name] != old[name] for name in ("player", "points_potted", "foul_points")):
            frame = shot["frame_of_play"]
            self._rescored_s[frame] = max(shot["start_s"], self._rescored_s.get(frame, 0))
        self._shots[number] = shot

    def _tables(self, stored: pa.Table, frames_of_play: pa.Table) -> dict[str, pa.Table]:
        shots = [
            {**self._shots[old], "shot": new, "rejoined": old - 1 in self._fit.removed}
            for new, old in enumerate(self._fit.kept)
        ]
        rows = {
            "breaks": scoring.number_breaks(shots),
            "frames_of_play": scoring.frames_of_play(frames_of_play.to_pylist(), shots, self._rescored_s),
            "pots": [
                {"video_id": shot["video_id"], "shot": shot["shot"], "colour": pot.colour, "pocket": pot.pocket}
                for shot, old in zip(shots, self._fit.kept, strict=True)
                for pot in self._pots[old]
            ],
        }
        frames = {number: place for place, number in enumerate(dict.fromkeys(it["frame_of_play"] for it in shots))}
        for row in (*shots, *rows["breaks"], *rows["frames_of_play"]):
            row["frame_of_play"] = frames[row["frame_of_play"]]
        revised = {name: [shot[name] for shot in shots] for name in _REVISED_COLUMNS}
        tables = {name: pa.Table.from_pylist(own, SCHEMAS[name]) for name, own in rows.items()}
        return {**tables, "shots": columns.with_columns(stored.filter(self._numbers >= 0), **revised)}

    def revised(self, name: str, rows: pa.Table) -> pa.Table:
        """A measured table that is not among `tables`."""
        if name == "videos":
            warnings = [*filter(None, map(self._renumbered_warning, rows["warnings"][0].as_py() or ()))]
            return columns.with_columns(rows, shots=[len(self._fit.kept)], warnings=[warnings])
        if name == "events" and self._repotted:
            rows = self._with_corrected_pots(rows)
        if "shot" in rows.column_names and self._fit.removed:
            numbers = self._numbers[columns.integers(rows, "shot")]
            rows = columns.with_columns(rows, shot=numbers).filter(numbers >= 0)
        if name == "attempts":
            rows = columns.with_columns(rows, player=self.tables["shots"]["player"].take(rows["shot"]).to_pylist())
        return rows

    def _renumbered_warning(self, warning: str) -> str | None:
        if not (about := _SHOT_WARNING.fullmatch(warning)) or (shot := int(about[1])) >= len(self._numbers):
            return warning
        return None if shot in self._checked | self._fit.removed else f"shot {self._numbers[shot]}{about[2]}"

    def _with_corrected_pots(self, events: pa.Table) -> pa.Table:
        """A pot that did not happen loses its event. One that was not seen gets none, since its time is not known."""
        left = {shot: Counter((pot.colour, pot.pocket) for pot in self._pots[shot]) for shot in self._repotted}
        kept = []
        for event in events.select(["shot", "kind", "colour", "target"]).to_pylist():
            is_kept = event["shot"] not in left or event["kind"] not in ("pot", "in-off")
            for pot in ((event["colour"], event["target"]), (event["colour"], None)):
                if not is_kept and left[event["shot"]][pot]:
                    left[event["shot"]][pot] -= 1
                    is_kept = True
            kept.append(is_kept)
        return events.filter(pa.array(kept, pa.bool_()))
