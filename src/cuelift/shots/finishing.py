"""A joined shot to the record that users get."""

from cuelift.records.shots import Event, Shot, Track
from cuelift.shots.checks import faults_of, pots_are_known
from cuelift.shots.joined import JoinedShot
from cuelift.shots.strokes import Played
from cuelift.shots.tracks import Frames, distance_mm


def shot_of(shot: JoinedShot, played: Played, earlier: JoinedShot | None, log: Frames) -> Shot:
    table = shot.game.table
    paths, tracks = list(played.tracks), played.tracks
    drops = [_drop(tracks[path], pot.pocket) for pot, path in shot.pots if path and pot.pocket]
    frames, t = log.between(shot.start_s, max(shot.end_s, shot.start_s, *(it.t for it in drops)))
    first, last = int(frames[0]), int(frames[-1])
    if not paths:  # it lies between two frames that showed the table
        first, last = sorted((first + 1, last - 1))
    return Shot(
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
        events=tuple(sorted((*played.events, *drops), key=lambda event: (event.kind != "strike", event.t))),
        first_hit=played.first_hit,
        cue_speed_mm_s=played.stroke.speed_mm_s if played.stroke else None,
        stroke=played.stroke,
        cue_distance_mm=distance_mm(tracks[paths[0]], table.ball_radius_mm) if shot.is_whole else None,
        frame_of_play=shot.frame_of_play,
        pots_known=pots_are_known(shot),
        warnings=tuple(faults_of(shot, earlier)),
    )


def _drop(track: Track, pocket: str) -> Event:
    x_mm, y_mm = track.mm[-1].tolist()
    frame, t = int(track.frame[-1]), float(track.t[-1])
    return Event("in-off" if track.colour == "white" else "pot", frame, t, track.colour, pocket, (x_mm, y_mm))
