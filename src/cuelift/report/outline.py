"""What the page knows of a season before any shot: its videos, its corrections, and the names of things."""

from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path
from typing import Any

import pyarrow as pa

from cuelift.game.colours import COLOURS
from cuelift.game.snooker import SNOOKER
from cuelift.records.diagram import DASHES, PAINT, table_svg
from cuelift.report.listing import HEIGHTS, POCKETS, SIDES
from cuelift.report.playback import SHOTS_A_FILE
from cuelift.report.words import FOUL_WORDS, POCKET_WORDS
from cuelift.season.questions import chances
from cuelift.season.store import Season


def outline(season: Season) -> dict[str, Any]:
    tables = list(dict.fromkeys(video.snooker_table for video in season.videos)) or [SNOOKER.table]
    names = _short_names([Path(video.row["path"]) for video in season.videos])
    reasons = dict(season.misfits())
    return {
        "videos": [
            {
                "id": video.id,
                "name": name + (f" and {len(video.row['parts']) - 1} more" if video.row["parts"] else ""),
                "error": video.row["error"],
                "seconds": _analysed_s(video.row),
                "shots": video.shots,
                "table": tables.index(video.snooker_table),
                "about": list(about.items()),
            }
            for video, name, about in zip(season.videos, names, season.descriptions, strict=True)
        ],
        "corrections": [{"number": it.number, "text": str(it), "misfit": reasons.get(it)} for it in season.corrections],
        "tables": [
            {"width": it.width_mm, "length": it.length_mm, "ballRadius": it.ball_radius_mm, "svg": table_svg(it, ())}
            for it in tables
        ],
        "colours": COLOURS,
        "pockets": POCKETS,
        "heights": HEIGHTS,
        "sides": SIDES,
        "pocketWords": POCKET_WORDS,
        "foulWords": FOUL_WORDS,
        "paint": PAINT,
        "dashes": list(DASHES.values()),
        "shotsAFile": SHOTS_A_FILE,
    }


def pot_model(attempts: Sequence[pa.Table]) -> dict[str, Any]:
    """The chance of a pot, from every video's attempts. It has no coefficients if they are too few."""
    model = chances.fit_chances(pa.concat_tables(attempts)) if attempts else None
    return {
        "coefficients": model and model.coefficients,
        "usualDistance": chances.USUAL_DISTANCE_MM,
        "thinnestCut": chances.THINNEST_CUT_DEG,
        "fewest": chances.FEWEST_OF_EACH,
    }


def _analysed_s(video: dict[str, Any]) -> float:
    length_s = video["duration_s"] or 0
    return float(round(min(length_s, video["to_s"] or length_s) - (video["from_s"] or 0), 1))


def _short_names(paths: list[Path]) -> list[str]:
    """The paths without the folders that they all share."""
    levels = zip(*(path.parent.parts for path in paths), strict=False)
    shared = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))
    return ["/".join(path.parts[shared:]) for path in paths]
