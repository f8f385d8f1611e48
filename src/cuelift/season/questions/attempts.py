"""Which shots were attempts at a pot, and how hard each was. Intent is not seen, so the ball's line stands for it.

Places are complex numbers here, x + iy in millimetres.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cuelift.game.values import Table
from cuelift.season import columns
from cuelift.season.schema import SCHEMAS, Row

SOURCES = ("videos", "shots", "pots", "balls", "points", "events")

_NEAR_MISS_DIAMETERS = 3.0  # a missed long pot strikes the cushion within about this of the pocket
_WIDEST_MISS_DEG = 20.0  # close to a pocket, three diameters would take in any direction
_STRAIGHT_RADII = 1.0  # a ball that strays further from its line has met something


class _Track(NamedTuple):
    colour: str
    start_s: float
    path: NDArray[np.complex128]


class _Played(NamedTuple):
    """One shot's rows."""

    seen: str
    first_hit: str | None
    pots: list[tuple[str, str | None]]
    balls: list[tuple[str, str, float, float]]  # moment, colour, x and y
    events: list[tuple[str, str, float, str | None, float, float]]  # colour, kind, time, target, x and y
    tracks: list[_Track]

    def places(self, moment: str, colour: str) -> list[complex]:
        return [complex(x, y) for when, own, x, y in self.balls if own == colour and when == moment]


def find_attempts(tables: Mapping[str, pa.Table]) -> pa.Table:
    """The `attempts` of one video, from its tables that `SOURCES` names."""
    (video,), shots = tables["videos"].to_pylist(), tables["shots"]
    table, tracks = columns.snooker_table(video), _tracks_by_shot(tables["points"])
    each = zip(
        shots["seen"].to_pylist(),
        shots["first_hit"].to_pylist(),
        columns.rows_by_shot(tables["pots"], len(shots), "colour", "pocket"),
        columns.rows_by_shot(tables["balls"], len(shots), "moment", "colour", "x_mm", "y_mm"),
        columns.rows_by_shot(tables["events"], len(shots), "colour", "kind", "t", "target", "x_mm", "y_mm"),
        strict=True,
    )
    known, players = columns.pots_known(shots), shots["player"].to_pylist()
    rows = [
        {"video_id": video["video_id"], "shot": shot, "player": players[shot], **attempt}
        for shot, own in enumerate(each)
        if known[shot] and (attempt := _attempt(_Played(*own, tracks[shot]), table))
    ]
    return pa.Table.from_pylist(rows, SCHEMAS["attempts"])


def _tracks_by_shot(points: pa.Table) -> dict[int, list[_Track]]:
    edges, path = columns.track_edges(points), columns.places_mm(points) @ np.array([1, 1j])
    firsts = points.select(["shot", "colour", "t"]).take(edges[:-1]).to_pydict()
    tracks = defaultdict(list)
    for shot, colour, start_s, first, end in zip(*firsts.values(), edges[:-1], edges[1:], strict=True):
        tracks[shot].append(_Track(colour, start_s, path[first:end]))
    return tracks


def _attempt(shot: _Played, table: Table) -> Row | None:
    """None unless the cue ball went straight to a ball, which was seen to run at least halfway to a pocket."""
    if (struck := _struck(shot)) is None or (cue := _played_from(shot, table)) is None:
        return None
    start = _rested_at(shot, struck, table)
    path = struck.path - start
    furthest_mm = np.maximum.accumulate(np.abs(path))
    to_pockets = {name: complex(*mm) - start for name, mm in table.pockets_mm.items()}
    halfway = furthest_mm.searchsorted([abs(line) / 2 for line in to_pockets.values()], "right").tolist()
    aims = [
        name
        for (name, line), point in zip(to_pockets.items(), halfway, strict=True)
        if point < len(path) and _heads_along(path[: point + 1], line, table)
    ]
    if not aims:
        return None
    made = [name for name in aims if (struck.colour, name) in shot.pots or (struck.colour, None) in shot.pots]
    pocket = max(made or aims, key=lambda name: abs(to_pockets[name]))
    line = to_pockets[pocket]
    contact = start - table.ball_diameter_mm * line / abs(line)
    cut_deg = abs(math.degrees(cmath.phase(line * (contact - cue).conjugate())))
    if cut_deg >= 90:
        return None
    figures = {"distance_mm": round(abs(start - cue) + abs(line), 1), "cut_deg": round(cut_deg, 1)}
    return {"colour": struck.colour, "pocket": pocket, **figures, "potted": bool(made)}


def _struck(shot: _Played) -> _Track | None:
    """The ball that the cue ball met before any cushion. A contact off camera has no event."""
    own = sorted((event for event in shot.events if event[0] == "white"), key=lambda event: event[2])
    hit = next((event for event in own if event[1] == "hit"), None)
    alike = [track for track in shot.tracks if track.colour == (hit[3] if hit else shot.first_hit)]
    if not alike:
        return None
    struck = min(alike, key=lambda track: abs(track.path[0] - complex(*hit[4:])) if hit else track.start_s)
    hit_s = hit[2] if hit else struck.start_s
    return None if any(kind == "cushion" and t < hit_s for _, kind, t, *_ in own) else struck


def _played_from(shot: _Played, table: Table) -> complex | None:
    """None if the cue ball was first seen rolling, since `before` then holds a place along its way."""
    place = next(iter(shot.places("before", "white")), None)
    if place is None or shot.seen == "whole" or any(event[1] == "strike" for event in shot.events):
        return place
    first_seen = (track.path[0] for track in shot.tracks if track.colour == "white")
    return None if any(abs(mm - place) < table.ball_radius_mm for mm in first_seen) else place


def _rested_at(shot: _Played, track: _Track, table: Table) -> complex:
    """Where its track begins. If it was first seen rolling, the nearest place that a ball of its colour left."""
    first, before = complex(track.path[0]), shot.places("before", track.colour)
    if any(abs(place - first) < table.ball_radius_mm for place in before):
        return first
    after = shot.places("after", track.colour)
    vacated = [place for place in before if all(abs(place - other) > table.ball_radius_mm for other in after)]
    return min(vacated, key=lambda place: abs(place - first), default=first)


def _heads_along(path: NDArray[np.complex128], line: complex, table: Table) -> bool:
    """Whether a path from 0 is straight, and aimed near the end of the line."""
    end = complex(path[-1])
    if not (line and end):
        return False
    heading = end / abs(end)
    aim = line / heading
    widest_mm = min(_NEAR_MISS_DIAMETERS * table.ball_diameter_mm, aim.real * math.tan(math.radians(_WIDEST_MISS_DEG)))
    if abs(aim.imag) > widest_mm:
        return False
    return bool(np.abs((path / heading).imag).max() < _STRAIGHT_RADII * table.ball_radius_mm)
