"""A shot as the report's viewer plays it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cuelift.game.colours import COLOURS
from cuelift.game.values import Table
from cuelift.records.shots import Ball, Shot, View
from cuelift.records.stroke import Cueing, Stroke, cueing
from cuelift.report.doubts import doubtful_places
from cuelift.report.journeys import Journey


def cueing_of(stroke: Stroke) -> Cueing:
    return cueing(stroke.top_spin, stroke.sd.top_spin, stroke.side_spin, stroke.sd.side_spin)


def details(
    shot: Shot, resting: Sequence[Ball], moving: Sequence[Journey], views: Sequence[View], table: Table
) -> dict[str, Any]:
    """`views` are those that the shot overlaps. Times are seconds from its start."""

    def since(time_s: float) -> float:
        return round(time_s - shot.start_s, 3)

    return {
        "length": since(shot.end_s),
        "frames": [shot.start_frame, shot.end_frame],
        "atRest": shot.at_rest,
        "firstHit": shot.first_hit,
        "ballOn": shot.ball_on,
        "bar": shot.score_bar and shot.score_bar.to_dict(),
        "stroke": shot.stroke and _stroke(shot.stroke),
        "onCamera": [
            [since(max(view.start_s, shot.start_s)), since(min(view.end_s, shot.end_s)), view.whole_table, view.moving]
            for view in (() if shot.seen == "none" else views)
        ],
        "resting": [[COLOURS.index(ball.colour), round(ball.mm[0]), round(ball.mm[1])] for ball in resting],
        "moving": [[COLOURS.index(way.colour), way.potted, _steps(way, shot.start_s)] for way in moving],
        "doubts": [[round(value) for value in (*mm, *reach)] for mm, reach in doubtful_places(shot, table)],
        "events": [
            [since(event.t), event.kind, event.colour, event.target, round(event.mm[0]), round(event.mm[1])]
            for event in shot.events
        ],
    }


def _stroke(stroke: Stroke) -> dict[str, Any]:
    struck, sd = cueing_of(stroke), stroke.sd
    measured = {
        "speed": (stroke.speed_mm_s, sd.speed_mm_s),
        "top": (stroke.top_spin, sd.top_spin),
        "side": (stroke.side_spin, sd.side_spin),
    }
    figures = {name: [value and round(value, 3) for value in pair] for name, pair in measured.items()}
    return {**figures, "tip": [struck.tip_right, struck.tip_up]}


def _steps(journey: Journey, start_s: float) -> list[int]:
    """Milliseconds, x and y as differences, which are short to write, and the link that leads to each point."""
    rows = np.zeros((len(journey.t), 4), int)
    rows[:, 0], rows[:, 1:3] = np.rint((journey.t - start_s) * 1000), np.rint(journey.mm)
    rows[1:] -= rows[:-1].copy()
    rows[1:, 3] = journey.links
    return list(rows.ravel().tolist())
