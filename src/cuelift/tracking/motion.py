"""From the trails of one bout of movement to a stroke, if it was one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cuelift.identity.rack import in_the_d
from cuelift.snooker.inventory import COLOURS, RED, WHITE
from cuelift.snooker.records import Ball, Pot, Track
from cuelift.tracking.paths import moving_part, track_of
from cuelift.tracking.trail import CLEAR_DOUBT, LEFT_REST_RADII, Fix, Trail
from cuelift.vision.camera import Camera
from cuelift.vision.cover import Cover

_LEAST_CLEAR_SHARE = 0.4  # of a rolling ball's fixes; one in a hand has next to none
_LEAST_TRAVEL_RADII = 1.5 * LEFT_REST_RADII
# A ball seen still for less than this before it moved was not seen at rest.
_LEAST_REST_S = 0.03


@dataclass(frozen=True, eq=False)
class Motion:
    """Balls rolling, from rest or the start of a passage to rest or its end."""

    before: tuple[Ball, ...]
    after: tuple[Ball, ...]
    tracks: tuple[Track, ...]
    pots: tuple[tuple[Pot, Track], ...]
    rolling: tuple[Track, ...]  # those still under way at the end
    strike_seen: bool
    at_rest: bool


@dataclass(frozen=True, eq=False)
class Onset:
    """The table when the first ball moved."""

    t: float
    places: Mapping[Trail, Fix]
    cover: Cover
    at_opening: bool  # nothing is known of the moment before


def layout_of(places: Iterable[tuple[Trail, Fix]]) -> tuple[Ball, ...]:
    slotted = sorted((trail.slot, fix.mm) for trail, fix in places if trail.slot is not None)
    return tuple(Ball(COLOURS[slot], mm) for slot, mm in slotted)


def motion_of(
    onset: Onset, balls: Sequence[Trail], departed: Sequence[Trail], times_s: Mapping[int, float], camera: Camera
) -> Motion | None:
    """None if the balls were moved by hand, or hardly at all."""
    gone = {trail.slot for trail in departed if trail.pocket and trail.slot != RED}
    balls = [trail for trail in balls if trail.slot not in gone]  # already back on its spot
    parts = {trail: part for trail in (*departed, *balls) if (part := _rolled_part(trail, times_s))}
    white = next((trail for trail in parts if trail.slot == WHITE), None)
    if not (parts if onset.at_opening else white):
        return None
    strike_seen = white is not None and white.left_s - white.born_s >= _LEAST_REST_S and not onset.at_opening
    if white and len(parts) == 1 and in_the_d(np.array([fix.mm for fix in parts[white]])).all():
        return None  # in hand, and pushed into place
    tracks = {
        trail: track_of(COLOURS[trail.slot or WHITE], part, not trail.moving, times_s, camera)
        for trail, part in sorted(parts.items(), key=lambda item: (item[0].slot != WHITE, item[1][0].last_t))
    }
    potted = sorted((trail for trail in tracks if trail.pocket), key=lambda trail: trail.last.last_t)
    rolling = tuple(tracks[trail] for trail in balls if trail.moving and trail in tracks)
    revealed = [
        (trail, trail.origin or trail.rest)
        for trail in (*balls, *parts)
        if trail not in onset.places and (trail.born_s <= onset.t or _was_hidden(trail, onset.cover))
    ]
    return Motion(
        before=layout_of({**onset.places, **dict(revealed)}.items()),
        after=layout_of((trail, trail.position) for trail in balls),
        tracks=tuple(tracks.values()),
        pots=tuple((Pot(tracks[trail].colour, trail.pocket), tracks[trail]) for trail in potted),
        rolling=rolling,
        strike_seen=strike_seen,
        at_rest=not rolling,
    )


def _was_hidden(trail: Trail, cover: Cover) -> bool:
    return trail.origin is None and cover.hides(*trail.rest.mm)


def _rolled_part(trail: Trail, times_s: Mapping[int, float]) -> list[Fix]:
    if trail.origin is None or trail.slot is None:
        return []
    part = moving_part([fix for fix in trail.fixes if fix.last_frame in times_s], trail.origin, not trail.moving)
    clear = [fix for fix in part[1:] if fix.doubt < CLEAR_DOUBT]
    if (
        not clear
        or part[-1].radii_from(trail.origin) < LEFT_REST_RADII > max(fix.radii_from(trail.origin) for fix in part) / 4
    ):
        return []  # it is back where it was, and never went far: something passed in front of it
    if max(fix.radii_from(trail.origin) for fix in clear) < _LEAST_TRAVEL_RADII:
        return []
    return part if len(clear) >= _LEAST_CLEAR_SHARE * (len(part) - 1) else []
