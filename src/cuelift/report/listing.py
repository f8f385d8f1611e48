"""What the report's script reads of a video: short columns for every shot, and its breaks and frames of play."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from cuelift.game.colours import COLOURS
from cuelift.game.values import Pair, Table
from cuelift.records.match import Break
from cuelift.records.shots import Analysis, Ball, Shot
from cuelift.report.attempts import attempt
from cuelift.report.journeys import Journey, journeys
from cuelift.report.playback import cueing_of, details

SEEN = ("whole", "part", "none")
HEIGHTS = ("screw", "stun", "follow")
SIDES = ("left", "right")

Listing = dict[str, Any]


def list_video(analysis: Analysis, table: Table) -> tuple[Listing, list[Listing]]:
    """What the page holds of the video, and the details of each shot, which it loads on demand."""
    breaks, views = analysis.breaks or _breaks_by_pots(analysis.shots), analysis.views
    named = [shot.player for shot in analysis.shots] + [run.player for run in breaks]
    players = [name for name in dict.fromkeys(named) if name is not None]
    columns: defaultdict[str, list[Any]] = defaultdict(list)
    played = []
    for shot in analysis.shots:
        resting, moving = journeys(shot, table)
        for name, value in {**row(shot, moving, table), "player": _index(players, shot.player)}.items():
            columns[name].append(value)
        first = bisect_left(views, shot.start_s, key=lambda view: view.end_s)
        last = bisect_right(views, shot.end_s, key=lambda view: view.start_s)
        played.append(details(shot, resting, moving, views[first:last], table))
    listing = {
        "seconds": round(analysis.duration_s, 1),
        "shots": len(analysis.shots),
        "warnings": [
            *(it for it in analysis.warnings if not it.startswith("shot ")),
            *([] if views else ["no camera on the table was found"]),
        ],
        "scoreChanges": analysis.score_changes,
        "scoreExplained": analysis.score_explained,
        "players": players,
        "breaks": [[run.first_shot, run.last_shot, run.points, _index(players, run.player)] for run in breaks],
        "frames": [frame.to_dict() for frame in analysis.frames_of_play],
        "columns": columns,
    }
    return listing, played


def row(shot: Shot, moving: Sequence[Journey], table: Table) -> Listing:
    """All that the list, its filters and the summaries need to know of a shot."""
    pockets, played_from = (*table.pockets_mm, None), _played_from(shot, table)
    struck, tried = shot.stroke and cueing_of(shot.stroke), attempt(shot, played_from, moving, table)
    contacts = [event.kind for event in shot.events if event.colour == "white"]
    return {
        "start": round(shot.start_s, 2),
        "seen": SEEN.index(shot.seen),
        "speed": _whole(shot.cue_speed_mm_s),
        "travel": _whole(shot.cue_distance_mm),
        "pots": [[COLOURS.index(pot.colour), pockets.index(pot.pocket)] for pot in shot.pots],
        "potsKnown": int(shot.pots_known),
        "points": shot.points_potted,
        "frameOfPlay": shot.frame_of_play,
        "before": _rounded(played_from),
        "after": _rounded(_cue_ball(shot.after)) if shot.at_rest else None,
        "height": _index(HEIGHTS, struck.height if struck else None),
        "side": _index(SIDES, struck.side if struck else None),
        "cushions": contacts.count("cushion") if shot.seen == "whole" else None,
        "hits": contacts.count("hit") if shot.seen == "whole" else None,
        "attempt": tried and [int(tried.distance_mm), int(tried.cut_deg), int(tried.potted)],
        "foul": shot.foul and [shot.foul.kind, shot.foul.points],
        "score": shot.score_bar and shot.score_bar.points,
        "warnings": shot.warnings or None,
    }


def _breaks_by_pots(shots: Sequence[Shot]) -> list[Break]:
    """A video that was stored in format 1 has its breaks only as numbers on its shots."""
    scoring = [number for number, shot in enumerate(shots) if shot.break_index is not None]
    runs = [list(run) for _, run in groupby(scoring, key=lambda number: shots[number].break_index)]
    return [
        Break(shots[run[0]].frame_of_play, None, run[0], run[-1], sum(shots[number].points_potted for number in run))
        for run in runs
    ]


def _index(names: Sequence[str], name: str | None) -> int | None:
    return None if name is None else names.index(name)


def _whole(value: float | None) -> int | None:
    return round(value) if value is not None and math.isfinite(value) else None


def _rounded(mm: Pair | None) -> list[int] | None:
    return mm and [round(mm[0]), round(mm[1])]


def _cue_ball(balls: Sequence[Ball]) -> Pair | None:
    return next((ball.mm for ball in balls if ball.colour == "white"), None)


def _played_from(shot: Shot, table: Table) -> Pair | None:
    """None if the cue ball was first seen rolling, since `before` then holds a place along its way."""
    place = _cue_ball(shot.before)
    if place is None or shot.seen == "whole" or any(event.kind == "strike" for event in shot.events):
        return place
    first_seen = (track.mm[0] for track in shot.tracks if track.colour == "white")
    return None if any(math.dist(mm, place) < table.ball_radius_mm for mm in first_seen) else place
