"""What the report's script reads: short columns for every shot, and the details of each."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from cuelift.game.colours import COLOURS
from cuelift.game.table import BALL_RADIUS_MM, POCKETS_MM
from cuelift.records.shots import Ball, Shot, View
from cuelift.report.journeys import Journey, journeys

POCKETS = (*POCKETS_MM, None)
SEEN = ("whole", "part", "none")


def _whole(value: float | None) -> int | None:
    return round(value) if value is not None and math.isfinite(value) else None


def _cue_ball(balls: Sequence[Ball]) -> list[int] | None:
    return next(([round(ball.mm[0]), round(ball.mm[1])] for ball in balls if ball.colour == "white"), None)


def _played_from(shot: Shot) -> list[int] | None:
    """None if the cue ball was first seen rolling, since `before` then holds a place along its way."""
    place = _cue_ball(shot.before)
    if place is None or shot.seen == "whole" or any(event.kind == "strike" for event in shot.events):
        return place
    first_seen = (track.mm[0] for track in shot.tracks if track.colour == "white")
    return None if any(math.dist(mm, place) < BALL_RADIUS_MM for mm in first_seen) else place


def add_row(columns: defaultdict[str, list[Any]], shot: Shot) -> None:
    """All that the list, its filters, the heat map and the breaks need to know of a shot."""
    row = {
        "start": round(shot.start_s, 2),
        "seen": SEEN.index(shot.seen),
        "speed": _whole(shot.cue_speed_mm_s),
        "travel": _whole(shot.cue_distance_mm),
        "pots": [[COLOURS.index(pot.colour), POCKETS.index(pot.pocket)] for pot in shot.pots],
        "points": shot.points_potted,
        "break": shot.break_index,
        "frameOfPlay": shot.frame_of_play,
        "before": _played_from(shot),
        "after": _cue_ball(shot.after) if shot.at_rest else None,
    }
    for name, value in row.items():
        columns[name].append(value)


def _steps(journey: Journey, start_s: float) -> list[int]:
    """Milliseconds, x and y as differences, which are short to write, and the link that leads to each point."""
    rows = np.zeros((len(journey.t), 4), int)
    rows[:, 0], rows[:, 1:3] = np.rint((journey.t - start_s) * 1000), np.rint(journey.mm)
    rows[1:] -= rows[:-1].copy()
    rows[1:, 3] = journey.links
    return list(rows.ravel().tolist())


def details(shot: Shot, views: Sequence[View]) -> dict[str, Any]:
    """A shot as the viewer plays it. Times are seconds from its start."""

    def since(time_s: float) -> float:
        return round(time_s - shot.start_s, 3)

    resting, moving = journeys(shot)
    on_camera = (
        []
        if shot.seen == "none"
        else [view for view in views if view.end_s >= shot.start_s and view.start_s <= shot.end_s]
    )
    return {
        "length": since(shot.end_s),
        "frames": [shot.start_frame, shot.end_frame],
        "atRest": shot.at_rest,
        "firstHit": shot.first_hit,
        "onCamera": [
            [since(max(view.start_s, shot.start_s)), since(min(view.end_s, shot.end_s))] for view in on_camera
        ],
        "resting": [[COLOURS.index(ball.colour), round(ball.mm[0]), round(ball.mm[1])] for ball in resting],
        "moving": [[COLOURS.index(way.colour), way.potted, _steps(way, shot.start_s)] for way in moving],
        "events": [
            [since(event.t), event.kind, event.colour, event.target, round(event.mm[0]), round(event.mm[1])]
            for event in shot.events
        ],
    }
