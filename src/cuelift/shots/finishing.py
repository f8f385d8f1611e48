"""A joined shot to the record that users get."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from cuelift.records.shots import Event, Shot, Track
from cuelift.shots.first_hit import Hit
from cuelift.shots.joined import JoinedShot, Rival
from cuelift.shots.strokes import Played
from cuelift.shots.tracks import Frames, distance_mm

_FIT_SUPPORT = 2.5  # nats


def shot_of(shot: JoinedShot, played: Played, log: Frames) -> tuple[Shot, list[Rival]]:
    table, (hit, rivals) = shot.game.table, _with_fit(shot, played)
    paths, tracks = list(played.tracks), played.tracks
    drops = [_drop(tracks[path], pot.pocket) for pot, path in shot.pots if path and pot.pocket]
    frames, t = log.between(shot.start_s, max(shot.end_s, shot.start_s, *(it.t for it in drops)))
    first, last = int(frames[0]), int(frames[-1])
    if not paths:  # it lies between two frames that showed the table
        first, last = sorted((first + 1, last - 1))
    finished = Shot(
        first,
        last,
        float(t[0]),
        float(t[-1]),
        seen="none" if not paths else "whole" if shot.is_whole else "part",
        at_rest=shot.at_rest,
        before=shot.before,
        after=shot.after,
        tracks=tuple(tracks.values()),
        pots=tuple(pot for pot, _ in shot.pots),
        events=_in_order((*played.events, *drops)),
        cue_speed_mm_s=played.stroke.speed_mm_s if played.stroke else None,
        stroke=played.stroke,
        cue_distance_mm=distance_mm(tracks[paths[0]], table.ball_radius_mm) if shot.is_whole else None,
        frame_of_play=shot.frame_of_play,
        pots_known=shot.pots_known,
        warnings=played.warnings,
    )
    return with_first_hit(finished, hit), rivals


def with_first_hit(shot: Shot, hit: Hit) -> Shot:
    """With an event for it too, if the cue ball has a track and the fit found no such contact."""
    track, events = next((it for it in shot.tracks if it.colour == "white"), None), shot.events
    if (
        track
        and hit.colour
        and not any((it.kind, it.colour, it.target) == ("hit", "white", hit.colour) for it in events)
    ):
        t = min(max(hit.t, shot.start_s), shot.end_s)
        frame, x_mm, y_mm = (float(np.interp(t, track.t, it)) for it in (track.frame, *track.mm.T))
        events = _in_order((*events, Event("hit", round(frame), t, "white", hit.colour, hit.mm or (x_mm, y_mm))))
    return replace(shot, first_hit=hit.colour, events=events)


def _with_fit(shot: JoinedShot, played: Played) -> tuple[Hit, list[Rival]]:
    """The fit sees a kink in the cue ball's path even where the other ball hardly moved, so it has a say."""
    own, contacts = shot.hits[0], (it.target for it in played.events if (it.kind, it.colour) == ("hit", "white"))
    fitted = next(contacts, None) if shot.strike_seen else None

    def support(hit: Hit) -> float:
        return _FIT_SUPPORT * (fitted is not None and hit.colour == fitted)

    return own, [it._replace(cost=it.cost + support(own) - support(it.hit)) for it in shot.rivals]


def _in_order(events: Iterable[Event]) -> tuple[Event, ...]:
    return tuple(sorted(events, key=lambda event: (event.kind != "strike", event.t)))


def _drop(track: Track, pocket: str) -> Event:
    x_mm, y_mm = track.mm[-1].tolist()
    frame, t = int(track.frame[-1]), float(track.t[-1])
    return Event("in-off" if track.colour == "white" else "pot", frame, t, track.colour, pocket, (x_mm, y_mm))
